"""A null that is not what the test needs is refused or warned of, and the advice answers the question."""

import numpy as np
import pytest
from scipy import special, stats
from smirnov import SmirnovWarning, ks_2samp, kstest, null_band
from statsmodels.distributions import ECDF


def test_a_discrete_distribution_for_each_observation():
    dist = stats.bernoulli(p := np.linspace(0.01, 0.3, 1000))
    y = stats.bernoulli(1.5 * p).rvs(random_state=1)
    with pytest.raises(ValueError, match="statistic collapses") as caught:
        kstest(y, dist)
    advice = str(caught.value).partition("instead: ")[2]
    assert eval(advice, {"kstest": kstest, "numpy": np, "dist": dist, "y": y}).pvalue < 1e-3


@pytest.mark.parametrize("seed", range(8))
def test_a_density_is_refused(seed):
    dist = [stats.norm(0, 100), stats.gamma(3), stats.t(3), stats.beta(2, 2)][seed % 4]
    x = dist.rvs(10 ** (1 + seed // 4 * 2), random_state=seed)
    for density in (dist.pdf, lambda v: dist.pdf(v) / 2):
        with pytest.raises(ValueError, match=r"density|pdf"):
            kstest(x, density)
    assert kstest(x, lambda v: dist.cdf(v)) == kstest(x, dist)


def test_a_function_that_falls_between_the_ends():
    with pytest.raises(ValueError, match="pdf: pass its cdf"):
        kstest([-2, -1, 0, 0.5, 1], stats.norm.pdf)
    with pytest.raises(ValueError, match="decreases"):
        kstest([0.1, 2.5, 1.5], np.sin)
    x = np.linspace(0.01, 0.99, 400)
    with pytest.raises(ValueError, match="decreases"):
        kstest(x, lambda v: v - 0.01 * ((v > 0.5) & (v < 0.6)))
    kstest(x, special.ndtr)


@pytest.mark.parametrize("seed", range(12))
def test_the_ecdf_of_another_sample(seed):
    random = np.random.default_rng(seed)
    x, y = (random.normal(size=size) for size in random.integers(20, 300, 2))
    for ecdf in (ECDF(y), stats.ecdf(y).cdf.evaluate, lambda v: np.sort(y).searchsorted(v, "right") / len(y)):
        with pytest.raises(ValueError, match=r"ECDF.*ks_2samp.*resolution=0"):
            kstest(x, ecdf)
        with pytest.raises(ValueError, match=r"ECDF.*ks_2samp"):
            null_band(len(x), ecdf)
        result = kstest(x, ecdf, resolution=0)
    for ecdf in (stats.ecdf(y), stats.ecdf(y).cdf):
        with pytest.raises(ValueError, match=r"ECDF.*ks_2samp"):
            kstest(x, ecdf)
    assert ks_2samp(x, y).statistic == pytest.approx(result.statistic, abs=1 / len(y))
    # Values on a lattice are no sign of one.
    kstest(random.permutation(100)[:30] / 100, lambda v: v)


def test_ranks_look_truncated_beside_a_continuous_null():
    ranks = np.repeat(np.arange(10), 100)
    with pytest.warns(SmirnovWarning, match="truncated.*add half a step"):
        kstest(ranks, stats.uniform(0, 10))
    assert kstest(ranks + 0.5, stats.uniform(0, 10)).pvalue == pytest.approx(1)
    assert kstest(ranks, stats.uniform(0, 10), resolution=1).pvalue < 0.05
