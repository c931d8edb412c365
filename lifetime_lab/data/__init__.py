"""Validated samples, risk sets, and the data sets with their printed examples."""
