"""Input with two readings is read rightly or refused, the advice gives each answer, and plain input is quiet."""

import json
import pickle
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from math import comb

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats
from smirnov import SmirnovWarning, ks_1hist, ks_2hist, ks_2samp, ks_fit, kstest

# The p-value of the histograms (3, 9, 20, 25, 13) and (8, 14, 21, 12, 5), from a count of paths.
RATINGS_P = 0.00472919138393674


def test_one_class_filters_every_warning():
    assert issubclass(SmirnovWarning, RuntimeWarning)
    with pytest.warns(SmirnovWarning) as caught:
        kstest([], "norm")
    assert caught[0].category.__name__ == "SmallSampleWarning"
    assert type(pickle.loads(pickle.dumps(caught[0].message))) is SmirnovWarning


def test_ties_in_two_samples():
    a, b = [0] * 30 + [1] * 10, [0] * 20 + [1] * 20
    # Given the ties, the number of zeros in the first sample is hypergeometric.
    exact = Fraction(sum(comb(50, k) * comb(30, 40 - k) for k in range(10, 41) if abs(k - 25) >= 5), comb(80, 40))
    for test in (ks_2samp, kstest):
        assert test(a, b).pvalue == test(a, b, ties="condition").pvalue == float(exact)
        assert test(a, b, ties="ignore").pvalue == pytest.approx(stats.ks_2samp(a, b).pvalue)
    assert ks_2samp(a, b, method="asymp").pvalue == pytest.approx(stats.ks_2samp(a, b, method="asymp").pvalue)


def test_the_reason_for_an_approximation_is_the_librarys_own():
    random = np.random.default_rng(0)
    with pytest.raises(ValueError, match=r"past the limit on work: pass a greater effort, or take method="):
        ks_2samp(random.random(50_000), random.random(70_001), method="exact", effort=0)
    with pytest.warns(SmirnovWarning, match=r"because it rests on a tail [^;]*$"):
        kstest([8, 8.1, 8.2], lambda x: stats.norm.cdf(x), method="exact")


FORMS = {
    "Decimal": lambda values: [Decimal(f"{each:.1f}") for each in values],
    "Fraction": lambda values: [Fraction(f"{each:.1f}") for each in values],
    "float32 scalars": lambda values: list(values.astype(np.float32)),
    "float32 Series": lambda values: pd.Series(values, dtype=np.float32),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("seed", range(3))
def test_the_same_values_in_two_types(form, seed):
    values = np.random.default_rng(seed).choice([0.1, 0.2, 0.3, 0.7], 200)
    other = FORMS[form](values)
    assert ks_2samp(values, other) == (0, 1)
    assert ks_2hist(Counter(values), other.value_counts() if "Series" in form else Counter(other)) == (0, 1)
    assert ks_2samp(values + 0.03, other).statistic > 0.2


def test_row_numbers_after_a_sort():
    d = pd.DataFrame({"rating": [3, 1, 5, 2, 4], "a": [20, 3, 13, 9, 25], "b": [21, 8, 5, 14, 12]}).sort_values(
        "rating"
    )
    with pytest.raises(ValueError, match=r"row numbers.*to_numpy.*rename_axis"):
        ks_2hist(d.a, d.b)
    by_index = ks_2hist(d.a.sort_index().to_numpy(), d.b.sort_index().to_numpy())
    assert ks_2hist(d.a.to_numpy(), d.b.to_numpy()).pvalue == RATINGS_P
    assert ks_2hist(d.a.rename_axis("value"), d.b.rename_axis("value")) == by_index
    for call in (lambda: ks_1hist(d.a, d.b / d.b.sum()), lambda: ks_1hist(d.a, stats.poisson(2))):
        with pytest.raises(ValueError, match="row numbers"):
            call()


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("name", ["visits", "count", None])
def test_rows_in_rising_order_give_their_answer_or_are_refused(seed, name):
    random = np.random.default_rng(seed)
    size = int(random.integers(3, 9))
    counts = pd.Series(random.integers(1, 50, 2 * size), name=name)
    order, is_first = random.permutation(size), random.permutation(2 * size) < size
    for a, b in [
        (counts[:size], counts[size:]),
        (counts[:size], counts[1 : size + 1]),
        (counts[is_first], counts[~is_first]),
        (counts[:size].iloc[order], counts[size:].reset_index(drop=True).iloc[order]),
    ]:
        try:
            result, said = ks_2hist(a, b), ""
        except ValueError as error:
            result, said = None, str(error)
        # Counts that fall in both, and are named so, are what value_counts() gives.
        are_counted = name == "count" and a.is_monotonic_decreasing and b.is_monotonic_decreasing
        assert "row numbers" in said or are_counted or result == ks_2hist(a.to_numpy(), b.to_numpy())


@pytest.mark.parametrize("seed", range(10))
def test_counts_by_value_are_quiet(seed):
    a, b = np.random.default_rng(seed).poisson([[3], [4]], (2, 60))
    expected = ks_2samp(a, b, ties="condition")
    for count in (pd.Series.value_counts, lambda x: x.value_counts().sort_index(), lambda x: x.groupby(x).size()):
        assert ks_2hist(count(pd.Series(a)), count(pd.Series(b))) == expected
    assert ks_2hist(pd.Series(Counter(a)), pd.Series(Counter(b))) == expected
    nested = (pl.DataFrame({"x": each}).select(pl.col("x").value_counts()) for each in (a, b))
    assert ks_2hist(*nested) == expected


def test_pairs_of_values_and_counts():
    a, b = (Counter(dict(enumerate(each, 1))).most_common() for each in ([3, 9, 20, 25, 13], [8, 14, 21, 12, 5]))
    with pytest.raises(ValueError, match=r"list of pairs.*dict\(pairs\).*axis=0"):
        ks_2hist(a, b)
    assert ks_2hist(dict(a), dict(b)).pvalue == RATINGS_P
    assert ks_2hist(a, b, axis=0).to_dict() == ks_2hist(np.array(a), np.array(b)).to_dict()
    with pytest.raises(ValueError, match="list of pairs"):
        ks_2samp(a, b, ties="ignore")


def test_counts_as_a_sample():
    values = pd.Series(np.random.default_rng(0).poisson(3, 500))
    for counts in (values.value_counts(), values.value_counts().sort_index()):
        with pytest.raises(ValueError, match="value_counts"):
            ks_fit(counts, "poisson", n_mc_samples=9)
        assert ks_fit(counts.to_numpy(), "poisson", n_mc_samples=9).parameters["mu"] == pytest.approx(counts.mean())
        fit = ks_fit(counts.index.repeat(counts), "poisson", n_mc_samples=9)
        assert fit.parameters["mu"] == pytest.approx(values.mean())
    with pytest.raises(ValueError, match="values and their counts"):
        ks_2samp(pl.Series(values).value_counts(), pl.Series(values).value_counts(), ties="ignore")
    column = pd.DataFrame({"count": values})["count"]
    ks_2samp(column, column[column > 0], ties="ignore")


def test_a_collection_that_would_be_one_observation():
    for a, b in [({1, 2}, {1, 2, 3}), (pd.Series([[1, 2]]), pd.Series([[3, 4, 5]]))]:
        with pytest.raises(ValueError, match=r"single observation.*list"):
            ks_2samp(a, b)
    assert ks_2samp(pd.Series([[1, 2]]).explode(), pd.Series([[3, 4, 5]]).explode()).pvalue == 0.2
    for given in ({1, 2}, (x for x in (1, 2)), {"a": 1, "b": 2}.values(), map(abs, (1, 2)), {"a": 1}):
        for other in ("norm", [3, 4, 5]):
            with pytest.raises(ValueError, match=r"[Pp]ass (a )?list"):
                kstest(given, other)
    assert ks_2samp(pd.Series([(1, 0), (1, 2)]), pd.Series([(2, 0), (2, 1), (3, 0)])).pvalue == 0.2


def test_a_column_against_a_vector():
    column, vector = np.array([[1.0], [2.0]]), np.array([3.0, 4.0, 5.0])
    for call in (lambda: ks_2samp(column, vector), lambda: ks_2samp(vector, column, axis=0)):
        with pytest.raises(ValueError, match=r"each of its values.*3 tests"):
            call()
    with pytest.raises(ValueError, match="each of its values"):
        kstest(vector[None], "norm")
    assert ks_2samp(np.ravel(column), vector).pvalue == ks_2samp(column, vector[:, None]).pvalue == 0.2
    assert ks_2samp(column, vector[None], axis=0).pvalue.shape == (3,)


def test_one_column_against_several():
    frame = pd.DataFrame(np.random.default_rng(0).random((9, 3)), columns=list("abc"))
    with pytest.raises(ValueError, match="other columns"):
        ks_2samp(frame, frame[["b"]], ties="ignore")
    assert ks_2samp(frame.to_numpy(), frame[["b"]].to_numpy()).pvalue[1] == 1
    ks_2samp(frame[["a"]], frame[["b"]])


def test_a_result_as_json():
    days = np.array(["2026-01-01", "2026-01-02", "2026-01-03"], dtype="M8[D]")
    assert json.loads(json.dumps(ks_2samp(days[:1], days[1:]).to_dict()))["statistic_location"] == "2026-01-01"
    assert json.loads(json.dumps(ks_2samp([[1, 2]], [[3, 4, 5]], axis=1).to_dict()))["pvalue"] == [0.2]
    fit = json.loads(json.dumps(ks_fit([1, 2, 3, 6], "expon").to_dict()))
    assert (fit["family"], fit["scale"], fit["exact"]) == ("expon", 3, False)


def test_the_items_of_a_counter_are_pointed_to_the_counter():
    counts = Counter([0, 0, 0, 0])
    with pytest.raises(ValueError, match="pass the mapping itself"):
        ks_1hist(counts.items(), stats.bernoulli(0.5))
    assert ks_1hist(counts, stats.bernoulli(0.5)).pvalue == 2 / 16
