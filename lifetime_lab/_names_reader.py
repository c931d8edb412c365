"""Public names: reader."""

from lifetime_lab.data.reader import read

__all__ = ["read"]
