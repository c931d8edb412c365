"""Public names: repairs."""

from lifetime_lab.methods.mean_cumulative_function import mean_cumulative_function
from lifetime_lab.methods.power_law import power_law
from lifetime_lab.methods.trend_test import trend_test
from lifetime_lab.models.repairs import simulate_fleet, simulate_repairs

__all__ = ["mean_cumulative_function", "power_law", "simulate_fleet", "simulate_repairs", "trend_test"]
