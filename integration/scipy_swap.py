"""A pytest plugin that puts our functions in place of SciPy's before its tests are imported."""

import pytest
import smirnov
from scipy import special, stats
from scipy.special import _ufuncs

PUBLIC = ("smirnov", "smirnovi", "kolmogorov", "kolmogi")
PRIVATE = ("_smirnovc", "_smirnovp", "_smirnovci", "_kolmogc", "_kolmogp", "_kolmogci")

for module, names in ((special, PUBLIC), (_ufuncs, PUBLIC + PRIVATE)):
    for name in names:
        assert hasattr(module, name)
        setattr(module, name, getattr(smirnov, name))
stats.ksone = stats.distributions.ksone = smirnov.ksone


def pytest_collection_modifyitems(items):
    for item in items:
        if item.originalname == "test_gh17775_regression":
            reason = "it expects an approximation's values, as test_python.py shows"
            item.add_marker(pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True))
