"""Writes the pickles of the installed release beside this file. Run it with each release, and never again.

Those here were made with SciPy 1.17.1 and NumPy 2.4.6. The files of 1.3.0 and 1.4.0 have only "results" and "frozen".
"""

import pickle
from pathlib import Path

import numpy as np
import smirnov
from scipy import stats

SAMPLE = [1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.3, 3, 4.4, 5.5, 7]
SMOOTH = stats.gamma(3).ppf(np.linspace(0.01, 0.97, 40))
COUNTS = np.repeat(np.arange(9), [2, 7, 12, 14, 10, 8, 4, 2, 1])
RESULTS = [
    smirnov.kstest(SAMPLE, "expon"),
    smirnov.ks_2samp([SAMPLE, SAMPLE], [2, 9], axis=1),
    smirnov.crossing(3, [0.5], 1, 2),
]
# Each source of a p-value keeps a record of its own kind. The fits of one sample come with that sample.
FITS = {
    "built-in": (SAMPLE, smirnov.lilliefors(SAMPLE)),
    "built-in, in rows": (None, smirnov.lilliefors([SAMPLE, SAMPLE[::-1]], "exp", axis=1)),
    "scores": (SMOOTH, smirnov.ks_fit(SMOOTH, "gamma")),
    "bootstrap, in rows": (None, smirnov.ks_fit([SAMPLE, SAMPLE], "gamma", axis=1)),
    "bootstrap of an end": (SMOOTH, smirnov.ks_fit(SMOOTH, "expon", loc=None, n_mc_samples=200)),
    "rounded": (COUNTS, smirnov.ks_fit(COUNTS, "norm", resolution=1, n_mc_samples=200)),
    "counts": (COUNTS, smirnov.ks_fit(COUNTS, "poisson", n_mc_samples=200, rng=1)),
}
BANDS = [smirnov.ecdf_band(SAMPLE), smirnov.null_band(12, stats.poisson(3), method="equal-levels")]


def with_fields(stored, fields):
    return stored, type(stored).__name__, {name: repr(value) for name, value in fields.items()}


STORED = {
    "results": [with_fields(each, each._asdict()) for each in (*RESULTS, *(fit for _, fit in FITS.values()))],
    "fits": {kind: (x, fit, repr(fit.aic), fit.critical_value(0.1)) for kind, (x, fit) in FITS.items()},
    "bands": [with_fields(band, vars(band)) for band in BANDS],
    "frozen": [smirnov.ksone(2, loc=1, scale=4), smirnov.kstwo(2)],
}
for protocol in (0, 2, 5):
    Path(__file__).with_name(f"{smirnov.__version__}_protocol_{protocol}.pickle").write_bytes(
        pickle.dumps(STORED, protocol)
    )
