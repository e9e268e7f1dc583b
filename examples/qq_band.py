"""A normal Q-Q plot, with a band that holds all the points at once in 95% of normal samples.

python qq_band.py PICTURE.png
"""

import sys

import numpy as np
import smirnov
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy import optimize, stats

N, LEVEL = 200, 0.05
RANKS = np.arange(1, N + 1)


def band(local: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each order statistic of uniform values leaves its own interval with the chance `local`."""
    lower, upper = stats.beta(RANKS, N + 1 - RANKS).interval(1 - local)
    return lower, upper


def chance_of_leaving(local: float) -> float:
    """By the time t, the values whose upper limit has passed must have come, and only those whose lower one has."""
    lower, upper = band(local)
    t = np.sort(np.concatenate([lower, upper]))
    return smirnov.crossing(N, t, np.searchsorted(upper, t, "right"), np.searchsorted(lower, t, "left")).crossing


local = optimize.brentq(lambda each: chance_of_leaving(each) - LEVEL, LEVEL / N, LEVEL)
lower, upper = stats.norm.ppf(band(local))
expected, sample = stats.norm.ppf((RANKS - 0.5) / N), np.sort(np.random.default_rng(1).standard_t(5, N))
is_outside = (sample < lower) | (sample > upper)
print(f"local level {local:.6g}, points outside {is_outside.sum()}, KS p = {smirnov.kstest(sample, 'norm').pvalue:.2f}")

figure = Figure(figsize=(5.5, 4), layout="constrained")
axes = figure.subplots()
axes.fill_between(expected, lower, upper, color="0.85", label="95% band for all points at once")
axes.scatter(expected[~is_outside], sample[~is_outside], s=8, label="200 values of Student's t, 5 degrees")
axes.scatter(expected[is_outside], sample[is_outside], s=24, marker="x", color="tab:red", label="Outside the band")
axes.set(xlabel="Standard normal quantile", ylabel="Sample quantile")
axes.legend(frameon=False)
figure.savefig(sys.argv[1], dpi=110, metadata={"Software": None})
