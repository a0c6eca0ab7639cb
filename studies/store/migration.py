"""Result folders of formats 1 and 2, brought to format 3 as they are read.

Format 2 gives each row the fields `failure`, `peak_kind`, `inelastic` and `stored`, which format 1 had only
in the words of its notes. Those words are fixed now, whatever today's notes say, and nothing else reads them.

Format 3 adds the modes' shares, a collapse's frames and the rig, all of which an earlier folder goes without.
"""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from analytic.member import Member
from analytic.sections.shapes import SHAPES, centre_line
from analytic.steels.steel import Coupon, Steel
from studies.core.results import PeakKind, Row
from studies.store.members import member_data, member_from
from studies.store.record import FORMAT, Entry, Record

_PEAKS: dict[str, PeakKind] = {
    "no clear peak": "limit",
    "a first, shallow peak": "shallow",
    "failure: ": "clear",
    "the first peak of the crushing curve": "clear",
}


def upgraded_row(row: Row) -> Row:
    if row.method != "shell":
        return row
    failure = re.match(r"(?:failure|mode): ([^;]+)", row.note)
    stored = re.search(r"stored with cfsverify.*", row.note)
    return replace(
        row,
        failure=failure[1] if failure else "",
        peak_kind=next((kind for words, kind in _PEAKS.items() if words in row.note), ""),
        inelastic=row.quantity == "buckling" and "buckling is inelastic" in row.note,
        stored=stored[0] if stored else "",
    )


def upgraded_record(record: Record) -> Record:
    if record.format > 1:
        return replace(record, format=FORMAT)
    members = dict(record.members)
    for entry in record.specimens:
        with suppress(ValueError, KeyError, TypeError):  # `specimens_of` names a member that is lacking
            if entry.id in members and entry.section == "polyline":
                members[entry.id] = member_data(_recognised(member_from(members[entry.id])))
            elif entry.id not in members and entry.section in SHAPES and "strain_rate" not in entry.setup:
                members[entry.id] = member_data(_redrawn(entry))
    return replace(record, format=FORMAT, rows=tuple(map(upgraded_row, record.rows)), members=members)


def _recognised(member: Member) -> Member:
    """A centre line that draws a named shape is now that shape."""
    (part,) = member.section.parts
    return replace(member, section=centre_line(part.points, part.closed).draw(part.thickness, part.radius))


def _redrawn(entry: Entry) -> Member:
    """The earliest folders hold no members. A static one of a named shape can be drawn from its entry."""
    parts: list[Any] = list(entry.parts)
    shape = SHAPES[entry.section]
    sizes = {"radius": 0.0} | {k: v for k, v in parts[0].items() if k in shape.required + shape.optional}
    section = shape.build(sizes, {k: v for k, v in parts[-1].items() if k in shape.second})
    steels = [
        Steel((Coupon(part["fy"], part.get("fu")),), part.get("steel", ""), part["E"]) for part in parts
    ]
    return Member(section, tuple(steels), entry.test, **dict[str, Any](entry.setup))
