"""Writes tests/data/cases.tsv, and recomputes the values in tests/data/hard.tsv."""

from collections.abc import Iterator
from random import Random

from . import value
from .cases import DATA, Case, read, write
from .points import MAX_N, cases_at, drawn, limit_cases, listed

PROBABILITIES = (5e-324, 2.0**-1023, 2.0**-500, 2.0**-130, 1e-20, 0.05, 0.5, 0.9, 1 - 2**-53)


def all_cases() -> Iterator[Case]:
    random = Random(1802_06966)
    for n, x in dict.fromkeys([*listed(), *(drawn(random) for _ in range(700))]):
        if 0 < x < 1:
            yield from cases_at(n, x, random)
    for n in (1, 2, 3, 10, 127, 128, 400, 500, 10**6, MAX_N):
        calls = [(function, p) for function in ("isf", "ppf") for p in PROBABILITIES]
        calls += [("isf_log", -t) for t in (5e-324, 1e-40, 0.66 * n, 4.2 * n, 36.0 * n, 41.0 * n, 1e300)]
        yield from (Case.of(function, n, given, value(function, n, given)) for function, given in calls)
    for _ in range(200):
        yield from limit_cases(random)


if __name__ == "__main__":
    write(DATA / "cases.tsv", all_cases())
    hard = [(case.function, case.n, case.argument) for case in read(DATA / "hard.tsv")]
    write(DATA / "hard.tsv", (Case.of(*call, value(*call)) for call in hard))
