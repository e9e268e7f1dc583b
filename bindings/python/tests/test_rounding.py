"""Rounding does not change an answer in silence: not that of the cells' edges, nor that of a given statistic."""

from decimal import Decimal
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy import special, stats
from smirnov import ks_1hist, ks_1samp_from_stats, ks_2samp_from_stats, kstest

SIDES = ("two-sided", "greater", "less")


def normal_cells(reach, deviation):
    """The masses of the cells from -reach to reach, equal on both sides to the last bit, with the tails."""
    tails = special.ndtr(-(np.arange(reach) + 0.5) / deviation)
    half = tails - np.append(tails[1:], 0)
    return np.r_[half[::-1], 1 - 2 * tails[0], half]


def test_mirror_cells_stay_equal():
    x = [25.38, 25.39, 25.4, 25.41, 25.42, 25.42, 25.42, 25.43, 25.43, 25.43]
    expected = ks_1hist(np.bincount([18, 19, 20, 21, 22, 22, 22, 23, 23, 23], minlength=41), normal_cells(20, 2)).pvalue
    assert round(expected, 4) == 0.052
    for kind in (np.float64, np.float32):
        result = kstest(np.array(x, kind), "norm", (25.4, 0.02), resolution=0.01)
        assert (result.pvalue, result.exact) == (pytest.approx(expected, rel=1e-9), True)


@pytest.mark.parametrize("seed", range(60))
def test_the_answer_is_the_same_in_any_unit_offset_and_type(seed):
    random, side = np.random.default_rng(seed), SIDES[seed % 3]
    step, centre = [(0.01, 25.4), (0.1, 273.15), (2.54, 170.18), (1e-3, -7.3), (0.5, 1000.1)][seed % 5]
    n, shift = int(random.integers(3, 60)), random.choice([0, 0, 0.5, 5])
    family, loc, scale = [
        (stats.norm, 0, 2),
        (stats.uniform, -5.5, 12),
        (stats.laplace, 0.5, 3),
        (stats.expon, -0.5, 4),
    ][seed % 4]
    cells = np.round(family(loc, scale).rvs(n, random_state=random) + shift * scale * (family is not stats.uniform))
    whole = kstest(cells, family(loc, scale), alternative=side, resolution=1)
    moved = family(centre + step * loc, step * scale)
    for kind in (np.float64, np.float32):
        for null in (moved, lambda v: moved.cdf(v))[: 1 + (shift < 5)]:
            result = kstest((centre + step * cells).astype(kind), null, alternative=side, resolution=kind(step))
            assert (result.pvalue, result.exact) == (pytest.approx(whole.pvalue, rel=1e-7), True)
    typed = [Decimal(str(centre)) + Decimal(str(step)) * int(cell) for cell in cells]
    result = kstest(typed, moved, alternative=side, resolution=Decimal(str(step)))
    assert result.pvalue == pytest.approx(whole.pvalue, rel=1e-7)
    narrow = family(*(np.float32(f"{each:.7g}") for each in moved.args))
    result = kstest(np.float32(centre + step * cells), narrow, alternative=side, resolution=step)
    assert result.pvalue == pytest.approx(whole.pvalue, rel=1e-7)


@pytest.mark.parametrize(
    ("test", "typed", "whole", "others"),
    [
        (ks_2samp_from_stats, 0.67, 6 / 9, (9, 9)),
        (ks_2samp_from_stats, 0.45833334, 11 / 24, (12, 24)),
        (ks_1samp_from_stats, 0.16667, 4 / 24, (24, stats.geom(0.5))),
    ],
)
def test_a_typed_statistic_that_one_value_explains_is_that_value(test, typed, whole, others):
    assert test(typed, *others).pvalue == pytest.approx(test(whole, *others).pvalue, rel=1e-3)
    assert test([typed, whole], *others).pvalue[0] == test(typed, *others).pvalue


def test_all_its_digits_give_the_answer():
    result = ks_2samp_from_stats(6 / 9, 9, 9)
    assert (result.pvalue, result.exact) == (float(Fraction(2 * comb(18, 3), comb(18, 9))), True)


@pytest.mark.parametrize("seed", range(40))
def test_a_printed_statistic_gives_nearly_its_pvalue_or_a_warning(seed, heard):
    random, side = np.random.default_rng(seed), SIDES[seed % 3]
    null = [stats.geom(0.4), stats.poisson(7), stats.poisson(3000), stats.binom(9, 0.37)][seed % 4]
    expected = kstest(
        null.rvs(n := int(random.integers(5, 200)), random_state=random) + seed % 2, null, alternative=side
    )
    for digits in (2, 3, 5, 8):
        typed = float(f"{expected.statistic:.{digits}g}")
        result, said = heard(ks_1samp_from_stats, typed, n, null, side)
        is_another_value = abs(n * typed - round(n * typed)) < 1e-9 or result.statistic != typed
        assert said or result.pvalue == pytest.approx(expected.pvalue, rel=0.12) or is_another_value
    assert not heard(ks_1samp_from_stats, expected.statistic, n, null, side)[1]
