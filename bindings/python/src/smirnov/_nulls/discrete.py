"""A discrete distribution, as the functions on whole numbers or the list that the library takes."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._formulas import zipf_tail
from .._input.arguments import vector
from .._scipy import Formulas, has_formulas, own_name, parameters_of_newer, shape_names
from .._types import Doubles, Function, NativeNull, Shape
from .null import Null

# A pmf and the rise of the distribution function agree if they are this near.
_AGREEMENT = 1e-9
# The library scales probabilities itself, with no rounding, if their sum is this near to 1.
_SCALED = 2.0**-31
# As in the library, an observation is a point of the support if it is within this fraction of one.
SAME_VALUE = 4 * float(np.finfo(np.float64).eps)
# SciPy's families whose formulas find each tail by itself.
_ACCURATE = frozenset(("bernoulli", "binom", "geom", "nbinom", "planck", "poisson", "randint", "zipf"))
# For many samples, the results for so many batches of points are kept, if they have at most so many points each.
_KEPT_BATCHES, _KEPT_POINTS = 64, 2**13


@dataclass(frozen=True)
class Discrete:
    """The library's null, and the logarithm of its pmf, which tells an impossible point from an underflow."""

    native: NativeNull
    logpmf: Function | None = None
    # Whether it is an object of unknown kind, which may prove not to lie on the whole numbers.
    is_foreign: bool = False

    def are_possible(self, x: Doubles) -> NDArray[np.bool_]:
        null = self.native
        with np.errstate(all="ignore"):
            if self.logpmf is None:
                values = null.values if null.values.size else np.arange(len(null.probabilities))
                nearest = values.searchsorted(x - SAME_VALUE * abs(x)).clip(max=len(values) - 1)
                return np.asarray(np.isclose(values[nearest], x, SAME_VALUE, 0) & (null.probabilities[nearest] > 0))
            points = np.round(x - null.shift)
            is_point = np.isclose(points + null.shift, x, SAME_VALUE, 0) & np.isfinite(x)
            return np.asarray(is_point & (self.logpmf(np.where(is_point, points, 0)) > -np.inf))

    def remembering(self) -> "Discrete":
        """For many samples, which mostly ask for the same points."""

        def remembered(function: Function) -> Function:
            kept = lru_cache(_KEPT_BATCHES)(lambda points: function(np.frombuffer(points)))
            return lambda points: kept(points.tobytes()) if len(points) <= _KEPT_POINTS else function(points)

        cdf, sf, pmf = (each and remembered(each) for each in (self.native.cdf, self.native.sf, self.native.pmf))
        return replace(self, native=self.native._replace(cdf=cdf, sf=sf, pmf=pmf))


def scaled(masses: Doubles) -> Doubles:
    """Probabilities that add up to 1 only within the rounding of their type, scaled so that the library takes them."""
    total = masses.sum()
    return vector(masses / total if abs(total - 1) > _SCALED else masses, np.float64)


def listed(masses: Doubles, values: Doubles | None = None) -> Discrete:
    """With no values, the masses are those of 0, 1, 2 and so on."""
    null = NativeNull(probabilities=scaled(masses))
    return Discrete(null if values is None else null._replace(values=vector(values, np.float64)))


def _of_scipy(dist: Any, functions: list[Function], support: Any, loc: float) -> Discrete:
    """From its cdf, sf, pmf and logpmf. SciPy's stand-in for a formula that it lacks is not used."""
    (cdf, sf, pmf, logpmf), (has_cdf, has_sf), (low, high) = functions, has_formulas(dist), map(float, support)
    if low != low:
        raise ValueError("cdf returned NaN: the distribution's parameters are not valid")
    if low == high:
        return listed(np.ones(1), np.array([low + loc]))
    return Discrete(
        NativeNull(cdf if has_cdf else None, sf if has_sf else None, pmf, None, True, False, low, high, loc), logpmf
    )


def _newer(dist: Any) -> Discrete:
    return _of_scipy(dist, [dist.cdf, dist.ccdf, dist.pmf, dist.logpmf], dist.support(), 0)


def _classic(dist: Any, parameters: dict[str, Any]) -> Discrete:
    loc, name = float(parameters.pop("loc", 0)), own_name(dist)
    if hasattr(dist, "xk"):
        return listed(np.asarray(dist.pk, dtype=np.float64), np.asarray(dist.xk, dtype=np.float64) + loc)
    functions: list[Function] = [partial(each, **parameters) for each in (dist.cdf, dist.sf, dist.pmf, dist.logpmf)]
    if formulas := Formulas.of(dist, (), parameters):
        functions[:2] = formulas.cdf, formulas.sf
    found = _of_scipy(dist, functions, (formulas.low, formulas.high) if formulas else dist.support(**parameters), loc)
    null = found.native._replace(has_accurate_tails=name in _ACCURATE)
    # These two have tails too long to sum, for which SciPy has no formula.
    if name == "zipf":
        upper = partial(zipf_tail, parameters["a"])
        null = null._replace(cdf=lambda k: 1 - upper(k), sf=upper)
    elif name == "randint":
        null = null._replace(sf=lambda k: (null.greatest - k) / (null.greatest - null.least + 1))
    return replace(found, native=null)


def _foreign(null: Null) -> Discrete:
    """Nothing is known of such an object, so it is tried on the whole numbers, and checked against its pmf."""
    pmf = partial(null.values, null.owner.pmf)

    def cdf(k: Doubles) -> Doubles:
        u, is_step = np.asarray(null.values(null.cdf, k), dtype=np.float64), np.diff(k) == 1
        if is_step.any() and not np.allclose(np.diff(u)[is_step], pmf(k[1:][is_step]), 0, _AGREEMENT):
            raise LookupError("its support is not the whole numbers")
        return u

    sf = partial(null.values, null.owner.sf) if hasattr(null.owner, "sf") else None
    return Discrete(NativeNull(cdf, sf, pmf, is_discrete=True), lambda k: np.log(pmf(k)), is_foreign=True)


def discrete_of(null: Null, whole: Shape, row: int | None) -> Discrete | None:
    """The discrete null of one row, or with None of all. There is none if its support cannot be found."""

    def own(parameter: Any) -> Any:
        return parameter if row is None else np.broadcast_to(parameter, (*whole[:-1], 1)).flat[row]

    owner, dist = null.owner, null.dist
    if null.cdf != owner.cdf:
        return None
    if null.is_classic:
        given = dict(zip([*shape_names(dist), "loc"], null.positional, strict=False)) | null.keywords
        # The one parameter that is a vector for each distribution.
        if row is not None and dist.name == "poisson_binom":
            return None
        return _classic(dist, {name: own(parameter) for name, parameter in given.items()})
    if null.is_scipys and row is None:
        return _newer(owner)
    if null.is_scipys:
        with suppress(AttributeError, TypeError):
            return _newer(type(owner)(**{name: own(each) for name, each in parameters_of_newer(owner).items()}))
    return _foreign(null) if row is None else None
