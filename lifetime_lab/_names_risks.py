"""Public names: risks."""

from lifetime_lab.methods.cumulative_incidence import cumulative_incidence
from lifetime_lab.methods.gray import gray_test

__all__ = ["cumulative_incidence", "gray_test"]
