"""Two-node elements that join shells or keep them apart."""
