"""The cases with a discrete null that the tests of every language read, from the multinomial distribution itself.

The binomial distributions have ten trials, and the geometric ones count failures. A support is cut where its tail is
under 10^-60, and the last point takes the rest.
"""

from collections.abc import Callable, Iterator
from itertools import accumulate, product
from math import comb, factorial
from random import Random

from mpmath import exp, mp, mpf, nstr

HEADER = ["question", "family", "parameter", "truth", "alternative", "n", "alpha", "expected", "sample"]
# Each family, the null's parameter, and that of the truth.
FAMILIES = (("poisson", "3", "4.5"), ("binomial", "0.25", "0.375"), ("geometric", "0.25", "0.125"))
ALTERNATIVES = ("two-sided", "greater", "less")
POINTS, TRIALS, DIGITS = 1100, 10, 120
# Two distances that are this near are equal.
SAME = mpf(10) ** -100
# A measure of how far a count lies from n·F, given both. It is large far out.
Distance = Callable[[int, mpf], mpf]


def masses(family: str, parameter: str) -> list[mpf]:
    p = mpf(parameter)
    if family == "binomial":
        return [comb(TRIALS, k) * p**k * (1 - p) ** (TRIALS - k) for k in range(TRIALS + 1)]
    terms = (exp(-p) * p**k / factorial(k) if family == "poisson" else p * (1 - p) ** k for k in range(POINTS))
    kept = [each for each in terms if each > mpf(10) ** -60]
    return [*kept, 1 - sum(kept)]


def reaching(n: int, null: list[mpf], truth: list[mpf], distance: Distance, d: mpf) -> mpf:
    """The probability that n values from the truth are at least d from the null at some point."""
    length = max(len(null), len(truth))
    null, truth = (each + [mpf(0)] * (length - len(each)) for each in (null, truth))
    weights = [mpf(1)] + [mpf(0)] * n
    for u, mass in zip(accumulate(null), truth, strict=True):
        kernel = [mass**rise / factorial(rise) for rise in range(n + 1)]
        weights = [
            sum(weights[count - rise] * kernel[rise] for rise in range(count + 1)) * (distance(count, u) < d - SAME)
            for count in range(n + 1)
        ]
    return 1 - factorial(n) * weights[n]


def kolmogorov(n: int, alternative: str) -> Distance:
    signs = {"two-sided": (1, -1), "greater": (1,), "less": (-1,)}[alternative]
    return lambda count, u: max(sign * (mpf(count) / n - u) for sign in signs)


def local_level(n: int, alternative: str) -> Distance:
    """The negative of the smaller binomial tail."""

    def distance(count: int, u: mpf) -> mpf:
        terms = [comb(n, k) * u**k * (1 - u) ** (n - k) for k in range(n + 1)]
        tails = [sum(terms[count:])] * (alternative != "less") + [sum(terms[: count + 1])] * (alternative != "greater")
        return -min(tails)

    return distance


def p_value(sample: list[int], null: list[mpf], distance: Distance) -> mpf:
    d = max(distance(sum(x <= k for x in sample), u) for k, u in enumerate(accumulate(null)))
    return reaching(len(sample), null, null, distance, d)


def critical_value(n: int, null: list[mpf], distance: Distance, alpha: mpf) -> mpf:
    values = sorted({distance(count, u) for count, u in product(range(n + 1), accumulate(null))})
    low, high = 0, len(values) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if reaching(n, null, null, distance, values[middle]) <= alpha else (middle, high)
    return values[high]


def rows() -> Iterator[tuple[object, ...]]:
    random = Random(1972)
    for (family, parameter, other), alternative in product(FAMILIES, ALTERNATIVES):
        null, truth, named = masses(family, parameter), masses(family, other), (family, parameter, other, alternative)
        far = [9, 10, 10] if family == "binomial" else [30, 31, 40]
        drawn = [random.choices(range(len(truth)), list(map(float, truth)), k=n) for n in (1, 6, 12)]
        for sample in (*drawn, far):
            n, text = len(sample), ",".join(map(str, sample))
            yield "test", *named, n, 0, p_value(sample, null, kolmogorov(n, alternative)), text
            if sample is not far:
                yield "equal-levels", *named, n, 0, p_value(sample, null, local_level(n, alternative)), text
        n, alpha, distance = 11, "0.05", kolmogorov(11, alternative)
        d = critical_value(n, null, distance, mpf(alpha))
        yield "critical", *named, n, alpha, d, 0
        yield "power", *named, n, alpha, reaching(n, null, truth, distance, d), 0
        if alternative == "two-sided":
            yield "coverage", *named, n, alpha, 1 - reaching(n, null, null, distance, d), 0


def table() -> str:
    with mp.workdps(DIGITS):
        lines = [HEADER, *([nstr(each, 17) if isinstance(each, mpf) else str(each) for each in row] for row in rows())]
    return "".join("\t".join(line) + "\n" for line in lines)
