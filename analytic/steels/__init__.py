"""Steels: coupons, strain rate, cold work and stress-strain curves, measured or by material."""
