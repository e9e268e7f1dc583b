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
from .._fits.family import Family, advice_on_end
from .._fits.progress import reporting
from .._fits.scores import from_scores, scores_of
from .._fits.simulation import MOST_DRAWS, Bootstrap
from .._fits.statistic import Statistic, may_be_truncated, statistic_of
from .._input.arguments import FIRST_AXIS, choice
from .._input.grid import checked_resolution
from .._input.rows import GROSS_BLUR, Rows, read
from .._input.units import with_parameters
from .._outcomes import Outcomes, Reason
from .._result import ArrayFitResult, FitResult
from .._types import Axes, Axis, Doubles, NanPolicy, Progress, Resolution, Seed
from .._ufuncs import EXPONENTIAL, GUMBEL, LOGISTIC, LOGNORMAL, NORMAL, WEIBULL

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
# The simulation's own seed, so that a call gives the same answer each time.
_SEED = 1933
# The bootstrap draws counts for up to so many inferred cells. For more it draws unrounded values, and corrects D.
_MOST_DRAWN_CELLS = 256


@dataclass(slots=True)
class _Fits:
    """What a result has, with an element for each row."""

    outcomes: Outcomes
    parameters: dict[str, Any]
    log_likelihoods: Doubles
    errors: Doubles
    # What `FitResult._stored_design` describes.
    design: tuple[Any, ...]
    # The family's name, or the family itself if it is not SciPy's; and the parameters that were fitted.
    family: Any
    free: tuple[str, ...]
    step: float

    def result(self, shape: tuple[int, ...]) -> FitResult[Any, Any, Any]:
        shaped = {name: each.reshape(shape) if shape else each[0] for name, each in self.parameters.items()}
        likelihood = self.log_likelihoods.reshape(shape) if shape else self.log_likelihoods[0]
        error = self.errors.reshape(shape) if shape else self.errors[0]
        subject = (
            f"one sample against {getattr(self.family, 'name', self.family)}, with {' and '.join(self.free)} fitted"
        )
        if self.step > 0:
            subject += f"; values rounded to {self.step:g}"
        *fields, method = self.outcomes.fields(shape, subject)
        return FitResult(*fields, shaped, likelihood, error, self.family, self.design, method)  # type: ignore[call-arg]


def _built_in(rows: Rows, name: str, loc: float, step: float) -> _Fits:
    """`loc` is where the support ends, if it does."""
    (family, sign, free), values = _BUILT_IN[name], rows.values
    is_moved = bool(loc) or sign < 0
    moved = sign * (values - loc) if is_moved else values
    try:
        *fields, corrections, likelihoods, first, second = _ufuncs.fitted(moved, rows.counts, family, step)
    except ValueError as error:
        filled = Rows(moved, rows.counts).padded(1.0)
        # A 0 is outside too, unless the values were read as rounded.
        is_outside = (filled < 0 if family == EXPONENTIAL or filled.min() < 0 else filled <= 0) & ("loc" not in free)
        named = f". That value is {values[is_outside][0]}, and loc is {loc:g}" if is_outside.any() else ""
        advice = f". {advice_on_end(loc, is_lower=sign > 0)}" * bool((moved[is_outside] == 0).any())
        raise ValueError(f"the sample cannot be tested against a fitted {name}: {error}{named}{advice}") from None
    outcomes = Outcomes(*fields)
    if is_moved and values.size:
        found = values[np.arange(len(values)), (moved == outcomes.location[:, None]).argmax(axis=1)]
        outcomes.location, outcomes.sign = np.where(rows.counts > 0, found, np.nan), sign * outcomes.sign
    if "loc" in free:
        parameters = {"loc": first if sign > 0 else -first, "scale": second}
    else:
        parameters = {} if family == EXPONENTIAL else {"s": second} if family == LOGNORMAL else {"c": first}
        parameters |= {"loc": np.full(len(values), loc), "scale": np.exp(first) if family == LOGNORMAL else second}
    design = len(free), rows.counts, family, corrections
    return _Fits(outcomes, parameters, likelihoods, np.zeros(len(values)), design, name, free, step)


def _with_pvalue(
    found: Statistic, draws: int | None, rng: np.random.Generator, report: Callable[[int], None] | None
) -> tuple[critical.Record, float]:
    """Gives the outcome its p-value: from the scores where the fit is regular, and from the simulation elsewhere.

    It returns the record for the critical value, and the p-value's standard error.
    """
    fit, outcome, correction = found.fit, found.outcome, found.correction
    d, unrounded = outcome.statistic[0], fit.as_unrounded() if correction else fit
    scores = scores_of(unrounded) if draws is None else None
    if scores is not None and (by_scores := from_scores(scores, fit.size, min(d + correction, 1))):
        outcome.take_pvalues(by_scores)
        return critical.of_scores(scores, fit.size) | {"correction": correction}, 0
    if fit.model.edges is not None and len(fit.model.edges) > _MOST_DRAWN_CELLS:
        fit = unrounded
    else:
        correction = 0
    record = critical.of_simulation(fit, draws, rng) | {"correction": correction}
    p, error = Bootstrap(fit, draws).pvalue(d + correction, rng, report)
    outcome.set_pvalues(p, np.log(p), because=Reason.FITTED)
    return record, error


def _any_family(
    rows: Rows, family: Family, step: float, draws: int | None, rng: Seed, report: Callable[[int], None] | None
) -> _Fits:
    blank = np.full((len(family.names) + 3, len(rows.counts)), np.nan)
    records: list[critical.Record | None] = [None] * len(rows.counts)
    columns, design = dict(zip(family.names, blank[3:], strict=True)), (len(family.free), records)
    outcomes = Outcomes.of_statistics(blank[0])
    for row in np.flatnonzero(rows.counts).tolist():
        with np.errstate(all="ignore"):
            found = statistic_of(family, x := rows.values[row, : rows.counts[row]], step)
            is_tied = found.outcome.has(_ufuncs.WARNING_TIES)[0]
            # Each sample starts from the seed, so that its result does not depend on the others.
            records[row], error = _with_pvalue(
                found, draws, np.random.default_rng(_SEED if rng is None else rng), report
            )
            found.outcome.mark(is_tied | _ufuncs.WARNING_TRUNCATED * may_be_truncated(found, family, x))
        outcomes.take(slice(row, row + 1), found.outcome)
        blank[1:, row] = found.fit.log_likelihood, error, *found.parameters.values()
    return _Fits(outcomes, columns, blank[1], blank[2], design, family.name or family.dist, family.free, step)


def fits_of(
    rows: Rows,
    dist: Any,
    known: dict[str, Any],
    step: float,
    draws: int | None = None,
    rng: Seed = None,
    report: Callable[[int], None] | None = None,
) -> _Fits:
    """The fit and the test of each row. `known` is as for `ks_fit`, and `step` is the resolution as in C."""
    is_plain = step <= 0 and draws is None
    # The normal family needs no SciPy, and no time to examine it.
    if is_plain and isinstance(dist, str) and dist == "norm" and known == {"loc": None, "scale": None}:
        return _built_in(rows, dist, 0.0, step)
    family = Family(dist, known)
    if family.is_discrete and step > 0:
        raise ValueError(f"resolution is for a continuous family, and {family.dist.name} is discrete: leave it out")
    if is_plain and family.name in _BUILT_IN and family.free == _BUILT_IN[family.name][2]:
        return _built_in(rows, family.name, family.known.get("loc", 0.0), step)
    return _any_family(rows, family, step, draws, rng, report)


def _read(sample: Any, axis: Axis, nan_policy: NanPolicy) -> tuple[Rows, tuple[int, ...]]:
    if getattr(sample, "shape", None) == (0,) or (isinstance(sample, list | tuple) and not sample):
        raise ValueError("there are too few values: the sample is empty")
    (rows,), _, shape = read({"the sample": sample}, axis, nan_policy, keepdims=False, most_blur=GROSS_BLUR)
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
    resolution: Resolution = "auto",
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
    resolution : float or "auto"
        As for `ks_fit`. 0 takes the values as they are, as statsmodels does. A stated step needs SciPy.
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
    step = checked_resolution(resolution)
    return (fits_of(rows, name, {}, step) if step > 0 else _built_in(rows, name, 0.0, step)).result(shape)


@overload
def ks_fit(
    sample: ArrayLike,
    dist: object,
    *,
    resolution: Resolution = "auto",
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
    resolution: Resolution = "auto",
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
    resolution: Resolution = "auto",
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
    resolution : float or "auto"
        The step that the values were rounded to. By default, values whose ties matter are read as rounded, each up to
        the midpoints with its neighbours. 0 takes them as they are.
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
    The fit is by maximum likelihood, but for "norm" and "lognorm" with no stated step, whose variance has n - 1. A
    likelihood without a maximum is a ValueError, which says which parameter to give.

    Examples
    --------
    >>> print(smirnov.ks_fit([1, 2, 3, 6], "expon").parameters["scale"])
    3.0
    """
    is_count = isinstance(n_mc_samples, Integral) and not isinstance(n_mc_samples, bool)
    if n_mc_samples is not None and not (is_count and n_mc_samples >= 1):
        raise ValueError(f"n_mc_samples must be a positive whole number, not {n_mc_samples!r}")
    sample, known = with_parameters(sample, known, needs_unit="scale" in known or "loc" in known)
    step, (rows, shape) = checked_resolution(resolution), _read(sample, axis, nan_policy)
    with reporting(progress, int(np.count_nonzero(rows.counts)) * (n_mc_samples or MOST_DRAWS)) as report:
        fits = fits_of(rows, dist, known, step, n_mc_samples, rng, report)
    return fits.result(shape)
