"""The shell model: what the user describes, and the arrays and matrices that the solvers take from it."""
