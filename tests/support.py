"""Checks that many test files share."""

import numpy as np
from scipy import stats


def assert_rate(hits, expected, slack=0.0):
    """A simulated share is within `slack` of `expected`, give or take simulation error (a 99.9% interval)."""
    hits = np.asarray(hits, dtype=bool)
    low, high = stats.binomtest(int(hits.sum()), hits.size).proportion_ci(0.999)
    assert low - slack <= expected <= high + slack, f"{hits.mean():.4f} in {hits.size} runs, expected {expected}"


def tied_sample(rng, n=30, top=8):
    """Whole times with many ties, about a third censored, and at least one failure."""
    event = rng.random(n) < 0.65
    event[0] = True
    return rng.integers(1, top + 1, n).astype(float), event
