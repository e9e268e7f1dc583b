"""A pytest plugin that runs SciPy's tests with `patch_scipy` on."""

import pytest
import smirnov

smirnov.patch_scipy()


def pytest_collection_modifyitems(items):
    for item in items:
        if "test_gh17775_regression" in item.nodeid:
            reason = "it expects an approximation's values, as test_python.py shows"
            item.add_marker(pytest.mark.xfail(reason=reason, strict=True))
