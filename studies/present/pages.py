"""The kit that every HTML page is built with: one Jinja environment, and the files of `templates`.

A page extends base.html.jinja, which holds the style sheet and the scripts, so that it opens with no network.
"""

import math
from importlib.resources import files
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from studies.core.units import significant


def render(template: str, **values: Any) -> Markup:
    """Fills templates/<template>.html.jinja. Every value is escaped, unless it is `Markup`."""
    return Markup(_ENVIRONMENT.get_template(f"{template}.html.jinja").render(values))


def asset(*names: str) -> Markup:
    """The text of these style sheets or scripts."""
    folder = files("studies.present") / "templates"
    return Markup("".join((folder / name).read_text(encoding="utf-8") for name in names))


def address(**names: str) -> str:
    """A place in the report, such as "#specimen=3B1A"."""
    return "#" + "&".join(f"{name}={quote(text, safe='', errors='replace')}" for name, text in names.items())


def short(value: float, digits: int = 6) -> float | None:
    """A number for a page's JSON, which has no NaN and no use for all the digits."""
    return float(f"{value:.{digits}g}") if math.isfinite(value) else None


def _figure(value: float | None, style: str, scale: float = 1.0) -> str:
    return "–" if value is None or math.isnan(value) else format(scale * value, style).replace("-", "−", 1)


_ENVIRONMENT = Environment(
    loader=PackageLoader("studies.present"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_ENVIRONMENT.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
_ENVIRONMENT.filters |= {"figure": _figure, "significant": significant}
_ENVIRONMENT.globals |= {"address": address, "asset": asset, "plotly": lambda: Markup(get_plotlyjs())}
