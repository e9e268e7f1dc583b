"""The grid that rounded values lie on, where the caller states its step."""

from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from .._types import Doubles
from .._ufuncs import INFER_RESOLUTION
from .printed import last_digit, printed_origin

# A value that was printed to a few digits may miss its grid by this fraction of a step.
_MOST_MISS = 1e-3
# Arithmetic leaves a value within a few units of its last place, in doubles or in singles.
_NOISES = 8 * float(np.finfo(np.float64).eps), float(np.finfo(np.float32).eps)
# A step can be seen only if it is this many times that noise.
_CLEAR = 100
# A step that is no decimal, such as a third, is looked for down to this fraction of the least gap.
_MOST_PARTS = 12
# Past this many steps, a double cannot hold the ends of a cell.
_MOST_STEPS = 2.0**51
# Values with no more significant digits than this are as they were typed, though a float32 may hold them too.
_TYPED_DIGITS = 8
# A decimal whose last digit is this many times the noise lies within that noise with a probability of 1/8 at most.
_RARE = 16


def _noises(values: Doubles) -> list[float]:
    with np.errstate(over="ignore"):
        may_be_single = bool((values.astype(np.float32) == values).all())
    return [noise * float(abs(values).max()) for noise in _NOISES[: 1 + may_be_single]]


def _distinct(values: Doubles, step: float) -> Doubles:
    """One of each run of rising values that differ only by the noise of their arithmetic."""
    return np.asarray(values[np.diff(values, prepend=-np.inf) > step / 2])


def _clear_noise(values: Doubles, step: float) -> float:
    """The noise of the narrowest type that the values may have passed through, if that leaves the step clear."""
    return max([0, *(noise for noise in _noises(values) if 4 * noise < step)])


def _exact_step(values: Doubles) -> float | None:
    """The longest step of a grid that these rising values lie on, if there is one."""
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


def is_narrow_number(value: object) -> bool:
    return isinstance(value, np.float32 | np.float16)


def as_printed(value: Any) -> Any:
    """A narrow float as the decimal that it stands for, so that float32(0.01) is 0.01. Anything else stays as it is."""
    return float(str(value)) if is_narrow_number(value) else value


def _origin(values: Doubles, step: float) -> float:
    """A point of the grid near the middle of these rising values.

    Values that have passed through a narrow type are all off their grid. If a multiple of half a step, or else a short
    decimal, lies within that rounding, it is the true point.
    """
    middle, size = float(values[len(values) // 2]), float(abs(values).max())
    if all(float(f"{each:.{_TYPED_DIGITS}g}") == each for each in (*values[:8].tolist(), middle)):
        return middle
    noise = max([0, *(noise for noise in _noises(values)[1:] if 4 * noise < step)])
    with np.errstate(over="ignore"):
        if (values.astype(np.float16) == values).all() and 4 * (half := float(np.finfo(np.float16).eps) * size) < step:
            noise = half
    if noise:
        decimals = (round(middle, digits) for digits in range(int(-np.log10(_RARE * noise)) + 1))
        for point in (round(2 * middle / step) * step / 2, *decimals):
            if abs(point - middle) <= noise:
                return point
    return middle


def checked_resolution(resolution: object) -> float:
    """As in C: the step, or 0, or `INFER_RESOLUTION`."""
    if resolution is None or (isinstance(resolution, str) and resolution == "auto"):
        return INFER_RESOLUTION
    if (
        isinstance(resolution, bool)
        or not isinstance(resolution, Real | Decimal)
        or not 0 <= float(resolution) < np.inf
    ):
        raise ValueError(
            "resolution must be the step that the values were rounded to, as a positive number in the sample's unit, "
            f"or 0 to take them as they are, or 'auto', not {resolution!r}"
        )
    return float(as_printed(resolution))


@dataclass(frozen=True)
class Grid:
    """Cell k holds the values within half a step of origin + k·step."""

    origin: float
    step: float
    # Whether the values were printed from it to so few digits that its position is known only roughly.
    is_inferred: bool = False

    @classmethod
    def of(cls, values: Doubles, step: float) -> "Grid":
        """For a sample's distinct values, rising."""
        if not np.isfinite(values[[0, -1]]).all():
            raise ValueError("the sample has an infinite value, which lies on no grid")
        with np.errstate(over="ignore"):
            if not abs(values).max() / step < _MOST_STEPS:
                raise ValueError(f"resolution={step:g} is finer than doubles can hold at these values: leave it out")
        grid = cls(origin := _origin(values, step), step)
        is_off = abs(origin + grid.cells(values) * step - values) > _MOST_MISS * step + _clear_noise(values, step)
        if not is_off.any():
            return grid
        if exact := _exact_step(values):
            digit = last_digit(exact)
            if printed := printed_origin(_distinct(values, digit), step, digit, _clear_noise(values, digit)):
                return cls(printed[0], step, is_inferred=not printed[1])
        raise ValueError(
            f"{values[is_off][0]} and {values[len(values) // 2]} are not a whole number of steps apart, so the values "
            f"do not lie on one grid of resolution={step:g}. Leave it out, and their cells are inferred"
        )

    def cells(self, values: Doubles) -> Doubles:
        return np.round((values - self.origin) / self.step)
