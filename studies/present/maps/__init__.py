"""The maps, in the report and in the terminal."""
