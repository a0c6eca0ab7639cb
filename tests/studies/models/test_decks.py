"""Decks, sloping hats and angles in their rigs."""

import math

import pytest
from pytest import approx

from analytic.sections import shapes
from studies.models.errors import ModelError
from tests.studies.models.members import FY, HAT, case, member, peak

DECK = shapes.deck(50, 50, 1, 2.5, web_angle=70)


def strapped(section, test, **setup):
    return any("straps" in note for note in case(member(section, test, bearing=50, **setup)).rig.notes)


def test_what_would_spread_is_strapped_unless_the_table_says_otherwise():
    assert strapped(DECK, "EOF")
    assert strapped(shapes.hat(40, 50, 25, 1.2, 2.4, web_angle=60), "ETF", tied=True)
    assert not strapped(DECK, "ETF", tied=False)
    assert not strapped(HAT, "ETF")


def test_an_angle_is_refused_a_bearing_plate():
    with pytest.raises(ModelError, match="no top flange"):
        case(member(shapes.angle(60, 2, 3), "ITF", bearing=50))


@pytest.mark.long
def test_each_web_of_a_strapped_deck_carries_about_the_load_of_aisi_table_g5_5():
    """Unfastened ITF has C = 17, CR = 0.10, CN = 0.10 and Ch = 0.046."""
    rule = 17 * FY * math.sin(math.radians(70)) * (1 - 0.1 * 2.5**0.5) * (1 + 0.1 * 50**0.5)
    rule *= 1 - 0.046 * DECK.webs[0].length ** 0.5
    assert peak(member(DECK, "ITF", bearing=50)) == approx(rule, rel=0.15)
