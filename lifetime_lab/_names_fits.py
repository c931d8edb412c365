"""Public names: fits."""

from lifetime_lab.methods.bartholomew import bartholomew
from lifetime_lab.methods.compare_fits import compare_fits
from lifetime_lab.methods.fit import fit
from lifetime_lab.methods.probability_plot import probability_plot
from lifetime_lab.methods.weibull_score import weibull_score_test

__all__ = ["bartholomew", "compare_fits", "fit", "probability_plot", "weibull_score_test"]
