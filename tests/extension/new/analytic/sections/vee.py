"""A toy section: two walls that meet in one bend."""

from analytic.sections.geometry import Part, Section


def vee(depth: float, width: float, thickness: float, radius: float) -> Section:
    part = Part(((-width / 2, depth), (0, 0), (width / 2, depth)), ("web", "web"), thickness, radius)
    sizes = {"depth": depth, "width": width, "thickness": thickness, "radius": radius}
    return Section("vee", (part,), dimensions=(sizes,))
