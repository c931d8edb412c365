"""What the benchmarks share."""

import platform
import sys
import time
import tracemalloc
from collections.abc import Callable
from importlib.metadata import version
from statistics import median
from typing import Any


def seconds(call: Callable[[], object], budget: float = 1.0, most: int = 200) -> float:
    """The least CPU time of one call, out of as many as fit in `budget` seconds."""
    times: list[float] = []
    while sum(times) < budget and len(times) < most:
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return min(times)


def milliseconds(step: Callable[[Any], object], values: list[Any]) -> float:
    """The median CPU time of a step to each of the values."""
    times = []
    for value in values:
        start = time.process_time()
        step(value)
        times.append(time.process_time() - start)
    return 1000 * median(times)


def peak_megabytes(call: Callable[[], object]) -> float:
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def print_versions(*packages: str) -> None:
    listed = ", ".join(f"{name} {version(name)}" for name in packages)
    print(f"{platform.machine()}, Python {platform.python_version()}, {listed}\n")


def conclude(missed: list[str]) -> None:
    if missed:
        sys.exit("\nTargets missed: " + "; ".join(missed))
    print("\nAll targets are met.")
