"""What Cargo builds in the checkout: its library, the README's commands, and the examples in Rust."""

import re
from math import expm1, pi, sqrt

import pytest
from scipy import stats
from support import PROGRAMS, ROOT, STRICT, SYMBOLS, exported, numbers, run

from tools.reference import value


def test_its_exports_are_the_committed_list(release):
    assert exported(release / "libsmirnov.so") == SYMBOLS


def rust_example(name):
    return run("cargo", "run", "--example", name, cwd=ROOT)


def test_make_demo():
    output = run("make", "demo", cwd=ROOT)
    assert f"{float(value('two_sided_sf', 141, 0.1)):.17g}" in output
    n, *critical = output.splitlines()[-1].split()
    assert numbers(" ".join(critical)) == pytest.approx(
        [float(value("isf", int(n), p)) for p in (0.1, 0.05, 0.01, 0.001)], rel=1e-5, abs=0
    )


def test_the_readmes_example_and_its_link_line(release, tmp_path):
    page = (ROOT / "README.md").read_text()
    source, line = re.search(r"```c\n(.*?)```", page, re.DOTALL)[1], re.search(r"cc .*example\.c[^`\n]*", page)[0]
    (tmp_path / "include").symlink_to(ROOT / "include")
    (tmp_path / "target").symlink_to(release.parent)

    def output(program, *options):
        (tmp_path / "example.c").write_text(program)
        run("sh", "-c", " ".join([line, *STRICT, *options]), cwd=tmp_path, PWD=tmp_path)
        return run(tmp_path / "a.out")

    promised = " ".join(re.findall(r"/\* ([\d. ]+) \*/", source)).split()
    assert output(source).split() == promised
    truth = [value(function, 10, 0.3) for function in ("sf", "cdf", "pdf")] + [value("isf", 10**6, 0.05)]
    assert promised == [f"{float(each):.10g}" for each in truth]
    assert output((PROGRAMS / "host_libm.c").read_text(), "-lm") == "1\n"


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


def test_two_samples():
    assert re.findall(r"p = (\S+)", rust_example("two_samples")) == ["0.09452467037606356", "0.15975974489906378"]
