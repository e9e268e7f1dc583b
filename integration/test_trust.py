"""The C harness against the release build, under checkers and emulators. SMIRNOV_LONG=1 lengthens it."""

import os
import platform
import sys

import pytest
from support import NATIVE_ONLY, ROOT, assert_clean, for_a_release, harness, run

LONG = bool(os.environ.get("SMIRNOV_LONG"))


def calls(quick, long):
    return ["--calls", long if LONG else quick]


@pytest.fixture(scope="module")
def program(release, tmp_path_factory):
    return harness(tmp_path_factory.mktemp("harness") / "harness", release / "libsmirnov.a")


@pytest.fixture(scope="module")
def installed(lib, tmp_path_factory):
    return harness(tmp_path_factory.mktemp("installed") / "harness", lib / "libsmirnov.a")


@pytest.mark.release
def test_arbitrary_bit_patterns(program):
    assert_clean(run(program, *calls(5 * 10**6, 10**8)))


def test_address_and_undefined_behaviour_sanitizers(release, tmp_path):
    flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    checked = harness(tmp_path / "harness", *flags, release / "libsmirnov.a")
    # Without address randomisation: GCC 12's runtime cannot start under some kernels' layouts.
    assert_clean(run("setarch", platform.machine(), "-R", checked, *calls(300_000, 10**7), *NATIVE_ONLY))


@pytest.mark.release
@pytest.mark.parametrize("built", ["program", "installed"])
def test_valgrind(built, request):
    program = request.getfixturevalue(built)
    # Valgrind's processor has no flush-to-zero, and rounds arithmetic only to nearest.
    options = ["--error-exitcode=1", "--leak-check=full", "--errors-for-leak-kinds=definite,indirect"]
    assert_clean(run("valgrind", *options, program, *calls(30_000, 10**6), *NATIVE_ONLY, "--skip", "rounding_modes"))


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the emulated processors are x86-64")
@pytest.mark.parametrize("cpu", [*for_a_release("Haswell", "SandyBridge"), "qemu64"])
def test_same_bits_on_older_processors(cpu, program):
    """AVX2 without AVX-512, AVX without FMA, and SSE2 alone."""
    emulated, length = ["qemu-x86_64", "-cpu", cpu, program], calls(300_000, 10**7)
    assert run(*emulated, *length, "--digest") == run(program, *length, "--digest")
    assert_clean(run(*emulated, *calls(20_000, 10**6), *NATIVE_ONLY))


@pytest.mark.release
def test_the_installed_library_gives_the_same_bits(program, installed):
    assert run(installed, "--digest") == run(program, "--digest")


@pytest.mark.parametrize("options", [["--points=10000"], ["--points=3000", "--two-sided"]], ids=["one", "two"])
def test_a_short_sweep_against_the_reference(options):
    assert_clean(run(sys.executable, "-m", "tools.sweep", *options, "--steps=3", "--seed=2", cwd=ROOT))


@pytest.mark.release
def test_the_quick_tables_are_current():
    """The piecewise table takes minutes, so `make long` checks that one."""
    names = ["elementary", "factorials", "central", "knots", "inverse", "poles", "polynomials", "starts"]
    assert "stale" not in run(sys.executable, "-m", "tools.tables", "--check", *names, cwd=ROOT)
