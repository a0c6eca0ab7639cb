"""Every way to make a section: the named shapes, their registry, and a drawn centre line."""

from analytic.sections.catalogue import (
    back_to_back,
    channel,
    channel_pair,
    closed_hat,
    double_hat,
    hat,
    tube,
    zed,
)
from analytic.sections.drawn import centre_line, polyline, upright, without_stiffeners
from analytic.sections.registry import SHAPES, Shape

__all__ = [
    "SHAPES",
    "Shape",
    "back_to_back",
    "centre_line",
    "channel",
    "channel_pair",
    "closed_hat",
    "double_hat",
    "hat",
    "polyline",
    "tube",
    "upright",
    "without_stiffeners",
    "zed",
]
