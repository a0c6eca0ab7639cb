"""Every design formula, in the order in which tables and reports show them."""

from difflib import get_close_matches

from analytic.formulas import direct_strength, members
from analytic.formulas.crippling import aisi_96, aisi_s100, en_1993, waterloo
from analytic.formulas.crushing import dynamic, mahmood, static
from analytic.formulas.formula import Formula, FormulaError

FORMULAS: tuple[Formula, ...] = (
    *members.FORMULAS,
    *direct_strength.FORMULAS,
    aisi_s100.AISI_S100_16,
    waterloo.BESHARA_2000,
    waterloo.S136_94,
    aisi_96.AISI_96,
    en_1993.EN_1993_1_3,
    *static.FORMULAS,
    *dynamic.FORMULAS,
    mahmood.MAHMOOD_PALUSZNY,
)


def formula(id: str) -> Formula:
    """The formula with this id."""
    known = {candidate.id: candidate for candidate in FORMULAS}
    if id in known:
        return known[id]
    close = get_close_matches(id.strip().lower(), known, n=1)
    advice = f"did you mean {close[0]!r}?" if close else f"the formulas are {', '.join(known)}"
    raise FormulaError(f"there is no formula {id!r}; {advice}")
