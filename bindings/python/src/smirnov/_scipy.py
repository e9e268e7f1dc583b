"""SciPy, which is optional and slow to import. Only this file knows its private names.

`_cdf`, `_sf`, `_argcheck` and `_get_support` are what SciPy's manual asks a distribution to define. Its wrappers around
them take most of a small test's time, so `Formulas` calls them as the wrappers do, and the values are the same.
Whatever is not the plain case is left to the wrappers.
"""

import sys
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

import numpy as np

from ._formulas import FORMULAS
from ._types import Doubles

_NUMBERS = (int, float, np.float64, np.int64)
# Common names that are spelled nothing like SciPy's.
_OTHER_NAMES = {"gaussian": "norm", "gev": "genextreme", "gpd": "genpareto", "student": "t", "frechet": "invweibull"}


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
        near = _near_names(stats, name.lower())
        raise ValueError(f"scipy.stats has no distribution named {name!r}" + f". The nearest are {near}" * bool(near))
    return distribution


def _near_names(stats: Any, name: str) -> str:
    names = [key for key, each in vars(stats).items() if isinstance(each, stats.rv_continuous | stats.rv_discrete)]
    alike = [
        each for each in names if min(len(name), len(each)) > 2 and (each.startswith(name) or name.startswith(each))
    ]
    return ", ".join(dict.fromkeys([*_OTHER_NAMES.get(name, "").split(), *alike, *get_close_matches(name, names)]))


def special_ufunc(name: str) -> Any:
    """SciPy keeps six of cephes' ten private. There is none if it has no such name."""
    try:
        from scipy.special import _ufuncs
    except ImportError as error:
        raise ImportError("patch_scipy needs SciPy: pip install scipy") from error
    return getattr(_ufuncs, name, None) or getattr(_ufuncs, f"_{name}", None)


def own_name(dist: Any) -> str | None:
    """The name of a classic distribution, if it is SciPy's own of that name and no subclass."""
    name: str = dist.name
    return name if type(dist) is type(getattr(sys.modules["scipy.stats"], name, None)) else None


def shape_names(dist: Any) -> list[str]:
    return list((dist.shapes or "").replace(",", " ").split())


def whole_shapes(dist: Any) -> list[str]:
    """The shapes that a discrete family of SciPy declares whole. The negative binomial's formulas take any n."""
    if own_name(dist) in (None, "nbinom"):
        return []
    return [each.name for each in dist._shape_info() if each.integrality]


def is_valid(dist: Any, shapes: Any) -> Any:
    with np.errstate(all="ignore"):
        return np.broadcast_to(dist._argcheck(*shapes), np.broadcast_shapes(*map(np.shape, shapes))).astype(np.bool_)


def support_of(dist: Any, shapes: Any) -> Any:
    return dist._get_support(*shapes)


def shapes_in(dist: Any, args: tuple[Any, ...]) -> Any:
    return dist._parse_args(*args)[0]


@lru_cache(maxsize=256)
def ancestry(kind: type) -> tuple[bool, bool]:
    """Whether a class is a distribution of SciPy's, and whether it is one of its newer discrete distributions."""
    is_scipys = any(each.__module__.startswith("scipy.stats.") for each in kind.__mro__) and hasattr(kind, "cdf")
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


def quiet_fit(dist: Any, values: Doubles, known: dict[str, float]) -> Any:
    """The parameters from the family's own `fit`. There are none where that might warn, which no caller could act on.

    The beta distribution's uses `fsolve`, which warns when it makes slow progress. Warning filters are global, so they
    cannot silence it without silencing other threads.
    """
    if isinstance(dist, type(sys.modules["scipy.stats"].beta)):
        return None
    return dist.fit(values, **{f"f{name}": value for name, value in known.items()})


def is_plain_frozen(owner: Any) -> bool:
    """Whether it is a frozen continuous distribution, and no subclass that may have methods of its own."""
    return type(owner).__name__ == "rv_continuous_frozen"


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
        are_numbers = all(type(each) in _NUMBERS for each in (*args, *keywords.values()))
        if not (is_plain and are_numbers) or "cdf" in vars(dist):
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
        if not (points.size and self.low < points[points.argmin()] and points[points.argmax()] < self.high):
            return None
        results = np.asarray(self.cdf(points), dtype=np.float64)
        return results.reshape(x.shape) if results.size == x.size else None


class Batched:
    """A family's functions at rows of points, with a column of each shape, for loc = 0 and scale = 1.

    SciPy's wrappers repeat each shape for every point, so that its gamma functions are computed as often. Most formulas
    need no such help. Each is compared with its wrapper once, and the wrapper is used if they differ.
    """

    def __init__(self, dist: Any, valid: Doubles) -> None:
        self.dist, self.valid, self.name = dist, valid, own_name(dist)
        self._is_direct: dict[str, bool] = {}

    def __call__(self, name: str, z: Doubles, shapes: list[Any]) -> Doubles:
        formula = FORMULAS.get((self.name, name))
        if formula and (found := formula(z, *shapes)) is not None:
            return found
        if name not in self._is_direct:
            self._is_direct[name] = self._agrees(name)
        try:
            return self._direct(name, z, shapes) if self._is_direct[name] else self._wrapped(name, z, shapes)
        except (ArithmeticError, RuntimeWarning):
            # Some formulas raise an error where others give NaN. It is traced to its row.
            z, *shapes = np.broadcast_arrays(z, *shapes)
            if len(z) == 1:
                return np.full(z.shape, np.nan)
            halves = slice(len(z) // 2), slice(len(z) // 2, None)
            return np.concatenate([self(name, z[half], [each[half] for each in shapes]) for half in halves])

    def _wrapped(self, name: str, z: Doubles, shapes: list[Any]) -> Doubles:
        return np.asarray(getattr(self.dist, name)(z, *shapes), dtype=np.float64)

    def _agrees(self, name: str) -> bool:
        z = np.array([[-2, 0, 1, 2, 3]]) * (1.0 if hasattr(self.dist, "pmf") else 0.375)
        for shapes in ([np.full((2, 1), each) for each in self.valid], list(self.valid)):
            try:
                if not np.allclose(self._direct(name, z, shapes), self._wrapped(name, z, shapes), equal_nan=True):
                    return False
            except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
                return False
        return True

    def _direct(self, name: str, z: Doubles, shapes: list[Any]) -> Doubles:
        shapes = list(map(np.atleast_1d, shapes))
        is_sound = is_valid(self.dist, shapes) if shapes else np.True_
        for each, valid in zip(shapes, self.valid, strict=True):
            is_sound = is_sound & (np.isfinite(each) | (each == valid))
        if not (are_sound := is_sound.all()):
            shapes = [np.where(is_sound, each, valid) for each, valid in zip(shapes, self.valid, strict=True)]
        low, high = self.dist._get_support(*shapes)
        is_tail, is_count = name in ("cdf", "sf"), hasattr(self.dist, "pmf")
        is_low = z <= low if is_tail and not is_count else z < low
        is_high = z >= high if is_tail else z > high
        formula = getattr(self.dist, f"_{name}")
        if are_sound and not (is_low.any() or is_high.any()):
            results = np.asarray(formula(z, *shapes), dtype=np.float64)
            return results if results.shape == is_low.shape else results + np.zeros(is_low.shape)
        inside = np.where(
            np.isfinite(low), np.minimum(low + (1 if is_count else 0.5), (low + high) / 2), np.minimum(high - 1, 0)
        )
        results = formula(np.where(is_low | is_high, np.floor(inside) if is_count else inside, z), *shapes)
        under, over = {"cdf": (0.0, 1.0), "sf": (1.0, 0.0)}.get(name, (-np.inf, -np.inf))
        return np.where(is_sound, np.where(is_low, under, np.where(is_high, over, results)), np.nan)


def _standard_facts(dist: Any, *shapes: Any) -> tuple[Any, Any, Any, Any]:
    with np.errstate(all="ignore"):
        arrays = list(map(np.asarray, shapes))
        moments = dist._stats(*arrays, **({"moments": "mv"} if dist._stats_has_moments else {}))
        mean, variance = (np.nan if each is None else each for each in moments[:2])
        facts = mean, np.sqrt(variance), *dist._get_support(*arrays)
    return facts if any(each.ndim for each in arrays) else tuple(float(np.squeeze(each)) for each in facts)  # type: ignore[return-value]


_cached_facts = lru_cache(maxsize=256)(_standard_facts)


def standard_facts(dist: Any, shapes: list[Any]) -> tuple[Any, Any, Any, Any]:
    """A classic family's mean, standard deviation and two ends, for loc = 0 and scale = 1.

    A moment is NaN if the family has no formula for it, since SciPy's quadrature would take longer than the test.
    """
    if all(type(each) in _NUMBERS for each in shapes) and (name := own_name(dist)):
        # Each frozen distribution has a family of its own, so the cache goes by SciPy's.
        return _cached_facts(getattr(sys.modules["scipy.stats"], name), *shapes)
    return _standard_facts(dist, *shapes)
