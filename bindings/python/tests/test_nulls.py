"""The cases that every language reads, and discrete nulls that SciPy shifts, or whose tails it gets wrong."""

import csv
from decimal import Decimal, localcontext
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats
from smirnov import ecdf_band, equal_levels_test, ks_power, ks_sample_size, kstest, null_band, one_sample_isf, plot

with (Path(__file__).resolve().parents[3] / "tests/data/nulls.tsv").open() as file:
    CASES = list(csv.DictReader(file, delimiter="\t"))
FAMILIES = {
    "poisson": stats.poisson,
    "binomial": lambda p: stats.binom(10, p),
    "geometric": lambda p: stats.geom(p, -1),
}


@pytest.mark.parametrize("case", CASES)
def test_the_cases_that_every_language_reads(case):
    null, truth = (FAMILIES[case["family"]](float(case[name])) for name in ("parameter", "truth"))
    n, alpha, side = int(case["n"]), float(case["alpha"]), case["alternative"]
    sample = list(map(int, case["sample"].split(",")))
    answers = {
        "test": lambda: kstest(sample, null, alternative=side).pvalue,
        "equal-levels": lambda: equal_levels_test(sample, null, alternative=side).pvalue,
        "critical": lambda: one_sample_isf(n, alpha, null, side),
        "power": lambda: ks_power(n, null, truth, alpha, alternative=side),
        "coverage": lambda: null_band(n, null, 1 - alpha).coverage,
    }
    assert answers[case["question"]]() == pytest.approx(float(case["expected"]), rel=1e-11, abs=0)


@pytest.mark.parametrize("loc", [0.1, 1.1, -7.3, 1e6 + 0.7])
def test_a_shift_changes_nothing(loc):
    null, shifted = stats.poisson(3), stats.poisson(3, loc=loc)
    assert ks_power(100, shifted, shifted) == pytest.approx(ks_power(100, null, null), rel=1e-12)
    assert ks_power(100, shifted, stats.poisson(2, loc=loc + 1)) == pytest.approx(
        ks_power(100, null, stats.poisson(2, loc=1))
    )
    x = null.rvs(100, random_state=1)
    axes = plot(x + loc, shifted, ax=Figure().subplots())
    assert "Outside the band" not in [each.get_text() for each in axes.get_legend().get_texts()]
    assert np.ptp(axes.lines[-1].get_ydata()) == pytest.approx(kstest(x, null).statistic)


def test_a_tail_that_scipy_cuts_short():
    mean, value = 10**8, 100_050_000
    # Past so many terms, the rest of the tail is under 10^-20 of it.
    ratios = mean / np.arange(value + 1, value + 100_000)
    with localcontext(prec=40):
        # Stirling's series, with one term, is good to 25 digits here.
        k = Decimal(value)
        first = (k * (mean / k).ln() + k - mean - 1 / (12 * k)).exp() / (Decimal(2 * np.pi) * k).sqrt()
    result = kstest([value], stats.poisson(mean), alternative="less")
    # SciPy's masses have an error of 10^-7 here.
    assert (result.pvalue, result.exact) == (pytest.approx(float(first) * (1 + ratios.cumprod().sum()), rel=1e-5), True)


def test_a_rare_event_has_a_sample_size():
    pair = stats.bernoulli(1e-8), stats.bernoulli(2e-8)
    n = ks_sample_size(*pair)
    # The counts are Poisson's to eight digits, and the test rejects those that are far from the mean on either side.
    distances = abs((counts := np.arange(200)) - n * 1e-8)
    is_rejected = (distances >= distances[:, None]) @ stats.poisson.pmf(counts, n * 1e-8) <= 0.05
    assert ks_power(n, *pair) == pytest.approx(is_rejected @ stats.poisson.pmf(counts, n * 2e-8), rel=1e-6)
    assert ks_power(n - 1, *pair) < 0.8 <= ks_power(n, *pair)


def test_a_band_of_a_level_near_1():
    assert 1 - ecdf_band(np.arange(10), 1 - 1e-9, method="equal-levels").coverage == pytest.approx(1e-9, rel=1e-6)


@pytest.mark.parametrize("n", [1, 37, 9000])
def test_the_limits_are_quantiles_of_the_beta_distribution(n):
    low, ranks = ecdf_band(np.arange(n), method="equal-levels").lower[1:], np.arange(1, n + 1)
    levels = stats.beta.cdf(low, ranks, n + 1 - ranks)
    assert levels == pytest.approx(levels[0], rel=1e-10)


def test_the_test_with_equal_levels_refuses_parameters_from_the_sample():
    z = stats.zscore(np.random.default_rng(1).normal(size=50))
    with pytest.raises(ValueError, match="fitted=False"):
        equal_levels_test(z, "norm")
    assert equal_levels_test(z, "norm", fitted=False).pvalue > 0.05


def test_the_test_with_equal_levels_keeps_its_level_for_rounded_values():
    rows = np.random.default_rng(2).normal(size=(400, 100)).round(1)
    rejected = np.mean([equal_levels_test(row, "norm").pvalue <= 0.2 for row in rows])
    assert rejected == pytest.approx(0.2, abs=0.07)
