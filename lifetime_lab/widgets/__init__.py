"""The explorer kit, and the explorers of the lessons. Each built-in explorer is an attribute of this module."""

from collections.abc import Callable
from importlib import import_module
from pkgutil import iter_modules

from lifetime_lab.errors import unknown
from lifetime_lab.widgets import lessons
from lifetime_lab.widgets.kit import Explorer, explorer
from lifetime_lab.widgets.panel import your_data

__all__ = ["Explorer", "explorer", "gallery", "your_data"]


def gallery() -> dict[str, Callable[..., Explorer]]:
    """Map the name of each built-in explorer to the function that opens it, in the order of the lessons.

    Examples
    --------
    >>> gallery()["ttt_area"](step=1).readout.splitlines()[0]
    'Failure 1 at t = 6.3 adds 10 × 6.3 = 63.'
    """
    modules = [import_module(f"{lessons.__name__}.{module.name}") for module in iter_modules(lessons.__path__)]
    return {name: getattr(module, name) for module in modules for name in module.__all__}


def __getattr__(name: str) -> Callable[..., Explorer]:
    # Python looks for a submodule here first, while the gallery may still be loading.
    if name.startswith("_") or name == "lessons":
        raise AttributeError(name)
    explorers = gallery()
    if name not in explorers:
        raise AttributeError(str(unknown("explorer", name, explorers)))
    return explorers[name]


def __dir__() -> list[str]:
    return [*__all__, *gallery()]
