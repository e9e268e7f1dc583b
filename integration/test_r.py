"""The R package, from a checkout and from its archive. Its own tests run inside `R CMD check`."""

import re
import shutil

import pytest
from support import PAIR_OUTPUT, ROOT, VERSION, exported, numbers, release_parts, run

from tools import guides


@pytest.fixture(scope="module")
def installed(repository, tmp_path_factory):
    """The folder of `R CMD check` on the archive, with no network. It is also a library that has the package."""
    folder = release_parts(repository, tmp_path_factory.mktemp("r"), "r")
    offline = {"CARGO_HOME": folder / "empty", "CARGO_NET_OFFLINE": "true", "R_PROFILE_USER": folder / "profile"}
    # The check would otherwise ask R's own repository for its list of packages.
    (folder / "src/contrib").mkdir(parents=True)
    (folder / "src/contrib/PACKAGES").touch()
    (folder / "profile").write_text(f'options(repos = c(CRAN = "file://{folder}"))\n')
    run("R", "CMD", "check", "--no-manual", f"smirnov_{VERSION}.tar.gz", cwd=folder, **offline)
    return folder / "smirnov.Rcheck"


def test_the_archive_passes_r_cmd_check(installed):
    print(report := (installed / "00check.log").read_text())
    assert re.search(r"^Status: (OK|\d+ NOTEs?)$", report, re.MULTILINE)
    # The linter leaves undefined names and unused variables to this step, which reports them only as a note.
    assert "checking R code for possible problems ... OK" in report
    assert int(re.findall(r"PASS (\d+)", (installed / "tests/testthat.Rout").read_text())[-1]) > 400
    assert exported(installed / "smirnov/libs/smirnov.so") == ["R_init_smirnov"]


@pytest.mark.release
def test_it_installs_from_a_checkout(repository, tmp_path):
    checkout = shutil.copytree(repository, tmp_path / "check out", symlinks=True)
    before = run("git", "status", "--porcelain", cwd=checkout)
    run("R", "CMD", "INSTALL", "bindings/r", cwd=checkout, R_LIBS=tmp_path)
    assert run("git", "status", "--porcelain", cwd=checkout) == before
    shutil.rmtree(checkout)
    values = "c(pksone(0.3, 10, lower.tail = FALSE), qksone(c(0.05, 0.01), 1e6, lower.tail = FALSE))"
    script = f"library(smirnov); cat(format(packageVersion('smirnov')), sprintf('%.17g', {values}))"
    version, printed = run("Rscript", "-e", script, R_LIBS=tmp_path).split(" ", 1)
    assert (version, numbers(printed)) == (VERSION, PAIR_OUTPUT)


def test_the_guide_and_the_manuals_examples(installed, tmp_path):
    def printed(source):
        (tmp_path / "program.R").write_text(f"options(warn = 2)\n{source}")
        return [line.rstrip() for line in run("Rscript", tmp_path / "program.R", R_LIBS=installed).splitlines()]

    ((source, output),) = guides.programs("r")
    assert printed(source) == output.splitlines()
    for page in ("README.md", "docs/reference/r.md"):
        source = re.search(r"```r\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)[1]
        assert "\tExact one-sample Kolmogorov-Smirnov test" in printed(source)


def test_the_cases_that_every_language_reads(installed):
    script = """
        cases <- subset(read.delim(commandArgs(TRUE), colClasses = c(sample = "character")), question == "test")
        errors <- vapply(split(cases, seq_len(nrow(cases))), function(case) with(case, {
          x <- as.double(strsplit(sample, ",")[[1]])
          null <- switch(family, poisson = "ppois", geometric = "pgeom", binomial = list("pbinom", 10))
          side <- sub("-", ".", alternative)
          do.call(smirnov::ks_test, c(list(x), null, parameter, alternative = side))$p.value / expected - 1
        }), 0)
        cat(length(errors), max(abs(errors)))"""
    count, error = numbers(run("Rscript", "-e", script, ROOT / "tests/data/nulls.tsv", R_LIBS=installed))
    assert count > 30
    assert error < 1e-11


def test_an_interrupt_ends_a_long_call(installed):
    script = """
        x <- seq(0, 1, length.out = 6e6); y <- seq(5e-4, 1, length.out = 9000001)
        system(sprintf("(sleep 3; kill -INT %d)", Sys.getpid()), wait = FALSE)
        cat(tryCatch(smirnov::ks_test(x, y, exact = TRUE)$method, interrupt = function(condition) "ended"))
        cat("", smirnov::ks_test(1:2, 3:5)$p.value)"""
    assert run("Rscript", "-e", script, R_LIBS=installed) == "ended 0.2"


def test_without_the_crate_the_error_says_what_to_install(repository, tmp_path):
    package = shutil.copytree(repository / "bindings/r", tmp_path / "far/away/r")
    with pytest.raises(AssertionError, match="make r-package"):
        run("R", "CMD", "INSTALL", package, R_LIBS=tmp_path)
