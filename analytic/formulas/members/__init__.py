"""Stub columns and beams: the formulas built on the effective-section engine, one file for each source."""

from analytic.formulas.members import aisi_s100_16, classical, en_1993_1_5, pan_1993

FORMULAS = (
    *aisi_s100_16.FORMULAS,
    *en_1993_1_5.FORMULAS,
    *classical.FORMULAS,
    *pan_1993.FORMULAS,
)
