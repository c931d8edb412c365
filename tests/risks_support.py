"""Data that the tests of competing risks share."""

import json
from pathlib import Path

import numpy as np

import lifetime_lab as ll

# From R's cuminc and survfit; see reference/risks.R.
R_CASES = json.loads((Path(__file__).parent / "reference" / "risks.json").read_text())


def r_data(name):
    """Time, cause (0 is censored) and group of one of R's cases."""
    if name == "melanoma":
        data = ll.load("melanoma")
        return data["time"], data["cause"].map({"censored": 0, "melanoma": 1, "other": 2}), data["sex"]
    return tuple(np.array(R_CASES[name][column]) for column in ("time", "cause", "group"))


def race(censoring, *latent):
    """The time and cause that are seen, with cause 0 if the censoring time comes first."""
    times = np.array(np.broadcast_arrays(censoring, *latent))
    return times.min(axis=0), times.argmin(axis=0)
