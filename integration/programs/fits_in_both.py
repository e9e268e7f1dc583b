"""Fits the same samples in Python and in R, and prints each pair of p-values with the error of their difference."""

import subprocess
import sys
import warnings

import numpy as np
import smirnov
from scipy import stats

# R's family and keywords, Python's, the true distribution, and the step of the rounded samples.
CASES = [
    ('"norm", mean = 10', "norm", {"loc": 10}, stats.norm(10, 2), 1.0),
    ('"norm"', "norm", {}, stats.norm(10, 2), 0.5),
    ('"lnorm", sdlog = 0.5', "lognorm", {"s": 0.5}, stats.lognorm(0.5, scale=8), 1.0),
    ('"exp"', "expon", {}, stats.expon(scale=5), 1.0),
    ('"gamma"', "gamma", {}, stats.gamma(3, scale=2), 1.0),
    ('"gamma"', "gamma", {}, stats.gamma(0.5, scale=20), 0.1),
    ('"weibull", shape = 2', "weibull_min", {"c": 2}, stats.weibull_min(2, scale=9), 1.0),
    ('"logis"', "logistic", {}, stats.logistic(), 0.5),
    ('"beta"', "beta", {}, stats.beta(2, 5), 0.02),
    ('"pois"', "poisson", {}, stats.poisson(3), None),
    ('"pois"', "poisson", {}, stats.poisson(4000), None),
    ('"geom"', "geom", {"loc": -1}, stats.geom(0.1, -1), None),
    ('"binom", size = 10', "binom", {"n": 10}, stats.binom(10, 0.3), None),
    ('"nbinom"', "nbinom", {}, stats.nbinom(3, 0.4), None),
    ('"nbinom"', "nbinom", {}, stats.nbinom(0.5, 0.005), None),
    ('"nbinom"', "nbinom", {}, stats.poisson(5), None),
]


def samples(random, truth, step):
    for n in (30, 400):
        x = truth.rvs(n, random_state=random)
        yield x, None
        if step:
            yield from (((x / step).round() * step, resolution) for resolution in (None, step))


warnings.simplefilter("ignore", smirnov.SmirnovWarning)
random, calls, fits = np.random.default_rng(int(sys.argv[1])), [], []
for in_r, family, known, truth, step in CASES:
    for x, resolution in samples(random, truth, step):
        try:
            fits.append(smirnov.ks_fit(x, family, resolution=resolution or "auto", **known))
        except ValueError:
            # A rounded 0, among too few ties to be read as rounded, is outside the support.
            continue
        calls.append((f"{in_r}, resolution = {resolution or 'NULL'}", ",\n".join(map(str, x.tolist()))))
script = "\n".join(f"cat(suppressWarnings(smirnov::ks_fit(c({x}), {call}))$p.value, '')" for call, x in calls)
found = subprocess.check_output(["Rscript", "-"], input=script, text=True).split()
for (call, x), fit, p in zip(calls, fits, found, strict=True):
    print(call, x.count(",") + 1, fit.pvalue, p, np.sqrt(2) * fit.pvalue_error, sep="\t")
