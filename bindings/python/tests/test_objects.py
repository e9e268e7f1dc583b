"""Objects that carry more than their numbers. Each is honoured, or refused with what to pass."""

import datetime as dt
from decimal import Decimal

import astropy.units as u
import hist
import ml_dtypes
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from astropy.table import MaskedColumn
from astropy.utils.masked import Masked
from scipy import sparse, stats
from smirnov import crossing, ks_1hist, ks_2hist, ks_2samp, ks_2samp_from_stats, ks_fit, kstest, lilliefors

STEPS = np.arange(8)
# That of STEPS against STEPS + 6, by a count of paths.
APART = (0.75, 8 / 429)
LETTERS = list("hgfedcbazyxwvu")
LENGTHS = np.random.default_rng(1).integers(1, 30, 200) / 10


def times(k, unit):
    return (np.datetime64("2024-02-27", "s") + k.astype("m8[h]")).astype(f"M8[{unit}]")


def ordered_arrow(k):
    return pa.DictionaryArray.from_arrays(pa.array(k, pa.int8()), pa.array(LETTERS), ordered=True)


# Each maps whole numbers to two forms of a column, whose values are in the same order.
COLUMNS = {
    "polars times": (lambda k: pl.Series(times(k, "us")), lambda k: pl.Series(times(k, "ms"))),
    "polars durations": (lambda k: pl.Series(k.astype("m8[ms]")), lambda k: pl.Series((1000 * k).astype("m8[us]"))),
    "zones": (
        lambda k: pl.Series(times(k, "us")).dt.replace_time_zone("UTC").dt.convert_time_zone("Asia/Tokyo"),
        lambda k: pa.array(times(k, "s"), pa.timestamp("s", "America/Lima")),
    ),
    "a zone of pandas": (
        lambda k: pd.Series(times(k, "ns")).dt.tz_localize("UTC"),
        lambda k: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(times(k, "s"), pa.timestamp("s", "Asia/Tokyo")))),
    ),
    "arrow times": (lambda k: pa.chunked_array([times(k, "ns")]), lambda k: pa.array(times(k, "s"))),
    "an enum": (lambda k: pl.Series([LETTERS[i] for i in k], dtype=pl.Enum(LETTERS)), ordered_arrow),
    "ordered arrow": (
        lambda k: pd.Series(pd.arrays.ArrowExtensionArray(ordered_arrow(k))),
        lambda k: [LETTERS[i] for i in k],
    ),
    "long integers": (lambda k: pl.Series(k + 2**60), lambda k: pa.array(k + 2**60)),
    "dates": (
        lambda k: pl.Series([dt.date(2024, 1, 1 + i) for i in k]),
        lambda k: pa.array(k.astype("M8[D]") + np.timedelta64(19723, "D")),
    ),
    "bfloat16": (lambda k: k.astype(ml_dtypes.bfloat16), lambda k: k.astype(ml_dtypes.bfloat16)),
    "astropy": (lambda k: k * u.km, lambda k: MaskedColumn(1000.0 * k, unit="m")),
    "pint": (lambda k: pint.Quantity(k, "km"), lambda k: xr.DataArray(pint.Quantity(1000 * k, "m"))),
}


@pytest.mark.parametrize(("first", "second"), COLUMNS.values(), ids=COLUMNS)
def test_columns(first, second):
    assert ks_2samp(first(STEPS), second(STEPS + 6)) == ks_2samp(second(STEPS), first(STEPS + 6)) == APART
    assert ks_2samp(first(STEPS), second(STEPS)).statistic == 0


@pytest.mark.parametrize(
    "frame",
    [pl.DataFrame, pa.table, pa.record_batch, lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype)],
)
def test_each_column_of_a_frame_keeps_its_type(frame):
    def made(k, unit):
        zoned = pa.array(times(k, unit), pa.timestamp(unit, "UTC"))
        return frame(
            {"when": pa.array(times(k, unit)), "zoned": zoned, "long": pa.array(k + 2**60), "half": pa.array(k / 2)}
        )

    result = ks_2samp(made(STEPS, "us"), made(STEPS + 6, "ms"))
    assert result.pvalue.tolist() == [APART[1]] * 4
    assert list(result.statistic_location[1:]) == [dt.datetime(2024, 2, 27, 5, tzinfo=dt.UTC), 2**60 + 5, 2.5]
    with pytest.raises(ValueError, match="real numbers"):
        kstest(made(STEPS, "us"), "norm")


def test_frames_of_numbers():
    values = np.random.default_rng(2).normal(size=(9, 2))
    for frame in (pl.DataFrame, pa.table, pd.DataFrame):
        a, b = (
            frame({name: values[:, k] for name, k in names}) for names in ([("x", 0), ("y", 1)], [("y", 1), ("x", 0)])
        )
        np.testing.assert_array_equal(kstest(a, "norm"), kstest(values, "norm"))
        np.testing.assert_array_equal(ks_2samp(a, values + 1, axis=1), ks_2samp(values, values + 1, axis=1))
        assert not ks_2samp(a, b).statistic.any()


@pytest.mark.parametrize("gapped", [pl.Series, pa.array])
def test_nulls_are_missing(gapped):
    for values in (STEPS + 2**60, STEPS / 2, times(STEPS, "us")):
        with_null = gapped([*values.tolist(), None])
        assert ks_2samp(with_null, values, nan_policy="omit").statistic == 0
        with pytest.raises(ValueError, match="NaN at index 8"):
            ks_2samp(with_null, values)


def test_value_counts_of_frames():
    s = pl.Series([1] * 30 + [2] * 10 + [3] * 5)
    expected = ks_2samp(s, 4 - s, ties="condition")
    assert expected.pvalue == pytest.approx(1.574746e-7, rel=1e-6)
    for counted in (
        lambda s: s.value_counts(),
        lambda s: s.to_frame("x").group_by("x").len(),
        lambda s: s.to_arrow().value_counts(),
        lambda s: s.to_pandas().value_counts().reset_index(),
    ):
        assert ks_2hist(counted(s), counted(4 - s))._asdict() == expected._asdict()
    shares = (4 - s).value_counts(normalize=True)
    assert ks_1hist(s.value_counts(), shares) == ks_1hist([30, 10, 5], [5 / 45, 10 / 45, 30 / 45])


def test_units():
    for a, b in ((LENGTHS * u.km, (LENGTHS * u.km).to(u.m)), ((LENGTHS * u.m).to(u.km), LENGTHS * u.m)):
        assert ks_2samp(a, b) == ks_2samp(b, a) == (0, 1)
    sample = np.random.default_rng(3).normal(2, 0.5, 30)
    expected = kstest(sample, "norm", (2, 0.5))
    assert kstest(sample * u.km, "norm", (2000 * u.m, 0.5 * u.km)) == expected
    assert kstest(sample * u.km, stats.norm(2000 * u.m, scale=500 * u.m)) == expected
    with pytest.warns(RuntimeWarning, match="taken to be in the sample's, km"):
        assert kstest(sample * u.km, "norm", (2, 0.5)) == expected
    assert lilliefors(sample * u.km) == lilliefors(sample)
    assert ks_fit(sample * u.km, "norm", scale=500 * u.m) == ks_fit(sample, "norm", scale=0.5)
    assert ks_1hist([3, 5] * u.ct, [25, 75] * u.percent) == ks_1hist([3, 5], [0.25, 0.75])


def test_masks():
    values, mask = np.append(STEPS, 99.0), np.arange(9) == 8
    for masked in (Masked(values, mask), MaskedColumn(values, mask=mask)):
        assert ks_2samp(masked, STEPS + 6) == APART
        assert kstest(masked, "uniform", (0, 9)) == kstest(STEPS, "uniform", (0, 9))
    assert ks_2samp((STEPS + 6) * u.km, Masked(1000 * values * u.m, mask)) == APART
    assert ks_2samp([np.ma.array(values, mask=mask)] * 2, STEPS + 6, axis=1).pvalue.tolist() == [APART[1]] * 2


def binned(values, high=3):
    return hist.Hist.new.Reg(6, 0, high).Double().fill(values)


def test_histograms_with_edges():
    a, b = binned(LENGTHS), binned(LENGTHS**2 / 3)
    expected = ks_2hist(a.values(), b.values())._asdict()
    assert ks_2hist(a, b)._asdict() == ks_2hist(a, b.to_numpy())._asdict() == expected
    with pytest.raises(ValueError, match="1 values outside its edges"):
        ks_2hist(a, binned([1, 7]))


HALF_MASKED = np.ma.array([0.5, 0.5], mask=[False, True])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ks_2samp(COLUMNS["zones"][0](STEPS), times(STEPS, "s")), "times and times with a zone"),
        (lambda: ks_2samp(COLUMNS["zones"][1](STEPS), pl.Series(times(STEPS, "ms"))), "times and times with a zone"),
        (lambda: ks_2samp(STEPS * u.km, STEPS * u.s), "cannot be converted to km.*to_value"),
        (lambda: ks_2samp(STEPS * u.km, STEPS), "cannot be converted to a plain number"),
        (lambda: ks_2samp([STEPS * u.km], STEPS), "numpy.stack"),
        (
            lambda: ks_2samp(*(xr.DataArray(STEPS, attrs={"units": unit}) for unit in ("km", "m"))),
            "cannot be converted",
        ),
        (lambda: ks_2samp(sparse.csr_array(np.eye(3)), STEPS), "toarray"),
        (lambda: kstest(sparse.csr_matrix(np.eye(3)), "norm"), "toarray"),
        (lambda: ks_2samp(pl.LazyFrame({"x": STEPS}), STEPS), "collect"),
        (lambda: kstest(pd.Categorical([1, 2], [2, 1], ordered=True), "norm"), "pass their codes"),
        (
            lambda: ks_2samp(pd.DataFrame({"x": pd.Categorical([1, 2], [2, 1], ordered=True)}), STEPS, axis=None),
            "codes",
        ),
        (lambda: crossing(3, HALF_MASKED, 0, 3), "t cannot be masked"),
        (lambda: ks_2samp_from_stats(HALF_MASKED, 4, 4), "statistic cannot be masked"),
        (lambda: ks_1hist([1, 2], HALF_MASKED), "probabilities cannot be masked"),
        (lambda: ks_1hist(Masked([1, 2], [False, True]), [0.5, 0.5]), "counts cannot be masked"),
        (lambda: ks_2hist(binned(LENGTHS), binned(LENGTHS, 4)), "same edges"),
        (lambda: ks_2hist(np.histogram(LENGTHS), np.histogram(LENGTHS + 1)), "same edges"),
        (lambda: ks_2hist(*(xr.DataArray([1, 2], {"x": x}) for x in ([0, 1], [1, 2]))), "same edges"),
        (lambda: ks_2hist(hist.Hist.new.Reg(6, 0, 3).Weight().fill(LENGTHS, weight=2), [1] * 6), "has weights"),
        (lambda: ks_2hist(pl.Series(LENGTHS).hist(bin_count=3), [1] * 3), "column of values and that of counts"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_the_same_values_in_two_precisions_are_equal():
    narrow = LENGTHS.astype(np.float32)
    for a, b in (
        (narrow, LENGTHS),
        (pl.Series(LENGTHS), pl.Series(narrow)),
        (pd.DataFrame({"x": narrow, "y": LENGTHS}), LENGTHS[:, None]),
    ):
        assert not np.any(ks_2samp(a, b).statistic)
    smooth = np.random.default_rng(4).normal(size=(2, 5000))
    assert ks_2samp(smooth[0].astype(np.float32), smooth[1]) == ks_2samp(*smooth)


CLOSE = [10**18 + k for k in (1, 2, 3, 5, 9, 40, 41, 300, 1000, 5000)]


@pytest.mark.parametrize(
    "form", [list, np.array, pl.Series, lambda x: pd.Series(x, dtype="Int64"), lambda x: list(map(Decimal, x))]
)
def test_one_sample_that_doubles_blur_is_refused(form):
    with pytest.raises(ValueError, match="too close together"):
        kstest(form(CLOSE), "uniform", (10**18, 8192))
    with pytest.raises(ValueError, match="too close together"):
        lilliefors(form(CLOSE))


def test_only_the_samples_that_are_blurred_lose_exactness():
    steps = np.arange(10)
    close = 10**18 + 1 + 10**9 * steps
    rows = np.ma.array([close, 10**18 + 128 * steps, 10**18 + 1 + 10**14 * steps, [0, *close[1:]]])
    rows[3, 0] = np.ma.masked
    result = kstest(rows, "uniform", (10**18 - 10**15, 10**16), axis=1, jumps={})
    assert result.exact.tolist() == [False, True, True, False]
    assert kstest([Decimal("0.1")], "norm").exact


def test_the_counts_of_numpy_unique_are_aligned_or_refused():
    first, second = [1, 2, 2, 3], [2, 3, 3, 4]
    # Of the 70 ways to deal these values, 34 reach a distance of 1/2.
    assert tuple(ks_2hist(np.unique_counts(first), np.unique_counts(second))) == (0.5, 34 / 70)
    with pytest.raises(ValueError, match="two rows of a table"):
        ks_2hist(np.unique(first, return_counts=True), np.unique(second, return_counts=True))
    with pytest.raises(ValueError, match="pass the pmf"):
        ks_1hist([1, 2, 1], stats.binom(2, 0.5))


def test_dimensions_in_another_order_are_paired_by_name():
    square = xr.DataArray(np.arange(9).reshape(3, 3), dims=("time", "station"))
    assert not ks_2samp(square, square).statistic.any()
    assert not ks_2samp(square, square.T).statistic.any()
