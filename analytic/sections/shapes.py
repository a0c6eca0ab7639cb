"""Every way to make a section: the named shapes, their registry, and a drawn centre line."""

from analytic.sections.catalogue import (
    back_to_back,
    channel,
    channel_pair,
    closed_hat,
    deck,
    double_hat,
    hat,
    tube,
    zed,
)
from analytic.sections.drawn import centre_line, polyline, upright, without_stiffeners
from analytic.sections.profiles import angle, rack, sigma
from analytic.sections.registry import SHAPES, Shape
from analytic.sections.stiffeners import with_stiffeners

__all__ = [
    "SHAPES",
    "Shape",
    "angle",
    "back_to_back",
    "centre_line",
    "channel",
    "channel_pair",
    "closed_hat",
    "deck",
    "double_hat",
    "hat",
    "polyline",
    "rack",
    "sigma",
    "tube",
    "upright",
    "with_stiffeners",
    "without_stiffeners",
    "zed",
]
