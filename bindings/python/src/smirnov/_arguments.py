"""Checks of arguments, and warnings that point at the caller."""

import sys
import warnings
from types import FrameType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._types import Integers, Method

MAX_N = 2**53
TWO_SIDED, GREATER, LESS = range(3)


def warn(text: str, category: type[Warning] = RuntimeWarning) -> None:
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)


def missing(array: NDArray[Any]) -> NDArray[np.bool_]:
    """Where it holds NaN, NaT, None or pandas' NA."""
    if array.dtype.kind != "O":
        return np.asarray(array != array)
    na = getattr(sys.modules.get("pandas"), "NA", None)
    flags = [each is None or each is na or each is np.ma.masked or bool(each != each) for each in array.flat]
    return np.array(flags, dtype=np.bool_).reshape(array.shape)


def real_array(values: object, name: str) -> NDArray[Any]:
    """Numbers keep their type, and objects become doubles."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        if array.dtype.kind != "O":
            return array
        try:
            return array.astype(np.float64)
        except TypeError:
            return np.where(missing(array), np.nan, array).astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} is not an array of real numbers: {error}") from error


def whole_array(values: object, name: str, reason: str = "") -> Integers:
    """Anything past 2**54 in size comes out as that."""
    array = real_array(values, name)
    if np.ma.is_masked(values):
        raise ValueError(f"{name} must be whole, and cannot be masked")
    if array.dtype.kind != "f":
        return (np.minimum(array, np.uint64(2 * MAX_N)) if array.dtype.kind == "u" else array).astype(np.int64)
    if (fractions := array[array != np.floor(array)]).size:
        raise ValueError(f"{name} must be whole, not {fractions[0]}{reason}")
    whole = np.asarray(array.astype(np.float64).clip(-2 * MAX_N, 2 * MAX_N), dtype=np.int64)
    if (whole == MAX_N).any():  # it may have been rounded down to that
        whole[np.asarray(values, dtype=object) > MAX_N] += 1
    return whole


def sizes(values: object, name: str) -> Integers:
    array = whole_array(values, name)
    if ((array < 1) | (array > MAX_N)).any():
        raise ValueError(f"{name} must be from 1 to 2**53")
    return array


def vector(array: NDArray[Any], kind: type[np.generic]) -> NDArray[Any]:
    """As the native functions read it."""
    return np.require(array, kind, ["C", "A", "E"])


def choice(name: str, given: object, known: tuple[str, ...]) -> int:
    if not isinstance(given, str) or given not in known:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, known))}, not {given!r}")
    return known.index(given)


def chosen_method(test: str, method: Method, mode: Method | None) -> Method:
    """`mode` is SciPy's older name for it."""
    if mode is not None and method != "auto":
        raise TypeError(f"{test}() got multiple values for argument 'method', which was once called 'mode'")
    return mode or method


def alternative_number(alternative: object) -> int:
    """As in C. SciPy goes by the first letter."""
    known = ("two-sided", "greater", "less")
    return choice(
        "alternative", {name[0]: name for name in known}.get(str(alternative).lower()[:1], alternative), known
    )
