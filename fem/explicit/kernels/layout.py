"""The solver's data, as NumPy records.

Elements are kept in blocks of `LANES`, with the element as the last axis of every field, which `in_lanes`
hides from the kernels. Nodes and elements are in single precision. That is enough because strains come from
velocities, never from differences of positions, and a position keeps the remainder of its rounding.
Resultants and stresses are in each element's own axes, in the order xx, yy, xy.
"""

import numpy as np

from fem.kernels.arrays import WIDTH

LANES = 2 * WIDTH


def _runs(*runs: dict[str, int]) -> np.dtype:
    """A record of fields with these sizes, in runs that `singles` moves eight numbers at a time."""
    names, formats, offsets = [], [], []
    for index, run in enumerate(runs):
        names += list(run)
        formats += ["f4" if size == 1 else f"({size},)f4" for size in run.values()]
        offsets += [32 * index + 4 * int(start) for start in np.cumsum([0, *run.values()])[:-1]]
    return np.dtype(
        {"names": names, "formats": formats, "offsets": offsets, "itemsize": 32 * len(runs)}, align=True
    )


NODE = _runs(
    {"position": 3, "director": 3, "thickness": 1, "penalty": 1},
    {"velocity": 3, "spin": 3, "mass": 1, "inertia": 1},
    {"force": 3, "moment": 3},
    {"remainder": 3},
)
"""The `director` is a unit vector through the thickness, and `penalty` the stiffness of a contact.
Velocity and spin are half a step behind the position. Force and moment are all that resists the motion."""

HELD = np.dtype([("node", "u4"), ("free", "f4", 6), ("driven", "f4", 3)], align=True)
"""A supported node: 1 or 0 for each freedom, and its motion for a unit travel of the ram."""

CURVE = _runs({"strain": 1, "stress": 1, "slope": 1, "share": 1})
"""A stretch of a static hardening curve, and the share of the way from yield to the ultimate strain."""

GAIN = _runs({"start": 2, "rise": 2})
"""What an octave of strain rates adds at yield and at the ultimate strain: at its start, and over it."""

BLOCK = np.dtype(
    [
        ("thickness", "f4", LANES),
        ("E", "f4", LANES),
        ("nu", "f4", LANES),
        ("aspect", "f4", LANES),  # the first side over the second, undeformed
        ("used", "f4", LANES),  # 0 in the lanes that only fill up the last block
        ("shear", "f4", (2, LANES)),  # transverse stresses at the centre
        ("shear_gradient", "f4", (2, LANES)),  # their change towards the edges
        ("hourglass", "f4", (5, LANES)),  # two membrane, two bending and one drilling stress
        ("corners", "u4", (4, LANES)),
        ("material", "f4", LANES),
    ],
    align=True,
)

LAYER = np.dtype(
    [
        ("stress", "f4", (3, LANES)),
        ("flowed", "f4", LANES),  # the plastic strain since the flow stress was last looked up
        ("flow", "f4", LANES),  # the flow stress then, and its slope against the plastic strain
        ("slope", "f4", LANES),
    ],
    align=True,
)

PAST = np.dtype([("plastic_strain", "f4", LANES), ("rate", "f4", LANES)], align=True)
"""A layer's plastic strain when its flow stress was last looked up, and its recent rate."""

CONTACT = np.dtype(
    [
        ("nodes", "u4", 5),
        ("weights", "f8", 5),  # of the nodes' positions, in the vector from one sheet to the other
        ("normal", "f8", 3),
        ("drag", "f8", 3),  # the friction force
        ("clearance", "f8"),
        ("stiffness", "f8"),
        ("friction", "f8"),
        ("gap", "f8"),  # when it was found
        ("count", "u4"),
        ("slot", "u4"),  # 4 node + 2 side + wall, for a node against a face
    ],
    align=True,
)

PAIR = np.dtype([("first", "u4"), ("second", "u4"), ("due", "f8")], align=True)
"""A node and a quad, or two edges, that cannot touch until the nodes' summed travel reaches `due`."""

NEAR = np.dtype([("node", "u4"), ("quad", "u4"), ("apart", "f8", 3), ("xi", "f8"), ("eta", "f8")], align=True)
"""A node that all but touches a quad, and the vector to it from the quad's point xi, eta."""

TIE = np.dtype(
    [
        ("nodes", "u4", 2),
        ("at", "f8"),
        ("stiffness", "f8"),
        ("rotational_stiffness", "f8"),
        ("force", "f8", 3),
        ("moment", "f8", 3),
    ],
    align=True,
)
