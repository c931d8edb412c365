"""Public names: systems."""

from lifetime_lab.models.simulation import poisson_process, spacings
from lifetime_lab.models.systems import System

__all__ = ["System", "poisson_process", "spacings"]
