"""The solver's data, as NumPy records.

Elements are kept in blocks, with the element as the last axis of every field. The shapes are then constants
to the compiler, which can prove that the fields do not overlap and so vectorises the loops over `LANES`.
Resultants and stresses are in each element's own axes, in the order xx, yy, xy.
"""

import numpy as np

LANES = 32

NODE = np.dtype(
    [
        ("position", "f8", 3),
        ("velocity", "f8", 3),  # half a step behind the position, as is the spin
        ("spin", "f8", 3),
        ("force", "f8", 3),  # all that resists the motion, as does the moment
        ("moment", "f8", 3),
        ("director", "f8", 3),  # a unit vector through the thickness
        ("mass", "f8"),
        ("inertia", "f8"),
        ("free", "f8", 6),  # 1 or 0 for each freedom
        ("driven", "f8", 3),  # the motion for a unit travel of the ram
        ("thickness", "f8"),
        ("penalty", "f8"),  # the stiffness of a contact
    ],
    align=True,
)

BLOCK = np.dtype(
    [
        ("thickness", "f8", LANES),
        ("E", "f8", LANES),
        ("nu", "f8", LANES),
        ("aspect", "f8", LANES),  # the first side over the second, undeformed
        ("used", "f8", LANES),  # 0 in the lanes that only fill up the last block
        ("shear", "f8", (2, LANES)),  # transverse stresses at the centre
        ("shear_gradient", "f8", (2, LANES)),  # their change towards the edges
        ("hourglass", "f8", (5, LANES)),  # two membrane, two bending and one drilling stress
        ("corners", "u4", (4, LANES)),
        ("material", "u4", LANES),
    ],
    align=True,
)

LAYER = np.dtype(
    [
        ("stress", "f8", (3, LANES)),
        ("plastic_strain", "f8", LANES),
        ("flow", "f8", LANES),  # the flow stress, and its slope against the plastic strain
        ("slope", "f8", LANES),
    ],
    align=True,
)

RATE = np.dtype([("plastic_strain", "f8", LANES), ("rate", "f8", LANES)], align=True)
"""What a layer's plastic strain was when its flow stress was last looked up, and its recent rate."""

WORK = np.dtype(
    [
        ("position", "f8", (4, 3, LANES)),
        ("translation", "f8", (4, 3, LANES)),  # in this step; later, the corners' forces
        ("rotation", "f8", (4, 3, LANES)),  # likewise; later, their moments
        ("axes", "f8", (3, 3, LANES)),
        ("shape", "f8", (3, 3, LANES)),  # a, b and h of `kinematics`, in those axes
        ("inverse_sides", "f8", (2, LANES)),  # 1/|a| and 1/|b|
        ("inverse_jacobian", "f8", LANES),
        ("stretch", "f8", (3, LANES)),
        ("curvature", "f8", (3, LANES)),
        ("shear", "f8", (2, LANES)),
        ("shear_gradient", "f8", (2, LANES)),
        ("hourglass", "f8", (5, LANES)),
        ("mean_stress", "f8", (3, LANES)),  # N / t
        ("bending_stress", "f8", (3, LANES)),  # M / t^2
        ("kept", "f8", LANES),  # the share of the trial stress that yielding left
        ("mean_flow", "f8", LANES),
        ("dilation", "f8", LANES),  # the change in the mean of xx + yy stress
        ("work", "f8", LANES),  # on a unit volume, in this step
    ],
    align=True,
)
"""One block's scratch. Its strains are those of one step."""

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
