"""A member's typed set-up, and the flat inputs of the first release."""

import pickle
from dataclasses import replace

import pytest

from analytic.member import AsFormed, Member, SpotWelds
from analytic.sections.shapes import channel, double_hat, hat
from analytic.setups import IOF, ITF, Beam, Crush, Stub
from analytic.steels.steel import Coupon, Steel

STEEL = Steel((Coupon(fy=350),))
C = channel(150, 60, 1.5, 3, lip=15), (STEEL,)
BOX = double_hat(hat(50, 80, 25, 1.5, 3)), (STEEL, STEEL)


def test_flat_inputs_give_the_typed_member():
    assert Member(*C, "ITF", bearing=60, fastened=True) == Member(*C, ITF(bearing=60, fastened=True))
    assert Member(*C, test="stub", length=900) == Member(*C, "stub", 900) == Member(*C, Stub(length=900))
    assert Member(*BOX, "stub", weld_spacing=25).features == (SpotWelds(25),)
    assert type(Member(*BOX, "stub", length=300, stroke=100).setup) is Crush


def test_every_flat_input_reads_back_whatever_the_test():
    formed = AsFormed(1.4, 400, 1.3, 420)
    member = Member(*C, "stub", bearing=60, tied=False, as_formed=formed)
    assert (member.bearing, member.tied, member.as_formed, member.span) == (60, False, formed, None)
    assert pickle.loads(pickle.dumps(member)) == member and hash(member) == hash(replace(member))


def test_replace_changes_flat_inputs_and_the_test():
    beam = Member(*C, Beam(span=2000, shear_span=600, bearing=50))
    assert replace(beam, bearing=None).setup == Beam(span=2000, shear_span=600)
    assert replace(beam, test="IOF").setup == IOF(span=2000, bearing=50)
    assert replace(replace(beam, test="IOF"), test="bending") == beam


@pytest.mark.parametrize(
    ("test", "inputs", "idle"),
    [
        ("stub", {"length": 900, "unbraced_length": 300}, ["unbraced_length"]),
        ("bending", {"length": 900}, []),
        ("bending", {"span": 800, "length": 900, "tied": True}, ["length", "tied"]),
        ("ITF", {"bearing": 50, "weld_spacing": 30}, ["weld_spacing"]),
    ],
)
def test_a_member_names_the_inputs_that_have_no_effect(test, inputs, idle):
    assert sorted(Member(*C, test, **inputs).unused()) == idle


def test_a_misspelt_input_or_test_is_refused():
    with pytest.raises(TypeError, match="bearings"):
        Member(*C, "ITF", bearings=60)
    with pytest.raises(ValueError, match="itf"):
        Member(*C, "itf")
    with pytest.raises(AttributeError):
        _ = Member(*C, "ITF").bearings
