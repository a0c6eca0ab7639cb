"""Shell, plate and finite strip solvers: arrays in, arrays out."""
