"""The maps in words, for the terminal and the page alike."""

import math
from collections import Counter

from studies.core.options import Units
from studies.inputs.sweep import PLATE, SHELL
from studies.maps import shown, tables
from studies.maps.atlas import UNSAFE, Atlas, Box, Layer, SweepMap, Validation
from studies.maps.tested import is_beyond

_HOLES = {"failed": "failed", "no_peak": "passed no peak"}


def opening(atlas: Atlas) -> list[str]:
    low, high = 1 - atlas.tolerance, 1 + atlas.tolerance
    lines = [
        f"With a tolerance of {100 * atlas.tolerance:g} %, a formula holds where the ratio is from "
        f"{low:g} to {high:g}. Below that it is unsafe, and above it conservative. Strengths are nominal, "
        "with no resistance factor."
    ]
    if atlas.stored:
        lines.append(
            f"The shell results were not solved now. They are {atlas.stored}. The formulas are evaluated "
            "afresh. --solve solves the shells again."
        )
    return lines


def headline(atlas: Atlas, sweep: SweepMap) -> str:
    """Which formulas are unsafe somewhere inside their limits, in one line."""
    groups: dict[str, list[str]] = {"Unsafe": [], "Nowhere found unsafe": [], "Not judged": []}
    for layer in sweep.layers:
        shares, worst = tables.shares(layer), tables.worst_case(sweep, layer)
        if worst or shares["unsafe"] > 0:
            down = f", down to {shown.ratio(worst.ratio, atlas.tolerance)}" if worst else ""
            groups["Unsafe"].append(f"{layer.formula} (on {tables.per_cent(shares['unsafe'])}{down})")
        else:
            groups["Nowhere found unsafe" if shares["unknown"] < 1 else "Not judged"].append(layer.formula)
    return " ".join(f"{name}: {', '.join(formulas)}." for name, formulas in groups.items() if formulas)


def ratio_name(sweep: SweepMap) -> str:
    reference = "exact plate" if sweep.against == PLATE else sweep.against
    return f"{f'{sweep.bias:.3f} × ' if sweep.bias != 1 else ''}{reference} / formula"


def about(atlas: Atlas, sweep: SweepMap, units: Units) -> list[str]:
    """What was swept and solved, and how far that can be trusted."""
    fixed = ", ".join(shown.setting(name, value, units) for name, value in sweep.fixed.items())
    lines = [f"The ratio is {ratio_name(sweep)}, for the {sweep.quantity}. Fixed: {fixed}."]
    if sweep.against == SHELL:
        lines += [_counts(atlas, sweep), _interpolation(sweep), _shell_error(atlas, sweep)]
    else:
        lines.append(f"No shell is solved: both sides are worked out at every node. {_skipped(sweep)}")
    return [line.strip() for line in (*lines, _tests(sweep, units)) if line]


def verdict(atlas: Atlas, sweep: SweepMap, layer: Layer, units: Units) -> str:
    """Where the formula holds inside its limits, its worst unsafe case there, and what the tests say."""
    if math.isnan(tables.shares(layer)["holds"]):
        breaches = next((one.breaches for one in layer.cases if one.breaches), "")
        return f"All of the map is outside its stated limits{f' ({breaches}, for one)' if breaches else ''}."
    holds, safe = (_range(sweep, box, units) for box in (layer.holds, layer.safe))
    sentences = [f"It holds for {holds}." if holds else "No range was found in which it holds."]
    if safe and safe != holds:
        sentences.append(f"It holds or is conservative for {safe}.")
    if layer.lowest and layer.highest:
        low, high = (shown.ratio(end.ratio, atlas.tolerance) for end in (layer.lowest, layer.highest))
        sentences.append(f"Inside its limits the ratio runs from {low} to {high}.")
    return " ".join([*sentences, _worst(atlas, sweep, layer, units), _tested(layer)]).strip()


def _range(sweep: SweepMap, box: Box | None, units: Units) -> str:
    if box and sweep.against == SHELL and sweep.tests:
        corners = zip(*box, strict=True)
        if any(is_beyond(corner, sweep.tested_range) for corner in corners):
            return f"{shown.ranges(sweep, box, units)} (not all of it tested)"
    return shown.ranges(sweep, box, units)


def _worst(atlas: Atlas, sweep: SweepMap, layer: Layer, units: Units) -> str:
    if worst := tables.worst_case(sweep, layer):
        where = shown.place(sweep, worst.point, units) + (", beyond the tested range" if worst.beyond else "")
        ratio = shown.ratio(worst.ratio, atlas.tolerance)
        return f"The worst unsafe case there is {ratio}, at {where}{f' ({worst.id})' if worst.id else ''}."
    if tables.shares(layer)["unsafe"] and layer.lowest:
        where = shown.place(sweep, layer.lowest.point, units)
        return f"No solved case there is unsafe, but the map between them is, most at {where}."
    if all(one.ratio is None or one.breaches for one in layer.cases):
        return "No case inside its limits has a ratio."
    return "No case there is unsafe."


def _tested(layer: Layer) -> str:
    ratios = [(one.ratio, one.verdict) for one in layer.tests if one.ratio and not one.breaches]
    if not ratios:
        return ""
    unsafe, lowest = sum(verdict == UNSAFE for _, verdict in ratios), min(ratios)[0]
    return (
        f"Physical tests inside its limits: {len(ratios)}, with {unsafe or 'none'} unsafe, "
        f"and a lowest test / formula of {lowest:.2f}."
    )


def _counts(atlas: Atlas, sweep: SweepMap) -> str:
    counts = Counter[str](case.status for case in sweep.cases)
    holes = [f"{counts[status]} {words}" for status, words in _HOLES.items() if counts[status]]
    more = f" Holes: {' and '.join(holes)}." if holes else ""
    return f"Cases with a result: {counts['ok']}, on the {atlas.mesh} mesh.{more} {_skipped(sweep)}"


def _skipped(sweep: SweepMap) -> str:
    causes = [case.note for case in sweep.cases if case.status == "impossible"]
    return f"Skipped as impossible: {len(causes)} (the first: {causes[0]})." if causes else ""


def _interpolation(sweep: SweepMap) -> str:
    found: dict[Validation, list[str]] = {}
    for layer in sweep.layers:
        if layer.validation:
            found.setdefault(layer.validation, []).append(layer.formula)
    if not found:
        return "They are too few to interpolate, so the map is unknown between them."
    errors = [
        f"{100 * error.rms:.1f} % (root mean square), and at most {100 * error.largest:.1f} %"
        + (f", for {' and '.join(formulas)}" if len(found) > 1 else "")
        for error, formulas in found.items()
    ]
    return f"The interpolation's cross-validated error is {'; and '.join(errors)}."


def _shell_error(atlas: Atlas, sweep: SweepMap) -> str:
    rig, scatter = sweep.fixed["test"], sweep.scatter
    if scatter is None:
        return (
            f"The shell's bias and scatter are not known: its {sweep.quantity} in {rig} has not been "
            "validated against tests. The ratio is uncorrected, and no verdict is firm."
        )
    use = "is corrected by that mean" if sweep.bias != 1 else "is not corrected"
    mesh = "" if atlas.mesh == "normal" else ", on the normal mesh"
    protocol = ", under the default protocol" if atlas.own_protocol else ""
    return (
        f"Over {scatter.n} bundled {rig} tests, test / shell has a mean of {scatter.mean:.3f} and a CoV of "
        f"{100 * scatter.cov:.1f} %{mesh}{protocol}. The ratio {use}."
    )


def _tests(sweep: SweepMap, units: Units) -> str:
    if not sweep.tests and sweep.against != SHELL:
        return ""
    if not sweep.tests:
        return "There is no physical test of a like member: all of the map is beyond the tested range."
    series = ", ".join(dict.fromkeys(test.series for test in sweep.tests))
    if (kinds := {test.section for test in sweep.tests}) != {sweep.fixed["section"]}:
        series += f"; sections {', '.join(sorted(kinds))}"
    fixed = ", ".join(shown.setting(name, sweep.fixed[name], units) for name in sweep.untested)
    return (
        f"Physical tests of like members: {len(sweep.tests)} ({series}), over "
        f"{shown.ranges(sweep, sweep.tested_range, units)}."
        + (" The rest of the map is beyond the tested range." if sweep.against == SHELL else "")
        + (f" No such test reaches {fixed}." if fixed else "")
    )
