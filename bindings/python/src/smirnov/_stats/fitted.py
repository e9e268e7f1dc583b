"""The tests against a distribution that is fitted to the same sample."""

from __future__ import annotations

from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _ufuncs
from .._input.arguments import choice
from .._input.rows import Rows, read
from .._input.units import with_parameters
from .._nulls.continuous import of_values
from .._nulls.family import SIMULATE, Family
from .._result import ArrayFitResult, FitResult, Outcomes, Reason
from .._scipy import own_name
from .._types import Axis, NanPolicy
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
# Values that are rounded by this share of their range may move the p-value of some thousands of them by 1%.
_MOST_BLUR = 2.0**-16


class _DefaultAxis(int):
    """An axis of 0 that the caller did not write."""


_FIRST_AXIS = _DefaultAxis(0)


def _built_in(rows: Rows, name: str, loc: float) -> tuple[Outcomes, dict[str, Any]]:
    """`loc` is where the support ends, if it does."""
    (family, sign, free), values = _BUILT_IN[name], rows.values
    is_moved = bool(loc) or sign < 0
    moved = sign * (values - loc) if is_moved else values
    try:
        results = _ufuncs.fitted(moved, rows.counts, moved, rows.counts, family)
    except ValueError as error:
        raise ValueError(f"the sample cannot be tested against a fitted {name}: {error}") from None
    outcomes, (first, second) = Outcomes.of(results[:, :-2]), results[:, -2:].T
    if is_moved and values.size:
        found = values[np.arange(len(values)), (moved == outcomes.location[:, None]).argmax(axis=1)]
        outcomes.location, outcomes.sign = np.where(rows.counts > 0, found, np.nan), sign * outcomes.sign
    if "loc" in free:
        return outcomes, {"loc": first if sign > 0 else -first, "scale": second}
    shapes = {} if family == EXPONENTIAL else {"s": second} if family == LOGNORMAL else {"c": first}
    return outcomes, shapes | {
        "loc": np.full(len(values), loc),
        "scale": np.exp(first) if family == LOGNORMAL else second,
    }


def _from_scores(rows: Rows, family: Family) -> tuple[Outcomes, dict[str, Any]]:
    outcomes = Outcomes.of_statistics(np.full(len(rows.counts), np.nan))
    parameters = np.full((len(family.names), len(rows.counts)), np.nan)
    for row in np.flatnonzero(rows.counts).tolist():
        own, x = slice(row, row + 1), rows.values[row, : rows.counts[row]]
        fitted, u, scores = family.fit(x)
        if not ((u >= 0) & (u <= 1)).all():
            raise ValueError(f"the fitted {family.dist.name} has a distribution function outside [0, 1]. {SIMULATE}")
        outcomes.take(own, of_values(u[None], rows[own], TWO_SIDED))
        try:
            fields = _ufuncs.pvalue_from_scores(len(x), outcomes.statistic[row], scores.ravel())
        except ValueError:
            raise ValueError(
                f"the fit did not converge to a regular {family.dist.name}, but to {fitted}. {SIMULATE}"
            ) from None
        outcomes.take_pvalues(own, Outcomes.of(fields))
        parameters[:, row] = list(fitted.values())
    return outcomes, dict(zip(family.names, parameters, strict=True))


def _result(
    rows: Rows, outcomes: Outcomes, parameters: dict[str, Any], shape: tuple[int, ...]
) -> FitResult[Any, Any, Any]:
    if rows.blurred:
        outcomes.not_exact(rows.blurred, because=Reason.BLUR)
    shaped = {name: each.reshape(shape) if shape else each[0] for name, each in parameters.items()}
    statistic, pvalue, location, sign, log_pvalue, exact = outcomes.fields(shape)
    return FitResult(statistic, pvalue, location, sign, log_pvalue, exact, shaped)


def _read(sample: Any, axis: Axis, nan_policy: NanPolicy) -> tuple[Rows, tuple[int, ...]]:
    if getattr(sample, "shape", None) == (0,) or (isinstance(sample, list | tuple) and not sample):
        raise ValueError("there are too few values: the sample is empty")
    (rows,), _, shape = read({"the sample": sample}, axis, nan_policy, keepdims=False, most_blur=_MOST_BLUR)
    return rows, shape


@overload
def lilliefors(
    x: ArrayLike,
    dist: Literal["norm", "exp"] = "norm",
    pvalmethod: Literal["table", "approx"] = "table",
    *,
    axis: None = ...,
    nan_policy: NanPolicy = "raise",
) -> FitResult: ...
@overload
def lilliefors(
    x: ArrayLike,
    dist: Literal["norm", "exp"] = "norm",
    pvalmethod: Literal["table", "approx"] = "table",
    *,
    axis: int | tuple[int, ...],
    nan_policy: NanPolicy = "raise",
) -> ArrayFitResult: ...
def lilliefors(
    x: ArrayLike,
    dist: Literal["norm", "exp"] = "norm",
    pvalmethod: Literal["table", "approx"] = "table",
    *,
    axis: Axis = _FIRST_AXIS,
    nan_policy: NanPolicy = "raise",
) -> FitResult[Any, Any, Any]:
    """Tests whether a sample is normal, or exponential, with the parameters fitted to it, as statsmodels does.

    The p-value is within 1% down to 1e-4, and is not cut off at 0.001 or 0.99. Both values of
    `pvalmethod` give it. The result unpacks as (statistic, pvalue), and has the fitted `parameters`.
    As in statsmodels, one column counts as a vector, and more are refused unless `axis` is given.

    >>> print(f"{smirnov.lilliefors([1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.3, 3, 4.4, 5.5, 7]).pvalue:.2f}")
    0.03
    """
    names = {"norm": "norm", "exp": "expon"}
    name = names[choice("dist", dist.lower() if isinstance(dist, str) else dist, names)]
    choice("pvalmethod", pvalmethod.lower() if isinstance(pvalmethod, str) else pvalmethod, ("table", "approx"))
    rows, shape = _read(with_parameters(x, {}, needs_unit=False)[0], 0 if axis is _FIRST_AXIS else axis, nan_policy)
    if axis is _FIRST_AXIS and shape:
        if shape != (1,):
            raise ValueError(
                "x must be a vector or one column: to test many samples, pass the axis that each lies along"
            )
        shape = ()
    return _result(rows, *_built_in(rows, name, 0.0), shape)


@overload
def ks_fit(
    sample: ArrayLike, dist: object, *, axis: None = ..., nan_policy: NanPolicy = "raise", **known: Any
) -> FitResult: ...
@overload
def ks_fit(
    sample: ArrayLike, dist: object, *, axis: int | tuple[int, ...], nan_policy: NanPolicy = "raise", **known: Any
) -> ArrayFitResult: ...
def ks_fit(
    sample: ArrayLike, dist: object, *, axis: Axis = 0, nan_policy: NanPolicy = "raise", **known: Any
) -> FitResult[Any, Any, Any]:
    """Fits a continuous family to a sample, and tests the same sample against the result, on both sides.

    `dist` is a SciPy family or its name. One or two parameters are fitted, by maximum likelihood: those
    that are not `known`. Where the support has an end, `loc` is 0 unless it is given, and where it has
    two, `scale` is 1 too. An end cannot be fitted. For "norm" and "lognorm" the variance has n - 1.

    The p-value allows for the fit, and is good to a few percent. The result is `kstest`'s, with the
    `parameters`. What the method cannot do raises a ValueError that says why.

    >>> print(smirnov.ks_fit([1, 2, 3, 6], "expon").parameters["scale"])
    3.0
    """
    sample, known = with_parameters(sample, known, needs_unit="scale" in known or "loc" in known)
    family = Family(dist, known)
    rows, shape = _read(sample, axis, nan_policy)
    if (name := own_name(family.dist)) in _BUILT_IN and tuple(family.free) == _BUILT_IN[name][2]:
        return _result(rows, *_built_in(rows, name, family.known.get("loc", 0.0)), shape)
    return _result(rows, *_from_scores(rows, family), shape)
