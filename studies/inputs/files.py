"""A file's bytes and text, whatever saved it."""

import codecs
import locale
import logging
import re
import sys
from pathlib import Path

from studies.inputs import limits
from studies.inputs.faults import refusal

_LOG = logging.getLogger(__name__)
_STRAY = re.compile("[\udc80-\udcff]")
_BEYOND_SYMBOLS = re.compile("[^\x00-\x7f\xa0°²µ·×–—“”]")
_MARKS = {  # UTF-32 first, as its little-endian mark starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_bytes(path: Path, most: int) -> bytes:
    try:
        if not path.is_file():
            raise refusal(str(path), "this is not a file" if path.exists() else "there is no such file")
        with path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise refusal(str(path), f"the file cannot be read: {error.strerror}") from None
    if len(data) > most:
        raise refusal(str(path), f"the file is over the limit of {most // limits.MEGABYTE} MB; split it")
    if not data:
        raise refusal(str(path), "the file is empty")
    return data


def decode(data: bytes, file: str, code_page: str | None = None) -> str:
    """The text, with plain line ends. `code_page` is for a file that is not in any form of Unicode."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None) or _bare_utf16(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise refusal(file, f"the file is damaged: byte {error.start} is not valid {marked}") from None
        text = _legacy(data, file, code_page)
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if "\x00" in text:
        raise refusal(file, "this is not a text file; save it as CSV UTF-8 or as .xlsx")
    return re.sub(r"\r\r?\n?", "\n", text)


def _bare_utf16(data: bytes) -> str | None:
    """Without its mark, UTF-16 shows as a zero in every other byte."""
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy(data: bytes, file: str, code_page: str | None) -> str:
    """No file says which code page it is in. The choice can change the letters of a name, never a number."""
    if code_page:
        return data.decode(code_page, errors="replace")
    code_page = locale.getencoding() if sys.platform == "win32" else "cp1252"  # as Excel there would
    text = data.decode("utf-8", errors="surrogateescape")
    strays = len(_STRAY.findall(text))
    if len(text) - len(text.encode("ascii", errors="ignore")) >= 2 * strays:  # UTF-8, with a paste in it
        text = _STRAY.sub(lambda found: bytes([ord(found[0]) & 0xFF]).decode(code_page, "replace"), text)
    else:
        text = data.decode(code_page, errors="replace")
    if "\x00" not in text and (doubtful := _BEYOND_SYMBOLS.search(text)):
        sample = text[max(doubtful.start() - 10, 0) : doubtful.end() + 10]
        message = "%s is not Unicode, and was read as %s. If %r is misspelt, save the file as UTF-8."
        _LOG.warning(message, file, code_page, sample)
    return text
