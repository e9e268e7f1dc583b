"""`patch_scipy`, against SciPy as it is without the patch."""

import os
import signal
import warnings

import numpy as np
import pytest
import smirnov
from scipy import special, stats
from scipy.special import _ufuncs
from scipy.special import smirnov as imported_earlier

NAMES = [distribution + end for distribution in ("smirnov", "kolmog") for end in ("c", "p", "i", "ci")] + [
    "smirnov",
    "kolmogorov",
]
# Here SciPy only approximates.
POINT = 10**7, 3e-4


def theirs(name):
    return getattr(_ufuncs, name, None) or getattr(_ufuncs, f"_{name}")


def is_patched():
    return imported_earlier(*POINT) == smirnov.sf(*POINT)


@pytest.mark.parametrize("name", NAMES)
def test_every_loop_gives_our_bits_in_scipys_types(name):
    ufunc, ours = theirs(name), getattr(smirnov, name)
    with smirnov.patch_scipy(), np.errstate(all="raise"):
        for types in ufunc.types:
            x = np.linspace(0, 1, 3000).astype(types[-1])[::2]
            for sizes in (200, np.arange(1, 1501)):
                arguments = (np.asarray(sizes, types[0]), x)[-ufunc.nin :]
                with np.errstate(under="ignore"):
                    expected = ours(*arguments).astype(types[-1])
                np.testing.assert_array_equal(ufunc(*arguments), expected, strict=True)
        np.testing.assert_array_equal(ufunc(*arguments, out=x), expected)


@pytest.mark.parametrize("name", NAMES)
def test_warnings_and_errors_stay_scipys(name):
    def behaviour(arguments):
        with warnings.catch_warnings(record=True) as caught, special.errstate(domain="warn"):
            warnings.simplefilter("always")
            return repr(theirs(name)(*arguments)), [(each.category, str(each.message)) for each in caught]

    cases = [(0, 0.5), (-1, 0.5), (2.5, 0.5), (2**31, 2.0), (np.nan, 0.5), (10, -1.0), (10, 2.0), (10, np.nan)]
    cases = cases if theirs(name).nin == 2 else [(np.nan,), (-1.0,), (1e-3 * ("i" not in name) or 2.0,)]
    before = list(map(behaviour, cases))
    with smirnov.patch_scipy():
        assert list(map(behaviour, cases)) == before


def test_it_nests_and_is_undone_in_any_order():
    assert not is_patched()
    first, second = smirnov.patch_scipy(), smirnov.patch_scipy()
    with smirnov.patch_scipy():
        assert stats.ksone.sf(POINT[1], POINT[0]) == smirnov.sf(*POINT)
    first.undo()
    first.undo()
    assert is_patched()
    second.undo()
    assert not is_patched()


@pytest.mark.parametrize("stranger", [None, len, np.sqrt, special.ndtr])
def test_an_unknown_scipy_is_left_as_it_was(stranger, monkeypatch):
    monkeypatch.setattr(_ufuncs, "_kolmogci", stranger)
    with pytest.raises(RuntimeError, match="does not know this SciPy's kolmogci"):
        smirnov.patch_scipy()
    assert not is_patched()


def test_every_whole_n_is_served():
    with smirnov.patch_scipy():
        for kind in (np.int64, np.float64):
            # The first is from multiprecision arithmetic. SciPy itself takes the second for 10.
            assert special.smirnov(kind(3 * 10**9), 1e-5) == 0.5488079773790556
            assert special.smirnov(kind(2**32 + 10), 0.3) == 0
            assert np.isnan(special.smirnov(np.array([2**54 + 2**20, 10 - 2**32], kind), 0.3)).all()
        assert np.isnan(special.smirnov(2**53 + 1, 0.3))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="Windows has no fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_child_that_is_forked_during_a_patch(monkeypatch):
    hold, statuses = smirnov._patch._hold, []

    def hold_and_fork(name):
        is_held = hold(name)
        if name == "smirnovp" and not statuses:
            statuses.append(None)
            if not (child := os.fork()):
                signal.alarm(60)
                was_patched = is_patched()
                with smirnov.patch_scipy():
                    works = is_patched()
                os._exit(int(was_patched or not works or is_patched()))
            statuses[0] = os.waitpid(child, 0)[1]
        return is_held

    monkeypatch.setattr(smirnov._patch, "_hold", hold_and_fork)
    with smirnov.patch_scipy():
        assert statuses == [0]
