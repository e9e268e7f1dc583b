"""A family of SciPy's kind: which of its parameters are fitted, and what is known of its support."""

from itertools import product
from typing import Any

import numpy as np

from .._scipy import is_valid, named, own_name, require_stats, shape_names, support_of, whole_shapes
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
            raise TypeError(f"{dist.name} has no parameter {unknown[0]!r}: it has {', '.join(self.names)}")
        self.known = {name: float(value) for name, value in known.items() if value is not None}
        if not np.isfinite(list(self.known.values())).all() or self.known.get("scale", 1) <= 0:
            raise ValueError("the known parameters must be finite, and the scale positive")
        if self.is_discrete:
            self._require_given([*whole_shapes(dist), *["loc"] * ("loc" in known)])
        self.trials = self._trials()
        with np.errstate(all="ignore"):
            # The ends for loc = 0 and scale = 1, at each trial.
            self.ends = np.array([end + np.zeros(len(self.trials)) for end in support_of(dist, self.trials.T)])
        count = 1 if self.is_discrete else int(np.isfinite(self.ends).all(axis=1).sum())
        for name, value in [("loc", 0.0), ("scale", 1.0)][:count]:
            if name not in known:
                self.known[name] = value
        self.free = tuple(name for name in self.names if name not in self.known)
        if not self.free:
            advice = f" To fit its ends, pass loc=None{' and scale=None' * (count == 2)}." * (count > self.is_discrete)
            raise ValueError(f"nothing is left to fit of {dist.name}, so use kstest.{advice}")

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
        wholes = [name for name, each in zip(self.shapes, trials.T, strict=True) if not (each % 1).any()]
        self._require_given([*wholes, *["a"] * (self.name == "erlang")])
        return trials

    def end_moves(self, side: int) -> bool:
        """Whether a free parameter moves the lower end of the support (0) or the upper (1)."""
        ends = self.ends[side]
        by_scale = "scale" in self.free and ends[0] != 0
        return bool((ends != ends[0]).any() or (np.isfinite(ends[0]) and ("loc" in self.free or by_scale)))

    def require_support(self, values: Doubles, reach: float) -> None:
        """Names a value that no member of the family allows, even if it stands for any within `reach` of itself."""
        loc, scale = self.known.get("loc", 0), self.known.get("scale", 1)
        for side, sign in enumerate((-1, 1)):
            end, value = loc + scale * self.ends[side, 0], values.max() if side else values.min()
            if np.isinf(value):
                raise ValueError(f"the sample has an infinite value, {value}")
            if not self.end_moves(side) and sign * (value - end) - reach > (-1e-9 * reach):
                raise ValueError(self.outside(value))

    def outside(self, value: float) -> str:
        given = ", ".join(f"{name}={each:g}" for name, each in self.known.items())
        advice = " If it was rounded, pass its resolution." + " To fit the end, pass loc=None." * ("loc" in self.known)
        return (
            f"{value} is not inside the support of {self.dist.name} with {given}. A value outside the family's support "
            f"cannot be tested.{'' if self.is_discrete else advice}"
        )
