"""Writes the tables of cases in tests/data, and recomputes the values in hard.tsv."""

from collections.abc import Iterator
from random import Random

from . import TWO_SIDED, nulls, one_sample, two_bins, two_sample, two_sided_points, value
from .cases import DATA, Case, read, write
from .points import MAX_N, cases_at, drawn, is_inside, limit_cases, listed

PROBABILITIES = (5e-324, 2.0**-1023, 2.0**-500, 2.0**-130, 1e-20, 0.05, 0.5, 0.9, 1 - 2**-53)


def quantile_cases(law: str) -> Iterator[Case]:
    for n in (1, 2, 3, 10, 127, 128, 400, 500, 10**6, MAX_N):
        calls = [(function, p) for function in ("isf", "ppf") for p in PROBABILITIES]
        calls += [("isf_log", -t) for t in (5e-324, 1e-40, 0.66 * n, 4.2 * n, 36.0 * n, 41.0 * n, 1e300)]
        yield from (Case.of(law + name, n, given, value(law + name, n, given)) for name, given in calls)


def two_sided_cases() -> Iterator[Case]:
    random = Random(1933)
    draws = (drawn(random, TWO_SIDED, two_sided_points.FAMILIES) for _ in range(500))
    for n, x in dict.fromkeys([*two_sided_points.listed(), *draws]):
        if is_inside(TWO_SIDED, n, x):
            yield from cases_at(n, x, random, TWO_SIDED)
    yield from quantile_cases(TWO_SIDED)


def all_cases() -> Iterator[Case]:
    random = Random(1802_06966)
    for n, x in dict.fromkeys([*listed(), *(drawn(random) for _ in range(700))]):
        if 0 < x < 1:
            yield from cases_at(n, x, random)
    yield from quantile_cases("")
    for _ in range(200):
        yield from limit_cases(random)


if __name__ == "__main__":
    write(DATA / "cases.tsv", all_cases())
    write(DATA / "two_sided.tsv", two_sided_cases())
    (DATA / "one_sample.tsv").write_text(one_sample.table())
    (DATA / "two_sample.tsv").write_text(two_sample.table())
    (DATA / "nulls.tsv").write_text(nulls.table())
    (DATA / "two_bins.tsv").write_text(two_bins.table())
    hard = [(case.function, case.n, case.argument) for case in read(DATA / "hard.tsv")]
    write(DATA / "hard.tsv", (Case.of(*call, value(*call)) for call in hard))
