"""The distribution that a sample is tested against, and its values there."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import real_array
from ._rows import Rows
from ._scipy import require
from ._types import Doubles

Shape = tuple[int, ...]


def noise_of(array: NDArray[Any]) -> float:
    """How far its own rounding may make a distribution function fall, or leave [0, 1]."""
    return max(1e-9, 8 * float(np.finfo(array.dtype).eps) if array.dtype.kind == "f" else 0)


def named(name: str) -> Any:
    stats = require("stats", f"the distribution's name {name!r}")
    distribution = getattr(stats, name, None)
    if not isinstance(distribution, stats.rv_continuous | stats.rv_discrete):
        raise ValueError(f"scipy.stats has no distribution named {name!r}")
    return distribution


def is_null(cdf: object) -> bool:
    return isinstance(cdf, str) or callable(getattr(cdf, "cdf", cdf))


def _shape(parameter: Any) -> Shape:
    with suppress(ValueError):
        return np.shape(parameter) if isinstance(parameter, list | tuple) or hasattr(parameter, "shape") else ()
    return ()


def _fits(shape: Shape, whole: Shape) -> bool:
    return len(shape) <= len(whole) and all(
        size in (1, full) for size, full in zip(shape[::-1], whole[::-1], strict=False)
    )


@dataclass(frozen=True)
class Null:
    cdf: Callable[..., ArrayLike]
    args: tuple[Any, ...]
    owner: Any  # the object whose method `cdf` is
    is_scipys: bool
    is_discrete: bool

    @classmethod
    def of(cls, cdf: object, args: Iterable[Any]) -> "Null":
        """From a function, an object with a `cdf` method, or the name of a SciPy distribution."""
        if not is_null(cdf):
            raise ValueError(f"cdf must be a function, a distribution or the name of one, not {type(cdf).__name__}")
        function: Any = named(cdf).cdf if isinstance(cdf, str) else getattr(cdf, "cdf", cdf)
        owner: Any = getattr(function, "__self__", None)
        kinds = type(getattr(owner, "dist", owner)).__mro__
        # All of SciPy's newer distributions have both a pmf and a pdf.
        is_discrete = hasattr(owner, "pmf") and (
            not hasattr(owner, "pdf") or any(kind.__name__ == "DiscreteDistribution" for kind in kinds)
        )
        is_scipys = any(kind.__module__.startswith("scipy.stats.") for kind in kinds)
        return cls(function, tuple(args), owner, is_scipys, is_discrete)

    @property
    def is_elementwise(self) -> bool:
        return self.is_scipys or isinstance(self.cdf, np.ufunc)

    def shape(self) -> Shape:
        """That of the parameters together, for a distribution of SciPy's or a ufunc."""
        if isinstance(self.cdf, np.ufunc):
            return np.broadcast_shapes(*map(np.shape, self.args))
        frozen = getattr(self.owner, "args", ()), getattr(self.owner, "kwds", {}).values()
        is_classic = hasattr(getattr(self.owner, "dist", self.owner), "numargs")
        if not hasattr(self.owner, "support") or (
            is_classic and not any(map(_shape, (*self.args, *frozen[0], *frozen[1])))
        ):
            return ()
        return tuple(np.shape(self.owner.support(*self.args)[0]))

    def values(self, function: Callable[..., ArrayLike], x: Doubles, args: Iterable[Any] | None = None) -> NDArray[Any]:
        given = x if self.is_elementwise else x.copy()
        result = real_array(function(given, *(self.args if args is None else args)), "the result of cdf")
        if result.shape != x.shape:
            raise ValueError(f"cdf returned shape {result.shape} for a sample of shape {x.shape}")
        return result

    def checked(self, rows: Rows, u: NDArray[Any], noise: float, *, is_one_law: bool) -> Doubles:
        """F at each value, brought into [0, 1]."""
        u = u.astype(np.float64, copy=False)
        if u.size == 0:
            return u
        least, greatest = u.min(), u.max()
        if not (least >= -noise and greatest <= 1 + noise):
            row, column = np.argwhere(~((u >= -noise) & (u <= 1 + noise)))[0]
            result = "NaN" if np.isnan(u[row, column]) else u[row, column]
            name = str(getattr(getattr(self.owner, "dist", self.owner), "name", self.owner))
            is_circular = "vonmises" in name.lower() and not np.isnan(u[row, column])
            advice = ": wrap the angles into the period from loc - pi to loc + pi" if is_circular else ""
            raise ValueError(f"cdf returned {result} for {rows.values[row, column]}, which is outside [0, 1]{advice}")
        values, each = rows.padded(rows.values[:, :1]), np.arange(len(u))
        if is_one_law and (u[each, values.argmin(axis=1)] > u[each, values.argmax(axis=1)] + noise).any():
            raise ValueError("cdf decreases from the sample's least value to its greatest")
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
        self.is_one_law = all(shape[-1] == 1 for shape in fitting)
        self._results: dict[object, NDArray[Any]] = {}

    def block(self, part: slice) -> Rows:
        """A function of unknown kind gets each sample sorted, as from SciPy, unless parameters go with its values."""
        return self.rows[part].sorted() if self.is_one_law and not self.null.is_elementwise else self.rows[part]

    def cdf(self, part: slice, rows: Rows) -> Doubles:
        """F at each value of `rows`, which is that block."""
        return self.null.checked(rows, *self.evaluate(self.null.cdf, part, rows), is_one_law=self.is_one_law)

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
        if null.is_elementwise and len(x) > 1 and rows.is_full:
            results = null.values(function, x)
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
