"""`cfsverify view`."""

from pathlib import Path
from typing import Annotated

import typer

from studies.cli.common import UNITS_HELP, FolderArgument, plain_errors
from studies.core.options import Field, Units
from studies.core.progress import console, say

_OUT_HELP = "Save a .png or an animated .gif, or one in this folder, and open no window."
_FIELD_HELP = "What the colours show. By default plastic strain, or a mode's displacement."


def view(
    folder: FolderArgument,
    id: Annotated[str, typer.Argument(metavar="ID", help="A specimen in that folder.")],
    mode: Annotated[int | None, typer.Option(metavar="N", help="Show buckling mode N, from 1.")] = None,
    collapsed: Annotated[bool, typer.Option("--collapsed", help="Show the end of the load curve.")] = False,
    frame: Annotated[
        int | None, typer.Option(metavar="N", help="Show frame N of the collapse, from 1.")
    ] = None,
    field: Annotated[Field | None, typer.Option(help=_FIELD_HELP, case_sensitive=False)] = None,
    scale: Annotated[float, typer.Option(metavar="FACTOR", help="Multiply the displacement.")] = 1.0,
    turn: Annotated[
        float, typer.Option(metavar="DEGREES", help="Swing the camera about the vertical.")
    ] = 0.0,
    rig: Annotated[bool, typer.Option("--rig", help="Draw the plates, pins, braces and fasteners.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="PATH", help=_OUT_HELP)] = None,
    units: Annotated[
        Units | None, typer.Option(help=f"{UNITS_HELP} By default, the folder's.", case_sensitive=False)
    ] = None,
) -> None:
    """Open one case in a 3D window: its crushing, or else its collapsed shape, or else its first mode.

    With no display, the picture is saved in DIR/views.
    """
    with plain_errors():
        from studies.present.view import view

        saved = view(
            folder,
            id,
            mode=mode,
            collapsed=collapsed,
            frame=frame,
            field=field,
            scale=scale,
            turn=turn,
            rig=rig,
            out=out,
            units=units,
        )
        if saved:
            say(console(stderr=False), f"Saved: {saved}")
