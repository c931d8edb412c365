"""Which values of a status column mean a failure. Where that is open to doubt, the user must say."""

import re
from typing import Any

import numpy as np
import pandas as pd

from lifetime_lab.arrays import Array
from lifetime_lab.data.cells import MISSING, distinct_cells, refuse
from lifetime_lab.data.headings import CAUSE, key
from lifetime_lab.data.tables import listed
from lifetime_lab.errors import DataError, shown

FAILED = {"f", "fail", "failed", "failure", "dead", "death", "died", "deceased", "event", "broken", "uncensored"}
CENSORED = {"s", "c", "+", "cens", "censor", "censored", "right censored", "susp", "suspended", "suspension"}
CENSORED |= {"alive", "living", "survived", "running", "working"}
YES = {"1", "true", "yes", "y", "ja", "sann", "sant", "wahr", "vrai", "oui"}
NO = {"0", "false", "no", "n", "nei", "nej", "nein", "usann", "falskt", "falsch", "faux", "non"}
# Under these headings a yes or a 1 may well mean that the unit did not fail.
CONTRARY = re.compile(
    r"cens|cnsr|sensur|zens|susp|alive|living|surviv|running|working|intact|active|still|withdr|lost|in service|pass"
    r"|succe|i live|lebt|overlev|\b(not?|non|ok|ikke|un\w+ed|state|outcome|result|condition)\b"
)
PLAINLY_CENSORED = re.compile(r"(is |right |still )?(censored|suspended|alive|survived|running|working)")


def spelling(value: object) -> str:
    """One spelling for the values that mean the same: 1, "1" and "1.0", or "F" and "f"."""
    return re.sub(r"^(-?\d+)[.,]0*$", r"\1", " ".join(str(value).casefold().split()))


def failures(cells: pd.Series, failed: Any) -> tuple[Array, dict[str, str]]:
    """Whether each unit failed, and the values that were taken for each outcome."""
    codes, texts = distinct_cells(cells)
    words = [spelling(text) for text in texts]
    blank = np.array([word in MISSING and (word != "*" or failed is None) for word in words])
    refuse(cells, blank[codes], "Fill in whether that unit failed or was censored.")
    meant = _by_custom(cells, words, codes) if failed is None else _as_told(cells, words, codes, failed)
    failing = np.array([word in meant for word in words])
    values = {side: sorted(np.array(texts)[failing == side].tolist()) for side in (True, False)}
    return failing[codes], {
        "failure is": listed(values[True]) or "none",
        "censored is": listed(values[False]) or "none",
    }


def shows_censoring(cells: pd.Series) -> bool:
    words = set(map(spelling, cells.unique()))
    return bool(words & CENSORED) or (len(words) > 1 and words <= YES | NO | {"t", "f", "2"})


def _as_told(cells: pd.Series, words: list[str], codes: Array, failed: Any) -> set[str]:
    meant = set(map(spelling, failed if isinstance(failed, list | tuple | set | np.ndarray) else [failed]))
    for kind in (YES, NO):  # failed=True finds a 1
        meant = meant - kind | (kind & set(words)) if meant & kind and kind & set(words) else meant
    absent = meant - set(words)
    all_censored = len(set(words)) == 1 and absent <= FAILED | YES and words[0] in CENSORED | NO
    if not meant or (absent and not all_censored):
        held = listed(cells.unique())
        raise DataError(f"failed={shown(failed)}, but {shown(cells.name)} holds {held}. Give one of its values.")
    if meant & FAILED and "t" not in words:
        also = np.array([word in FAILED - meant for word in words])
        refuse(cells, also[codes], "That looks like a failure too. List every such value, as in failed=['F', 'dead'].")
    return meant


def _by_custom(cells: pd.Series, words: list[str], codes: Array) -> set[str]:
    name, found = str(cells.name).casefold(), set(words)
    # F and S may be failure and success, and a lone F under "Dead" may be false.
    letters = found <= {"f", "s"} and re.search("succe|sex|gender", name)
    if found == {"f"} and key(name) in FAILED:
        raise DataError(
            f"Every {shown(cells.name)} is F, which may be failed or false. If all failed, give failed='F'."
        )
    if found <= FAILED | CENSORED and not letters:
        return FAILED
    if CAUSE.fullmatch(key(name)) and len(found & (CENSORED | {"0"})) == 1 and not found & (CENSORED - {"censored"}):
        return found - {"censored", "0"}
    legend = dict(re.findall(r"\b([01]) ?[=:] ?([a-z]+)", name))  # as in "Status (1 = dead)"
    ones = {(word in FAILED) == (digit == "1") for digit, word in legend.items() if word in FAILED | CENSORED}
    if found <= {"0", "1"} and len(ones) == 1:
        return {"1"} if ones.pop() else {"0"}
    yes, no = ({"t"}, {"f"}) if found <= {"t", "f"} else (YES, NO)
    if found <= yes | no and not CONTRARY.search(name) and not legend:
        return yes
    if found <= (yes | no) - {"0", "1"} and PLAINLY_CENSORED.fullmatch(key(name)):
        return no
    if len(found) > 2:
        for known in (YES | NO, FAILED | CENSORED):
            odd = np.array([word not in known for word in words])[codes]
            if odd.mean() < 0.5:
                refuse(cells, odd, "Correct it, or say with failed= which value or values mean a failure.")
    values = sorted(map(str, cells.unique()))
    choices = " or ".join(f"failed={value if value.isdigit() else shown(value)}" for value in values[:2])
    raise DataError(
        f"{shown(cells.name)} holds {listed(values)}, from line {cells.index[0]} on, and people differ on what "
        f"that means. Say which value is a failure, as in {choices}."
    )
