"""Quantiles, by Newton's method on the logarithm of a tail, inside a bracket."""

from collections.abc import Callable

from flint import arb

from . import sums
from .truth import Truth

LAST_STEP = arb(2) ** -44  # of min(x, end - x). It leaves an error near its square.
LAST_STEP_AT_JUMP = arb(2) ** -90


def solve(evaluate: Callable[[arb], Truth], target: arb, x: arb, end: int, jump: arb, least: arb | int = 0) -> arb:
    """The x in (least, end) at which ln SF is `target`. The density may jump at one place."""
    low, high = arb(least), arb(end)
    for _ in range(500):
        truth = evaluate(x)
        # In the lower tail, ln CDF is the straighter of the two.
        is_lower = target > -0.5
        miss = ((-target.expm1()).log() - truth.log_cdf()) if is_lower else truth.log_sf() - target
        step = (miss * (truth.cdf if is_lower else truth.sf) / truth.pdf).mid()
        may_cross = abs(x - jump) <= 2 * abs(step)
        if abs(step) < (LAST_STEP_AT_JUMP if may_cross else LAST_STEP) * min(x, end - x):
            return x + step
        low, high = (x, high) if step > 0 else (low, x)
        x = (x + step if low < x + step < high else (low + high) / 2).mid()
    raise ArithmeticError(f"no root of ln SF = {target}")


def root(n: int, target: arb, start: float | None) -> arb:
    """The x at which ln SF is `target`, for a sample of n values."""
    top = -(target / n).expm1()
    if n == 1 or top > 1 - arb(2) ** -60:  # SF is (1 - x)^n from x = 1 - 1/n on
        return top
    guess = min(-target, (-target / (2 * n)).sqrt(), (1 + top) / 2, key=float)
    x = arb(start) if start else max(guess, top, key=float).mid()
    return solve(lambda point: sums.evaluate(n, point), target, x, 1, 1 / arb(n))
