"""The Kaplan-Meier estimate of the survival function."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lifetime_lab.arrays import Values, as_probabilities, in_kind
from lifetime_lab.data.risk import risk_sets
from lifetime_lab.data.samples import sample
from lifetime_lab.display import Summary, frozen, number
from lifetime_lab.errors import check_choice
from lifetime_lab.methods.curves import StepCurve, at_failures
from lifetime_lab.methods.results import normal_quantile

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def kaplan_meier(time: Any, event: Any = None, *, entry: Any = None) -> KaplanMeier:
    """Estimate R(t) from right-censored lifetimes.

    With dᵢ failures among nᵢ at risk at the failure time tᵢ, over all tᵢ ≤ t:

        R(t) = ∏ (1 − dᵢ/nᵢ),    Var R(t) = R(t)² Σ dᵢ / (nᵢ (nᵢ − dᵢ))    (Greenwood).

    Parameters
    ----------
    time : sequence, or text such as "6 6 6+ 7" in which + marks a censored time
    event : 1 or True for a failure, 0 or False for a censored time; left out, all are failures
    entry : the age at which each unit came under observation; left out, 0

    References
    ----------
    Deshpande and Purohit (2005), section 5.3.

    Examples
    --------
    >>> km = kaplan_meier("1 2+ 3 4")
    >>> km(3), km.median
    (0.375, 3.0)
    """
    risk = risk_sets(sample(time, event, entry))
    times, at_risk, failed = at_failures(risk)
    survival = np.cumprod(1 - failed / at_risk)
    with np.errstate(divide="ignore", invalid="ignore"):  # Greenwood's formula is undefined once R is 0
        variance = survival**2 * np.cumsum(failed / at_risk / (at_risk - failed))
    return KaplanMeier(risk, times, at_risk, failed, survival, variance)


@frozen
class KaplanMeier(StepCurve):
    """The result of `kaplan_meier`. Where R is 0, its standard error and interval are NaN, shown as undefined."""

    _START = 1.0
    _AXIS = "Survival R(t)"

    def interval(self, t: ArrayLike, level: float = 0.95, method: str = "log-log") -> tuple[Values, Values]:
        """The pointwise interval for R(t): symmetric on the scale of ln(−ln R), ln R ("log") or R ("plain")."""
        check_choice("method", method, ["log-log", "log", "plain"])
        estimate, margin = np.asarray(self(t)), normal_quantile(level) * np.asarray(self.se(t))
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            if method == "plain":
                lower, upper = estimate - margin, estimate + margin
            elif method == "log":
                lower, upper = estimate * np.exp(-margin / estimate), estimate * np.exp(margin / estimate)
            else:
                power = np.exp(-margin / (estimate * np.log(estimate)))
                lower, upper = estimate**power, estimate ** (1 / power)
        return in_kind(np.clip(lower, 0, 1)), in_kind(np.clip(upper, 0, 1))

    def quantile(self, p: ArrayLike) -> Values:
        """The first time at which R ≤ 1 − p, or infinity if the curve never falls so far."""
        shares = as_probabilities(p)
        # The allowance keeps a product that is a hair above one half from missing the median.
        row = np.searchsorted(-self.values, -(1 - shares) * (1 + 1e-10))
        return in_kind(np.where(shares > 0, np.r_[self.time, np.inf][row], 0))

    @property
    def median(self) -> float:
        return self.quantile(0.5)

    @property
    def table(self) -> pd.DataFrame:
        lower, upper = self.interval(self.time)
        estimate = {"1 - d/n": 1 - self.failed / self.at_risk, "R": self.values, "se": self.se(self.time)}
        return pd.DataFrame({**self._columns(), **estimate, "lower": lower, "upper": upper})

    def plot(self, ax: Axes | None = None, **options: Any) -> Axes:
        """Draw the curve; the options are those of `StepCurve.plot`."""
        ax = super().plot(ax, **options)
        ax.set_ylim(-0.02, 1.02)
        return ax

    def _summary(self) -> Summary:
        median = "not reached" if np.isinf(self.median) else number(self.median, 8)
        facts = {"Data": self._counts(), "Median": median, "Intervals": "95%, pointwise, log-log"}
        return Summary("Kaplan-Meier estimate", facts, self.table)
