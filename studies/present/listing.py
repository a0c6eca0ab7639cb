"""`list` in the terminal: what is bundled, and a study's specimens."""

from collections import Counter
from collections.abc import Iterable, Sequence

import pandas as pd
from rich.console import Console

from analytic.formulas.registry import formulas
from studies.core.options import Units
from studies.inputs.study import Study
from studies.present import catalogue
from studies.present.answer import in_common, shared_assumptions
from studies.present.layout import show_table, show_text
from studies.present.methods import GROUPS, group_of
from studies.store.record import Entry, entries
from studies.store.table import roster


def show_catalogue(bundled: Study, console: Console, everything: bool = False) -> None:
    """The studies, the maps and the current rules. `everything` adds the ids and the other formulas."""
    studies, maps = catalogue.studies_table(), catalogue.maps_table()
    title = "Studies (`cfsverify list NAME` gives one's specimens)"
    show_table(console, title, studies.drop(columns="credit"), {"specimens": "d"}, prose=["title"])
    show_table(console, "Maps (`cfsverify map NAME` draws one)", maps[["name", "title"]], prose=["title"])
    if everything:
        specimens = roster(entries(bundled.name, bundled.specimens, bundled.undimensioned))
        show_table(
            console,
            "Specimens",
            specimens.groupby("series", sort=False)["id"].agg(list).reset_index(name="ids"),
        )
    known = pd.DataFrame([(f.title, f.id, group_of(f)) for f in formulas()], columns=["title", "id", "group"])
    for group, heading in GROUPS.items():
        if (lines := known[known["group"] == group]).empty:
            continue
        if group == "variant" and not everything:
            show_text(
                console, f"--all adds {len(lines)} historic and research formulas, and every specimen's id."
            )
        else:
            show_table(console, heading, lines[["title", "id"]], prose=["title"], keys=0)


def show_specimens(study: Study, units: Units, console: Console) -> None:
    """Each series in a line, what its specimens share, and then the inputs in which they differ."""
    found = entries(study.name, study.specimens, study.undimensioned)
    everywhere = in_common([entry.assumed for entry in found if entry.parts])
    for series in dict.fromkeys(entry.series for entry in found):
        _show_series([entry for entry in found if entry.series == series], everywhere, units, console)
    if everywhere:
        show_text(console, shared_assumptions(found))


def _show_series(specimens: Sequence[Entry], said: Sequence[str], units: Units, console: Console) -> None:
    inputs = {entry.id: catalogue.phrases(entry, units) for entry in specimens}
    known = [entry for entry in specimens if entry.parts]
    common = []
    if len(known) > 1:  # an input of one part among several is not the whole specimen's
        common = in_common([_of_every_part(inputs[entry.id]) for entry in known])
    assumed = in_common([entry.assumed for entry in known])

    def own(entry: Entry) -> list[str]:
        """A line breaks between inputs only, so that each keeps its number and unit."""
        kept = catalogue.labelled([[one for one in line if one not in common] for line in inputs[entry.id]])
        pieces = [one + (";" if one == line[-1] else ",") for line in kept for one in line]
        return [*pieces[:-1], pieces[-1][:-1]] if pieces else []

    tests, sections = (_tally(getattr(entry, name) for entry in specimens) for name in ("test", "section"))
    count = f"{len(specimens)} specimen{'s' if len(specimens) > 1 else ''}"
    show_text(console, f"{specimens[0].series}: {count}. Tests: {tests}. Sections: {sections}.", "bold")
    if common:
        show_text(console, f"All have {', '.join(common)}.")
    if new := [line for line in assumed if line not in said]:
        show_text(console, f"Assumed for all: {'; '.join(new)}.")
    table = roster(specimens)[["id", "test", "section"]].assign(inputs=pd.Series(list(map(own, specimens))))
    show_table(console, "", table)


def _of_every_part(phrases: Sequence[Sequence[str]]) -> list[str]:
    *parts, setup = phrases
    return [*in_common(parts), *setup]


def _tally(names: Iterable[str]) -> str:
    counts = Counter(names)
    return ", ".join(f"{count} {name}" if len(counts) > 1 else name for name, count in counts.most_common())
