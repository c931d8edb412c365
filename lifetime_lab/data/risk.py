"""Risk sets: the one count behind every estimator and test."""

from dataclasses import dataclass

import numpy as np

from lifetime_lab.arrays import Array
from lifetime_lab.data.samples import SAME_TIME, Sample


@dataclass(frozen=True, eq=False)
class RiskSets:
    """One row for each distinct observed time, in increasing order.

    A unit is at risk at t when entry < t ≤ time, so a unit censored at t is at risk for the failures at t.
    """

    time: Array
    at_risk: Array
    failed: Array
    censored: Array
    row: Array  # for each unit, the row of its own time
    first_row: Array | None  # with delayed entry: for each unit, the first row in which it is at risk

    def count(self, units: Array) -> Array:
        """How many of `units`, a mask, have each row's time as their own."""
        return np.bincount(self.row[units], minlength=len(self.time))

    def count_at_risk(self, units: Array) -> Array:
        """How many of `units`, a mask, are at risk in each row."""
        entering = None if self.first_row is None else self.first_row[units]
        return _at_risk(self.count(units), entering)


def risk_sets(sample: Sample) -> RiskSets:
    order = np.argsort(sample.time)
    ordered = sample.time[order]
    is_new = np.r_[True, np.diff(ordered) > SAME_TIME * ordered[1:]]
    time = ordered[is_new]
    row = np.empty(len(order), dtype=np.intp)
    row[order] = np.cumsum(is_new) - 1
    leaving = np.bincount(row)
    failed = np.bincount(row[sample.event], minlength=len(time))
    first_row = None
    if sample.entry is not None:
        # Entry at 0 means watched from new, which includes a failure at 0.
        first_row = np.minimum(np.where(sample.entry > 0, rows_up_to(time, sample.entry), 0), row)
    return RiskSets(time, _at_risk(leaving, first_row), failed, leaving - failed, row, first_row)


def rows_up_to(time: Array, t: Array) -> Array:
    """How many of the increasing `time` are at or before t, allowing for rounding error."""
    return np.searchsorted(time * (1 - SAME_TIME), t, side="right")


def _at_risk(leaving: Array, first_row: Array | None) -> Array:
    still_to_leave = np.cumsum(leaving[::-1])[::-1]
    if first_row is None:
        return still_to_leave
    still_to_enter = len(first_row) - np.cumsum(np.bincount(first_row, minlength=len(leaving)))
    return still_to_leave - still_to_enter
