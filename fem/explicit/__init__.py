"""Explicit shell dynamics, for crushing: large plastic strain, contact and rate-dependent steel."""
