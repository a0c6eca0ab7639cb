"""A file's own formulas, in [formulas.NAME] blocks (docs/equations.md), and the keys that proposals share.

The equations' parser is imported only when needed: it brings in SciPy, which reading does not otherwise need.
"""

import math
import re
import tomllib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import tomli_w

from analytic.formulas.formula import (
    BRANCHES,
    FLANGE_STIFFENERS,
    TRAITS,
    WEB_STIFFENERS,
    Formula,
    FormulaError,
    Limit,
    Variant,
)
from analytic.member import Feature, WebHoles
from analytic.reliability import CODES
from analytic.sections.shapes import SHAPES
from analytic.setups import every_input, setup_class
from analytic.steels.materials import MATERIALS
from studies.core.units import ANGLE, FORCE, LENGTH, MOMENT, RATE, RATIO, SPEED, STRESS, Kind, Unit
from studies.inputs import limits
from studies.inputs.block import Block
from studies.inputs.faults import InputError, advice, quoted
from studies.inputs.fields import Field, Heading
from studies.inputs.overrides import read_numbers
from studies.inputs.unused import known_formulas
from studies.models.registry import TESTS

Where = Mapping[str, tuple[str | bool, ...]]
Bounds = Mapping[str, Mapping[str, float]]

NAME = re.compile(r"[\w.-]{1,60}")
_METHODS = ("shell", "plate", "test", "strip")
_RESULTS = ("peak", "buckling", "yield", "mean_crush")
_FACTORS = {
    "phi": ("a resistance factor", 0, 1),
    "phi_lsd": ("a resistance factor", 0, 1),
    "omega": ("a safety factor", 1, 10),
}
_ROW = ("where", "coefficients", "limits", *_FACTORS)
_WORDS = ("title", "source", "code", "meanings", "features", "materials")
_KEYS = ("like", *_RESULTS, "steps", *_ROW, "rows", *_WORDS)
_PARAMETERS = {
    **dict.fromkeys(("fya", "fcr", "reduced fy", "flow stress"), STRESS),
    **dict.fromkeys(("fold angle", "lip angle"), ANGLE),
    **dict.fromkeys(("N at a hole", "hole gap", "slot depth", "slot length"), LENGTH),
    "strain rate": RATE,
}


def read_formulas(parent: Block, others: Sequence[Formula] = ()) -> tuple[Formula, ...]:
    """The formulas in a block's `formulas`. They may draw on each other, `others` and the known ones."""
    blocks = dict(parent.named_blocks("formulas"))
    if len(blocks) > limits.FORMULAS:
        parent.blame("formulas", f"a file may have at most {limits.FORMULAS} formulas")
    if not 0 < len(blocks) <= limits.FORMULAS:
        return ()
    reader = _Reader(blocks, {formula.id: formula for formula in (*known_formulas(), *others)})
    return tuple(filter(None, map(reader.own, blocks)))


def definitions(formulas: Iterable[Formula]) -> dict[str, Any]:
    """The blocks, by name, that define those of the formulas that came from a file, and all they draw on."""
    return {name: block for formula in formulas for name, block in formula.definitions.items()}


def as_toml(formulas: Iterable[Formula]) -> str:
    """Their `definitions`, as a study file would have them."""
    found = definitions(formulas)
    return tomli_w.dumps({"formulas": found}) if found else ""


@lru_cache(maxsize=16)
def from_toml(text: str, origin: str = "formulas") -> tuple[Formula, ...]:
    """The formulas that `as_toml` wrote. Raises `InputError`."""
    top = Block(Path(origin), "", tomllib.loads(text), [])
    found = read_formulas(top)
    if top.faults:
        raise InputError(top.faults)
    return found


@dataclass
class _Reader:
    """Reads each block once, after those that it draws on. A faulty one is blamed, and is None in `done`."""

    blocks: Mapping[str, Block]
    known: Mapping[str, Formula]
    done: dict[str, Formula | None] = field(default_factory=dict)
    open: list[str] = field(default_factory=list)

    def own(self, name: str) -> Formula | None:
        if name not in self.done:
            self.open.append(name)
            self.done[name] = self._read(name, self.blocks[name])
            self.open.pop()
        return self.done[name]

    def find(self, drawn_on: list[Formula], name: str) -> Formula:
        if name in self.known:
            found = self.known[name]
        elif name in self.open:
            circle = " uses ".join([*self.open[self.open.index(name) :], name])
            raise FormulaError(f"the formulas go round in a circle: {circle}")
        elif name not in self.blocks:
            raise FormulaError(
                f"there is no formula {quoted(name)}; {advice(name, [*self.blocks, *self.known])}"
            )
        elif len(self.open) > limits.FORMULA_CHAIN:
            raise FormulaError(f"the formulas build on each other over {limits.FORMULA_CHAIN} deep")
        elif (own := self.own(name)) is None:
            raise FormulaError(f"{name} has a fault of its own")
        else:
            found = own
        drawn_on.append(found)
        return found

    def _read(self, name: str, block: Block) -> Formula | None:
        block.allow(_KEYS)
        faults, drawn_on, base = len(block.faults), list[Formula](), None
        if name in (*self.known, *_METHODS) or not NAME.fullmatch(name):
            block.blame("", "choose a name that no formula has, of letters, digits and hyphens")
        if "like" in block.content:
            try:
                base = self.find(drawn_on, block.text("like"))
            except FormulaError as error:
                block.blame("like", f"this must name the formula that it is like; {error}")
                return None
        results = {key: block.text(key) for key in _RESULTS if key in block.content}
        if not results and (base is None or "steps" in block.content):
            block.blame("", 'give its equation, as in peak = "C * t**2 * fy"')
        formula = _like(name, block, base, bool(results)) if base else _new(name, block)
        formula = replace(
            _with_coverage(formula, block), code=block.choice("code", tuple(CODES), formula.code)
        )
        if results and len(block.faults) == faults:
            formula = _with_equations(formula, block, results, base, partial(self.find, drawn_on))
        if len(block.faults) > faults:
            return None
        return replace(formula, definitions=definitions(drawn_on) | {name: block.content})


def _new(name: str, block: Block) -> Formula:
    """Its table, with no function yet. Each of its `rows` adds to the keys of the block itself."""
    common, rows = _row(block, Variant({})), block.blocks("rows")
    if len(rows) > limits.FORMULA_ROWS:
        block.blame("rows", f"a formula has at most {limits.FORMULA_ROWS} rows")
    for row in rows:
        row.allow(_ROW)
    variants = tuple(_row(row, common) for row in rows[: limits.FORMULA_ROWS]) or (common,)
    every = dict.fromkeys(key for variant in variants for key in variant.coefficients)
    for row, variant in zip(rows, variants, strict=False):
        if missing := [key for key in every if key not in variant.coefficients]:
            row.blame("coefficients", f"this row lacks {', '.join(missing)}, which another row has")
    source = block.text("source") or "the user's own"
    return Formula(
        name, block.text("title") or name, source, "not checked by cfsverify", variants, _unwritten
    )


def _unwritten() -> Any:
    raise FormulaError("the formula has no equation")


def _like(name: str, block: Block, base: Formula, rewritten: bool) -> Formula:
    """Another formula's table, narrowed by `where`, with the block's numbers in every row."""
    if "rows" in block.content:
        block.blame("rows", f"it takes the rows of {base.id}; leave out either `like` or `rows`")
    change, bounds = _row(block, Variant({})), read_limits(block)
    if not rewritten:
        block.block("coefficients").allow(base.coefficient_names)
        stated = dict.fromkeys(limit.parameter for row in base.variants for limit in row.limits)
        for parameter in bounds.keys() - stated.keys():
            block.blame(f"limits.{parameter}", f"{base.id} has no such limit; {advice(parameter, stated)}")
    variants = []
    for row in base.variants:
        where = {
            trait: tuple(value for value in allowed if value in change.where.get(trait, allowed))
            for trait, allowed in {**change.where, **row.where}.items()
        }
        if all(where.values()):
            numbers, factors = {**row.coefficients, **change.coefficients}, {**row.factors, **change.factors}
            bounded = _bounded(row.limits, bounds)
            variants.append(replace(row, where=where, coefficients=numbers, limits=bounded, factors=factors))
    if not variants:
        block.blame("where", f"{base.id} has no row for such members")
    changed = "its equation" if rewritten else ", ".join([*change.coefficients, *bounds]) or "nothing"
    return replace(
        base,
        id=name,
        title=block.text("title") or f"{base.title}, with {changed} changed",
        source=block.text("source") or base.source,
        checked=f"the study's own version of {base.id}",
        standing="research",
        # The rule for holes was in the equation that is replaced.
        features=tuple(each for each in base.features if not (rewritten and each == WebHoles.name)),
        variants=tuple(variants),
        user_coefficients=tuple(key for key in base.user_coefficients if key not in change.coefficients),
    )


def _row(block: Block, common: Variant) -> Variant:
    factors = {key: value for key in _FACTORS if (value := read_factor(block, key))}
    return Variant(
        {**common.where, **read_where(block.block("where"), TRAITS)},
        {**common.coefficients, **read_numbers(block.block("coefficients"))},
        _bounded(common.limits, read_limits(block)),
        {**common.factors, **factors},
    )


def _bounded(stated: Sequence[Limit], bounds: Bounds) -> tuple[Limit, ...]:
    every = [*stated, *(Limit(name) for name in bounds if all(name != each.parameter for each in stated))]
    sides = (bounds.get(limit.parameter, {}) for limit in every)
    return tuple(
        replace(limit, low=new.get("min", limit.low), high=new.get("max", limit.high))
        for limit, new in zip(every, sides, strict=True)
    )


def _with_coverage(formula: Formula, block: Block) -> Formula:
    features = (
        WEB_STIFFENERS,
        FLANGE_STIFFENERS,
        BRANCHES,
        *(kind.name for kind in Feature.__subclasses__()),
    )
    covered = {"features": formula.features, "materials": formula.materials}
    for key, known in (("features", features), ("materials", tuple(MATERIALS))):
        if key in block.content:
            covered[key] = tuple(word.casefold() for word in block.texts(key))
            for word in (word for word in covered[key] if word not in known):
                block.blame(key, f"{quoted(word)} is not known; {advice(word, known)}")
    return replace(formula, features=covered["features"], materials=covered["materials"])


def _with_equations(
    formula: Formula,
    block: Block,
    results: dict[str, str],
    base: Formula | None,
    find: Callable[[str], Formula],
) -> Formula:
    """A row that names no test is for every test in which the equations make sense."""
    from analytic.formulas.written.equations import Equations, require_name, with_equations, written
    from analytic.formulas.written.expression import EquationError

    steps, meanings = block.block("steps"), block.block("meanings")
    for name in steps.content.keys() & _RESULTS:
        steps.blame(name, "this is a result, which stands outside the steps")
    texts = {name: _equation(steps, name) for name in steps.content} | results
    rows = [{**dict.fromkeys(formula.user_coefficients, 1.0), **row.coefficients} for row in formula.variants]
    inherited = {limit.parameter for row in base.variants for limit in row.limits} if base else set()
    limited = {limit.parameter: None for row in formula.variants for limit in row.limits}
    meanings.allow([*texts, *(name for row in rows for name in row)])
    make = partial(
        written,
        texts,
        rows,
        find=find,
        limited=[name for name in limited if name not in inherited],
        table=base,
        meanings={name: meanings.text(name) for name in meanings.content},
    )

    def checked(tests: Iterable[str | bool]) -> Equations:
        return make([setup_class(str(test), every_input()) for test in dict.fromkeys(tests)])

    try:
        for name in read_numbers(block.block("coefficients")):
            require_name(name)
        if any("test" not in row.where for row in formula.variants):
            possible = {"test": _possible_tests(checked)}
            variants = (replace(row, where={**possible, **row.where}) for row in formula.variants)
            formula = replace(formula, variants=tuple(variants))
        function = checked(test for row in formula.variants for test in row.where["test"])
    except EquationError as error:
        places = {"steps": steps.content, "limits": limited, "coefficients": rows[0]}
        under = "" if error.key in results else next((key for key in places if error.key in places[key]), "")
        text = error.key if under == "limits" else texts.get(error.key, "")
        block.blame(".".join(filter(None, (under, error.key))), f"{error}{_pointer(text, error.position)}")
        return formula
    used = {*function.kinds, *(name for other in function.drawn_on for name in other.user_coefficients)}
    for name in (name for name in block.block("coefficients").content if name not in used):
        block.warn(f"coefficients.{name}", "it is not used, since no equation has it")
    variants = (
        replace(row, coefficients={name: value for name, value in row.coefficients.items() if name in used})
        for row in formula.variants
    )
    return with_equations(replace(formula, variants=tuple(variants)), function)


def _equation(steps: Block, name: str) -> str:
    """A plain number may stand for its text."""
    value = steps.content[name]
    return repr(value) if type(value) in (int, float) else steps.text(name)


def _possible_tests(checked: Callable[[list[str]], object]) -> tuple[str, ...]:
    """If there is none, raises the fault at the place where most tests find one."""
    faults = {}
    for test in TESTS:
        try:
            checked([test])
        except FormulaError as error:
            faults[test] = error
    if len(faults) < len(TESTS):
        return tuple(test for test in TESTS if test not in faults)
    places = {test: str(error).partition(" the test ")[0] for test, error in faults.items()}
    counts = Counter(places.values())
    raise faults[max(faults, key=lambda test: counts[places[test]])]


def _pointer(text: str, position: int) -> str:
    """The equation around the fault, with a mark under it."""
    if not text or not position:
        return ""
    start = max(position - 40, 0)
    shown = "".join(each if each.isprintable() else " " for each in text[start : start + 70])
    return f"\n    {shown}\n    {' ' * (position - 1 - start)}^"


def read_where(block: Block, keys: Sequence[str] = (*TRAITS, "series", "group")) -> Where:
    words = {"section": (*SHAPES, "polyline"), "test": TESTS}
    block.allow(keys)
    where = {}
    for key in (key for key in block.content if key in keys):
        kind = Field(key, words=words[key]) if key in words else Field(key, flag=key in TRAITS)
        given, heading = block.content[key], Heading(key, kind, None)
        try:
            where[key] = tuple(heading.read(each) for each in (given if isinstance(given, list) else [given]))
            if not where[key] or None in where[key]:
                raise ValueError("a value, or a list of values, is needed")
        except ValueError as error:
            block.blame(key, str(error))
    return where


def read_factor(block: Block, key: str) -> float | None:
    value, (what, low, high) = block.content.get(key), _FACTORS[key]
    if value is not None and not (type(value) in (int, float) and low < value <= high):
        block.blame(key, f"{what} is a number above {low} and at most {high}, not {quoted(value)}")
        return None
    return None if value is None else float(value)


def read_limits(parent: Block) -> Bounds:
    """The "min" or "max" of each parameter, in N, mm and MPa."""
    block, found = parent.block("limits"), {}
    for name, value in block.content.items():
        if isinstance(value, dict) and value:
            found[name] = _bounds(name, block.block(name))
        else:
            block.blame(
                name, f'give a min, a max or both, as in "h/t" = {{ max = 150 }}, not {quoted(value)}'
            )
    return found


def _bounds(parameter: str, block: Block) -> dict[str, float]:
    """A stress or a length needs its unit. An infinite bound takes a limit away."""
    block.allow(("min", "max"))
    kind, bounds = kind_of(parameter), {}
    unit = Unit("", 1.0, kind) if kind in (RATIO, ANGLE, RATE) else None
    heading = Heading(parameter, Field(parameter, (kind,), signed=True), unit)
    for side, none in (("min", -math.inf), ("max", math.inf)):
        if (given := block.content.get(side)) is None:
            continue
        try:
            bounds[side] = none if given == none else heading.read(given)
            if bounds[side] is None:
                raise ValueError(f"a number is needed, not {quoted(given)}")
        except ValueError as error:
            example = "" if unit else f', as in {side} = "100 {kind.usual[0]}"'
            block.blame(side, f"{error}{example}")
            bounds.pop(side, None)
    if bounds.get("min", -math.inf) > bounds.get("max", math.inf):
        block.blame("", "its min is above its max")
    return bounds


def kind_of(parameter: str) -> Kind:
    """Of a parameter that may have a limit. One that is not listed, and is no symbol, is a pure number."""
    from analytic.formulas.written.symbols import symbols

    symbol = symbols().get(parameter)
    kinds: dict[object, Kind] = {
        kind.powers[:3]: kind for kind in (LENGTH, STRESS, FORCE, MOMENT, RATE, SPEED)
    }
    return _PARAMETERS.get(parameter) or kinds.get(symbol.kind.powers if symbol else None, RATIO)
