"""Maps of where the formulas hold. docs/maps.md describes them."""
