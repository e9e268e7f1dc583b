"""Values that lie on a coarse grid, but were printed to fewer digits than it needs, as inches are in centimetres.

With a step h and a last digit u, each value is within u/2 of origin + k·h, and no two distinct values share their k.
"""

import numpy as np

from .._types import Doubles

# Doubles may put two values that were printed half a digit each way this fraction further apart.
_SLACK = 1e-6


def last_digit(step: float) -> float:
    """The greatest power of ten that divides the step of a grid, or the step itself if it is no short decimal."""
    powers = (10.0**power for power in range(int(np.floor(np.log10(step * (1 + _SLACK)))), -20, -1))
    return next((unit for unit in powers if abs(step / unit - round(step / unit)) < _SLACK), step)


def printed_origin(values: Doubles, step: float, digit: float, noise: float) -> tuple[float, bool] | None:
    """A point of the grid of this step that rising, distinct values were printed from, and whether it is a sure one.

    It is sure if the grid passes through 0. Otherwise it is the middle of those that would do. There may be none.
    """
    reach, middle = digit * (1 + _SLACK) / 2 + noise, values[len(values) // 2]
    phases = np.sort((values - middle) % step)
    gaps = np.diff(phases, append=phases[0] + step)
    if step <= 2 * reach or step - gaps.max() > 2 * reach:
        return None
    inferred = middle + phases[gaps.argmax()] - (step - gaps.max()) / 2
    for origin, is_sure in ((round(middle / step) * step, True), (inferred, False)):
        cells = np.round((values - origin) / step)
        if (abs(values - origin - cells * step) <= reach).all() and (np.diff(cells) > 0).all():
            return float(origin), is_sure
    return None
