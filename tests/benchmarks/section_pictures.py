"""Draws the named shapes of docs/study-files.md, with their dimensions, from the real geometry.

python -m tests.benchmarks.section_pictures [FILE]
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc

from analytic.sections.geometry import Point, Section
from analytic.sections.shapes import SHAPES

PICTURE = Path(__file__).parents[2] / "docs" / "sections.svg"
STEEL, INK, T = "#1d3f66", "#a2400f", 3.0
SHEET = {"depth": 100, "width": 55, "thickness": T, "radius": 2}


def draw(axes: Axes, kind: str, title: str = "", **sizes: float) -> tuple[Point, ...]:
    """The section to scale, with its seams. Returns the corners of its first part's centre line."""
    section: Section = SHAPES[kind].build(SHEET | sizes)
    for part in section.parts:
        line = np.array([complex(*each.point(n / 8)) for each in part.segments for n in range(9)])
        line = line[np.abs(np.diff(line, prepend=np.inf)) > 1e-9]
        steps = np.diff(line) / np.abs(np.diff(line))
        along = np.concatenate([steps[:1], steps]) + np.concatenate([steps, steps[-1:]])
        normal = 1j * along / np.abs(along) * T / 2
        faces = np.concatenate([line + normal, (line - normal)[::-1]])
        axes.fill(faces.real, faces.imag, color=STEEL, linewidth=0)
    for seam in section.seams:
        axes.plot(*seam.point, "o", color=INK, markeredgecolor="white", markersize=6)
    axes.set_title(title or kind, loc="left", fontweight="bold", fontsize=10)
    return section.parts[0].points


def across(axes: Axes, name: str, left: float, right: float, y: float, side: int = 1) -> None:
    """A level dimension, named above (`side` 1) or below (-1)."""
    axes.plot([left, right], [y, y], "|-", color=INK, linewidth=0.7, markersize=5)
    axes.text(
        (left + right) / 2, y + 3 * side, name, color=INK, ha="center", va="bottom" if side > 0 else "top"
    )


def up(axes: Axes, name: str, low: float, high: float, x: float, side: int = 1) -> None:
    """An upright dimension, named to the right (`side` 1) or the left (-1)."""
    axes.plot([x, x], [low, high], "_-", color=INK, linewidth=0.7, markersize=5)
    axes.text(
        x + 3 * side, (low + high) / 2, name, color=INK, va="center", ha="left" if side > 0 else "right"
    )


def turn(axes: Axes, name: str, at: Point, start: float, end: float, label: Point) -> None:
    """An angle from a level line."""
    level = 0 if 0 in (start, end) else 180
    axes.plot([at[0], at[0] + (22 if level == 0 else -22)], [at[1]] * 2, color=INK, linewidth=0.5)
    axes.add_patch(Arc(at, 32, 32, theta1=start, theta2=end, color=INK, linewidth=0.7))
    axes.text(at[0] + label[0], at[1] + label[1], name, color=INK, va="center")


def main(path: Path) -> None:
    plt.rcParams.update({"font.size": 8.5, "svg.hashsalt": "sections", "svg.fonttype": "none"})
    layout = [
        ["c", "z", "grooves"],
        ["sigma", "rack", "angle"],
        ["hat", "deck", "deck"],
        ["i", "double", "closed"],
    ]
    figure, panels = plt.subplot_mosaic(layout, figsize=(9.6, 8.6), layout="constrained")
    for name, axes in panels.items():
        left, right = {"deck": (-210, 210), "c": (-60, 150), "z": (-95, 115)}.get(name, (-55, 155))
        left, right = (-105, 105) if name in ("hat", "i", "double", "closed") else (left, right)
        bottom = -64 if name == "double" else -22
        axes.set(aspect="equal", xlim=(left, right), ylim=(bottom, bottom + 144))
        axes.axis("off")

    draw(axes := panels["c"], "c", lip=18, bottom_width=68, bottom_lip=24)
    up(axes, "depth", 0, 100, -8, -1)
    across(axes, "width", 0, 55, 107)
    up(axes, "lip", 82, 100, 62)
    across(axes, "bottom_width", 0, 68, -7, -1)
    up(axes, "bottom_lip", 0, 24, 75)

    points = draw(axes := panels["z"], "z", lip=24, lip_angle=50)
    across(axes, "width", 0, 55, 107)
    turn(axes, "lip_angle", points[1], -50, 0, (20, -8))

    draw(
        axes := panels["grooves"],
        "c",
        "stiffeners",
        lip=18,
        web_stiffener_depth=10,
        web_stiffeners=2,
        flange_stiffener_depth=8,
    )
    across(axes, "", 1.5, 11.5, 50)
    axes.text(15, 50, "web_stiffener_depth", color=INK, va="center")
    up(axes, "web_stiffener_width", 59.5, 79.5, 18)
    axes.text(18, 30, "web_stiffeners = 2", color=INK, va="center")
    across(axes, "flange_stiffener_width", 19.5, 35.5, 107)

    draw(axes := panels["sigma"], "sigma", lip=15, recess=14, outer_web=20, inner_web=34)
    up(axes, "outer_web", 80, 100, -7, -1)
    up(axes, "inner_web", 33, 67, 24)
    across(axes, "", 1.5, 15.5, 50)
    axes.text(-2, 50, "recess", color=INK, va="center", ha="right")

    draw(axes := panels["rack"], "rack", width=45, lip=24, rear_flange=40, rear_lip=15)
    across(axes, "width", 0, 45, 107)
    up(axes, "lip", 76, 100, 51)
    across(axes, "rear_flange", 42, 82, 69, -1)
    up(axes, "rear_lip", 76, 91, 89)

    draw(axes := panels["angle"], "angle", width=80, lip=20)
    up(axes, "depth", 0, 100, -8, -1)
    across(axes, "width", 0, 80, -7, -1)
    up(axes, "lip", 0, 20, 87)

    mitre = T / 2 * np.tan(np.radians(35))
    points = draw(axes := panels["hat"], "hat", depth=75, brim=32, lip=15, web_angle=70)
    across(axes, "width", -27.5, 27.5, 82)
    across(axes, "brim", points[-3][0] - mitre, points[-1][0] + T / 2, -7, -1)
    up(axes, "lip", 0, 15, 91)
    turn(axes, "web_angle", points[2], 0, 70, (18, 11))

    points = draw(
        axes := panels["deck"],
        "deck",
        "deck, ribs = 3",
        depth=60,
        width=48,
        web_angle=70,
        ribs=3,
        rib_spacing=125,
        brim=25,
    )
    across(axes, "width", -24, 24, 67)
    across(axes, "rib_spacing", 0, 125, 90)
    across(axes, "bottom_width", points[4][0] - mitre, points[5][0] + mitre, -7, -1)
    across(axes, "brim", points[-2][0] - mitre, points[-1][0], -7, -1)

    draw(panels["i"], "i", "i, with its seams", lip=18)
    draw(axes := panels["double"], "double-hat", depth=48, width=80, brim=30)
    up(axes, "depth", 0, 48, 74)
    draw(axes := panels["closed"], "closed-hat", depth=70, width=80, brim=30)
    across(axes, "width_2", -67, 67, -10, -1)
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else PICTURE)
