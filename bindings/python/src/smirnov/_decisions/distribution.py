"""One distribution, with what bands, power and plots need of it: F, its left limits and its quantiles."""

from typing import Any

import numpy as np

from .._nulls.checks import HARMLESS_RATIO, require_rising
from .._nulls.discrete import SAME_VALUE, Discrete, discrete_of
from .._nulls.null import Null
from .._result import FitResult
from .._types import Doubles, NativeNull

# A function of unknown kind is checked at 0 and at these distances from it, on both sides.
_PROBES = np.geomspace(1e-12, 1e100, 1200)
# At the outermost of them it must be within this of 0 and of 1.
_END_TOLERANCE = 1e-6
# It is searched for jumps at these levels, which are no simple fractions.
_LEVELS = np.arange(1, 16) / (5 * np.pi)


class Distribution:
    """From a SciPy distribution, its name, or a continuous distribution function."""

    def __init__(self, given: object, name: str) -> None:
        if isinstance(given, FitResult):
            raise ValueError(
                f"{name} is a fit, whose parameters came from a sample: use its critical_value, or plot it"
            )
        self.name, self.null = name, (null := Null.of(given, (), name))
        if null.is_classic and null.dist is null.owner and null.dist.numargs:
            raise ValueError(f"{name} needs its parameters: pass it frozen, as {null.dist.name}({null.dist.shapes})")
        if null.is_elementwise and null.shape():
            raise ValueError(f"{name} must be one distribution, so its parameters cannot be arrays")
        self.discrete: Discrete | None = discrete_of(null, (1,), None) if null.is_discrete else None
        if null.is_discrete and not (self.discrete and null.is_scipys):
            raise ValueError(f"{name} is discrete, but is not SciPy's: pass scipy.stats.rv_discrete(values=...)")
        if not null.is_scipys_cdf and not null.is_discrete:
            self._require_distribution_function(name)
        elif not null.is_discrete and np.isnan(self.quantile(np.array([0.5]))).any():
            raise ValueError(f"the parameters of {name} are not valid")

    def _require_distribution_function(self, name: str) -> None:
        x = np.concatenate([-_PROBES[::-1], [0], _PROBES])
        with np.errstate(all="ignore"):
            u = np.asarray(self.null.values(self.null.cdf, x), dtype=np.float64)
        if not (abs(u[0]) < _END_TOLERANCE and abs(u[-1] - 1) < _END_TOLERANCE) or np.isnan(u).any():
            raise ValueError(f"{name} must be a distribution function at every number, rising from 0 to 1")
        require_rising(x, u)

    def require_continuous(self, n: int) -> None:
        """For a null of n values. The steps of a function of unknown kind must be too small to matter."""
        if self.null.is_scipys_cdf or self.discrete:
            return
        x = self.quantile(_LEVELS)
        if (self.cdf(x) - self.cdf(np.nextafter(x, -np.inf))).max() > max(1 / (HARMLESS_RATIO * n), _END_TOLERANCE):
            raise ValueError(
                f"{self.name} has jumps, so it is no continuous distribution. If it is the ECDF of another sample, "
                "pass both samples to ks_2samp or plot. If it is a known discrete distribution, pass "
                "scipy.stats.rv_discrete(values=...)"
            )

    def native(self) -> NativeNull:
        return self.discrete.remembering().native if self.discrete else self.null.native()

    def cdf(self, x: Doubles, *, is_left: bool = False) -> Doubles:
        u, is_finite = (x > 0).astype(np.float64), np.isfinite(x)
        with np.errstate(all="ignore"):
            u[is_finite] = self.null.values(self.null.cdf, self._clear_of_jumps(x[is_finite], is_left=is_left))
        return u.clip(0, 1)

    def left_limit(self, x: Doubles) -> Doubles:
        """P(X < x)."""
        return self.cdf(x, is_left=True)

    def _clear_of_jumps(self, x: Doubles, *, is_left: bool) -> Doubles:
        """Points with the same F, or its left limit, which SciPy's subtraction of loc cannot round across a jump."""
        if self.discrete is None:
            return x
        null = self.discrete.native
        moved = x + (-1 if is_left else 1) * np.maximum(SAME_VALUE * (abs(x) + abs(null.shift)), 5e-324)
        if null.probabilities.size:
            return np.asarray(moved)
        return np.asarray(np.floor(moved - null.shift) + null.shift + (0.5 if null.shift % 1 else 0))

    def quantile(self, u: Doubles) -> Doubles:
        """The least x with F(x) ≥ u, for u in (0, 1). Without a formula, it bisects the doubles in their order."""
        if formula := self.null.method("ppf", "icdf"):
            with np.errstate(all="ignore"):
                return np.asarray(formula(u), dtype=np.float64)
        greatest = _PROBES[-1].view(np.int64)
        low, high = np.full(u.shape, -greatest), np.full(u.shape, greatest)
        while (high > low + 1).any():
            middle = (low >> 1) + (high >> 1) + (low & high & 1)
            is_reached = self.cdf(_double_at(middle)) >= u
            low, high = np.where(is_reached, low, middle), np.where(is_reached, middle, high)
        return _double_at(high)


def _double_at(ranks: Any) -> Doubles:
    """The doubles that are so many steps from 0."""
    return np.asarray(np.copysign(abs(ranks).view(np.float64), ranks))
