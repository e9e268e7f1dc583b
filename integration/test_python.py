import os
import re
import shutil
import sys
from importlib.metadata import version

import pytest
from scipy.stats.tests import test_continuous_basic
from support import PROGRAMS, ROOT, VERSION, exported, for_a_release, numbers, release_parts, run

from tools import guides
from tools.reference import two_sample, value

WITHOUT_SCIPY = """
import importlib.util, pathlib, smirnov
assert importlib.util.find_spec("scipy") is None
assert {"py.typed", "_ufuncs.pyi"} <= {path.name for path in pathlib.Path(smirnov.__file__).parent.iterdir()}
print(smirnov.sf(3 * 10**9, 1e-5), smirnov.kstest([0.5, 0.125, 0.25, 0.375], lambda y: y, alternative="greater").pvalue)
assert not hasattr(smirnov, "ksone") and not hasattr(smirnov, "kstwo") and {"ksone", "kstwo"} <= set(dir(smirnov))
print(smirnov.ks_2samp([1, 2], [3, 4, 5]).pvalue)
for statement in ("from smirnov import ksone", "smirnov.kstwo", "smirnov.kstest([0.5], 'norm')"):
    try:
        exec(statement)
    except (ImportError, AttributeError) as error:
        print(error)
"""
TYPED = """
from datetime import date
from typing import assert_type
from scipy import stats  # type: ignore[import-untyped, unused-ignore]
import numpy as np
from numpy.typing import NDArray
import smirnov
q: float = smirnov.kstest([0.5], "norm", alternative="less", args=(0, 2)).pvalue
assert_type(smirnov.ks_2samp([0.5], [1], ties="condition").log_pvalue, np.float64)
assert_type(smirnov.ks_1samp([[0.5]], "norm", axis=1).pvalue, NDArray[np.float64])
assert_type(smirnov.sf(10, [0.1, 0.2]), NDArray[np.float64])
assert_type(smirnov.two_sided_sf(10, 0.1), np.float64)
assert_type(smirnov.ksone.sf(0.1, 10), np.float64)
assert_type(smirnov.kstwo(10).isf([0.1]), NDArray[np.float64])
assert_type(smirnov.ksone.sf(x=0.1, n=10), np.float64)
assert_type(smirnov.kstwo.ppf(q=0.1, n=10) + smirnov.kstwo(n=10).isf(q=0.1), np.float64)
distribution: stats.rv_continuous = smirnov.ksone
assert_type(smirnov.ks_2samp([date.min], [date.max]).pvalue, np.float64)
assert_type(smirnov.kstest([0.0], "norm", jumps={0: 0.5}).pvalue, np.float64)
assert_type(smirnov.ks_2hist({1: 2}, [3]).pvalue + smirnov.two_sample_isf(3, 4, 0.5), np.float64)
assert_type(smirnov.ks_2samp_from_stats([0.5], 3, 4).pvalue, NDArray[np.float64])
assert_type(smirnov.crossing(3, [0.5], 1, 2).staying, float)
assert_type(smirnov.lilliefors([0.5]).parameters["loc"] + smirnov.ks_fit([0.5], "gamma", scale=2).pvalue, np.float64)
assert_type(smirnov.ks_fit([[0.5]], "gamma", axis=1).pvalue, NDArray[np.float64])
assert_type(smirnov.ks_1samp_from_stats(0.1, 9, [1], effort=0).pvalue + smirnov.one_sample_isf(9, 0.1, [1]), np.float64)
assert_type(smirnov.ks_fit([0.5], "norm", resolution="auto", rng=1).log_likelihood, np.float64)
assert_type(smirnov.ecdf_band([0.5]).lower, NDArray[np.float64])
assert_type(smirnov.ks_power(9, "norm", "norm") + smirnov.distance_interval(0.1, 9)[0], np.float64)
assert_type(smirnov.lilliefors([0.5]).critical_value(0.05) + smirnov.lilliefors([0.5]).aic, np.float64)
with smirnov.patch_scipy() as patch:
    patch.undo()
ufunc: np.ufunc = smirnov.kolmogorov
smirnov.kstest([0.5], "norm", alternative="both")  # type: ignore[call-overload]
"""
DATABASE = """
import sqlite3
from smirnov import ks_2hist
connection = sqlite3.connect(":memory:")
connection.execute("CREATE TABLE reviews (year, rating)")
for year, counts in ((2025, (3, 9, 20, 25, 13)), (2026, (8, 14, 21, 12, 5)), (2024, (1, 1, 1, 1, 1))):
    for rating, count in zip((1, 2, 3, 4, 5, None), (*counts, 7)):
        connection.executemany("INSERT INTO reviews VALUES (?, ?)", [(year, rating)] * count)
"""


def environment(folder, *requirements):
    run(sys.executable, "-m", "venv", folder / "venv")
    python = folder / "venv/bin/python"
    run(python, "-m", "pip", "install", "--no-compile", *requirements, cwd=folder)
    return python


@pytest.fixture(scope="module")
def dist(repository, shared_build, tmp_path_factory):
    """The sdist, and a wheel built from it."""
    folder = release_parts(repository, tmp_path_factory.mktemp("dist"), "python", **shared_build)
    return {"wheel": next(folder.glob("*.whl")), "sdist": next(folder.glob("*.tar.gz"))}


@pytest.fixture(scope="module")
def with_scipy(dist, tmp_path_factory):
    pinned = (
        f"{name}=={version(name)}" for name in ("numpy", "scipy", "pytest", "hypothesis", "matplotlib", "statsmodels")
    )
    others = (
        "pandas",
        "polars",
        "pyarrow",
        "xarray",
        "astropy",
        "pint",
        "hist",
        "ml_dtypes",
        "dask[array,distributed]",
        "unyt",
        "gevent",
        "tqdm",
    )
    return environment(tmp_path_factory.mktemp("scipy"), dist["wheel"], *pinned, *others)


@pytest.mark.parametrize("route", ["wheel", *for_a_release("sdist", "git", "checkout")])
def test_installs_into_a_new_environment(route, dist, repository, tmp_path):
    urls = {"git": f"git+file://{repository}#subdirectory=bindings/python", "checkout": repository / "bindings/python"}
    source = (dist | urls)[route]
    oldest_numpy = ["numpy==1.26.*"] * (route == "wheel" and sys.version_info < (3, 13))
    python = environment(tmp_path, "--no-cache-dir", source, *oldest_numpy)
    lines = run(python, "-c", WITHOUT_SCIPY, cwd=tmp_path).splitlines()
    wanting = ("smirnov.ksone", "smirnov.kstwo", "the distribution's name 'norm'")
    assert lines == [
        "0.5488079773790556 0.09375",
        "0.2",
        *(f"{name} needs SciPy: pip install scipy" for name in wanting),
    ]


def test_the_packages_own_tests(with_scipy, repository):
    output = run(with_scipy, "-m", "pytest", "-q", "-Werror", cwd=repository / "bindings/python/tests")
    assert re.search(r"^\d{3,} passed in", output, re.MULTILINE)


@pytest.mark.release
def test_a_frozen_program_has_every_module(dist, tmp_path):
    python = environment(
        tmp_path, dist["wheel"], "pyinstaller", *(f"{name}=={version(name)}" for name in ("numpy", "scipy"))
    )
    calls = "smirnov.ksone.sf(0.25, 2), smirnov.kstwo.sf(0.75, 2), smirnov.kstest([0.75], 'uniform').pvalue"
    (tmp_path / "program.py").write_text(f"import smirnov\nprint({calls})")
    run(python, "-m", "PyInstaller", "--log-level=ERROR", "program.py", cwd=tmp_path)
    assert run(tmp_path / "dist/program/program") == "0.6875 0.125 0.5\n"


@pytest.mark.release
def test_fits_agree_with_those_of_the_r_package(with_scipy, repository, tmp_path):
    run("R", "CMD", "INSTALL", shutil.copytree(repository, tmp_path / "copy") / "bindings/r", R_LIBS=tmp_path)
    rows = run(with_scipy, PROGRAMS / "fits_in_both.py", 1, R_LIBS=tmp_path).splitlines()
    assert len(rows) > 60
    for row in rows:
        in_python, in_r, error = map(float, row.split("\t")[2:])
        assert abs(in_r - in_python) <= 0.15 * in_python + 2 * error, row


def test_the_stubs_serve_a_type_checker(with_scipy, tmp_path):
    """Without SciPy's own stubs, and then with them."""
    check = [sys.executable, "-m", "mypy", "--strict", "--python-executable", with_scipy, "-c", TYPED]
    assert run(*check, cwd=tmp_path).startswith("Success")
    run(with_scipy, "-m", "pip", "install", f"scipy-stubs=={version('scipy')}.*")
    assert run(*check, "--cache-dir", os.devnull, cwd=tmp_path).startswith("Success")


@pytest.mark.parametrize(
    ("tests", "least"),
    [
        (["scipy.special.tests.test_kolmogorov"], 37),
        (["scipy.stats.tests", "-k", "ksone or kstwo or gh17775 or kstest or ks_1samp or ks_2samp"], 589),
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


@pytest.mark.parametrize(
    ("tests", "least"),
    [(["scipy.special.tests.test_kolmogorov"], 37), (["scipy.stats.tests", "-k", "ksone or kstwo or gh17775"], 40)],
    ids=["special", "stats"],
)
def test_scipys_own_tests_with_the_patch(tests, least, with_scipy, tmp_path):
    shutil.copy(ROOT / "integration/scipy_patch.py", tmp_path)
    output = run(with_scipy, "-m", "pytest", "-q", "-p", "scipy_patch", "--pyargs", *tests, cwd=tmp_path, SCIPY_XSLOW=1)
    print(output[-3000:])
    assert int(re.findall(r"(\d+) passed", output)[-1]) >= least


def test_the_example_of_rounded_values(with_scipy, tmp_path):
    lines = run(with_scipy, "-Werror", ROOT / "examples/fit_rounded.py", cwd=tmp_path).splitlines()
    assert "FitResult(weibull_min(" in lines[0]
    assert (tmp_path / "wind.png").stat().st_size > 5000


def test_statsmodels_own_tests(with_scipy, tmp_path):
    """With `lilliefors` in its place. The plugin says what it changes in them, and simulates the p-values."""
    shutil.copy(ROOT / "integration/statsmodels_swap.py", tmp_path)
    tests = "statsmodels.stats.tests.test_lilliefors"
    output = run(with_scipy, "-m", "pytest", "-q", "-s", "-p", "statsmodels_swap", "--pyargs", tests, cwd=tmp_path)
    print(output[-3000:])
    assert int(re.findall(r"(\d+) passed", output)[-1]) >= 9


@pytest.mark.parametrize("case", test_continuous_basic.test_gh17775_regression.pytestmark[0].args[1])
def test_where_scipys_test_fails_its_expected_value_is_wrong(case, with_scipy):
    x, n, *expected, tolerance = case
    truth = [float(value(function, n, x)) for function in ("sf", "cdf", "pdf")]
    assert expected != pytest.approx(truth, rel=tolerance, abs=0)
    script = f"from smirnov import ksone as k; print(k.sf({x}, {n}), k.cdf({x}, {n}), k.pdf({x}, {n}))"
    assert [float(word) for word in run(with_scipy, "-c", script).split()] == truth
    print(x, n, [abs(wrong / right - 1) for wrong, right in zip(expected, truth, strict=True)])


@pytest.mark.parametrize(
    ("m", "n", "height", "alternative", "expected"),
    [
        (500, 600, 2000, "greater", 0.9697596024683929),
        (1000, 1100, 6600, "greater", 0.9573185808092622),
        (10000, 11000, 563000, "two-sided", 0.9990660108966576),
    ],
)
def test_where_scipys_two_sample_test_fails_its_expected_value_is_wrong(
    m, n, height, alternative, expected, with_scipy
):
    """The largest is too long to count here. That test itself expects our value from `method="exact"`."""
    samples = f"np.linspace(1, 200, {m}) - 0.25 / {m * n}, np.linspace(2, 200, {n})"
    script = f"import numpy as np, smirnov; print(*smirnov.ks_2samp({samples}, {alternative!r}))"
    statistic, pvalue = numbers(run(with_scipy, "-c", script))
    assert statistic == height / (m * n)
    if m < 10000:
        assert pvalue == float(two_sample.counted(m, n, height, two_sample.GREATER).sf)
    else:
        assert pvalue == pytest.approx(0.9990456491488628, rel=1e-13)
    assert abs(pvalue - expected) > 1.5e-6


def test_the_example_with_pandas_and_dask(with_scipy):
    lines = run(with_scipy, ROOT / "examples/many_tests.py").splitlines()
    assert {line.split()[0]: float(line.split()[2]) < 1e-6 for line in lines[1:4]} == {
        "height": False,
        "weight": True,
        "age": False,
    }
    # Three standard errors of a fraction of 20,000.
    assert float(lines[4].split()[-1]) == pytest.approx(0.05, abs=0.0047)


def test_the_example_on_a_cluster(with_scipy, tmp_path):
    examples = {"PYTHONPATH": ROOT / "examples", "PYTHONDONTWRITEBYTECODE": 1}
    assert run(with_scipy, PROGRAMS / "cluster_check.py", cwd=tmp_path, **examples) == "5 agree\n"
    assert run(with_scipy, ROOT / "examples/cluster.py", 10**4, cwd=tmp_path).count("exact=np.True_") == 2


def test_the_manuals_sql(with_scipy):
    source = re.search(r"```python\n(rows = .*?)```", (ROOT / "docs/reference/counts.md").read_text(), re.DOTALL)[1]
    assert run(with_scipy, "-c", f"{DATABASE}\n{source}\nprint(result.pvalue)") == "0.00472919138393674\n"


def test_the_guides(with_scipy, tmp_path):
    """Each program prints what its guide shows, with no warning, and together they draw the guides' pictures."""
    for source, output in guides.programs("python"):
        assert run(with_scipy, "-Werror", "-c", source, cwd=tmp_path, MPLBACKEND="agg") == output
    assert {each.name for each in tmp_path.iterdir()} == {each.name for each in guides.GUIDES.glob("*.png")}


def test_the_example_of_a_qq_band(with_scipy, tmp_path):
    run(with_scipy, "-Werror", ROOT / "examples/qq_band.py", tmp_path / "band.png")
    assert (tmp_path / "band.png").read_bytes().startswith(b"\x89PNG")


def test_the_wheel_is_fit_for_manylinux2014(dist):
    report = " ".join(run(sys.executable, "-m", "auditwheel", "show", dist["wheel"]).split())
    assert re.search(r'consistent with the following platform tag: "manylinux_2_(5|12|17)_', report)
    assert "libgcc_s" not in report


def test_the_wheel_is_for_the_stable_abi_and_exports_one_function(dist, tmp_path):
    assert dist["wheel"].name.startswith(f"smirnov-{VERSION}-cp311-abi3-manylinux")
    shutil.unpack_archive(dist["wheel"], tmp_path, "zip")
    assert exported(tmp_path / "smirnov/_ufuncs.abi3.so") == ["PyInit__ufuncs"]
