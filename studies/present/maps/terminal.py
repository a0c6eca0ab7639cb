"""The maps in the terminal."""

import pandas as pd
from rich.console import Console

from studies.core.options import Units
from studies.maps import tables
from studies.maps.atlas import VERDICTS, Atlas
from studies.present.layout import show_table, show_text
from studies.present.maps import words


def show_maps(atlas: Atlas, units: Units, console: Console) -> None:
    show_text(console, "\n".join([*words.opening(atlas), ""]))
    for sweep in atlas.maps:
        show_text(
            console, sweep.name if sweep.title == sweep.name else f"{sweep.name}: {sweep.title}", "bold"
        )
        show_text(console, "\n".join([*words.about(atlas, sweep, units), ""]))
        lines = [{"formula": layer.formula, **_per_cent(tables.shares(layer))} for layer in sweep.layers]
        show_table(
            console,
            "Share of the map inside each formula's limits",
            pd.DataFrame(lines),
            dict.fromkeys(VERDICTS.values(), ""),
        )
        for layer in sweep.layers:
            verdict = words.verdict(atlas, sweep, layer, units)
            show_text(console, f"{layer.formula}: {verdict}\n")
    show_text(console, "In short, inside each formula's stated limits", "bold")
    for sweep in atlas.maps:
        show_text(console, f"{sweep.name}. {words.headline(atlas, sweep)}")
    console.print()


def _per_cent(shares: dict[str, float]) -> dict[str, str]:
    return {word: tables.per_cent(share) for word, share in shares.items()}
