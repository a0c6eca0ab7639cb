"""What the results show, in sentences. Each function takes `labelled_rows`, or some of them."""

from collections.abc import Callable, Collection

import pandas as pd
from markupsafe import Markup

from studies.core.results import INTERVAL, SHARE, VARIANT
from studies.core.units import significant
from studies.present.methods import superseded
from studies.present.pages import address
from studies.run.sensitivity import is_sensitivity, is_variant, shell_peaks
from studies.run.statistics import is_interval, ratios, shell_crushing, statistics
from studies.store.record import Record
from studies.store.table import roster

_ANALYSES = ("shell", "strip")
_NAMED_IDS = 5

Names = Callable[[str], object]
"""What to call a method, from its id."""


def labelled_rows(record: Record, table: pd.DataFrame) -> pd.DataFrame:
    """The record's results table, with each row's typed fields and its specimen's series and group.

    The notes are the rows' own, since a specimen's assumptions and warnings are shown once, beside it.
    `apart` marks the rows that are `superseded`.
    """
    names = ("note", "failure", "peak_kind", "inelastic", "extrapolated")
    fields = pd.DataFrame([vars(row) for row in record.rows], columns=names)
    table = table.iloc[: len(record.rows)]  # without the lines of the modes' shares
    table = table.assign(**{name: fields[name] for name in names}, apart=superseded(record))
    return table.merge(roster(record.specimens), on="id")


def cautions(
    table: pd.DataFrame, members: pd.DataFrame, name: Names = str, unshown: Collection[str] = ()
) -> list[str]:
    """Everything that must not pass for a result, with those of `members` that it concerns.

    Of the methods whose values are `unshown`, only the failures are told.
    """
    is_share = table["quantity"].str.contains(SHARE)
    predicted = table[(table["method"] != "test") & ~is_sensitivity(table) & ~is_share]
    failed = predicted[predicted["status"] == "failed"].drop_duplicates(["id", "method"])

    def lacking(rows: pd.DataFrame) -> str:
        method = rows["method"].iloc[0]
        result = f"{method} result" if method in _ANALYSES else f"result by {name(method)}"
        return f"No {result} for {_ids(rows)}"

    lines = _by_cause(failed, lacking)
    if not (bounds := predicted[predicted["status"] == "no_peak"]).empty:
        lines.append(f"The shell model reached no peak for {_ids(bounds)}: the load is only a lower bound.")
    for method, rows in predicted[predicted["value"] <= 0].groupby("method", sort=False):
        if method not in unshown:
            lines.append(
                f"{name(str(method))} is zero or negative for {_ids(rows)}: left out of the statistics."
            )
    if not (bare := members[~members["id"].isin(predicted["id"])]).empty:
        for unknown, rows in bare.groupby(bare["section"] == "unknown"):
            cause = "the section is not known" if unknown else "no method applies"
            lines.append(f"Nothing was predicted for {_ids(rows)}: {cause}.")
    return lines + _variant_cautions(table)


def findings(table: pd.DataFrame, name: Names = str) -> dict[str, dict[str, str]]:
    """For each series, how shell and formulas compare with the tests in each quantity, as HTML."""
    found: dict[str, dict[str, str]] = {}
    for series, rows in table.groupby("series", sort=False):
        lines, pairs = _untested_crushing(rows), ratios(rows).dropna(subset="ratio")
        for quantity in statistics(rows)["quantity"].unique():
            these = pairs[pairs["quantity"] == quantity]
            if sentences := [*_shell(these), *inelastic_buckling(these), *_formulas(these, name)]:
                lines[quantity] = Markup(" ").join(sentences)
        if modes := failure_modes(rows):
            lines["modes"] = modes
        if summary := interval_summary(rows):
            lines["intervals"] = summary
        if lines:
            found[str(series)] = lines
    return found


def set_apart(pairs: pd.DataFrame) -> str:
    """Says for how many specimens a summary leaves out the `superseded` rules, if it does."""
    if not (count := pairs.loc[pairs["apart"], "id"].nunique()):
        return ""
    specimens = "1 specimen" if count == 1 else f"{count} specimens"
    return f"For {specimens} in bending with web crippling, code rules for either alone are not counted."


def overall_crushing(table: pd.DataFrame) -> list[str]:
    """Test/shell in mean crushing load over all series, if there are several."""
    pairs = shell_crushing(ratios(table))
    if (counted := pairs.dropna(subset="ratio"))["series"].nunique() < 2:
        return []
    lacking = f" Left out, with no shell result: {lost}." if (lost := len(pairs) - len(counted)) else ""
    return [f"In all series together, test/shell in mean crushing load is {spread(counted)}.{lacking}"]


def failure_modes(table: pd.DataFrame) -> str:
    """How many shell models crushed or failed in each mode, and how many had no clear peak."""
    for name, rows in (("Crushing", shell_crushing(table)), ("Failure", shell_peaks(table))):
        solved = rows[rows["status"] == "ok"]
        if not (counts := solved.loc[solved["failure"] != "", "failure"].value_counts()).empty:
            modes = ", ".join(f"{count} {mode}" for mode, count in counts.items())
            limited = (solved["peak_kind"] == "limit").sum()
            more = f" Taken at a deformation limit, with no clear peak: {limited} of {len(solved)}."
            return f"{name} modes of the shell models: {modes}.{more if limited else ''}"
    return ""


def intervals(table: pd.DataFrame) -> pd.DataFrame:
    """The shell's strengths that have an interval, with its `low` and `high` ends."""
    ends, keys = table[is_interval(table)], ["id", "quantity"]
    found = table.loc[table["method"] == "shell", [*keys, "value"]]
    for name, suffix in zip(("low", "high"), INTERVAL, strict=True):
        rows = ends[ends["quantity"].str.endswith(suffix)]
        rows = rows.assign(quantity=rows["quantity"].str.removesuffix(suffix), **{name: rows["value"]})
        found = found.merge(rows[[*keys, name, *(["extrapolated"] if name == "low" else [])]], on=keys)
    return found


def interval_summary(table: pd.DataFrame) -> str:
    """How wide the 90 % intervals of the leading strength are, and how many are extrapolated."""
    found = intervals(table)
    if not (crushed := found[found["quantity"] == "mean_crush"]).empty:
        found = crushed
    if found.empty:
        return ""
    low, high = ((found[end] / found["value"]).median() for end in ("low", "high"))
    strength = "peak" if crushed.empty else "mean crushing load"
    text = f"Nine tests in ten should give about {low:.2f} to {high:.2f} times the shell's {strength}."
    if not (beyond := found[found["extrapolated"]]).empty:
        text += f" That is extrapolated, beyond the tests in the shell's record, for {_ids(beyond)}."
    return text


def inelastic_buckling(pairs: pd.DataFrame) -> list[str]:
    """Test/shell in buckling, from `ratios`, split by whether it was inelastic. Nothing if it never was."""
    shell = pairs[(pairs["method"] == "shell") & (pairs["quantity"] == "buckling") & pairs["ratio"].notna()]
    if not (inelastic := shell["inelastic"]).any():
        return []
    sentences = [
        "The shell's buckling load is elastic, and so only an upper bound where buckling was inelastic: "
        f"there test/shell is {spread(shell[inelastic])}."
    ]
    if not inelastic.all():
        sentences.append(f"Where buckling was elastic it is {spread(shell[~inelastic])}.")
    return sentences


def _untested_crushing(table: pd.DataFrame) -> dict[str, str]:
    """With no test to compare it with, the mean crushing load itself is the finding."""
    means = shell_crushing(table).query("status == 'ok'").sort_values("value")
    if means.empty or not shell_crushing(ratios(table)).empty:
        return {}
    low, high = (f"{significant(one.value)} {one.unit} ({one.id})" for one in (means.iloc[0], means.iloc[-1]))
    return {"mean_crush": f"The shell gives {low}{f' to {high}' if len(means) > 1 else ''}."}


def _variant_cautions(table: pd.DataFrame) -> list[str]:
    """The variants that gave no strength. A specimen that has no result at all has its own caution."""

    def labels(rows: pd.DataFrame) -> str:
        return ", ".join(rows["quantity"].str.removeprefix(VARIANT).unique())

    peaks = shell_peaks(table)
    variants = table[is_variant(table) & table["id"].isin(peaks.loc[peaks["status"] != "failed", "id"])]
    failed, bounds = (variants[variants["status"] == status] for status in ("failed", "no_peak"))
    lines = _by_cause(
        failed, lambda rows: f"No band for {_ids(rows)}, since there is no result with {labels(rows)}"
    )
    if not bounds.empty:
        lines.append(f"The band of {_ids(bounds)} may reach higher: there was no peak with {labels(bounds)}.")
    return lines


def _by_cause(failed: pd.DataFrame, subject: Callable[[pd.DataFrame], str]) -> list[str]:
    """A line for each of the commonest causes of failure, and a count of the rest."""
    causes = sorted(failed.groupby(["method", "note"], sort=False), key=lambda cause: -len(cause[1]))
    lines = [f"{subject(rows)}: {note}" for (_, note), rows in causes[:_NAMED_IDS]]
    if others := sum(len(rows) for _, rows in causes[_NAMED_IDS:]):
        lines.append(f"{others} more failed; the note of each row gives its cause.")
    return lines


def _shell(pairs: pd.DataFrame) -> list[str]:
    shell = pairs[pairs["method"] == "shell"]
    if shell.empty:
        return []
    sentences = [f"Test/shell is {spread(shell)}."]
    if len(shell) > 1:
        low, high = (shell.iloc[place] for place in (shell["ratio"].argmin(), shell["ratio"].argmax()))
        sentences.append(Markup("It runs from {} to {}.").format(_linked(low), _linked(high)))
    return sentences


def _formulas(pairs: pd.DataFrame, name: Names) -> list[str]:
    """Names the formula closest to the tests, and the most unsafe value."""
    if (best := closest_formula(pairs)) is None:
        return []
    pairs = pairs[~pairs["method"].isin(_ANALYSES)]
    lead = "The closest formula is" if pairs["method"].nunique() > 1 else "The one formula is"
    sentences = [f"{lead} {name(best)}, with test/formula {spread(pairs[pairs['method'] == best])}."]
    inside = pairs[(pairs["status"] == "ok") & (pairs["ratio"] < 1) & ~pairs["apart"]]
    if not inside.empty:
        worst = inside.iloc[inside["ratio"].argmin()]
        sentence = Markup("The lowest ratio inside a formula's limits is {}, by {}.")
        sentences.append(sentence.format(_linked(worst), str(name(worst.method))))
        if pairs["apart"].any():
            sentences.append("That leaves aside the code rules that ignore bending with web crippling.")
    return sentences


def _linked(pair: pd.Series) -> Markup:
    """A ratio, with the id that leads to its specimen."""
    return Markup('{:.2f} (<a href="{}">{}</a>)').format(pair.ratio, address(specimen=pair.id), pair.id)


def closest_formula(pairs: pd.DataFrame) -> str | None:
    """That of least root-mean-square (ratio - 1), among those that cover 90 % as many tests as any."""
    pairs = pairs[~pairs["method"].isin(_ANALYSES) & pairs["ratio"].notna()]
    squares = (pairs["ratio"] - 1).pow(2).groupby(pairs["method"], sort=False)
    return None if pairs.empty else str(squares.mean()[squares.size() >= 0.9 * squares.size().max()].idxmin())


def spread(pairs: pd.DataFrame, reference: str = "test") -> str:
    """The mean and the CoV of some `ratios`, in words."""
    ratio, noun = pairs["ratio"], "test" if reference == "test" else "specimen"
    if len(ratio) == 1:
        return f"{ratio.iloc[0]:.3f} in one {noun}"
    return f"{ratio.mean():.3f} on average over {len(ratio)} {noun}s (CoV {ratio.std() / ratio.mean():.1%})"


def _ids(rows: pd.DataFrame) -> str:
    ids = rows["id"].unique()
    more = f" and {len(ids) - _NAMED_IDS} more" if len(ids) > _NAMED_IDS else ""
    return ", ".join(ids[:_NAMED_IDS]) + more
