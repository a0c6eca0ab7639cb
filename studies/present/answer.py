"""A study's answer in a few sentences: what failed, how the shell and the codes fare, and what to trust."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from studies.core.units import significant
from studies.present import findings
from studies.present.comparison import Comparison, leading_quantity, spoken
from studies.present.methods import Method
from studies.present.pages import address
from studies.run.families import STRENGTHS, family_of
from studies.run.shell_record import changed_keys, shipped
from studies.store.members import member_from
from studies.store.record import Entry, Record
from studies.store.shell_record import Family

LOW_RATIO = 0.9  # the answer counts the ratios below this: about one usual CoV of test/formula below 1
_NAMED_IDS = 3


@dataclass(frozen=True)
class Link:
    """Words that lead to an `address` in the page."""

    text: str
    address: str

    def __str__(self) -> str:
        return self.text


Words = Iterator[str | Link]


@dataclass(frozen=True)
class Paragraph:
    """An `alarm` tells of results that are missing."""

    parts: Sequence[str | Link]
    alarm: bool = False

    def __str__(self) -> str:
        return "".join(map(str, self.parts))


def answer(
    record: Record, table: pd.DataFrame, compared: Sequence[Comparison], methods: Mapping[str, Method]
) -> list[Paragraph]:
    """`table` is the record's `labelled_rows`, and `compared` are its `comparisons`."""
    quantity = leading_quantity(table)
    shell = table[(table["method"] == "shell") & (table["quantity"] == quantity)]
    found = [Paragraph(list(_failures(table, shell)), alarm=True)]
    modes = dict(zip(shell["id"], shell["failure"], strict=True))
    found += [Paragraph(list(_formulas(one, methods, modes))) for one in compared]
    if quantity and not shell.empty:
        tested = next((one for one in compared if one.reference == "test"), None)
        results = _shell_against_tests(tested) or _shell_values(shell, quantity)
        found.append(Paragraph([*results, *_validation(record, table, shell, quantity)]))
    elif record.provenance.command == "predict":
        lacking = "" if compared else ", and no prediction has a test to compare with"
        values = [] if compared else _code_values(table[table["quantity"] == quantity], methods)
        found.append(Paragraph([*values, f"No shell model was solved{lacking}."]))
    return [paragraph for paragraph in found if paragraph.parts]


def in_common(lists: Sequence[Sequence[str]]) -> list[str]:
    """What every one of the lists has, in the order of the first."""
    return [line for line in lists[0] if all(line in other for other in lists)] if lists else []


def shared_assumptions(specimens: Sequence[Entry]) -> str:
    """The sentence that says them once. Empty if there are none."""
    known = [entry.assumed for entry in specimens if entry.parts]
    lead = "Assumed for every specimen" if len(known) > 1 else "Assumed"
    return f"{lead}: {'; '.join(lines)}." if (lines := in_common(known)) else ""


def _failures(table: pd.DataFrame, shell: pd.DataFrame) -> Words:
    """Every failed row is counted here, whatever its method."""
    failed, bounds = (shell[shell["status"] == status] for status in ("failed", "no_peak"))
    for rows, outcome in ((failed, "failed"), (bounds, "reached no peak")):
        if not rows.empty:
            some = f"{len(rows)} of the {len(shell)} shell runs" if len(shell) > 1 else "The shell run"
            yield from (f"{some} {outcome} (", *_specimens(rows["id"]), "). ")
    told = (table["method"] == "shell") & table["id"].isin(failed["id"])
    others = table[(table["status"] == "failed") & ~told]
    if not others.empty:
        count = _counted(len(others), "result" if failed.empty else "other result")
        yield from (f"{count} failed (", *_specimens(others["id"]), "). ")
    if len(failed) + len(bounds) + len(others):
        yield "The statistics leave such results out."


def _formulas(one: Comparison, methods: Mapping[str, Method], modes: Mapping[str, str]) -> Words:
    """How low the current rules and the study's own go inside their limits; failing those, the closest."""
    pairs, apart = one.counted, findings.set_apart(one.pairs)
    groups = pairs["method"].map(lambda id: methods[id].group)
    if one.reference == "shell":
        untested = _counted(one.pairs["id"].nunique(), "untested specimen")
        yield f"The shell is the reference for {untested}. "
    for group, noun in (("own", "custom formula"), ("current", "current code rule")):
        if not (rows := pairs[groups == group]).empty:
            yield from _inside_limits(one, rows, noun, methods, modes)
    if apart:
        yield apart
    elif not groups.isin(["own", "current"]).any() and (closest := findings.closest_formula(pairs)):
        spread = findings.spread(pairs[pairs["method"] == closest], one.reference)
        yield f"No current code rule gives a {spoken(one.quantity)} here. The closest formula is “"
        yield _method(methods[closest], one)
        yield f"”, with {one.reference}/prediction {spread}."


def _inside_limits(
    one: Comparison, pairs: pd.DataFrame, noun: str, methods: Mapping[str, Method], modes: Mapping[str, str]
) -> Words:
    inside = pairs[pairs["status"] == "ok"].sort_values("ratio", kind="stable")
    if inside.empty:
        yield f"Every {spoken(one.quantity)} by a {noun} is outside its limits. "
        return
    worst, best, count = inside.iloc[0], inside.iloc[-1], inside["method"].nunique()
    method, ratio = _method(methods[worst.method], one), f"{one.reference}/prediction"
    if count == 1:
        yield from ("Inside its limits, ", method, f" gives {ratio} {worst.ratio:.2f}")
    else:
        yield f"Inside their limits, {count} {noun}s give {ratio} {worst.ratio:.2f}"
    if len(inside) == 1:
        yield from (" for ", *_specimens([worst.id]), ". ")
        return
    low = (inside["ratio"] < LOW_RATIO).sum()
    share = f"{low} of the {len(inside)} ratios {'are' if low > 1 else 'is'}" if low else "none is"
    yield f" to {best.ratio:.2f}; {share} below {LOW_RATIO:.2f}"
    yield ", on the unsafe side. " if low and one.reference == "test" else ". "  # a shell is no proof
    yield from ("The lowest is for ", *_specimens([worst.id]))
    if low and modes.get(worst.id):
        yield f" (shell failure mode: {modes[worst.id]})"
    if count > 1:
        yield from (", by ", method)
    yield ". "


def _shell_against_tests(tested: Comparison | None) -> list[str | Link]:
    if tested is None or (pairs := tested.pairs.query("method == 'shell'").dropna(subset="ratio")).empty:
        return []
    return [f"Test/shell in {spoken(tested.quantity)} is {findings.spread(pairs)}. "]


def _shell_values(shell: pd.DataFrame, quantity: str) -> list[str | Link]:
    span = _span(shell)
    return [f"The shell's {spoken(quantity)} is {span}. "] if span else []


def _code_values(rows: pd.DataFrame, methods: Mapping[str, Method]) -> list[str | Link]:
    rows = rows[rows["method"].isin([one.id for one in methods.values() if one.group == "current"])]
    words: list[str | Link] = []
    if span := _span(rows):
        quantity = spoken(rows["quantity"].iloc[0])
        words.append(f"By the current code rules, inside their limits, the nominal {quantity} is {span}. ")
    if outside := (rows["status"] == "outside_limits").sum():
        words.append(f"Code predictions outside their rule's limits: {outside} of {len(rows)}. ")
    return words


def _span(rows: pd.DataFrame) -> str:
    """From the least to the greatest of the sound values, in each unit."""
    ranges = []
    for unit, own in rows[rows["status"] == "ok"].groupby("unit", sort=False):
        ends = dict.fromkeys(significant(value) for value in (own["value"].min(), own["value"].max()))
        ranges.append(f"{' to '.join(ends)} {unit}")
    return ", or ".join(ranges)


def _validation(record: Record, table: pd.DataFrame, shell: pd.DataFrame, quantity: str) -> Words:
    """How many tests of similar members stand behind the shell's results, and how far to trust those."""
    if (solved := shell[shell["status"] == "ok"]).empty:
        return
    if quantity not in STRENGTHS:
        yield "It is elastic, and of the perfect member. Tests validate only the shell's strengths."
        return
    families: dict[str, Family] = {}
    for id in solved["id"]:
        with suppress(ValueError, KeyError, TypeError):  # an old folder may lack a member's inputs
            families[id] = family_of(member_from(record.members[id]), quantity)
    kinds = set(families.values())
    programmes = [one for one in shipped().programmes if one.family in kinds]
    untried = [id for id, family in families.items() if all(one.family != family for one in programmes)]
    if programmes:
        tests = _counted(sum(one.n for one in programmes), "published test")
        yield f"The shell is validated on {tests} of similar members (known when it was developed)"
        yield from ((", but on none similar to ", *_specimens(untried), ". ") if untried else (". ",))
        if record.provenance.mesh not in {one.mesh for one in programmes}:
            yield f"That was not on this {record.provenance.mesh} mesh. "
        if all(one.protocol != changed_keys(record.protocol) for one in programmes):
            yield "That was under another modelling protocol. "
    elif families:
        yield "The shell is not validated on any published test of a similar member. "
    else:
        yield "This folder does not say how far the shell is validated: run the study again. "
    ends = findings.intervals(table).query("quantity == @quantity")
    if not ends.empty:
        low, high = ((ends[end] / ends["value"]).median() for end in ("low", "high"))
        yield f"Typically, nine tests in ten should give {low:.2f} to {high:.2f} times its result"
        if (beyond := ends[ends["extrapolated"]]).empty:
            yield "."
        elif len(beyond) == len(ends):
            yield "; that range is extrapolated."
        else:
            yield from ("; that range is extrapolated for ", *_specimens(beyond["id"]), ".")


def _method(method: Method, one: Comparison) -> Link:
    return Link(method.title, address(method=method.id, quantity=one.quantity, against=one.reference))


def _specimens(ids: Sequence[str] | pd.Series) -> Words:
    unique = list(dict.fromkeys(ids))
    for place, id in enumerate(unique[:_NAMED_IDS]):
        if place:
            yield ", "
        yield Link(id, address(specimen=id))
    if unique[_NAMED_IDS:]:
        yield f" and {len(unique) - _NAMED_IDS} more"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
