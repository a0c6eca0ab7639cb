"""The report's first screen: the answer, a few specimens' shapes, and each method's ratios."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import chain, zip_longest
from typing import Any

import numpy as np
import pandas as pd

from analytic.sections.parts import Bend
from studies.core.units import significant
from studies.present.answer import answer, shared_assumptions
from studies.present.comparison import (
    Comparison,
    comparisons,
    leading_quantity,
    split,
    spoken,
    value_ranges,
)
from studies.present.methods import Method
from studies.store.members import member_from
from studies.store.record import Entry, Record

TILES = 10  # two rows beside the answer
_SHAPES_OF_FEW = 3  # tiles, which the modes fill where there are fewer specimens
_REACHES = (1.25, 1.5, 2, 3)  # a strip of ratios runs from 1 / reach to reach


def overview(
    record: Record, table: pd.DataFrame, methods: Mapping[str, Method], cases: Mapping[str, Any]
) -> dict[str, Any]:
    """What overview.html.jinja shows. `table` is `labelled_rows`, and `cases` the `case_data` by key.

    A map's cases crowd round its boundaries, so their statistics would mislead, and it gets none.
    """
    is_map, is_single = record.provenance.command == "map", len(record.specimens) == 1
    compared, quantity = [] if is_map else comparisons(table, methods), leading_quantity(table)
    shown: dict[str, Any] = {
        "answer": answer(record, table, compared, methods),
        "assumed": shared_assumptions(record.specimens),
        "tiles": [tile for tile in _tiles(record, table, cases) if tile["shape"] or not is_map],
        "compared": [] if is_single else [_strips(one) for one in compared if one.lines],
        "values": None,
    }
    if quantity and not is_map and (is_single or not compared):
        first, variants = split(value_ranges(table, methods))
        own = next((one for one in compared if one.quantity == quantity), None)
        shown["values"] = {
            "title": spoken(quantity).capitalize(),
            "quantity": quantity,
            "reference": own and own.reference,
            "ratios": dict(zip(own.pairs["method"], own.pairs["ratio"], strict=True)) if own else {},
            "first": first,
            "variants": variants,
        }
    return shown


def _strips(one: Comparison) -> dict[str, Any]:
    """Its lines, each with the places of its ratios, from 0 to 100 on a logarithmic scale that all share."""
    first, variants = split(one.lines)
    pairs = one.counted
    leading = pairs[pairs["method"].isin([line["method"].id for line in first])]
    widest = np.abs(np.log(leading["ratio"].to_numpy())).max(initial=0)
    reach = next((each for each in _REACHES if math.log(each) >= widest), _REACHES[-1])
    places = (50 + 50 * np.log(pairs["ratio"]) / math.log(reach)).clip(0, 100).round(1)
    dots: dict[Any, list[float]] = defaultdict(list)
    for key, place in zip(zip(pairs["method"], pairs["status"], strict=True), places, strict=True):
        dots[key].append(place)
    apart = {id: list(own["id"]) for id, own in one.pairs[one.pairs["apart"]].groupby("method")}
    return {"about": one, "first": first, "variants": variants, "reach": reach, "dots": dots, "apart": apart}


def _tiles(record: Record, table: pd.DataFrame, cases: Mapping[str, Any]) -> Iterable[dict[str, Any]]:
    """Each has a specimen's `shape` by name, or where it has none, the `outline` of its section."""

    def shapes(entry: Entry) -> list[dict[str, Any]]:
        found = cases.get(record.cases.get(entry.id, ""), {}).get("scene", {}).get("shapes", [])
        return [shape for shape in found if shape["kind"] in ("collapsed", "mode")]

    chosen = _varied([one for one in record.specimens if shapes(one)] or record.specimens)
    if len(record.specimens) <= TILES:
        chosen = [one for one in record.specimens if one.parts]
    rows = table[(table["quantity"] == leading_quantity(table)) & (table["method"] == "shell")]
    shell = {row["id"]: row for row in rows.to_dict("records")}
    for entry in chosen:
        own = shapes(entry)[: math.ceil(_SHAPES_OF_FEW / len(chosen))]
        row, key = shell.get(entry.id), record.cases.get(entry.id, "")
        tile = {"id": entry.id, "status": row["status"] if row else "ok", "case": key}
        words = _outcome(row, len(chosen)) if row else _kind(entry)
        yield tile | {
            "shape": own[0]["name"] if own else "",
            "words": words,
            "outline": _outline(record, entry),
        }
        for shape in own[1:]:
            mode = cases[key]["modes"][int(shape["name"].split()[-1]) - 1]
            words = f"{shape['name']}, {mode['kind']}"
            yield tile | {"shape": shape["name"], "words": words, "status": "ok", "outline": ""}


def _varied(specimens: Iterable[Entry]) -> list[Entry]:
    """As many kinds as there is room for, from all series in turn, and spread through each kind."""
    kinds: dict[str, dict[tuple[str, str], list[Entry]]] = defaultdict(lambda: defaultdict(list))
    drawn = [one for one in specimens if one.parts]
    for one in drawn:
        kinds[one.series][one.test, one.section].append(one)
    spread = [[alike[:: max(1, len(alike) // TILES)] for alike in own.values()] for own in kinds.values()]
    chosen = {one.id for one in _in_turn(map(_in_turn, spread))[:TILES]}
    return [one for one in drawn if one.id in chosen]


def _in_turn(lists: Iterable[list[Entry]]) -> list[Entry]:
    return [one for one in chain.from_iterable(zip_longest(*lists)) if one]


def _kind(entry: Entry) -> str:
    section = entry.section.upper() if len(entry.section) == 1 else entry.section
    return f"{section}{' with holes' if 'hole_depth' in entry.setup else ''}, {entry.test}"


def _outcome(row: Mapping[Any, Any], tiles: int) -> str:
    if row["status"] != "ok":
        return "FAILED RUN" if row["status"] == "failed" else "no peak"
    result = f"{significant(row['value'])} {row['unit']}"
    if not row["failure"]:
        return result
    return row["failure"] if tiles > _SHAPES_OF_FEW else f"{row['failure']}, {result}"


def _outline(record: Record, entry: Entry) -> str:
    """The section's centre line as an SVG path in a square of side 100. Empty if the folder lacks it."""
    with suppress(ValueError, KeyError, TypeError):
        lines = [
            np.array(
                [each.point(n / 4) for n in range(5)] if isinstance(each, Bend) else [each.start, each.end]
            )
            for part in member_from(record.members[entry.id]).section.parts
            for each in part.segments
        ]
        low, high = np.vstack(lines).min(axis=0), np.vstack(lines).max(axis=0)
        placed = (50 + (line - (low + high) / 2) * [100, -100] / (high - low).max() for line in lines)
        return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in line) for line in placed)
    return ""
