"""The analyses of a shell model."""
