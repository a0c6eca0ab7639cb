"""A verdict or a fit, as a page and in the terminal."""
