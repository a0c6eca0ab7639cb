"""A formula's steps in the user's units: as a table, in the terminal and on a page.

The numbers put into an equation are in N, mm and MPa, or in kip, in and ksi, so that they need no factor.
Only a result is in the units of results.csv.
"""

import math
import re
import textwrap
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from typing import Any

import pandas as pd
from markupsafe import Markup
from rich.console import Console

from analytic.formulas.effective.record import SectionTable
from analytic.formulas.explanation import branch_taken
from analytic.formulas.steps import Powers, Step
from analytic.formulas.worksheet import AREA, FORCE, INERTIA, LENGTH, MOMENT, PURE, RATE, SPEED
from analytic.formulas.written import typeset
from analytic.formulas.written.dimensions import unit_name
from analytic.formulas.written.expression import NAME, UNITS, Node
from analytic.units import INCH, KIP
from studies.core.progress import say
from studies.core.units import SYSTEMS, Unit, significant
from studies.present.effective_section import drawing
from studies.present.layout import show_table
from studies.present.pages import render
from studies.run.predictions import Explained

COLUMNS = (
    "id",
    "formula",
    "part",
    "clause",
    "symbol",
    "meaning",
    "equation",
    "numbers",
    "condition",
    "value",
    "unit",
)
DIGITS = 5  # one more than a result is read to, so that a check by hand lands on it
IN_UNITS = {"si": "N, mm and MPa", "us": "kip, in and ksi"}
_FIGURES = {"w": LENGTH, "bp": LENGTH, "k": PURE, "lambda": PURE, "rho": PURE, "b": LENGTH, "A": AREA}
_FIGURES |= {"y": LENGTH, "I": INERTIA, "F": FORCE, "M": MOMENT}
_UNIT_NAMES: dict[Powers, str] = {MOMENT: "N-mm", RATE: "1/s", SPEED: "mm/s"}
_ASCII = {"√": "sqrt", "×": "*", "−": "-", "≤": "<=", "≥": ">=", "≠": "!=", "²": "^2", "³": "^3", "⁴": "^4"}

_Setter = Callable[..., str]


@dataclass(frozen=True)
class Line:
    """A step, typeset. `condition` is that of its branch, in symbols, and `met` is the same with numbers."""

    step: Step
    symbol: str
    value: float | str
    unit: str
    equation: str = ""
    numbers: str = ""
    condition: str = ""
    met: str = ""

    @property
    def result(self) -> str:
        return f"{_digits(self.value).replace('-', '−')} {self.unit}".strip()

    @property
    def is_coefficient(self) -> bool:
        return self.step.role == "coefficient" and self.step.meaning == "coefficient"


def steps_table(workings: Sequence[Explained], units: str) -> pd.DataFrame:
    """A line for each step. A formula that failed has one, with no value and the cause as its meaning."""
    rows: list[tuple[Any, ...]] = []
    for working in workings:
        names = working.specimen.id, working.method
        if working.explanation is None:
            rows.append((*names, "Failed", "", "", working.fault, "", "", "", math.nan, ""))
            continue
        for part in working.explanation.parts:
            for step in part.steps:
                line = _line(step, units, working.specimen.member.test, _plain)
                numbers, value = (
                    (line.value, math.nan) if isinstance(line.value, str) else (line.numbers, line.value)
                )
                about = part.title, step.clause, step.symbol, step.meaning
                rows.append((*names, *about, line.equation, numbers, _because(line), value, line.unit))
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype({"value": float})


def show_steps(workings: Sequence[Explained], units: str, console: Console) -> None:
    def write(text: str, indent: int = 0, style: str | None = None, hang: int = 0) -> None:
        text = _in_ascii(text) if console.options.ascii_only else text
        margins = " " * indent, " " * (indent + hang)
        wrapper = textwrap.TextWrapper(
            console.width, *margins, break_long_words=False, break_on_hyphens=False
        )
        lines = wrapper.wrap(text)
        say(console, "\n".join(lines).replace("\xa0", " "), style)

    write(f"The numbers put into each equation are in {IN_UNITS[units]}.")
    for working in workings:
        formula, test = working.cited, working.specimen.member.test
        say(console, "")
        write(f"{working.specimen.id}, {working.method}: {formula.title}", style="bold underline")
        write(f"Source: {formula.source}. Checked: {formula.checked}.")
        for part in working.explanation.parts if working.explanation else ():
            say(console, "")
            if part.section:
                table = _section_table(part.section, units).rename(
                    columns=_in_ascii if console.options.ascii_only else str
                )
                show_table(console, part.title, table, dict.fromkeys(table.columns[1:], ""))
            elif part.title:
                write(part.title, style="bold")
            for coefficients, lines in _runs(part.steps, units, test, _plain):
                if coefficients:
                    write(
                        "with " + ", ".join(f"{one.symbol}\xa0=\xa0{one.result}" for one in lines),
                        2,
                        hang=2,
                    )
                    continue
                for line in lines:
                    _write_step(line, write, console.width)
        for caution in _cautions(working):
            write(caution, 2, "yellow", 2)
        if working.explanation and working.explanation.prediction.note:
            write(f"Note: {working.explanation.prediction.note}.", 2, hang=2)


def steps_html(workings: Sequence[Explained], units: str, *, opened: bool) -> Markup:
    """One specimen's formulas, each in a <details> element."""

    def shown(working: Explained) -> dict[str, Any]:
        test, explanation = working.specimen.member.test, working.explanation
        parts: list[dict[str, Any]] = [
            {
                "title": part.title,
                "runs": _runs(part.steps, units, test, _mathml),
                "table": _section_table(part.section, units) if part.section else None,
                "drawing": drawing(part.section) if part.section else None,
                "thinned": bool(part.section and part.section.state.thinned),
            }
            for part in (explanation.parts if explanation else ())
        ]
        results = [line for _, lines in parts[-1]["runs"] for line in lines] if parts else []
        note = explanation.prediction.note if explanation else ""
        return {
            "id": working.method,
            "formula": working.cited,
            "parts": parts,
            "results": results,
            "note": note,
            "cautions": _cautions(working),
        }

    return render("steps", workings=list(map(shown, workings)), opened=opened, in_units=IN_UNITS[units])


def _write_step(line: Line, write: Callable[..., None], width: int) -> None:
    step = line.step
    about = f"{step.meaning} [{step.clause}]" if step.clause else step.meaning
    if not line.equation and not line.condition:
        write(f"{line.symbol} = {line.result}, {about}", 2, hang=4)
        return
    sides = list(filter(None, (line.equation, line.numbers, line.result)))
    write(f"{about}:", 2, "dim", 2)
    if len(whole := " = ".join((line.symbol, *sides))) + 4 <= width:
        write(whole, 4, "bold" if step.role == "result" else None)
    else:
        write(f"{line.symbol} = {sides[0]}", 4, hang=len(line.symbol) + 3)
        for side in sides[1:]:
            write(f"= {side}", 5 + len(line.symbol), hang=2)
    if line.condition:
        write(f"as {_because(line)}", 4, hang=3)


def _cautions(working: Explained) -> list[str]:
    found = [working.fault] if working.fault else []
    if working.explanation and (breaches := working.explanation.prediction.breaches):
        found.append(f"Outside its limits (in mm and MPa): {'; '.join(breaches)}.")
    return found


def _because(line: Line) -> str:
    return f"{line.condition}: {line.met}" if line.condition else ""


def _runs(steps: Sequence[Step], units: str, test: str, setter: _Setter) -> list[tuple[bool, list[Line]]]:
    """The lines in runs of coefficients, which share one line, and of the others."""
    lines = [_line(step, units, test, setter) for step in steps]
    ordered: list[Line] = []
    for _, run in groupby(lines, lambda line: line.step.role in ("given", "coefficient")):
        ordered += sorted(run, key=lambda line: line.is_coefficient)
    return [(key, list(alike)) for key, alike in groupby(ordered, lambda line: line.is_coefficient)]


def _line(step: Step, units: str, test: str, setter: _Setter) -> Line:
    unit = SYSTEMS[units].of(step.symbol, test) if step.role == "result" else _unit(step.powers, units)
    symbol = _symbolic(setter, Node("name" if re.fullmatch(NAME, step.symbol) else "text", value=step.symbol))
    line = Line(step, symbol, _converted(step.value, unit), unit.name)
    if step.equation is None:
        return line
    values = {
        key if isinstance(key, str) else key[0]: _digits(
            _converted(source.value, _unit(source.powers, units))
        )
        for key, source in step.sources.items()
    }
    equation, condition = branch_taken(step)
    if step.role == "result":  # the last step again, and then in the table's unit
        own = _unit(step.powers, units)
        before = f"{next(iter(values.values()))} {own.name}" if own.name != unit.name else ""
        line = replace(
            line,
            equation=_symbolic(setter, equation),
            numbers=before and setter(equation, values={equation.value: before}),
        )
    elif equation.operands:
        line = replace(
            line, equation=_symbolic(setter, equation), numbers=_numeric(setter, equation, values, units)
        )
    elif equation.op != "number":
        line = replace(line, equation=_symbolic(setter, equation))
    if condition is None:
        return line
    return replace(
        line, condition=_symbolic(setter, condition), met=_numeric(setter, condition, values, units)
    )


@lru_cache(maxsize=4096)
def _symbolic(setter: _Setter, node: Node) -> str:
    return setter(node)


def _numeric(setter: _Setter, node: Node, values: Mapping[str, str], units: str) -> str:
    """A constant with a unit, such as 228 MPa, is converted as the values are."""
    constants = {}

    def bare(node: Node) -> Node:
        if node.op == "number" and node.written[1]:
            name = " ".join(node.written)
            constants[name] = _digits(node.value / _unit(UNITS[node.written[1]][1], units).size)
            return Node("name", value=name)
        return Node(node.op, tuple(map(bare, node.operands))) if node.operands else node

    node = bare(node)
    return setter(node, values={**values, **constants})


def _plain(node: Node, values: Mapping[str, str] | None = None) -> str:
    text = typeset.plain(node, values=values)
    return re.sub(r"\b(lambda|chi|phi|alpha|sigma)(?=_)", lambda name: typeset.plain(name[0]), text)


def _mathml(node: Node, values: Mapping[str, str] | None = None) -> Markup:
    return Markup(typeset.mathml(node, values=values))


def _section_table(section: SectionTable, units: str) -> pd.DataFrame:
    table = pd.DataFrame({"plate": [name for name, _ in section.rows]})
    for symbol, powers in _FIGURES.items():
        if any(symbol in figures for _, figures in section.rows):
            unit = _unit(powers, units)
            heading = typeset.plain(Node("name", value=symbol)) + (f" ({unit.name})" if unit.name else "")
            table[heading] = [figures.get(symbol, math.nan) / unit.size for _, figures in section.rows]
    return table


@lru_cache(maxsize=256)
def _unit(powers: Powers | None, units: str) -> Unit:
    if powers is None or powers == PURE:
        return Unit("", 1.0)
    name = _UNIT_NAMES.get(powers) or unit_name(powers)
    if units == "si":
        return Unit(name, 1.0)
    name = name.replace("MPa", "ksi").replace("mm", "in").replace("N", "kip")
    return Unit(name, KIP ** powers[0] * INCH ** powers[1])


def _converted(value: Any, unit: Unit) -> float | str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else float(value) / unit.size


def _digits(value: float | str) -> str:
    return value if isinstance(value, str) else significant(value + 0.0, DIGITS)


def _in_ascii(text: str) -> str:
    """For a terminal that has no Greek letters or mathematical signs."""

    def spelt(letter: str) -> str:
        name = unicodedata.name(letter, "")
        return name.split()[-1].lower().replace("lamda", "lambda") if name.startswith("GREEK") else letter

    text = re.sub(r"√([\w.]+)", r"√(\1)", text)
    return "".join(_ASCII.get(letter) or spelt(letter) for letter in text)
