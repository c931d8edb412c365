"""Lifetime distributions and simulation: theory, no data."""
