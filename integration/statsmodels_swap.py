"""A pytest plugin that puts our `lilliefors` in place of statsmodels' before its tests are imported.

Those tests expect p-values from its table, to three decimals, or cut off at 0.001 and 0.99. Where ours differs, it must
instead be nearer to a simulation than the expected value is.
"""

from functools import cache

import numpy as np
import smirnov
from scipy import special
from statsmodels.stats import _lilliefors

SAMPLES = 200_000
# The test that gave each p-value, by that p-value.
calls = {}


def lilliefors(x, dist="norm", pvalmethod="table"):
    result = smirnov.lilliefors(x, dist, pvalmethod, resolution=0)
    calls[result.pvalue] = dist, len(x), result.statistic
    return result


@cache
def simulated(dist, n, statistic):
    random, steps, reached = np.random.default_rng(n), np.arange(n + 1) / n, 0
    for _ in range(SAMPLES // 1000):
        x = np.sort((random.normal if dist == "norm" else random.exponential)(size=(1000, n)))
        mean = x.mean(1, keepdims=True)
        u = special.ndtr((x - mean) / x.std(1, ddof=1, keepdims=True)) if dist == "norm" else -np.expm1(-x / mean)
        reached += (np.maximum(steps[1:] - u, u - steps[:-1]).max(1) >= statistic).sum()
    return reached / SAMPLES


def assert_almost_equal(found, expected, decimal):
    if found not in calls or abs(found - expected) < 1.5 * 10.0**-decimal:
        return np.testing.assert_almost_equal(found, expected, decimal)
    share = simulated(*calls[found])
    print(f"\n{calls[found]}: ours {found:.5f}, expected {expected}, simulated {share:.5f}")
    assert abs(found - share) < min(abs(expected - share), 0.005)
    return None


_lilliefors.lilliefors = _lilliefors.kstest_fit = lilliefors


def pytest_collection_modifyitems(items):
    for item in items:
        item.module.assert_almost_equal = assert_almost_equal
