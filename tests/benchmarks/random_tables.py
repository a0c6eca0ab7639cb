"""Seeded tables of random specimens, for `random_specimens`."""

import itertools

import numpy as np
import pandas as pd

SECTIONS = ("c", "z", "hat", "i", "tube", "closed-hat", "double-hat")
TESTS = ("stub", "bending", "EOF", "IOF", "ETF", "ITF")
COUNT = 60
# The kinds of member that `member_table` draws, each once.
COLUMNS = [
    ("column", s) for s in ("c",) * 6 + ("z", "z", "hat", "tube", "tube", "sigma", "rack", "angle", "i")
]
HOLED = [(test, "c") for test in ("column", "column", *TESTS)]
HOLED += [("column", "tube"), ("stub", "z"), ("bending", "z"), ("IOF", "z"), ("ETF", "hat"), ("EOF", "i")]
OTHERS = [(test, "deck") for test in ("bending", "EOF", "IOF", "ETF", "ITF")]
OTHERS += [(test, "sigma") for test in ("stub", "bending", "IOF", "ETF")]
OTHERS += [("stub", "rack"), ("bending", "rack"), ("ITF", "rack"), ("stub", "angle")]
OTHERS += [
    ("bending", "hat"),
    ("EOF", "hat"),
    ("stub", "c"),
    ("bending", "z"),
    ("ITF", "c"),
    ("stub", "tube"),
]
OTHERS += [("stub", "i"), ("bending", "i")]
STEELS = ("carbon", "carbon", "carbon", "austenitic", "ferritic", "duplex")


def random_row(rng, number, test, section):
    """Webs from h/t = 15 to 250, corners from r/t = 1 to 12, and steels from 230 to 700 MPa."""
    t = rng.uniform(0.8, 3.0)
    h = t * np.exp(rng.uniform(np.log(15), np.log(250)))
    r = min(t * np.exp(rng.uniform(0, np.log(12))), h / 8)
    corner = r + t
    depth = h + 2 * corner
    width = max(depth * rng.uniform(0.25, 0.6), 2 * corner + 6 * t)
    row = {
        "id": f"{number:02}-{test}-{section}",
        "test": test,
        "section": section,
        "depth [mm]": depth,
        "width [mm]": width,
        "thickness [mm]": t,
        "radius [mm]": r,
        "fy [MPa]": rng.uniform(230, 700),
    }
    if section in ("c", "z", "i") and rng.random() < 0.6:
        row["lip [mm]"] = corner + max(width * rng.uniform(0.1, 0.25), 2 * t)
    if "hat" in section:
        row["brim [mm]"] = corner + max(width * rng.uniform(0.2, 0.4), 6 * t)
    if test == "stub":
        row["length [mm]"] = depth * rng.uniform(2, 4)
    elif test != "bending":
        row["bearing [mm]"] = max(depth * rng.uniform(0.2, 0.9), 10 * t)
        row["fastened"] = rng.choice(["yes", "no"])
    elif rng.random() < 0.5:
        row["span [mm]"] = depth * rng.uniform(10, 16)
        row["bearing [mm]"] = depth * rng.uniform(0.4, 1.0)
    return row


def random_table(seed):
    """Every pairing of section and rig comes once, and the open sections then come again."""
    rng = np.random.default_rng(seed)
    pairs = itertools.cycle(itertools.product(SECTIONS, TESTS))
    rows = [
        random_row(rng, n, test, section) for n, (section, test) in zip(range(COUNT), pairs, strict=False)
    ]
    return pd.DataFrame(rows).round(2)


def member_row(rng, number, test, section):
    """Of the proportions that are made: webs from h/t = 30 to 200, and corners from r/t = 1 to 4."""
    t = rng.uniform(0.8, 3.0)
    h = t * np.exp(rng.uniform(np.log(30), np.log(60 if section == "angle" else 200)))
    r = t * rng.uniform(1, min(4, h / t / 20))
    corner = r + t
    depth = h + 2 * corner
    width = max(depth * rng.uniform(*((0.6, 1) if section in ("angle", "deck") else (0.3, 0.6))), 8 * corner)
    row = {"id": f"{number:02}-{test}-{section}", "test": test, "section": section, "depth [mm]": depth}
    row |= {"width [mm]": width, "thickness [mm]": t, "radius [mm]": r, "fy [MPa]": rng.uniform(230, 600)}
    if section in ("sigma", "rack") or (section in ("c", "z", "i", "angle") and rng.random() < 0.75):
        row["lip [mm]"] = 2 * corner + width * rng.uniform(0.1, 0.2)
    if section == "hat":
        row["brim [mm]"] = corner + max(width * rng.uniform(0.2, 0.4), 6 * t)
    if test == "column":
        row |= column_inputs(rng, width)
    elif test == "stub":
        row["length [mm]"] = depth * rng.uniform(2, 4)
    elif test != "bending":
        row["bearing [mm]"] = max(depth * rng.uniform(0.2, 0.9), 10 * t)
        row["fastened"] = rng.choice(["yes", "no"])
    elif rng.random() < 0.5:
        row["span [mm]"] = round(depth * rng.uniform(10, 16))
        row["shear_span [mm]"] = row["span [mm]"] / rng.choice([2, 3])
    return row


def column_inputs(rng, width):
    """From 10 to 50 widths long, which in a channel is an L/r of about 30 to 150."""
    length = width * rng.uniform(10, 50)
    row = {"length [mm]": length, "material": rng.choice(STEELS)}
    row["warping"] = rng.choice(["fixed", "free"], p=[0.7, 0.3])
    row["ends"] = rng.choice(["pinned", "fixed"], p=[0.8, 0.2])
    if row["ends"] == "pinned":
        row["pin_axis"] = rng.choice(["minor", "major", "both"])
        row["pin_offset [mm]"] = rng.choice([0, rng.uniform(20, 80)])
        row["eccentricity [mm]"] = rng.choice([0, width * rng.uniform(-0.3, 0.3)])
    if rng.random() < 0.2:
        row["unbraced_length [mm]"] = length / 2 + 1
    return row


def hole_inputs(rng, row):
    depth = (row["depth [mm]"] - 2 * (row["radius [mm]"] + row["thickness [mm]"])) * rng.uniform(0.2, 0.7)
    length = depth * rng.choice([1, rng.uniform(1.5, 2.5)])
    holes = {"hole_depth [mm]": depth, "hole_length [mm]": length}
    if "bearing [mm]" in row:
        holes["hole_distance [mm]"] = row["depth [mm]"] * rng.uniform(0, 0.6)
    elif row["test"] != "stub":
        holes["hole_spacing [mm]"] = length + row["depth [mm]"] * rng.uniform(1, 4)
    return holes


def other_inputs(rng, row):
    """Sloping webs for decks and hats, screws for an I, and a groove for the other plain shapes."""
    if row["section"] in ("deck", "hat"):
        return {"web_angle [deg]": rng.uniform(50, 88)}
    if row["section"] in ("c", "z", "tube"):
        return {"web_stiffener_depth [mm]": row["depth [mm]"] * rng.uniform(0.06, 0.1)}
    return screw_inputs(rng, row)


def screw_inputs(rng, row):
    return {"screw_spacing [mm]": row["depth [mm]"] * rng.uniform(0.5, 1.5)} if row["section"] == "i" else {}


def member_table(seed):
    """Columns, members with web holes, and the sections that `random_table` lacks."""
    rng, rows = np.random.default_rng([seed, 1]), []
    for kinds, more in ((COLUMNS, screw_inputs), (HOLED, hole_inputs), (OTHERS, other_inputs)):
        for test, section in kinds:
            row = member_row(rng, len(rows), test, section)
            rows.append(row | more(rng, row))
    return pd.DataFrame(rows).round(3)


def column_table():
    """Two ordinary lipped channels. The deeper buckles locally first, and the other mostly as a whole."""
    shape = {"width [mm]": 50, "lip [mm]": 15, "thickness [mm]": 1.5, "radius [mm]": 3, "fy [MPa]": 350}
    return pd.DataFrame(
        {
            "id": f"C{depth}-{length}",
            "test": "stub",
            "section": "c",
            "depth [mm]": depth,
            "length [mm]": length,
        }
        | shape
        for depth, length in itertools.product((150, 100), (2500, 4000, 6000))
    )
