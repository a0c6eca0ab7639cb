"""The effective-section engine: any section, in compression or bending, under any edition's width rules.

`elements` cuts a section into plates, `stiffeners` finds those that make its lips and grooves, `rules` is
what an edition fills in, `engine` finds the effective section, `reserve` takes it past first yield,
`parameters` measures it for a formula's limits, and `record` keeps its steps for `explain`.
"""
