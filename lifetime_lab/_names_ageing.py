"""Public names: ageing."""

from lifetime_lab.models.ageing import ageing_classes
from lifetime_lab.models.combined import Lehmann, Mixture
from lifetime_lab.models.from_hazard import from_hazard
from lifetime_lab.models.ifra_bounds import ifra_bounds
from lifetime_lab.models.relative_ageing import relative_ageing

__all__ = ["Lehmann", "Mixture", "ageing_classes", "from_hazard", "ifra_bounds", "relative_ageing"]
