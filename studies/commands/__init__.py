"""Each job joined to its presentation, as the command line and the Python API share them."""
