"""A model refuses what describes no structure, and says which value is at fault."""

import math

import numpy as np
import pytest

import fem

NODES = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
GOOD = {
    "nodes": NODES,
    "quads": [(0, 1, 2, 3)],
    "thickness": 1,
    "materials": fem.Material(1, 0),
    "fixed": False,
}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"nodes": [(0, 0)] * 4}, "nodes must be rows of 3"),
        ({"nodes": [*NODES[:3], (0, math.nan, 0)]}, "nodes has a value that is not a finite number"),
        ({"nodes": [*NODES, (5, 5, 5)]}, "node 4 is in no element"),
        ({"nodes": [*NODES[:2], (0.2, 0.2, 0), NODES[3]]}, "quad 0.*not convex"),
        ({"quads": np.empty((0, 4))}, "quads must be rows of 4"),
        ({"quads": [(0, 1, 2)]}, "quads must be rows of 4"),
        ({"quads": [(0, 1, 2, 4)]}, "there is no node 4"),
        ({"quads": [(0, 1, 2, -1)]}, "there is no node -1"),
        ({"quads": [(0, 1, 2, 2.5)]}, "quads must be whole numbers"),
        ({"quads": [(0, 2, 1, 3)]}, "quad 0.*not convex"),
        ({"nodes": NODES[:3], "quads": [(0, 1, 2, 2)]}, "quad 0.*collapsed"),
        ({"thickness": 0}, "thickness must be positive, not 0"),
        ({"thickness": [1, 2]}, "thickness must be one value or have the shape"),
        ({"thickness": "thin"}, "thickness has a value that is not a finite number"),
        ({"material": 1}, "there is no material 1"),
        ({"materials": []}, "there is no material 0"),
        ({"fixed": 2}, "fixed must be true or false"),
        ({"fixed": np.zeros((4, 3))}, "fixed must be one value or have the shape"),
        ({"loads": math.inf}, "loads has a value that is not a finite number"),
        ({"imposed": 1}, "imposed on freedom 0 of node 0"),
        ({"connectors": [fem.Ties([(0, 7)], 1, 1)]}, "there is no node 7"),
        ({"thickness_points": 3}, "odd and at least 5, not 3"),
        ({"thickness_points": 6}, "odd and at least 5, not 6"),
    ],
)
def test_bad_models_are_refused(change, message):
    with pytest.raises(fem.InvalidModel, match=message):
        fem.Model(**GOOD | change)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 0.3), "E must be positive"),
        ((math.nan, 0.3), "E must be positive"),
        ((1, 0.5), "nu must be"),
        ((1, 0.3, []), "rows of a finite"),
        ((1, 0.3, [0, 300]), "rows of a finite"),
        ((1, 0.3, [(0.002, 300)]), "start at no plastic strain"),
        ((1, 0.3, [(0, 0)]), "positive yield stress"),
        ((1, 0.3, [(0, 300), (0, 350)]), "rising plastic strains"),
        ((1, 0.3, [(0, 300), (0.1, 250)]), "never fall"),
    ],
)
def test_bad_materials_are_refused(arguments, message):
    with pytest.raises(fem.InvalidModel, match=message):
        fem.Material(*arguments)


def test_a_model_keeps_its_own_frozen_arrays():
    nodes = np.array(NODES, dtype=float)
    model = fem.Model(**GOOD | {"nodes": nodes})
    nodes[0] = 9
    assert not model.nodes[0].any()
    with pytest.raises(ValueError, match="read-only"):
        model.nodes[0] = 9
