"""Pictures of a sample against a reference, with the band and D. Only this file uses Matplotlib."""

from math import log
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._input.arguments import choice, is_null, significance
from .._input.units import unit_of
from .._result import FitResult
from .._types import Doubles
from . import references
from .bands import BandMethod, complete_sample, distinct_values, ecdf_band
from .library import METHODS
from .references import Reference

# A curve has about this many points from each of its sources, which is more than a figure has pixels.
_POINTS = 1000
# At most so many of the values outside the band get a marker, so that the markers stay apart.
_MARKERS = 40
# Halving [0, 1] so many times finds a limit of the band to 1e-12.
_HALVINGS = 40
_BAND = {"color": "0.85", "linewidth": 0, "zorder": 0}
_SAMPLE = {"color": "C0", "linewidth": 1.5}
_REFERENCE = {"color": "0.25", "linewidth": 1, "linestyle": "--"}
_OUTSIDE = {"color": "C3", "marker": "x", "linestyle": "", "markersize": 5, "label": "Outside the band", "zorder": 3}
_STATISTIC = {"color": "C1", "linewidth": 2.5, "marker": "_", "markersize": 9, "zorder": 4}


def _shown(count: int) -> NDArray[np.intp]:
    """The indices of the points that are drawn: evenly spread, and more densely toward both ends."""
    tails = np.geomspace(1, count, min(count, _POINTS // 4)) - 1
    return np.unique(
        np.concatenate([np.linspace(0, count - 1, min(count, _POINTS)), tails, count - 1 - tails]).round()
    ).astype(np.intp)


def _some(flags: NDArray[np.bool_]) -> NDArray[np.intp]:
    (indices,) = flags.nonzero()
    return indices[np.linspace(0, len(indices) - 1, min(len(indices), _MARKERS)).round().astype(np.intp)]


def _test_label(reference: Reference) -> str:
    result = reference.result
    p = (
        f"= {result.pvalue:.3g}"
        if result.pvalue or np.isinf(result.log_pvalue)
        else f"= 1e{result.log_pvalue / log(10):.0f}"
    )
    return f"D = {result.statistic:.3g}, p {p if result.exact else p.replace('=', '≈')}"


def _band_label(reference: Reference) -> str:
    return f"{100 * reference.coverage:.6g}% band{', allowing for the fit' * isinstance(reference.result, FitResult)}"


def _outside(values: Doubles, reference: Reference) -> tuple[Doubles, Doubles, NDArray[np.intp]]:
    """Some of the values at which the ECDF is outside the band: each, the ECDF's count there, and its rank."""
    assert reference.counts is not None
    x, after = distinct_values(values)
    before, at = np.append(0, after[:-1]), reference.at(x)
    is_high = after > reference.counts(at)[1]
    is_low = before < reference.counts(reference.below(x) if reference.has_steps else at)[0]
    marked = _some(is_high | is_low)
    return x[marked], np.where(is_high, after, before)[marked], np.where(is_high, after, before + 1)[marked]


def _span(values: Doubles, reference: Reference) -> Doubles:
    """The points at which the curves are drawn: the sample's, the reference's quantiles, and one past each end."""
    x = distinct_values(values)[0]
    reach = min(0.5 / len(values), 0.01)
    quantiles = reference.quantile(np.linspace(reach, 1 - reach, _POINTS))
    x = np.concatenate([x[_shown(len(x))], quantiles, [reference.result.statistic_location]])
    x = np.unique(x[np.isfinite(x)])
    margin = np.ptp(x) / 40 or 0.5
    if not reference.has_steps:
        # A curve needs points across any gap in the sample, and each jump of the ECDF needs one just before it.
        x = np.concatenate([x, np.linspace(x[0], x[-1], _POINTS), np.nextafter(x, -np.inf)])
    return np.unique(np.concatenate([[x.min() - margin], x, [x.max() + margin]]))


def _draw_functions(ax: Any, values: Doubles, reference: Reference, name: str, *, is_difference: bool) -> None:
    n, x, result = len(values), _span(values, reference), reference.result
    u = reference.at(x)
    base, steps = u * is_difference, {"drawstyle": "steps-post" if reference.has_steps else "default"}
    ax.plot(x, values.searchsorted(x, "right") / n - base, label=name, **steps, **_SAMPLE)
    ax.plot(x, u - base, label=reference.label, **steps, **_REFERENCE)
    if reference.counts:
        lower, upper = (each / n - base for each in reference.counts(u))
        ax.fill_between(
            x, lower, upper, step="post" if reference.has_steps else None, label=_band_label(reference), **_BAND
        )
        if (outside := _outside(values, reference))[0].size:
            points, counts, ranks = outside
            heights = np.where(counts == ranks, reference.at(points), reference.below(points))
            ax.plot(points, counts / n - heights * is_difference, **_OUTSIDE)
    # Against a distribution, D- is reached just below its value.
    at = np.array([result.statistic_location], dtype=np.float64)
    height = reference.below(at) if result.statistic_sign < 0 and reference.counts else reference.at(at)
    start = 0 if is_difference else height[0]
    ax.plot(
        [at[0]] * 2,
        [start, start + result.statistic_sign * result.statistic],
        label=_test_label(reference),
        **_STATISTIC,
    )
    ax.set_ylabel("ECDF minus the reference" if is_difference else "Cumulative probability")


def _first_level(limit: Any, ranks: Any) -> Doubles:
    """For each rank, the least u at which a limit of the band allows that many values."""
    low, high = np.zeros(len(ranks)), np.ones(len(ranks))
    for _ in range(_HALVINGS):
        is_reached = limit(middle := (low + high) / 2) >= ranks
        low, high = np.where(is_reached, low, middle), np.where(is_reached, middle, high)
    return np.where(low > 0, high, 0)


def _draw_quantiles(ax: Any, values: Doubles, reference: Reference, name: str) -> None:
    n, result, counts = len(values), reference.result, reference.counts

    def expected(ranks: Any) -> Doubles:
        return reference.quantile((ranks - 0.5) / n)

    ranks = _shown(n) + 1
    x = expected(ranks)
    ax.plot(x, values[ranks - 1], marker="o", markersize=4 if n < 100 else 2, linestyle="", color="C0", label=name)
    ax.plot(x[[0, -1]], x[[0, -1]], label="Equal quantiles", **_REFERENCE)
    if counts:
        # The i-th value lies above the point where i values are first allowed, and below that where i are required.
        levels = _first_level(lambda u: counts(u)[1], ranks), _first_level(lambda u: counts(u)[0], ranks - 1 + 1e-9)
        bottom, top = ax.get_ylim()
        low, high = (
            np.where(u <= 0, bottom, np.where(u >= 1, top, reference.quantile(u.clip(1e-15, 1 - 1e-15))))
            for u in levels
        )
        ax.fill_between(x, low, high, label=_band_label(reference), **_BAND)
        ax.set_ylim(bottom, top)
        if (outside := _outside(values, reference))[0].size:
            ax.plot(expected(outside[2]), outside[0], **_OUTSIDE)
    location = float(result.statistic_location)
    rank = np.clip(
        [values.searchsorted(location, "right" if result.statistic_sign > 0 else "left") + (result.statistic_sign < 0)],
        1,
        n,
    )
    ring = {"marker": "o", "markersize": 11, "markerfacecolor": "none", "markeredgewidth": 2, "linestyle": ""}
    ax.plot(expected(rank), values[rank - 1], label=_test_label(reference), **_STATISTIC | ring)
    ax.set(xlabel=f"{reference.label} quantile", ylabel=f"{name} quantile")


def _draw_alone(ax: Any, values: Doubles, confidence_level: float, method: BandMethod, name: str) -> None:
    band = ecdf_band(values, confidence_level, method=method)
    shown = _shown(len(band.x))
    finite = band.x[np.isfinite(band.x)]
    ends = finite[[0, -1]] + np.array([-1, 1]) * (np.ptp(finite) / 40 or 0.5)
    x, shown = np.append(band.x[shown], np.inf).clip(*ends), np.append(shown, shown[-1])
    ax.step(x, values.searchsorted(band.x[shown], "right") / len(values), where="post", label=name, **_SAMPLE)
    label = f"{100 * confidence_level:.6g}% confidence band"
    ax.fill_between(x, band.lower[shown], band.upper[shown], step="post", label=label, **_BAND)
    ax.set_ylabel("Cumulative probability")


def _new_axes() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot needs Matplotlib: pip install matplotlib") from error
    return pyplot.subplots(layout="constrained")[1]


def _name_of(sample: Any, default: str) -> str:
    name = getattr(sample, "name", None)
    return name if isinstance(name, str) and name else default


def plot(
    sample: ArrayLike,
    reference: object = None,
    *,
    kind: Literal["ecdf", "difference", "qq"] = "ecdf",
    confidence_level: float = 0.95,
    method: BandMethod = "ks",
    ax: Any = None,
) -> Any:
    """Draws a sample against a distribution, a fit or another sample, with the band and the statistic D.

    The legend has the p-value of the two-sided test, and crosses mark where the sample leaves the band. With
    method="ks" it does so exactly when that test rejects. It needs Matplotlib.

    Parameters
    ----------
    sample : array_like
        The observations. Drop any missing values first.
    reference : distribution, FitResult or array_like, optional
        A distribution as for `null_band`, which is drawn with that band; the result of `ks_fit` or `lilliefors` for
        this sample, whose band allows for the fit; or another sample. With none, the sample has its `ecdf_band`.
    kind : {"ecdf", "difference", "qq"}
        The two distribution functions; their difference, where a narrow band is easiest to read; or a Q-Q plot.
    confidence_level : float, default 0.95
        That of the band.
    method : {"ks", "equal-levels"}
        The kind of band. A fit has only the first.
    ax : matplotlib.axes.Axes, optional
        By default it makes a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = smirnov.plot([0.5, 0.125, 0.25, 0.375], "uniform", ax=Figure().subplots())
    >>> print(ax.get_legend().get_texts()[-1].get_text())
    D = 0.5, p = 0.188
    """
    alpha, name, unit = significance(confidence_level), _name_of(sample, "Sample"), unit_of(sample)
    choice("method", method, METHODS)
    if choice("kind", kind, ("ecdf", "difference", "qq")) != "ecdf" and reference is None:
        raise ValueError(f"kind={kind!r} needs a reference: a distribution, a fit or another sample")
    if reference is None:
        values, other = complete_sample(sample), None
    elif isinstance(reference, FitResult):
        values, other = references.of_fit(sample, reference, alpha, method)
    elif is_null(reference):
        values, other = references.of_distribution(sample, reference, alpha, method)
    else:
        label = _name_of(reference, name)
        values, other = references.of_sample(sample, reference, "Reference sample" if label == name else label)
    if not np.isfinite(values).any():
        raise ValueError("the sample has no finite value to draw")
    ax = _new_axes() if ax is None else ax
    ax.set_xlabel(_name_of(sample, "Value") + f" ({unit})" * bool(str(unit or "")))
    if other is None:
        _draw_alone(ax, values, confidence_level, method, name)
    elif kind == "qq":
        _draw_quantiles(ax, values, other, name)
    else:
        _draw_functions(ax, values, other, name, is_difference=kind == "difference")
    ax.legend(fontsize="small")
    return ax
