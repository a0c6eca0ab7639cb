"""Numbers as people write them, with a decimal point or a decimal comma, and perhaps a unit after them.

"1,234" and "1.234" can each be read in two ways. Such a number is taken as a decimal only where its mark is
the table's decimal mark. It is never taken as thousands: a wrong guess would be out by a factor of 1000.
"""

import re
import unicodedata
from collections.abc import Iterable

from studies.inputs.faults import quoted

_NUMBER = re.compile(
    r"""(?P<sign>[+-]?)\ ?
    (?: (?P<grouped>[1-9]\d{0,2}(?P<group>[.,\ '\u2019])\d{3}(?:(?P=group)\d{3})*)
        (?:(?!(?P=group))(?P<mark>[.,])(?P<decimals>\d*))?
      | (?P<plain>\d+[.,]?\d*|[.,]\d+) )
    (?P<exponent>[eE][+-]?\d+)?
    (?:\ +(?P<rate>1/\w+)|\ *(?P<unit>[^\d.,\ '\u2019].*))?""",
    re.VERBOSE | re.ASCII,
)
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_FRACTION = re.compile(r"(?:(\d+)[ -])?(\d+)/(2|4|8|16|32|64)(?: *([^\d ].*))?", re.ASCII)
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity|∞)", re.IGNORECASE)
_LONGEST = 100


def decimal_mark(cells: Iterable[str], default: str | None) -> str | None:
    """The mark that the clear cases among `cells` use. None if they use both."""
    marks = set()
    for cell in cells:
        if ("." in cell or "," in cell) and (match := _match(cell)) and not _reads_two_ways(match):
            marks |= set(match["plain"] or match["mark"] or "") & {".", ","}
    return default if not marks else marks.pop() if len(marks) == 1 else None


def table_mark(cells: Iterable[object], delimiter: str | None) -> str | None:
    """A table's decimal mark. With no clear case, it is a comma between semicolons and a point elsewhere."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    return decimal_mark((" ".join(text.split()) for text in texts), "," if delimiter == ";" else ".")


def parse_number(text: str, mark: str | None) -> tuple[float, str]:
    """The number, and whatever unit follows it. `mark` is the table's decimal mark, if that is known."""
    if "/" in text and len(text) < _LONGEST and (fraction := _FRACTION.fullmatch(text)):
        return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3]), fraction[4] or ""
    match = _match(text)
    if match is None:
        raise ValueError(f"{quoted(text)} is not a {'finite ' if _NOT_FINITE.fullmatch(text) else ''}number")
    if match["plain"]:
        digits = match["plain"].replace(",", ".")
    elif not _reads_two_ways(match):
        digits = f"{match['grouped'].replace(match['group'], '')}.{match['decimals'] or ''}"
    elif match["group"] == mark or match["exponent"]:
        digits = match["grouped"].replace(",", ".")
    else:
        whole, rest = match["grouped"].split(match["group"])
        raise ValueError(
            f"{quoted(text)} is ambiguous: write {whole}{rest} if it is thousands, "
            f"or {whole}{mark or match['group']}{rest}{'' if mark else '0'} if it is a decimal"
        )
    return float(match["sign"] + digits + (match["exponent"] or "")), match["rate"] or match["unit"] or ""


def _match(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    if not text.isascii():
        # Only digits are folded to ASCII: NFKC on the whole would read 10² as 102.
        text = "".join(str(unicodedata.decimal(c, c)) for c in text).replace("\uff0e", ".")
        text = re.sub("^[−–]|(?<=[eE])[−–]", "-", text)
    return _NUMBER.fullmatch(text)


def _reads_two_ways(match: re.Match[str]) -> bool:
    return bool(match["grouped"] and not match["mark"] and _TWO_WAYS.fullmatch(match["grouped"]))
