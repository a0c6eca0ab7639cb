"""The compiled loops of the shell element: plain arrays in, plain arrays out.

A node has six freedoms: three translations, then three spins about the same axes. An element's 24 go node by
node. Strains are (xx, yy, engineering xy). Kernels never allocate; the caller hands them their scratch space.
"""
