"""Lifetime Lab: the computations and the explorers of a workbook on survival and reliability analysis."""

from importlib import import_module
from typing import Any

from lifetime_lab import drawing
from lifetime_lab.data.catalogue import datasets, load
from lifetime_lab.data.examples import compare
from lifetime_lab.data.reader import read
from lifetime_lab.errors import DataError
from lifetime_lab.homework.exercise import exercise, exercises, new_exercise
from lifetime_lab.homework.problem import Key, Problem
from lifetime_lab.homework.sheet import answer_sheet
from lifetime_lab.methods.bands import hall_wellner_critical
from lifetime_lab.methods.barlow_proschan import barlow_proschan
from lifetime_lab.methods.bartholomew import bartholomew
from lifetime_lab.methods.compare_fits import compare_fits
from lifetime_lab.methods.comparisons import plot_survival
from lifetime_lab.methods.cox import cox
from lifetime_lab.methods.cox_checks import log_log_plot
from lifetime_lab.methods.cumulative_incidence import cumulative_incidence
from lifetime_lab.methods.deshpande import deshpande
from lifetime_lab.methods.exponential_risks import exponential_risks
from lifetime_lab.methods.fit import fit
from lifetime_lab.methods.gehan import gehan
from lifetime_lab.methods.gray import gray_test
from lifetime_lab.methods.hollander_proschan_nbu import hollander_proschan_nbu
from lifetime_lab.methods.hollander_proschan_nbue import hollander_proschan_nbue
from lifetime_lab.methods.kaplan_meier import kaplan_meier
from lifetime_lab.methods.klefsjo import klefsjo
from lifetime_lab.methods.life_table import life_table
from lifetime_lab.methods.logrank import logrank
from lifetime_lab.methods.mean_cumulative_function import mean_cumulative_function
from lifetime_lab.methods.nelson_aalen import nelson_aalen
from lifetime_lab.methods.partial_likelihood import partial_likelihood
from lifetime_lab.methods.permutation_score import permutation_score_test
from lifetime_lab.methods.power_law import power_law
from lifetime_lab.methods.probability_plot import probability_plot
from lifetime_lab.methods.proportionality import proportionality_test
from lifetime_lab.methods.trend_test import trend_test
from lifetime_lab.methods.ttt import ttt
from lifetime_lab.methods.two_risks import two_risk_test
from lifetime_lab.methods.weibull_score import weibull_score_test
from lifetime_lab.models.ageing import ageing_classes
from lifetime_lab.models.combined import Lehmann, Mixture
from lifetime_lab.models.families import (
    Exponential,
    ExponentiatedExponential,
    Gamma,
    LinearFailureRate,
    Lognormal,
    Lomax,
    Makeham,
    Weibull,
)
from lifetime_lab.models.from_hazard import from_hazard
from lifetime_lab.models.ifra_bounds import ifra_bounds
from lifetime_lab.models.relative_ageing import relative_ageing
from lifetime_lab.models.repairs import simulate_fleet, simulate_repairs
from lifetime_lab.models.simulation import poisson_process, spacings
from lifetime_lab.models.systems import System

__all__ = [
    "DataError",
    "Exponential",
    "ExponentiatedExponential",
    "Gamma",
    "Key",
    "Lehmann",
    "LinearFailureRate",
    "Lognormal",
    "Lomax",
    "Makeham",
    "Mixture",
    "Problem",
    "System",
    "Weibull",
    "ageing_classes",
    "answer_sheet",
    "barlow_proschan",
    "bartholomew",
    "compare",
    "compare_fits",
    "cox",
    "cumulative_incidence",
    "datasets",
    "deshpande",
    "drawing",
    "exercise",
    "exercises",
    "exponential_risks",
    "fit",
    "from_hazard",
    "gehan",
    "gray_test",
    "hall_wellner_critical",
    "hollander_proschan_nbu",
    "hollander_proschan_nbue",
    "ifra_bounds",
    "kaplan_meier",
    "klefsjo",
    "life_table",
    "load",
    "log_log_plot",
    "logrank",
    "mean_cumulative_function",
    "nelson_aalen",
    "new_exercise",
    "partial_likelihood",
    "permutation_score_test",
    "plot_survival",
    "poisson_process",
    "power_law",
    "probability_plot",
    "proportionality_test",
    "read",
    "relative_ageing",
    "simulate_fleet",
    "simulate_repairs",
    "spacings",
    "trend_test",
    "ttt",
    "two_risk_test",
    "weibull_score_test",
]


def __getattr__(name: str) -> Any:
    # The widgets bring in matplotlib and ipywidgets, so they load when first asked for.
    if name == "widgets":
        return import_module("lifetime_lab.widgets")
    raise AttributeError(f"module 'lifetime_lab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "widgets"]
