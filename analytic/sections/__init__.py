"""Cross-sections: their geometry, the catalogue shapes and their properties."""
