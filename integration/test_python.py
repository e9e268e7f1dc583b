import re
import shutil
import sys
from importlib.metadata import version

import pytest
from scipy.stats.tests import test_continuous_basic
from support import ROOT, run

from tools.reference import value

WITHOUT_SCIPY = """
import importlib.util, pathlib, smirnov
assert importlib.util.find_spec("scipy") is None
assert {"py.typed", "_ufuncs.pyi"} <= {path.name for path in pathlib.Path(smirnov.__file__).parent.iterdir()}
print(smirnov.sf(3 * 10**9, 1e-5), smirnov.kstest([0.5, 0.125, 0.25, 0.375], lambda y: y, "greater").pvalue)
try:
    smirnov.ksone
except ImportError as error:
    print(error)
"""
TYPED = """
import smirnov
p: float = smirnov.kstest([0.5], "norm", "less").pvalue
smirnov.sf(10, [0.1, 0.2])
smirnov.kstest([0.5], "norm", "both")  # type: ignore[arg-type]
"""


def environment(folder, *requirements):
    run(sys.executable, "-m", "venv", folder / "venv")
    python = folder / "venv/bin/python"
    run(python, "-m", "pip", "install", "--no-compile", *requirements, cwd=folder)
    return python


@pytest.fixture(scope="module")
def dist(repository, tmp_path_factory):
    """The sdist, and a wheel built from it."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, repository / "bindings/python", cwd=folder)
    return {"wheel": next(folder.glob("*.whl")), "sdist": next(folder.glob("*.tar.gz"))}


@pytest.fixture(scope="module")
def with_scipy(dist, tmp_path_factory):
    pinned = (f"{name}=={version(name)}" for name in ("numpy", "scipy", "pytest", "hypothesis"))
    return environment(tmp_path_factory.mktemp("scipy"), dist["wheel"], *pinned)


@pytest.mark.parametrize("route", ["wheel", "sdist", "git"])
def test_installs_into_a_new_environment(route, dist, repository, tmp_path):
    source = dist.get(route, f"git+file://{repository}#subdirectory=bindings/python")
    oldest_numpy = ["numpy==1.26.*"] * (route == "wheel" and sys.version_info < (3, 13))
    python = environment(tmp_path, "--no-cache-dir", source, *oldest_numpy)
    lines = run(python, "-c", WITHOUT_SCIPY, cwd=tmp_path).splitlines()
    assert lines == ["0.5488079773790556 0.09375", "smirnov.ksone needs SciPy: pip install scipy"]


def test_the_packages_own_tests(with_scipy, repository):
    output = run(with_scipy, "-m", "pytest", "-q", "-Werror", cwd=repository / "bindings/python/tests")
    assert re.search(r"^\d{3} passed in", output, re.MULTILINE)


def test_the_stubs_serve_a_type_checker(with_scipy, tmp_path):
    options = ["--strict", "--python-executable", with_scipy]
    assert run(sys.executable, "-m", "mypy", *options, "-c", TYPED, cwd=tmp_path).startswith("Success")


@pytest.mark.parametrize(
    ("tests", "least"),
    [
        (["scipy.special.tests.test_kolmogorov"], 37),
        (["scipy.stats.tests", "-k", "ksone or gh17775 or KSTest or KSOneSample or KSTwo_ or TestKSTwo"], 233),
    ],
    ids=["special", "stats"],
)
def test_scipys_own_tests(tests, least, with_scipy, tmp_path):
    """Any failure fails the run. The count shows that the selection still finds the tests."""
    shutil.copy(ROOT / "integration/scipy_swap.py", tmp_path)
    command = [with_scipy, "-m", "pytest", "-q", "-rxs", "-p", "scipy_swap", "--pyargs", *tests]
    output = run(*command, cwd=tmp_path, SCIPY_XSLOW=1)
    print(output[-3000:])
    assert int(re.findall(r"(\d+) passed", output)[-1]) >= least


@pytest.mark.parametrize("case", test_continuous_basic.test_gh17775_regression.pytestmark[0].args[1])
def test_where_scipys_test_fails_its_expected_value_is_wrong(case, with_scipy):
    x, n, *expected, tolerance = case
    truth = [float(value(function, n, x)) for function in ("sf", "cdf", "pdf")]
    assert expected != pytest.approx(truth, rel=tolerance, abs=0)
    script = f"from smirnov import ksone as k; print(k.sf({x}, {n}), k.cdf({x}, {n}), k.pdf({x}, {n}))"
    assert [float(word) for word in run(with_scipy, "-c", script).split()] == truth
    print(x, n, [abs(wrong / right - 1) for wrong, right in zip(expected, truth, strict=True)])
