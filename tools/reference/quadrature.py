"""The direct sum when it is too long to add.

Its terms are then an analytic function of j that is negligible at both ends, so by Poisson's
formula the sum equals the integral. With j = (n - c) / (1 + e^-s), the trapezoidal rule in s
doubles its good bits, at least, each time the step is halved. tools/tests holds it to the sums.
"""

from collections.abc import Callable
from itertools import count

from flint import arb

from .truth import Truth

# The CDF and the density cancel up to 36 bits, at n = 2^53.
CUT_OFF = -100  # in the logarithm of a term, from the peak's
AGREEMENT = arb(2) ** -68  # with the rule of twice the step

Summand = Callable[[arb], tuple[arb, arb]]


def summand(n: int, x: arb) -> Summand:
    """ln(term dj/ds), and the term's logarithmic derivative in x."""
    c = n * x
    span = n - c
    constant = arb(n + 1).lgamma() - n * arb(n).log() + (c / span).log()

    def at(s: arb) -> tuple[arb, arb]:
        q = span / (1 + s.exp())
        j = span - q
        p, m = c + j, n - j
        log = constant - j.lgamma() - (m + 1).lgamma() + (j - 1) * p.log() + (m + 1) * q.log()
        return log, (j * q - n * c * c) / (x * p * q)

    return at


def peak(at: Summand) -> tuple[arb, arb, arb]:
    """A place near the greatest term, its logarithm, and a step over which that bends little."""
    s, step = arb(0), arb(16)
    top = at(s)[0]
    while True:
        left, right = at(s - step)[0], at(s + step)[0]
        if left > top or right > top:
            s, top = (s - step, left) if left > right else (s + step, right)
        elif step <= 0.25 and 2 * top - left - right < 0.4:
            return s, top, step
        else:
            step /= 2


def integral(n: int, x: arb) -> Truth:
    at = summand(n, x)
    centre, top, step = peak(at)

    def rule(origin: arb, step: arb) -> tuple[arb, arb]:
        level, slope = arb(0), arb(0)
        for indices in (count(0), count(-1, -1)):
            for index in indices:
                log, rate = at(origin + index * step)
                term = log.exp()
                level, slope = level + term, slope + term * rate
                if log - top < CUT_OFF:
                    break
        return level * step, slope * step

    step *= 0.75
    sf, slope = rule(centre, step)
    for _ in range(6):
        between, between_slope = rule(centre + step / 2, step)
        agreed = abs(between - sf) < AGREEMENT * sf
        sf, slope, step = (sf + between) / 2, (slope + between_slope) / 2, step / 2
        if agreed:
            return Truth(sf, 1 - sf, -slope)
    raise ArithmeticError(f"the rule does not settle at n = {n}, x = {x}")
