"""The tests from counts, or from the statistic."""

from collections import Counter
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from smirnov import ks_1hist, ks_1samp_from_stats, ks_2hist, ks_2samp, ks_2samp_from_stats, two_sample_isf

A, B = [3, 9, 20, 25, 13], [8, 14, 21, 12, 5]


def test_exact_values():
    assert ks_2hist(A, B).pvalue == 0.00472919138393674
    assert ks_1hist([10, 11, 7, 2], [1 / 8, 3 / 8, 3 / 8, 1 / 8]).pvalue == 0.02072397862690855
    result = ks_2samp_from_stats(0.3, 30, 47)
    assert (result.pvalue, result.statistic_sign, result.exact) == (0.05609850005843365, 0, True)
    assert np.isnan(result.statistic_location)
    assert two_sample_isf([[12], [10]], [[10], [12]], [0.16, 0]).tolist() == [[0.45, np.inf]] * 2


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize(("ties", "method"), [("condition", "exact"), ("ignore", "auto"), ("ignore", "asymp")])
def test_along_an_axis_counts_give_the_result_of_the_expanded_samples(alternative, ties, method):
    table = np.random.default_rng(1).integers(0, 30, (5, 4))
    second = np.repeat(range(5), B)
    expected = [ks_2samp(np.repeat(range(5), a), second, alternative, method, ties=ties)._asdict() for a in table.T]
    for counts, axis in ((table, 0), (table.T * 1.0, -1), (pd.DataFrame(table), 0)):
        result = ks_2hist(counts, B, alternative, method, axis=axis, ties=ties)
        assert pd.DataFrame(result._asdict()).to_dict("records") == expected


@pytest.mark.parametrize("kind", [lambda k: k * 1.5, lambda k: k + 2**60, lambda k: k.astype("M8[D]")])
def test_value_counts_are_aligned_by_value(kind):
    a, b = (
        pd.Series(kind(np.repeat([1, 2, 4, 7], [3, 9, 5, 7]))),
        pd.Series(kind(np.repeat([0, 2, 7, 9], [2, 3, 11, 6]))),
    )
    expected = ks_2samp(a, b, ties="condition")._asdict()
    assert ks_2hist(a.value_counts(), b.value_counts())._asdict() == expected
    assert ks_2hist(Counter(a), b.value_counts())._asdict() == expected


def test_probabilities_are_aligned_too():
    result = ks_1hist(pd.Series([7, 7, 7]).value_counts(), {9: 0.25, 5: 0.25, 7: 0.5}, "greater")
    # D+ reaches 1/4 if no value is 9, in 27 of 64 ways, or else if two are 5, in 3.
    assert (*result, result.statistic_location) == (0.25, 30 / 64, 7)


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ([1, -1], "negative"),
        ([0, 0], "total of counts1? is 0"),
        ([2**53, 1], r"past 2\*\*53"),
        ([2**53 + 1, 0.0], r"past 2\*\*53"),
        (np.array([2**63, 2**63], dtype=np.uint64), r"past 2\*\*53"),
        ([2**62] * 4, r"past 2\*\*53"),
        ([10**30, 1], r"past 2\*\*53"),
        ([0.25, 0.75], "whole, not 0.25.*weights and densities"),
        ([1, np.nan], "whole, not nan"),
        ([1, 2, 3], "3 bins against 2"),
        (pd.Series([5, 5, 3]).value_counts(), "reindex"),
        (pd.Series([5, None]).value_counts(dropna=False), "missing value"),
    ],
)
def test_bad_counts(counts, cause):
    for test, second in ((ks_1hist, [0.5, 0.5]), (ks_2hist, [1, 1])):
        with pytest.raises(ValueError, match=cause):
            test(counts, second)


def test_other_refusals():
    cut = [pd.Series(np.arange(9.0) + shift).value_counts(bins=3) for shift in (0, 1)]
    for call, cause in [
        (lambda: ks_1hist([1, 2], [0.5, 0.25]), "sum to 0.75"),
        (lambda: ks_1hist([1, 2], [1.5, -0.5]), "negative"),
        (lambda: ks_2hist(*cut), "overlap"),
        (lambda: ks_2hist([2**52] * 2, [2**52 + 1, 2**52 - 2**27], method="exact", ties="ignore"), "limit on work"),
        (lambda: ks_2samp_from_stats(1.5, 3, 4), r"in \[0, 1\]"),
        (lambda: ks_2samp_from_stats(0.5, 3.5, 4), "m must be whole"),
        (lambda: two_sample_isf(3, 0, 0.5), "n must be from 1"),
        (lambda: two_sample_isf(10**9, 10**9 + 1, 0.5), "limit on work"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()


def test_vast_counts_are_exact():
    """At this size the count is normal to 10^-15, with a step of half a value."""
    result = ks_2hist([2**52] * 2, [2**52 - 2**27, 2**52 + 2**27], "greater")
    assert (result.pvalue, result.exact) == (pytest.approx(stats.norm.sf(2 - 2**-26), rel=1e-13), True)
    bins = 10**6
    assert ks_1hist(np.full(bins, 10**6), np.full(bins, 1 / bins)).pvalue == 1


@pytest.mark.parametrize("kind", [np.float32, np.float16])
def test_a_statistic_in_a_narrow_type(kind, heard):
    for k, ways in ((4, 132), (5, 24), (2, 860)):
        result = ks_2samp_from_stats(kind(k / 6), 6, 6)
        assert (*result, result.exact) == (k / 6, ways / 924, True)
    result, said = heard(ks_2samp_from_stats, kind(0.0201), 3000, 3001)
    assert (result.exact, bool(said)) == (False, kind is np.float16)


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_a_narrow_statistic_is_exact_only_where_it_tells_its_value(alternative, heard):
    random, exact = np.random.default_rng(5), []
    for null in random.dirichlet(np.ones(4), 300):
        whole = ks_1hist(random.multinomial(12, null), null, alternative)
        result, _ = heard(ks_1samp_from_stats, np.float16(whole.statistic), 12, null, alternative)
        exact.append(result.exact)
        assert not result.exact or result.pvalue == pytest.approx(whole.pvalue, rel=1e-12)
    assert 200 < sum(exact) < 300


def test_narrow_probabilities_that_are_simple_fractions():
    for counts in product(range(4), repeat=3):
        assert ks_1hist([*counts, 2], np.float32([0.1, 0.2, 0.3, 0.4])) == ks_1hist([*counts, 2], [0.1, 0.2, 0.3, 0.4])


def test_a_counted_value_without_probability_is_named():
    assert ks_1hist({0.1 * 3: 5, 0.5: 5}, {0.3: 0.5, 0.5: 0.5}) == (0, 1)
    with pytest.warns(RuntimeWarning, match="observation 0.31 probability 0"):
        ks_1hist({0.31: 5, 0.5: 5}, {0.3: 0.5, 0.5: 0.5})
    with pytest.warns(RuntimeWarning, match="in bin 1 probability 0"):
        ks_1hist([5, 1], [1, 0])
