"""The maps in the terminal."""

import pandas as pd
from rich.console import Console

from studies.core.options import Units
from studies.core.progress import printable, say
from studies.maps import tables
from studies.maps.atlas import VERDICTS, Atlas
from studies.present.maps import words
from studies.present.terminal import show


def show_maps(atlas: Atlas, units: Units, console: Console) -> None:
    console.print(printable("\n".join(words.opening(atlas))), end="\n\n")
    for sweep in atlas.maps:
        say(console, sweep.name if sweep.title == sweep.name else f"{sweep.name}: {sweep.title}", "bold")
        console.print(printable("\n".join(words.about(atlas, sweep, units))), end="\n\n")
        lines = [{"formula": layer.formula, **_per_cent(tables.shares(layer))} for layer in sweep.layers]
        show("Share of the map inside each formula's limits", pd.DataFrame(lines), console, VERDICTS.values())
        for layer in sweep.layers:
            verdict = words.verdict(atlas, sweep, layer, units)
            console.print(printable(f"{layer.formula}: {verdict}"), end="\n\n")
    say(console, "In short, inside each formula's stated limits", "bold")
    for sweep in atlas.maps:
        console.print(printable(f"{sweep.name}. {words.headline(atlas, sweep)}"))
    console.print()


def _per_cent(shares: dict[str, float]) -> dict[str, str]:
    return {word: tables.per_cent(share) for word, share in shares.items()}
