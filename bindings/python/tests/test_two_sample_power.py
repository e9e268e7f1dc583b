"""The power of two samples. The library's own tests hold its simulation to a plain one."""

import numpy as np
import pytest
from scipy import stats
from smirnov import ks_2samp, ks_2samp_power, ks_2samp_sample_size, ks_power


def test_a_discrete_distribution_keeps_a_fractional_loc():
    a, b = np.random.default_rng(0).poisson(3, (2, 4000, 100))
    expected = (ks_2samp(a, b + 0.5, ties="condition", axis=1).pvalue <= 0.05).mean()
    # This is four standard errors of the difference.
    assert ks_2samp_power(100, 100, stats.poisson(3), stats.poisson(3, loc=0.5)) == pytest.approx(expected, abs=0.022)


def test_rare_events_have_a_size():
    m, n = ks_2samp_sample_size(stats.bernoulli(0.001), stats.bernoulli(0.002))
    assert 24_000 < m == n < 26_500


def test_vast_sizes_are_answered():
    null, truth = stats.norm(), stats.norm(0.5)
    assert ks_2samp_power(10**9, 10**9, null, null) == pytest.approx(0.05, abs=0.009)
    # Beside a vast sample, the other is tested against a known distribution.
    m, n = ks_2samp_sample_size(truth, null, ratio=1e9)
    assert n == m * 10**9
    assert ks_power(m, null, truth) == pytest.approx(0.8, abs=0.025)


def test_what_is_past_a_limit_is_refused_with_it():
    pair = stats.norm(), stats.norm(0.5)
    with pytest.raises(ValueError, match=r"from 1 to 10\^7"):
        ks_2samp_power(9, 9, *pair, n_mc_samples=10**12)
    with pytest.raises(ValueError, match=r"2\^52"):
        ks_2samp_sample_size(*pair, ratio=1e15)
    with pytest.raises(ValueError, match=r"2\^52"):
        ks_2samp_sample_size(stats.norm(), stats.norm(1e-9))


def test_a_seed_gives_one_answer():
    powers = [ks_2samp_power(30, 30, "norm", stats.norm(0.5), rng=rng) for rng in (1, 1, np.random.default_rng(1), 2)]
    assert powers[0] == powers[1] == powers[2] != powers[3]
