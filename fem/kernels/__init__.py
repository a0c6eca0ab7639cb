"""The compiled loops of the shell element and the connectors: arrays in, arrays out.

A node has six freedoms: three translations, then three spins about the same axes. Strains are (xx, yy,
engineering xy). Kernels never allocate; the caller hands them their scratch space.

The element's kernels read as if for one element, but each of their numbers is a `Lanes`, which holds the
values of a whole block of elements.
"""
