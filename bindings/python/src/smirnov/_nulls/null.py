"""The distribution that a sample is tested against, and its values there."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._input.arguments import is_null, noise_of, real_array
from .._input.grid import as_printed, is_narrow_number
from .._input.rows import Rows
from .._input.units import unit_of, with_parameters
from .._scipy import Formulas, ancestry, is_plain_frozen, named, shape_names
from .._types import Doubles, NativeNull, Shape
from .checks import require_rising

# A function whose results are doubles may still have parameters in float32, such as a mixture's weights.
_OVERSHOOT = 8 * float(np.finfo(np.float32).eps)


def _shape(parameter: Any) -> Shape:
    if isinstance(parameter, list | tuple) or hasattr(parameter, "shape"):
        with suppress(ValueError):
            return tuple(np.shape(parameter))
    return ()


def _fits(shape: Shape, whole: Shape) -> bool:
    return len(shape) <= len(whole) and all(
        size in (1, full) for size, full in zip(shape[::-1], whole[::-1], strict=False)
    )


@dataclass(slots=True)
class Null:
    cdf: Callable[..., ArrayLike]
    args: tuple[Any, ...]
    owner: Any  # the object whose method `cdf` is
    dist: Any  # the same, or if that is frozen, its family
    is_scipys: bool
    is_discrete: bool

    @classmethod
    def of(cls, cdf: object, args: Iterable[Any], name: str = "cdf") -> "Null":
        """From a function, an object with a `cdf` method, or the name of a SciPy distribution. `name` is for errors."""
        if not is_null(cdf):
            raise ValueError(f"{name} must be a function, a distribution or the name of one, not {type(cdf).__name__}")
        function: Any = named(cdf).cdf if isinstance(cdf, str) else getattr(cdf, "cdf", cdf)
        owner: Any = getattr(function, "__self__", None)
        if hasattr(owner, "cdf") and (kind := getattr(function, "__name__", "")) in ("pdf", "pmf"):
            raise ValueError(f"{name} is the distribution's {kind}: pass its cdf, or the distribution itself")
        dist = getattr(owner, "dist", owner)
        is_scipys, is_newer_discrete = ancestry(dist.__class__)
        # All of SciPy's newer distributions have both a pmf and a pdf.
        is_discrete = hasattr(owner, "pmf") and (is_newer_discrete or not hasattr(owner, "pdf"))
        return cls(function, tuple(args), owner, dist, is_scipys, is_discrete)

    @property
    def is_classic(self) -> bool:
        """Whether it is an `rv_continuous` or an `rv_discrete`, frozen or not."""
        return self.is_scipys and hasattr(self.dist, "numargs")

    @property
    def positional(self) -> tuple[Any, ...]:
        """The parameters of a classic distribution. With its `keywords`, those are all."""
        return (*getattr(self.owner, "args", ()), *self.args)

    @property
    def keywords(self) -> dict[str, Any]:
        return getattr(self.owner, "kwds", {})

    @property
    def name(self) -> str:
        """For a result's `method`."""
        is_named = self.is_classic and not hasattr(self.dist, "xk")
        return str(self.dist.name) if is_named else "the given distribution"

    def in_unit_of(self, sample: Any) -> tuple["Null", Any]:
        """Itself and the sample, with the sample's unit taken off both."""
        dist, is_frozen = self.dist, self.is_scipys and self.dist is not self.owner
        args, keywords = (self.owner.args, self.owner.kwds) if is_frozen else (self.args, {})
        if all(unit_of(each) is None for each in (sample, *args, *keywords.values())):
            return self, sample
        roles = [*shape_names(dist), "loc", "scale"][: len(args)] if self.is_classic else list(range(len(args)))
        sample, parameters = with_parameters(sample, dict(zip(roles, args, strict=True)) | keywords)
        positional = [parameters.pop(role) for role in roles]
        if is_frozen:
            return Null.of(getattr(dist(*positional, **parameters), self.cdf.__name__), self.args), sample
        return replace(self, args=tuple(positional)), sample

    def method(self, *names: str) -> Callable[..., ArrayLike] | None:
        """The first of these that the distribution has beside its `cdf`."""
        is_own = self.cdf == getattr(self.owner, "cdf", None)
        return next((getattr(self.owner, name) for name in names if is_own and hasattr(self.owner, name)), None)

    def native(self) -> NativeNull:
        """For the library, if it is continuous."""
        sf, quantile = (
            each and partial(self.values, each) for each in (self.method("sf", "ccdf"), self.method("ppf", "icdf"))
        )
        return NativeNull(partial(self.values, self.cdf), sf, None, quantile)

    @property
    def is_elementwise(self) -> bool:
        return self.is_scipys or isinstance(self.cdf, np.ufunc)

    @property
    def is_scipys_cdf(self) -> bool:
        """Whether it is a distribution function that SciPy itself defines, which needs no check that it rises."""
        return (
            type(self.dist).__module__.startswith("scipy.") and self.cdf.__name__ == "cdf" if self.is_scipys else False
        )

    def with_decimal_parameters(self) -> "Null":
        """With each parameter that is a narrow float read as the decimal that it prints as."""
        if not self.is_classic or not any(map(is_narrow_number, (*self.positional, *self.keywords.values()))):
            return self
        keywords = {name: as_printed(each) for name, each in self.keywords.items()}
        return Null.of(getattr(self.dist(*map(as_printed, self.positional), **keywords), self.cdf.__name__), ())

    def shape(self) -> Shape:
        """The shape of the parameters together, for a distribution of SciPy's or a ufunc."""
        if isinstance(self.cdf, np.ufunc):
            return np.broadcast_shapes(*map(np.shape, self.args))
        are_numbers = self.is_classic and not any(map(_shape, (*self.positional, *self.keywords.values())))
        if are_numbers or not hasattr(self.owner, "support"):
            return ()
        return tuple(np.shape(self.owner.support(*self.args)[0]))

    def _from_formula(self, x: Doubles) -> Doubles | None:
        if not self.is_scipys or self.is_discrete or self.cdf.__name__ != "cdf":
            return None
        dist = self.dist if is_plain_frozen(self.owner) and not self.args else self.owner
        formulas = Formulas.of(dist, self.positional, self.keywords)
        return formulas.continuous_cdf(x) if formulas else None

    def values(self, function: Callable[..., ArrayLike], x: Doubles, args: Iterable[Any] | None = None) -> NDArray[Any]:
        if function is self.cdf and args is None and (quick := self._from_formula(x)) is not None:
            return quick
        given = x if self.is_elementwise else x.copy()
        result = real_array(function(given, *(self.args if args is None else args)), "the result of cdf")
        if result.shape != x.shape:
            raise ValueError(f"cdf returned shape {result.shape} for a sample of shape {x.shape}")
        return result

    def checked(self, rows: Rows, u: NDArray[Any], noise: float) -> Doubles:
        """F at each value, brought into [0, 1]. An error names the value that is outside."""
        u = u.astype(np.float64, copy=False)
        if u.size == 0:
            return u
        least, greatest, slack = u.item(u.argmin()), u.item(u.argmax()), max(noise, _OVERSHOOT)
        if not (least >= -slack and greatest <= 1 + slack):
            row, column = np.argwhere(~((u >= -slack) & (u <= 1 + slack)))[0]
            result = "NaN" if np.isnan(u[row, column]) else u[row, column]
            name = str(getattr(self.dist, "name", self.owner))
            is_circular = "vonmises" in name.lower() and not np.isnan(u[row, column])
            advice = ": wrap the angles into the period from loc - pi to loc + pi" if is_circular else ""
            raise ValueError(f"cdf returned {result} for {rows.values[row, column]}, which is outside [0, 1]{advice}")
        return u.clip(0, 1) if least < 0 or greatest > 1 else u


class Pairing:
    """A null's parameters, broadcast against the sample with its tested axis last."""

    def __init__(self, null: Null, rows: Rows, outer: Shape) -> None:
        self.null, self.rows, self.whole = null, rows, (*outer, rows.values.shape[1])
        if null.is_elementwise:
            shapes = [null.shape()]
        else:
            bound = (*null.cdf.args, *null.cdf.keywords.values()) if isinstance(null.cdf, partial) else ()
            shapes = list(map(_shape, (*null.args, *bound)))
        fitting = [shape for shape in shapes if shape and _fits(shape, self.whole)]
        self.is_paired = bool(fitting)
        # Whether all the values of a row have one distribution.
        self.is_one_distribution = all(shape[-1] == 1 for shape in fitting)
        self._results: dict[object, NDArray[Any]] = {}

    def block(self, part: slice) -> Rows:
        """A function of unknown kind gets each sample sorted, as from SciPy, unless parameters go with its values."""
        return (
            self.rows[part].sorted() if self.is_one_distribution and not self.null.is_elementwise else self.rows[part]
        )

    def cdf(self, part: slice, rows: Rows) -> Doubles:
        """F at each value of `rows`, which is that block."""
        u = self.null.checked(rows, *self.evaluate(self.null.cdf, part, rows))
        if self.is_one_distribution and not self.null.is_scipys_cdf:
            require_rising(rows.values, u, rows.counts)
        return u

    def at_points(self, function: Callable[..., ArrayLike], row: int, points: Doubles) -> NDArray[Any]:
        """The function of one row's distribution, at points that may lie outside its support."""
        null = self.null
        with np.errstate(all="ignore"):
            if not self.is_paired:
                return null.values(function, points)
            if null.is_classic or not null.is_scipys:
                own = self.of_row(row)
                return own.values(getattr(own.owner, function.__name__) if null.is_classic else function, points)
            # SciPy's newer objects cannot be sliced, so every row's distribution gets the points.
            every = np.broadcast_to(points, (*self.whole[:-1], len(points)))
            return np.asarray(null.values(function, every).reshape(-1, len(points))[row])

    def of_row(self, row: int) -> Null:
        """The classic distribution or the function of one row, whose values all have one distribution."""

        def own(parameter: Any) -> Any:
            is_paired = (shape := _shape(parameter)) and _fits(shape, self.whole)
            return np.broadcast_to(parameter, (*self.whole[:-1], 1)).flat[row] if is_paired else parameter

        null = self.null
        if not null.is_classic or null.dist is null.owner:
            return replace(null, args=tuple(map(own, null.args)))
        frozen = null.dist(*map(own, null.positional), **{name: own(each) for name, each in null.keywords.items()})
        return Null.of(getattr(frozen, null.cdf.__name__), ())

    def evaluate(
        self, function: Callable[..., ArrayLike], part: slice, rows: Rows, shift: int = 0
    ) -> tuple[NDArray[Any], float]:
        """The function at the values plus `shift`, or zero past a sample's end, and the noise of its type."""
        null, x = self.null, rows.values + shift if shift else rows.values
        if null.is_elementwise and self.is_paired:
            # SciPy's objects cannot be sliced, so they are called once.
            if (key := (function, shift)) not in self._results:
                given = self.rows.as_given()
                self._results[key] = self.rows.paired(
                    null.values(function, given.reshape(self.whole) + shift).reshape(given.shape)
                )
            results = self._results[key][part]
            return Rows(results, rows.counts).padded(0.0), noise_of(results)
        if null.is_elementwise and len(x) and rows.is_full:
            results = null.values(function, x) if len(x) > 1 else null.values(function, x[0])[None]
            return results, noise_of(results)
        last = results = np.zeros_like(x)
        for row, count in enumerate(rows.counts.tolist()):
            if count:
                args = self._args_of(part.start + row, count) if self.is_paired else None
                results[row, :count] = last = null.values(function, x[row, :count], args)
        return results, noise_of(last)

    def _args_of(self, row: int, count: int) -> Iterable[Any]:
        for arg in self.null.args:
            shape, columns = _shape(arg), self.rows.columns
            if not shape or not _fits(shape, self.whole) or (len(shape) == 1 and (shape == (1,) or columns is None)):
                yield arg
                continue
            own = np.broadcast_to(arg, (*self.whole[:-1], shape[-1]))[np.unravel_index(row, self.whole[:-1])]
            yield own if shape[-1] == 1 or columns is None else own[columns[row, :count]]
