import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tools.reference import value

ROOT = Path(__file__).resolve().parents[1]
PROGRAMS = Path(__file__).with_name("programs")
VERSION = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
SYMBOLS = sorted((ROOT / "cmake" / "symbols.txt").read_text().split())
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
# Checkers and emulators keep their own stacks, address space and locks.
NATIVE_ONLY = ["--skip", "stack_depth", "--skip", "out_of_memory", "--skip", "first_call"]

# What each of examples/critical_values.* prints, and what the examples for R and cffi do.
EXAMPLE_OUTPUT = [float(value(*c)) for c in [("sf", 3 * 10**9, 1e-5), ("isf", 10**6, 0.05), ("isf", 10**6, 0.01)]]
PAIR_OUTPUT = [float(value("sf", 10, 0.3)), *EXAMPLE_OUTPUT[1:]]
# What those in examples/languages print. Of the ten orders of two values and three, two keep the samples apart.
LANGUAGE_OUTPUT = [*PAIR_OUTPUT[:2], 2 / 10]


def run(*command, cwd=None, **variables):
    """The output of a command that must succeed."""
    hidden = ("PYTHONPATH", "LD_LIBRARY_PATH", "CARGO_TARGET_DIR", "MAKEFLAGS", "MFLAGS", "MAKELEVEL")
    environment = {name: text for name, text in os.environ.items() if name not in hidden}
    environment |= {name: str(text) for name, text in variables.items()}
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True, errors="replace"
    )
    assert done.returncode == 0, f"{command}\n{done.stdout[-6000:]}\n{done.stderr[-6000:]}"
    return done.stdout


def for_a_release(*values):
    """Values of a test's parameter that only `make release-check` tries."""
    return [pytest.param(value, marks=pytest.mark.release) for value in values]


def assert_clean(output):
    print(output)
    assert re.search(r"^[1-9]\d* passed, 0 failed$", output, re.MULTILINE)


def numbers(output):
    return [float(word) for word in output.split()]


def exported(library):
    table = run("nm", "--defined-only", "-D" if library.suffix == ".so" else "-g", library)
    return sorted(re.findall(r"^[0-9a-f]+ [^A] ([^@\n]+)", table, re.MULTILINE))


def cmake_build(source, build, *options, **variables):
    run("cmake", "-S", source, "-B", build, *options, **variables)
    run("cmake", "--build", build, "--parallel", os.cpu_count(), **variables)
    return build


def release_parts(repository, folder, *parts, **variables):
    """The folder, with these parts of a release in it."""
    run(sys.executable, "-m", "tools.release", folder, *parts, cwd=repository, PYTHONDONTWRITEBYTECODE=1, **variables)
    return folder


def harness(program, *options, compiler="cc"):
    """Builds c_tests/. The options name a library."""
    sources = sorted((ROOT / "c_tests").glob("*.c"))
    flags = ["-std=c99", "-O1", "-g", *STRICT, f"-I{ROOT / 'include'}"]
    run(compiler, *flags, *sources, *options, "-lpthread", "-lm", "-o", program)
    return program


def crate(folder, dependency, files):
    """A new Cargo package. `dependency` is the rest of its manifest."""
    (folder / "src").mkdir(parents=True)
    (folder / "Cargo.toml").write_text(f'[package]\nname = "user"\nversion = "0.1.0"\nedition = "2021"\n{dependency}\n')
    for name, text in files.items():
        (folder / "src" / name).write_text(text)
    return folder
