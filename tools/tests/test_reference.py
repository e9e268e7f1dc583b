"""The reference's formulas against exact arithmetic and each other, and the files that it writes."""

from fractions import Fraction
from math import comb
from random import Random

import pytest
from flint import arb, ctx, fmpq

from tools.reference import limit, quadrature, sums, value
from tools.reference.__main__ import all_cases
from tools.reference.cases import DATA, Case, read, write


def assert_same(first, second):
    for name in ("sf", "cdf", "pdf"):
        assert abs(getattr(first, name) / getattr(second, name) - 1) < 2.0**-90, name


def exact_sf(n, x):
    terms = (j for j in range(n) if j < n * (1 - x))
    return sum(comb(n, j) * x * (x + Fraction(j, n)) ** (j - 1) * (1 - x - Fraction(j, n)) ** (n - j) for j in terms)


@pytest.mark.parametrize("n", [1, 2, 9, 60])
@pytest.mark.parametrize("x", [0.01, 0.3, 0.55, 0.99])
def test_against_rational_arithmetic(n, x):
    step = Fraction(1, 2**200)
    sf = exact_sf(n, Fraction(x))
    pdf = (sf - exact_sf(n, Fraction(x) + step)) / step
    truth = sums.evaluate(n, arb(x))
    for ball, exact in ((truth.sf, sf), (truth.cdf, 1 - sf), (truth.pdf, pdf)):
        assert abs(ball / fmpq(exact.numerator, exact.denominator) - 1) < 2.0**-100


@pytest.mark.parametrize(("n", "x"), [(3000, 0.1), (1400, 0.3), (2000, 0.75), (20000, 0.015), (50000, 0.88)])
def test_quadrature_against_the_whole_direct_sum(n, x):
    assert_same(quadrature.integral(n, arb(x)), sums.direct(n, arb(x), whole=True))


@pytest.mark.parametrize("n", [10**5, 10**9, 2**53])
@pytest.mark.parametrize("c", [272.5, 2000.25])
def test_quadrature_against_the_alternating_sum(n, c):
    with ctx.workprec(8000):
        whole = sums.alternating(n, arb(c / n))
    assert_same(quadrature.integral(n, arb(c / n)), whole)


def test_the_direct_sum_may_stop_early():
    assert_same(sums.direct(5000, arb(0.9)), sums.direct(5000, arb(0.9), whole=True))


@pytest.mark.parametrize("x", [0.04, 0.5, 2])
def test_the_limit_law_against_its_theta_form(x):
    terms = ((-((k * arb.pi() / x) ** 2) / 8).exp() for k in range(1, 99, 2))
    assert abs(limit.evaluate(arb(x)).cdf * x / ((2 * arb.pi()).sqrt() * sum(terms)) - 1) < 2.0**-100


def test_a_root_does_not_depend_on_its_start():
    random = Random(1)
    for n in (3, 200, 10**6):
        p = random.random() ** 20
        assert abs(value("isf", n, p, random.random()) / value("isf", n, p) - 1) < 2.0**-80


def test_errors_are_in_ulp():
    third = Case.of("sf", 1, 0.0, -arb(1) / 3)
    assert [third.error(-1 / 3), third.error(-1 / 3 - 2**-54)] == pytest.approx([1 / 3, 2 / 3])
    assert Case.of("sf", 1, 0.0, arb(2) ** -1076).error(5e-324) == 0.75
    assert third.error(float("nan")) == float("inf")


def test_the_committed_cases_are_the_generators(tmp_path):
    write(tmp_path / "cases.tsv", all_cases())
    fresh, committed = read(tmp_path / "cases.tsv"), read(DATA / "cases.tsv")
    # The platform's pow and log take part in choosing the points, and may move a few.
    assert len(set(fresh) & set(committed)) > 0.95 * len(fresh)
    for case in {*committed, *read(DATA / "hard.tsv")} - set(fresh):
        again = Case.of(case.function, case.n, case.argument, value(case.function, case.n, case.argument))
        assert again.error(case.truncated) == pytest.approx(case.error(case.truncated), abs=1e-5)
