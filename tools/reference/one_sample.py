"""Tests of one sample, with the statistic as an exact rational. Alternatives are numbered as in C."""

from fractions import Fraction
from random import Random

from flint import arb, ctx, fmpq

from . import sums, two_sided
from .cases import Case
from .points import between


def sample(random: Random) -> list[float]:
    """Mostly where rounding the statistic would show: near 1, near c = 1/2, and at the jump at c = 1."""
    n = random.choice((1, 2, 3, 5, 7, 11, 23, 37, random.randint(1, 150)))
    power, scale, shift = (
        between(random, 0.1, 10),
        10 ** -random.uniform(0, 320),
        random.choice((-1, 1)) * between(random, 1e-17, 0.5),
    )
    shapes = (
        [random.random() ** power for _ in range(n)],
        [random.random() * random.choice((scale, scale**0.05)) for _ in range(n)],
        [1 - random.random() * scale**0.05 for _ in range(n)],
        [(i + 0.5 + shift) / n for i in range(n)],
        [(i + 1) / n * (1 - 2**-53 * random.randrange(2)) for i in range(n)],
        [max(scale, (i + shift) / n) for i in range(n)],
    )
    return random.choice(shapes)


def table() -> str:
    random, rows = Random(1948), ["alternative\tstatistic\tp\tfraction\tlog_p\tfraction\tu ..."]
    while len(rows) <= 500:
        u, alternative = sample(random), random.randrange(3)
        n, ranked = len(u), list(enumerate(map(Fraction, sorted(u))))
        plus, minus = max(Fraction(i + 1, n) - v for i, v in ranked), max(v - Fraction(i, n) for i, v in ranked)
        d = (max(plus, minus), plus, minus)[alternative]
        if (0 if alternative else Fraction(1, 2 * n)) < d < 1:
            with ctx.workprec(2400):
                x = arb(fmpq(d.numerator, d.denominator)).mid()
                if x > 1 - 0.5 / n:  # SF is its last term
                    sf = (1 - x) ** n * (1 if alternative else 2)
                    tails = sf, sf.log()
                else:
                    truth = (sums.evaluate if alternative else two_sided.evaluate)(n, x)
                    tails = truth.sf, truth.log_sf()
            p, log = (Case.of("", n, 0, tail) for tail in tails)
            numbers = [float(d), p.truncated, round(p.fraction, 5), log.truncated, round(log.fraction, 5), *u]
            rows.append("\t".join(map(repr, [alternative, *numbers])))
    return "\n".join(rows) + "\n"
