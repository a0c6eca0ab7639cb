"""An entry is one row of a table, or one block of a study file, as named values in N, mm, MPa and s."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from studies.core.units import Unit, parse_unit
from studies.inputs.faults import Fault, quoted
from studies.inputs.fields import Heading, MissingUnit, tidy
from studies.inputs.numbers import parse_number


@dataclass
class Entry:
    """Values by field name, and the place to blame for them: a table's `row`, or a study file's `key`.

    `unreadable` names the fields whose fault is already reported, so that nothing is said twice.
    `headings` has each field as the file spells it. `header` is the row of a table's headings.
    `cells` has each value as it was written, and `defaulted` names those that came from [defaults].
    """

    file: str
    faults: list[Fault]
    row: int | None = None
    header: int | None = None
    key: str = ""
    values: dict[str, Any] = field(default_factory=dict)
    unreadable: set[str] = field(default_factory=set)
    headings: dict[str, str] = field(default_factory=dict)
    cells: dict[str, tuple[Heading, object, str | None]] = field(default_factory=dict)
    defaulted: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)

    @property
    def place(self) -> str:
        return self.key or f"row {self.row}"

    def blame(self, name: str, cause: str) -> None:
        column = self.headings.get(name, name)
        self.faults.append(Fault(self.file, cause, self.row, f"{self.key}.{column}" if self.key else column))
        self.unreadable.add(name)

    def unit(self, name: str) -> Unit | None:
        """The unit in which a number was written."""
        if name not in self.cells:
            return None
        heading, cell, mark = self.cells[name]
        return parse_unit(parse_number(tidy(cell), mark)[1] if isinstance(cell, str) else "") or heading.unit

    def fill(self, defaults: "Entry") -> None:
        """Take the defaults for whatever is left out."""
        self.defaulted = defaults.values.keys() - self.values.keys() - self.unreadable
        self.unreadable |= defaults.unreadable - self.values.keys()
        for name in sorted(self.defaulted):
            self.values[name], self.cells[name] = defaults.values[name], defaults.cells[name]
            self.headings[name] = f"{name} (from [defaults])"

    def drop_defaults(self, names: Iterable[str]) -> None:
        """Give back the defaults that do not apply to this specimen, as a lip does not to a tube."""
        for name in self.defaulted.intersection(names):
            del self.values[name]
            self.defaulted.remove(name)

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
                self.cells[name] = heading, cell, mark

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
