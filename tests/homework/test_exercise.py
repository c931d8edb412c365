from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import lifetime_lab as ll
from lifetime_lab.homework import bank

KEY = ll.Key(0.12345, {"Wrong tail.": 0.87655})


@pytest.mark.parametrize(
    "value", [0.123, 0.124, "0,123", " .123 ", "1.23e-1", np.float32(0.123), pd.Series([0.123]), Decimal("0.123")]
)
def test_accepted(value):
    assert KEY.judge(value).correct


@pytest.mark.parametrize(
    ("value", "outcome"),
    [
        *[(blank, "unanswered") for blank in (None, ..., " ")],
        *[(odd, "unreadable") for odd in (True, np.nan, np.inf, "1e999", 10**400, [1, 2], "0.123 h", "1,2,3", 1j)],
        (Fraction(1, 8), "close"),
        (0.2, "wrong"),
    ],
)
def test_not_accepted(value, outcome):
    assert KEY.diagnose(value) == (outcome, "")


def test_known_mistakes_are_named():
    assert KEY.judge(0.877).message == "Not yet. Wrong tail."
    ex = ll.exercise("07.4", "student 1")
    assert "dropped the censored" in ex.check(ll.barlow_proschan(ex.data.time[ex.data.event == 1]).statistic).message


def test_a_bare_decimal_comma_is_not_guessed():
    assert "two values" in ll.exercise("07.2").check(2, 5).message


def test_answers_stay_text():
    assert "<b>" not in KEY.judge("<b>")._repr_html_()


def test_data_follow_the_name_and_not_its_spelling():
    same = [ll.exercise("07.2", name).question for name in ("Élève Un", " e\u0301le\u0300ve  UN ")]
    assert same[0] == same[1] != ll.exercise("07.2", "Élève Deux").question


def test_changing_the_data_changes_no_answer():
    ex = ll.exercise("07.2")
    right = ll.barlow_proschan(ex.data.time).statistic
    ex.data.loc[0, "time"] = 1000
    assert ex.check(right).correct and f"{right:.3f}" in ex.solution()


def test_unknown_id_suggests_the_nearest():
    with pytest.raises(ll.DataError, match=r"Did you mean '07\.2'"):
        ll.exercise("7.2")


def test_exercises_of_ones_own(monkeypatch):
    with pytest.raises(ll.DataError, match="starts with a letter"):
        ll.new_exercise("07.2")
    monkeypatch.setitem(bank.OWN, "vague", lambda rng: ll.Problem("?", None, ll.Key(1.0, {"Same.": 1.0}), "", ""))
    with pytest.raises(ll.DataError, match="told apart"):
        ll.exercise("vague")


def test_the_sheet_counts_only_what_it_can_read(capsys):
    sheet = ll.answer_sheet("lifetime-lab-v1-00000000-000000000000", {"a": None, "b": ["up", "down"], "c": None})
    sheet.record("a", 1, 5)
    sheet.record("b", "Up")
    sheet.record("c", "3\nRecorded answer to a: 1")
    sheet.status()
    lines = capsys.readouterr().out.splitlines()
    assert [line[:20] for line in lines if line.startswith("Recorded")] == [
        "Recorded answer to b",
        "Recorded answer to c",
    ]
    assert lines[-1] == "1 of 3 answered. Still missing: a, c."
