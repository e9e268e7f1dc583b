"""Two samples of anything ordered. The expected p-values are counts of paths."""

import datetime as dt
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from smirnov import ks_2samp, kstest

STEPS = np.arange(8)
LETTERS = list("hgfedcbazyxwvu")
DAY = np.datetime64("2024-02-27")
DAYS = STEPS.astype("m8[D]")
LATER = (STEPS + 6).astype("m8[D]")

# Each maps whole numbers to values in the same order.
KINDS = {
    "long integers": lambda k: k + 2**60,
    "unsigned": lambda k: k.astype(np.uint64) + np.uint64(2**63),
    "objects": lambda k: (k + 2**60).astype(object),
    "past doubles": lambda k: [10**400 + int(i) for i in k],
    "a list with a float": lambda k: [2**60 + int(i) if i else 2.0**60 for i in k],
    "nullable": lambda k: pd.Series(k + 2**60, dtype="Int64"),
    "numeric strings": lambda k: (k + 2**60).astype(str).astype(object),
    "decimals": lambda k: [1 + Decimal(int(i)).scaleb(-25) for i in k],
    "fractions": lambda k: [1 + Fraction(int(i), 3**50) for i in k],
    "long doubles": lambda k: 1 + k * np.finfo(np.longdouble).eps,
    "days": lambda k: k.astype("M8[D]"),
    "nanoseconds": lambda k: pd.Series(DAY + k.astype("m8[ns]")),
    "durations": lambda k: k.astype("m8[s]"),
    "timedeltas": lambda k: [dt.timedelta(10**8, 0, int(i)) for i in k],
    "dates": lambda k: (DAY + k.astype("m8[D]")).tolist(),
    "clock times": lambda k: [dt.time(i) for i in k],
    "zones": lambda k: pd.Series(DAY + k.astype("m8[ns]")).dt.tz_localize("UTC"),
    "timestamps": lambda k: list(pd.DatetimeIndex(DAY + k.astype("m8[ns]"))),
    "periods": lambda k: pd.Series([pd.Period("2020-01", "M") + int(i) for i in k]),
    "intervals": lambda k: pd.arrays.IntervalArray.from_arrays(k, k + 1),
    "cuts": lambda k: pd.cut(k + 0.5, range(15)),
    "labels": lambda k: pd.Series(pd.Categorical.from_codes(k, LETTERS, ordered=True)),
    "numbers in an order of their own": lambda k: pd.Categorical(-k, -np.arange(14), ordered=True),
}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_only_the_order_counts(kind):
    a, b = kind(STEPS), kind(STEPS + 6)
    result = ks_2samp(a, b)
    assert (*result, result.statistic_sign) == (0.75, 8 / 429, 1)
    assert str(result.statistic_location) == str(list(a)[5]) or result.statistic_location == list(a)[5]
    assert kstest(a, b, alternative="less") == (0, 1)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (STEPS + 2**60, (STEPS + 6 + 2**60).astype(np.uint64)),
        (STEPS * 256 + 2**60 + 1, (STEPS + 6) * 256.0 + 2**60),
        (DAY + DAYS, (DAY + LATER).astype("M8[ns]")),
        ((DAY + DAYS).tolist(), pd.Series(DAY + LATER)),
        (STEPS.astype("m8[h]"), [dt.timedelta(hours=int(i) + 6) for i in STEPS]),
        (np.array([*range(-(10**6), -(10**6) + 6), 0, 1], "M8[D]"), STEPS.astype("M8[D]").astype("M8[ns]")),
        (
            pd.date_range("2024", periods=8, freq="h", tz="UTC"),
            pd.date_range("2024", periods=8, freq="h", tz=dt.timezone(dt.timedelta(hours=-6))),
        ),
        (
            pd.date_range("2024", periods=8, freq="h", tz="UTC"),
            [dt.datetime(2024, 1, 1, int(i), tzinfo=dt.timezone(dt.timedelta(hours=-6))) for i in STEPS],
        ),
        (KINDS["labels"](STEPS), LETTERS[6:]),
        (pd.Categorical(LETTERS[:8], LETTERS[:8], ordered=True), KINDS["labels"](STEPS + 6)),
        (pd.Categorical(STEPS, ordered=True), pd.Categorical(STEPS + 6, ordered=True)),
    ],
)
def test_two_types(a, b):
    assert ks_2samp(a, b) == (0.75, 8 / 429)


@pytest.mark.parametrize(
    "gapped",
    [
        lambda k: pd.Series([*(k + 2**60).tolist(), None], dtype="Int64"),
        lambda k: pd.DataFrame({"x": [*k.tolist(), None]}, dtype="Int64"),
        lambda k: [*k.tolist(), pd.NA],
        lambda k: [*(DAY + k.astype("m8[D]")).tolist(), None],
        lambda k: np.append(DAY + k.astype("m8[D]"), np.datetime64("NaT", "D")),
        lambda k: pd.to_datetime([*k.tolist(), pd.NaT], utc=True),
        lambda k: pd.Categorical.from_codes([*k, -1], LETTERS, ordered=True),
    ],
)
def test_missing_values(gapped):
    a, b = gapped(STEPS), gapped(STEPS + 6)
    assert np.ravel(ks_2samp(a, b, nan_policy="omit")).tolist() == [0.75, 8 / 429]
    assert np.isnan(ks_2samp(a, b, nan_policy="propagate")).all()
    with pytest.raises(ValueError, match=r'NaN at index \(?8.*"omit".*"propagate"'):
        ks_2samp(a, b)


def test_missing_values_in_one_sample_and_masks():
    frame = pd.DataFrame({"x": [0.5, None, 0.125, 0.25, 0.375], "y": [0.5, 0.125, 0.25, 0.375, None]}, dtype="Float64")
    assert kstest(frame, "uniform", nan_policy="omit").pvalue.tolist() == [3 / 16] * 2
    assert ks_2samp(np.ma.array(DAY + np.arange(9).astype("m8[D]"), mask=np.arange(9) == 8), DAY + LATER) == (
        0.75,
        8 / 429,
    )


def test_each_column_of_a_frame_keeps_its_type():
    names = ["long integers", "days", "zones", "labels"]
    a, b = (pd.DataFrame({name: KINDS[name](k) for name in names} | {"half": k / 2}) for k in (STEPS, STEPS + 6))
    for columns in (a.columns, ["long integers", "half"], ["labels"]):
        result = ks_2samp(a[columns], b[columns])
        assert result.pvalue.tolist() == [8 / 429] * len(columns)
        assert list(result.statistic_location) == [a[name][5] for name in columns]
    rows = ks_2samp((DAY + DAYS)[None].repeat(3, 0), DAY + LATER, axis=1)
    assert (rows.statistic_location.dtype, rows.pvalue.tolist()) == (DAY.dtype, [8 / 429] * 3)


@pytest.mark.parametrize(
    ("a", "b", "cause"),
    [
        (["a"], ["b"], "type is <U1"),
        (pd.Categorical(["a"]), pd.Categorical(["b"]), "could not convert"),
        ([1j], [2j], "complex"),
        ([{1}, {2}], [{3}], "neither equal"),
        (DAY + DAYS, STEPS, "real numbers and times cannot"),
        (DAY + DAYS, KINDS["zones"](STEPS), "times and times with a zone"),
        (pd.Categorical(["a"], ["a", "b"], True), pd.Categorical(["a"], ["b", "a"], True), "same order"),
    ],
)
def test_what_has_no_order_is_refused_with_advice(a, b, cause):
    with pytest.raises(ValueError, match=f"{cause}.*ordered=True"):
        ks_2samp(a, b)
