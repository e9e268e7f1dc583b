"""A pytest plugin that puts our functions in place of SciPy's before its tests are imported."""

import functools
import re

import pytest
import smirnov
from scipy import special, stats
from scipy._lib._array_api import xp_capabilities_table
from scipy.special import _ufuncs

PUBLIC = ("smirnov", "smirnovi", "kolmogorov", "kolmogi")
PRIVATE = ("_smirnovc", "_smirnovp", "_smirnovci", "_kolmogc", "_kolmogp", "_kolmogci")

for module, names in ((special, PUBLIC), (_ufuncs, PUBLIC + PRIVATE)):
    for name in names:
        assert hasattr(module, name)
        setattr(module, name, getattr(smirnov, name))
stats.ksone = stats.distributions.ksone = smirnov.ksone
stats.kstwo = stats.distributions.kstwo = smirnov.kstwo


# The keywords that ask for SciPy's reading of ties, rounding and parameters.
ONE_SAMPLE, TWO_SAMPLES = {"resolution": 0, "fitted": False}, {"ties": "ignore"}


def as_scipy_reads(test, reading):
    """SciPy's tests pass `_no_deco` to get one plain test of one-dimensional samples, which ours is anyway."""

    @functools.wraps(test)
    def plain(*positional, _no_deco=False, **keywords):
        return test(*positional, **reading, **keywords)

    plain.__module__ = "scipy.stats"  # where pickle will find it
    return plain


for name, reading in {"kstest": ONE_SAMPLE | TWO_SAMPLES, "ks_1samp": ONE_SAMPLE, "ks_2samp": TWO_SAMPLES}.items():
    ours = as_scipy_reads(getattr(smirnov, name), reading)
    # SciPy's tests look each function up in this table.
    xp_capabilities_table[ours] = xp_capabilities_table[getattr(stats, name)]
    setattr(stats, name, ours)

# The tests that cannot pass, by a pattern of their names. Each must fail. docs/reference/python.md has the same list.
EXPECTED_TO_FAIL = {
    "test_gh17775_regression": "it expects an approximation's values, as test_python.py shows",
    "test(Middling|Medium|Large)Both": "it expects an approximation's values, as test_python.py shows",
    "test_warnings_gh_14019": "it expects the exact method to overflow, and warn",
    r"TestCompareWithStats::test_ks(test)?_[12]samp": "it expects the very bits of SciPy's own p-values",
    r"TestKSOneSample::test_(agree_with_r|known_examples)\[numpy-float32": "results are always float64",
    "test_ksone_fit_freeze": "it fits n and the scale together, which is refused",
}


def pytest_collection_modifyitems(items):
    for item in items:
        for pattern, reason in EXPECTED_TO_FAIL.items():
            if re.search(pattern, item.nodeid):
                item.add_marker(pytest.mark.xfail(reason=reason, strict=True))
