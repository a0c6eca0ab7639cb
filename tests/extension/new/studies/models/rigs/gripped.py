"""A toy set-up: a short column whose ends are gripped over a length, and which is then shortened."""

from dataclasses import dataclass

from analytic.member import Member
from analytic.setups import Setup, column
from meshes import Density
from studies.models.protocol import Protocol
from studies.models.rigs.fixture import ALL, Fixture, Z
from studies.models.rigs.rig import Rig


@dataclass(frozen=True, kw_only=True)
class Gripped(Setup):
    test = "gripped"
    load_name = "grip force"

    length: float = column()
    grip: float = column()


def gripped_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    setup = member.setup_as(Gripped)
    free = setup.grip, setup.length - setup.grip
    fixture = Fixture(member, protocol, density, setup.length, stations=free)
    lower, upper = fixture.mesh.nodes_between(0, free[0]), fixture.mesh.nodes_between(free[1], setup.length)
    fixture.hold([*lower, *upper], *ALL)
    fixture.hold(upper, Z, motion=-1.0)
    notes = (f"each end is gripped over {setup.grip:g} mm",)
    return Rig(fixture.mesh, fixture.supports(), scale=1.0, stroke=0.1 * setup.length, notes=notes)
