"""Polynomials in multiprecision: fitting, evaluation, and rounding of their coefficients."""

from collections.abc import Callable, Sequence
from math import ceil, log10

from flint import arb, arb_poly

Function = Callable[[arb], arb]


def nodes(low: float, high: float, count: int) -> list[arb]:
    """Chebyshev points, as exact balls so that they can be cache keys."""
    middle, half = (arb(high) + low) / 2, (arb(high) - low) / 2
    return [(middle + half * (arb(2 * i + 1) / (2 * count)).cos_pi()).mid() for i in range(count)]


def fit(f: Function, low: float, high: float, terms: int, centre: float = 0, samples: int = 24) -> list[arb]:
    """f's Chebyshev series on [low, high], cut to `terms` and written in powers of x - centre."""
    middle, half = (arb(high) + low) / 2, (arb(high) - low) / 2
    values = [f(x) for x in nodes(low, high, samples)]
    unit = arb_poly([(centre - middle) / half, 1 / half])
    total, previous, current = arb_poly([]), unit, arb_poly([1])
    for k in range(terms):
        weight = sum(v * (arb(k * (2 * i + 1)) / (2 * samples)).cos_pi() for i, v in enumerate(values))
        total += current * (weight * (2 if k else 1) / samples)
        previous, current = current, 2 * unit * current - previous
    return ([c.mid() for c in total.coeffs()] + [arb(0)] * terms)[:terms]


def value_at(coefficients: Sequence[arb | float], x: arb | float) -> arb:
    return arb_poly(list(coefficients))(arb(x))


def slope_at(coefficients: Sequence[arb | float], x: arb | float) -> arb:
    return arb_poly(list(coefficients)).derivative()(arb(x))


def split(value: arb) -> tuple[float, float]:
    """The nearest double-double."""
    high = float(value)
    return high, float(value - high)


def shortened(value: arb | float, tolerance: float) -> float:
    """The double with the fewest digits within about `tolerance` of the value. Keeps the source small."""
    number = float(value)
    if abs(number) <= tolerance:
        return 0.0
    return float(f"{number:.{min(16, ceil(log10(abs(number) / tolerance)))}e}")


def bits(error: arb | float) -> str:
    return f"2^{float(abs(arb(error)).log() / arb.const_log2()):.1f}"
