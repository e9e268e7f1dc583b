"""Measures the default tests on data as they are recorded, for docs/how-it-works/defaults.md."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import smirnov
from numpy.typing import NDArray
from scipy import stats

from .report import publish, table

PAGE = "how-it-works/defaults.md"
# A level of 5% then has a standard error of 0.2%.
TRIALS = 10_000
SIZES, STEPS = (10, 20, 50, 200, 1000), (0.02, 0.05, 0.1, 0.2, 0.5, 0.8)
Values = NDArray[np.float64]
rng = np.random.default_rng(1)


def to(step: float, x: Values) -> Values:
    return np.round(x / step) * step


def level(result: Any) -> str:
    return f"{np.mean(result.pvalue <= 0.05):.1%}"


def by_size_and_step() -> str:
    def cell(n: int, step: float) -> str:
        means = rng.random((TRIALS, 1))
        x = to(step, rng.normal(means, 1, (TRIALS, n)))
        return f"{level(smirnov.kstest(x, 'norm', (means, 1), axis=1))}<br>{level(smirnov.lilliefors(x, axis=1))}"

    return table(["Values", *map(str, STEPS)], ([str(n), *(cell(n, step) for step in STEPS)] for n in SIZES))


def by_recording() -> str:
    def normal(n: int, mean: float = 0, deviation: float = 1) -> Values:
        return rng.normal(mean, deviation, (TRIALS, n))

    def row(name: str, test: Callable[..., Any], *samples: Any, **as_scipy: Any) -> list[str]:
        return [name, level(test(*samples, axis=1)), level(test(*samples, axis=1, **as_scipy))]

    def two_digits(x: Values) -> Values:
        return np.asarray(np.round(x / (unit := 10 ** (np.floor(np.log10(x)) - 1))) * unit)

    fit, counts = smirnov.ks_fit, rng.poisson(7, (2, TRIALS, 300))
    rows = [
        row(
            "1000 whole inches, in centimetres",
            fit,
            (normal(1000, 67, 3.5).round() * 2.54).round(1),
            "norm",
            resolution=0,
        ),
        row(
            "1000 logarithms of whole numbers", fit, np.log(np.exp(normal(1000, 3, 0.4)).round()), "norm", resolution=0
        ),
        row(
            "1000 lognormal values, to two digits", fit, two_digits(np.exp(normal(1000, 2.3))), "lognorm", resolution=0
        ),
        row("400 waiting times, in whole days", fit, rng.exponential(6, (TRIALS, 400)).round(), "expon", resolution=0),
        row(
            "300 counts, against a plain function",
            smirnov.kstest,
            counts[0],
            lambda k: stats.poisson.cdf(k, 7),
            resolution=0,
        ),
        row("60 z-scores", smirnov.kstest, stats.zscore(normal(60), axis=1), "norm", fitted=False),
        row("Two samples of 300 counts", smirnov.ks_2samp, *counts, ties="ignore"),
        row("The same, divided by 10 and times 0.1", smirnov.ks_2samp, counts[0] / 10, counts[1] * 0.1, ties="ignore"),
    ]
    return table(["The data", "By default", "As SciPy reads them"], rows)


def against_the_stated_step() -> str:
    def cell(n: int, step: float) -> str:
        x = to(step, rng.normal(rng.uniform(0, 3 / n**0.5, (200, 1)), 1, (200, n)))
        inferred, exact = (smirnov.kstest(x, "norm", axis=1, resolution=each).pvalue for each in ("auto", step))
        errors = abs(inferred / exact - 1)[(exact > 0.001) & (exact < 0.3)]
        return f"{np.median(errors):.0%}<br>{errors.max():.0%}"

    return table(
        ["Values", *map(str, STEPS)], ([str(n), *(cell(n, step) for step in STEPS)] for n in (50, 1000, 10_000))
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", smirnov.SmirnovWarning)
    for name, measure in (
        ("levels", by_size_and_step),
        ("recordings", by_recording),
        ("errors", against_the_stated_step),
    ):
        publish(PAGE, name, measure())
