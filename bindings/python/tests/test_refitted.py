"""Fits to values as they are recorded. The expected p-values come from enumeration or from plain simulations."""

import pickle
import signal
import tracemalloc

import numpy as np
import pytest
from scipy import optimize, stats
from smirnov import ks_1hist, ks_fit, kstest, lilliefors

HEIGHTS = np.round(np.random.default_rng(1).normal(170, 7, 1000))


def drawn(name, *truth, n=80, seed=3):
    return getattr(stats, name).rvs(*truth, size=n, random_state=seed)


def distances(u):
    steps = np.arange(u.shape[-1] + 1) / u.shape[-1]
    return np.maximum(steps[1:] - np.sort(u), np.sort(u) - steps[:-1]).max(-1)


def assert_near(result, share, draws):
    assert abs(result.pvalue - share) < 4 * np.hypot(result.pvalue_error, np.sqrt(share * (1 - share) / draws))


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize(
    ("scale", "shift", "kind"), [(1, 0, int), (0.1, 0.03, float), (0.1, 0, "f4"), (1 / 3, 0, float)]
)
def test_with_nothing_fitted_it_is_the_exact_test_of_the_cells(scale, shift, kind, alternative):
    ends = np.r_[-np.inf, np.arange(100, 240) + 0.5, np.inf]
    expected = ks_1hist(np.histogram(HEIGHTS, ends)[0], np.diff(stats.norm.cdf(ends, 170, 7)), alternative=alternative)
    x, null = (HEIGHTS * scale + shift).astype(kind), stats.norm(170 * scale + shift, 7 * scale)
    result, inferred = (kstest(x, null, alternative=alternative, resolution=each) for each in (scale, "auto"))
    assert result == pytest.approx(expected, rel=1e-3 if kind == "f4" else 1e-8)
    assert (result.exact, inferred.exact) == (True, False)
    # Inferred cells differ from the true ones in the tails, where some are empty.
    assert tuple(inferred) == pytest.approx(tuple(expected), rel=0.02)


@pytest.mark.parametrize("family", ["norm", "lognorm", "logistic", "weibull_min", "gamma"])
def test_inferred_cells_give_about_the_bootstrap_of_the_true_ones(family):
    x = np.round(drawn(family, *{"lognorm": [0.3], "weibull_min": [3], "gamma": [9]}.get(family, []), 0, 8, n=300))
    inferred, stated = ks_fit(x, family), ks_fit(x, family, resolution=1)
    assert inferred.pvalue == pytest.approx(stated.pvalue, rel=0.1, abs=3 * stated.pvalue_error)
    assert inferred.parameters == pytest.approx(stated.parameters, rel=0.01, abs=0.02)


@pytest.mark.parametrize("n", [60, 10**6])
def test_counts_against_a_plain_simulation(n):
    result, k = ks_fit(x := drawn("poisson", 0.7, n=n), "poisson"), np.arange(20)
    assert result.parameters == pytest.approx({"mu": x.mean(), "loc": 0}, rel=1e-6)
    counts = np.random.default_rng(5).multinomial(n, stats.poisson.pmf(k, x.mean()), 40_000)
    found = abs(counts.cumsum(1) / n - stats.poisson.cdf(k, (counts @ k)[:, None] / n)).max(1)
    assert_near(result, (found >= result.statistic - 1e-9).mean(), len(found))


@pytest.mark.parametrize("x", [[1, 2, 3, 4, 100, 101.0], drawn("laplace", n=10), drawn("laplace", n=5000)])
def test_laplace_against_a_plain_simulation(x):
    y = drawn("laplace", n=(min(200_000, 10**7 // len(x)), len(x)), seed=4)
    y -= np.median(y, axis=1, keepdims=True)
    result, found = ks_fit(x, "laplace"), distances(stats.laplace.cdf(y / abs(y).mean(1, keepdims=True)))
    assert_near(result, (found >= result.statistic).mean(), len(found))


def test_an_edge_is_found_by_the_climb_as_by_the_closed_form():
    x, free = drawn("uniform", 3, 2, n=30), {"loc": None, "scale": None}
    y = np.sort(drawn("uniform", n=(50_000, 30)))
    found = distances((y - y[:, :1]) / (y[:, -1:] - y[:, :1]))
    for family in ("uniform", type("Own", (type(stats.uniform),), {})(a=0, b=1, name="own")):
        result = ks_fit(x, family, **free)
        assert result.parameters == pytest.approx({"loc": x.min(), "scale": np.ptp(x)}, rel=1e-6)
        assert_near(result, (found >= result.statistic).mean(), len(found))


@pytest.mark.parametrize(
    ("name", "truth", "known"),
    [
        ("genextreme", (0.2, 900, 150), {}),
        ("genpareto", (-0.2, 0, 3), {}),
        ("pearson3", (0.8, 10, 2), {}),
        ("lognorm", (0.5, 5, 2), {"loc": None}),
        ("weibull_min", (2.5, 5, 2), {"loc": None}),
        ("t", (3, 0, 0.01), {}),
        ("pareto", (2, 0, 3), {}),
        ("expon", (5, 2), {"loc": None}),
        ("triang", (0.3,), {}),
        ("nbinom", (2, 0.25), {}),
        ("zipf", (1.8,), {}),
        ("betabinom", (10, 2, 3), {"n": 10}),
    ],
)
def test_the_fit_is_a_maximum_and_the_result_describes_it(name, truth, known):
    x, family = drawn(name, *truth, seed=5), getattr(stats, name)
    result, density = ks_fit(x, name, n_mc_samples=200, **known), getattr(family, "logpmf", None) or family.logpdf
    assert result.log_likelihood == pytest.approx(density(x, **result.parameters).sum(), abs=1e-6)
    assert result.statistic == pytest.approx(kstest(x, result.distribution).statistic, abs=1e-9)
    free = [key for key, value in result.parameters.items() if value not in (0, 1) and known.get(key) is None]

    def loss(point):
        return np.nan_to_num(
            -density(x, **result.parameters | dict(zip(free, point, strict=True))).sum(), nan=1e300, posinf=1e300
        )

    best = optimize.minimize(loss, [result.parameters[key] for key in free], method="Nelder-Mead")
    assert -best.fun < result.log_likelihood + 1e-6 > density(x, *truth).sum()
    assert result.pvalue > 0.01
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert repr(result).startswith(f"FitResult({name}(")


@pytest.mark.parametrize(
    "name", ["norm", "lognorm", "expon", "gumbel_r", "gumbel_l", "weibull_min", "logistic", "gamma"]
)
def test_the_distribution_and_the_simulation_agree(name):
    x = drawn("gamma", 4, n=30)
    distribution, simulation = ks_fit(x, name), ks_fit(x, name, n_mc_samples=20_000)
    assert (distribution.pvalue_error, distribution.log_likelihood) == (
        0,
        pytest.approx(distribution.distribution.logpdf(x).sum()),
    )
    assert distribution.parameters == pytest.approx(simulation.parameters, rel=1e-5)
    assert_near(simulation, distribution.pvalue, np.inf)


def test_a_family_of_the_users_own():
    class Geometric(stats.rv_discrete):
        def _pmf(self, k, q):
            return (1 - q) * q**k

    x = drawn("geom", 0.3) - 1
    own, scipys = ks_fit(x, Geometric(name="own")), ks_fit(x, "geom", loc=-1)
    assert own.parameters["q"] == pytest.approx(x.mean() / (1 + x.mean()), rel=1e-6)
    assert_near(own, scipys.pvalue, 400)


def test_no_valid_sample_is_refused():
    for seed in range(8):
        assert ks_fit(drawn("invgauss", 0.43, seed=seed), "invgauss").pvalue > 0
    for shape in (1e5, 1e8, 1e12):
        x = drawn("gamma", shape)
        assert ks_fit(x, "gamma").pvalue == pytest.approx(lilliefors(x).pvalue, rel=0.2)
    # These run off to the normal and to Poisson's distribution.
    assert ks_fit(np.linspace(-1, 1, 30), "t", n_mc_samples=200).parameters["df"] > 1e4
    assert ks_fit(drawn("binom", 20, 0.2), "nbinom", n_mc_samples=200).parameters["n"] > 1e3


def test_a_value_may_round_to_an_end_or_lie_far_out():
    wind = np.append(np.round(drawn("weibull_min", 2, 0, 6)), 0)
    assert ks_fit(wind, "weibull_min", resolution=1).pvalue > 0.05
    assert ks_fit(np.append(np.tile(HEIGHTS, 5), 17_000), "norm", resolution=1, n_mc_samples=99).pvalue == 0.01


def test_the_seed():
    first, again, other = (ks_fit(HEIGHTS, "norm", resolution=1, rng=rng) for rng in (7, np.random.default_rng(7), 8))
    assert first == again != other


def test_memory_is_one_copy_of_the_sample():
    x = drawn("laplace", n=4 * 10**6)
    tracemalloc.start()
    ks_fit(x, "laplace", n_mc_samples=200)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes + 30 * 2**20


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer's signal")
def test_a_signal_ends_the_simulation():
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    with pytest.raises(KeyboardInterrupt):
        ks_fit(HEIGHTS, "norm", resolution=1, n_mc_samples=10**12)
    signal.signal(signal.SIGALRM, before)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ks_fit(HEIGHTS, "weibull"), "weibull_max, weibull_min|weibull_min, weibull_max"),
        (lambda: ks_fit(HEIGHTS, "gumbel"), "gumbel_r"),
        (lambda: ks_fit(HEIGHTS, "lognormal"), "nearest are lognorm"),
        (lambda: ks_fit(HEIGHTS, "binom"), "n of binom must be whole"),
        (lambda: ks_fit(HEIGHTS, "poisson", loc=None), "loc of poisson must be whole"),
        (lambda: ks_fit(HEIGHTS, "binom", n=150), "is not inside the support"),
        (lambda: ks_fit([1, 2, 2.5, 3], "poisson"), r"2\.5 is not inside"),
        (lambda: ks_fit([1, 2, -3, 4, 5], "lognorm"), r"value is -3\.0"),
        (lambda: ks_fit([1, 2, -1, 4, 5], "gamma", resolution=1), r"-1\.0 is not inside"),
        (lambda: ks_fit(HEIGHTS, "poisson", resolution=1), "discrete"),
        (lambda: ks_fit(HEIGHTS, "norm", resolution=2), "one grid"),
        (lambda: ks_fit(HEIGHTS, "norm", resolution=-1), "resolution must be"),
        (lambda: lilliefors([0, 1] * 20, resolution=1), "too few cells"),
        (lambda: ks_fit(HEIGHTS, "norm", n_mc_samples=0), "positive whole"),
        (lambda: ks_fit(drawn("gamma", 0.5), "gamma", loc=None), "no maximum.*Give loc"),
        (lambda: ks_fit(drawn("vonmises", 2), "vonmises"), "circular"),
        (lambda: kstest(HEIGHTS, HEIGHTS, resolution=1), "Two samples"),
        (lambda: kstest(HEIGHTS, "poisson", (170,), resolution=1), "discrete"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
