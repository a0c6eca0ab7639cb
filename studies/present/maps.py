"""The maps in words, in the terminal and in report.html."""

import math
from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd
from markupsafe import Markup
from rich.console import Console

from studies.calibrate.parameters import unit_of as parameter_unit
from studies.core.options import Units
from studies.core.units import SYSTEMS, significant
from studies.inputs.sweep import PLATE, Point
from studies.maps import map_file, tables
from studies.maps.domain import is_beyond
from studies.maps.map_file import Box, FormulaMap, MapFile, SweepMap
from studies.present.layout import show_table, show_text
from studies.present.pages import render
from studies.run.objections import OBJECTIONS
from studies.store.folder import Folder

_GAPS = {"failed": "failed", "no_peak": "reached no peak"}


def show_maps(maps: MapFile, units: Units, console: Console) -> None:
    show_text(console, "\n".join([*_opening(maps), ""]))
    described = [Description(maps, sweep, units) for sweep in maps.maps]
    for one in described:
        show_text(console, one.heading, "bold")
        show_text(console, "\n".join([*one.about(), ""]))
        shares = pd.DataFrame([{"formula": layer.formula, **one.shares(layer)} for layer in one.sweep.layers])
        title = "Share of the map inside each formula's limits"
        show_table(console, title, shares, dict.fromkeys(shares.columns[1:], ""))
        for layer in one.sweep.layers:
            show_text(console, f"{_named(layer)}: {one.verdict(layer)}\n")
    show_text(console, "In short, inside each formula's stated limits", "bold")
    show_text(console, "".join(f"{one.heading}. {one.headline()}\n" for one in described))


def map_section(folder: Folder, units: Units) -> Markup | None:
    """The maps' part of the report, or None if the folder holds no map."""
    if (maps := map_file.current_maps(folder)) is None:
        return None
    described = [Description(maps, sweep, units) for sweep in maps.maps]
    data = [one.chart_data() for one in described]
    return render("maps", opening=_opening(maps), described=described, data=data)


@dataclass(frozen=True)
class Description:
    """One sweep's map for a reader, in these `units`."""

    maps: MapFile
    sweep: SweepMap
    units: Units

    @property
    def heading(self) -> str:
        return ": ".join(dict.fromkeys([self.sweep.name, self.sweep.title]))

    @property
    def is_extrapolated(self) -> bool:
        """Whether no physical test at all stands behind the shell in this sweep."""
        return self.sweep.uses_shell and self.sweep.scatter is None

    def chart_data(self) -> dict[str, Any]:
        """For map_charts.js. Points stay in N, mm and MPa, and each axis has the `size` of its unit."""
        data = asdict(self.sweep)
        for axis in data["axes"]:
            axis["label"] = tables.heading(axis["name"], self.units)
            axis["size"] = tables.unit_of(axis["name"], self.units).size
        data |= {"ratio": self._ratio_name(), "exact": not self.sweep.uses_shell}
        data["extrapolated"] = self.is_extrapolated
        doubts = {letter: OBJECTIONS[name] for name, letter in map_file.DOUBTS.items()}
        return data | {"tolerance": self.maps.tolerance, "stored": bool(self.maps.stored), "doubts": doubts}

    def headline(self) -> str:
        """Which formulas the shell or the physical tests find unsafe inside their limits, in one line."""
        names = ("Unsafe", "Unknown", "Nowhere found unsafe", "Not judged")
        groups: dict[str, list[str]] = {name: [] for name in names}
        for layer in self.sweep.layers:
            shares, worst = tables.shares(layer), tables.worst_case(self.sweep, layer)
            grounds = self._unsafe_tests(layer)
            if worst or shares["unsafe"] > 0:
                down = f", down to {self._ratio(worst.ratio)}" if worst else ""
                grounds.insert(0, f"on {_per_cent(shares['unsafe'])}{down}")
            if grounds:
                groups["Unsafe"].append(f"{layer.title} ({'; '.join(grounds)})")
            elif doubts := tables.doubts(layer):
                lowest = self._ratio(min(ratio for _, ratio in doubts.values()))
                groups["Unknown"].append(f"{layer.title} (the shell gives down to {lowest}, unconfirmed)")
            else:
                name = "Nowhere found unsafe" if shares["unknown"] < 1 else "Not judged"
                groups[name].append(layer.title)
        sentences = [f"{name}: {'; '.join(titles)}." for name, titles in groups.items() if titles]
        if self.is_extrapolated:
            sentences.append("All of this is extrapolated: no test of a similar member validates the shell.")
        return " ".join(sentences)

    def about(self) -> list[str]:
        """What was swept and solved, and how far that can be trusted."""
        sweep, fixed = self.sweep, self._fixed(*self.sweep.fixed)
        lines = [f"The ratio is {self._ratio_name()}, for the {sweep.quantity}. Fixed: {fixed}."]
        if sweep.baseline:
            lines[0] += (
                " Each side is a reduction factor: the strength with the holes, over that of the same member "
                "without them. So an error in the rule for the plain member does not show here."
            )
        causes = [case.note for case in sweep.cases if case.status == "impossible"]
        skipped = f" Skipped as impossible: {len(causes)} (the first: {causes[0]})." if causes else ""
        if sweep.uses_shell:
            lines += [self._counts() + skipped, self._interpolation(), self._shell_error()]
        else:
            lines.append(f"No shell is solved: both sides are evaluated at every node.{skipped}")
        if sweep.tests or sweep.uses_shell:
            lines.append(self._tests())
        if chosen := [f"{self.place(one.point)} ({_per_cent(one.share)})" for one in sweep.next_tests]:
            lines.append(f"The tests that would most reduce the map's uncertainty: {'; '.join(chosen)}.")
        return lines

    def shares(self, layer: FormulaMap) -> dict[str, str]:
        return {word: _per_cent(share) for word, share in tables.shares(layer).items()}

    def verdict(self, layer: FormulaMap) -> str:
        """Where the formula holds inside its limits, its worst unsafe case there, and what the tests say."""
        if math.isnan(tables.shares(layer)["holds"]):
            example = next((f" (for example, {one.breaches})" for one in layer.cases if one.breaches), "")
            return f"All of the map is outside its stated limits{example}."
        holds, safe = self.ranges(layer.holds), self.ranges(layer.safe)
        sentences = [f"It holds for {holds}." if holds else "No range was found in which it holds."]
        if safe and safe != holds:
            sentences.append(f"It holds or is conservative for {safe}.")
        if layer.lowest and layer.highest:
            low, high = self._ratio(layer.lowest.ratio), self._ratio(layer.highest.ratio)
            sentences.append(f"Inside its limits the ratio runs from {low} to {high}.")
        sentences.append(self._worst_sentence(layer))
        for name, (share, lowest) in tables.doubts(layer).items():
            where = f"On {_per_cent(share)} of the map" if share else "In a solved case"
            low = f"the ratio is low, down to {self._ratio(lowest)}"
            sentences.append(f"{where} {low}, but the verdict is unknown: {OBJECTIONS[name]}.")
        if map_file.NO_STRENGTH in layer.verdicts:
            sentences.append("Outside its limits, it falls to a zero or negative strength.")
        if tests := tables.tested_ratios(layer):
            unsafe = tables.unsafe_tests(layer) or "none"
            sentences.append(
                f"Physical tests inside its limits: {len(tests)}, with {unsafe} unsafe, "
                f"and a lowest test / formula of {tests[0]:.2f}."
            )
        for one in layer.outside_tests:
            inside = (
                f"the lowest inside its limits is {one.lowest:.2f}"
                if one.lowest
                else "all are outside its limits"
            )
            sentences.append(f"In {one.series}, test / formula is {one.mean:.2f} (n = {one.n}); {inside}.")
        return " ".join(sentences)

    def worst(self, layer: FormulaMap) -> str:
        """The worst unsafe case inside the formula's limits, if there is one."""
        if (worst := tables.worst_case(self.sweep, layer)) is None:
            return ""
        beyond = ", beyond the tested range" if worst.beyond else ""
        named = f" ({worst.id})" if worst.id else ""
        return f"{self._ratio(worst.ratio)}, at {self.place(worst.point)}{beyond}{named}"

    def limits(self, layer: FormulaMap) -> str:
        """As in "h/t ≤ 200, 33 ≤ fy ≤ 80 ksi"."""
        phrases = []
        for limit in layer.limits:
            if isinstance(limit, str):  # as the first release saved it
                phrases.append(f"{limit} (in mm and MPa)" if self.units != "si" else limit)
                continue
            name, unit = limit[0], parameter_unit(limit[0], SYSTEMS[self.units])
            low, high = ("" if end is None else significant(end / unit.size) for end in limit[1:])
            bounds = " ≤ ".join(filter(None, (low, name, high))) if high else f"{name} ≥ {low}"
            phrases.append(f"{bounds} {unit.name}".rstrip())
        return ", ".join(phrases) or "none"

    def place(self, point: Point) -> str:
        return tables.place(self.sweep, point, self.units)

    def ranges(self, box: Box | None) -> str:
        sweep, words = self.sweep, tables.ranges(self.sweep, box, self.units)
        untested = box and any(is_beyond(corner, sweep.tested_range) for corner in zip(*box, strict=True))
        return (
            f"{words} (not all of it tested)"
            if untested and sweep.uses_shell and sweep.tested_range
            else words
        )

    def _ratio(self, value: float) -> str:
        """A close tolerance needs another decimal."""
        return f"{value:.2f}" if self.maps.tolerance >= 0.05 else f"{value:.3f}"

    def _ratio_name(self) -> str:
        if self.sweep.baseline:
            return "shell's reduction / formula's"
        reference = "exact plate" if self.sweep.against == PLATE else self.sweep.against
        bias = "" if self.sweep.bias == 1 else f"{self.sweep.bias:.3f} × "
        return f"{bias}{reference} / formula"

    def _fixed(self, *names: str) -> str:
        return ", ".join(tables.setting(name, self.sweep.fixed[name], self.units) for name in names)

    def _unsafe_tests(self, layer: FormulaMap) -> list[str]:
        found, ratios = [], tables.tested_ratios(layer)
        if count := tables.unsafe_tests(layer):
            found.append(f"in {count} of {len(ratios)} physical tests, down to {self._ratio(ratios[0])}")
        for one in layer.outside_tests:
            if one.lowest and one.lowest < 1 - self.maps.tolerance:
                found.append(f"in the tests of {one.series}, down to {self._ratio(one.lowest)}")
        return found

    def _worst_sentence(self, layer: FormulaMap) -> str:
        if worst := self.worst(layer):
            return f"The worst unsafe case there is {worst}."
        if tables.shares(layer)["unsafe"] and layer.lowest:
            where = self.place(layer.lowest.point)
            return f"No solved case there is unsafe, but the interpolated ratio is. It is lowest at {where}."
        if all(one.ratio is None or one.breaches for one in layer.cases):
            return "No case inside its limits has a ratio."
        return "No case there is shown to be unsafe." if tables.doubts(layer) else "No case there is unsafe."

    def _counts(self) -> str:
        counts = Counter[str](case.status for case in self.sweep.cases)
        gaps = [f"{counts[status]} {words}" for status, words in _GAPS.items() if counts[status]]
        more = f" Gaps: {' and '.join(gaps)}." if gaps else ""
        if limited := sum(case.peak_kind == "limit" for case in self.sweep.cases):
            more += f" Taken at a deformation limit, with no clear peak: {limited}."
        if modes := Counter(
            case.failure for case in self.sweep.cases if case.status == "ok" and case.failure
        ):
            more += f" Failure modes: {', '.join(f'{count} {mode}' for mode, count in modes.most_common())}."
        return f"Cases with a result: {counts['ok']}, on the {self.maps.mesh} mesh.{more}"

    def _interpolation(self) -> str:
        formulas: dict[str, list[str]] = {}
        for layer in self.sweep.layers:
            if error := layer.validation:
                words = f"{100 * error.rms:.1f} % (root mean square), and at most {100 * error.largest:.1f} %"
                formulas.setdefault(words, []).append(layer.formula)
        if not formulas:
            return "They are too few to interpolate, so the map is unknown between them."
        errors = [f"{words}, for {' and '.join(ids)}" for words, ids in formulas.items()]
        listed = "; and ".join(errors if len(errors) > 1 else formulas)
        return f"The interpolation's cross-validated error is {listed}."

    def _shell_error(self) -> str:
        sweep, scatter = self.sweep, self.sweep.scatter
        use = "is corrected by that bias" if sweep.bias != 1 else "is not corrected"
        if self.maps.format < 2:
            found = (
                f"Test / shell in this rig was {scatter.mean:.3f}, and the ratio {use}. " if scatter else ""
            )
            return f"{found}These verdicts were made without the shell's record: map the study again."
        if scatter is None:
            tested = "reduction" if sweep.baseline else sweep.quantity
            return (
                f"The shell's record has no test of the {tested} in this family ({sweep.family}). So the map "
                "is extrapolated: the ratio is uncorrected, no verdict is firm, and the shell cannot show a "
                "formula unsafe."
            )
        cautions = f" Caution: {'; '.join(sweep.cautions)}." if sweep.cautions else ""
        return (
            f"The shell's record has {scatter.n} tests of this family ({sweep.family}), in "
            f"{', '.join(scatter.series)}. From them it expects test / shell to be {scatter.mean:.3f}, with "
            f"a CoV of {100 * scatter.cov:.1f} %. The ratio {use}. A verdict of unsafe must also allow for "
            f"the {100 * scatter.rise:.1f} % that other modelling assumptions can add to a typical strength."
            f"{cautions}"
        )

    def _tests(self) -> str:
        sweep, over = self.sweep, self.ranges(self.sweep.tested_range)
        if sweep.tests:
            series = ", ".join(dict.fromkeys(test.series for test in sweep.tests))
            if (kinds := {test.section for test in sweep.tests}) != {sweep.fixed["section"]}:
                series += f"; sections {', '.join(sorted(kinds))}"
            text = f"Physical tests of similar members: {len(sweep.tests)} ({series}), over {over}."
        elif sweep.scatter and sweep.family:
            text = "The record has only the statistics of those tests, so they are not drawn."
            text += f" They lie over {over}." if over else ""
        else:
            return "There is no physical test of a similar member: all of the map is beyond the tested range."
        if sweep.uses_shell and over:
            text += " The rest of the map is beyond the tested range."
        return f"{text} No such test reaches {self._fixed(*sweep.untested)}." if sweep.untested else text


def _named(layer: FormulaMap) -> str:
    return layer.formula if layer.title == layer.formula else f"{layer.title} ({layer.formula})"


def _opening(maps: MapFile) -> list[str]:
    low, high = 1 - maps.tolerance, 1 + maps.tolerance
    lines = [
        f"With a tolerance of {100 * maps.tolerance:g} %, a formula holds where the ratio is from "
        f"{low:g} to {high:g}. Below that it is unsafe, and above it conservative. Strengths are nominal, "
        "with no resistance factor."
    ]
    if maps.stored:
        lines.append(
            f"The shell results were not solved now. They are {maps.stored}. The formulas are evaluated "
            "afresh. --solve solves the shells again."
        )
    return lines


def _per_cent(share: float) -> str:
    """A small share is never rounded to nothing."""
    if math.isnan(share):
        return "-"
    return "<1 %" if 0 < share < 0.01 else ">99 %" if 0.99 < share < 1 else f"{100 * share:.0f} %"
