"""A study file's TOML, as blocks whose keys are checked as they are taken."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from studies.inputs import limits
from studies.inputs.entry import Entry
from studies.inputs.faults import Fault, advice, quoted, refusal
from studies.inputs.fields import Field, Fields, field_of, meant_field, parse_heading
from studies.inputs.files import decode, read_bytes


@dataclass(frozen=True)
class Block:
    """The keys under the dotted path `key`. A value of the wrong type is blamed, and counts as absent."""

    path: Path
    key: str
    content: dict[str, Any]
    faults: list[Fault]
    warnings: list[str] = field(default_factory=list)

    def warn(self, key: str, cause: str) -> None:
        self.warnings.append(f"{self.path.name}, {self._below(key)}: {cause}")

    def blame(self, key: str, cause: str) -> None:
        self.faults.append(Fault(str(self.path), cause, column=self._below(key)))

    def allow(self, keys: Iterable[str]) -> None:
        for key in self.content:
            if key not in keys:
                self.blame(key, f"this is not a known key; {advice(key, keys)}")

    def check_version(self, kind: str, latest: int, optional: bool = False) -> None:
        """Of a whole file. A later version is refused at once, since its keys may mean other things."""
        version = self.content.get("version", latest if optional else None)
        if type(version) is int and version > latest:
            cause = (
                f"this is a version {version} {kind}, and this cfsverify reads version {latest}; upgrade it"
            )
            raise refusal(str(self.path), cause)
        if isinstance(version, bool) or version not in (latest, str(latest)):
            self.blame("version", f"a {kind} starts with the line: version = {latest}")

    def choice(self, key: str, choices: tuple[str, ...], default: str = "") -> str:
        """One of the choices, in any letter case. With no other `default`, that is the first."""
        word = self.text(key).casefold() or default or choices[0]
        if word in choices:
            return word
        self.blame(key, f"choose from {', '.join(choices)}, not {quoted(self.content[key])}")
        return choices[0]

    def text(self, key: str) -> str:
        value = self.content.get(key, "")
        if isinstance(value, str):
            return value.strip()
        self.blame(key, f"text in quotation marks is needed, not {quoted(value)}")
        return ""

    def texts(self, key: str) -> list[str]:
        """A list of texts, for which a single one may stand."""
        value = self.content.get(key, [])
        values = value if isinstance(value, list) else [value]
        if all(isinstance(each, str) and "\0" not in each for each in values):
            return [each.strip() for each in values]
        self.blame(key, f"a list of texts in quotation marks is needed, not {quoted(value)}")
        return []

    def block(self, key: str) -> "Block":
        value = self.content.get(key, {})
        if not isinstance(value, dict):
            self.blame(key, f"a [{self._below(key)}] block is needed, not {quoted(value)}")
        return replace(self, key=self._below(key), content=value if isinstance(value, dict) else {})

    def named_blocks(self, key: str) -> Iterator[tuple[str, "Block"]]:
        parent = self.block(key)
        for name, value in parent.content.items():
            child = parent.block(name)
            if isinstance(value, dict):
                yield name, child

    def blocks(self, key: str) -> list["Block"]:
        """The [[key]] blocks, counted from 1."""
        values = self.content.get(key, [])
        if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
            self.blame(key, f"each must start with [[{self._below(key)}]], in double brackets")
            return []
        return [replace(self, key=f"{self._below(key)}[{n}]", content=v) for n, v in enumerate(values, 1)]

    def entry(self, fields: Fields, apart: Iterable[str] = ()) -> Entry:
        """The values, less those read `apart`. `depth = "150 mm"` and `"depth [mm]" = 150` say the same."""
        skipped = {self.key_of(name, fields) for name in apart}
        entry = Entry(str(self.path), self.faults, key=self.key)
        for text, cell in self.content.items():
            try:
                if text not in skipped:
                    entry.take(parse_heading(text, fields), cell)
            except ValueError as error:
                entry.blame(text, str(error))
                if meant := meant_field(text, fields):
                    entry.unreadable.add(meant.name)
        return entry

    def key_of(self, name: str, fields: Fields) -> str | None:
        """A field's key as the block spells it, unit and all."""
        return next((k for k in self.content if (found := field_of(k, fields)) and found.name == name), None)

    def rows(self, key: str, fields: Fields, plain: Field | None = None) -> list[tuple[float, float]] | None:
        """Pairs of numbers in the unit of their key. With `plain`, the first of each is of that field."""
        pairs = self.content[key]
        try:
            heading = parse_heading(key, fields)
            if heading.unit is None:
                usual = heading.field.kinds[0].usual[0]
                raise ValueError(f'the unit is missing; write "{heading.field.name} [{usual}]" = [...]')
            first = parse_heading(plain.name, {plain.name: plain}) if plain else heading
            if not isinstance(pairs, list) or not all(isinstance(p, list) and len(p) == 2 for p in pairs):
                raise ValueError("a list of pairs is needed, as in [[0, 0], [1, 2]]")
            rows = [(first.read(x), heading.read(y)) for x, y in pairs]
            if any(None in row for row in rows):
                raise ValueError("a pair has an empty value")
        except ValueError as error:
            self.blame(key, str(error))
            return None
        return rows

    def file(self, name: str) -> Path:
        """A file named here, which is found from the study file's folder."""
        return self.path.parent / name.replace("\\", "/")

    def _below(self, key: str) -> str:
        return ".".join(filter(None, (self.key, key)))


def read_toml(path: Path, faults: list[Fault]) -> Block:
    text = decode(read_bytes(path, limits.STUDY_FILE_BYTES), str(path))
    try:
        return Block(path, "", tomllib.loads(text), faults)
    except RecursionError:
        raise refusal(str(path), "this is not valid TOML: its brackets are nested too deeply") from None
    except ValueError as error:
        raise refusal(str(path), f"this is not valid TOML: {error}{_hint(text, str(error))}") from None


def _hint(text: str, message: str) -> str:
    found = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(found[1]) - 1][:500] if found else text[-500:].rpartition("\n")[2]
    hints = {
        "[“”\u2018\u2019]": 'use straight quotation marks (")',
        "[\xa0\u200b\u202f\u3000]": "the line has an unusual space; type it again",
        r'".*\\': "write a path with forward slashes",
        r"= *-?\d+,\d": "write a number with a decimal point",
        r"= *(True|False|TRUE|FALSE)\b": "write true and false in small letters",
        r"""= *[^\s"'\[{][^#]*[A-Za-z]""": 'put text in quotation marks, as in "150 mm"',
        r"""^ *\w+ *[\[(]""": 'put a key that has a unit in quotation marks: "depth [mm]" = 150',
    }
    return next((f"; {hint}" for pattern, hint in hints.items() if re.search(pattern, line)), "")
