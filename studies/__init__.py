"""Specimens, rigs, runs and reports."""
