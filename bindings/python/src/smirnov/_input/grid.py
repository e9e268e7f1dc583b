"""The grid that rounded values lie on."""

from dataclasses import dataclass
from numbers import Real

import numpy as np

from .._types import Doubles

# A value that was printed to a few digits may miss its grid by this share of a step.
_MOST_MISS = 1e-3
# Arithmetic leaves a value within a few units of its last place, in doubles or in singles.
_NOISES = 8 * float(np.finfo(np.float64).eps), float(np.finfo(np.float32).eps)
# A step can be seen only if it is this many times that noise.
_CLEAR = 100
# A step that is no decimal, such as a third, is looked for down to this fraction of the least gap.
_MOST_PARTS = 12
# Past this many steps, a double cannot hold the ends of a cell.
_MOST_STEPS = 2.0**51


def _noises(values: Doubles) -> list[float]:
    with np.errstate(over="ignore"):
        may_be_single = bool((values.astype(np.float32) == values).all())
    return [noise * float(abs(values).max()) for noise in _NOISES[: 1 + may_be_single]]


def seeming_step(values: Doubles) -> float | None:
    """The longest step of a grid that holds these rising values, if there is one."""
    values = values[np.isfinite(values)]
    if len(values) < 2 or not np.isfinite(span := float(values[-1]) - float(values[0])):
        return None
    offsets = values - values[0]
    for noise in _noises(values):
        if not (gaps := np.diff(values)[np.diff(values) > noise]).size or not noise > 0:
            continue
        for power in range(int(np.floor(np.log10(gaps.min() + noise))), int(np.ceil(np.log10(_CLEAR * noise))) - 1, -1):
            if (abs(offsets - (wholes := np.round(offsets / 10.0**power)) * 10.0**power) <= noise).all():
                return float(f"{np.gcd.reduce(wholes.astype(np.int64))}e{power}")
        for parts in range(1, _MOST_PARTS + 1):
            step = span / np.round(gaps / gaps.min() * parts).sum()
            if step > _CLEAR * noise and (abs(offsets - np.round(offsets / step) * step) <= 2 * noise).all():
                return float(f"{step:.12g}")
    return None


def checked_resolution(resolution: object) -> float | None:
    """None stands for "auto"."""
    if isinstance(resolution, str) and resolution == "auto":
        return None
    if isinstance(resolution, bool) or not isinstance(resolution, Real) or not 0 < float(resolution) < np.inf:
        raise ValueError(
            "resolution must be the step that the values were rounded to, as a positive number in the sample's unit, "
            f"or 'auto', not {resolution!r}"
        )
    return float(resolution)


@dataclass(frozen=True)
class Grid:
    """Cell k holds the values within half a step of origin + k·step."""

    origin: float
    step: float

    @classmethod
    def of(cls, values: Doubles, step: float | None) -> "Grid":
        """For a sample's distinct values, rising. With no step, it finds one."""
        if not np.isfinite(values[[0, -1]]).all():
            raise ValueError("the sample has an infinite value, which lies on no grid")
        if (step := step or seeming_step(values)) is None:
            raise ValueError("resolution='auto' finds no grid that the values lie on: give the step, or leave it out")
        grid = cls(float(values[len(values) // 2]), step)
        with np.errstate(over="ignore"):
            if not abs(values).max() / step < _MOST_STEPS:
                raise ValueError(f"resolution={step:g} is finer than doubles can hold at these values: leave it out")
        noise = max([0, *(noise for noise in _noises(values) if 4 * noise < step)])
        if (is_off := abs(grid.origin + grid.cells(values) * step - values) > _MOST_MISS * step + noise).any():
            raise ValueError(
                f"{values[is_off][0]} and {grid.origin} are not a whole number of steps apart, so the values do not "
                f"lie on one grid of resolution={step:g}"
            )
        return grid

    def cells(self, values: Doubles) -> Doubles:
        return np.round((values - self.origin) / self.step)


def advice_on_rounding(values: Doubles) -> str:
    """For a sample's distinct values. It is empty if they lie on no grid."""
    step = seeming_step(values)
    return f"If the values were rounded, as they seem to be, pass resolution={step:.12g}." if step else ""
