"""Public names: ageing."""

from lifetime_lab.models.combined import Lehmann, Mixture

__all__ = ["Lehmann", "Mixture"]
