"""A reference value as the tests store it, and the error of a double against it."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import copysign, inf, isfinite, nextafter, ulp
from pathlib import Path

from flint import arb

DATA = Path(__file__).resolve().parents[2] / "tests" / "data"
LIMIT = 0.51
HEADER = "function\tn\targument\ttruncated\tfraction"


@dataclass(frozen=True)
class Case:
    """The true value lies `fraction` of the way from `truncated` to the next double away from 0."""

    function: str
    n: int
    argument: float
    truncated: float
    fraction: float

    @classmethod
    def of(cls, function: str, n: int, argument: float, truth: arb) -> "Case":
        size = abs(truth.mid())
        below = float(size) if size > arb(2) ** -1080 else 0.0
        if below > size:
            below = nextafter(below, 0)
        share = (size - below) / ulp(below)
        fraction = float(share) if share > 2**-60 else 0.0
        return cls(function, n, argument, -below if truth < 0 else below, fraction)

    def error(self, result: float) -> float:
        """In ulp of the true value. ln PDF crosses zero, so its ulp is at least that of 1."""
        gap = ulp(self.truncated)
        unit = max(gap, ulp(1.0)) if self.function.endswith("logpdf") else gap
        miss = (result - self.truncated) / unit - copysign(self.fraction, self.truncated) * (gap / unit)
        return abs(miss) if isfinite(miss) else inf


def write(path: Path, cases: Iterable[Case]) -> None:
    rows = (f"{c.function}\t{c.n}\t{c.argument!r}\t{c.truncated!r}\t{c.fraction:.5f}" for c in cases)
    path.write_text("\n".join([HEADER, *rows]) + "\n")


def read(path: Path) -> list[Case]:
    rows = (line.split("\t") for line in path.read_text().splitlines()[1:])
    return [Case(function, int(n), *map(float, numbers)) for function, n, *numbers in rows]
