"""`ks_frames` is `ks_2samp` for each pair of columns, whichever library holds them."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from smirnov import distance_interval, ks_2samp, ks_frames
from statsmodels.stats.multitest import multipletests

TESTED = ["height", "count", "day", "grade"]


def frame(n, shift):
    random = np.random.default_rng(n)
    return pd.DataFrame(
        {
            "height": np.where(np.arange(n) % 9, random.normal(shift, 1, n), np.nan),
            "count": random.poisson(3 + shift, n),
            "city": random.choice(["Oslo", "Lima"], n),
            "day": np.datetime64("2026-01-01", "us") + random.integers(0, 90, n).astype("m8[D]"),
            "grade": pd.Categorical.from_codes(random.integers(0, 3, n), ["low", "mid", "high"], ordered=True),
            "tags": [[1, 2]] * n,
            "blank": np.full(n, np.nan if shift else 1.0),
            f"only {n}": np.arange(n),
        },
        index=random.permutation(n),
    )


def as_polars(given):
    grades = pl.Enum(["low", "mid", "high"])
    return pl.from_pandas(given, nan_to_null=False).with_columns(pl.col("grade").cast(pl.String).cast(grades))


@pytest.mark.parametrize("convert", [pd.DataFrame, as_polars, lambda each: pa.table(each.reset_index(drop=True))])
def test_every_column_is_tested_or_says_why_not(convert):
    before, after = frame(90, 0), frame(63, 0.6)
    table = ks_frames(convert(before), convert(after.iloc[:, ::-1]), confidence_level=0.9)
    assert pl.DataFrame(table).shape == (9, 12)
    table = pd.DataFrame(table).set_index("column")
    for name in TESTED:
        row, expected = (
            table.loc[name],
            ks_2samp(before[name].array, after[name].array, ties="condition", nan_policy="omit"),
        )
        assert row[list(fields := ("statistic", "pvalue", "log_pvalue", "exact"))].tolist() == [
            getattr(expected, each) for each in fields
        ]
        assert (row.statistic_location, row.skipped) == (expected.statistic_location, "")
        assert (row.distance_low, row.distance_high) == distance_interval(
            row.statistic, row.m, row.n, confidence_level=0.9
        )
    assert table.m.tolist() == [80, 90, 90, 90, 90, 90, 90, 90, 0]
    assert table.adjusted_pvalue[TESTED].tolist() == pytest.approx(
        multipletests(table.pvalue[TESTED], method="holm")[1]
    )
    assert [each.partition(":")[0] for each in table.skipped.drop(TESTED)] == [
        *["it has no order"] * 2,
        "it has no values in current",
        "it is only in reference",
        "it is only in current",
    ]
    assert table.drop(TESTED).pvalue.isna().all()


def test_a_column_in_two_precisions_has_not_changed():
    values = np.tile([0.1, 0.2, 0.3], 50)
    assert list(ks_frames({"x": values}, {"x": values.astype(np.float32)})["pvalue"]) == [1]


def test_what_is_no_frame():
    assert pd.DataFrame(ks_frames({}, {})).shape == (0, 12)
    for given, cause in [
        (np.ones((3, 2)), "must be a pandas"),
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), "two columns named 'a'"),
    ]:
        with pytest.raises(ValueError, match=cause):
            ks_frames(given, given)
