"""The effort, Ctrl-C, and methods that must not run a recursion."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import smirnov
from scipy import stats
from smirnov import crossing, ks_1hist, ks_2hist, ks_2samp, ks_2samp_from_stats, kstest, two_sample_isf

RANDOM = np.random.default_rng(21)
A, B = RANDOM.random(30_000), RANDOM.random(40_001)
COUNTS = RANDOM.poisson(300, (2, 2000))
# It takes minutes, so a test that it does not end is noticed.
LONG_RECURSION = {"statistic": 2e-4, "m": 10**8, "n": 10**8 + 1, "effort": 1000}


def half_at_zero(v):
    return np.where(v < 0, 0, 0.5 + v / 2)


@pytest.mark.parametrize(
    "call",
    [
        lambda **effort: ks_2samp(A, B, **effort),
        lambda **effort: kstest(A, B, **effort),
        lambda **effort: ks_2samp_from_stats(0.01, 30_000, 40_001, **effort),
        lambda **effort: ks_2hist(*COUNTS, **effort),
        lambda **effort: ks_1hist(COUNTS[0], np.full(2000, 1 / 2000), **effort),
        lambda **effort: kstest(np.maximum(2 * A - 1, 0), half_at_zero, jumps={0: 0.5}, **effort),
        lambda **effort: kstest(np.floor(10**6 * A), stats.randint(0, 10**6), **effort),
    ],
)
def test_no_effort_gives_a_near_approximation_that_says_so(call):
    exact, quick = call(), call(effort=0)
    assert (exact.exact, quick.exact, quick.statistic) == (True, False, pytest.approx(exact.statistic, rel=1e-12))
    assert quick.pvalue == pytest.approx(exact.pvalue, rel=0.01)
    for effort in (-1, np.nan, "1", None):
        with pytest.raises(ValueError, match="effort must be"):
            call(effort=effort)


def test_what_is_quick_is_exact_at_any_effort():
    assert ks_2samp_from_stats(0.3, 30, 47, effort=0).exact
    # Only the two rare values can cross: both are in the first sample, or one of them is and lies last or first.
    result = ks_2hist([1, 10**12, 1], [0, 10**14 + 7, 0], effort=0)
    assert (result.pvalue, result.exact) == (pytest.approx(1 - (100 / 101) ** 2, rel=1e-9), True)


def test_past_the_limit_a_distribution_fails_and_one_sample_warns():
    places = np.arange(1, 20_000) / 20_000
    for call in (
        lambda: two_sample_isf(30_000, 40_001, 0.05, effort=0),
        lambda: crossing(20_000, places, np.arange(19_999) - 150, np.inf, effort=0),
        lambda: ks_2samp(A, B, method="exact", effort=0),
    ):
        with pytest.raises(ValueError, match=r"limit on work.*effort"):
            call()
    with pytest.warns(RuntimeWarning, match="could only approximate"):
        assert not kstest(np.maximum(2 * A - 1, 0), half_at_zero, method="exact", jumps={0: 0.5}, effort=0).exact


def test_the_asymptotic_method_asks_for_no_pvalue(monkeypatch):
    found = []
    for name in ("two_histograms", "test_counted", "with_jumps", "pvalue_with_jumps"):
        real = getattr(smirnov._ufuncs, name)
        monkeypatch.setattr(smirnov._ufuncs, name, lambda *given, real=real: found.append(real(*given)) or found[-1])
    sample = np.maximum(2 * A[:200] - 1, 0)
    for call in (
        lambda **method: ks_2hist([3, 9, 20], [8, 14, 2], ties="ignore", **method),
        lambda **method: kstest(sample, half_at_zero, jumps={0: 0.5}, **method),
        lambda **method: kstest([1, 2, 2, 7], stats.poisson(3), **method),
    ):
        exact = call()
        assert found[-1][1] == exact.pvalue
        found.clear()
        rough = call(method="asymp")
        assert (rough.statistic, rough.statistic_location) == (pytest.approx(exact.statistic), exact.statistic_location)
        assert np.isnan([fields[1] for fields in found]).all()
        assert not rough.exact


def test_ctrl_c_ends_a_recursion_and_leaves_no_thread():
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    threads, timer = threading.active_count(), threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            ks_2samp_from_stats(**LONG_RECURSION)
    finally:
        timer.join()
        signal.signal(signal.SIGINT, inherited)
    assert threading.active_count() == threads


def test_python_exits_while_a_finaliser_tests_and_a_daemon_computes():
    script = f"""
import threading, smirnov
class Last:
    def __del__(self, test=smirnov._ufuncs.pvalue_two_samples, flag=smirnov._ufuncs.NOT_EXACT):
        print("approximate" if test(30000, 40001, 0.01, 0, 0, 1)[-1] & flag else "exact")
last = Last()
threading.Thread(target=smirnov.ks_2samp_from_stats, kwargs={LONG_RECURSION}, daemon=True).start()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60, check=True)
    assert done.stdout == "exact\n"


def test_a_signal_ends_a_recursion_under_gevent():
    script = f"""
from gevent import monkey
monkey.patch_all()
import signal, smirnov
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.alarm(1)
smirnov.ks_2samp_from_stats(**{LONG_RECURSION})
"""
    assert (
        "KeyboardInterrupt"
        in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60).stderr
    )


def test_fits_in_threads_leave_the_warning_filters_alone():
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        seen = list(pool.map(lambda k: (smirnov.ks_fit(A[k : k + 50], "gamma"), list(warnings.filters))[1], range(24)))
    assert seen == [before] * 24
    assert warnings.filters == before


def test_the_limit_on_work_has_a_type_of_its_own():
    with pytest.raises(smirnov.WorkLimitError, match="greater effort") as raised:
        smirnov.two_sample_isf(30_000, 40_001, 0.05, effort=0)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    assert 0 < smirnov.two_sample_isf(30_000, 40_001, 0.05, effort=1) < 1


def test_a_band_keeps_the_callers_own_error():
    class Tiring(stats.rv_discrete):
        def _cdf(self, k):
            raise ValueError("too much effort")

    with pytest.raises(ValueError, match=r"^too much effort$"):
        smirnov.null_band(10, Tiring(a=0)())
