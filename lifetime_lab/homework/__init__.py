"""Exercises with a student's own data, hints and worked solutions."""
