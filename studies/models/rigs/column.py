"""A column or beam-column between pins or fixed ends."""

from analytic.member import Member
from meshes import Density
from studies.models.errors import ModelError
from studies.models.protocol import Protocol
from studies.models.rigs.rig import Rig


def column_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    raise ModelError("a column has no shell model yet")
