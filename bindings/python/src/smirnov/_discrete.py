"""The lattice of each kind of discrete distribution."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ._arguments import GREATER
from ._lattice import Function, Lattice
from ._null import Null, Shape
from ._scipy import require
from ._types import Doubles

# For a distribution that has only a pmf, up to 2 to this power terms are added up.
_SUMMED_OCTAVES = 22


def running_sum(terms: Doubles) -> Doubles:
    """Along the last axis, with each addition's rounding error added back."""
    sums = terms.cumsum(axis=-1)
    before = np.concatenate([np.zeros_like(sums[..., :1]), sums[..., :-1]], axis=-1)
    added = sums - before
    return np.maximum.accumulate(sums + ((before - (sums - added)) + (terms - added)).cumsum(axis=-1), axis=-1)


class _Summed:
    """F from a pmf, in time linear in the greatest point. SciPy would start again for each."""

    def __init__(self, pmf: Function, cdf: Function, low: float, high: float) -> None:
        self.pmf, self.cdf, self.low, self.high = pmf, cdf, low, high
        self.terms, self.sums, self.is_whole = np.zeros(1), np.zeros(1), False

    def __call__(self, k: Doubles) -> Doubles:
        places = (np.minimum(k, self.high) - self.low + 1).clip(0)
        while not self.is_whole and len(self.sums) <= min(places.max(initial=0), 2**_SUMMED_OCTAVES):
            before, known = self.sums[-1], len(self.terms)
            self.terms = np.append(
                self.terms, self.pmf(self.low - 1 + np.arange(known, 2 * known + 16, dtype=np.float64))
            )
            self.sums = running_sum(self.terms)
            self.is_whole = self.sums[-1] == before and before > 1 - 1e-9
        results: Doubles = self.sums[places.clip(max=len(self.sums) - 1).astype(np.intp)]
        if not self.is_whole and (is_far := (places >= len(self.sums)) & (k < self.high)).any():
            results[is_far] = self.cdf(k[is_far])
        return np.where(k >= self.high, 1, results)


class _Table(Lattice):
    """A distribution on listed values, as one on their indices."""

    def __init__(self, values: Doubles, masses: Doubles, loc: float) -> None:
        sums, self.values = np.append(0, running_sum(masses)), values + loc
        super().__init__(
            lambda k: sums[k.astype(np.intp) + 1] / sums[-1],
            lambda k: masses[k.astype(np.intp)],
            (0, len(values) - 1),
            loc,
        )

    def points(self, x: Doubles) -> tuple[Doubles, Doubles]:
        before, at = np.searchsorted(self.values, x, "left"), np.searchsorted(self.values, x, "right")
        return before.astype(np.float64) - 1, at.astype(np.float64) - 1


def _summed(cdf: Function, pmf: Function, support: tuple[float, float], loc: float = 0) -> Lattice:
    lattice = Lattice(_Summed(pmf, cdf, *support), pmf, support, loc)
    lattice.octaves = _SUMMED_OCTAVES
    return lattice


def _newer(dist: Any) -> Lattice:
    has_formula = not hasattr(dist, "_overrides") or dist._overrides("_cdf_formula") or dist._overrides("_ccdf_formula")
    return (Lattice if has_formula or not np.isfinite(dist.support()[0]) else _summed)(
        dist.cdf, dist.pmf, dist.support()
    )


def _classic(dist: Any, parameters: dict[str, Any]) -> Lattice:
    loc = float(parameters.pop("loc", 0))
    if hasattr(dist, "xk"):
        return _Table(np.asarray(dist.xk, dtype=np.float64), np.asarray(dist.pk, dtype=np.float64), loc)
    stats, support = require("stats", "a discrete distribution"), dist.support(**parameters)
    cdf: Function = partial(dist.cdf, **parameters)
    pmf = partial(dist.pmf, **parameters)
    if isinstance(dist, type(stats.zipf)) and not np.isnan(support[0]):
        zeta = partial(require("special", "zipf").zeta, parameters["a"])
        return Lattice(lambda k: np.where(k < np.inf, 1 - zeta(k.clip(0) + 1) / zeta(1), 1), pmf, support, loc)
    if type(dist)._cdf is stats.rv_discrete._cdf and "_cdf" not in vars(dist) and np.isfinite(support[0]):
        return _summed(cdf, pmf, support, loc)
    return Lattice(cdf, pmf, support, loc)


def lattice_of(null: Null, whole: Shape, row: int | None) -> Lattice | None:
    """That of one row, or with None of all. There is none if its support cannot be found."""

    def own(parameter: Any) -> Any:
        return parameter if row is None else np.broadcast_to(parameter, (*whole[:-1], 1)).flat[row]

    owner, dist = null.owner, getattr(null.owner, "dist", null.owner)
    if null.cdf != owner.cdf:
        return None
    if null.is_scipys and hasattr(dist, "numargs"):
        names = [*(dist.shapes or "").replace(",", " ").split(), "loc"]
        given = dict(zip(names, (*getattr(owner, "args", ()), *null.args), strict=False)) | getattr(owner, "kwds", {})
        # The one parameter that is a vector for each distribution.
        if row is not None and dist.name == "poisson_binom":
            return None
        return _classic(dist, {name: own(parameter) for name, parameter in given.items()})
    if null.is_scipys and row is None:
        return _newer(owner)
    # Nothing is known of any other object, so it is tried on the whole numbers, and checked against its pmf.
    with suppress(Exception):
        if null.is_scipys:
            owner = type(owner)(**{name: own(parameter) for name, parameter in owner._original_parameters.items()})
            return _newer(owner)
        if row is None:
            lattice = Lattice(partial(null.values, null.cdf), partial(null.values, owner.pmf), (-np.inf, np.inf))
            lattice.is_checked = True
            return lattice if lattice.jumps(1, 1, GREATER)[2] else None
    return None
