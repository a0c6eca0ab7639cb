"""Stub columns and beams: the formulas built on the effective-section engine, one module for each source."""

from analytic.formulas.members import (
    aisi_s100_16,
    aisi_s100_16_interaction,
    classical,
    en_1993_1_5,
    pan_1991,
    pan_1993,
    rogers_1996,
)
from analytic.formulas.members.santaputra_1983.formulas import FORMULAS as SANTAPUTRA_1983

FORMULAS = (
    *aisi_s100_16.FORMULAS,
    *aisi_s100_16_interaction.FORMULAS,
    *en_1993_1_5.FORMULAS,
    *classical.FORMULAS,
    *pan_1993.FORMULAS,
    *pan_1991.FORMULAS,
    *rogers_1996.FORMULAS,
    *SANTAPUTRA_1983,
)
