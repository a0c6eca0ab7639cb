"""The `cfsverify` command. What is heavy is imported by the command that needs it, so `--help` is quick."""

import sys
from importlib.metadata import version
from typing import Annotated

import typer

from studies.cli import analysis, calibration, export, maps, view
from studies.cli.common import BAD_INPUT, INTERRUPTED, SOME_FAILED

__all__ = ["BAD_INPUT", "INTERRUPTED", "SOME_FAILED", "app", "main"]

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 done; 2 bad input; 3 some cases failed and the rest were saved; 130 interrupted.",
)


def _show_version(asked: bool) -> None:
    if asked:
        print("cfsverify", version("cfsverify"))
        raise typer.Exit


@app.callback()
def _cfsverify(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Set cold-formed steel design formulas beside tests and shell models."""


app.command(short_help="Solve the shell models, and compare with tests and formulas.")(analysis.run)
app.command()(analysis.predict)
app.command(short_help="Show each formula's calculation, step by step.")(analysis.explain)
app.command()(analysis.buckle)
app.command(short_help="Crush stub columns, slowly or at impact speed.")(analysis.crush)
app.command("map", short_help="Sweep parameters, and draw where each formula holds.")(maps.map_)
app.command(short_help="Judge a change to a formula. Exit 0 if accepted, 1 if not.")(calibration.check)
app.command(short_help="Fit a formula's coefficients, and write a proposal.")(calibration.fit)
app.command()(analysis.report)
app.command(short_help="Open one case in 3D, or save it as a PNG or GIF.")(view.view)
app.command(short_help="Write the models as CalculiX or Abaqus decks, or as meshes.")(export.export)
app.command("list", short_help="List the bundled studies, specimens and formulas.")(analysis.list_)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):  # an id must not stop a terminal that cannot show it
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    app(prog_name="cfsverify")
