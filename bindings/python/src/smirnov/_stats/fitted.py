"""The tests against a distribution that is fitted to the same sample."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal, TypeAlias, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _ufuncs
from .._fits import critical
from .._fits.checks import containing
from .._fits.family import Family, advice_on_end
from .._fits.fit import Fit, fit_cells, fit_values
from .._fits.progress import reporting
from .._fits.scores import from_scores, is_measured, scores_of
from .._fits.simulation import MOST_DRAWS, Bootstrap
from .._input.arguments import FIRST_AXIS, choice
from .._input.grid import Grid, checked_resolution
from .._input.rows import Rows, read
from .._input.units import with_parameters
from .._nulls.against_discrete import of_counted
from .._nulls.continuous import of_values, warn_of_rounding
from .._nulls.discrete import Discrete, discrete_of
from .._nulls.heaping import warn_of_heaping
from .._nulls.null import Null
from .._nulls.rounded import Rounded
from .._result import ArrayFitResult, FitResult, Outcomes, Reason
from .._types import Axes, Axis, Doubles, NanPolicy, Progress, Resolution, Seed
from .._ufuncs import EXPONENTIAL, GUMBEL, LOGISTIC, LOGNORMAL, NORMAL, TWO_SIDED, WEIBULL

# The families that the library fits itself, if these parameters are the free ones. A sign of -1 mirrors the sample.
_BUILT_IN: dict[str, tuple[int, int, tuple[str, ...]]] = {
    "norm": (NORMAL, 1, ("loc", "scale")),
    "lognorm": (LOGNORMAL, 1, ("s", "scale")),
    "expon": (EXPONENTIAL, 1, ("scale",)),
    "gumbel_r": (GUMBEL, 1, ("loc", "scale")),
    "gumbel_l": (GUMBEL, -1, ("loc", "scale")),
    "weibull_min": (WEIBULL, 1, ("c", "scale")),
    "weibull_max": (WEIBULL, -1, ("c", "scale")),
    "logistic": (LOGISTIC, 1, ("loc", "scale")),
}
# SciPy's names for statsmodels'.
_NAMES = {"norm": "norm", "exp": "expon"}
# Values that are rounded by this fraction of their range may move the p-value of some thousands of them by 1%.
_MOST_BLUR = 2.0**-16
# The simulation's own seed, so that a call gives the same answer each time.
_SEED = 1933


@dataclass(slots=True)
class _Fits:
    """What a result has, with an element for each row."""

    outcomes: Outcomes
    parameters: dict[str, Any]
    log_likelihoods: Doubles
    errors: Doubles
    # What `FitResult._stored_design` describes.
    design: tuple[Any, ...]

    def result(self, rows: Rows, family: Any, shape: tuple[int, ...]) -> FitResult[Any, Any, Any]:
        if rows.blurred:
            self.outcomes.not_exact(rows.blurred, because=Reason.BLUR)
        shaped = {name: each.reshape(shape) if shape else each[0] for name, each in self.parameters.items()}
        likelihood = self.log_likelihoods.reshape(shape) if shape else self.log_likelihoods[0]
        error = self.errors.reshape(shape) if shape else self.errors[0]
        return FitResult(*self.outcomes.fields(shape), shaped, likelihood, error, family, self.design)  # type: ignore[call-arg]


def _built_in(rows: Rows, name: str, loc: float) -> _Fits:
    """`loc` is where the support ends, if it does."""
    (family, sign, free), values = _BUILT_IN[name], rows.values
    is_moved = bool(loc) or sign < 0
    moved = sign * (values - loc) if is_moved else values
    try:
        *fields, first, second, likelihoods = _ufuncs.fitted(moved, rows.counts, moved, rows.counts, family)
    except ValueError as error:
        filled = Rows(moved, rows.counts).padded(1.0)
        is_outside = (filled < 0 if family == EXPONENTIAL else filled <= 0) & ("loc" not in free)
        named = f". That value is {values[is_outside][0]}, and loc is {loc:g}" if is_outside.any() else ""
        advice = f". {advice_on_end(loc, is_lower=sign > 0)}" * bool((moved[is_outside] == 0).any())
        raise ValueError(f"the sample cannot be tested against a fitted {name}: {error}{named}{advice}") from None
    outcomes = Outcomes(*fields)
    if np.count_nonzero(ties := outcomes.has(_ufuncs.WARNING_TIES)):
        warn_of_rounding(values[ties.argmax(), : rows.counts[ties.argmax()]], needs_grid=False)
    if is_moved and values.size:
        found = values[np.arange(len(values)), (moved == outcomes.location[:, None]).argmax(axis=1)]
        outcomes.location, outcomes.sign = np.where(rows.counts > 0, found, np.nan), sign * outcomes.sign
    if "loc" in free:
        parameters = {"loc": first if sign > 0 else -first, "scale": second}
    else:
        parameters = {} if family == EXPONENTIAL else {"s": second} if family == LOGNORMAL else {"c": first}
        parameters |= {"loc": np.full(len(values), loc), "scale": np.exp(first) if family == LOGNORMAL else second}
    return _Fits(outcomes, parameters, likelihoods, np.zeros(len(values)), (len(free), rows.counts, family))


def _of_values(family: Family, x: Doubles, tied: list[Doubles]) -> tuple[Fit, dict[str, float], Outcomes]:
    """The fit to unrounded values, its parameters, and its statistic."""
    fit, sample = fit_values(family, x, is_regular=is_measured(family, len(x)))
    (d,), (y,), (sign,) = fit.model.distances(fit.standard, sample)
    if not 0 <= d <= 1:
        raise ValueError(f"the fitted {family.dist.name} has a distribution function outside [0, 1]")
    if (parameters := containing(family, fit.parameters, np.array([x.min(), x.max()]))) is None:
        raise ValueError(f"the fitted {family.dist.name} gives an extreme of the sample a density of 0: give its ends")
    values = sample.values[0]
    # The library warns of ties only if the statistic's own value has some.
    if not tied and values.searchsorted(y, "right") - values.searchsorted(y) > 1:
        u = fit.model.evaluate("cdf", sample.values, fit.standard).clip(0, 1)
        of_values(u, Rows(x[None], np.array([len(x)])), TWO_SIDED, tied)
    parts = (x[start : start + 2**20] for start in range(0, len(x), 2**20))
    location = next(found[0] for part in parts if (found := part[(part - fit.centre) / fit.spread == y]).size)
    return fit, parameters, Outcomes.of_statistics(d, location, sign)


def _of_cells(family: Family, x: Doubles, resolution: Resolution) -> tuple[Fit, dict[str, float], Outcomes]:
    """The fit to rounded values or to counts, its parameters, and the statistic that `kstest` finds against it."""
    values, counts = np.unique(x, return_counts=True)
    grid = None if resolution is None else Grid.of(values, checked_resolution(resolution))
    fit, _ = fit_cells(family, values, counts, grid)
    fitted = Null.of(family.dist(**fit.parameters), ())
    null: Discrete | None = Rounded(fitted, grid, 1) if grid else discrete_of(fitted, (len(x),), None, 1)
    if null is None:
        raise ValueError(f"the support of {family.dist.name} cannot be found")
    if grid:
        warn_of_heaping(null.pmf, grid, values, counts)
    return fit, fit.parameters, of_counted(null, values, counts, TWO_SIDED, has_pvalue=False)


def _any_family(
    rows: Rows,
    family: Family,
    resolution: Resolution,
    draws: int | None = None,
    rng: Seed = None,
    report: Callable[[int], None] | None = None,
) -> _Fits:
    """The p-value comes from the scores where the fit is regular, and from the simulation elsewhere."""
    blank = np.full((len(family.names) + 3, len(rows.counts)), np.nan)
    records: list[critical.Record | None] = [None] * len(rows.counts)
    columns = dict(zip(family.names, blank[3:], strict=True))
    fits = _Fits(Outcomes.of_statistics(blank[0]), columns, blank[1], blank[2], (len(family.free), records))
    has_cells, tied = family.is_discrete or resolution is not None, list[Doubles]()
    for row in np.flatnonzero(rows.counts).tolist():
        x, own, error = rows.values[row, : rows.counts[row]], slice(row, row + 1), 0.0
        # Each sample starts from the seed, so that its result does not depend on the others.
        generator = np.random.default_rng(_SEED if rng is None else rng)
        with np.errstate(all="ignore"):
            fit, parameters, outcome = _of_cells(family, x, resolution) if has_cells else _of_values(family, x, tied)
            d, scores = outcome.statistic[0], scores_of(fit) if draws is None else None
            if scores is not None and (by_scores := from_scores(scores, len(x), d)):
                outcome.take_pvalues(by_scores)
                records[row] = critical.of_scores(scores, len(x))
            else:
                records[row] = critical.of_simulation(fit, draws, generator)
                p, error = Bootstrap(fit, draws).pvalue(d, generator, report)
                outcome.set_pvalues(p, np.log(p), because=Reason.FITTED)
        fits.outcomes.take(own, outcome)
        blank[1:, row] = fit.log_likelihood, error, *parameters.values()
    if tied:
        warn_of_rounding(tied[0], needs_grid=False)
    return fits


def _read(sample: Any, axis: Axis, nan_policy: NanPolicy) -> tuple[Rows, tuple[int, ...]]:
    if getattr(sample, "shape", None) == (0,) or (isinstance(sample, list | tuple) and not sample):
        raise ValueError("there are too few values: the sample is empty")
    (rows,), _, shape = read({"the sample": sample}, axis, nan_policy, keepdims=False, most_blur=_MOST_BLUR)
    return rows, shape


class _Options(TypedDict, total=False):
    resolution: Resolution
    nan_policy: NanPolicy


_Dist: TypeAlias = Literal["norm", "exp"]
_Lookup: TypeAlias = Literal["table", "approx"]


@overload
def lilliefors(
    x: ArrayLike, dist: _Dist = ..., pvalmethod: _Lookup = ..., *, axis: None = ..., **options: Unpack[_Options]
) -> FitResult: ...
@overload
def lilliefors(
    x: ArrayLike, dist: _Dist = ..., pvalmethod: _Lookup = ..., *, axis: Axes, **options: Unpack[_Options]
) -> ArrayFitResult: ...
def lilliefors(
    x: ArrayLike,
    dist: Literal["norm", "exp"] = "norm",
    pvalmethod: Literal["table", "approx"] = "table",
    *,
    resolution: Resolution = None,
    axis: Axis = FIRST_AXIS,
    nan_policy: NanPolicy = "raise",
) -> FitResult[Any, Any, Any]:
    """Tests whether a sample is normal, or exponential, with the parameters fitted to it, as statsmodels does.

    The p-value is within about 1% down to 1e-4, and is not cut off at 0.001 or 0.99.

    Parameters
    ----------
    x : array_like
        The sample. As in statsmodels, one column counts as a vector, and more are refused unless `axis` is given.
    dist : {"norm", "exp"}
        The family.
    pvalmethod : {"table", "approx"}
        It is there for code that was written for statsmodels. Both give the same p-value.
    resolution : float or "auto", optional
        The step that the values were rounded to, as for `ks_fit`. It needs SciPy.
    axis : int, tuple of int or None, optional
        The axis along which each sample lies.
    nan_policy : {"raise", "omit", "propagate"}, default "raise"
        What a missing value does.

    Returns
    -------
    FitResult
        The tuple (statistic, pvalue). It also has the fitted `parameters`, the frozen `distribution`, `log_likelihood`,
        `aic`, `pvalue_error` and `critical_value`. It is never `exact`.

    Examples
    --------
    >>> print(f"{smirnov.lilliefors([1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.3, 3, 4.4, 5.5, 7]).pvalue:.2f}")
    0.03
    """
    name = _NAMES[choice("dist", dist.lower() if isinstance(dist, str) else dist, _NAMES)]
    choice("pvalmethod", pvalmethod.lower() if isinstance(pvalmethod, str) else pvalmethod, ("table", "approx"))
    rows, shape = _read(with_parameters(x, {}, needs_unit=False)[0], 0 if axis is FIRST_AXIS else axis, nan_policy)
    if axis is FIRST_AXIS and shape not in ((), (1,)):
        raise ValueError("x must be a vector or one column: to test many samples, pass the axis that each lies along")
    shape = () if axis is FIRST_AXIS else shape
    if resolution is None:
        return _built_in(rows, name, 0.0).result(rows, name, shape)
    return _any_family(rows, Family(name, {}), resolution).result(rows, name, shape)


@overload
def ks_fit(
    sample: ArrayLike,
    dist: object,
    *,
    resolution: Resolution = None,
    n_mc_samples: int | None = None,
    rng: Seed = None,
    axis: None = ...,
    nan_policy: NanPolicy = "raise",
    progress: Progress = None,
    **known: Any,
) -> FitResult: ...
@overload
def ks_fit(
    sample: ArrayLike,
    dist: object,
    *,
    resolution: Resolution = None,
    n_mc_samples: int | None = None,
    rng: Seed = None,
    axis: Axes,
    nan_policy: NanPolicy = "raise",
    progress: Progress = None,
    **known: Any,
) -> ArrayFitResult: ...
def ks_fit(
    sample: ArrayLike,
    dist: object,
    *,
    resolution: Resolution = None,
    n_mc_samples: int | None = None,
    rng: Seed = None,
    axis: Axis = FIRST_AXIS,
    nan_policy: NanPolicy = "raise",
    progress: Progress = None,
    **known: Any,
) -> FitResult[Any, Any, Any]:
    """Fits a family to a sample, and tests the same sample against the result, on both sides.

    The p-value allows for the fit. It is computed where that is known to be good to a few percent. Elsewhere it comes
    from a parametric bootstrap, which stops once 400 draws have reached D, or after 10,000.

    Parameters
    ----------
    sample : array_like
        The observations.
    dist : rv_continuous, rv_discrete or str
        A SciPy family, or its name.
    resolution : float or "auto", optional
        The step that the values were rounded to. Each value then stands for half a step on either side of it.
    n_mc_samples : int, optional
        Asks for a bootstrap with so many draws.
    rng : int or numpy.random.Generator, optional
        By default the seed is fixed, so that a call gives the same answer each time.
    axis : int, tuple of int or None, default 0
        The axis along which each sample lies. None takes all the values as one sample.
    nan_policy : {"raise", "omit", "propagate"}, default "raise"
        What a missing value does.
    progress : bool or callable, optional
        True shows the bootstrap's progress with tqdm. A function is called after each batch of draws, with the number
        that are done and the most that may be needed.
    **known
        Parameters that are not to be fitted. Where the support has an end, `loc` is 0 unless it is given, and where it
        has two, `scale` is usually 1 too. Pass None to have them fitted.

    Returns
    -------
    FitResult
        The tuple (statistic, pvalue). It also has the fitted `parameters`, the frozen `distribution`, `log_likelihood`,
        `aic`, `pvalue_error` and `critical_value`. It is never `exact`.

    Notes
    -----
    The fit is by maximum likelihood, but for unrounded "norm" and "lognorm", whose variance has n - 1. A likelihood
    without a maximum is a ValueError, which says which parameter to give.

    Examples
    --------
    >>> print(smirnov.ks_fit([1, 2, 3, 6], "expon").parameters["scale"])
    3.0
    """
    is_count = isinstance(n_mc_samples, Integral) and not isinstance(n_mc_samples, bool)
    if n_mc_samples is not None and not (is_count and n_mc_samples >= 1):
        raise ValueError(f"n_mc_samples must be a positive whole number, not {n_mc_samples!r}")
    sample, known = with_parameters(sample, known, needs_unit="scale" in known or "loc" in known)
    family = Family(dist, known)
    if family.is_discrete and resolution is not None:
        raise ValueError(f"resolution is for a continuous family, and {family.dist.name} is discrete: leave it out")
    rows, shape = _read(sample, axis, nan_policy)
    is_plain, name = resolution is None and n_mc_samples is None, family.name
    with reporting(progress, int(np.count_nonzero(rows.counts)) * (n_mc_samples or MOST_DRAWS)) as report:
        if is_plain and name in _BUILT_IN and family.free == _BUILT_IN[name][2]:
            fits = _built_in(rows, name, family.known.get("loc", 0.0))
        else:
            fits = _any_family(rows, family, resolution, n_mc_samples, rng, report)
    return fits.result(rows, name or family.dist, shape)
