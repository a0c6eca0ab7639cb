"""The kinds of member that a changed row of a formula's table covers, and the evidence does not."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import product

from analytic.formulas.formula import TRAITS, Variant, traits
from analytic.sections.shapes import SHAPES
from analytic.setups import input_names, setup_class
from studies.calibrate.judgement import Judgement
from studies.calibrate.proposal import in_words
from studies.calibrate.reasons.finding import counted, listed
from studies.core.specimen import Specimen
from studies.inputs import load_study
from studies.models.registry import TESTS

Kind = tuple[str | bool, ...]  # a member's value of each of the `TRAITS`
_MOST_TRIED, _MOST_WITH_STRIPS = 100, 12  # bundled tests in one row; a finite strip analysis is slow


def cautions(judgement: Judgement) -> Iterator[str]:
    """A proposal's `where` chooses its evidence. The row changes for every member that it covers."""
    cases = [case for case in judgement.found.cases if case.eligible(judgement.proposal)]
    rows = judgement.proposed.formula.variants
    for row in judgement.rows:
        seen = {tuple(traits(case.specimen.member).values()) for case in cases if case.row == row}
        unseen = [kind for kind in _kinds(rows[row]) if kind not in seen and _row_of(kind, rows) == row]
        if seen and unseen:
            place = f"For {judgement.proposed.label(row)}, the" if judgement.rows[1:] else "The"
            text = f"{place} change also applies to members for which there is no evidence"
            yield f"{text}: {_described(unseen, seen)}.{_bundled_tests(row, seen, judgement)}"


def _kinds(row: Variant) -> Iterator[Kind]:
    every = {"section": SHAPES, "test": TESTS, "fastened": (False, True), "lipped": (False, True)}
    for kind in product(*(row.where.get(trait, every[trait]) for trait in TRAITS)):
        section, test, fastened, lipped = kind
        shape, setup = SHAPES.get(str(section)), setup_class(str(test))
        can_be_lipped = shape is None or "lip" in (*shape.required, *shape.optional)
        can_be_fastened = setup.per_web and "fastened" in input_names(setup)
        if (can_be_lipped or not lipped) and (can_be_fastened or not fastened):
            yield kind


def _row_of(kind: Kind, rows: Sequence[Variant]) -> int:
    return next(number for number, row in enumerate(rows) if row.selects(_named(kind)))


def _named(kind: Kind) -> Mapping[str, str | bool]:
    return dict(zip(TRAITS, kind, strict=True))


def _described(unseen: Sequence[Kind], seen: set[Kind]) -> str:
    """First each value that the evidence lacks altogether, and then the other combinations."""
    phrases = []
    for place, trait in enumerate(TRAITS):
        there = {kind[place] for kind in seen}
        if lacking := tuple(dict.fromkeys(kind[place] for kind in unseen if kind[place] not in there)):
            phrases.append(in_words({trait: lacking}))
            unseen = [kind for kind in unseen if kind[place] in there]
    varied = [trait for place, trait in enumerate(TRAITS) if len({kind[place] for kind in seen}) > 1]
    phrases += [in_words({trait: (_named(kind)[trait],) for trait in varied}) for kind in unseen]
    return "; ".join(phrases)


@cache
def _bundled_specimens() -> Sequence[Specimen]:
    return load_study("all").specimens


def _bundled_tests(row: int, seen: set[Kind], judgement: Judgement) -> str:
    """How the proposal fares on the bundled tests of those other kinds, if there are any."""
    rule, quantity = judgement.proposed, judgement.found.quantity
    others = [
        one
        for one in _bundled_specimens()
        if quantity in one.tested
        and rule.formula.variant(one.member) is rule.formula.variants[row]
        and tuple(traits(one.member).values()) not in seen
    ]
    most = _MOST_WITH_STRIPS if rule.formula.uses_critical_loads else _MOST_TRIED
    ratios = []
    for one in others[:: len(others) // most + 1]:
        if (estimate := rule.estimate(one.member)) and (value := estimate.values.get(quantity, 0)) > 0:
            ratios.append((one.tested[quantity] / value, one.id))
    if not ratios:
        return ""
    lowest = listed([f"{ratio:.2f} ({id_})" for ratio, id_ in sorted(ratios)[:3]])
    return f" On {counted(len(ratios), 'bundled test')} of those kinds, the lowest ratios are {lowest}."
