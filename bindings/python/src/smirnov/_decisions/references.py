"""What a sample is plotted against. Each kind of reference gives the same few functions, which `plots` draws."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .._fits.critical import cell_width, has_inferred_cells
from .._input.cells import Cells, masses_between, without_noise
from .._input.ordered import comparable
from .._input.rows import Rows
from .._input.units import in_one_unit
from .._nulls.continuous import ContinuousTest, continuous_critical_value
from .._nulls.discrete import listed
from .._nulls.null import Null, Pairing
from .._result import FitResult, KstestResult
from .._stats.one_sample import ks_1samp
from .._stats.two_samples import ks_2samp, with_equal_values
from .._types import Doubles, NativeNull
from .._ufuncs import INFER_RESOLUTION, READ_DISCRETE, READ_ROUNDED, TWO_SIDED
from .bands import band_around, complete_sample
from .distribution import Distribution

# A sample is taken for the one that was fitted if it gives the fit's D to within this.
_SAME_STATISTIC = 1e-5
# The least and the most observations at or below a point, at each of some values of F there.
CountLimits: TypeAlias = Callable[[Doubles], tuple[Doubles, Doubles]]
_UNIFORM = NativeNull(cdf=lambda x: x, quantile=lambda u: u)


@dataclass
class Reference:
    label: str
    result: KstestResult[Any, Any, Any]
    # The distribution function at each x, and just below it. For rounded values, those are at the two edges of x's
    # cell.
    at: Callable[[Doubles], Doubles]
    below: Callable[[Doubles], Doubles]
    quantile: Callable[[Doubles], Doubles]
    # Whether the distribution function is drawn as steps.
    has_steps: bool
    # The band, as the least and the most observations at or below a point where the function is u.
    counts: CountLimits | None = None
    coverage: float = np.nan


def _label(null: Null) -> str:
    if not null.is_classic:
        return str(null.owner) if null.is_scipys else "Reference distribution"
    given = [*(f"{each:.4g}" for each in null.positional), *(f"{k}={each:.4g}" for k, each in null.keywords.items())]
    return f"{null.dist.name}({', '.join(given)})".removesuffix("()")


def _on_cells(dist: Distribution, cells: Cells) -> tuple[Doubles, tuple[Any, Any, Any]]:
    """The probability of each cell, and a reference's three functions for values that are read as rounded."""
    masses = masses_between(dist.cdf(cells.edges))
    u = np.append(0, masses.cumsum()).clip(0, 1)
    return masses, (
        lambda x: u[cells.index(x) + 1],
        lambda x: u[cells.index(x)],
        lambda level: cells.values[u[1:-1].searchsorted(level)],
    )


def _within(n: int, d: float) -> CountLimits:
    return lambda u: (n * (u - d).clip(0, 1), n * (u + d).clip(0, 1))


def _band_limits(n: int, null: NativeNull, cdf: Callable[[Doubles], Doubles], alpha: float, method: str) -> CountLimits:
    band = band_around(n, null, alpha, method)
    starts, limits = np.maximum.accumulate(cdf(band.x)), np.round(n * np.array([band.lower, band.upper]))
    return lambda u: tuple(limits[:, (starts.searchsorted(u, "right") - 1).clip(0)])


def of_distribution(sample: Any, given: object, alpha: float, method: str) -> tuple[Doubles, Reference]:
    null, sample = Null.of(given, ()).in_unit_of(sample)
    values, dist = complete_sample(sample), Distribution(null.cdf, "reference")
    n, result = len(values), ks_1samp(values, null.cdf)
    if isinstance(result, FitResult):
        return of_fit(values, result, alpha, method)
    discrete, functions, correction = dist.discrete, (dist.cdf, dist.left_limit, dist.quantile), 0.0
    if not discrete and (cells := Cells.of(values, is_fitted=False)):
        test = ContinuousTest(Pairing(null, Rows(values[None], np.array([n])), ()), TWO_SIDED, INFER_RESOLUTION, 1)
        if test.outcomes().has(READ_ROUNDED | READ_DISCRETE)[0]:
            masses, functions = _on_cells(dist, cells)
            correction, values, is_kept = test.corrections[0], cells.values[cells.index(values)], masses > 0
            # An empty cell is named by its upper edge.
            discrete = listed(
                masses[is_kept], np.where(cells.counts > 0, cells.values, np.append(cells.edges, np.inf))[is_kept]
            )
    if correction and method == "ks":
        counts = _within(n, float(continuous_critical_value(n, alpha, TWO_SIDED)) - correction)
    elif discrete:
        counts = _band_limits(n, discrete.native, functions[0], alpha, method)
    else:
        counts = _band_limits(n, _UNIFORM, lambda u: u.clip(0), alpha, method)
    label = "Reference distribution" if dist.discrete and hasattr(null.dist, "xk") else _label(null)
    return values, Reference(label, result, *functions, bool(discrete), counts, 1 - alpha)


def of_fit(sample: Any, fit: FitResult[Any, Any, Any], alpha: float, method: str) -> tuple[Doubles, Reference]:
    if method != "ks":
        raise ValueError("only method='ks' has a band that allows for a fit")
    if np.ndim(fit.statistic):
        raise ValueError("the result has many fits: fit the one sample that is to be plotted")
    values, d = complete_sample(sample), float(fit.critical_value(alpha))
    n, dist, (step, origin) = len(values), Distribution(fit.distribution, "the fit"), cell_width(fit)

    def edge(x: Doubles, side: float) -> Doubles:
        return origin + (np.round((x - origin) / step) + side) * step if step else x

    functions = (
        lambda x: dist.cdf(edge(x, 0.5)),
        lambda x: dist.left_limit(edge(x, -0.5)),
        lambda u: edge(dist.quantile(u), 0),
    )
    if cells := Cells.of(values, is_fitted=True) if has_inferred_cells(fit) else None:
        functions = _on_cells(dist, cells)[1]
    label = f"Fitted {getattr(fit.family, 'name', fit.family)}"
    reference = Reference(label, fit, *functions, bool(dist.discrete or step or cells), _within(n, d), 1 - alpha)
    steps = np.arange(n + 1) / n
    found = max((steps[1:] - reference.at(values)).max(), (reference.below(values) - steps[:-1]).max())
    if not abs(found - fit.statistic) < _SAME_STATISTIC:
        raise ValueError("the fit was made to another sample. To test this one against it, pass its distribution")
    return values if cells is None else cells.values[cells.index(values)], reference


def of_sample(sample: Any, other: Any, label: str) -> tuple[Doubles, Reference]:
    given = in_one_unit({"the sample": sample, "the reference": other})
    values, others = (complete_sample(each, name) for name, each in given.items())
    # The curves are drawn with the values that the test takes for equal.
    _, ranks, types = comparable(given, None)
    rows = (Rows(each[None], np.array([len(each)])) for each in (values, others))
    values, others = (each.values[0] for each in with_equal_values(None, [] if ranks else types, *rows))
    distinct, places, counts = np.unique(np.append(values, others), return_inverse=True, return_counts=True)
    values, others = np.split(without_noise(distinct, counts)[places], [len(values)])
    return values, Reference(
        label,
        ks_2samp(values, others),
        lambda x: others.searchsorted(x, "right") / len(others),
        lambda x: others.searchsorted(x, "left") / len(others),
        lambda u: others[(np.ceil(u * len(others)).astype(np.intp) - 1).clip(0)],
        has_steps=True,
    )
