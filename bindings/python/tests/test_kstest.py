import dataclasses
import inspect
import pickle

import numpy as np
import pytest
import smirnov
from scipy import special, stats


def identity(values):
    return values


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize("size", [1, 17, 120])
def test_agrees_with_scipy(alternative, size):
    sample = np.random.default_rng(size).normal(1, 2, size)
    expected = stats.ks_1samp(sample, stats.norm(1, 2).cdf, alternative=alternative)
    for cdf, args in [(stats.norm(1, 2).cdf, ()), (stats.norm(1, 2), ()), ("norm", (1, 2))]:
        result = smirnov.kstest(sample, cdf, alternative=alternative, args=args)
        assert tuple(result) == pytest.approx(tuple(expected), rel=1e-11)
        assert result.statistic_location == expected.statistic_location
        assert result.statistic_sign == expected.statistic_sign


def test_the_sample_is_left_unchanged():
    sample = np.array([4.0, 1.0, 2.0, 3.0])
    result = smirnov.kstest(sample, lambda y: np.divide(y, 8, out=y), alternative="greater")
    assert (result[0], result[1], result.statistic_location) == (0.5, 3 / 32, 4)
    assert sample.tolist() == [4, 1, 2, 3]


@pytest.mark.parametrize(
    ("sample", "cdf", "cause"),
    [
        ([0.5, np.nan], identity, "NaN at index 1"),
        (["0.5"], identity, "real numbers"),
        ([0.5j], identity, "real numbers"),
        ([[0.5], 0.25], identity, "real numbers"),
        ([0.5, 1.5], identity, r"1\.5, which is outside \[0, 1\]"),
        ([0.5, 0.25], lambda y: y * np.nan, "returned NaN"),
        ([0.5, 0.25], lambda y: 0.5, "returned shape"),
        ([0.5, 0.25], stats.norm.sf, "decreases"),
        ([0.5], "nothing", "no distribution named"),
    ],
)
def test_bad_data_is_named(sample, cdf, cause):
    with pytest.raises(ValueError, match=cause):
        smirnov.kstest(sample, cdf, alternative="less")


@pytest.mark.parametrize("name", ["kstest", "ks_1samp", "ks_2samp"])
def test_the_parameters_are_scipys(name):
    ours, theirs = (inspect.signature(getattr(module, name)).parameters for module in (smirnov, stats))
    assert list(ours)[: len(theirs)] == list(theirs)
    for key, parameter in theirs.items():
        assert ours[key].kind == parameter.kind
        if parameter.default is not parameter.empty:
            assert ours[key].default == ("raise" if key == "nan_policy" else parameter.default)


def test_the_alternative_in_the_place_of_args_names_its_keyword():
    with pytest.raises(TypeError, match="alternative="):
        smirnov.kstest([0.5], "norm", "less")


def test_parameters_that_go_with_the_observations_stay_with_them():
    means = np.array([30.0, 20, 10, 0])
    for cdf in ("uniform", lambda y, mean: y - mean):
        sample = means + np.array([0.5, 0.125, 0.375, 0.25])
        assert smirnov.kstest(sample, cdf, (means,), alternative="greater").pvalue == 3 / 32


def test_the_result_is_a_dataclass():
    made = smirnov.ks_2samp([3], [4])
    assert dataclasses.replace(made, pvalue=1.0)[1] == 1
    assert dataclasses.asdict(made)["statistic_location"] == 3


def test_the_result_is_a_tuple():
    result = smirnov.kstest([0.5, 0.125, 0.25, 0.375], identity)
    assert (len(result), result, np.array(result).tolist()) == (2, (0.5, 3 / 16), [0.5, 3 / 16])
    assert "%.1f %.4f" % result == "0.5 0.1875"  # noqa: UP031
    assert list(result._asdict())[:4] == list(stats.kstest([0.5], identity)._asdict())
    assert [type(value) for value in result._asdict().values()] == [np.float64] * 3 + [np.int8, np.float64, np.bool_]
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert pickle.loads(pickle.dumps(result, protocol))._asdict() == result._asdict()


def test_the_pvalue_is_that_of_the_unrounded_statistic():
    result = smirnov.ks_1samp(np.arange(1, 6) * 1e-18, identity, alternative="greater")
    assert (result.statistic, result.pvalue) == (1, pytest.approx(3.125e-87, rel=1e-14, abs=0))
    assert smirnov.kstest(np.full(100, 2.0**-100), identity, jumps={}).log_pvalue == pytest.approx(
        -9999 * np.log(2), rel=1e-15
    )


def test_the_location_on_a_flat_part():
    assert smirnov.kstest([50.0, 40, 60], "norm", alternative="less").statistic_location == 40
    assert smirnov.kstest([-50.0, -40, -60], "norm", alternative="greater").statistic_location == -40
    assert smirnov.kstest([50.0, 40, 60], lambda y: special.ndtr(y)).statistic_location == 40


def test_functions_that_scipy_accepts():
    assert smirnov.kstest([0.5, 9], lambda y: np.minimum(y, 1.0000000000000002)).statistic == 0.5
    sample = np.random.default_rng(1).random((3, 30))

    def needs_sorted_rows(y):
        return np.cumsum(abs(np.diff(y, prepend=0)))

    np.testing.assert_allclose(
        smirnov.kstest(sample, needs_sorted_rows, axis=1), stats.kstest(sample, identity, axis=1)
    )
    assert smirnov.kstest(lambda size: np.full(size, 0.5), "uniform", N=1) == (0.5, 1)
    assert smirnov.kstest("uniform", "norm", (100, 1), N=5).statistic >= 0.5


def assert_same(ours, theirs):
    for name in ("statistic", "pvalue", "statistic_location"):
        np.testing.assert_allclose(getattr(ours, name), getattr(theirs, name), rtol=1e-10, strict=True)
    np.testing.assert_array_equal(ours.statistic_sign, theirs.statistic_sign)
    np.testing.assert_allclose(np.exp(ours.log_pvalue), ours.pvalue, rtol=1e-12)


@pytest.mark.parametrize("keepdims", [False, True])
@pytest.mark.parametrize("nan_policy", ["omit", "propagate"])
@pytest.mark.parametrize("axis", [0, -1, None, (0, 2)])
def test_axes_nans_and_masks_as_in_scipy(axis, nan_policy, keepdims):
    random = np.random.default_rng(5)
    a, b = random.normal(size=(5, 3, 8)), random.normal(size=(5, 1, 8))
    a[1, 2, 3] = np.nan
    a = np.ma.array(a, mask=random.random(a.shape) < 0.1)
    options = {"axis": axis, "nan_policy": nan_policy, "keepdims": keepdims}
    for cdf in (special.ndtr, lambda y: special.ndtr(y)):
        assert_same(smirnov.kstest(a, cdf, **options), stats.kstest(a, cdf, **options))
    for alternative in ("greater", "less"):
        ours, theirs = (module.kstest(a, b, alternative=alternative, **options) for module in (smirnov, stats))
        np.testing.assert_allclose(ours, theirs, rtol=1e-10, strict=True)


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
def test_scipys_approximations_say_that_they_are(alternative):
    a, b = np.random.default_rng(7).normal(size=(2, 90))
    for second, method in ((special.ndtr, "approx"), (special.ndtr, "asymp"), (b[:47], "asymp")):
        ours, theirs = (module.kstest(a, second, alternative=alternative, method=method) for module in (smirnov, stats))
        assert_same(ours, theirs)
        assert ours.exact == (callable(second) and alternative != "two-sided")


def test_ties():
    a, b = [1, 2, 2, 3, 3, 3, 4, 4, 5, 5, 5, 5], [1, 1, 1, 2, 2, 2, 2, 3, 3, 4]
    assert smirnov.ks_2samp(a, b, ties="condition") == (0.45, 0.09452467037606356)
    assert smirnov.kstest(a, b, ties="ignore") == (0.45, 0.15975974489906378)
    # These are all one double.
    assert smirnov.ks_2samp(np.array(a) + 2**60, np.array(b) + 2**60, ties="condition").pvalue == 0.09452467037606356


def test_large_samples_that_differ_are_exact():
    a, b = np.linspace(0, 1, 400_000), np.linspace(0.5, 1.5, 400_001)
    nearby = smirnov.ks_2samp(a, b[:-1]).log_pvalue  # by the formula for equal sizes
    assert smirnov.ks_2samp(a, b, method="exact").log_pvalue == pytest.approx(nearby, abs=3)


def test_refusals():
    with pytest.raises(ValueError, match=r"the second sample has a NaN at index \(1, 0\)"):
        smirnov.ks_2samp([[1], [2]], [[1], [np.nan]])
    with pytest.warns(RuntimeWarning, match="too small"):
        assert np.isnan(smirnov.ks_2samp([], [1])).all()
    for name in ("alternative", "method", "ties", "nan_policy", "axis"):
        with pytest.raises(ValueError, match=name):
            smirnov.ks_2samp([1], [2], **{name: "both"})
    with pytest.raises(ValueError, match="must be a function"):
        smirnov.ks_1samp([0.5], [0.25])


def test_more_rows_than_one_block():
    a, b = np.random.default_rng(3).normal(size=(2, 150, 700))
    one, two = smirnov.kstest(a, "norm", axis=1), smirnov.kstest(a, b, axis=1)
    assert one.pvalue.tolist() == [smirnov.kstest(row, "norm").pvalue for row in a]
    assert two.pvalue.tolist() == [smirnov.kstest(*rows).pvalue for rows in zip(a, b, strict=True)]


def test_help_shows_short_names():
    assert len(str(inspect.signature(smirnov.ks_2samp))) < 400


def test_angles_off_the_period_get_advice():
    with pytest.raises(ValueError, match="wrap the angles"):
        smirnov.kstest([0.5, 6], "vonmises", (2,))


def shifted(y, mean):
    return special.ndtr(y - np.asarray(mean))


def nulls(mean):
    """Each way to give a normal distribution with these means."""
    yield from ((cdf, (each,)) for cdf in ("norm", shifted) for each in (mean, mean.tolist()))
    yield from ((cdf, ()) for cdf in (stats.norm(mean), stats.norm(loc=mean.tolist()).cdf, stats.Normal(mu=mean)))


@pytest.mark.parametrize("shape", [(30,), (1000, 1), (1000, 30), (1, 30)])
@pytest.mark.parametrize("nan_policy", ["raise", "omit", "propagate"])
def test_parameters_stay_with_their_values(shape, nan_policy):
    random = np.random.default_rng(2)
    mean = random.integers(-9, 9, shape) * 1.0
    sample = random.normal(size=(1000, 30)) + mean
    sample[random.random(sample.shape) < 0.02 * (nan_policy != "raise")] = np.nan
    expected = smirnov.kstest(sample - mean, "norm", axis=1, nan_policy=nan_policy)
    for cdf, args in nulls(mean):
        for given, axis in ((sample, 1), (sample.T, 0)):
            np.testing.assert_allclose(
                smirnov.kstest(given, cdf, args, axis=axis, nan_policy=nan_policy), expected, 1e-12
            )


def test_parameters_for_each_value_may_make_the_cdf_fall():
    for cdf, args in nulls(np.array([0, 10])):
        assert smirnov.kstest([0.5, 9.5], cdf, args).pvalue == pytest.approx(0.9725868524792287, rel=1e-14)


@pytest.mark.parametrize(
    "null", [stats.gamma(2.5, 1, scale=3), stats.truncnorm(-1, b=2), stats.t(3), stats.vonmises(1)]
)
def test_a_distributions_own_formula_gives_the_bits_of_its_cdf(null):
    sample = null.rvs((3, 20), random_state=1)
    for values in (sample, np.where(sample == sample.min(), max(null.support()[0], -3), sample)):
        np.testing.assert_array_equal(*(smirnov.kstest(values, cdf, axis=1) for cdf in (null, lambda y: null.cdf(y))))
