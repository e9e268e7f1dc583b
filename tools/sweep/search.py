"""Climbs from a bad case to a worse one.

An error above half an ulp shows only where the true value is nearly midway between two doubles.
So each site is probed at thousands of adjacent arguments, against a parabola through three
reference values, and the worst of them is then measured against its own reference.
"""

from math import copysign, ulp
from random import Random

import numpy as np
from flint import arb

from ..library import call, call_array
from ..reference import FORWARD, TWO_SIDED, value
from ..reference.cases import Case
from ..reference.points import MAX_N, is_inside

HALF_WIDTH = 4096

Scored = tuple[float, Case]


def truth(function: str, n: int, argument: float) -> arb:
    """A quantile's search starts from the library's answer, which changes its time but not its end."""
    start = call(function, n, argument)
    return value(function, n, argument, start if 0 < start < 1 else None)


def score(case: Case) -> Scored:
    return case.error(call(case.function, case.n, case.argument)), case


def is_argument(function: str, n: int, argument: float) -> bool:
    if function in ("kolmogorov", "kolmogc", "kolmogp"):
        return 0.038 < argument < 21
    if function.endswith("isf_log"):
        return -1e300 < argument < 0
    return is_inside(TWO_SIDED if function.removeprefix(TWO_SIDED) in FORWARD and "_" in function else "", n, argument)


def probe(function: str, n: int, centre: float) -> Scored | None:
    offsets = np.arange(-HALF_WIDTH, HALF_WIDTH + 1)
    arguments = centre + offsets * ulp(centre)
    if not (is_argument(function, n, arguments[0]) and is_argument(function, n, arguments[-1])):
        return None
    left, middle, right = (truth(function, n, float(arguments[i])) for i in (0, HALF_WIDTH, -1))
    base = Case.of(function, n, centre, middle)
    gap, share = ulp(base.truncated), offsets / HALF_WIDTH
    slope, bend = (float(part / (2 * gap)) for part in (right - left, right + left - 2 * middle))
    expected = copysign(base.fraction, base.truncated) + share * (slope + share * bend)
    misses = abs((call_array(function, n, arguments) - base.truncated) / gap - expected)
    argument = float(arguments[misses.argmax()])
    return score(Case.of(function, n, argument, truth(function, n, argument)))


def climb(start: Scored, steps: int) -> Scored:
    best, random = start, Random(repr(start))
    for step in range(steps):
        case, reach = best[1], 2 ** random.uniform(-14, -2) if step else 0
        n = min(MAX_N, round(case.n * 2 ** random.gauss(0, reach)))
        # Half the moves keep nx, and half keep x.
        follow = case.n / n if n and random.random() < 0.5 else 1
        found = probe(case.function, n, case.argument * follow * 2 ** random.gauss(0, reach))
        if found and found[0] > best[0]:
            best = found
    return best
