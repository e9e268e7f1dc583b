"""Counts so large that they are as good as continuous, and the ends of a fit's range."""

import numpy as np
import pytest
from scipy import stats
from smirnov import ks_fit


@pytest.mark.parametrize("mean", [1e6, 1e9, 1e12])
def test_a_vast_poisson_mean(mean):
    x = stats.poisson(mean).rvs(50, random_state=0)
    fit = ks_fit(x, "poisson")
    assert fit.parameters["mu"] == pytest.approx(x.mean(), abs=1e-3 * np.sqrt(mean))
    # The simulation has a standard error of 5%.
    assert fit.pvalue == pytest.approx(ks_fit(x, "norm", scale=np.sqrt(x.mean())).pvalue, rel=0.2)


@pytest.mark.parametrize(("family", "limit"), [(stats.nbinom(5, 1e-9), "gamma"), (stats.geom(1e-12), "expon")])
def test_other_vast_counts(family, limit):
    x = family.rvs(50, random_state=0)
    assert ks_fit(x, family.dist).pvalue == pytest.approx(ks_fit(x, limit).pvalue, rel=0.2)


def test_a_formula_that_has_lost_its_digits_is_refused_and_the_advice_works():
    x = stats.betabinom(10**12, 5, 5).rvs(50, random_state=0)
    with pytest.raises(ValueError, match=r"loses its digits.*gamma or norm"):
        ks_fit(x, "betabinom", n=10**12)
    assert ks_fit(x, "norm").pvalue > 0.01


def test_the_least_pvalue_of_the_bootstrap_is_shown_as_a_bound():
    assert "pvalue ≤ 0.0001," in repr(ks_fit(np.repeat([0, 1, 9, 10], 50), "poisson"))
    assert " ± " in repr(ks_fit([0, 1, 1, 2, 2, 3, 5], "poisson"))


def test_counts_from_zero_are_told_of_loc():
    x = np.random.default_rng(0).geometric(0.3, 100) - 1
    with pytest.raises(ValueError, match="pass loc=-1"):
        ks_fit(x, "geom")
    assert ks_fit(x, "geom", loc=-1).parameters["p"] == pytest.approx(1 / (1 + x.mean()))
