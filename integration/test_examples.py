import re
import sys
from math import expm1, pi, sqrt

import pytest
from scipy import stats
from support import EXAMPLE_OUTPUT, ROOT, STRICT, numbers, run

from tools.reference import value


def rust_example(name):
    return run("cargo", "run", "--example", name, cwd=ROOT)


@pytest.mark.parametrize(("compiler", "ending"), [("c++ -std=c++11", "cpp"), ("gfortran -std=f2008", "f90")])
def test_compiled_languages(compiler, ending, repository, pkg_config, lib, tmp_path):
    source = repository / f"examples/critical_values.{ending}"
    run(*compiler.split(), *STRICT, source, *pkg_config("--cflags", "--libs"), cwd=tmp_path)
    assert numbers(run(tmp_path / "a.out", LD_LIBRARY_PATH=lib)) == EXAMPLE_OUTPUT


def test_ctypes(repository, lib):
    script = repository / "examples/critical_values.py"
    assert numbers(run(sys.executable, "-S", script, LD_LIBRARY_PATH=lib)) == EXAMPLE_OUTPUT


def test_make_demo(repository, release):
    output = run("make", "demo", cwd=repository, CARGO_TARGET_DIR=release.parent)
    n, *critical = output.splitlines()[-1].split()
    assert numbers(" ".join(critical)) == pytest.approx(
        [float(value("isf", int(n), p)) for p in (0.1, 0.05, 0.01, 0.001)], rel=1e-5, abs=0
    )


def test_the_readmes_example_against_cargos_shared_library(repository, release, tmp_path):
    source = re.search(r"```c\n(.*?)```", (repository / "README.md").read_text(), re.DOTALL)[1]
    (tmp_path / "example.c").write_text(source)
    run("cc", *STRICT, f"-I{repository / 'include'}", "example.c", f"-L{release}", "-lsmirnov", cwd=tmp_path)
    promised = numbers(" ".join(re.findall(r"/\* (\S+) \*/", source)))
    assert numbers(run(tmp_path / "a.out", LD_LIBRARY_PATH=release)) == promised
    assert promised[:2] == EXAMPLE_OUTPUT[:2]


def test_goodness_of_fit():
    source = (ROOT / "examples/goodness_of_fit.rs").read_text()
    waits = numbers(re.search(r"=\s+\[(.*?)\];", source, re.DOTALL)[1].replace(",", " "))
    expected = [
        stats.ks_1samp([-expm1(-wait / mean) for wait in waits], stats.uniform.cdf, alternative=side).pvalue
        for mean in (2, 6)
        for side in ("greater", "less")
    ]
    printed = re.findall(r"p = (\S+)", rust_example("goodness_of_fit"))
    assert numbers(" ".join(printed)) == pytest.approx(expected, rel=1e-4)


def test_confidence_band():
    assert f"margin = {float(value('isf', 20, 0.05)):.6f}" in rust_example("confidence_band")


def test_variates():
    # Four standard errors of the mean.
    assert float(re.search(r"= (\S+)", rust_example("variates"))[1]) == pytest.approx(sqrt(pi / 8), abs=0.0013)
