"""Tables for exp, ln and the sums."""

import struct

from flint import arb

from ..thresholds import whole
from .fit import split
from .rust import item

STEPS = 128
LN_ORIGIN = 0x3FE6_B000_0000_0000  # puts 1.0 in the middle of a cell
TABULATED_SIZES = whole("LEAST_EXPANDED")


def coarse_split(value: arb) -> tuple[float, float]:
    """A high part on a grid of 2^-42, so that k ln 2 + ln(cell) adds exactly."""
    high = round(float(value) * 2**42) / 2**42
    return high, float(value - high)


def ln_cell(index: int) -> list[float]:
    (middle,) = struct.unpack("<d", struct.pack("<Q", LN_ORIGIN + ((2 * index + 1) << 44)))
    return [1 / middle, *coarse_split(-arb(1 / middle).log())]


def elementary() -> list[str]:
    ln2, pi = arb.const_log2(), arb.pi()
    powers = [split((ln2 * i / STEPS).exp()) for i in range(STEPS)]
    return [
        item("EXP_STEP", split(ln2 / STEPS), "ln 2 / 128."),
        item("EXP_CELLS", powers, "2^(i/128).", "static"),
        item("LN_2", coarse_split(ln2), "ln 2, the high part a multiple of 2^-42."),
        f"/// The bits of the left end of the first of `LN_CELLS`.\npub const LN_ORIGIN: u64 = {LN_ORIGIN:#_x};\n",
        item(
            "LN_CELLS",
            [ln_cell(i) for i in range(STEPS)],
            "r, near the reciprocal of the cell's middle, then -ln r split as `LN_2` is.",
            "static",
        ),
        item("PI_SQUARED_OVER_8", split(pi * pi / 8), "π²/8."),
        item("PI", split(pi), "π."),
        item("SQRT_2_PI", split((2 * pi).sqrt()), "√(2π)."),
    ]


def factorials() -> list[str]:
    def columns(values: list[arb]) -> list[tuple[float, ...]]:
        return list(zip(*map(split, values), strict=True))

    inverse = [1 / arb.fac_ui(i) for i in range(TABULATED_SIZES)]
    norms = [arb.fac_ui(n) / arb(n) ** n for n in range(TABULATED_SIZES)]
    remainders = [norms[n].log() + n - (2 * arb.pi() * n).log() / 2 for n in range(1, TABULATED_SIZES)]
    return [
        item(
            "INVERSE_FACTORIALS",
            columns([arb(0)] * 8 + inverse),
            "High and low parts of 1/i!, from i = -8 so that a vector load may start before i = 0.",
            "static",
        ),
        item("FACTORIAL_OVER_POWER", [split(v) for v in norms], "n!/nⁿ.", "static"),
        item("STIRLING", [split(v) for v in remainders], "ln(n! eⁿ/nⁿ) - ln(2πn)/2, from n = 1.", "static"),
    ]
