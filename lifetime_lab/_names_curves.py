"""Public names: curves."""

from lifetime_lab.methods.bands import hall_wellner_critical
from lifetime_lab.methods.comparisons import plot_survival
from lifetime_lab.methods.deshpande import deshpande
from lifetime_lab.methods.hollander_proschan_nbu import hollander_proschan_nbu
from lifetime_lab.methods.hollander_proschan_nbue import hollander_proschan_nbue
from lifetime_lab.methods.klefsjo import klefsjo
from lifetime_lab.methods.life_table import life_table

__all__ = [
    "deshpande",
    "hall_wellner_critical",
    "hollander_proschan_nbu",
    "hollander_proschan_nbue",
    "klefsjo",
    "life_table",
    "plot_survival",
]
