import re
import shutil
import sys

import pytest
from support import EXAMPLE_OUTPUT, PAIR_OUTPUT, ROOT, STRICT, numbers, run

from tools.performance import readme
from tools.reference import value


@pytest.mark.parametrize(("compiler", "ending"), [("c++ -std=c++11", "cpp"), ("gfortran -std=f2008", "f90")])
def test_compiled_languages(compiler, ending, repository, pkg_config, lib, tmp_path):
    source = repository / f"examples/critical_values.{ending}"
    run(*compiler.split(), *STRICT, source, *pkg_config("--cflags", "--libs"), cwd=tmp_path)
    assert numbers(run(tmp_path / "a.out", LD_LIBRARY_PATH=lib)) == EXAMPLE_OUTPUT


def test_ctypes(repository, lib):
    script = repository / "examples/critical_values.py"
    assert numbers(run(sys.executable, "-S", script, LD_LIBRARY_PATH=lib)) == EXAMPLE_OUTPUT


def test_cffi(repository, lib):
    script = repository / "examples/critical_values_cffi.py"
    assert numbers(run(sys.executable, script, LD_LIBRARY_PATH=lib)) == PAIR_OUTPUT


def test_r_by_the_commands_in_its_script(repository, lib, tmp_path):
    folder = shutil.copytree(repository / "examples/r", tmp_path / "r")
    build, start = re.findall(r"^#   (.*)", (folder / "critical_values.R").read_text(), re.MULTILINE)
    run("sh", "-c", build, cwd=folder, PKG_CONFIG_PATH=lib / "pkgconfig")
    assert numbers(run("sh", "-c", start, cwd=folder, LD_LIBRARY_PATH=lib)) == PAIR_OUTPUT
    vectors = "source('critical_values.R'); cat(unlist(smirnov_sf_cdf_pdf(c(2, 0), 0.25)))"
    assert run("Rscript", "-e", vectors, cwd=folder, LD_LIBRARY_PATH=lib).endswith("0.6875 NaN 0.3125 NaN 1.5 NaN")


def test_the_readmes_figures_are_those_of_the_manual():
    text = (ROOT / "README.md").read_text()
    for name, figures in readme.figures().items():
        assert f"<!-- {name} -->\n{figures}\n<!-- end -->" in text


def test_no_page_prints_a_link_line_with_cargos_archive():
    """Cargo's archive carries copies of libm's functions."""
    pages = [ROOT / "README.md", ROOT / "Makefile", *ROOT.glob("docs/*/*.md"), *ROOT.glob("include/*")]
    assert [page for page in pages if re.search(r"(cc|CC\)|c\+\+) .*libsmirnov\.a|\.a -l", page.read_text())] == []


def test_confidence_band_in_c(pkg_config, lib, tmp_path):
    run("cc", *STRICT, ROOT / "examples/confidence_band.c", *pkg_config("--cflags", "--libs"), cwd=tmp_path)
    last = run(tmp_path / "a.out", LD_LIBRARY_PATH=lib).splitlines()[-1]
    assert last == f"F(x) >= {1 - float(value('isf', 10, 0.05)):.6f} from x = 9.4 on"
