"""The lattice of each kind of discrete distribution."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from .._formulas import Formulas
from .._scipy import require
from .._types import Doubles
from .null import Null, Shape
from .search import Function, Lattice

# So many terms of a pmf are kept with their sums. A search goes no further.
_KEPT_TERMS = 2**22
# The default limit on the terms that are added up for one value, which is about five seconds.
_MOST_TERMS = 2**25
# A term this much smaller than a sum is lost in it.
_NEGLIGIBLE = 2.0**-60


def running_sum(terms: Doubles) -> Doubles:
    """With each addition's rounding error added back."""
    sums = terms.cumsum()
    before = np.append(0, sums[:-1])
    added = sums - before
    return np.maximum.accumulate(sums + ((before - (sums - added)) + (terms - added)).cumsum())


class _Summed:
    """F from a pmf, in time linear in the greatest point. SciPy would start again for each."""

    def __init__(self, pmf: Function, low: float, effort: float) -> None:
        self.pmf, self.low, self.most_terms = pmf, low, max(_MOST_TERMS * effort, _KEPT_TERMS)
        self.terms, self.sums, self.is_whole = np.zeros(1), np.zeros(1), False

    def _terms(self, start: int, stop: int) -> Doubles:
        return np.asarray(self.pmf(self.low - 1 + np.arange(start, stop, dtype=np.float64)))

    def __call__(self, k: Doubles) -> Doubles:
        """The points are rising."""
        places = k - self.low + 1
        # Past the limit, only a short sum can show that nothing is left.
        reach = min(places[-1], _KEPT_TERMS if places[-1] <= self.most_terms else _KEPT_TERMS // 16)
        while not self.is_whole and len(self.sums) <= reach:
            before, known = self.sums[-1], len(self.terms)
            self.terms = np.append(self.terms, self._terms(known, 2 * known + 16))
            self.sums = running_sum(self.terms)
            self.is_whole = self.sums[-1] == before and before > 1 - 1e-9
        results: Doubles = self.sums[places.clip(max=len(self.sums) - 1).astype(np.intp)]
        if self.is_whole:
            return results
        if places[-1] > self.most_terms:
            raise ValueError(
                f"the distribution has only a pmf, and its sum up to {k[-1]:.0f} is past the limit on work: "
                "raise the effort, or give the distribution a cdf"
            )
        total = self.sums[-1]
        for start in range(len(self.sums), int(places[-1]) + 1, _KEPT_TERMS // 4):
            sums = total + running_sum(self._terms(start, start + _KEPT_TERMS // 4))
            is_here = (places >= start) & (places < start + len(sums))
            results[is_here], total = sums[(places[is_here] - start).astype(np.intp)], sums[-1]
        return results


def _summed_tail(cdf: Function, first: float, sums: Doubles, k: Doubles) -> Doubles:
    tails: Doubles = sums[(k - first).clip(0, len(sums) - 1).astype(np.intp)]
    if (is_before := k < first).any():
        tails[is_before] = 1 - cdf(k[is_before])
    return tails


def summed_sf(lattice: Lattice, first: float, last: float, thinnest: float, effort: float) -> Function | None:
    """The upper tail from the pmf, for the points from `first` on. There is none if the pmf falls too slowly.

    It is accurate as far as `last`, and as far as a tail of `thinnest`.
    """
    most, length = _KEPT_TERMS * min(max(effort, 2**-8), 4), last - first + 64
    with np.errstate(all="ignore"):
        own, far = lattice.pmf(np.array([last, min(first + most, lattice.high + 1)]))
        own = min(own or thinnest, thinnest)
        while length <= most and far <= _NEGLIGIBLE * own:
            terms = np.asarray(lattice.pmf(first + 1 + np.arange(min(length, lattice.high - first))))
            if length >= lattice.high - first or terms[-len(terms) // 8 :].max() * length <= _NEGLIGIBLE * own:
                sums = np.append(running_sum(terms[::-1])[::-1], 0)
                return partial(_summed_tail, lattice.cdf, first, sums)
            length *= 4
    return None


class _Table(Lattice):
    """A distribution on listed values, as one on their indices."""

    def __init__(self, values: Doubles, masses: Doubles, loc: float) -> None:
        lower, upper, self.values = running_sum(masses), np.append(running_sum(masses[::-1])[::-1], 0), values + loc
        super().__init__(
            lambda k: lower[k.astype(np.intp)] / lower[-1],
            lambda k: upper[k.astype(np.intp) + 1] / lower[-1],
            lambda k: masses[k.astype(np.intp)],
            (0, len(values) - 1),
            loc,
        )

    def points(self, x: Doubles) -> tuple[Doubles, Doubles]:
        before, at = np.searchsorted(self.values, x, "left"), np.searchsorted(self.values, x, "right")
        return before.astype(np.float64) - 1, at.astype(np.float64) - 1

    def are_blurred(self, x: Doubles, points: Doubles) -> bool:
        """Its values are doubles themselves."""
        return False


def _of_scipy(
    functions: list[Function], has: tuple[bool, bool], support: tuple[float, float], loc: float, effort: float
) -> Lattice:
    """From its cdf, sf, pmf and logpmf, and whether the first two have formulas of their own."""
    (cdf, sf, pmf, logpmf), is_summed = functions, not has[0] and np.isfinite(support[0])
    if np.isnan(support[0]):
        raise ValueError("cdf returned NaN: the distribution's parameters are not valid")
    lattice = Lattice(_Summed(pmf, support[0], effort) if is_summed else cdf, sf if has[1] else None, pmf, support, loc)
    lattice.logpmf, lattice.farthest = logpmf, _KEPT_TERMS if is_summed else lattice.farthest
    return lattice


def _newer(dist: Any, effort: float) -> Lattice:
    has_cdf, has_sf = (
        not hasattr(dist, "_overrides") or dist._overrides(f"_{name}_formula") for name in ("cdf", "ccdf")
    )
    return _of_scipy(
        [dist.cdf, dist.ccdf, dist.pmf, dist.logpmf], (has_cdf or has_sf, has_sf), dist.support(), 0, effort
    )


def _classic(dist: Any, parameters: dict[str, Any], effort: float) -> Lattice:
    loc = float(parameters.pop("loc", 0))
    if hasattr(dist, "xk"):
        return _Table(np.asarray(dist.xk, dtype=np.float64), np.asarray(dist.pk, dtype=np.float64), loc)
    stats = require("stats", "a discrete distribution")
    functions: list[Function] = [partial(each, **parameters) for each in (dist.cdf, dist.sf, dist.pmf, dist.logpmf)]
    has_cdf, has_sf = (
        getattr(type(dist), name) is not getattr(stats.rv_discrete, name) or name in vars(dist)
        for name in ("_cdf", "_sf")
    )
    formulas = Formulas.of(dist, (), parameters) if has_cdf else None
    if formulas:
        functions[:2] = partial(formulas.formula, "_cdf"), partial(formulas.formula, "_sf")
    if isinstance(dist, type(stats.zipf)):
        zeta = partial(require("special", "zipf").zeta, parameters["a"])
        functions[:2] = lambda k: 1 - zeta(k + 1) / zeta(1), lambda k: zeta(k + 1) / zeta(1)
        has_cdf = has_sf = True
    support = (formulas.low, formulas.high) if formulas else dist.support(**parameters)
    return _of_scipy(functions, (has_cdf, has_sf), support, loc, effort)


def lattice_of(null: Null, whole: Shape, row: int | None, effort: float) -> Lattice | None:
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
        return _classic(dist, {name: own(parameter) for name, parameter in given.items()}, effort)
    if null.is_scipys and row is None:
        return _newer(owner, effort)
    if null.is_scipys:
        with suppress(AttributeError, TypeError):
            parameters = {name: own(parameter) for name, parameter in owner._original_parameters.items()}
            return _newer(type(owner)(**parameters), effort)
    if row is not None:
        return None
    # Nothing is known of any other object, so it is tried on the whole numbers, and checked against its pmf.
    sf = partial(null.values, owner.sf) if hasattr(owner, "sf") else None
    lattice = Lattice(partial(null.values, null.cdf), sf, partial(null.values, owner.pmf), (-np.inf, np.inf))
    lattice.is_checked = True
    return lattice
