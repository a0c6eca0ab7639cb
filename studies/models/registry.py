"""Every test set-up, with the function that puts a member in its rig."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from analytic import setups
from analytic.member import Member
from studies.models.protocol import Protocol

if TYPE_CHECKING:
    from meshes import Density
    from studies.models.rigs.rig import Rig

RigBuilder = Callable[[Member, Protocol, "Density"], "Rig"]


def _deferred(name: str) -> RigBuilder:
    """A rig that is loaded when it is first used, since `predict` needs neither gmsh nor Numba."""
    return lambda *arguments: resolve_name(f"studies.models.rigs.{name}")(*arguments)


RIGS: dict[type[setups.Setup], RigBuilder] = {
    setups.Stub: _deferred("stub:stub_rig"),
    setups.Crush: _deferred("stub:stub_rig"),  # up to its peak; `crush` takes it further
    setups.Column: _deferred("column:column_rig"),
    setups.Beam: _deferred("bending:bending_rig"),
    setups.EOF: _deferred("crippling:one_flange_rig"),
    setups.IOF: _deferred("crippling:one_flange_rig"),
    setups.ETF: _deferred("crippling:two_flange_rig"),
    setups.ITF: _deferred("crippling:two_flange_rig"),
}
TESTS = tuple(dict.fromkeys(kind.test for kind in RIGS))
"""The kinds of test that a table can name."""
