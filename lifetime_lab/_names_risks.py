"""Public names: risks."""

from lifetime_lab.methods.cumulative_incidence import cumulative_incidence
from lifetime_lab.methods.exponential_risks import exponential_risks
from lifetime_lab.methods.gray import gray_test
from lifetime_lab.methods.two_risks import two_risk_test

__all__ = ["cumulative_incidence", "exponential_risks", "gray_test", "two_risk_test"]
