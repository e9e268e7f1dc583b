"""Coefficients of the large-n expansion at one x, by the saddle-point method.

Each function returns [e, g0, g1, ...], standing for the series n e + g0 + g1/n + g2/n^2 + ...
"""

from collections.abc import Callable
from functools import cache
from math import prod
from typing import TypeAlias

from flint import acb, acb_series, arb, arb_series, ctx, fmpq

Number: TypeAlias = arb | acb
Series: TypeAlias = arb_series | acb_series

ctx.prec = 1400
ctx.cap = 128


def padded(series: Series, length: int) -> list[Number]:
    """The first coefficients of a series, as midpoints, with its trailing zeros restored."""
    return ([c.mid() for c in series.coeffs()] + [arb(0)] * length)[:length]


def newton(step: Callable[[Number], Number], start: Number) -> Number:
    """Subtracts step(value) until the value has settled to nearly the working precision."""
    value = start
    for _ in range(200):
        change = step(value).mid()
        value = (value - change).mid()
        if abs(change) <= abs(value) * arb(2) ** (-ctx.prec // 2):
            return value
    raise ArithmeticError(f"no convergence from {start}")


def stationary_point(phase: Callable[[Series], Series], kind: type[Series], start: Number) -> Number:
    def step(point: Number) -> Number:
        _, slope, half_bend = padded(phase(kind([point, 1], prec=3)), 3)
        return slope / (2 * half_bend)

    return newton(step, start)


def log_integral(phase: Series, amplitude: Series, order: int) -> list[Number]:
    """Expands ln((n! e^n / n^n) (1 / 2 pi i) integral of exp(n phase) amplitude).

    Both series are taken about the saddle. Substituting phase - phase(saddle) = u^2 / 2 leaves
    Gaussian moments.
    """
    kind, size = type(phase), 2 * order + 2
    height, _, *rest = padded(phase, size + 2)
    u = kind([0, 1], prec=size) * (2 * kind(rest, prec=size)).sqrt()
    offset = kind(padded(u, size), prec=size).reversion()
    weight = padded(amplitude(offset) * offset.derivative(), size - 1)
    moments = [weight[2 * k] * prod(range(-1, -2 * k, -2)) for k in range(order + 1)]
    logs = padded(kind(moments, prec=order + 1).log(), order + 1)
    stirling = [fmpq.bernoulli(k + 1) / (k * (k + 1)) if k % 2 else 0 for k in range(order + 1)]
    return [height, *(a + b for a, b in zip(logs, stirling, strict=True))]


@cache
def smooth_part(x: arb, order: int) -> list[arb]:
    """ln SF without its ripple: the real saddle. The first entry is -I(x)."""

    def coth_and_sinh(s: arb_series) -> tuple[arb_series, arb_series]:
        up, down = s.exp(), (-s).exp()
        return (up + down) / (up - down), (up - down) / 2

    def phase(s: arb_series) -> arb_series:
        coth, sinh = coth_and_sinh(s)
        return s * coth - 1 + (sinh / s).log() - 2 * x * s

    start = 2 * x if x < 0.5 else 1 / (2 * (1 - x))
    s = arb_series([stationary_point(phase, arb_series, start), 1], prec=2 * order + 4)
    return log_integral(phase(s), 1 + 1 / s - coth_and_sinh(s)[0], order)


@cache
def ripple_part(x: arb, branch: int, order: int) -> list[acb]:
    """ln(R / (x S)), where R is the term of one complex branch of Lambert's W and S the smooth part.

    With its conjugate, the branch takes 2 Re R from SF.
    """
    turns = acb(0, 2 * branch) * arb.pi()

    def partner(t: acb_series) -> acb_series:
        """The T with T - ln T = t - ln t + 2 pi i branch."""
        level, *change = padded(t - t.log() + turns, t.prec)
        root = newton(lambda v: (v - v.log() - level) / (1 - 1 / v), level + level.log())
        near = acb_series([root, 1], prec=t.prec)
        inverse = acb_series([0, *padded(near - near.log(), t.prec)[1:]], prec=t.prec).reversion()
        return root + inverse(acb_series([0, *change], prec=t.prec))

    def phase(t: acb_series) -> acb_series:
        return t - 1 - t.log() + x * (t - partner(t))

    t = acb_series([stationary_point(phase, acb_series, acb(1 - x)), 1], prec=2 * order + 4)
    terms = log_integral(phase(t), (1 - t) / (t * (1 - partner(t)) * x), order)
    return [a - b for a, b in zip(terms, smooth_part(x, order), strict=True)]
