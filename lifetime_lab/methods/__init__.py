"""Estimators, fits and tests: one module for each method."""
