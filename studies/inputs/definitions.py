"""The steels and the sections that a study file defines by name."""

from dataclasses import replace
from typing import Any

from analytic.sections.geometry import GeometryError
from analytic.sections.shapes import SHAPES, Shape, centre_line
from analytic.steels.steel import Coupon, Steel
from studies.core.units import LENGTH, STRESS
from studies.inputs import limits
from studies.inputs.block import Block
from studies.inputs.columns import CHARACTER, STRAIN_RATE, STRENGTHS
from studies.inputs.curve import CURVE, read_curve, strengths_from_curve
from studies.inputs.entry import Entry
from studies.inputs.fields import Field, by_spelling, spelling
from studies.inputs.specimens import UNKNOWN_SECTION
from studies.inputs.steels import NamedSteels, Stated, read_coupon, stated_steel

_FIT = tuple(Field(f"fit_c{power}", (STRESS,), signed=True) for power in range(3))
_COUPON = by_spelling(STRAIN_RATE, *STRENGTHS, *_FIT, Field("measured", flag=True))
_STEEL = by_spelling(*STRENGTHS, *CHARACTER, CURVE, Field("coupons"))
_SECTION = by_spelling(Field("points", (LENGTH,), signed=True), Field("closed", flag=True))


def read_named_steels(study: Block) -> NamedSteels:
    steels: dict[str, Stated | None] = {}
    for name, block in study.named_blocks("steels"):
        if spelling(name) in steels:
            block.blame("", "another steel has this name, but for case, spaces or hyphens")
        steels[spelling(name)] = _steel(name, block)
    return steels


def read_shapes(study: Block) -> dict[str, Shape | None]:
    """The catalogue shapes, and the study's own."""
    shapes: dict[str, Shape | None] = dict(SHAPES)
    taken = {spelling(name) for name in (*SHAPES, UNKNOWN_SECTION)}
    for name, block in study.named_blocks("sections"):
        if spelling(name) in taken:
            block.blame("", "another section has this name; choose a new one")
        else:
            shapes[name] = _shape(block)
        taken.add(spelling(name))
    return shapes


def _steel(name: str, block: Block) -> Stated | None:
    entry = block.entry(_STEEL, apart=("curve", "coupons"))
    curve, derived = None, []
    if key := block.key_of("curve", _STEEL):
        curve = read_curve(block, key)
        if curve is None:
            return None
    if listed := block.key_of("coupons", _STEEL):
        coupons = _coupons(block, listed, entry)
        entry.values |= {"fy": coupons[0].fy} if coupons else {}
    if key and curve:
        entry.headings["curve"] = key
        derived = strengths_from_curve(entry, curve, entry.values.get("E", Steel.E))
    if not listed:
        coupons = (coupon,) if (coupon := read_coupon(entry)) else ()
    stated = stated_steel(entry, name, coupons, curve=curve)
    return stated and replace(stated, assumed=(*stated.assumed, *(() if listed else derived)))


def _coupons(block: Block, key: str, steel: Entry) -> tuple[Coupon, ...]:
    for field in STRENGTHS:
        if field.name in steel.values:
            steel.blame(field.name, "a steel with [[coupons]] takes its strengths from them; move this there")
    found = [_coupon(each.entry(_COUPON)) for each in block.blocks(key)]
    coupons = sorted(filter(None, found), key=lambda coupon: coupon.strain_rate)
    if block.content[key] == []:
        block.blame(key, "at least one coupon is needed")
    if len({coupon.strain_rate for coupon in coupons}) < len(coupons):
        block.blame(key, "two coupons have the same strain_rate; give their average")
        return ()
    return tuple(coupons) if all(found) else ()


def _coupon(entry: Entry) -> Coupon | None:
    more: dict[str, Any] = {k: v for k, v in entry.values.items() if k in ("strain_rate", "measured")}
    terms = [field.name for field in _FIT]
    if any(term in entry.values for term in terms) and entry.has(*terms, needed_by="a compression fit"):
        more["compression_fit"] = tuple(entry.values[term] for term in terms)
    coupon = read_coupon(entry, **more)
    return None if entry.unreadable else coupon


def _shape(block: Block) -> Shape | None:
    entry = block.entry(_SECTION, apart=("points",))
    key = block.key_of("points", _SECTION)
    if key is None:
        entry.has("points", needed_by="a section")
        return None
    points = block.rows(key, _SECTION)
    if points is None:
        return None
    if len(points) > limits.POLYLINE_POINTS:
        block.blame(key, f"the centre line is over the limit of {limits.POLYLINE_POINTS} points")
        return None
    shape = centre_line(tuple(points), entry.values.get("closed", False))
    try:
        shape.draw(thickness=1.0)  # with sharp corners, only the points can be at fault
    except GeometryError as error:
        block.blame(key, str(error))
        return None
    return shape
