"""What the results show, in sentences. Each function takes a results table."""

from typing import Any

import pandas as pd

from studies.core.results import VARIANT
from studies.core.units import significant
from studies.run.sensitivity import is_sensitivity, is_variant, shell_peaks
from studies.run.statistics import ratios, shell_crushing, statistics

ANALYSES = ("shell", "strip")
_NAMED_IDS = 5


def cautions(table: pd.DataFrame, members: pd.DataFrame) -> list[str]:
    """Everything that must not pass for a result, with those of `members` that it concerns."""
    predicted = table[(table["method"] != "test") & ~is_sensitivity(table)]
    failed = predicted[predicted["status"] == "failed"].drop_duplicates(["id", "method"])
    causes = sorted(failed.groupby(["method", "note"], sort=False), key=lambda cause: -len(cause[1]))
    lines = [f"No {method} result for {_ids(rows)}: {note}" for (method, note), rows in causes[:_NAMED_IDS]]
    if others := sum(len(rows) for _, rows in causes[_NAMED_IDS:]):
        lines.append(f"{others} more failed; the note of each row gives its cause.")
    if not (bounds := predicted[predicted["status"] == "no_peak"]).empty:
        lines.append(f"The shell model passed no peak for {_ids(bounds)}: the load is only a lower bound.")
    for method, rows in predicted[predicted["value"] <= 0].groupby("method", sort=False):
        lines.append(f"{method} is zero or negative for {_ids(rows)}: left out of the statistics.")
    if not (bare := members[~members["id"].isin(predicted["id"])]).empty:
        for unknown, rows in bare.groupby(bare["section"] == "unknown"):
            cause = "the section is not known" if unknown else "no method applies"
            lines.append(f"Nothing was predicted for {_ids(rows)}: {cause}.")
    return lines + _variant_cautions(table)


def findings(table: pd.DataFrame) -> dict[str, dict[str, str]]:
    """For each series and quantity, how the shell model and the formulas compare with the tests.

    The entry "failure" says how the series' shell models failed, or "mode" how they crushed.
    """
    found: dict[str, dict[str, str]] = {}
    for series, rows in table.groupby("series", sort=False):
        summary, pairs = statistics(rows), ratios(rows).dropna(subset="ratio")
        lines = _untested_crushing(rows)
        for quantity in summary["quantity"].unique():
            figures = summary[(summary["quantity"] == quantity) & (summary["n"] > 0)]
            these = pairs[pairs["quantity"] == quantity]
            split = inelastic_buckling(rows) if quantity == "buckling" else []
            sentences = [*_shell(these), *split, *_formulas(figures, these)]
            if sentences:
                lines[quantity] = " ".join(sentences)
        if sentences := failures(rows):
            lines["failure" if shell_crushing(rows).empty else "mode"] = " ".join(sentences)
        if lines:
            found[str(series)] = lines
    return found


def overview(table: pd.DataFrame) -> list[dict[str, Any]]:
    """For each series, the statistics of the `shell` and the closest `formula` in its leading quantity."""
    lines = []
    for series, rows in table.groupby("series", sort=False):
        if (summary := statistics(rows)).empty:
            continue
        quantity, pairs = summary["quantity"].iloc[0], ratios(rows)
        figures = summary[summary["quantity"] == quantity]
        formulas = figures[~figures["method"].isin(ANALYSES) & (figures["n"] > 0)]
        best = None if formulas.empty else _closest(formulas, pairs[pairs["quantity"] == quantity])
        by_method = {line["method"]: line for line in figures.to_dict("records")}
        compared = {"shell": by_method.get("shell"), "formula": by_method.get(best)}
        lines.append({"series": series, "quantity": quantity, **compared})
    return lines


def overall_crushing(table: pd.DataFrame) -> list[str]:
    """Test/shell in mean crushing load over all series, if there are several."""
    pairs = shell_crushing(ratios(table))
    if (counted := pairs.dropna(subset="ratio"))["series"].nunique() < 2:
        return []
    lacking = f" Left out, with no shell result: {lost}." if (lost := len(pairs) - len(counted)) else ""
    return [f"In all series together, test/shell in mean crushing load is {_spread(counted)}.{lacking}"]


def failures(table: pd.DataFrame) -> list[str]:
    """How many shell models failed in each way, and how many had no clear peak, as their notes say."""
    if kinds := _tally(shell_crushing(table), "mode"):
        return [f"Shell crushing modes: {kinds}."]
    peaks = shell_peaks(table)
    notes = peaks.loc[peaks["status"] == "ok", "note"]
    if not (kinds := _tally(peaks, "failure")):
        return []
    sentences = [f"Shell failures: {kinds}."]
    if judged := notes.str.contains("no clear peak", regex=False).sum():
        sentences.append(f"Judged at a deformation limit, with no clear peak: {judged} of {len(notes)}.")
    return sentences


def is_inelastic(rows: pd.DataFrame) -> pd.Series:
    """Where the shell's elastic buckling stress lies beyond the steel's linear range, as its note says."""
    buckling = (rows["method"] == "shell") & (rows["quantity"] == "buckling")
    return buckling & rows["note"].str.contains("inelastic", regex=False)


def inelastic_buckling(table: pd.DataFrame) -> list[str]:
    """Test/shell in buckling, split by whether it was inelastic. Nothing if it never was."""
    pairs = ratios(table).dropna(subset="ratio")
    shell = pairs[(pairs["method"] == "shell") & (pairs["quantity"] == "buckling")]
    if not (inelastic := is_inelastic(shell)).any():
        return []
    sentences = [
        "The shell's buckling load is elastic, and so only an upper bound where buckling was inelastic: "
        f"there test/shell is {_spread(shell[inelastic])}."
    ]
    if not inelastic.all():
        sentences.append(f"Where buckling was elastic it is {_spread(shell[~inelastic])}.")
    return sentences


def _untested_crushing(table: pd.DataFrame) -> dict[str, str]:
    """With no test to compare it with, the mean crushing load itself is the finding."""
    means = shell_crushing(table).query("status == 'ok'").sort_values("value")
    if means.empty or not shell_crushing(ratios(table)).empty:
        return {}
    low, high = (
        f"{significant(row.value)} {row.unit} ({row.id})" for _, row in means.iloc[[0, -1]].iterrows()
    )
    return {"mean_crush": f"The shell gives {low}{f' to {high}' if len(means) > 1 else ''}."}


def _tally(rows: pd.DataFrame, label: str) -> str:
    """Counts the good rows by the word that follows `label` at the start of their notes."""
    kinds = rows.loc[rows["status"] == "ok", "note"].str.extract(rf"^{label}: (\w+)", expand=False)
    return ", ".join(f"{count} {kind}" for kind, count in kinds.value_counts().items())


def _variant_cautions(table: pd.DataFrame) -> list[str]:
    """The variants that gave no strength. A specimen that has no result at all has its own caution."""
    peaks = shell_peaks(table)
    variants = table[is_variant(table) & table["id"].isin(peaks.loc[peaks["status"] != "failed", "id"])]
    lines = []
    failed = variants[variants["status"] == "failed"]
    causes = sorted(failed.groupby("note", sort=False), key=lambda cause: -len(cause[1]))
    for note, rows in causes[:_NAMED_IDS]:
        lines.append(f"No band for {_ids(rows)}, since there is no result with {_labels(rows)}: {note}")
    if others := sum(len(rows) for _, rows in causes[_NAMED_IDS:]):
        lines.append(f"{others} more variants failed; the note of each row gives its cause.")
    if not (bounds := variants[variants["status"] == "no_peak"]).empty:
        lines.append(
            f"The band of {_ids(bounds)} may reach higher: there was no peak with {_labels(bounds)}."
        )
    return lines


def _labels(variants: pd.DataFrame) -> str:
    return ", ".join(variants["quantity"].str.removeprefix(VARIANT).unique())


def _shell(pairs: pd.DataFrame) -> list[str]:
    shell = pairs[pairs["method"] == "shell"]
    if shell.empty:
        return []
    sentences = [f"Test/shell is {_spread(shell)}."]
    if len(shell) > 1:
        low, high = (shell.iloc[place] for place in (shell["ratio"].argmin(), shell["ratio"].argmax()))
        sentences.append(f"It runs from {low.ratio:.2f} ({low.id}) to {high.ratio:.2f} ({high.id}).")
    return sentences


def _formulas(figures: pd.DataFrame, pairs: pd.DataFrame) -> list[str]:
    """Names the formula closest to the tests, and the most unsafe value."""
    figures, pairs = figures[~figures["method"].isin(ANALYSES)], pairs[~pairs["method"].isin(ANALYSES)]
    if figures.empty:
        return []
    best = _closest(figures, pairs)
    lead = "The closest formula is" if len(figures) > 1 else "The one formula is"
    sentences = [f"{lead} {best}, with test/formula {_spread(pairs[pairs['method'] == best])}."]
    inside = pairs[(pairs["status"] == "ok") & (pairs["ratio"] < 1)]
    if not inside.empty:
        worst = inside.iloc[inside["ratio"].argmin()]
        sentences.append(
            f"The lowest ratio inside a formula's limits is {worst.ratio:.2f} ({worst.method}, {worst.id})."
        )
    return sentences


def _closest(figures: pd.DataFrame, pairs: pd.DataFrame) -> str:
    """The method of least root-mean-square (ratio - 1), among those that cover most tests."""
    widest = figures[figures["n"] >= 0.9 * figures["n"].max()]
    miss = (pairs["ratio"] - 1).pow(2).groupby(pairs["method"]).mean()
    return str(miss[widest["method"]].idxmin())


def _spread(pairs: pd.DataFrame) -> str:
    ratio = pairs["ratio"]
    if len(ratio) == 1:
        return f"{ratio.iloc[0]:.3f} in one test"
    return f"{ratio.mean():.3f} on average over {len(ratio)} tests (CoV {ratio.std() / ratio.mean():.1%})"


def _ids(rows: pd.DataFrame) -> str:
    ids = rows["id"].unique()
    more = f" and {len(ids) - _NAMED_IDS} more" if len(ids) > _NAMED_IDS else ""
    return ", ".join(ids[:_NAMED_IDS]) + more
