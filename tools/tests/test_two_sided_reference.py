from itertools import combinations

import pytest
from flint import arb, fmpq, fmpq_mat

from tools.reference import two_sample, two_sided, value
from tools.reference.two_sided import coefficient, contour, differenced, durbin, smooth_poles


def assert_same(first, second, bits=100):
    for name in ("sf", "cdf", "pdf"):
        assert abs(getattr(first, name) - getattr(second, name)) <= abs(getattr(first, name)) * arb(2) ** -bits


@pytest.mark.parametrize(
    ("n", "sixty_fourths"),
    [(1, 40), (2, 32), (3, 13), (5, 13), (9, 40), (16, 8), (31, 29), (32, 3), (50, 11), (70, 31)],
)
def test_against_durbins_matrix_in_exact_arithmetic(n, sixty_fourths):
    exact = durbin(n, fmpq(n * sixty_fourths, 64), fmpq, fmpq_mat)
    truth = two_sided.evaluate(n, arb(sixty_fourths / 64))
    assert abs(truth.cdf - exact) < arb(min(exact, 1 - exact)) * 2**-100


@pytest.mark.parametrize("n", [200, 500, 3000, 50_000])
def test_the_contour_against_the_coefficient(n):
    x = arb(56.2 / n)
    assert_same(contour(n, x), differenced(coefficient, n, x))


@pytest.mark.parametrize("n", [53_000, 10**6, 2**53])
def test_the_poles_against_the_coefficient(n):
    x = arb(56.2 / n)
    assert_same(differenced(smooth_poles, n, x), differenced(coefficient, n, x), 90)


@pytest.mark.parametrize("n", [10**6, 2**53])
def test_the_contour_against_the_poles_and_the_doubled_law(n):
    low, high = (arb((square / n) ** 0.5) for square in (0.06, 16.001))
    assert_same(contour(n, low), differenced(smooth_poles, n, low))
    assert_same(contour(n, high), two_sided.evaluate(n, high), 90)


def test_a_published_quantile():
    assert float(value("two_sided_isf", 500, 1e-20)) == 0.21479208345715384


@pytest.mark.parametrize("alternative", range(3))
def test_path_counts_against_all_paths_and_reflections(alternative):
    paths = list(combinations(range(9), 4))
    for height in range(1, 21):
        gaps = ([sum(step < s for step in path) * 9 - s * 4 for s in (2, 3, 7, 9)] for path in paths)
        reaching = sum(any((abs(gap), gap, -gap)[alternative] >= height for gap in path) for path in gaps)
        assert float(two_sample.counted(4, 5, height, alternative, [2, 1, 4, 2]).sf) == reaching / len(paths)
    for h in (2, 7, 40):
        assert_same(two_sample.counted(40, 40, 40 * h, alternative), two_sample.reflected(40, h, alternative))
