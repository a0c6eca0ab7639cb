"""Formulas that are written as text (docs/equations.md), which is parsed and never executed."""
