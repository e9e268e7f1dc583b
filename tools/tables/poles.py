"""The poles of the two-sided distribution's generating function, as polynomials in v = 1/(6c + 1).

With u = v sqrt(n) and S the remainder of Stirling's series,

    CDF = u * sum of weight * exp(S + u^2 * rate)

over the poles, where rate and weight depend on c alone. Each pole gets the degree, and the number
of double-double coefficients, that its greatest fraction of any result calls for.
"""

from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise, product
from math import ceil, exp, floor, inf

from flint import arb, arb_poly, ctx

from .. import thresholds
from .fit import bits, nodes, shortened, slope_at, value_at
from .rust import Nested, literal
from .saddle import newton

LANES = 8
SAMPLES = 48
ERROR = 2.0**-65  # allowed to each pole, in the smaller tail and in the density
KNOTS_END = thresholds.whole("KNOTS_END")
DEEP = thresholds.real("LEAST_BY_FIRST_POLE")


def smooth_pole(c: arb, k: int) -> tuple[arb, arb]:
    """ln z + 1 and the residue, from the two main branches of Lambert's W."""

    def beta_and_slope(theta: arb) -> tuple[arb, arb]:
        beta = (1 / theta - theta.cot()).atan()
        return beta, (theta.csc() ** 2 - theta**-2) * beta.cos() ** 2

    def step(theta: arb) -> arb:
        beta, slope = beta_and_slope(theta)
        return (2 * c * theta + beta - k * arb.pi()) / (2 * c + slope)

    theta = newton(step, (3 * k * arb.pi() / (6 * c + 1)).mid())
    beta, slope = beta_and_slope(theta)
    return (theta / theta.sin()).log() + 1 - theta * theta.cot(), (1 - (-1) ** k / beta.cos()) / (2 * c + slope)


def exact_pole(c: arb, k: int) -> tuple[arb, arb]:
    """A pole, from the k-th zero z of Q(2c), which Newton's method finds from the smooth one."""
    narrow, wide = (arb_poly([(j - a) ** j / arb.fac_ui(j) for j in range(floor(float(a)) + 1)]) for a in (c, 2 * c))
    slope = wide.derivative()
    z = newton(lambda z: wide(z) / slope(z), (smooth_pole(c, k)[0] - 1).exp().mid())
    return z.log() + 1, -(narrow(z) ** 2) / (z * slope(z))


@cache
def rate_and_weight(v: arb, k: int, *, has_knots: bool) -> tuple[arb, arb]:
    psi, residue = (exact_pole if has_knots else smooth_pole)(((1 / v - 1) / 6).mid(), k)
    return (-psi / v**2).mid(), (residue * (2 * arb.pi()).sqrt() / v).mid()


@dataclass
class Need:
    """The errors that a function of v may have: in its value, and in v times its derivative."""

    value: float = inf
    slope: float = inf

    def tighten(self, value: float, slope: float) -> None:
        self.value, self.slope = min(self.value, value), min(self.slope, slope)

    def tolerance(self, growth: float) -> float:
        """For a term whose derivative is `growth` times as large as itself."""
        return min(self.value, self.slope / max(growth, 1e-300))


@dataclass
class Pole:
    rate: Need
    weight: Need
    reach: float = 0  # the greatest u^2 at which it counts

    @property
    def needs(self) -> tuple[Need, Need]:
        return self.rate, self.weight


def needs(low: float, high: float, least_square: float = 0) -> list[Pole]:
    """The poles that count for some n that the piece serves, judged by their smooth form."""
    poles: list[Pole] = []
    least_n = thresholds.whole("LEAST_BY_POLES" if low > 1 else "LEAST_BY_ONE_POLE")
    high = min(high, 100 * low)
    for c in (low, (low + high) / 2, high):
        v = 1 / (6 * c + 1)
        count = min(3 * LANES, max(1, floor(2 * low) - 1), ceil(1.6 * c))
        terms = [[float(part) for part in rate_and_weight(arb(v), k + 1, has_knots=False)] for k in range(count)]
        least = max(least_square, v * v * max(least_n, 2 * c, c * c / thresholds.real("LEAST_DOUBLED")))
        for square in (least * max(DEEP / least, 1) ** (i / 200) for i in range(201)):
            n = square / (v * v)
            stirling = float(arb(n + 1).lgamma() + n - n * arb(n).log() - (2 * arb.pi() * n).log() / 2)
            sizes = [square**0.5 * exp(stirling + square * rate) for rate, _ in terms]
            cdf = sum(size * weight for size, (_, weight) in zip(sizes, terms, strict=True))
            # Where the smooth form is rough, SF has a floor of its own. The density is at least this.
            tail = min(cdf, max(1 - cdf, 2 * exp(-2 * c * c / n * (1 + (c / n) ** 2 / 4) - c / n)))
            for k, (size, (rate, weight)) in enumerate(zip(sizes, terms, strict=True)):
                rise = max(1, -2 * square * rate)
                allowed = ERROR * tail / max(size, 1e-200) * (rise if k == 0 and cdf < 0.5 else 2)
                if abs(weight) * rise > allowed / 4:
                    poles += [Pole(Need(), Need()) for _ in range(k + 1 - len(poles))]
                    poles[k].reach = max(poles[k].reach, 1.03 * square)
                    poles[k].weight.tighten(allowed / rise, allowed)
                    poles[k].rate.tighten(allowed / (abs(weight) * square * rise), allowed / (abs(weight) * square))
        # The first pole's exponent reaches 745 before the CDF underflows.
        poles[0].rate.tighten(-2 * ERROR * terms[0][0] / 745, -ERROR * terms[0][0])
    return poles


@dataclass
class Fitted:
    coefficients: list[arb]
    tolerances: list[float]
    precise: int  # how many of the first need a low part


def fitted(values: list[arb], low: float, high: float, centre: float, need: Need) -> Fitted:
    """The shortest Chebyshev series that meets the need, in powers of v - centre."""
    half = (high - low) / 2
    unit = arb_poly([(centre - (arb(low) + high) / 2) / ((arb(high) - low) / 2), 2 / (arb(high) - low)])
    cosines = [(arb(i) / (2 * SAMPLES)).cos_pi() for i in range(4 * SAMPLES)]
    series = [
        sum(v * cosines[d * (2 * i + 1) % (4 * SAMPLES)] for i, v in enumerate(values)) * (2 if d else 1) / SAMPLES
        for d in range(SAMPLES)
    ]
    kept = [d for d, a in enumerate(series) if abs(a) > need.tolerance(d * d * high / half) / 2]
    if kept and kept[-1] > SAMPLES - 6:
        raise ArithmeticError(f"the series does not settle on [{low}, {high}]")
    total, previous, current = arb_poly([]), unit, arb_poly([1])
    for a in series[: max(kept, default=0) + 1]:
        total += current * a
        previous, current = current, 2 * unit * current - previous
    coefficients = [c.mid() for c in total.coeffs()]
    tolerances = [need.tolerance(d * high / half) / half**d for d in range(len(coefficients))]
    large = [d for d, (c, t) in enumerate(zip(coefficients, tolerances, strict=True)) if abs(c) * 2**-52 > t]
    return Fitted(coefficients, [t / 16 for t in tolerances], max(large, default=-1) + 1)


def rows(lanes: list[Fitted], precise: int, length: int) -> list[list[list[float]]]:
    """The high and low parts of eight lanes, by degree."""
    table = [[[0.0] * LANES, [0.0] * LANES] for _ in range(length)]
    for k, lane in enumerate(lanes):
        for d, (c, tolerance) in enumerate(zip(lane.coefficients, lane.tolerances, strict=True)):
            table[d][0][k] = high = shortened(c, tolerance)
            table[d][1][k] = shortened(c - high, tolerance) if d < precise else 0.0
    return table


def block(low: float, high: float, poles: list[Pole], first: int) -> tuple[str, float]:
    """The source for eight poles, and the worst error of one as a fraction of a result."""
    left, right = 1 / (6 * high + 1), 1 / (6 * low + 1)
    centre, own = (left + right) / 2, poles[first : first + LANES]
    functions = [partial(rate_and_weight, k=first + k + 1, has_knots=low < KNOTS_END) for k in range(len(own))]
    rates, weights = (
        [
            fitted([f(v)[part] for v in nodes(left, right, SAMPLES)], left, right, centre, pole.needs[part])
            for f, pole in zip(functions, own, strict=True)
        ]
        for part in (0, 1)
    )
    precise = max(lane.precise for lane in rates + weights)
    shared = max(precise, *(len(lane.coefficients) for lane in rates))
    length = max(shared, *(len(lane.coefficients) for lane in weights))
    rate, weight = rows(rates, precise, shared), rows(weights, precise, length)

    worst = 0.0
    for (k, f), (part, table), share in product(enumerate(functions), enumerate((rate, weight)), (1e-9, 0.3, 1 - 1e-9)):
        v, need = arb(left + (right - left) * share), own[k].needs[part]
        rounded, truth = [arb(hi[k]) + lo[k] for hi, lo in table], f(v)[part]
        slope_miss = v * slope_at(rounded, v - centre) - (f(v + v * 2**-100)[part] - truth) * 2**100
        worst = max(worst, abs(float(value_at(rounded, v - centre) - truth)) / need.value)
        worst = max(worst, abs(float(slope_miss)) / need.slope)
    fields: dict[str, Nested] = {
        "weight_alone": [weight[d][0] for d in reversed(range(shared, length))],
        "plain": [[rate[d][0], weight[d][0]] for d in reversed(range(precise, shared))],
        "precise": [[*rate[d], *weight[d]] for d in reversed(range(precise))],
    }
    lines = "".join(f"    {name}: &{literal(value, 1)},\n" for name, value in fields.items())
    return f"Block {{\n    next_reach: {reach(poles[first + LANES :])!r},\n{lines}}}", worst * ERROR


def reach(poles: list[Pole]) -> float:
    return shortened(max((pole.reach for pole in poles), default=0) * 1.01, 1e-5)


def piece(low: float, high: float) -> tuple[str, float]:
    poles = needs(low, high)
    sources, errors = zip(*(block(low, high, poles, first) for first in range(0, len(poles), LANES)), strict=True)
    bulk, bulk_error = "None", 0.0
    if low >= KNOTS_END:
        source, bulk_error = block(low, high, needs(low, high, reach(poles[LANES:]))[:LANES], 0)
        bulk = f"Some({source})"
    centre = (1 / (6 * high + 1) + 1 / (6 * low + 1)) / 2
    source = (
        f"// {low:g} ≤ c < {high:g}\nPoles {{ centre: {centre!r}, bulk: {bulk}, blocks: &[{', '.join(sources)}] }},\n"
    )
    return source, max(bulk_error, *errors)


def poles() -> list[str]:
    halves_end = thresholds.whole("HALF_KNOTS_END")
    edges = [j / 2 for j in range(2, 2 * halves_end)] + [*range(halves_end, KNOTS_END + 1)]
    with ctx.workprec(500):
        sources, errors = zip(
            *(piece(*ends) for ends in pairwise([*edges, *thresholds.reals("SMOOTH_STARTS"), inf])), strict=True
        )
    print(f"poles: each to {bits(max(errors))} of a result")
    return [
        "use super::{Block, Poles};\n",
        f"/// By interval of c.\npub static POLES: [Poles; {len(sources)}] = [\n{''.join(sources)}];\n",
    ]
