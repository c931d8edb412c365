"""The exercises: one module a lesson. An id is a place in the module's EXERCISES, so add new ones at the end."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from lifetime_lab.homework.problem import Setter

OWN: dict[str, Setter] = {}  # those that a lecturer has added


def setters() -> dict[str, Setter]:
    return _built_in() | OWN


@cache
def _built_in() -> dict[str, Setter]:
    lessons = sorted(module.name for module in iter_modules(__path__) if module.name.startswith("lesson_"))
    return {
        f"{name.removeprefix('lesson_')}.{place}": setter
        for name in lessons
        for place, setter in enumerate(import_module(f"{__name__}.{name}").EXERCISES, start=1)
    }
