"""Design formulas. `formula` says what one is, and `registry` lists them."""
