"""`ks_frames` is `ks_2samp` for each pair of columns, whichever library holds them."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats
from smirnov import distance_interval, ks_2samp, ks_frames
from statsmodels.stats.multitest import multipletests

TESTED = ["height", "count", "day", "grade"]


def frame(n, shift):
    random = np.random.default_rng(n)
    return pd.DataFrame(
        {
            "height": np.where(np.arange(n) % 9, random.normal(shift, 1, n), np.nan),
            "count": random.poisson(3 + shift, n),
            "city": random.choice(["Oslo", "Lima", "Pune"], n),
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


@pytest.mark.parametrize("convert", [pd.DataFrame, as_polars, pa.table, pa.RecordBatch.from_pandas])
def test_every_column_is_tested_or_says_why_not(convert):
    before, after = frame(90, 0), frame(63, 0.6)
    table = ks_frames(convert(before), convert(after.iloc[:, ::-1]), confidence_level=0.9)
    assert pl.DataFrame(table).shape == (9, 15)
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
    every = pd.concat([table.pvalue, table.missing_pvalue]).dropna()
    adjusted = pd.Series(multipletests(every, method="holm")[1], every.index).groupby(level=0).min()
    assert table.adjusted_pvalue.dropna().to_dict() == pytest.approx(adjusted.to_dict())
    assert table.missing_pvalue.dropna().index.tolist() == ["height", "blank"]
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
    assert pd.DataFrame(ks_frames({}, {})).shape == (0, 15)
    for given, cause in [
        (np.ones((3, 2)), "must be a pandas"),
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), "'a' 2 times"),
    ]:
        with pytest.raises(ValueError, match=cause):
            ks_frames(given, given)


def test_a_change_in_what_is_missing_is_flagged():
    values = np.arange(100.0) % 12
    table = ks_frames({"x": np.where(np.arange(100) < 88, np.nan, values)}, {"x": np.append(np.nan, values[1:])})
    assert (table["missing_reference"][0], table["missing_current"][0]) == (0.88, 0.01)
    assert table["missing_pvalue"][0] == pytest.approx(2 * stats.hypergeom.cdf(1, 200, 89, 100), rel=1e-12)
    assert table["adjusted_pvalue"][0] == 2 * table["missing_pvalue"][0] < 1e-30 < 0.5 < table["pvalue"][0]


@pytest.mark.parametrize(
    "convert", [dict, pd.DataFrame, lambda each: pd.DataFrame(each, dtype="category"), pl.DataFrame, pa.table]
)
def test_two_levels_need_no_order(convert):
    first, second = (convert({"x": ["yes"] * k + ["no"] * (40 - k) + [None]}) for k in (10, 20))
    table = ks_frames(first, second)
    assert table["pvalue"][0] == pytest.approx(2 * stats.hypergeom.cdf(10, 80, 30, 40), rel=1e-12)
    assert (table["statistic_location"][0], table["m"][0]) == ("no", 40)


def test_the_advice_on_text_can_be_followed():
    text = pd.DataFrame({"day": ["2026-01-01", "2026-01-02", "2026-01-03"], "size": ["S", "M", "L"]})
    assert all("parse it as dates" in each for each in ks_frames(text, text)["skipped"])
    typed = text.astype({"day": "M8[s]", "size": pd.CategoricalDtype(["S", "M", "L"], ordered=True)})
    assert list(ks_frames(typed, typed)["pvalue"]) == [1, 1]


def test_an_odd_column_is_skipped_and_the_others_are_read():
    def table(start):
        union = pa.UnionArray.from_sparse(pa.array([0, 1, 0], pa.int8()), [pa.array([1, 2, 3]), pa.array(list("abc"))])
        runs = pa.RunEndEncodedArray.from_arrays([1, 2, 3], [2**60 + start, None, 2**60 + start + 1])
        maps = pa.array([{"a": 1}, {}, None], pa.map_(pa.string(), pa.int8()))
        return pa.table(
            {
                "runs": runs,
                "union": union,
                "ragged": [[1], [2, 3], None],
                "maps": maps,
                "struct": [{"a": 1, "b": 2}] * 3,
            }
        )

    found = ks_frames(table(0), table(2))
    assert (found["statistic"][0], list(found["m"])) == (1, [2, 3, 2, 2, 3])
    assert all(found["skipped"][1:])
    ragged = {"ragged": [[1], [2, 3]], "arrays": [np.ones(2), np.ones(3)], "x": [1, 2]}
    assert list(map(bool, ks_frames(ragged, ragged)["skipped"])) == [True, True, False]


def test_a_stored_index_is_no_column():
    stored = pa.table(
        pd.DataFrame({"x": [1, 2, 3]}, index=pd.MultiIndex.from_arrays([[7, 3, 5]] * 2, names=["id", None]))
    )
    assert ks_frames(stored, stored)["column"] == ["x"]
    assert ks_frames(pl.from_arrow(stored), {})["column"] == ["x", "id"]


@pytest.mark.parametrize("value", [1, "text", None, iter([1, 2])])
def test_a_dict_must_hold_columns(value):
    with pytest.raises(ValueError, match=r"current\['a'\] must be a column"):
        ks_frames({"a": [1, 2]}, {"a": value})
