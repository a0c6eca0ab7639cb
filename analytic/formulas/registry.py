"""Every design formula, in the order in which tables and reports show them."""

import re
from difflib import get_close_matches
from importlib import import_module

from analytic.formulas.formula import TRAITS, Formula, FormulaError

# Each of these modules of `analytic.formulas` has a tuple `FORMULAS`.
_MODULES = (
    "members.aisi_s100_16",
    "members.aisi_s100_16_interaction",
    "members.en_1993_1_3",
    "members.en_1993_1_4",
    "members.en_1993_1_5",
    "members.classical",
    "members.pan_1993",
    "members.pan_1991",
    "members.rogers_1996",
    "members.santaputra_1983.formulas",
    "direct_strength",
    "crippling.aisi_s100",
    "crippling.waterloo",
    "crippling.aisi_96",
    "crippling.en_1993",
    "crushing.static",
    "crushing.dynamic",
    "crushing.mahmood",
)


def formulas_in(package: str = "") -> tuple[Formula, ...]:
    """The built-in formulas of one package, such as "crippling", or of all."""
    modules = [import_module(f"analytic.formulas.{name}") for name in _MODULES if name.startswith(package)]
    return tuple(each for module in modules for each in module.FORMULAS)


FORMULAS = formulas_in()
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
    for name in ("features", "materials"):
        if isinstance(listed := getattr(new, name), str):
            raise FormulaError(f"{new.id} must list its {name}, as in ({listed!r},)")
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
