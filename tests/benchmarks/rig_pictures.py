"""Draws the rigs of docs/rigs.md and docs/crushing.md, as studies/models/rigs builds them. Not to scale.

python -m tests.benchmarks.rig_pictures [FOLDER]
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Circle, FancyBboxPatch, Polygon, Rectangle

FOLDER = Path(__file__).parents[2] / "docs" / "rigs"
STEEL, SHEET, RIGID, INK, BLACK, TIE = "#1d3f66", "#dfe9f4", "#9aa0a6", "#a2400f", "#222222", "#1b7a4a"
WIDTH, DEPTH = 840, 60  # of a picture and of a beam, in hundredths of an inch
UP, DOWN = 1, -1


def line(*points: tuple[float, float], color: str = BLACK, width: float = 0.8, style: str = "-") -> None:
    plt.plot(*zip(*points, strict=True), color=color, linewidth=width, linestyle=style, zorder=2)


def shape(patch: Any, fill: str, edge: str = BLACK) -> None:
    patch.set(facecolor=fill, edgecolor=edge, linewidth=0.9, zorder=2)
    plt.gca().add_patch(patch)


def box(left: float, right: float, low: float, high: float, fill: str = RIGID) -> None:
    shape(Rectangle((left, low), right - left, high - low), fill, STEEL if fill == SHEET else BLACK)


def text(x: float, y: float, words: str, align: str = "center", **style: Any) -> None:
    plt.text(x, y, words, ha=align, va="center", **{"color": BLACK} | style)


def title(x: float, y: float, words: str) -> None:
    text(x, y, words, "left", fontweight="bold")


def note(x: float, y: float, words: str, at: tuple[float, float]) -> None:
    """A remark that starts or ends at (x, y), with a leader from there to what it describes."""
    side = 1 if x >= at[0] else -1
    line(at, (x, y), width=0.5)
    text(x + 4 * side, y, words, "left" if side > 0 else "right")


def arrow(start: tuple[float, float], end: tuple[float, float], style: str = "-|>", **more: Any) -> None:
    look = {"arrowstyle": style, "color": BLACK, "linewidth": 1.6, "shrinkA": 0, "shrinkB": 0} | more
    plt.annotate("", end, start, arrowprops=look)


def across(name: str, left: float, right: float, y: float, source: float, label: float | None = None) -> None:
    """A level dimension, with extension lines from the height `source`. Its name is centred at `label`."""
    for x in (left, right):
        line((x, source), (x, y + np.copysign(4, y - source)), color=INK, width=0.4)
    arrow((left, y), (right, y), "<|-|>", color=INK, linewidth=0.6, mutation_scale=6)
    text((left + right) / 2 if label is None else label, y + 9, name, color=INK, family="monospace")


def up(name: str, low: float, high: float, x: float, source: float) -> None:
    """An upright dimension, with extension lines from the x of `source`, and its name on the far side."""
    side = np.sign(x - source)
    for y in (low, high):
        line((source, y), (x + 4 * side, y), color=INK, width=0.4)
    arrow((x, low), (x, high), "<|-|>", color=INK, linewidth=0.6, mutation_scale=6)
    text(x + 5 * side, (low + high) / 2, name, "left" if side > 0 else "right", color=INK, family="monospace")


def load(x: float, y: float, name: str = "P", side: int = UP) -> None:
    """A force on the point (x, y), from above or below."""
    arrow((x, y + 32 * side), (x, y))
    text(x + 7, y + 26 * side, name, "left", style="italic")


def ground(x: float, y: float, half: float = 17) -> None:
    line((x - half, y), (x + half, y))
    for each in np.arange(x - half + 5, x + half + 1, 5):
        line((each, y), (each - 5, y - 6), width=0.5)


def pin(x: float, y: float) -> None:
    shape(Circle((x, y), 3.2), "white")


def support(x: float, y: float, height: float = 17, rolls: bool = True) -> None:
    """A pin at (x, y), on rollers or on the ground."""
    shape(Polygon([(x, y), (x - 10, y - height), (x + 10, y - height)]), "white")
    pin(x, y)
    for each in (x - 6, x + 6) if rolls else ():
        shape(Circle((each, y - height - 3), 3), "white")
    ground(x, y - height - 6 * rolls)


def restraint(x: float, y: float, side: int) -> None:
    """A link to a wall on the right (`side` 1) or the left, which stops sideways movement only."""
    wall = x + 24 * side
    line((x, y), (wall, y), color=TIE, width=1.6)
    line((wall, y - 9), (wall, y + 9))
    for each in range(-5, 10, 4):
        line((wall, y + each), (wall + 5 * side, y + each - 5), width=0.5)


def beam(left: float, right: float, y: float, held: tuple[float, ...] = ()) -> None:
    """A member seen from the side, with a cross on each flange where it is `held` sideways."""
    box(left, right, y, y + DEPTH, SHEET)
    for x in held:
        plt.plot([x, x], [y, y + DEPTH], "x", color=TIE, markersize=7, markeredgewidth=1.8)


def plate(x: float, y: float, side: int, half: float = 25, setback: float | None = None) -> None:
    """A bearing plate on the face at y. If it rocks, its pivot is `setback` behind that face."""
    box(x - half, x + half, y, y + 9 * side)
    if setback:
        shape(Polygon([(x - 9, y + 9 * side), (x + 9, y + 9 * side), (x, y + setback * side)]), RIGID)
    if setback is not None:
        pin(x, y + setback * side)


def channel(x: float, y: float, way: int = 1, size: float = 1, style: str = "-") -> None:
    """A lipped channel with the foot of its web at (x, y), and its flanges to the right (`way` 1) or left."""
    points = [(28, 10), (28, 1), (0, 1), (0, DEPTH - 1), (28, DEPTH - 1), (28, DEPTH - 10)]
    width = 2.2 if style == "-" else 1.0
    line(*((x + way * size * u, y + size * v) for u, v in points), color=STEEL, width=width, style=style)


def hole(x: float, y: float, length: float, depth: float) -> None:
    corner, rounded = (x - length / 2, y - depth / 2), f"round,pad=0,rounding_size={depth / 2}"
    shape(FancyBboxPatch(corner, length, depth, boxstyle=rounded), "white", STEEL)


def tied_pair(y: float) -> None:
    channel(715, y)
    channel(800, y, -1, style="--")
    for level in (y - 2, y + DEPTH + 2):
        line((729, level), (786, level), color=TIE, width=2)
    text(757, y - 34, "section at a tie:\none of a facing pair\nis modelled")


def between_plates(y: float) -> None:
    for face, side in ((y + DEPTH, UP), (y, DOWN)):
        plate(760, face, side, 42)
        line((760, face - 6 * side), (760, face + 14 * side), width=2.5)
    channel(746, y)
    up("depth", y, y + DEPTH, 712, 716)
    text(760, y - 42, "section at the plates,\nwith bolts if fastened")


def stub() -> None:
    box(290, 360, 40, 180, SHEET)
    box(260, 390, 28, 40)
    box(260, 390, 180, 192)
    ground(325, 28, 65)
    load(325, 192)
    up("length", 40, 180, 235, 257)
    note(420, 205, "the platen stays parallel", (380, 192))
    note(420, 60, "both ends clamped", (360, 41))
    channel(620, 85)
    up("depth", 85, 145, 608, 617)
    across("width", 620, 648, 158, 148)
    text(634, 68, "section")


def column() -> None:
    title(20, 425, "ends = pinned")
    box(185, 215, 90, 330, SHEET)
    line((196, 80), (196, 340), width=0.5, style="-.")
    for face, side in ((90, DOWN), (330, UP)):
        box(175, 240, face, face + 7 * side)
        box(225, 231, face + 7 * side, face + 32 * side)
    support(228, 58, rolls=False)
    restraint(228, 362, 1)
    pin(228, 362)
    load(228, 366)
    restraint(215, 210, 1)
    note(262, 245, "brace: prevents twist and\nminor-axis bending", (228, 211))
    up("length", 90, 330, 90, 172)
    up("unbraced_length", 90, 210, 275, 248)
    up("pin_offset", 330, 362, 275, 260)
    up("pin_offset", 58, 90, 275, 244)
    across("eccentricity", 196, 228, 350, 342, label=147)
    note(262, 290, "rigid end plate and link", (236, 330))
    note(170, 270, "centroidal\naxis", (196, 255))

    channel(500, 150, size=2)
    line((517, 132), (517, 285), width=0.5, style="-.")
    line((482, 210), (596, 210), width=0.5, style="-.")
    plt.plot(570, 210, "o", color=BLACK, markersize=5)
    text(517, 295, "minor axis")
    text(478, 210, "major\naxis", "right")
    note(580, 236, "load", (570, 210))
    across("eccentricity", 517, 570, 112, 128, label=616)
    line((570, 204), (570, 128), color=INK, width=0.4)
    text(545, 82, "section: a positive eccentricity\nis towards the lips")

    title(690, 425, "ends = fixed")
    box(745, 775, 90, 330, SHEET)
    box(725, 795, 83, 90)
    box(725, 795, 330, 337)
    ground(760, 83, 35)
    load(760, 337)
    up("length", 90, 330, 712, 722)
    text(760, 50, "neither end\nrotates or twists")


def uniform_bending() -> None:
    beam(90, 600, 85, held=(175, 345, 515))
    for x, side in ((90, -1), (600, 1)):
        box(x - 3, x + 3, 85, 145)
        support(x, 115, 47, rolls=side > 0)
        arrow((x + 18 * side, 88), (x + 18 * side, 142), connectionstyle=f"arc3,rad={0.55 * side}")
        text(x + 46 * side, 115, "M", style="italic")
    across("length", 90, 600, 25, 52)
    across("unbraced_length", 175, 345, 170, 152)
    note(490, 180, "lateral brace", (515, 145))
    note(625, 180, "rigid end section", (602, 145))
    braced_section(85)


def braced_section(y: float) -> None:
    channel(760, y)
    restraint(760, y + 1, -1)
    restraint(760, y + DEPTH - 1, -1)
    text(760, y - 26, "section at a brace")


def bending() -> None:
    for y in (315, 65):
        beam(60, 630, y, held=(117, 269, 421, 573) if y < 100 else ())
        for x in (60, 630):
            box(x - 3, x + 3, y, y + DEPTH)
            support(x, y + DEPTH / 2, 47)
        across("span", 60, 630, y - 50, y - 32)
    title(20, 455, "Four-point bending, through bearing plates")
    for x in (250, 440):
        plate(x, 375, UP, setback=0)
        load(x, 384, "P/2")
    across("shear_span", 60, 250, 425, 380)
    across("bearing", 415, 465, 350, 372, label=495)
    note(500, 410, "the plates rock and roll", (462, 384))
    note(100, 298, "rigid end section", (62, 318))
    text(760, 345, "braced continuously,\nunless an\nunbraced_length\nis given")
    title(20, 210, "Three-point bending, here blocked and with discrete braces")
    box(342, 348, 65, 125)
    load(345, 125)
    across("shear_span = span / 2", 60, 345, 168, 130)
    across("unbraced_length", 421, 573, 150, 132)
    note(375, 48, "blocked: a rigid section", (347, 68))
    note(600, 180, "lateral brace", (575, 128))
    braced_section(65)


def eof() -> None:
    beam(50, 650, 125, held=(232, 468))
    box(325, 375, 125, 185)
    load(350, 185)
    for x in (115, 585):
        plate(x, 125, DOWN, setback=20)
        support(x, 105)
    across("overhang", 50, 90, 200, 188, label=54)
    across("bearing", 90, 140, 200, 128, label=120)
    across("span", 115, 585, 50, 72)
    across("length", 50, 650, 20, 122)
    note(392, 98, "rigid length", (360, 125))
    note(490, 210, "ties at the quarter points", (468, 185))
    note(165, 92, "plates under test,\non rockers and rollers", (135, 116))
    tied_pair(125)


def iof() -> None:
    beam(50, 650, 105, held=(212, 488))
    for x in (75, 625):
        box(x - 25, x + 25, 105, 165)
        support(x, 135, 47)
    plate(350, 165, UP)
    load(350, 174)
    across("bearing", 325, 375, 135, 162, label=406)
    across("span", 75, 625, 50, 72)
    across("length", 50, 650, 20, 102)
    note(110, 190, "rigid length", (85, 165))
    note(305, 208, "plate under test, kept level", (330, 174))
    note(510, 190, "ties at the quarter points", (488, 165))
    tied_pair(105)


def etf() -> None:
    beam(140, 520, 100)
    for face, side in ((160, UP), (100, DOWN)):
        plate(205, face, side, setback=20)
        load(205, face + 24 * side, side=side)
    across("overhang", 140, 180, 125, 125, label=104)
    across("bearing", 180, 230, 125, 100, label=262)
    across("length", 140, 520, 20, 97)
    note(265, 195, "the plates rock about pivots behind their faces", (209, 181))
    note(535, 130, "free end", (520, 130))
    between_plates(100)


def itf() -> None:
    beam(50, 620, 100)
    for face, side in ((160, UP), (100, DOWN)):
        plate(335, face, side)
        load(335, face + 9 * side, side=side)
    for x in (230, 440):
        hole(x, 130, 70, 26)
    across("bearing", 310, 360, 125, 160)
    across("hole_distance", 360, 405, 182, 135, label=412)
    across("hole_length", 195, 265, 182, 135)
    up("hole_depth", 117, 143, 492, 464)
    across("hole_spacing", 230, 440, 42, 114, label=280)
    across("overhang", 50, 310, 74, 90)
    across("length", 50, 620, 15, 97)
    note(470, 76, "the plates stay parallel", (358, 91))
    between_plates(100)


def crushing() -> None:
    for x in (150, 560):
        box(x - 28, x + 28, 40, 190, SHEET)
        box(x - 55, x + 55, 28, 40)
        box(x - 55, x + 55, 190, 200)
        ground(x, 28, 55)
        line((x - 55, 125), (x + 55, 125), style="--")
        up("length", 40, 190, x - 72, x - 58)
        up("stroke", 125, 190, x + 72, x + 58)
    title(20, 305, "Ram")
    arrow((150, 240), (150, 200))
    text(158, 226, "speed", "left", color=INK, family="monospace")
    note(222, 75, "the ends bear on the\nplatens, and can slip,\ntilt and lift off", (178, 41))
    title(430, 305, "Drop mass")
    box(512, 608, 200, 250, "#d5d8db")
    text(560, 225, "drop_mass", color=INK, family="monospace")
    for x in (501, 619):
        line((x, 196), (x, 275), width=1.4)
    arrow((560, 288), (560, 250))
    text(566, 276, "speed", "left", color=INK, family="monospace")
    note(645, 250, "guide", (619, 240))
    for x, out in ((532, -7), (588, 7)):
        for y, inwards in ((40, 7), (190, -7)):
            shape(Polygon([(x, y), (x + out, y), (x, y + inwards)]), BLACK)
    note(632, 75, "both ends are welded\nto rigid plates", (592, 44))


HEIGHTS: dict[Callable[[], None], int] = {
    stub: 235,
    column: 445,
    uniform_bending: 200,
    bending: 475,
    eof: 235,
    iof: 225,
    etf: 230,
    itf: 215,
    crushing: 325,
}


def main(folder: Path) -> None:
    fonts = {"font.sans-serif": ["DejaVu Sans", "Verdana"], "font.monospace": ["DejaVu Sans Mono", "Menlo"]}
    plt.rcParams.update({"font.size": 8.5, "svg.hashsalt": "rigs", "svg.fonttype": "none"} | fonts)
    folder.mkdir(exist_ok=True)
    for draw, height in HEIGHTS.items():
        figure = plt.figure(figsize=(WIDTH / 100, height / 100), facecolor="white")
        figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(0, height)).axis("off")
        draw()
        figure.savefig(folder / f"{draw.__name__.replace('_', '-')}.svg", metadata={"Date": None})
        plt.close(figure)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else FOLDER)
