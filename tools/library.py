"""The release build of this checkout, called through its C interface."""

import ctypes
import json
import subprocess
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[1]

Doubles = NDArray[np.float64]


class Outcome(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_double) for name in ("statistic", "p_value", "log_p_value", "location")),
        *((name, ctypes.c_int) for name in ("sign", "exact")),
        ("flags", ctypes.c_uint),
        ("reading", ctypes.c_int),
        *((name, ctypes.c_double) for name in ("correction", "log_likelihood")),
    )


class Options(ctypes.Structure):
    _fields_ = (
        ("size", ctypes.c_size_t),
        ("effort", ctypes.c_double),
        *((name, ctypes.c_void_p) for name in ("interrupt", "context", "error", "warning")),
        ("resolution", ctypes.c_double),
    )


def with_effort(function: str, effort: float, *arguments: object) -> Outcome:
    """The outcome of a test's `_ex` form. Arrays are passed as pointers, and whole numbers in 64 bits."""
    outcome, options = Outcome(), Options(ctypes.sizeof(Options), effort)
    passed = (
        each.ctypes if isinstance(each, np.ndarray) else ctypes.c_double(each) if isinstance(each, float) else each
        for each in (ctypes.c_int64(each) if isinstance(each, int) else each for each in arguments)
    )
    if getattr(library(), f"smirnov_{function}_ex")(*passed, ctypes.byref(outcome), ctypes.byref(options)):
        raise ValueError(f"smirnov_{function} failed: {ctypes.string_at(options.error).decode()}")
    return outcome


@cache
def build(*arguments: str) -> list[Path]:
    """Runs `cargo build --release`, and returns the files of the last target built."""
    command = ["cargo", "build", "--release", "--quiet", "--message-format=json-render-diagnostics"]
    output = subprocess.run([*command, *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    messages = [json.loads(line) for line in output.splitlines()]
    return [Path(name) for name in [m for m in messages if "filenames" in m][-1]["filenames"]]


@cache
def library() -> ctypes.CDLL:
    loaded = ctypes.CDLL(str(next(path for path in build() if path.suffix in (".so", ".dylib"))))
    sample = (ctypes.c_void_p, ctypes.c_size_t)
    loaded.smirnov_test_two_samples.argtypes = [*sample, *sample, ctypes.c_int, ctypes.c_int, ctypes.POINTER(Outcome)]
    pointer, tail = ctypes.c_void_p, (ctypes.c_size_t, ctypes.c_int)
    loaded.smirnov_test_two_histograms.argtypes = [pointer, pointer, *tail, ctypes.c_int, ctypes.POINTER(Outcome)]
    loaded.smirnov_p_value_with_jumps.argtypes = [
        *(ctypes.c_int64, ctypes.c_double, pointer, pointer),
        *(*tail, ctypes.POINTER(Outcome)),
    ]
    return loaded


def call(function: str, n: int, argument: float) -> float:
    """A scalar function. The limit distribution's take no n."""
    is_limit = function.startswith("kolmog")
    symbol = getattr(library(), function if is_limit else f"smirnov_{function}")
    symbol.restype = ctypes.c_double
    size = [] if is_limit else [ctypes.c_int64(n)]
    return float(symbol(*size, ctypes.c_double(argument)))


def call_array(function: str, n: int, arguments: Doubles) -> Doubles:
    if function.startswith("kolmog"):
        return np.array([call(function, n, argument) for argument in arguments])
    values = np.array(arguments, dtype=np.float64)
    pointer, length = ctypes.c_void_p(values.ctypes.data), ctypes.c_size_t(len(values))
    getattr(library(), f"smirnov_{function}_array")(ctypes.c_int64(n), pointer, pointer, length)
    return values


def inspect(question: str, calls: Iterable[Iterable[object]]) -> list[str]:
    """The answers of examples/inspect.rs, which lists the questions."""
    lines = "".join(f"{question} {' '.join(map(str, call))}\n" for call in calls)
    (program,) = build("--example", "inspect")
    return subprocess.run([program], input=lines, check=True, text=True, stdout=subprocess.PIPE).stdout.split()


def call_test(u: Doubles) -> None:
    """The test of D+ of a contiguous array, for timing."""
    greater, outcome = 1, ctypes.byref(Outcome())
    if library().smirnov_test_one_sample(ctypes.c_void_p(u.ctypes.data), ctypes.c_size_t(len(u)), greater, outcome):
        raise ValueError("smirnov_test_one_sample failed")
