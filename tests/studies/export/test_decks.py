"""What a deck must hold to be complete, read back from its text. Abaqus itself is not at hand."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from studies.export.analyses import buckling_deck, collapse_deck
from studies.export.deck import comment, field
from studies.export.source import SCALES, analyse
from studies.inputs import load_study
from studies.models.case import prepare
from tests.studies.export.specimens import write_table

RIGS = ("closed-hat", "uniform-moment", "four-point-plates", "ETF-bolted", "ITF", "EOF", "IOF")
SECTIONS = {
    "SHELL SECTION",
    "BEAM SECTION",
    "SOLID SECTION",
    "CONNECTOR SECTION",
    "SPRING",
    "GAP",
    "RIGID BODY",
}
NAMED_BY = {"NSET": "NSET", "TIE NSET": "NSET", "ELSET": "ELSET", "MATERIAL": "MATERIAL"}
NAMED_BY |= {"BEHAVIOR": "CONNECTOR BEHAVIOR", "INTERACTION": "SURFACE INTERACTION"}


@dataclass
class Card:
    keyword: str
    options: dict
    rows: list


class Read:
    def __init__(self, text):
        self.cards = []
        for line in text.splitlines():
            words = [word.strip() for word in line.split(",")]
            if not line.startswith("*"):
                self.cards[-1].rows.append(words)
            elif not line.startswith("**"):
                self.cards.append(
                    Card(words[0][1:], dict(word.partition("=")[::2] for word in words[1:]), [])
                )
        self.nodes = np.array(self.rows("NODE"), float)[:, 1:]

    def all(self, keyword, **options):
        return [c for c in self.cards if c.keyword == keyword and options.items() <= c.options.items()]

    def rows(self, keyword, **options):
        return [row for card in self.all(keyword, **options) for row in card.rows]

    def members(self, kind, name):
        """Numbered from 0."""
        return np.array([int(word) - 1 for row in self.rows(kind, **{kind: name}) for word in row])

    def elements(self, **options):
        return np.array(self.rows("ELEMENT", **options), int)[:, 1:] - 1


@cache
def source(id):
    with TemporaryDirectory() as folder:
        study = load_study(write_table(Path(folder)), (id,))
    return analyse(
        prepare(study.specimens[0], study.protocol, "coarse"), (), choose_sign=False, follow_path=False
    )


@cache
def deck(id, to, write=collapse_deck, units="si"):
    return Read(write(source(id), to, SCALES[units]))


@pytest.mark.parametrize("write", [collapse_deck, buckling_deck])
@pytest.mark.parametrize("to", ["calculix", "abaqus"])
@pytest.mark.parametrize("id", RIGS)
def test_everything_is_defined_once_and_every_element_has_one_section(id, to, write):
    read = deck(id, to, write)
    elements = read.rows("ELEMENT")
    assert [int(row[0]) for row in read.rows("NODE")] == list(range(1, len(read.nodes) + 1))
    assert [int(row[0]) for row in elements] == list(range(1, len(elements) + 1))
    assert all(1 <= int(node) <= len(read.nodes) for row in elements + read.rows("NSET") for node in row[1:])

    defined, sets, sectioned = set(), {}, []
    for card in read.cards:
        kind = {"NODE": "NSET", "ELEMENT": "ELSET"}.get(card.keyword, card.keyword)
        if name := card.options.get(kind if kind in ("NSET", "ELSET") else "NAME"):
            assert (kind, name) not in defined and (card.rows or kind not in ("NSET", "ELSET", "SURFACE"))
            defined.add((kind, name))
        if kind == "ELSET":
            sets[name] = [int(w) for row in card.rows for w in (row if card.keyword == kind else row[:1])]
        assert {(NAMED_BY[key], name) for key, name in card.options.items() if key in NAMED_BY} <= defined
        if card.keyword in SECTIONS and "ELSET" in card.options:
            sectioned += sets[card.options["ELSET"]]
    assert sorted(sectioned) == list(range(1, len(elements) + 1))
    assert {("NSET", row[0]) for row in read.rows("BOUNDARY")} <= defined
    assert {("SURFACE", name) for row in read.rows("CONTACT PAIR") for name in row} <= defined
    assert len(read.all("STEP")) == len(read.all("END STEP")) > 0 and read.cards[-1].keyword == "END STEP"
    # The limits of the two programs' readers.
    rows = [row for card in read.cards[1:] for row in card.rows]
    assert max(map(len, rows)) <= 16 and max(len(word) for row in rows for word in row) <= 20


@pytest.mark.parametrize("to", ["calculix", "abaqus"])
def test_collapse_has_the_imperfect_mesh_and_buckling_the_perfect_one(to):
    made = source("closed-hat")
    mesh = made.case.rig.mesh
    assert np.abs(made.imperfection).max() > 0.1
    assert deck("closed-hat", to).nodes[: len(mesh.nodes)] == approx(mesh.nodes + made.imperfection, abs=1e-6)
    assert deck("closed-hat", to, buckling_deck).nodes[: len(mesh.nodes)] == approx(mesh.nodes, abs=1e-6)
    assert (deck("closed-hat", to).elements(ELSET="SHELLS")[:, :4] == mesh.quads).all()


@pytest.mark.parametrize("to", ["calculix", "abaqus"])
def test_corners_get_their_own_steel_in_true_stress(to):
    read = deck("closed-hat", to)
    proof = {}
    for section, plastic in zip(read.all("SHELL SECTION"), read.all("PLASTIC"), strict=True):
        stress, strain = np.array(plastic.rows, float).T
        assert strain[0] == 0 and (np.diff(strain) > 0).all() and float(section.rows[0][0]) == 1
        quads = read.members("ELSET", section.options["ELSET"])
        proof[np.array_equal(quads, read.members("ELSET", "E_CORNER"))] = np.interp(0.002, strain, stress)
    # fy, and the AISI cold-work rule for fu/fy = 1.229 and R/t = 2.
    assert (proof[False], proof[True]) == approx((350, 470), rel=0.01)


@pytest.mark.parametrize(("to", "weld"), [("calculix", "B31"), ("abaqus", "CONN3D2")])
def test_welds_and_gaps_join_the_two_sheets(to, weld):
    read = deck("closed-hat", to)
    for kind in (weld, "GAPUNI"):
        pairs = read.elements(TYPE=kind)
        assert (np.isin(pairs, read.members("NSET", "N_PART_1")).sum(axis=1) == 1).all()
    welded = read.nodes[read.elements(TYPE=weld)[:, 0], 2]
    assert np.diff(np.unique(welded.round())) == approx(30)


@pytest.mark.parametrize("id", ["ETF-bolted", "four-point-plates", "EOF"])
def test_each_plate_faces_the_side_of_the_sheet_that_is_named(id):
    read = deck(id, "abaqus")
    shells = read.nodes[read.elements(ELSET="SHELLS")]
    normals = np.cross(shells[:, 2] - shells[:, 0], shells[:, 3] - shells[:, 1])
    assert len(read.all("CONTACT PAIR")) == 2 and read.rows("FRICTION") == [["0.2"]] * 2
    for number in (1, 2):
        (plate,) = read.nodes[read.elements(ELSET=f"PLATE{number}")]
        outward = np.cross(plate[1] - plate[0], plate[2] - plate[1])
        outward /= np.linalg.norm(outward)
        for name, face in read.rows("SURFACE", NAME=f"UNDER{number}"):
            quads = read.members("ELSET", name)
            distance = (shells[quads] - plate[0]) @ outward
            nearest = quads[distance.mean(axis=1).argmin()]
            assert 0.5 - 1e-6 <= distance.min() < 0.7  # half a thickness, and any imperfection
            assert (normals[nearest] @ outward < 0) == (face == "SPOS")


def test_midside_nodes_lie_on_the_corners_arcs_and_are_held_with_their_neighbours():
    read = deck("closed-hat", "calculix", buckling_deck)
    quad = read.nodes[read.elements(ELSET="SHELLS")[read.members("ELSET", "E_CORNER")[0]]]
    a, middle, b = quad[[0, 4, 1]]
    sides = np.linalg.norm([a - b, a - middle, b - middle], axis=1)
    circumradius = sides.prod() / (2 * np.linalg.norm(np.cross(a - middle, b - middle)))
    assert circumradius == approx(2.5, rel=0.05)  # the inside radius and half a thickness
    assert set(read.members("NSET", "RAM1")) == set(np.flatnonzero(read.nodes[:, 2] == 120))


@pytest.mark.parametrize("to", ["calculix", "abaqus"])
def test_us_units_are_inches_and_kips_throughout(to):
    inch, kip = 25.4, 4448.2216152605
    sizes = {"ELASTIC": kip / inch**2, "PLASTIC": kip / inch**2, "SHELL SECTION": inch, "STATIC": inch}
    sizes |= {"SPRING": kip / inch, "SURFACE BEHAVIOR": kip / inch**3}
    si, us = deck("ETF-bolted", to), deck("ETF-bolted", to, units="us")
    assert us.nodes * inch == approx(si.nodes, abs=1e-6)
    for keyword, size in sizes.items():
        given, converted = ([float(card.rows[-1][0]) for card in read.all(keyword)] for read in (si, us))
        assert given and np.multiply(converted, size) == approx(given)
    assert float(us.rows("BOUNDARY")[-1][-1]) * inch == approx(float(si.rows("BOUNDARY")[-1][-1]))


def test_an_abaqus_deck_says_that_it_is_untried():
    assert "have not been run in Abaqus" in collapse_deck(source("closed-hat"), "abaqus", SCALES["si"])


@given(st.floats(allow_nan=False, min_value=-1e300, max_value=1e300))
def test_a_number_fits_a_field_and_keeps_nine_digits(value):
    text = field(value)
    assert len(text) <= 20 and "." in text and float(text) == approx(value, rel=1e-9, abs=0)


@given(st.text(max_size=300))
def test_no_text_escapes_from_a_comment(text):
    assert all(re.fullmatch(r"\*\*[ -~]{0,130}", line) for line in comment(f"{text}\n*STEP"))


def test_an_abaqus_deck_carries_a_column_s_pins_warping_and_brace(exported):
    """Two pins that turn both ways, three equations for each end's linear stress and two for the brace."""
    text = exported("free-warping", "abaqus")[0].read_text()
    assert text.count("*EQUATION") == 8 and text.count("*RIGID BODY") == 3
    assert "HELD_1236" in text and "HELD_123456" in text


def test_an_abaqus_deck_for_buckling_has_a_brick_for_each_link(exported):
    collapse, buckling = (file.read_text() for file in exported("pinned", "abaqus"))
    assert collapse.count("*RIGID BODY") == 2 and "C3D8" not in collapse
    assert buckling.count("*RIGID BODY") == 4 and "TYPE=C3D8, ELSET=LINKS" in buckling
