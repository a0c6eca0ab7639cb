"""Shell meshes of cross-sections."""
