"""Every name, argument and flag that release 0.1.0 (fe47f49) promised is still there.

surface.json is what surface.py printed with that release on the path. Add to the product, never edit that.
"""

import json
from pathlib import Path

import pytest

from analytic.member import AsFormed, Member
from analytic.sections.shapes import channel
from analytic.steels.steel import Coupon, Steel
from studies import api
from tests.release import surface

RELEASED = json.loads(Path(__file__).with_name("surface.json").read_text(encoding="utf-8"))
MEMBER = "analytic.member.Member"


def breaks(old, new):
    """How a call that was right for the parameters `old` could now fail, or mean something else."""

    def by_position(listed):
        names = [one.partition("=")[0] for one in listed]
        return names[: names.index("*")] if "*" in names else names

    def defaults(listed):
        return dict(one.partition("=")[::2] for one in listed if one != "*")

    was, now = defaults(old), defaults(new)
    found = [f"{name} is gone" for name in was if name not in now]
    found += [f"{name} is new and needed" for name in now if not (name in was or now[name] or "*" in name)]
    found += [
        f"{name} has another default" for name in was if was[name] and now.get(name, was[name]) != was[name]
    ]
    if by_position(new)[: len(by_position(old))] != by_position(old):
        found.append("the order has changed")
    return found


@pytest.mark.parametrize(
    ("new", "fault"),
    [
        (["a", "b=1", "d=2", "*", "c=None"], None),
        (["a", "b=1"], "c is gone"),
        (["a", "b=1", "*", "c=None", "d"], "d is new and needed"),
        (["a", "b=2", "*", "c=None"], "b has another default"),
        (["a", "*", "b=1", "c=None"], "the order has changed"),
    ],
)
def test_the_comparison_finds_each_kind_of_break(new, fault):
    assert breaks(["a", "b=1", "*", "c=None"], new) == ([fault] if fault else [])


def test_every_name_takes_what_it_took_and_gives_what_it_gave():
    faults = []
    for path, old in RELEASED["names"].items():
        try:
            new = surface.describe(surface.named(path))
        except (ImportError, AttributeError):
            faults.append(f"{path} is gone")
            continue
        if path != MEMBER:  # it takes its inputs as *args and **kwargs, so the next test calls it
            faults += [f"{path}: {fault}" for fault in breaks(old["parameters"], new["parameters"])]
        for name, taken in old["attributes"].items():
            found = breaks(taken, new["attributes"][name]) if name in new["attributes"] else ["it is gone"]
            faults += [f"{path}, .{name}: {fault}" for fault in found]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("test", ["stub", "bending", "EOF", "IOF", "ETF", "ITF"])
def test_a_member_takes_and_gives_every_released_input_by_position_and_by_name(test):
    names = [one.partition("=")[0] for one in RELEASED["names"][MEMBER]["parameters"]]
    given = {name: float(place) for place, name in enumerate(names)}
    given |= {"section": channel(150, 60, 1.5, 3), "steels": (Steel((Coupon(350),)),), "test": test}
    given |= {"fastened": True, "tied": False, "as_formed": AsFormed(1.4, 400, 1.3, 420)}
    for member in (Member(*given.values()), Member(**given)):
        assert {name: getattr(member, name) for name in names} == given
    bare = Member(*list(given.values())[:3])
    assert [getattr(bare, name) for name in names[3:]] == [None] * len(names[3:])


def test_every_command_takes_what_it_took():
    today = surface.commands()
    for command, old in RELEASED["commands"].items():
        new = today[command]
        assert len(new["arguments"]) >= len(old["arguments"]), command
        for place, argument in enumerate(new["arguments"]):
            was = old["arguments"][place] if place < len(old["arguments"]) else argument | {"required": False}
            assert argument["required"] <= was["required"] and argument["count"] in (was["count"], -1), (
                command
            )
        for flag, was in old["options"].items():
            now = new["options"][flag]
            assert now["takes_value"] == was["takes_value"], (command, flag)
            assert now["repeatable"] >= was["repeatable"], (command, flag)
            assert set(now["choices"]) >= set(was["choices"]) or not now["choices"], (command, flag)
        for flag, now in new["options"].items():
            assert not now["required"] or old["options"][flag]["required"], (command, flag)


def test_every_bundled_name_is_still_known():
    assert set(api.list_formulas()["id"]) >= set(RELEASED["bundled"]["formulas"])
    assert set(api.list_studies()["name"]) >= set(RELEASED["bundled"]["studies"])
    assert set(api.list_maps()["name"]) >= set(RELEASED["bundled"]["maps"])
