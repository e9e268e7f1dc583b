"""Bands and power, beside qqconf and beside a simulation in SciPy."""

import ctypes
import subprocess
import time
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from ..library import library
from ..report import publish, table
from .timing import PAGE, best_nanoseconds, rounded

QQCONF = (
    'cat(system.time(found <- qqconf::get_bounds_two_sided(0.05, {n}, method = "search"))[3], found$lower_bound[{n}])'
)
# SciPy's simulation of 10,000 pairs is timed on so many of them, since its time is proportional.
TIMED_PAIRS = 500


class Band(ctypes.Structure):
    _fields_ = (
        ("steps", ctypes.POINTER(ctypes.c_double)),
        ("len", ctypes.c_size_t),
        ("coverage", ctypes.c_double),
        ("capacity", ctypes.c_size_t),
    )


def last_lower_limit(x: Any) -> float:
    """Of the two-sided band with equal levels."""
    band, equal_levels = Band(), 1
    sample = x.ctypes, ctypes.c_size_t(len(x))
    if library().smirnov_ecdf_band(*sample, ctypes.c_double(0.05), equal_levels, 0, ctypes.byref(band), None):
        raise ValueError("smirnov_ecdf_band failed")
    limit = float(band.steps[3 * band.len - 2])
    library().smirnov_band_free(ctypes.byref(band))
    return limit


def band_row(n: int) -> list[str]:
    band = partial(last_lower_limit, np.random.default_rng(n).normal(size=n))
    ours, ratio = best_nanoseconds(band), ""
    # qqconf takes minutes beyond this size.
    if n <= 10_000:
        seconds, limit = map(float, subprocess.check_output(["Rscript", "-e", QQCONF.format(n=n)]).split())
        if abs((1 - band()) / (1 - limit) - 1) > 1e-3:
            raise ArithmeticError(f"qqconf gives {limit}, and this library {band()}")
        ratio = f"{rounded(seconds * 1e9 / ours)}×"
    return [f"{n:,}", rounded(ours / 1e6), ratio]


def size_row(label: str, first: Any, second: Any) -> list[str]:
    import smirnov

    search, random = partial(smirnov.ks_2samp_sample_size, first, second), np.random.default_rng(1)
    ours, (m, n), start = best_nanoseconds(search), search(), time.perf_counter_ns()
    stats.ks_2samp(first.rvs((TIMED_PAIRS, m), random), second.rvs((TIMED_PAIRS, n), random), axis=1)
    theirs = (time.perf_counter_ns() - start) * 10_000 / TIMED_PAIRS
    return [label, f"{m:,}", rounded(ours / 1e6), f"{rounded(theirs / ours)}×"]


def decisions() -> None:
    publish(PAGE, "bands", table(["n", "ms", "Against qqconf"], map(band_row, (100, 1000, 10_000, 10**6))))
    pairs = {
        "Normal, a shift of 0.5": (stats.norm(), stats.norm(0.5)),
        "Normal, a shift of 0.05": (stats.norm(), stats.norm(0.05)),
        "Events with the rates 0.001 and 0.002": (stats.bernoulli(0.001), stats.bernoulli(0.002)),
        "Poisson, the means 3 and 3.1": (stats.poisson(3), stats.poisson(3.1)),
        "Geometric, the means 10,000 and 10,500": (stats.geom(1 / 10_000), stats.geom(1 / 10_500)),
    }
    rows = (size_row(label, *pair) for label, pair in pairs.items())
    publish(PAGE, "sizes", table(["The two distributions", "Each size", "ms", "Against SciPy"], rows))
