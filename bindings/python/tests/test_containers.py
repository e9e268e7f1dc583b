"""One set of data, in any container, order of bins or unit, gives the same answer or says why not."""

import datetime as dt
import warnings

import astropy.units as u
import dask.array
import hist
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import pytest
import unyt
import xarray as xr
from astropy.nddata import CCDData
from astropy.table import Column
from scipy import stats
from smirnov import ks_1hist, ks_2hist, ks_2samp, ks_fit, kstest

Q = pint.Quantity
CELSIUS = np.random.default_rng(28).normal(20, 1, 40)
PLAIN = kstest(CELSIUS, "norm", (20, 1))


@pytest.mark.parametrize(
    ("sample", "loc", "scale"),
    [
        (Q(CELSIUS + 273.15, "K"), Q(20, "degC"), Q(1, "degC")),
        (Q(CELSIUS + 273.15, "K"), Q(68, "degF"), Q(1.8, "delta_degF")),
        (Q(CELSIUS, "degC"), Q(20, "degC"), Q(1, "delta_degC")),
        (Q(CELSIUS, "degC"), Q(293.15, "K"), Q(1, "K")),
        (unyt.unyt_array(CELSIUS + 273.15, "K"), unyt.unyt_quantity(20, "degC"), unyt.unyt_quantity(1, "degC")),
    ],
)
def test_a_scale_is_a_difference(sample, loc, scale):
    assert kstest(sample, "norm", (loc, scale)) == pytest.approx(PLAIN, rel=1e-11)
    assert ks_fit(sample, "norm", scale=scale) == pytest.approx(ks_fit(CELSIUS, "norm", scale=1), rel=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_the_same_values_in_two_units(seed):
    values = np.random.default_rng(seed).normal(20, 10, 30).round(1)
    flux = (values * u.ABmag).to(u.Jy)
    for a, b in [
        (Column(values, unit=u.ABmag), Column(flux)),
        (values * u.ABmag, flux),
        (Q(values, "degC"), Q(values, "degC").to("degF")),
        (Q(values, "degC"), Q(values, "degC").to("K")),
        (CCDData([*values, 7], unit="km", mask=np.arange(31) == 30), 1000 * values * u.m),
        (dask.array.ma.masked_greater(dask.array.from_array([*values, 700]), 600), values),
    ]:
        assert ks_2samp(a, b) == ks_2samp(b, a) == (0, 1)


def growing(values):
    return hist.Hist(hist.axis.IntCategory([], growth=True)).fill(values)


def counts(values):
    return np.bincount(values, minlength=6)


FORMS = {
    "a growing axis": growing,
    "an integer axis": lambda x: hist.Hist(hist.axis.Integer(0, 6)).fill(x),
    "rising edges": lambda x: hist.Hist.new.Reg(6, -0.5, 5.5).Double().fill(x),
    "falling edges": lambda x: hist.Hist.new.Reg(6, 5.5, -0.5).Double().fill(x),
    "NumPy's histogram": lambda x: np.histogram(x, np.arange(7) - 0.5),
    "falling coordinates": lambda x: xr.DataArray(counts(x)[::-1], {"x": np.arange(6)[::-1]}),
    "value_counts": lambda x: pd.Series(x).value_counts(),
    "sorted value_counts": lambda x: pd.Series(x).value_counts().sort_index(),
    "a sorted frame": lambda x: pd.Series(x, name="x").value_counts().reset_index().sort_values("x"),
    "groupby": lambda x: pd.DataFrame({"x": x}).groupby("x", as_index=False).size(),
    "an aggregate": lambda x: pa.table({"x": x}).group_by("x").aggregate([("x", "count")]),
    "a frame with other names": lambda x: pd.Series(x, name="x").value_counts().rename("times").reset_index(),
    "an array": counts,
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("first", FORMS)
def test_any_two_forms_of_counts_agree_or_say_why_not(first, seed):
    random = np.random.default_rng(seed)
    a, b = (random.permutation([*range(top), *random.integers(0, top, 30)]) for top in (6, 6 - seed))
    expected, answered = ks_2samp(a, b, "greater", ties="condition"), []
    for second, form in FORMS.items():
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                result = ks_2hist(FORMS[first](a), form(b), "greater")
            except (ValueError, RuntimeWarning):
                continue
        assert result == expected, second
        answered.append(second)
    assert (first in answered) == (first != "a frame with other names")


def test_edges_are_compared_with_labels():
    binned = FORMS["rising edges"]([0, 1, 1, 4])
    assert ks_1hist(binned, dict.fromkeys(range(6), 1 / 6)) == ks_1hist([1, 2, 0, 0, 1, 0], [1 / 6] * 6)
    with pytest.raises(ValueError, match="not the other's bins"):
        ks_1hist(binned, dict.fromkeys(range(10, 16), 1 / 6))


def carrying(**attributes):
    return type("Unknown", (), {"__array__": lambda *_, **__: CELSIUS, **attributes})()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: kstest(growing([1, 2]), "norm"), "axes.*ks_1hist"),
        (lambda: kstest(carrying(units="K"), "norm"), "a unit"),
        (lambda: ks_2samp(CELSIUS, carrying(mask=CELSIUS > 20)), "a mask"),
        (lambda: ks_1hist(carrying(labels=["a"]), [1]), "labels"),
        (lambda: kstest([1 * u.km, 2 * u.m], "norm"), "numpy.stack"),
        (lambda: kstest(CELSIUS * u.ABmag, "norm", (1 * u.Jy, 1 * u.Jy)), "no multiple"),
        (lambda: kstest(Q(CELSIUS, "K"), lambda x, a: x / a, (Q(1, "degC"),)), "no multiple"),
        (lambda: kstest(CELSIUS * u.m, "gamma", (2 * u.m,)), "plain number"),
        (lambda: ks_2samp(*[pd.DataFrame({"x": [1], "town": ["Oslo"]})] * 2), "column 'town'"),
        (lambda: ks_2samp(*[pd.DataFrame({"x": [1], "age": [np.nan]})] * 2), "column 'age'"),
        (lambda: kstest(CELSIUS, "norm", ties="garbage"), "ties must be"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_what_may_have_been_meant_is_refused_or_warned_of():
    table = pd.DataFrame({"x": CELSIUS, "y": CELSIUS})
    with pytest.raises(ValueError, match=r"only one has 'y'.*to_numpy"):
        ks_2samp(table, table.rename(columns={"y": "z"}))
    assert not ks_2samp(table, table.rename(columns={"y": "z"}).to_numpy()).statistic.any()
    with pytest.warns(RuntimeWarning, match="loc has no unit"):
        assert kstest(CELSIUS * u.m, stats.norm(20, 100 * u.cm)) == PLAIN
    assert kstest(carrying(), "norm", (20, 1)) == PLAIN


def test_times_of_day_keep_their_nanoseconds():
    early, late = np.arange(8), np.arange(8) + 6
    for a in (pl.Series(early).cast(pl.Time), pa.array(early, pa.time64("ns"))):
        assert ks_2samp(a, pl.Series(late).cast(pl.Time)) == (0.75, 8 / 429)
        assert ks_2samp(a, [dt.time(0)]).statistic == 7 / 8


def test_a_null_in_a_dictionary_is_missing():
    gapped = pa.DictionaryArray.from_arrays([0, 1, 2], ["low", None, "high"], ordered=True)
    assert ks_2samp(gapped, ["low", "high"], nan_policy="omit").statistic == 0
    with pytest.raises(ValueError, match="NaN at index 1"):
        ks_2samp(gapped, ["low", "high"])
