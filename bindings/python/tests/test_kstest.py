import numpy as np
import pytest
import smirnov
from scipy import stats


def identity(values):
    return values


@pytest.mark.parametrize("alternative", ["greater", "less"])
@pytest.mark.parametrize("size", [1, 17, 5000])
def test_agrees_with_scipy(alternative, size):
    sample = np.random.default_rng(size).normal(1, 2, size)
    expected = stats.ks_1samp(sample, stats.norm(1, 2).cdf, alternative=alternative)
    for cdf, args in [(stats.norm(1, 2).cdf, ()), (stats.norm(1, 2), ()), ("norm", (1, 2))]:
        result = smirnov.kstest(sample, cdf, alternative, args=args)
        assert tuple(result) == pytest.approx(tuple(expected), rel=1e-11)
        assert result.statistic_location == expected.statistic_location
        assert result.statistic_sign == expected.statistic_sign


def test_the_sample_is_left_unchanged():
    sample = np.array([4.0, 1.0, 2.0, 3.0])
    result = smirnov.kstest(sample, lambda y: np.divide(y, 8, out=y), "greater")
    assert (result[0], result[1], result.statistic_location) == (0.5, 3 / 32, 4)
    assert sample.tolist() == [4, 1, 2, 3]


@pytest.mark.parametrize(
    ("sample", "cdf", "cause"),
    [
        ([], identity, "empty"),
        ([0.5, np.nan], identity, "NaN at index 1"),
        ([[0.5, 0.25]], identity, "one-dimensional"),
        (0.5, identity, "one-dimensional"),
        (["0.5"], identity, "real numbers"),
        ([0.5j], identity, "real numbers"),
        ([[0.5], 0.25], identity, "real numbers"),
        (np.ma.array([0.5, 0.25], mask=[0, 1]), identity, "masked"),
        ([0.5, 1.5], identity, r"1\.5 at index 1, which is outside \[0, 1\]"),
        ([0.5, 0.25], lambda y: y * np.nan, "returned NaN"),
        ([0.5, 0.25], lambda y: 0.5, "returned shape"),
        ([0.5, 0.25], stats.norm.sf, "decreases"),
        ([0.5], "poisson", "no continuous distribution"),
        ([0.5], [0.25], "must be a function"),
    ],
)
def test_bad_data_is_named(sample, cdf, cause):
    with pytest.raises(ValueError, match=cause):
        smirnov.kstest(sample, cdf, "less")


def test_there_is_no_two_sided_test():
    with pytest.raises(ValueError, match="one-sided"):
        smirnov.kstest([0.5], identity, "two-sided")
