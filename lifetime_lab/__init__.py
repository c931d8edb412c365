"""Lifetime Lab: the computations and the explorers of a workbook on survival and reliability analysis."""

from importlib import import_module
from typing import Any

from lifetime_lab._names_ageing import *  # noqa: F403
from lifetime_lab._names_cox import *  # noqa: F403
from lifetime_lab._names_curves import *  # noqa: F403
from lifetime_lab._names_fits import *  # noqa: F403
from lifetime_lab._names_reader import *  # noqa: F403
from lifetime_lab._names_repairs import *  # noqa: F403
from lifetime_lab._names_risks import *  # noqa: F403
from lifetime_lab._names_systems import *  # noqa: F403
from lifetime_lab.data.catalogue import datasets, load
from lifetime_lab.data.examples import compare
from lifetime_lab.errors import DataError
from lifetime_lab.homework.exercise import exercise, exercises, new_exercise
from lifetime_lab.homework.problem import Key, Problem
from lifetime_lab.homework.sheet import answer_sheet
from lifetime_lab.methods.barlow_proschan import barlow_proschan
from lifetime_lab.methods.gehan import gehan
from lifetime_lab.methods.kaplan_meier import kaplan_meier
from lifetime_lab.methods.logrank import logrank
from lifetime_lab.methods.nelson_aalen import nelson_aalen
from lifetime_lab.methods.ttt import ttt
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

__all__ = [
    "DataError",
    "Exponential",
    "ExponentiatedExponential",
    "Gamma",
    "Key",
    "LinearFailureRate",
    "Lognormal",
    "Lomax",
    "Makeham",
    "Problem",
    "Weibull",
    "answer_sheet",
    "barlow_proschan",
    "compare",
    "datasets",
    "exercise",
    "exercises",
    "gehan",
    "kaplan_meier",
    "load",
    "logrank",
    "nelson_aalen",
    "new_exercise",
    "ttt",
]


def __getattr__(name: str) -> Any:
    # The widgets bring in matplotlib and ipywidgets, so they load when first asked for.
    if name == "widgets":
        return import_module("lifetime_lab.widgets")
    raise AttributeError(f"module 'lifetime_lab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "widgets"]
