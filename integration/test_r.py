"""The R package, from a checkout and from its archive. Its own tests run inside `R CMD check`."""

import os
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
    # CRAN's checks would also ask the network about links and the time.
    offline |= {"_R_CHECK_CRAN_INCOMING_REMOTE_": "false", "_R_CHECK_SYSTEM_CLOCK_": "false"}
    options = ["--no-manual", *["--as-cran"] * ("SMIRNOV_AS_CRAN" in os.environ)]
    run("R", "CMD", "check", *options, f"smirnov_{VERSION}.tar.gz", cwd=folder, **offline)
    assert not (folder / "empty").exists()
    return folder / "smirnov.Rcheck"


def test_the_archive_passes_r_cmd_check(installed):
    print(report := (installed / "00check.log").read_text())
    assert re.search(r"^Status: (OK|\d+ NOTEs?)$", report, re.MULTILINE)
    # The linter leaves undefined names and unused variables to this step, which reports them only as a note.
    assert "checking R code for possible problems ... OK" in report
    assert exported(installed / "smirnov/libs/smirnov.so") == ["R_init_smirnov"]
    assert " abort" not in run("nm", "-D", installed / "smirnov/libs/smirnov.so")


def test_the_packages_own_tests_ran(installed):
    (passed,) = re.findall(r"FAIL 0 \| WARN 0 \| SKIP 0 \| PASS (\d+)", (installed / "tests/testthat.Rout").read_text())
    assert int(passed) > 900


def test_an_old_rust_is_named(repository, tmp_path):
    (rustc := tmp_path / "rustc").write_text("#!/bin/sh\necho rustc 1.63.0\n")
    rustc.chmod(0o755)
    with pytest.raises(AssertionError, match=r"rustc 1\.63\.0 is too old\. Install Rust 1\.89"):
        run("sh", repository / "bindings/r/configure", cwd=tmp_path, RUSTC=rustc)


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
        return [line.rstrip() for line in run("Rscript", "program.R", cwd=tmp_path, R_LIBS=installed).splitlines()]

    programs = guides.programs("r")
    assert len(programs) > 5
    for source, output in programs:
        assert printed(source) == output.splitlines()
    for page in ("README.md", "docs/reference/r.md"):
        source = re.search(r"```r\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)[1]
        assert "\tExact one-sample Kolmogorov-Smirnov test" in printed(source)


def test_the_cases_that_every_language_reads(installed):
    script = """
        library(smirnov)
        cases <- subset(read.delim(commandArgs(TRUE), colClasses = c(sample = "character")), question != "critical")
        errors <- vapply(split(cases, seq_len(nrow(cases))), function(case) with(case, {
          x <- as.double(strsplit(sample, ",")[[1]])
          cdf <- function(p) switch(family,
            poisson = function(q) ppois(q, p), geometric = function(q) pgeom(q, p),
            binomial = function(q) pbinom(q, 10, p)
          )
          side <- sub("-", ".", alternative)
          switch(question,
            test = ks_test(x, cdf(parameter), alternative = side)$p.value,
            "equal-levels" = equal_levels_test(x, cdf(parameter), alternative = side)$p.value,
            power = ks_power(n, cdf(parameter), cdf(truth), alpha, side),
            coverage = attr(null_band(n, cdf(parameter), conf.level = 1 - alpha), "coverage")
          ) / expected - 1
        }), 0)
        cat(length(errors), max(abs(errors)))"""
    count, error = numbers(run("Rscript", "-e", script, ROOT / "tests/data/nulls.tsv", R_LIBS=installed))
    assert count > 70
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
