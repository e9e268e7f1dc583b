"""Tables of the large-n expansion: about x = 0, in pieces above, and its inverse."""

from functools import partial

from flint import arb, arb_series

from .. import thresholds
from .fit import bits, fit, nodes, shortened, slope_at, split, value_at
from .rust import item, literal
from .saddle import newton, padded, smooth_part

LEAST_N = thresholds.whole("LEAST_EXPANDED")
CENTRAL_END = thresholds.real("CENTRAL_END")
LEAST_C = thresholds.whole("SMOOTH_START")

ORDER = 44  # terms of the series in 1/n that stand for the truth at n = 128
SAMPLES = 24


def interpolant(values: list[arb], low: float, high: float, terms: int, centre: float = 0) -> list[arb]:
    return fit(dict(zip(nodes(low, high, SAMPLES), values, strict=True)).__getitem__, low, high, terms, centre)


def worst_errors(rows: list[list[arb]], centre: float, cases: list[tuple[arb, float]]) -> tuple[float, float]:
    """The error that matters in ln SF, and the relative error of its slope, over (x, n) pairs.

    rows[k] is the polynomial in x - centre that multiplies n^(1 - k).
    """
    worst_value = worst_slope = 0.0
    step = arb(2) ** -200
    for x, n in cases:
        inverse = 1 / arb(n)
        truth, beside = (n * value_at(smooth_part(point.mid(), ORDER), inverse) for point in (x, x + step))
        value, slope = (n * value_at([at(row, x - centre) for row in rows], inverse) for at in (value_at, slope_at))
        # Relative near SF = 1 (for the CDF) and past underflow (for logarithms), else absolute.
        size = float(-truth)
        scale = min(size, 1) if size < 800 else size
        worst_value = max(worst_value, abs(float(value - truth)) / scale)
        worst_slope = max(worst_slope, abs(float(slope * step / (beside - truth) - 1)))
    return worst_value, worst_slope


def checked_points(low: float, high: float) -> list[tuple[arb, float]]:
    """Both ends and the inside of an interval, from the least n to the last before underflow, and beyond."""
    cases = []
    for x in (arb(low + (high - low) * i / 4) for i in range(5)):
        least, last = max(LEAST_N, LEAST_C / float(x)), -799 / float(smooth_part(x, ORDER)[0])
        cases += [(x, n) for n in (least, 1.2 * least, 2 * least, 6 * least, max(last, least), 2.0**53)]
    return cases


def central() -> list[str]:
    def term(k: int, x: arb) -> arb:
        return smooth_part(x, 8)[k + 1] / x

    def rate_tail(square: arb) -> arb:
        return (smooth_part(square.sqrt().mid(), 8)[0] / square + 2) / square

    rate = fit(rate_tail, 0, CENTRAL_END**2, 6)
    leading = fit(partial(term, 0), 0, CENTRAL_END, 10)
    corrections = [fit(partial(term, k), 0, CENTRAL_END, 8) for k in range(1, 7)]
    rows = [[0, 0, -2, *(v for c in rate for v in (0, c))], *([0, *row] for row in (leading, *corrections))]
    value, slope = worst_errors(rows, 0, checked_points(2**-12, CENTRAL_END))
    print(f"central: ln SF to {bits(value)}, its slope to {bits(slope)}")
    return [
        item("RATE", [split(c) for c in rate], "The coefficients of x⁴, x⁶, … in -I(x)."),
        item("LEADING", [split(c) for c in leading], "The coefficients of x, x², … in g₀(x)."),
        item("CORRECTIONS", [[float(c) for c in row] for row in corrections], "The coefficients of g₁, g₂, …"),
    ]


def piece_rows(low: float, high: float) -> list[list[arb]]:
    """Polynomials in x - centre for -I, g0, g1, ..., with the series in 1/n economised on [0, 1/128]."""
    centre = (low + high) / 2
    series = [smooth_part(x, ORDER) for x in nodes(low, high, SAMPLES)]
    for count in range(4, SAMPLES):
        cut = [fit(partial(value_at, s[1:]), 0, 1 / LEAST_N, count) for s in series]
        end = 1 / LEAST_N
        if all(abs(value_at(c, end) - value_at(s[1:], end)) < 2**-67 for c, s in zip(cut, series, strict=True)):
            break
    rows = [interpolant([s[0] for s in series], low, high, 16, centre)]
    for k in range(count):
        values = [c[k] for c in cut]
        long, short = (interpolant(values, low, high, terms, centre) for terms in (16, 8))
        needs_long = k < 2 or abs(value_at(long, high - centre) - value_at(short, high - centre)) > 2**-71 * LEAST_N**k
        rows.append(long if needs_long else short)
    return rows


def piece(index: int) -> tuple[str, tuple[float, float]]:
    """Eight pieces to each halving of 1 - x."""
    octave, step = divmod(index, 8)
    low, high = (1 - 2.0**-octave * (1 - i / 16) for i in (step, step + 1))
    low = max(low, CENTRAL_END)
    centre, half = (low + high) / 2, (high - low) / 2
    exact = piece_rows(low, high)
    weights = [max(LEAST_N, -800 / float(value_at(exact[0], -half))), *(LEAST_N**-k for k in range(len(exact) - 1))]
    highs, lows, rounded = [], [], []
    for k, (row, weight) in enumerate(zip(exact, weights, strict=True)):
        tolerances = [2**-75 / (weight * half**d) for d in range(len(row))]
        highs.append([shortened(c, t) for c, t in zip(row, tolerances, strict=True)])
        lows.append([shortened(row[d] - highs[k][d], tolerances[d]) if k < 3 else 0.0 for d in range(8)])
        rounded.append([arb(c) + (lows[k][d] if d < 8 else 0) for d, c in enumerate(highs[k])])
    upper = [(row + [0.0] * 8)[8:16] for row in highs]
    while len(upper) > 3 and not any(upper[-1]):
        upper.pop()
    source = (
        f"    Piece {{\n        centre: {centre!r},\n"
        f"        leading: {literal([[highs[k][:8], lows[k]] for k in range(3)], 2)},\n"
        f"        lower: &{literal([row[:8] for row in highs[3:]], 2)},\n"
        f"        upper_rate: {literal(upper[0])},\n"
        f"        upper: &{literal(upper[1:], 2)},\n    }},\n"
    )
    return source, worst_errors(rounded, centre, checked_points(low, high))


def pieces() -> list[str]:
    sources, errors = zip(*map(piece, range(48)), strict=True)
    value, slope = map(max, zip(*errors, strict=True))
    print(f"pieces: ln SF to {bits(value)}, its slope to {bits(slope)}")
    return [
        "use super::Piece;\n",
        f"/// Eight pieces to each halving of 1 - x.\npub static PIECES: [Piece; 48] = [\n{''.join(sources)}];\n",
    ]


def inverse() -> list[str]:
    """Taylor coefficients of x in v and 1/n, where v^2 = (peak - ln SF) / 2n.

    The peak is the greatest value of the smooth ln SF, at x near -1/6n. Taylor coefficients are
    read off a fit on a tiny interval.
    """
    tiny, size = 2.0**-24, 16
    rows = [fit(lambda x, k=k: smooth_part(x, 5)[k], 0, tiny, 20) for k in range(7)]  # type: ignore[misc]

    def solve(reciprocal: arb) -> list[arb]:
        level = [-value_at(column, reciprocal) / 2 for column in zip(*rows, strict=True)]
        slope = [d * c for d, c in enumerate(level)][1:]
        vertex = newton(lambda x: value_at(slope, x) / slope_at(slope, x), -reciprocal / 6)
        shifted = arb_series([0], prec=size + 1)
        for coefficient in reversed(level):
            shifted = shifted * arb_series([vertex, 1], prec=size + 1) + coefficient
        least, _, *rest = padded(shifted, size + 1)
        v = arb_series([0, *padded(arb_series(rest, prec=size - 1).sqrt(), size - 1)], prec=size)
        return [-least / reciprocal**2, vertex, *padded(v.reversion(), size)[1:]]

    solutions = [solve(reciprocal) for reciprocal in nodes(0, tiny, SAMPLES)]
    peak, *powers = (
        [shortened(c, 2**-60) for c in interpolant(list(column), 0, tiny, 8)] for column in zip(*solutions, strict=True)
    )
    return [
        item("PEAK", peak[:3], "n² (v² + ln SF / 2n), in powers of 1/n."),
        item("LIMIT", [row[0] for row in powers[1::2]], "The coefficients of v, v³, … in x, for infinite n."),
        item(
            "CORRECTIONS",
            [[row[k] for row in powers[:8]] for k in range(1, 4)],
            "What multiplies 1/n, 1/n² and 1/n³ in x, in powers of v.",
        ),
    ]
