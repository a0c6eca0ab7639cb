"""The compiled loops of the explicit solver. `layout` describes the data that they share."""
