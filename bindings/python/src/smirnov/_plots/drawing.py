"""The curves, the band and the marks of each kind of picture."""

from dataclasses import dataclass
from math import log
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._band import Band
from .._result import FitResult, is_at_floor
from .._types import Doubles
from .placement import Placement
from .references import Comparison

# A curve has about this many points from each of its sources, which is more than a figure has pixels.
_POINTS = 1000
# At most so many of the values outside the band get a marker, so that the markers stay apart.
_MARKERS = 40
# Halving [0, 1] so many times finds a limit of the band to 1e-15.
_HALVINGS = 50
# In a Q-Q plot, the ranks that expect one value are spread over this fraction of the step to the next value.
_SPREAD = 0.8
# Where a Q-Q band has no limit, it is drawn this many spans beyond the values.
_UNLIMITED = 100
_BAND = {"color": "0.85", "linewidth": 0, "zorder": 0}
_SAMPLE = {"linewidth": 1.5}
_REFERENCE = {"color": "0.25", "linewidth": 1, "linestyle": "--"}
_OUTSIDE = {"color": "C3", "marker": "x", "linestyle": "", "markersize": 5, "label": "Outside the band", "zorder": 3}
_STATISTIC = {"color": "black", "linewidth": 2.5, "marker": "_", "markersize": 9, "zorder": 4}
_RING = {"marker": "o", "markersize": 11, "markerfacecolor": "none", "markeredgewidth": 1.5, "linestyle": ""}


def _shown(count: int) -> NDArray[np.intp]:
    """The indices of the points that are drawn: evenly spread, and more densely toward both ends."""
    tails = np.geomspace(1, count, min(count, _POINTS // 4)) - 1
    evenly = np.linspace(0, count - 1, min(count, _POINTS))
    return np.unique(np.concatenate([evenly, tails, count - 1 - tails]).round()).astype(np.intp)


def _distinct(values: Doubles) -> tuple[Doubles, Any]:
    """The distinct values of a sorted sample, and the number of observations at or below each."""
    (lasts,) = np.append(values[1:] != values[:-1], True).nonzero()
    return values[lasts], lasts + 1


def _outside(shown: Comparison) -> tuple[Doubles, NDArray[np.intp], NDArray[np.bool_]]:
    """Some of the values at which the ECDF is outside the band: each, its rank, and whether the ECDF is above."""
    x, after = _distinct(shown.values)
    before = np.append(0, after[:-1])
    is_high = after > shown.counts(shown.curve.at(x))[1]
    (marked,) = (is_high | (before < shown.counts(shown.curve.below(x))[0])).nonzero()
    marked = marked[np.linspace(0, len(marked) - 1, min(len(marked), _MARKERS)).round().astype(np.intp)]
    return x[marked], np.where(is_high, after, before + 1)[marked], is_high[marked]


def _first_level(limit: Any, ranks: Any) -> Doubles:
    """For each rank, the u just under the least at which a limit of the band reaches that many values, or 0 or 1."""
    low, high = np.zeros(len(ranks)), np.ones(len(ranks))
    for _ in range(_HALVINGS):
        is_reached = limit(middle := (low + high) / 2) >= ranks
        low, high = np.where(is_reached, low, middle), np.where(is_reached, middle, high)
    return np.where(high < 1, low, 1)


def _least_gap(*positions: Doubles) -> float:
    distinct = np.unique(np.concatenate(positions))
    gaps = np.diff(distinct[np.isfinite(distinct)])
    return float(gaps.min()) if gaps.size else 1.0


@dataclass
class Picture:
    ax: Any
    placement: Placement
    # The sample's name, and the band's.
    name: str
    band_label: str
    has_equal_levels: bool

    def _test_label(self, shown: Comparison) -> str:
        result = shown.result
        is_lost = result.pvalue == 0 and np.isfinite(result.log_pvalue)
        p = f"1e{result.log_pvalue / log(10):.0f}" if is_lost else f"{result.pvalue:.3g}"
        is_floor = isinstance(result, FitResult) and is_at_floor(result)
        test = "Equal levels" if self.has_equal_levels else f"D = {result.statistic:.3g}"
        return f"{test}, p {'≤' if is_floor else '=' if result.exact else '≈'} {p}"

    def _span(self, shown: Comparison) -> Doubles:
        """The points at which the curves are drawn: the sample's, the reference's quantiles, and one past each end."""
        x, reach = _distinct(shown.values)[0], min(0.5 / len(shown.values), 0.01)
        quantiles = shown.curve.quantile(np.linspace(reach, 1 - reach, _POINTS))
        x = np.concatenate([x[_shown(len(x))], quantiles, [shown.result.statistic_location], _outside(shown)[0]])
        x = np.unique(x[np.isfinite(x)])
        if not shown.curve.has_steps:
            # A curve needs points across any gap in the sample, and each jump of the ECDF needs one just before it.
            x = np.unique(np.concatenate([x, np.linspace(x[0], x[-1], _POINTS), np.nextafter(x, -np.inf)]))
        return np.sort(np.append(x, self.placement.beyond(x)))

    def functions(self, shown: Comparison, *, is_difference: bool) -> None:
        ax, values, curve, n, x = self.ax, shown.values, shown.curve, len(shown.values), self._span(shown)
        u, where = curve.at(x), self.placement.positions(x)
        base, steps = u * is_difference, {"drawstyle": "steps-post" if curve.has_steps else "default"}
        ax.plot(where, values.searchsorted(x, "right") / n - base, label=self.name, **steps, **_SAMPLE)
        ax.plot(where, u - base, label=shown.label, **steps, **_REFERENCE)
        lower, upper = (each / n - base for each in shown.counts(u))
        ax.fill_between(where, lower, upper, step="post" if curve.has_steps else None, label=self.band_label, **_BAND)
        points, ranks, is_high = _outside(shown)
        if points.size:
            heights = np.where(is_high, curve.at(points), curve.below(points))
            ax.plot(self.placement.positions(points), (ranks - ~is_high) / n - heights * is_difference, **_OUTSIDE)
        # Against a distribution, the ECDF is furthest below just before a value.
        at = np.array([shown.result.statistic_location], dtype=np.float64)
        is_before = shown.result.statistic_sign < 0 and not shown.is_of_two_samples
        start = (curve.below if is_before else curve.at)(at)[0]
        ends = np.array([start, values.searchsorted(at[0], "left" if is_before else "right") / n])
        label = self._test_label(shown)
        ax.plot(self.placement.positions(at).repeat(2), ends - start * is_difference, label=label, **_STATISTIC)
        ax.set_ylabel("ECDF minus the reference" if is_difference else "Cumulative probability")

    def _expected(self, shown: Comparison, ranks: Any) -> Doubles:
        """Where each rank is drawn. Those that expect one value lie side by side, so that each has its own limits."""
        u, curve = (ranks - 0.5) / len(shown.values), shown.curve
        where = self.placement.positions(x := curve.quantile(u))
        below, mass = curve.below(x), curve.at(x) - curve.below(x)
        is_shared = mass * len(shown.values) > 1
        fractions = np.where(is_shared, (u - below) / np.where(is_shared, mass, 1), 0.5).clip(0, 1)
        return np.asarray(where + (fractions - 0.5) * _SPREAD * _least_gap(where))

    def _quantile_band(self, shown: Comparison, ranks: Any, x: Doubles, y: Doubles) -> None:
        """The i-th value lies above the point where i values are first allowed, and below that where i are required."""
        from matplotlib.collections import PolyCollection

        counts, finite = shown.counts, np.append(x, y)[np.isfinite(np.append(x, y))]
        levels = _first_level(lambda u: counts(u)[1], ranks), _first_level(lambda u: counts(u)[0], ranks - 1 + 1e-12)
        limits = [self.placement.positions(shown.curve.quantile(u.clip(1e-15, 1 - 1e-15))) for u in levels]
        # A limit of a discrete band is itself inside.
        margin = _least_gap(y, *limits) * (1 - _SPREAD) * shown.curve.has_steps
        far = np.array([finite.min(), finite.max()]) + _UNLIMITED * np.array([-1, 1]) * (np.ptp(finite) or 1)
        low, high = (
            np.where(u <= 0, far[0], np.where(u >= 1, far[1], limit + sign * margin))
            for u, limit, sign in zip(levels, limits, (-1, 1), strict=True)
        )
        style: dict[str, Any] = _BAND | {"label": self.band_label}
        outline = np.column_stack([np.append(x, x[::-1]), np.append(low, high[::-1])])
        # The values alone set the limits of the axes.
        self.ax.add_collection(PolyCollection([outline], **style), autolim=False)

    def quantiles(self, shown: Comparison) -> None:
        ax, values, result, marked = self.ax, shown.values, shown.result, _outside(shown)[1]
        is_low = result.statistic_sign < 0
        side: Any = "left" if is_low and not shown.is_of_two_samples else "right"
        extreme = np.clip(values.searchsorted(result.statistic_location, side) + is_low, 1, len(values))
        ranks = np.unique(np.concatenate([_shown(len(values)) + 1, marked, [extreme]]))
        x, y = self._expected(shown, ranks), self.placement.positions(values[ranks - 1])
        ax.plot(x, y, marker="o", markersize=4 if len(values) < 100 else 2, linestyle="", label=self.name)
        ax.plot(x, x, label="Equal quantiles", **_REFERENCE)
        self._quantile_band(shown, ranks, x, y)
        if marked.size:
            ax.plot(x[np.isin(ranks, marked)], y[np.isin(ranks, marked)], **_OUTSIDE)
        ax.plot(x[ranks == extreme], y[ranks == extreme], label=self._test_label(shown), **_STATISTIC | _RING)
        note = self.placement.note
        ax.set(xlabel=f"{shown.label} quantile{note}", ylabel=f"{self.name} quantile{note}")
        self.placement.mark(ax.yaxis)

    def alone(self, values: Doubles, band: Band) -> None:
        shown, ends = _shown(len(band.x)), self.placement.beyond(band.x[np.isfinite(band.x)])
        x, shown = self.placement.positions(np.append(band.x[shown], np.inf).clip(*ends)), np.append(shown, shown[-1])
        heights = values.searchsorted(band.x[shown], "right") / len(values)
        self.ax.step(x, heights, where="post", label=self.name, **_SAMPLE)
        self.ax.fill_between(x, band.lower[shown], band.upper[shown], step="post", label=self.band_label, **_BAND)
        self.ax.set_ylabel("Cumulative probability")
