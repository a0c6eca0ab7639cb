"""Shell meshes of thin-walled members, in mm, with z along the member."""

from meshes.density import DENSITIES, Density
from meshes.errors import GmshUnavailable, MeshError, MeshTooLarge
from meshes.extrusion import ShellMesh
from meshes.files import QuadMesh, read_mesh
from meshes.levels import Zone
from meshes.member import MAX_QUADS, mesh_member
from meshes.mesh import Mesh

__all__ = [
    "DENSITIES",
    "MAX_QUADS",
    "Density",
    "GmshUnavailable",
    "Mesh",
    "MeshError",
    "MeshTooLarge",
    "QuadMesh",
    "ShellMesh",
    "Zone",
    "mesh_member",
    "read_mesh",
]
