"""Keyword decks. The sets expected are those that CalculiX 2.20 prints. It is asked again if installed."""

import re
import shutil
import subprocess
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from meshes import MeshError, read_mesh
from tests.fem.grids import quad_areas

NODES = {
    1: (0, 0),
    2: (50, 0),
    3: (100, 0),
    4: (0, 10),
    5: (50, 10),
    6: (100, 10),
    9: (150, 0),
    10: (150, 10),
}
ELEMENTS = 1, 2, 5
POINTS = "*NODE, NSET=NALL\n" + "".join(f"{number}, {x}, {y}, 0\n" for number, (x, y) in NODES.items())
STRIP = POINTS + "*ELEMENT, TYPE=S4, ELSET=EALL\n1, 1, 2, 5, 4\n2, 2, 3, 6, 5\n5, 3, 9, 10, 6\n"
STEP = (
    "*MATERIAL,NAME=M\n*ELASTIC\n1000,.3\n*SHELL SECTION,ELSET=EALL,MATERIAL=M\n1\n*BOUNDARY\n1,1,6\n4,1,6\n"
    "*STEP\n*STATIC\n*CLOAD\n3,3,1\n{}\n*END STEP\n"
)
NODE_SETS = {
    "named twice": ("*NSET, NSET=A\n3\n*NSET, NSET=A\n6\n", {3, 6}),
    "in another case": ("*NSET, NSET=A\n3\n*nset, nset=a\n6\n", {3, 6}),
    "of sets": ("*NSET, NSET=low er\n3\n*NSET, NSET=b\n6\n*NSET, NSET=A\nLOWER, 1, B\n", {1, 3, 6}),
    "of a set that grows later": ("*NSET,NSET=B\n1\n*NSET,NSET=A\nB\n*NSET,NSET=B\n2\n", {1}),
    "of itself": ("*NSET,NSET=A\n1\n*NSET,NSET=A\nA,2\n", {1, 2}),
    "of a later *NODE's set": ("*NSET,NSET=A\nB\n*NODE,NSET=B\n3,1d2\n", {3}),
    "on *NODE": ("*NODE,NSET=A\n3,100,0\n*NODE,NSET=A\n6,1e2,10.,\n", {3, 6}),
    "generated": ("*NSET, NSET=A, GENERATE\n1, 3\n", {1, 2, 3}),
    "generated in steps": ("*NSET, NSET=A, GENERATE\n1, 6, 2,\n9, 10,\n", {1, 3, 5, 9, 10}),
    "generated past the last": ("*NSET, NSET=A, GENERATE\n9, 1000000000\n", {9, 10}),
    "untidy": ("  * nset , nset = A,\n 3,\n  ** comment\n\n\t6 ,\n", {3, 6}),
    "included": ('*NSET,NSET=A\n*include, input="sub/first.inp"\n1\n', {1, 3, 6}),
    "beside an element set": ("*ELSET,ELSET=A\n1\n*NSET,NSET=A\n9\n", {9}),
}
ELEMENT_SETS = {
    "named twice": ("*ELSET,ELSET=A\n1\n*ELSET,ELSET=a\n5,\n", {1, 5}),
    "generated over gaps": ("*ELSET,ELSET=A,GENERATE\n2,5\n", {2, 5}),
    "of sets": ("*ELSET,ELSET=B\n1\n*ELSET,ELSET=A\nB,5\n*ELSET,ELSET=B\n2\n", {1, 5}),
    "of an *ELEMENT's set": ("*ELSET,ELSET=A\neall\n", {1, 2, 5}),
}


def read(folder, text, **options):
    (folder / "sub").mkdir(exist_ok=True)
    (folder / "sub/first.inp").write_text("*INCLUDE,INPUT=second.inp\n")
    (folder / "second.inp").write_text("3,6\n")
    (folder / "deck.inp").write_text(text, encoding="utf-8")
    return read_mesh(folder / "deck.inp", **options)


def numbers(places, of=NODES):
    return {list(of)[place] for place in places}


def in_calculix(folder):
    subprocess.run(["ccx", "-i", "deck"], cwd=folder, capture_output=True, timeout=60, check=True)
    return set(map(int, re.findall(r"(?m)^ +(\d+) ", (folder / "deck.dat").read_text())))


@pytest.mark.parametrize("name", NODE_SETS)
def test_a_node_set_is_that_of_calculix(tmp_path, name):
    cards, expected = NODE_SETS[name]
    mesh = read(tmp_path, STRIP + cards + STEP.format("*NODE PRINT,NSET=A\nU"))
    assert numbers(mesh.node_sets["A"]) == expected
    assert mesh.nodes[:, :2].tolist() == [list(point) for point in NODES.values()]
    if shutil.which("ccx") and "past" not in name:  # it would set aside room for every number
        assert in_calculix(tmp_path) == expected


@pytest.mark.parametrize("name", ELEMENT_SETS)
def test_an_element_set_is_that_of_calculix(tmp_path, name):
    cards, expected = ELEMENT_SETS[name]
    mesh = read(tmp_path, STRIP + cards + STEP.format("*EL PRINT,ELSET=A\nEVOL"))
    assert numbers(mesh.element_sets["A"], ELEMENTS) == expected
    if shutil.which("ccx"):
        assert in_calculix(tmp_path) == expected


def test_elements_may_share_a_set_lack_one_and_run_over_lines(tmp_path):
    cards = (
        "*ELEMENT,TYPE=S4,ELSET=A\n1,1,2,\n5,4,\n*ELEMENT,TYPE=S4R\n2,2,3\n6,5\n*ELEMENT,TYPE=S4,ELSET=A\n"
    )
    mesh = read(tmp_path, POINTS + cards + "5,3,9,10,6\n*ELEMENT,TYPE=B31,ELSET=bar\n7,1,4\n")
    assert mesh.quads.tolist() == read(tmp_path, STRIP).quads.tolist()
    assert {name: quads.tolist() for name, quads in mesh.element_sets.items()} == {"A": [0, 2]}
    assert numbers(mesh.node_sets["bar"]) == {1, 4}


def test_what_only_abaqus_reads(tmp_path):
    part = '*Elset, elset="my set"\n2\n*Nset,\n nset=A, elset="my set"\n*Nset, nset=Set-1\n1\n'
    assembly = (
        "*Assembly\n*Instance, part=P\n*End Instance\n*Nset, generate, nset=Set-1, instance=P-1\n9, 10\n"
    )
    mesh = read(tmp_path, f"*Part, name=P\n{STRIP}{part}*End Part\n{assembly}*End Assembly\n")
    assert [numbers(mesh.node_sets[name]) for name in ("A", "Set-1")] == [{2, 3, 5, 6}, {9, 10}]


def test_a_member_that_does_not_exist_draws_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="line 15: there is no node 700"):
        assert numbers(read(tmp_path, STRIP + "*NSET,NSET=A\n3,700\n").node_sets["A"]) == {3}


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        ("*NSET,NSET=A\nB\n*NSET,NSET=B\n1\n", "line 15: 'B' is not a number, nor a node set"),
        ("*NSET,NSET=A\n3 6\n", "'3 6' is not a number"),
        ("*NSET\n1\n", "needs NSET="),
        ("*NSET,NSET=A,GENERATE\n5,2\n", "GENERATE takes"),
        ("*NSET,NSET=A,GENERATE\n2,5,0\n", "GENERATE takes"),
        ("*NODE\n11, 1_0\n", "not a number"),
        ("*ELEMENT,TYPE=S4\n1,1,2,5,4\n", "already defined"),
        ("*ELEMENT,TYPE=S4\n7,1,2,5\n", "has 3 nodes"),
        ("*ELEMENT,TYPE=S8R\n7,1,3,6,4,2,9,5,10\n", "type S8R"),
        ("*ELEMENT,TYPE=S3\n7,1,2,5\n", "split=True"),
        ("*INCLUDE,INPUT=deck.inp\n", "includes itself"),
        ("*INCLUDE,INPUT=none.inp\n", "no file 'none.inp'"),
        ("*NGEN\n1,3\n", "NGEN is not read"),
        ("*PART\n*END PART\n", "one part"),
    ],
)
def test_a_deck_that_cannot_be_read_whole_is_refused_with_its_line(tmp_path, cards, message):
    with pytest.raises(MeshError, match=message):
        read(tmp_path, STRIP + cards)


def test_splitting_keeps_the_sheet_its_normals_and_its_sets(tmp_path):
    cards = "*ELEMENT,TYPE=S4\n1,1,2,5,4\n*ELEMENT,TYPE=S3,ELSET=wedges\n2,2,3,6\n3,2,6,5\n"
    sets = "*NSET,NSET=tip\n3,6\n*NSET,NSET=corner\n2,3,6\n*NSET,NSET=seam\n2,5\n"
    mesh = read(tmp_path, POINTS + cards + sets, split=True)
    areas, (a, b, c, d) = quad_areas(mesh.nodes, mesh.quads), mesh.nodes[mesh.quads.T]
    assert (len(mesh.quads), len(mesh.nodes), len(mesh.node_sets["NALL"])) == (10, 17, 17)
    assert (areas.sum(), areas[mesh.element_sets["wedges"]].sum()) == approx((1000, 500))
    assert (np.cross(c - a, d - b)[:, 2] > 0).all()
    found = {
        name: sorted(mesh.nodes[mesh.node_sets[name], :2].tolist()) for name in ("tip", "corner", "seam")
    }
    assert found["tip"] == [[100, 0], [100, 5], [100, 10]]
    assert found["corner"] == [[50, 0], [75, 0], *found["tip"]]
    assert found["seam"] == [[50, 0], [50, 5], [50, 10]]


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.data())
def test_sets_are_the_unions_of_their_cards_however_they_are_typed(tmp_path_factory, data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    text, expected = STRIP, {}
    for _ in range(data.draw(st.integers(1, 6))):
        name, comma = pick("top", "tip", "x1"), pick(",", " , ", ",\t")
        own = expected.setdefault(name, set())
        text += pick("*NSET", "*nset", " * Nset") + f"{comma}NSET={pick(name, name.upper())}"
        if pick(True, False):
            first, more, step = pick(1, 3, 5), pick(0, 2, 9), pick(1, 2, 4)
            entries = [first, first + more, *([step] if step > 1 else pick([], [1]))]
            text += f"{comma}generate\n{comma.join(map(str, entries))}"
            own |= NODES.keys() & range(first, first + more + 1, step)
        else:
            entries = data.draw(st.lists(st.sampled_from([*NODES, *expected]), min_size=1, max_size=5))
            text += "\n" + pick(comma, ",\n", "\n** note\n", "\r\n\r\n").join(map(str, entries))
            own |= {node for entry in entries for node in expected.get(entry, [entry])}
        text += pick("\n", ",\n")
    found = read(tmp_path_factory.getbasetemp(), text).node_sets
    assert {
        name.lower(): numbers(nodes) for name, nodes in found.items() if name not in ("NALL", "EALL")
    } == {name: nodes for name, nodes in expected.items() if nodes}


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.integers(0, len(STRIP) + 40), st.integers(0, 5), st.text('*,="\n -.0179eA\x00', max_size=4))
def test_a_damaged_deck_is_read_or_refused_but_never_crashes(tmp_path_factory, place, lost, added):
    text = STRIP + "*NSET,NSET=A,GENERATE\n1,5,2\n*ELSET,ELSET=B\nEALL\n"
    with warnings.catch_warnings(action="ignore"):
        try:
            mesh = read(tmp_path_factory.getbasetemp(), text[:place] + added + text[place + lost :])
        except MeshError as error:
            assert "deck.inp" in str(error)
        else:
            assert 0 <= mesh.quads.min() <= mesh.quads.max() < len(mesh.nodes)
