"""A verdict's equations and tables, as LaTeX for a paper or a ballot. It needs only the amsmath package."""

import math
from collections.abc import Iterable, Mapping

import pandas as pd

from analytic.formulas.written import typeset
from analytic.formulas.written.expression import Node
from studies.calibrate import tables
from studies.calibrate.equations import RowEquations
from studies.calibrate.factors import LABELS
from studies.calibrate.judgement import Judgement
from studies.core.units import significant

MARK = "% Written by cfsverify check. It needs \\usepackage{amsmath}."
_LONGEST = 30  # rows of a table, so that it fits a page
_WRAPPED = 28  # characters; a column with a longer entry is set as a paragraph


def paper_tables(judgement: Judgement) -> dict[str, pd.DataFrame]:
    """By their titles. Those with no rows are left out."""
    changes = [(row, *line) for row, lines in tables.changes(judgement).items() for line in lines]
    found = {"Changes": pd.DataFrame(changes, columns=["row", "change in", "present", "proposed"])}
    statistics = tables.statistics(judgement)
    for comparison in judgement.comparisons:
        own = statistics[
            (statistics["evidence"] == comparison.body) & (statistics["scope"] == comparison.scope)
        ]
        for row, lines in own.groupby("row", sort=False):
            lines = lines.drop(columns=["evidence", "scope", "row"])
            if row == "all":
                found[f"{comparison.title}: accuracy"] = lines
            else:
                found[f"{comparison.title}: factors for {row}"] = lines.replace({"statistic": LABELS})
    found |= {"Trends": tables.trends(judgement), "Search of the limits": tables.defects(judgement)}
    ratios = ["id", "evidence", "unit", "reference", "present_ratio", "proposed_ratio"]
    found["Specimens"] = tables.cases(judgement)[ratios]
    return {title: table for title, table in found.items() if len(table)}


def document(rows: Iterable[RowEquations], titled: Mapping[str, pd.DataFrame]) -> str:
    """What a document can take in by \\input."""
    parts = [*map(_equations, rows), *(table(title, each) for title, each in titled.items())]
    return "\n\n".join([MARK, *parts]) + "\n"


def table(title: str, content: pd.DataFrame) -> str:
    """A long one is split over several floats."""
    kinds = "".join(_alignment(content[name]) for name in content.columns)
    head = _line(str(name).replace("_", " ") for name in content.columns)
    floats = []
    for start in range(0, len(content), _LONGEST):
        lines = [_line(row) for row in content.iloc[start : start + _LONGEST].itertuples(index=False)]
        caption = typeset.latex_text(f"{title} (continued)" if start else title)
        floats += [r"\begin{table}[htbp]", r"\centering\small", rf"\caption{{{caption}}}"]
        floats += [rf"\begin{{tabular}}{{{kinds}}}", r"\hline", head, r"\hline", *lines, r"\hline"]
        floats += [r"\end{tabular}", r"\end{table}"]
    return "\n".join([*floats, r"\clearpage"] if len(content) > _LONGEST else floats)


def _equations(row: RowEquations) -> str:
    lines = [rf"\paragraph{{{typeset.latex_text(f'For {row.label}')}}} Coefficients that change are boxed."]
    for rule in row.rules:
        lines += ["", typeset.latex_text(f"The {rule.side} rule, {rule.formula}:"), r"\begin{gather*}"]
        steps = [typeset.latex(s.equation, s.symbol, marked=rule.changed) for s in rule.steps if s.equation]
        values = [
            typeset.latex(f"{value:.6g}", name, marked=rule.changed)
            for name, value in rule.coefficients.items()
        ]
        steps += [r",\quad ".join(values[start : start + 5]) for start in range(0, len(values), 5)]
        lines += [" \\\\\n".join(steps) or r"\text{no equation is recorded}", r"\end{gather*}"]
    for symbol, (meaning, unit) in row.symbols.items():
        words = typeset.latex_text(f"{meaning} [{unit}]" if unit else meaning)
        lines.append(rf"\par\noindent ${typeset.latex(Node('name', value=symbol))}$: {words}")
    return "\n".join(lines)


def _alignment(column: pd.Series) -> str:
    if pd.api.types.is_numeric_dtype(column):
        return "r"
    return r"p{0.3\linewidth}" if column.astype(str).str.len().max() > _WRAPPED else "l"


def _line(cells: Iterable[object]) -> str:
    """The braces keep a cell that starts with [ or * from being taken for an argument of the line break."""
    return "{}" + " & ".join(map(_cell, cells)) + r" \\"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"${significant(value)}$" if math.isfinite(value) else "--"
    return typeset.latex_text(str(value))
