"""Progressive axial crushing: from a specimen to an explicit model, and on to its results."""
