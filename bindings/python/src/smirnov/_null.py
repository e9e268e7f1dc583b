"""The distribution that a sample is tested against, and its values there."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._rows import Rows, real_array
from ._scipy import require
from ._types import Doubles

# A distribution function's own rounding may make it fall, or leave [0, 1], by this much.
_NOISE = 1e-9


def named(name: str) -> Any:
    stats = require("stats", f"the distribution's name {name!r}")
    distribution = getattr(stats, name, None)
    if not isinstance(distribution, stats.rv_continuous | stats.rv_discrete):
        raise ValueError(f"scipy.stats has no distribution named {name!r}")
    return distribution


def is_null(cdf: object) -> bool:
    return isinstance(cdf, str) or callable(getattr(cdf, "cdf", cdf))


@dataclass(frozen=True)
class Null:
    cdf: Callable[..., ArrayLike]
    pmf: Callable[..., ArrayLike] | None  # of a discrete distribution
    args: tuple[Any, ...]
    is_elementwise: bool

    @classmethod
    def of(cls, cdf: object, args: Any) -> "Null":
        """From a function, an object with a `cdf` method, or the name of a SciPy distribution."""
        if not is_null(cdf):
            raise ValueError(f"cdf must be a function, a distribution or the name of one, not {type(cdf).__name__}")
        function: Any = named(cdf).cdf if isinstance(cdf, str) else getattr(cdf, "cdf", cdf)
        owner: Any = getattr(function, "__self__", None)
        # All of SciPy's newer distributions have both a pmf and a pdf.
        is_discrete = hasattr(owner, "pmf") and (
            not hasattr(owner, "pdf") or any(kind.__name__ == "DiscreteDistribution" for kind in type(owner).__mro__)
        )
        is_ours_or_scipys = type(getattr(owner, "dist", owner)).__module__.startswith(("scipy.stats.", "smirnov."))
        return cls(
            function,
            owner.pmf if is_discrete else None,
            tuple(args),
            is_ours_or_scipys or isinstance(function, np.ufunc),
        )

    def ordered(self, rows: Rows) -> Rows:
        """Any other function gets each sample sorted, as from SciPy, unless `args` go with its values one to one."""
        if self.is_elementwise or any(getattr(arg, "shape", None) == rows.values.shape[1:] for arg in self.args):
            return rows
        return rows.sorted()

    def _at(self, function: Callable[..., ArrayLike], rows: Rows) -> tuple[Doubles, float]:
        """The function's values, and how far its type may round them."""

        def call(values: Doubles) -> Any:
            result = real_array(
                function(values if self.is_elementwise else values.copy(), *self.args), "the result of cdf"
            )
            if result.shape != values.shape:
                raise ValueError(f"cdf returned shape {result.shape} for a sample of shape {values.shape}")
            return result

        if self.is_elementwise and len(rows.values) > 1 and rows.is_full:
            last = call(rows.values)
            results = last.astype(np.float64, copy=False)
        else:
            last = results = np.zeros_like(rows.values)
            for result, values, count in zip(results, rows.values, rows.counts.tolist(), strict=True):
                if count:
                    result[:count] = last = call(values[:count])
        return results, max(_NOISE, 8 * float(np.finfo(last.dtype).eps) if last.dtype.kind == "f" else 0)

    def at(self, rows: Rows) -> Doubles:
        """F at each value, checked, and brought into [0, 1]."""
        u, noise = self._at(self.cdf, rows)
        if u.size == 0:
            return u
        least, greatest = u.min(), u.max()
        if not (least >= -noise and greatest <= 1 + noise):
            row, column = np.argwhere(~((u >= -noise) & (u <= 1 + noise)))[0]
            result = "NaN" if np.isnan(u[row, column]) else u[row, column]
            raise ValueError(f"cdf returned {result} for {rows.values[row, column]}, which is outside [0, 1]")
        values, each = rows.padded(rows.values[:, :1]), np.arange(len(u))
        if (u[each, values.argmin(axis=1)] > u[each, values.argmax(axis=1)] + noise).any():
            raise ValueError("cdf decreases from the sample's least value to its greatest")
        return u.clip(0, 1) if least < 0 or greatest > 1 else u

    def just_below(self, rows: Rows, u: Doubles) -> Doubles:
        """The left limits of a discrete F. Where they are its values 1 lower, those have no rounding error."""
        assert self.pmf is not None
        left = u - np.nan_to_num(self._at(self.pmf, rows)[0])
        lower = self._at(self.cdf, Rows(rows.values - 1, rows.counts))[0]
        return np.where(abs(left - lower) < 1e-13, lower, left).clip(0, 1)
