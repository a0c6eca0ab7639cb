"""Columns and beams: the formulas built on the effective-section engine, one module for each source."""
