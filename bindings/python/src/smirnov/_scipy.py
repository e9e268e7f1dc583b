"""SciPy, which is optional and slow to import. Only this file knows its private names.

`_cdf`, `_sf`, `_argcheck` and `_get_support` are what SciPy's manual asks a distribution to define. Its wrappers around
them take most of a small test's time, so `Formulas` calls them as the wrappers do, and the values are the same.
Whatever is not the plain case is left to the wrappers.
"""

import sys
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ._types import Doubles

_NUMBERS = (int, float, np.float64, np.int64)


def require_stats(purpose: str) -> Any:
    try:
        import scipy.stats
    except ImportError as error:
        raise ImportError(f"{purpose} needs SciPy: pip install scipy") from error
    return scipy.stats


def named(name: str) -> Any:
    stats = require_stats(f"the distribution's name {name!r}")
    distribution = getattr(stats, name, None)
    if not isinstance(distribution, stats.rv_continuous | stats.rv_discrete):
        raise ValueError(f"scipy.stats has no distribution named {name!r}")
    return distribution


def own_name(dist: Any) -> str | None:
    """The name of a classic distribution, if it is SciPy's own of that name and no subclass."""
    name: str = dist.name
    return name if type(dist) is type(getattr(sys.modules["scipy.stats"], name, None)) else None


def shape_names(dist: Any) -> list[str]:
    return list((dist.shapes or "").replace(",", " ").split())


def shapes_in(dist: Any, args: tuple[Any, ...]) -> Any:
    return dist._parse_args(*args)[0]


@lru_cache(maxsize=256)
def ancestry(kind: type) -> tuple[bool, bool]:
    """Whether a class is SciPy's, and whether it is one of its newer discrete distributions."""
    is_scipys = any(each.__module__.startswith("scipy.stats.") for each in kind.__mro__)
    return is_scipys, any(each.__name__ == "DiscreteDistribution" for each in kind.__mro__)


def has_formulas(dist: Any) -> tuple[bool, bool]:
    """Whether a discrete distribution has a formula for its lower tail, and whether it has one for its upper."""
    if hasattr(dist, "numargs"):
        base = sys.modules["scipy.stats"].rv_discrete
        cdf, sf = (getattr(type(dist), f) is not getattr(base, f) or f in vars(dist) for f in ("_cdf", "_sf"))
    else:
        cdf, sf = (not hasattr(dist, "_overrides") or dist._overrides(f"_{f}_formula") for f in ("cdf", "ccdf"))
        cdf |= sf
    return cdf, sf


def parameters_of_newer(dist: Any) -> dict[str, Any]:
    return dict(dist._original_parameters)


def empty_sample_warning(*, is_many: bool, is_omitted: bool) -> tuple[str, type[Warning]]:
    """Where SciPy is in use, its text and its category, so that filters of its warning apply."""
    theirs = sys.modules.get("scipy.stats._axis_nan_policy")
    name = f"too_small_{'nd' if is_many else '1d'}_{'omit' if is_omitted else 'not_omit'}"
    text = getattr(theirs, name, "a sample is too small, and its results are NaN")
    return text, getattr(theirs, "SmallSampleWarning", RuntimeWarning)


@dataclass(slots=True)
class Formulas:
    """A distribution whose parameters are valid numbers. `low` and `high` are its support before `loc` and `scale`."""

    dist: Any
    shapes: list[Any]
    loc: float
    scale: float
    low: float
    high: float

    @classmethod
    def of(cls, dist: Any, args: tuple[Any, ...], keywords: dict[str, Any]) -> "Formulas | None":
        stats, kind = sys.modules["scipy.stats"], type(dist)
        base = stats.rv_discrete if isinstance(dist, stats.rv_discrete) else stats.rv_continuous
        is_plain = isinstance(dist, base) and all(getattr(kind, name) is getattr(base, name) for name in ("cdf", "sf"))
        if (
            not is_plain
            or "cdf" in vars(dist)
            or not all(type(each) in _NUMBERS for each in (*args, *keywords.values()))
        ):
            return None
        shapes, loc, scale = dist._parse_args(*args, **keywords)
        shapes = list(map(np.asarray, shapes))
        if not scale > 0 or (shapes and not dist._argcheck(*shapes)):
            return None
        low, high = dist._get_support(*shapes)
        return cls(dist, shapes, loc, scale, float(low), float(high))

    def cdf(self, points: Doubles) -> Any:
        """At a vector of points inside the support."""
        return self.dist._cdf(points, *(np.full(len(points), shape) for shape in self.shapes))

    def sf(self, points: Doubles) -> Any:
        return self.dist._sf(points, *(np.full(len(points), shape) for shape in self.shapes))

    def continuous_cdf(self, x: Doubles) -> Doubles | None:
        """There is none unless every value is strictly inside the support."""
        points = ((x - self.loc) / self.scale).ravel()
        if not (points.size and self.low < np.minimum.reduce(points) and np.maximum.reduce(points) < self.high):
            return None
        results = np.asarray(self.cdf(points), dtype=np.float64)
        return results.reshape(x.shape) if results.size == x.size else None
