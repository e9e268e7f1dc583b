"""Recognises a null whose parameters came from the sample that is tested against it.

Such a sample solves an estimating equation far better than chance allows. These equations are tried:

| Evidence | As after |
|---|---|
| Its mean and standard deviation are the null's | z-scores, residuals, the method of moments |
| Its mean is the null's, and a parameter or the values have long digits | centring, `poisson(x.mean())` |
| An end of the support is its extreme | `uniform.fit`, `pareto.fit`, scaling to [0, 1] |
| The scores of the parameters with long digits add up to almost 0 | any maximum of the likelihood |

Digits are long if there are more of them than anyone types.

A false alarm keeps the test's level, since the p-value for fitted parameters is the one conditional on those equations.
A screen of all the samples at once comes first, and for short parameters needs little more than each sample's mean.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, sqrt
from statistics import NormalDist
from typing import Any

import numpy as np

from .._input.rows import Rows
from .._nulls.null import Pairing
from .._scipy import own_name, shape_names, standard_facts
from .._types import Doubles

# A parameter with more significant digits than this was computed, and not typed.
_TYPED_DIGITS = 6
# The mean of typed values may be short. It still tells if it equals a parameter with more digits than this.
_ROUND_DIGITS = 2
# Two statistics are equal to within this many standard deviations, unless the values are float32.
_EQUAL = 1e-9
# Two standard scores have a sum of squares under this with a probability of 1e-5. That allows for z-scores that were
# stored with a few decimals.
_MOMENT_SCORES = 2e-5
# A standard deviation may have been computed with up to so many degrees of freedom removed, as in a regression.
_MOST_DDOF = 20
# k standard scores have a sum of squares under the k-th of these with a probability of 1e-4. For one score that
# probability is 1e-3, since a general optimiser leaves a single parameter no nearer.
_LIKELIHOOD_SCORES = (1.6e-6, 2e-4, 5.2e-3, 2.8e-2, 8.2e-2)
# A derivative is a difference over this fraction of a parameter, or of the scale.
_STEP = 1e-6
# An extreme of n values is at an end if it is within this many standard deviations, over n. Chance is of that order.
_AT_END = 1e-4
# A function of unknown kind is compared with a normal distribution at up to so many values.
_PROBES = 64
# So many values of a sample are worked on at once, which bounds the memory.
_BLOCK = 2**18
# The fewest values from which anything can be estimated and then tested.
_FEWEST = 3
# What `standard_facts` gives for the normal family, which needs no SciPy.
_NORMAL_FACTS = 0.0, 1.0, -inf, inf
_STANDARD_NORMAL = NormalDist()


@dataclass(frozen=True)
class Estimate:
    """A family, the parameters that came from the sample, and as `ks_fit` takes them the values of all."""

    dist: Any
    name: str
    free: list[str]
    known: dict[str, float | None]


def _has_more_digits(value: float, digits: int, noise: float = 1e-12) -> bool:
    """A whole number never has, since it may be a size or a count of any length."""
    return abs(float(f"{value:.{digits}g}") - value) > noise * abs(value) and value % 1 != 0


def _is_long(value: float) -> bool:
    return _has_more_digits(value, _TYPED_DIGITS)


def _has_long_element(parameter: Any) -> bool:
    if type(parameter) is int:
        return False
    return _is_long(parameter) if type(parameter) is float else any(map(_is_long, np.unique(parameter).tolist()))


def _normal_through(x: Doubles, u: Doubles) -> tuple[float, float] | None:
    """The mean and the deviation of the normal distribution that has these values of F, if there is one."""
    step = len(x) // _PROBES + 1
    points = sorted(
        {pair for pair in zip(x[::step].tolist(), u[::step].tolist(), strict=True) if 1e-4 < pair[1] < 1 - 1e-4}
    )
    if len(points) < _FEWEST:
        return None
    (first, middle, last), levels = zip(points[0], points[len(points) // 2], points[-1], strict=True)
    low, between, high = map(_STANDARD_NORMAL.inv_cdf, levels)
    if not (low < high and first < last):
        return None
    scale = (last - first) / (high - low)
    if not abs((middle - first) / scale - (between - low)) < _EQUAL:
        return None
    # The two are found to about twelve digits, so one that was typed is that to within ten.
    loc = first - scale * low
    short = [float(f"{each:.{_TYPED_DIGITS}g}") if abs(each) > 1e-10 * scale else 0.0 for each in (loc, scale)]
    loc, scale = (
        typed if abs(typed - own) < 1e-10 * scale else own for typed, own in zip(short, (loc, scale), strict=True)
    )
    return loc, scale


class Recognizer:
    """For a classic family of SciPy's, and for any other function that proves to be a normal distribution's."""

    def __init__(self, pairing: Pairing) -> None:
        self.pairing, null = pairing, pairing.null
        self.dist: Any = None
        # By their names: each is a number, or has an element for each row.
        self.parameters: dict[str, Any] = {}
        # For a function of unknown kind, this must be shown each block of samples with F at their values.
        self.observer: Callable[[slice, Rows, Doubles], None] | None = None
        if not pairing.is_one_distribution:
            return
        if not null.is_classic:
            self.observer = None if null.is_discrete else self._observe
        elif null.cdf.__name__ == "cdf" and not hasattr(null.dist, "xk") and null.dist.name != "poisson_binom":
            self.dist, placement = null.dist, {"loc": 0} if null.is_discrete else {"loc": 0, "scale": 1}
            names = [*shape_names(null.dist), *placement]
            given = placement | dict(zip(names, null.positional, strict=False)) | null.keywords
            self.parameters = {name: self._for_rows(given[name]) for name in names}

    def _for_rows(self, parameter: Any) -> Any:
        if type(parameter) in (int, float):
            return parameter
        array = np.asarray(parameter, dtype=np.float64)
        return np.broadcast_to(array, (*self.pairing.whole[:-1], 1)).ravel() if array.ndim else float(array)

    def _observe(self, part: slice, rows: Rows, u: Doubles) -> None:
        is_paired = self.pairing.is_paired
        if part.start and not is_paired:
            return
        for row, count in enumerate(rows.counts[: None if is_paired else 1].tolist()):
            if not (found := _normal_through(rows.values[row, :count], u[row, :count])):
                continue
            if not is_paired:
                self.parameters = {"loc": found[0], "scale": found[1]}
                return
            for name, value in zip(("loc", "scale"), found, strict=True):
                blank = self.parameters.setdefault(name, np.full(len(self.pairing.rows.counts), np.nan))
                blank[part.start + row] = value

    def estimates(self) -> dict[int, Estimate]:
        """By the number of each sample whose null came from itself."""
        if not self.parameters:
            return {}
        rows, found = self.pairing.rows, {}
        with np.errstate(all="ignore"):
            for row in self._suspects():
                own = {name: float(each[row] if np.ndim(each) else each) for name, each in self.parameters.items()}
                if free := _Evidence(self.dist, own, rows.values[row, : rows.counts[row]]).fitted():
                    name = "norm" if self.dist is None else self.dist.name
                    dist = name if self.dist is None or own_name(self.dist) else self.dist
                    found[row] = Estimate(dist, name, [each for each in own if each in free], own | dict.fromkeys(free))
        return found

    def _suspects(self) -> list[int]:
        """The samples whose mean is near the null's, or whose extreme is near an end, or whose score is near 0."""
        rows, at = self.pairing.rows, self.parameters
        if rows.values.shape[1] < _FEWEST:
            return []
        mean, deviation, low, high = _facts(self.dist, at)
        is_single = len(rows.counts) == 1
        n = rows.counts.item() if is_single else rows.counts
        sums = np.add.reduce(rows.padded(0.0), axis=1)
        errors = (sums.item() if is_single else sums) - n * mean
        is_suspect = errors * errors <= _MOMENT_SCORES * n * deviation * deviation
        if "scale" in at and (self.pairing.is_paired or low > -inf or high < inf):
            values, reach = rows.padded(rows.values[:, :1]), _AT_END * at["scale"]
            is_suspect = (
                is_suspect | (abs(values.min(axis=1) - low) <= reach) | (abs(values.max(axis=1) - high) <= reach)
            )
        # If the scores of the long parameters are all nearly 0, so is that of the first.
        if long := next((name for name, each in at.items() if _has_long_element(each)), None):
            is_suspect = is_suspect | (_squared_scores(self.dist, at, long, rows) < _LIKELIHOOD_SCORES[-1])
        if type(is_suspect) is bool:
            return [0] if is_suspect and n >= _FEWEST else []
        return list(np.flatnonzero(is_suspect & (n >= _FEWEST)).tolist())


def _facts(dist: Any, at: dict[str, Any]) -> tuple[Any, Any, Any, Any]:
    """The mean, the standard deviation and the two ends. With no family it is the normal."""
    shapes = [each for name, each in at.items() if name not in ("loc", "scale")]
    mean, deviation, low, high = _NORMAL_FACTS if dist is None else standard_facts(dist, shapes)
    loc, scale = at["loc"], at.get("scale", 1)
    return loc + scale * mean, scale * deviation, loc + scale * low, loc + scale * high


def _squared_scores(dist: Any, at: dict[str, Any], name: str, rows: Rows) -> Doubles:
    """For each sample, (Σs)²/Σs², where s is the derivative of a value's log density in one parameter."""
    at = {key: np.reshape(each, (-1, 1)) for key, each in at.items()}
    step = _STEP * (at.get("scale", 1) if name in ("loc", "scale") else at[name]) * np.array([[[1]], [[-1]]])
    moved, width = at | {name: at[name] + step}, max(1, _BLOCK // len(rows.counts))
    sums, squares = np.zeros((2, len(rows.counts)))
    for start in range(0, rows.values.shape[1], width):
        x = rows.values[:, start : start + width]
        if dist is None or own_name(dist) == "norm":
            z = (x - at["loc"]) / at["scale"]
            scores = z if name == "loc" else z * z - 1
        else:
            scores = np.subtract(*(dist.logpdf if "scale" in at else dist.logpmf)(x, **moved))
        scores = Rows(scores, (rows.counts - start).clip(0, x.shape[1])).padded(0.0)
        sums, squares = sums + scores.sum(axis=1), squares + (scores * scores).sum(axis=1)
    return np.asarray(sums * sums / squares)


class _Evidence:
    """What one sample shows of the origin of each parameter."""

    def __init__(self, dist: Any, at: dict[str, float], x: Doubles) -> None:
        self.dist, self.at, self.x, self.n = dist, at, x, len(x)
        self.mean, self.deviation, *self.ends = _facts(dist, at)
        self.own_mean = float(np.add.reduce(x)) / self.n
        self.squares = float((centred := x - self.own_mean) @ centred)
        self.spread = sqrt(self.squares / self.n)
        self.long = {name for name, each in at.items() if _is_long(each)}

    def fitted(self) -> set[str]:
        """The parameters that came from the sample."""
        if not 0 < self.spread < inf:
            return set()
        if "scale" not in self.at:
            free = self._by_mean() or self._by_scores(self.long - {"loc"})
            return free - {"loc"}
        if free := self._by_both_moments():
            return free
        free, placing = self._by_mean() or self._by_scores(self.long), self._placing_ends()
        if not free and (placing & self.long or (len(placing) > 1 and self._is_computed())):
            free = self.long | placing
        if free and self.at["loc"] and self.at["loc"] == np.median(self.x):
            free |= {"loc"}
        return free and free | placing

    def _has_long_values(self) -> bool:
        # Typed values may have passed through a float32.
        return any(_has_more_digits(each, _TYPED_DIGITS - 1, 1e-7) for each in self.x[:8].tolist())

    def _is_mirrored(self) -> bool:
        """A sample that is its own mirror image, as from `linspace`, was constructed, and is no evidence."""
        ordered = np.sort(self.x)
        return bool(np.ptp(ordered + ordered[::-1]) <= _EQUAL * self.spread)

    def _is_computed(self) -> bool:
        """Whether the values or the location have digits that make a coincidence unlikely."""
        return (self._has_long_values() or self.at["loc"] % 1 != 0) and not self._is_mirrored()

    def _by_both_moments(self) -> set[str]:
        mean_score = (self.own_mean - self.mean) / self.spread * sqrt(self.n)
        # The degrees of freedom that would give the null's standard deviation.
        ddof = self.n - self.squares / (self.deviation * self.deviation)
        if not (mean_score * mean_score < _MOMENT_SCORES and -1 < ddof < min(_MOST_DDOF, self.n - 1)):
            return set()
        is_exact = abs(mean_score) < _EQUAL * sqrt(self.n) and abs(ddof - round(ddof)) < 2 * _EQUAL * self.n
        # The squares of whole numbers often add up to a whole number by chance.
        is_exact = is_exact and (bool(self.long) or self._has_long_values())
        deviation_score = min(abs(ddof), abs(ddof - 1)) / sqrt(2 * self.n)
        if is_exact or (mean_score**2 + deviation_score**2 < _MOMENT_SCORES and not self._is_mirrored()):
            return self.long if len(self.long) > 1 else self.long | {"loc", "scale"}
        return set()

    def _by_mean(self) -> set[str]:
        noise = _EQUAL * self.spread
        if (self.x[:8].astype(np.float32) == self.x[:8]).all() and self._has_long_values():
            noise = min(float(np.finfo(np.float32).eps * abs(self.x).max()), _AT_END * self.spread / sqrt(self.n))
        if not abs(self.own_mean - self.mean) <= noise:
            return set()
        telling = self.long or {name for name, each in self.at.items() if _has_more_digits(each, _ROUND_DIGITS)}
        if not self.long and (self._is_mirrored() or not (telling or self._has_long_values())):
            return set()
        if "scale" in self.at and self.mean == self.at["loc"]:
            # The mean says nothing of the other parameters.
            return {"loc"} | self._by_scores(self.long - {"loc"})
        return telling or {"loc" if self.ends[0] == -inf else "scale"} & self.at.keys()

    def _by_scores(self, names: set[str]) -> set[str]:
        if not names:
            return set()
        rows = Rows(self.x[None], np.array([self.n]))
        total = sum(_squared_scores(self.dist, self.at, name, rows).item() for name in names)
        return set(names) if total < _LIKELIHOOD_SCORES[min(len(names), len(_LIKELIHOOD_SCORES)) - 1] else set()

    def _placing_ends(self) -> set[str]:
        """The parameters that put an end of the support at the sample's extreme. An end at 0 alone is no evidence."""
        extremes = np.array([self.x.min(), self.x.max()])
        is_met = abs(extremes - self.ends) <= _AT_END * self.spread / self.n
        if is_met.all():
            return {"loc", "scale"}
        end = self.ends[is_met.argmax()]
        if not is_met.any() or end == 0:
            return set()
        return {"loc"} if end == self.at["loc"] else self.long or {"scale"}
