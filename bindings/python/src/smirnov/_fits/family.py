"""A family of SciPy's kind: which of its parameters are fitted, and what is known of its support."""

from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from .._scipy import Batched, is_valid, named, own_name, require_stats, shape_names, support_of, whole_shapes
from .._types import Doubles

# Shapes at which a family is tried. Each family allows several of them.
_TRIALS = (0.75, 2.0, 0.25, 7.0, 1.5, 3.0, -0.25, 30.0, 0.0625, -1.5)
# A family of many shapes is tried at fewer values of each, so that there are no more trials than this.
_MOST_TRIALS = 2000


class Family:
    """`known` has the parameters that are not fitted, and `free` names the others. `trials` has valid shapes."""

    def __init__(self, dist: Any, known: dict[str, Any]) -> None:
        stats = require_stats("ks_fit")
        self.dist = dist = named(dist) if isinstance(dist, str) else dist
        if not isinstance(dist, stats.rv_continuous | stats.rv_discrete):
            raise ValueError(
                "dist must be a family, such as scipy.stats.gamma or its name, with known parameters as keywords"
            )
        self.name, self.is_discrete = own_name(dist), isinstance(dist, stats.rv_discrete)
        if self.name == "vonmises":
            raise ValueError(
                "vonmises is circular, and this test depends on where a circle is cut. If the mean direction is known, "
                "wrap the angles to within pi of it, and fit vonmises_line with that loc."
            )
        self.shapes = shape_names(dist)
        self.names = [*self.shapes, "loc"] if self.is_discrete else [*self.shapes, "loc", "scale"]
        if unknown := sorted(set(known) - set(self.names)):
            hint = self._hint(unknown[0], known[unknown[0]])
            raise TypeError(f"{dist.name} has no parameter {unknown[0]!r}: it has {', '.join(self.names)}{hint}")
        self.known = {name: float(value) for name, value in known.items() if value is not None}
        # A shape may be an infinite bound.
        placement = [self.known.get("loc", 0), self.known.get("scale", 1)]
        if np.isnan(list(self.known.values())).any() or not np.isfinite(placement).all() or placement[1] <= 0:
            raise ValueError("the known parameters must be numbers, with loc and scale finite and the scale positive")
        if self.is_discrete:
            self._require_given([*whole_shapes(dist), *["loc"] * ("loc" in known)])
        self._require_given(["a"] * (self.name == "erlang"))
        self.trials = self._trials()
        with np.errstate(all="ignore"):
            # The ends for loc = 0 and scale = 1, at each trial.
            self.ends = np.array([end + np.zeros(len(self.trials)) for end in support_of(dist, self.trials.T)])
        defaults = self._defaults()
        self.known |= {name: value for name, value in defaults.items() if name not in known}
        # Those of `loc` and `scale` that place an end of the support, and that the caller could have had fitted.
        self.held = [] if self.is_discrete else [name for name in defaults if name in self.known]
        self.free = tuple(name for name in self.names if name not in self.known)
        if not self.free:
            raise ValueError(f"nothing is left to fit of {dist.name}, so use kstest.{self._advice_on_ends()}")

    def _hint(self, keyword: str, value: Any) -> str:
        """For a keyword of SciPy's own `fit`, such as floc, fix_a or f0."""
        spellings = {f"{prefix}{name}": name for name in self.names for prefix in ("f", "fix_")}
        name = (spellings | {f"f{k}": name for k, name in enumerate(self.shapes)}).get(keyword)
        return f". To fix {name}, pass {name}={value!r}" if name else ""

    def _defaults(self) -> dict[str, float]:
        """`loc` is 0 if it places an end of the support, and `scale` is 1 if it places the other.

        An end that is a shape, such as those of truncnorm, is placed by that shape. There `loc` is held only if the
        family lies wholly above it, and `scale` only if the shapes can do its work.
        """
        if self.is_discrete:
            return {"loc": 0.0}
        with np.errstate(all="ignore"):
            moved = np.array(
                [end + np.zeros(len(self.trials)) for end in support_of(self.dist, self.trials.T * 1.25 + 1)]
            )
        is_finite = np.isfinite(self.ends).all(axis=1)
        is_placed = is_finite & (moved == self.ends).all(axis=1)
        if is_placed.all() or (is_finite.all() and self._scale_is_redundant()):
            return {"loc": 0.0, "scale": 1.0}
        return {"loc": 0.0} if is_placed.any() or self._is_positive() else {}

    def _is_positive(self) -> bool:
        """Whether the support has a lower end, and no valid shapes put that below 0."""
        lowered = np.array(list(product(_TRIALS, repeat=len(self.shapes))))
        with np.errstate(all="ignore"):
            lows = support_of(self.dist, lowered.T)[0] + np.zeros(len(lowered))
        return (
            bool(self.shapes) and np.isfinite(self.ends[0]).all() and (lows[is_valid(self.dist, lowered.T)] >= 0).all()
        )

    def _scale_is_redundant(self) -> bool:
        """Whether the ends are shapes, and doubling them is the same as doubling the scale, as for loguniform."""
        shapes, ends = self.trials[0], self.ends[:, 0]
        if not np.isin(ends, shapes).all():
            return False
        x, doubled = ends[0] + np.ptp(ends) * np.array([0.2, 0.7]), np.where(np.isin(shapes, ends), 2, 1) * shapes
        with np.errstate(all="ignore"):
            return bool(np.allclose(self.dist.cdf(2 * x, *doubled), self.dist.cdf(x, *shapes), rtol=1e-9, atol=0))

    def _advice_on_ends(self) -> str:
        keywords = " and ".join(f"{name}=None" for name in self.held)
        return f" To fit its end{'s' * (len(self.held) > 1)}, pass {keywords}." if keywords else ""

    def _require_given(self, whole: list[str]) -> None:
        if missing := [name for name in whole if name not in self.known]:
            raise ValueError(
                f"{' and '.join(missing)} of {self.dist.name} must be whole, so cannot be fitted and must be given, as "
                f"in {missing[0]}=..."
            )

    def _trials(self) -> Doubles:
        free = [name for name in self.shapes if name not in self.known]
        values = _TRIALS[: int(_MOST_TRIALS ** (1 / max(len(free), 1)))]
        choices = ([self.known[name]] if name in self.known else values for name in self.shapes)
        trials: Doubles = np.array(list(product(*choices)))
        if not self.shapes:
            return trials
        trials = np.compress(is_valid(self.dist, trials.T), trials, axis=0)
        if not trials.size:
            advice = f", or {' and '.join(free)} must be given too" if free else ""
            raise ValueError(f"the known parameters are not valid for {self.dist.name}{advice}")
        # A shape that is valid only at whole trials must be whole.
        wholes = [name for name, each in zip(self.shapes, trials.T, strict=True) if (each == each.round()).all()]
        self._require_given(wholes)
        return trials

    @cached_property
    def formulas(self) -> Batched:
        return Batched(self.dist, self.trials[0])

    @cached_property
    def positives(self) -> set[str]:
        """The scale, and the free shapes that are valid only if they are positive."""
        found = {"scale"}
        for column, name in enumerate(self.shapes):
            negated = self.trials * np.where(np.arange(len(self.shapes)) == column, -1, 1)
            if name in self.free and (self.trials[:, column] > 0).all() and not is_valid(self.dist, negated.T).any():
                found.add(name)
        return found

    @cached_property
    def probabilities(self) -> set[str]:
        """The names of the positive shapes that are valid only under 1."""
        columns = zip(self.shapes, self.trials.T, strict=True)
        return {name for name, each in columns if name in self.positives and (each < 1).all()}

    def end_moves(self, side: int) -> bool:
        """Whether a free parameter moves the lower end of the support (0) or the upper (1)."""
        ends = self.ends[side]
        by_scale = "scale" in self.free and ends[0] != 0
        return bool((ends != ends[0]).any() or (np.isfinite(ends[0]) and ("loc" in self.free or by_scale)))

    def end_shape(self, side: int) -> str | None:
        """The free shape that is itself the lower end of the support (0) or the upper (1), if there is one."""
        columns = zip(self.shapes, self.trials.T, strict=True)
        return next((name for name, each in columns if name in self.free and (each == self.ends[side]).all()), None)

    def fixed_end(self, side: int) -> float | None:
        """The end of the support on one side, if it is finite and no free parameter moves it."""
        if self.end_moves(side) or np.isinf(self.ends[side, 0]):
            return None
        return float(self.known.get("loc", 0) + self.known.get("scale", 1) * self.ends[side, 0])

    def require_support(self, values: Doubles, reach: float) -> None:
        """Names a value that no member of the family allows, even if it stands for any within `reach` of itself."""
        loc, scale = self.known.get("loc", 0), self.known.get("scale", 1)
        for side, sign in enumerate((-1, 1)):
            end, value = loc + scale * self.ends[side, 0], values.max() if side else values.min()
            if np.isinf(value):
                raise ValueError(f"the sample has an infinite value, {value}")
            if not self.end_moves(side) and sign * (value - end) - reach > (-1e-9 * reach):
                raise ValueError(self.outside(value))

    def _with_known(self) -> str:
        return f"{self.dist.name} with {', '.join(f'{name}={each:g}' for name, each in self.known.items())}"

    def outside(self, value: float) -> str:
        if not self.is_discrete and value in (self.fixed_end(0), self.fixed_end(1)):
            return self.on_end(value)
        # SciPy's geom counts trials from 1, where others count failures from 0.
        is_shifted = self.is_discrete and value == 0 and self.fixed_end(0) == 1 and not self.known["loc"]
        return (
            f"{value} is not inside the support of {self._with_known()}. A value outside the family's support cannot "
            f"be tested.{self._advice_on_ends()}{' If it was rounded, pass its resolution.' * (not self.is_discrete)}"
            f"{' This family starts at 1: for counts that start at 0, pass loc=-1.' * bool(is_shifted)}"
        )

    def on_end(self, value: float) -> str:
        """For a value at a fixed end, where the density is 0 or infinite."""
        return (
            f"{value} is not inside the support of {self._with_known()}, but on its end, so the likelihood has no "
            f"maximum. {advice_on_end(value, is_lower=value == self.fixed_end(0))}{self._advice_on_ends()}"
        )


def advice_on_end(value: float, *, is_lower: bool) -> str:
    """For observations at an end of the support, such as the dry months of a record of rainfall."""
    others = "the positive values" if is_lower and value == 0 else "the other values"
    what = "Zeros" if value == 0 else f"Values of {value:g}"
    return (
        f"{what} may be a mass of their own, which no continuous family has: then test {others} alone, as "
        f"x[x {'>' if is_lower else '<'} {value:g}]. If they are only rounded, pass the resolution."
    )
