"""What all estimated step curves share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from lifetime_lab import drawing
from lifetime_lab.arrays import Array, Values, as_points, in_kind
from lifetime_lab.data.risk import RiskSets, rows_up_to
from lifetime_lab.display import Result, counted, frozen

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@frozen
class StepCurve(Result):
    """A right-continuous estimate that jumps at the distinct failure times `time`, to `values`."""

    _START: ClassVar[float]
    _AXIS: ClassVar[str]

    _risk: RiskSets
    time: Array
    at_risk: Array
    failed: Array
    values: Array
    _variance: Array

    def __call__(self, t: ArrayLike) -> Values:
        """The estimate at t. Past the last observation it keeps its last value."""
        return self._read(self.values, self._START, t)

    def se(self, t: ArrayLike) -> Values:
        """The standard error of the estimate at t."""
        return in_kind(np.sqrt(self._read(self._variance, 0, t)))

    def interval(self, t: ArrayLike) -> tuple[Values, Values]:
        raise NotImplementedError

    def plot(self, ax: Axes | None = None, *, interval: bool = True, censored: bool = True, **line: Any) -> Axes:
        """Draw the curve up to the last observation, with its pointwise 95% interval and a tick at censored times.

        Other keywords, such as `label` and `color`, go to the line.
        """
        ax = drawing.axes(ax)
        end = self._risk.time[-1]
        colour = drawing.steps(ax, self.time, self.values, start=self._START, end=end, **line)
        if interval and len(self.time):
            drawing.step_band(ax, self.time, *self.interval(self.time), end=end, color=colour)
        if censored:
            times = self._risk.time[self._risk.censored > 0]
            drawing.marks(ax, times, self(times), "|", colour, markersize=8)
        drawing.label(ax, "Time t", self._AXIS)
        if line.get("label") is not None:
            drawing.legend(ax)
        return ax

    def _read(self, values: Array, start: float, t: ArrayLike) -> Values:
        return in_kind(np.r_[start, values][rows_up_to(self.time, as_points(t))])

    def _counts(self) -> str:
        units, failures = len(self._risk.row), int(self.failed.sum())
        return f"{counted(units, 'unit')}: {failures} failed, {units - failures} censored"

    def _columns(self) -> dict[str, Array]:
        return {"time": self.time, "at risk": self.at_risk, "failed": self.failed}


def at_failures(risk: RiskSets) -> tuple[Array, Array, Array]:
    """The distinct failure times, with the number at risk and the number failing at each."""
    rows = np.flatnonzero(risk.failed)
    return risk.time[rows], risk.at_risk[rows], risk.failed[rows]
