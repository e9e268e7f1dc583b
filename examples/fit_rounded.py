"""Fits several families to wind speeds in whole knots, ranks them, and plots the best."""

import sys

import numpy as np
from matplotlib.figure import Figure
from smirnov import ks_fit

knots = np.round(6 * np.random.default_rng(1).weibull(2, 365))
results = [ks_fit(knots, family, resolution=1) for family in ("weibull_min", "gamma", "lognorm")]
# Each of these fits two parameters, so their likelihoods can be compared as they are.
results.sort(key=lambda result: -result.log_likelihood)
for result in results:
    print(f"{result.log_likelihood:.1f} {result}")

ends = np.arange(knots.max() + 2) - 0.5
figure = Figure()
axes = figure.subplots()
axes.hist(knots, ends.tolist(), density=True, label="Recorded")
axes.stairs(np.diff(results[0].distribution.cdf(ends)), ends, linewidth=2, label=results[0].family)
axes.set(xlabel="Wind speed, knots", ylabel="Share of days")
axes.legend()
figure.savefig(sys.argv[1] if sys.argv[1:] else "wind.png")
