"""Finite strips: elastic buckling of a prismatic thin-walled member, on scikit-fem.

`model` describes the section, `matrices` assembles it, `waves` solves it at one half-wavelength,
`naming` finds the local, distortional and global loads, and `clamped` solves a member with fixed ends.
`walls` defines the three kinds of mode, `shares` holds a mode's share of each, and `harmonics` finds those of
a shape from elsewhere.
"""
