"""Fits several families to wind speeds in whole knots, ranks them, and plots the best."""

import sys

import numpy as np
from smirnov import ks_fit, plot

knots = np.round(6 * np.random.default_rng(1).weibull(2, 365))
results = [ks_fit(knots, family) for family in ("weibull_min", "gamma", "lognorm")]
results.sort(key=lambda result: result.aic)
for result in results:
    print(f"AIC {result.aic:.1f} {result}")

axes = plot(knots, results[0], kind="difference")
axes.set_xlabel("Wind speed, knots")
axes.figure.savefig(sys.argv[1] if sys.argv[1:] else "wind.png")
