"""Cross-sections, steels and design formulas, in N, mm, MPa and s."""
