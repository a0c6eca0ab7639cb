"""The cost of an element's forces and tangent, on the reference tube."""

import time
from functools import partial
from timeit import repeat

import numpy as np
from scipy.spatial.transform import Rotation

import fem
from fem.shell.structure import Structure
from tests.fem.reference_tube import reference_tube


def microseconds(structure, start, increment, stroke, tangent):
    """The least of twenty evaluations, since other work on the machine only ever adds to it."""
    evaluate = partial(structure.deform, start, increment.ravel()[structure.free], stroke, tangent)
    return (
        1e6 * min(repeat(evaluate, timer=time.process_time, number=1, repeat=20)) / len(structure.model.quads)
    )


if __name__ == "__main__":
    model, states = reference_tube(12)[2], []
    fem.collapse(model, 0.9, observe=states.append)
    structure, (before, last) = Structure(model), states[-2:]
    onward = np.pad(last.displacement - before.displacement, ((0, 0), (0, 3)))
    onward[:, 3:] = Rotation.from_matrix(last.rotations @ before.rotations.mT).as_rotvec()
    steps = {
        "elastic": (structure.unloaded(), 0 * onward, 0.0),
        "last step": (before, onward, last.factor - before.factor),
    }
    for name, step in steps.items():
        forces, both = (microseconds(structure, *step, K) for K in (None, structure.pattern.zeros()))
        print(f"{name}: forces {forces:.2f}, with the tangent {both:.2f} microseconds an element")
