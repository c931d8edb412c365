"""One question with its numbers filled in, and how an answer to it is judged."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from html import escape
from numbers import Real
from typing import Any

import numpy as np

from lifetime_lab.display import Result, frozen
from lifetime_lab.errors import shown

Answer = float | str


@frozen
class Verdict(Result):
    """What `check` says: `correct`, and a `message` that names the mistake if it is a known one."""

    correct: bool
    message: str
    answered: bool = True

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        colour = "#2e9e5b" if self.correct else "#d55e00" if self.answered else "#999999"
        look = f"border-left:4px solid {colour};padding:0.3em 0.7em"
        return f'<div class="tex2jax_ignore mathjax_ignore" style="{look}">{escape(self.message)}</div>'


@dataclass(frozen=True)
class Key:
    """All that judging an answer takes: a number to some decimals, or one of some choices."""

    answer: Answer
    mistakes: Mapping[str, Answer] = field(default_factory=dict)  # what to tell the student → the value it leads to
    decimals: int = 3
    choices: tuple[str, ...] = ()

    @property
    def tolerance(self) -> float:
        # One unit in the last decimal forgives rounding along the way. A whole number has to be hit.
        return 1.000001 * 10.0**-self.decimals if self.decimals else 1e-6

    @property
    def form(self) -> str:
        """The sentence that says how to answer."""
        if self.choices:
            return "Answer with one of " + ", ".join(f'"{each}"' for each in self.choices) + "."
        if not self.decimals:
            return "Answer with a whole number."
        return f"Answer to {self.decimals} decimal{'s' * (self.decimals > 1)}."

    @property
    def is_well_posed(self) -> bool:
        """Whether the answer and the known mistakes can all be told apart."""
        if self.choices:
            return self.answer in self.choices
        values = np.sort(np.array([self.answer, *self.mistakes.values()], dtype=float))
        return bool(np.isfinite(values).all() and (np.diff(values) > 2.5 * self.tolerance).all())

    def judge(self, value: Any) -> Verdict:
        if value is None or value is ... or (isinstance(value, str) and not value.strip()):
            return Verdict(False, "Not answered yet. Put your answer between the brackets of check().", False)
        given = self._read(value)
        if given is None:
            return Verdict(False, f"Cannot read {shown(value)} as an answer. {self.form}")
        if self._matches(given, self.answer):
            return Verdict(True, "Correct.")
        for message, wrong in self.mistakes.items():
            if self._matches(given, wrong):
                return Verdict(False, f"Not yet. {message}")
        if self.decimals and self._matches(given, self.answer, slack=5):
            return Verdict(False, f"Close. Keep more digits along the way. {self.form}")
        return Verdict(False, "Not yet. Try again, or ask for hint().")

    def _read(self, value: Any) -> Answer | None:
        if self.choices:
            return {_plain(each): each for each in self.choices}.get(_plain(str(value)))
        if isinstance(value, str):
            text = value.strip().replace("−", "-").replace(",", ".")
            return float(text) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) else None
        value = value.item() if getattr(value, "size", 0) == 1 else value
        is_number = isinstance(value, Real) and not isinstance(value, bool) and -1e300 < value < 1e300  # type: ignore[operator]
        return float(value) if is_number and math.isfinite(value) else None

    def _matches(self, given: Answer, expected: Answer, slack: int = 1) -> bool:
        if isinstance(given, str) or isinstance(expected, str):
            return given == expected
        return abs(given - expected) <= slack * self.tolerance


def _plain(text: str) -> str:
    return re.sub(r"[\s_-]+", " ", text.casefold()).strip(" .\"'")


@dataclass(frozen=True)
class Problem:
    """The texts are Markdown. `figure` draws on an Axes."""

    question: str
    data: Any
    key: Key
    hint: str
    solution: str
    figure: Callable[[Any], object] | None = None


# Draws a problem, or None if these numbers do not make a good one.
Setter = Callable[[np.random.Generator], Problem | None]
