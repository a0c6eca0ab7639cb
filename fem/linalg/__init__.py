"""Sparse symmetric matrices: their pattern and their factors."""
