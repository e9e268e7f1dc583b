import pickle
from math import log, pi, sqrt

import numpy as np
import pytest
from scipy import stats
from smirnov import ksone


def test_values_beyond_scipys_reach():
    assert ksone.sf(1e-5, 3 * 10**9) == ksone(n=3e9).sf(1e-5) == 0.5488079773790556
    assert ksone.logsf(0.1, 100000) == -2004.5307248207198
    assert ksone.isf(0.05, 10**6) == 0.00122370669233401589
    assert np.isnan(ksone.sf(-1, [0, 2.5, np.inf, 2.0**54])).all()


def test_it_serves_where_scipys_does():
    frozen = pickle.loads(pickle.dumps(ksone(2, loc=1, scale=4)))
    assert isinstance(frozen.dist, stats.rv_continuous)
    assert (frozen.cdf(2), frozen.pdf(2), frozen.support()) == (0.3125, 0.375, (1, 5))
    assert stats.kstest(frozen.rvs(2000, random_state=1), frozen.cdf).pvalue > 0.01


def test_moments_and_entropy():
    # n = 1 is uniform. For n = 2, SF is 1 - x - x^2 up to 1/2 and (1 - x)^2 above.
    assert ksone.mean([1, 2]) == pytest.approx([1 / 2, 3 / 8], rel=1e-12)
    assert (ksone.var(1), ksone.entropy(1)) == pytest.approx((1 / 12, 0))
    # For large n it is Rayleigh's distribution, to a part in sqrt(n).
    n = 2**52
    scale = 1 / (2 * sqrt(n))
    assert ksone.stats(n) == pytest.approx((scale * sqrt(pi / 2), scale**2 * (2 - pi / 2)), rel=1e-7, abs=0)
    assert ksone.entropy(n) == pytest.approx(1 + log(scale / sqrt(2)) + np.euler_gamma / 2, rel=1e-7)
