"""The life that is left: to a unit of known age, and to whichever unit is in use."""

import numpy as np

from lifetime_lab.arrays import Array
from lifetime_lab.errors import DataError, check_number
from lifetime_lab.models.lifetime import Lifetime, require_finite_mean
from lifetime_lab.models.quadrature import WEIGHTS, nodes


class Residual(Lifetime):
    """The result of `Lifetime.residual`: Z(t | age) = Z(age + t) − Z(age)."""

    def __init__(self, base: Lifetime, age: float) -> None:
        check_number("age", age, closed=True)
        self.base, self.age, self._spent = base, float(age), base.cumulative_hazard(age)
        if self._spent == np.inf:
            raise DataError(
                f"No unit of {base} reaches the age {age:g}, so there is no residual life. Take a lower age."
            )

    def __repr__(self) -> str:
        return f"the residual life of {self.base} at age {self.age:.6g}"

    def _hazard(self, t: Array) -> Array:
        return self.base.hazard(self.age + t)

    def _cumulative_hazard(self, t: Array) -> Array:
        rise = self.base.cumulative_hazard(self.age + t) - self._spent
        # A small difference of large numbers has few digits. Integrating z restores them, unless z jumps on the way.
        if (small := (rise < 1e-3 * self._spent) | (t < 1e-3 * self.age)).any():
            span = t[small]
            area = span * (self._hazard(nodes(0 * span, span)) @ WEIGHTS)
            rounding = 1e-11 * (self._spent + self.age * self.base.hazard(self.age))
            rise[small] = np.where(np.abs(area - rise[small]) <= rounding, area, rise[small])
        return np.maximum(rise, 0)

    def _mean_residual_life(self, t: Array) -> Array:
        return self.base.mean_residual_life(self.age + t)


class Equilibrium(Lifetime):
    """The result of `Lifetime.equilibrium`: its survival function is ∫ₜ^∞ R(u) du / μ = R(t) m(t)/μ."""

    def __init__(self, base: Lifetime) -> None:
        require_finite_mean(base, "equilibrium distribution")
        self.base = base

    def __repr__(self) -> str:
        return f"the equilibrium distribution of {self.base}"

    def _hazard(self, t: Array) -> Array:
        return 1 / self.base._mean_residual_life(t)

    def _cumulative_hazard(self, t: Array) -> Array:
        failed = self.base._area_before(t) / self.base.mean
        level = -np.log1p(-failed)
        if (late := failed > 0.5).any():
            spent, life = self.base._cumulative_hazard(t[late]), self.base._mean_residual_life(t[late])
            # Where m overflows, near the largest float, the age itself is as good a guess as there is.
            life = np.where(life < np.inf, life, t[late])
            level[late] = np.where(spent < np.inf, spent - np.log(life) + np.log(self.base.mean), np.inf)
        return level
