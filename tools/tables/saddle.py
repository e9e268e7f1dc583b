"""Coefficients of the large-n expansion at one x, by the saddle-point method.

Each function returns [e, g0, g1, ...], standing for the series n e + g0 + g1/n + g2/n^2 + ...
"""

from collections.abc import Callable
from functools import cache
from math import prod

from flint import arb, arb_series, ctx, fmpq

ctx.prec = 1400
ctx.cap = 128


def padded(series: arb_series, length: int) -> list[arb]:
    """The first coefficients of a series, as midpoints, with its trailing zeros restored."""
    return ([c.mid() for c in series.coeffs()] + [arb(0)] * length)[:length]


def newton(step: Callable[[arb], arb], start: arb) -> arb:
    """Subtracts step(value) until the value has settled to nearly the working precision."""
    value = start
    for _ in range(200):
        change = step(value).mid()
        value = (value - change).mid()
        if abs(change) <= abs(value) * arb(2) ** (-ctx.prec // 2):
            return value
    raise ArithmeticError(f"no convergence from {start}")


def stationary_point(phase: Callable[[arb_series], arb_series], start: arb) -> arb:
    def step(point: arb) -> arb:
        _, slope, half_bend = padded(phase(arb_series([point, 1], prec=3)), 3)
        return slope / (2 * half_bend)

    return newton(step, start)


def log_integral(phase: arb_series, amplitude: arb_series, order: int) -> list[arb]:
    """Expands ln((n! e^n / n^n) (1 / 2 pi i) integral of exp(n phase) amplitude).

    Both series are taken about the saddle. Substituting phase - phase(saddle) = u^2 / 2 leaves
    Gaussian moments.
    """
    size = 2 * order + 2
    height, _, *rest = padded(phase, size + 2)
    u = arb_series([0, 1], prec=size) * (2 * arb_series(rest, prec=size)).sqrt()
    offset = arb_series(padded(u, size), prec=size).reversion()
    weight = padded(amplitude(offset) * offset.derivative(), size - 1)
    moments = [weight[2 * k] * prod(range(-1, -2 * k, -2)) for k in range(order + 1)]
    logs = padded(arb_series(moments, prec=order + 1).log(), order + 1)
    stirling = [fmpq.bernoulli(k + 1) / (k * (k + 1)) if k % 2 else 0 for k in range(order + 1)]
    return [height, *(a + b for a, b in zip(logs, stirling, strict=True))]


@cache
def smooth_part(x: arb, order: int) -> list[arb]:
    """ln SF without the trace of its knots, from the real saddle. The first entry is -I(x)."""

    def coth_and_sinh(s: arb_series) -> tuple[arb_series, arb_series]:
        up, down = s.exp(), (-s).exp()
        return (up + down) / (up - down), (up - down) / 2

    def phase(s: arb_series) -> arb_series:
        coth, sinh = coth_and_sinh(s)
        return s * coth - 1 + (sinh / s).log() - 2 * x * s

    start = 2 * x if x < 0.5 else 1 / (2 * (1 - x))
    s = arb_series([stationary_point(phase, start), 1], prec=2 * order + 4)
    return log_integral(phase(s), 1 + 1 / s - coth_and_sinh(s)[0], order)
