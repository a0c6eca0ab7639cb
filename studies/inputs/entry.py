"""An entry is one row of a table, or one block of a study file, as named values in N, mm, MPa and s."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from studies.inputs.faults import Fault, quoted
from studies.inputs.fields import Fields, Heading, MissingUnit, meant_field, parse_heading


@dataclass
class Entry:
    """Values by field name, and the place to blame for them: a table's `row`, or a study file's `key`.

    `unreadable` names the fields whose fault is already reported, so that nothing is said twice.
    `headings` has each field as the file spells it. `header` is the row of a table's headings.
    """

    file: str
    faults: list[Fault]
    row: int | None = None
    header: int | None = None
    key: str = ""
    values: dict[str, Any] = field(default_factory=dict)
    unreadable: set[str] = field(default_factory=set)
    headings: dict[str, str] = field(default_factory=dict)

    @property
    def place(self) -> str:
        return self.key or f"row {self.row}"

    def blame(self, name: str, cause: str) -> None:
        column = self.headings.get(name, name)
        self.faults.append(Fault(self.file, cause, self.row, f"{self.key}.{column}" if self.key else column))
        self.unreadable.add(name)

    def has(self, *names: str, needed_by: str) -> bool:
        """Whether all these are given. Any that is not is a fault."""
        missing = [name for name in names if name not in self.values]
        for name in missing:
            if name in self.unreadable:
                continue
            if self.header is not None and name not in self.headings:
                cause = f"the table has no such column, and {needed_by} needs it"
                self.faults.append(Fault(self.file, cause, self.header, name))
            else:
                self.blame(name, f"{name} is missing, and {needed_by} needs it")
        return not missing

    def take(self, heading: Heading, cell: object, mark: str | None = ".") -> None:
        name = heading.field.name
        try:
            value = heading.read(cell, mark)
        except MissingUnit as error:
            self._blame_unit(heading, cell, error)
        except ValueError as error:
            self.headings[name] = heading.text
            self.blame(name, str(error))
        else:
            if value is not None and name in self.values and heading.field.adds_up:
                self.values[name] += f"; {value}"
            elif value is not None and name in self.values:
                self.blame(name, f"{name} is given twice, here and under {quoted(heading.text)}")
            elif value is not None:
                self.values[name], self.headings[name] = value, heading.text

    def _blame_unit(self, heading: Heading, cell: object, error: MissingUnit) -> None:
        name, usual = heading.field.name, heading.field.kinds[0].usual[0]
        self.headings[name] = heading.text
        if self.header is None:
            self.blame(name, f'{error}, as in {name} = "{str(cell)[:20]} {usual}"')
        else:
            self.faults.append(
                Fault(self.file, f"{error}, as in '{name} [{usual}]'", self.header, heading.text)
            )
            self.unreadable.add(name)


def block_entry(
    block: Mapping[str, object], fields: Fields, file: str, key: str, faults: list[Fault]
) -> Entry:
    """A study file's block, in which `depth = "150 mm"` and `"depth [mm]" = 150` say the same."""
    entry = Entry(file, faults, key=key)
    for text, cell in block.items():
        try:
            entry.take(parse_heading(text, fields), cell)
        except ValueError as error:
            entry.blame(text, str(error))
            if meant := meant_field(text, fields):
                entry.unreadable.add(meant.name)
    return entry
