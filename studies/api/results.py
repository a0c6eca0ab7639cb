"""A result folder, from Python: tables, shapes and plots by a specimen's id. docs/python.md describes them.

Matplotlib and PyVista are imported when first needed, as each takes about a second.
"""

import math
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fem.strips.shares import KINDS
from studies.core.errors import RunError, quoted
from studies.core.options import Field, Units, require_units
from studies.core.results import INTERVAL, Row, ShellResult
from studies.core.units import SYSTEMS, Unit
from studies.inputs.faults import advice
from studies.present.catalogue import describe
from studies.present.pages import render
from studies.present.scene import Scene, scene_of
from studies.present.view import chosen_shape
from studies.run.statistics import ratios
from studies.store.folder import Folder
from studies.store.record import Entry, Record
from studies.store.table import results_table, roster

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pyvista import PolyData

_SHARES = [f"{kind} [%]" for kind in KINDS]
_STRENGTHS = ("mean_crush", "peak")  # the first that a specimen has is what its shell model was run for
_TROUBLES = {
    "failed": "it failed",
    "no_peak": "it reached no peak, so its highest load is only a lower bound",
}


class UnknownSpecimen(RunError, KeyError):
    __str__ = Exception.__str__  # a KeyError would put the message in quotation marks


def load(folder: str | PathLike[str], *, units: Units | None = None) -> "Results":
    """Opens a result `folder` of any command and any release. It solves nothing and writes nothing.

    `units` are "si" (mm, MPa, kN, kN-m) or "us" (in, ksi, kip, kip-in), and by default the folder's own.

    >>> from studies import api
    >>> _ = api.predict("pan-1991", only="3A0A", out="beam")
    >>> api.load("beam", units="us")["3A0A"].value("peak", "test")
    15.29
    """
    require_units(units or "si")
    record = (found := Folder(Path(folder))).record()
    return Results(found, replace(record, units=units or record.units))


class Results(Mapping[str, "SpecimenResult"]):
    """A result folder, as `load` opens it: a mapping from each specimen's id to its `SpecimenResult`.

    Attributes:
        folder: its path.
        units: "si" or "us".
        table: the results table, as `run` returns it.
        specimens: a line for each specimen, with its id, series, group, test and section.

    >>> from studies import api
    >>> _ = api.predict("pan-1991", only="3A?A", out="beams")
    >>> api.load("beams")["3a0a"]
    Traceback (most recent call last):
    studies.api.results.UnknownSpecimen: beams has no specimen '3a0a'; did you mean...3A0A...
    """

    __eq__, __hash__ = object.__eq__, object.__hash__

    def __init__(self, folder: Folder, record: Record) -> None:
        self.folder, self.units, self._record = folder.path, record.units, record
        self.table, self.specimens = results_table(record), roster(record.specimens)
        self._entries = {entry.id: entry for entry in record.specimens}

    def __getitem__(self, id: str) -> "SpecimenResult":
        if (id := str(id)) not in self._entries:
            raise UnknownSpecimen(f"{self.folder} has no specimen {quoted(id)}; {advice(id, self._entries)}")
        table = self.table[self.table["id"] == id].reset_index(drop=True)
        return SpecimenResult(Folder(self.folder), self._record, self._entries[id], table)

    def __contains__(self, id: object) -> bool:
        return id in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        return f"<Results in {self.folder}: {self._about()}>"

    def _repr_html_(self) -> str:
        shell = self.table[(self.table["method"] == "shell") & self.table["quantity"].isin(_STRENGTHS)]
        shell = shell.sort_values("quantity").drop_duplicates("id")[
            ["id", "quantity", "value", "unit", "status"]
        ]
        lines = self.specimens.drop(columns="group")
        if len(shell):
            lines = lines.merge(shell.rename(columns={"value": "shell"}), on="id", how="left")
        heading = self._record.title or self._record.name
        return render("notebook", heading=heading, about=[self._about()], table=_html(lines, 20), lists={})

    def _about(self) -> str:
        made, shell = self._record.provenance, self.table[self.table["method"] == "shell"]
        parts = [f"{len(self)} specimen{'' if len(self) == 1 else 's'} from `{made.command}`"]
        parts += [f"{made.mesh} mesh"] if made.mesh else []
        parts.append(f"{self.units.upper()} units")
        for status, words in (("failed", "failed"), ("no_peak", "with no peak")):
            if count := shell.loc[shell["status"] == status, "id"].nunique():
                parts.append(f"{count} {words}")
        return ", ".join(parts)


class SpecimenResult:
    """One specimen of a result folder. The name of each column and array that has a unit ends in it.

    Whatever was not solved, or failed, raises `RunError` with the cause. So does the curve or a collapsed
    shape of a run that reached no peak, or failed on the way; `partial=True` gives what there is of those.
    Each `plot_` method draws on the Matplotlib axes `ax`, or on new ones, and returns them.

    Attributes:
        id: the specimen's.
        table: its lines of the results table.

    >>> from studies import api
    >>> _ = api.predict("pan-1991", only="3A0A", out="beam")
    >>> beam = api.load("beam")["3A0A"]
    >>> beam.assumptions().columns.tolist()
    ['kind', 'assumption']
    >>> beam.curve()
    Traceback (most recent call last):
    studies.core.errors.RunError: 3A0A has no load curve: `predict` does not solve one...
    """

    def __init__(self, folder: Folder, record: Record, entry: Entry, table: pd.DataFrame) -> None:
        self.id, self.table = entry.id, table
        self._folder, self._record, self._entry = folder, record, entry
        self._rows = {(row.quantity, row.method): row for row in record.rows if row.id == entry.id}
        self._system = SYSTEMS[record.units]
        self._length, self._load = self._system.length, self._system.load(entry.test)

    def value(self, quantity: str = "peak", method: str = "shell") -> float:
        """One result, in the unit that `table` gives it. `method` is test, shell, strip or a formula's id.

        A failed result or a lower bound raises `RunError`. One outside its formula's limits draws a warning.
        """
        of_method = self.table[self.table["method"] == method]
        if (lines := of_method[of_method["quantity"] == quantity]).empty:
            word, known = (
                (quantity, of_method["quantity"]) if len(of_method) else (method, self.table["method"])
            )
            hint = advice(str(word), list(known.unique()))
            raise RunError(f"{self.id} has no {quoted(quantity)} by {quoted(method)}; {hint}")
        line = lines.iloc[0]
        if line["status"] in _TROUBLES:
            raise RunError(
                f"{self.id} has no {quantity} by {method}: {_trouble(line['status'], line['note'])}"
            )
        if line["status"] == "outside_limits":
            warnings.warn(f"{self.id} is outside the limits of {method}: {line['note']}", stacklevel=2)
        return float(line["value"])

    def assumptions(self) -> pd.DataFrame:
        """Each `assumption` with its `kind`: an "input" not given, a "model" choice, or a "warning"."""
        kinds = {
            "warning": self._entry.warnings,
            "input": self._entry.assumed,
            "model": self._case.assumptions,
        }
        lines = [(kind, text) for kind, texts in kinds.items() for text in texts]
        return pd.DataFrame(lines, columns=["kind", "assumption"])

    def curve(self, *, partial: bool = False) -> pd.DataFrame:
        """The shell's load curve, of a collapse or a crushing: `stroke [mm]` and `load [kN]`, or the like."""
        state = self._collapse("load curve", partial).collapsed
        assert state
        return pd.DataFrame(
            _in_units(stroke=(state.stroke, self._length), load=(state.load, self._load)),
        )

    def frames(self, *, partial: bool = False) -> pd.DataFrame:
        """The stroke and the load of each saved step of the collapse or the crushing, by its `frame`."""
        if self._collapse("frames", partial).frames is None:
            raise self._too_old("the frames of its collapse")
        shapes = [
            self._scene.shapes[name] for name in self._scene.named("frame") or self._scene.named("step")
        ]
        strokes, loads = [one.stroke for one in shapes], [one.load for one in shapes]
        columns = _in_units(stroke=(strokes, self._length), load=(loads, self._load))
        return pd.DataFrame(columns, pd.RangeIndex(1, len(shapes) + 1, name="frame"))

    def modes(self) -> pd.DataFrame:
        """The shell's elastic buckling modes, by `mode`: load, kind, half-wavelength, and each kind's share.

        The shares are of the mode's strain energy. They are NaN in a folder of the first release.
        """
        modes = self._buckling().modes
        columns = _in_units(
            load=([mode.load for mode in modes], self._load),
            half_wavelength=([mode.half_wavelength for mode in modes], self._length),
        )
        table = pd.DataFrame(columns, pd.RangeIndex(1, len(modes) + 1, name="mode"))
        table["kind"] = [mode.kind for mode in modes]
        table[_SHARES] = [
            [100 * mode.shares.by_kind[kind] if mode.shares else math.nan for kind in KINDS] for mode in modes
        ]
        return table

    def signature(self) -> pd.DataFrame:
        """The finite strip signature curve: half-wavelength, lowest load, and the shares of its mode."""
        if (curve := self._record.signatures.get(self.id)) is None:
            why = "`run` and `buckle` find one for a member in compression or bending"
            if (row := self._rows.get(("buckling", "strip"))) and row.status == "failed":
                why = row.note
            raise RunError(f"{self.id} has no signature curve: {why}")
        table = pd.DataFrame(
            _in_units(half_wavelength=(curve.half_wavelength, self._length), load=(curve.load, self._load))
        )
        table[_SHARES] = 100 * np.array(curve.shares) if curve.shares else math.nan
        return table

    def mode(self, number: int = 1, *, scale: float = 1.0) -> "PolyData":
        """A buckling mode, at `scale` times the amplitude at which the report draws it.

        Its point array `displacement` is the mode itself, whose largest translation is 1.
        """
        name = self._shape(number, None, False)
        surface = self._surface(name, scale)
        surface.point_data["displacement"] = self._case.modes[number - 1].shape
        surface.set_active_scalars("displacement")
        return surface

    def collapsed(self, frame: int | None = None, *, scale: float = 1.0, partial: bool = False) -> "PolyData":
        """The deformed mesh at the end of the load curve, or at one of the `frames`.

        Its points have moved by `scale` times their array `displacement [mm]`, which includes the
        imperfection. Its cells have their largest `plastic_strain` and `stress [MPa]`, but a frame of a
        crushing has no stress.
        """
        name = self._shape(None, frame, partial)
        shape = self._scene.shapes[name]
        surface = self._surface(name, scale)
        surface.point_data.update(_in_units(displacement=(shape.displacement, self._length)))
        if "stress" in shape.fields:
            surface.cell_data.update(_in_units(stress=(shape.fields["stress"].values, self._system.stress)))
        surface.cell_data["plastic_strain"] = shape.fields["plastic-strain"].values
        surface.set_active_scalars("plastic_strain")
        return surface

    def rig(self) -> dict[str, "PolyData"]:
        """The unloaded rig's solids, by their kind: "plate", "pin", "bolt" and so on."""
        from pyvista import PolyData

        if self._case.nodes is None:
            raise self._unsolved("rig", ("buckling", *_STRENGTHS))
        if self._case.rig is None or (rig := self._scene.rig) is None:
            raise self._too_old("its rig")
        points = rig.points / self._length.size
        return {
            style.title.lower(): PolyData.from_regular_faces(points, rig.quads[rig.kinds == kind]).clean()
            for kind, style in rig.styles.items()
        }

    def plot_curve(self, ax: "Axes | None" = None, *, partial: bool = False) -> "Axes":
        """The load curve, with the shell's strength and its 90 % interval, and the tested strength."""
        from studies.present import figures

        curve, row = self.curve(partial=partial), self._strength
        levels = {}
        if row and row.status not in _TROUBLES:
            names = [(row.quantity + end, "shell") for end in ("", *INTERVAL)] + [(row.quantity, "test")]
            levels = {name: self._rows[name] for name in names if name in self._rows}
        return figures.load_curve(ax, curve, self._entry, self._title(), list(levels.values()), self._load)

    def plot_signature(self, ax: "Axes | None" = None) -> "Axes":
        """The signature curve, coloured by the largest share, with its local and distortional points."""
        from studies.present import figures

        table, curve = self.signature(), self._record.signatures[self.id]
        named = {"local": curve.local, "distortional": curve.distortional}
        points = {
            name: (at[0] / self._length.size, at[1] / self._load.size) for name, at in named.items() if at
        }
        return figures.signature_curve(ax, table, self.id, points)

    def plot_shape(
        self,
        ax: "Axes | None" = None,
        *,
        mode: int | None = None,
        frame: int | None = None,
        field: Field | None = None,
        scale: float = 1.0,
        turn: float = 0.0,
        rig: bool = False,
        partial: bool = False,
    ) -> "Axes":
        """A buckling `mode`, a `frame`, or else the collapsed shape. The rest is as in `view`."""
        from studies.present import figures

        name = self._shape(mode, frame, partial)
        shape = self._scene.shapes[name]
        if field is not None and field not in shape.fields:
            raise RunError(f"{name} can be coloured by {' or '.join(shape.fields)}, not by {field}")
        if rig and self._scene.rig is None:
            raise self._too_old("its rig")
        _require_finite(scale=scale, turn=turn)
        title = self.id if mode else self._title()
        return figures.shape(ax, self._scene, name, title, field, scale, turn, rig)

    def __repr__(self) -> str:
        about = [f"{self._entry.test} test", f"section {self._entry.section}"]
        for _, line in self._headline().query("method in ('test', 'shell')").iterrows():
            value = f"{line['value']:.4g} {line['unit']}"
            value = {"failed": "failed", "no_peak": f"at least {value}"}.get(line["status"], value)
            about.append(f"{line['method']} {line['quantity']} {value}")
        return f"<SpecimenResult {self.id}: {', '.join(about)}>"

    def _repr_html_(self) -> str:
        lines = self._headline()
        ratio = ratios(self.table)[["quantity", "method", "ratio"]].rename(columns={"ratio": "test / value"})
        lines = lines.merge(ratio, how="left") if len(ratio) else lines
        troubles = [
            f"{row.quantity} by {row.method}: {_trouble(row.status, row.note)}"
            for row in self._rows.values()
            if row.status in _TROUBLES
        ]
        about = [
            f"{self._entry.test} test, section {self._entry.section}",
            *describe(self._entry, self._record.units),
        ]
        lists = {"Not results": troubles, "Warnings": self._entry.warnings}
        lists["Assumptions"] = self.assumptions().query("kind != 'warning'")["assumption"].tolist()
        table = _html(lines.drop(columns=["id", "note"]), 40)
        return render("notebook", heading=self.id, about=about, table=table, lists=lists)

    def _headline(self) -> pd.DataFrame:
        """The lines of the strength, or with none those of the buckling load."""
        for quantity in (*_STRENGTHS, "buckling"):
            if (quantity, "shell") in self._rows:
                return self.table[self.table["quantity"] == quantity]
        return self.table[self.table["quantity"].isin(_STRENGTHS)]

    @cached_property
    def _case(self) -> ShellResult:
        """It is empty if no shell model was saved."""
        if (key := self._record.cases.get(self.id)) is None:
            return ShellResult(())
        if (found := self._folder.case(key)) is None:
            raise RunError(f"{self._folder.case_path(key)} is missing or damaged. Run the study again.")
        return found

    @cached_property
    def _scene(self) -> Scene:
        if (scene := scene_of(self._case, self._record.units, self._entry.test)) is None:
            raise self._unsolved("shape", ("buckling", *_STRENGTHS))
        return scene

    @property
    def _strength(self) -> Row | None:
        return next((self._rows[name, "shell"] for name in _STRENGTHS if (name, "shell") in self._rows), None)

    def _title(self) -> str:
        """A picture travels without its table, so its title marks a run that gave no strength."""
        status = self._strength.status if self._strength else ""
        return self.id + {"failed": " (FAILED RUN)", "no_peak": " (NO PEAK)"}.get(status, "")

    def _buckling(self) -> ShellResult:
        if not self._case.modes:
            raise self._unsolved("buckling mode", ("buckling",))
        return self._case

    def _collapse(self, wanted: str, partial: bool) -> ShellResult:
        if (row := self._strength) is None or self._case.collapsed is None:
            raise self._unsolved(wanted, _STRENGTHS)
        if row.status in _TROUBLES and not partial:
            cause = _trouble(row.status, row.note)
            raise RunError(f"{self.id} has no strength: {cause}. For what there is of it, give partial=True")
        return self._case

    def _shape(self, mode: int | None, frame: int | None, partial: bool) -> str:
        """Its name in the scene."""
        if mode is not None:
            self._buckling()
        elif self._collapse("collapsed shape", partial).frames is None and frame is not None:
            raise self._too_old("the frames of its collapse")
        return chosen_shape(self._scene, self.id, mode, mode is None and frame is None, frame)

    def _surface(self, name: str, scale: float) -> "PolyData":
        from pyvista import PolyData

        _require_finite(scale=scale)
        points = self._scene.nodes + scale * self._scene.shapes[name].displacement
        surface = PolyData.from_regular_faces(points / self._length.size, self._scene.quads)
        surface.field_data["length_unit"] = [self._length.name]
        return surface

    def _unsolved(self, wanted: str, quantities: tuple[str, ...]) -> RunError:
        rows = [self._rows[name, "shell"] for name in quantities if (name, "shell") in self._rows]
        if bad := next((row for row in rows if row.status in _TROUBLES), None):
            why = _trouble(bad.status, bad.note)
        elif any(row.stored for row in rows):
            why = "its shell result is a stored one, which is only a number. Solve it, as `map --solve` does"
        else:
            why = f"`{self._record.provenance.command}` does not solve one for it, and `run` does"
        return RunError(f"{self.id} has no {wanted}: {why}")

    def _too_old(self, wanted: str) -> RunError:
        return RunError(
            f"{self.id} was saved without {wanted}, as an earlier cfsverify did. Run the study again."
        )


def _trouble(status: str, note: str) -> str:
    return f"{_TROUBLES[status]} ({note})" if note else _TROUBLES[status]


def _in_units(**columns: tuple[Any, Unit]) -> dict[str, np.ndarray]:
    return {
        f"{name} [{unit.name}]": np.asarray(values, float) / unit.size
        for name, (values, unit) in columns.items()
    }


def _require_finite(**numbers: float) -> None:
    for name, number in numbers.items():
        if not math.isfinite(number):
            raise RunError(f"{name} must be a finite number, not {number!r}")


def _html(table: pd.DataFrame, most_rows: int) -> str:
    return table.to_html(index=False, max_rows=most_rows, na_rep="", float_format="{:.4g}".format, border=0)
