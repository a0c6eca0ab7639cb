"""Every design formula, in the order in which tables and reports show them."""

import re
from difflib import get_close_matches

from analytic.formulas import direct_strength, members
from analytic.formulas.crippling import aisi_96, aisi_s100, en_1993, waterloo
from analytic.formulas.crushing import dynamic, mahmood, static
from analytic.formulas.formula import TRAITS, Formula, FormulaError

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
_NOT_FORMULAS = ("test", "shell", "strip")  # the other methods of a result table
_registered: dict[str, Formula] = {}


def formulas() -> tuple[Formula, ...]:
    """The built-in formulas, then the registered ones."""
    return (*FORMULAS, *registered())


def registered() -> tuple[Formula, ...]:
    return tuple(_registered.values())


def register(new: Formula) -> Formula:
    """Makes a formula known to this process. It replaces a registered one of its id, never a built-in one."""
    if not isinstance(new, Formula):
        raise FormulaError(f"only a Formula can be registered, not a {type(new).__name__}")
    if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", new.id):
        raise FormulaError(f"an id has only small letters, digits and hyphens, unlike {new.id!r}")
    if new.id in (*_NOT_FORMULAS, *(one.id for one in FORMULAS)):
        raise FormulaError(f"the id {new.id!r} is taken; choose another")
    if not new.variants:
        raise FormulaError(f"{new.id} has no variant, so it would cover no member")
    for trait, allowed in (item for variant in new.variants for item in variant.where.items()):
        if trait not in TRAITS:
            raise FormulaError(f"{new.id} selects by {trait!r}; a variant selects by {', '.join(TRAITS)}")
        if not isinstance(allowed, tuple | list):
            raise FormulaError(f"{new.id} must list its values of {trait!r}, as in ({allowed!r},)")
    _registered[new.id] = new
    return new


def unregister(id: str) -> None:
    """Forgets a registered formula, if there is one of this id."""
    _registered.pop(id, None)


def formula(id: str) -> Formula:
    """The built-in or registered formula with this id."""
    known = {candidate.id: candidate for candidate in formulas()}
    if id in known:
        return known[id]
    close = get_close_matches(id.strip().lower(), known, n=1)
    advice = f"did you mean {close[0]!r}?" if close else f"the formulas are {', '.join(known)}"
    raise FormulaError(f"there is no formula {id!r}; {advice}")
