"""The test rigs. Each is a function from a member to its mesh, supports and loading."""

from collections.abc import Callable

from analytic.member import Member, Test
from meshes import Density
from studies.core.protocol import Protocol
from studies.models.rigs.bending import bending_rig
from studies.models.rigs.one_flange import one_flange_rig
from studies.models.rigs.rig import Rig
from studies.models.rigs.stub import stub_rig
from studies.models.rigs.two_flange import two_flange_rig

RIGS: dict[Test, Callable[[Member, Protocol, Density], Rig]] = {
    "stub": stub_rig,
    "bending": bending_rig,
    "EOF": one_flange_rig,
    "IOF": one_flange_rig,
    "ETF": two_flange_rig,
    "ITF": two_flange_rig,
}
