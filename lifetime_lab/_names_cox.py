"""Public names: cox."""

from lifetime_lab.methods.cox import cox
from lifetime_lab.methods.cox_checks import log_log_plot
from lifetime_lab.methods.partial_likelihood import partial_likelihood
from lifetime_lab.methods.permutation_score import permutation_score_test
from lifetime_lab.methods.proportionality import proportionality_test

__all__ = ["cox", "log_log_plot", "partial_likelihood", "permutation_score_test", "proportionality_test"]
