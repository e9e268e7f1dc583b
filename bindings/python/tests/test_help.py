"""The examples in the help."""

import doctest

import pytest
import smirnov


@pytest.mark.parametrize("name", [name for name in (*smirnov.__all__, "ksone", "kstwo") if name[0].islower()])
def test_each_function_has_an_example_that_runs(name):
    example = doctest.DocTestParser().get_doctest(getattr(smirnov, name).__doc__, {"smirnov": smirnov}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)
