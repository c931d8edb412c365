"""Models made from other models."""

from collections.abc import Sequence

from lifetime_lab.arrays import Array
from lifetime_lab.models.lifetime import Lifetime


class FirstFailure(Lifetime):
    """The first of several independent lifetimes. Their hazards add."""

    def __init__(self, components: Sequence[Lifetime]) -> None:
        self.components = tuple(components)

    def __repr__(self) -> str:
        return f"the first failure of {', '.join(map(repr, self.components))}"

    def _hazard(self, t: Array) -> Array:
        return sum((each._hazard(t) for each in self.components), 0 * t)

    def _cumulative_hazard(self, t: Array) -> Array:
        return sum((each._cumulative_hazard(t) for each in self.components), 0 * t)
