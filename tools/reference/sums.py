"""SF, CDF and PDF from the paper's two sums, in ball arithmetic.

With c = nx, P = c + j and Q = n - c - j, both add the terms C(n, j) c P^(j-1) Q^(n-j) / n^n.
"""

from functools import lru_cache
from math import exp, frexp

from flint import arb, ctx

from .quadrature import integral
from .truth import PRECISION, Truth

# Once the second term is this many times the first, the first is under 2^-140 of the sum.
LEAST_RISE = 100
NEGLIGIBLE = arb(2) ** -200


def direct(n: int, x: arb, *, whole: bool = False) -> Truth:
    """The terms with Q > 0. For x >= 1/2 they have one peak, and unless `whole` the sum ends past it."""
    c, rest = n * x, 1 - x
    sf, slope, binomial = arb(0), arb(0), arb(1)
    for j in range(n):
        p, q = (c + j) / n, (n * rest - j) / n
        if not q > 0:
            break
        term = binomial * x * p ** (j - 1) * q ** (n - j)
        sf += term
        slope += term * (j * q - c * c) / (c * p * q)
        if not whole and term < NEGLIGIBLE * sf:
            break
        binomial = binomial * (n - j) / (j + 1)
    return Truth(sf, 1 - sf, -slope)


def alternating(n: int, x: arb) -> Truth:
    """The terms with Q < 0, which make up the CDF."""
    c = n * x
    cdf, slope, binomial, m = arb(0), arb(0), arb(1), 0
    while m < c:
        u = (c - m) / n
        term = binomial * x * (-u) ** m * (1 + u) ** (n - m - 1)
        cdf += term
        slope += term * (1 / x + m / u + (n - m - 1) / (1 + u))
        binomial = binomial * (n - m) / (m + 1)
        m += 1
    return Truth(1 - cdf, cdf, slope - 0.5 if c == 1 else slope)


@lru_cache(maxsize=16)
def evaluate(n: int, x: arb) -> Truth:
    """The distribution at an exact 0 < x < 1, to 100 bits or more."""
    steepness = float(1 / (1 - x))
    if n * float(x) * steepness * exp(-steepness) >= LEAST_RISE:
        return integral(n, x)
    zeros = -frexp(float(x))[1]  # for a tiny x, the density is this near to 1
    for doublings in range(8):
        with ctx.workprec((PRECISION << doublings) + zeros):
            truth = alternating(n, x) if x <= 0.5 else direct(n, x)
        if truth.is_accurate():
            return truth
    raise ArithmeticError(f"too much cancellation at n = {n}, x = {x}")
