import numpy as np
import pandas as pd
import pytest

import lifetime_lab as ll
from lifetime_lab.data.causes import causes


@pytest.mark.parametrize(
    ("cause", "censored", "labels", "codes"),
    [
        ([2, 0, 1], 0, (1, 2), [1, -1, 0]),
        ([2.0, 1.0, 1.0], 0, (1, 2), [1, 0, 0]),
        ([1, 2, 3], 2, (1, 3), [0, -1, 1]),
        (["wear", 0, "shock"], 0, ("shock", "wear"), [1, -1, 0]),
        (["wear", "alive", "shock"], "alive", ("shock", "wear"), [1, -1, 0]),
        (["wear", "alive", "lost"], ["alive", "lost", "sold"], ("wear",), [0, -1, -1]),
        (["wear", "wear", "shock"], None, ("shock", "wear"), [1, 1, 0]),
        (pd.Categorical(["b", "ok", "a"], ["b", "unused", "ok", "a"]), "ok", ("b", "a"), [0, -1, 1]),
    ],
)
def test_codings(cause, censored, labels, codes):
    data = causes([1, 2, 3], cause, censored)
    assert (data.labels, data.codes.tolist()) == (labels, codes)
    assert data.sample.event.tolist() == [code >= 0 for code in codes]


@pytest.mark.parametrize(
    ("cause", "censored", "message"),
    [
        (["wear", "alive", "shock"], 0, "No cause equals censored=0; the values are 'alive', 'shock', 'wear'"),
        (["slitasje", "i drift", "brudd"], 0, "censored=None if every unit failed"),
        (["wear", "alive", "shock"], "Alive", "No cause equals censored='Alive'"),
        (["1", "0", "2"], 0, "No cause equals censored=0"),
        ([1, 0, 2], 9, "No cause equals censored=9"),
        (["wear", "alive", 0], 0, r"censored=\[0, 'alive'\]"),
        (["wear", "ok", "OK "], "ok", "'OK ' does not look like a failure"),
        (["wear", "ok", ""], "ok", "'' does not look like a failure"),
        ([1, np.nan, 2], 0, "row 2"),
        (["wear", None, "shock"], None, "row 2"),
        ([1, 2], 0, "cause has 2 values and time has 3"),
    ],
)
def test_no_doubtful_label_becomes_a_cause(cause, censored, message):
    with pytest.raises(ll.DataError, match=message):
        causes([1, 2, 3], cause, censored)


def test_plus_marks_must_agree_with_the_causes():
    assert causes("1 2+ 3", [1, 0, 2], 0).sample.event.tolist() == [True, False, True]
    with pytest.raises(ll.DataError, match=r"row 2.*disagrees"):
        causes("1 2+ 3", [1, 1, 2], 0)


def test_a_column_of_times_is_not_taken_for_causes():
    with pytest.raises(ll.DataError, match="right column"):
        causes(np.ones(200), np.arange(200), 0)
