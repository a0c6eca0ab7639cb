"""A member as plain values, and back. Its set-up's inputs stand beside `test`, under their columns' names."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from analytic.member import AsFormed, CriticalLoads, Feature, Member, Screws, SpotWelds, WebHoles
from analytic.sections.geometry import Section
from analytic.steels.steel import Steel
from studies.models.registry import TESTS

_adapter: Callable[[Any], TypeAdapter] = cache(TypeAdapter)
_PARTS: dict[str, Any] = {
    "section": Section,
    "steels": tuple[Steel, ...],
    "as_formed": AsFormed,
    "critical": CriticalLoads,
}


def member_data(member: Member) -> dict[str, Any]:
    """What is not given is left out, so that the data stay as they are when a member gains an input."""
    data = {"test": member.test, **member.inputs}
    for name, kind in _PARTS.items():
        if (value := getattr(member, name)) is not None:
            data[name] = _dumped(kind, value)
    if others := [
        each for each in member.features if not isinstance(each, AsFormed | Screws | SpotWelds | WebHoles)
    ]:
        data["features"] = {each.name: _dumped(type(each), each) for each in others}
    return data


def member_from(data: Mapping[str, Any]) -> Member:
    if data["test"] not in TESTS:
        raise ValueError(f"there is no kind of test {data['test']!r}")
    parts = {
        name: _adapter(kind).validate_python(data[name]) for name, kind in _PARTS.items() if name in data
    }
    kinds = {kind.name: kind for kind in Feature.__subclasses__()}
    features = tuple(
        _adapter(kinds[name]).validate_python(one) for name, one in data.get("features", {}).items()
    )
    return Member(**{**data, **parts, "features": features})


def _dumped(kind: Any, value: object) -> Any:
    return _adapter(kind).dump_python(value, mode="json", exclude_defaults=True)
