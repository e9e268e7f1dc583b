"""Checks of arguments."""

import sys
from collections.abc import Collection
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._types import Doubles, Integers, Method
from .._ufuncs import GREATER, LESS, TWO_SIDED
from .objects import advice_on_container, as_array, is_small_float, unwrapped
from .units import without_unit

MAX_N = 2**53
# The library itself allows for so much rounding of a statistic, which is that of a float32, and for no more.
FLOAT_ROUNDING = 2.0**-22
_ALTERNATIVES = {"two-sided": TWO_SIDED, "greater": GREATER, "less": LESS}


class DefaultAxis(int):
    """An axis of 0 that the caller did not write. One who writes it has chosen to test many samples."""


FIRST_AXIS = DefaultAxis(0)


def missing(array: NDArray[Any]) -> NDArray[np.bool_]:
    """Where it holds NaN, NaT, None or pandas' NA."""
    if array.dtype.kind != "O":
        return np.asarray(array != array)
    na = getattr(sys.modules.get("pandas"), "NA", None)
    flags = [each is None or each is na or each is np.ma.masked or bool(each != each) for each in array.flat]
    return np.array(flags, dtype=np.bool_).reshape(array.shape)


def real_array(values: object, name: str) -> NDArray[Any]:
    """An argument that can have no dimension, and nothing masked."""
    given = unwrapped(without_unit(values, name), name)
    if np.ma.isMA(given) and np.ma.is_masked(given):
        raise ValueError(f"{name} cannot be masked: drop those elements, or pass .filled(value)")
    return numbers_of(given, name)


def numbers_of(values: object, name: str) -> NDArray[Any]:
    """The values of an unwrapped object. Numbers keep their type, and objects become doubles."""
    try:
        array = as_array(values, name)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        if array.dtype.kind != "O":
            return array
        try:
            return array.astype(np.float64)
        except TypeError:
            return np.where(missing(array), np.nan, array).astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        advice = advice_on_container(values)
        raise ValueError(f"{name} is not an array of real numbers: {advice or error}") from error


def whole_array(values: object, name: str, reason: str = "") -> Integers:
    """Anything past 2**54 in size comes out as that."""
    array = real_array(values, name)
    if array.dtype.kind != "f":
        return (np.minimum(array, np.uint64(2 * MAX_N)) if array.dtype.kind == "u" else array).astype(np.int64)
    if (fractional := array[array != np.floor(array)]).size:
        raise ValueError(f"{name} must be whole, not {fractional[0]}{reason}")
    whole = np.asarray(array.astype(np.float64).clip(-2 * MAX_N, 2 * MAX_N), dtype=np.int64)
    if (whole == MAX_N).any():  # it may have been rounded down to that
        whole[np.asarray(values, dtype=object) > MAX_N] += 1
    return whole


def sizes(values: object, name: str) -> Integers:
    array = whole_array(values, name)
    if ((array < 1) | (array > MAX_N)).any():
        raise ValueError(f"{name} must be from 1 to 2**53")
    return array


def fractions(values: object, name: str, slack: float = 0) -> tuple[Doubles, float]:
    """Numbers in [0, 1], or within `slack` of it, and how far a type narrower than a double may have moved them.

    A statistic is the difference of two rounded fractions, each of which may have been rounded twice.
    """
    dtype = getattr(values, "dtype", None)
    array = real_array(values, name)
    rounding = 2 * epsilon_of(dtype if is_small_float(dtype) else array.dtype) if array.dtype.itemsize < 8 else 0
    array, slack = array.astype(np.float64), slack and slack + rounding
    if (outside := array[~((array >= -slack) & (array <= 1 + slack))]).size:
        raise ValueError(f"{name} must be in [0, 1], not {outside[0]}")
    return array, rounding


def epsilon_of(dtype: Any) -> float:
    """The spacing of a type's numbers above 1. It is 0 for what is not floating-point."""
    if is_small_float(dtype):
        return float(sys.modules["ml_dtypes"].finfo(dtype).eps) if "float" in dtype.name else 0.0
    return float(np.finfo(dtype).eps) if isinstance(dtype, np.dtype) and dtype.kind == "f" else 0.0


def noise_of(array: NDArray[Any]) -> float:
    """How far its own rounding may make a distribution function fall, or leave [0, 1]."""
    return max(1e-9, 8 * epsilon_of(array.dtype)) if array.itemsize < 8 else 1e-9


def is_null(cdf: object) -> bool:
    """Whether it stands for a distribution: as a name, as a function, or as an object with a `cdf`."""
    return isinstance(cdf, str) or callable(getattr(cdf, "cdf", cdf))


def checked_effort(effort: object) -> float:
    if not (type(effort) is int or isinstance(effort, Real)) or not effort >= 0:  # type: ignore[operator]
        raise ValueError(f"effort must be a number that is 0 or more, not {effort!r}")
    return float(effort)


def probability(value: object, name: str) -> float:
    """A level or a power."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < 1:
        raise ValueError(f"{name} must be a number strictly between 0 and 1, such as 0.05 or 0.95, not {value!r}")
    return float(value)


def significance(confidence_level: object) -> float:
    """1 less the level, as a decimal: 0.95 gives 0.05 itself, which the difference of the doubles does not."""
    return float(1 - Decimal(repr(probability(confidence_level, "confidence_level"))))


def one_size(value: object, name: str) -> int:
    if (array := sizes(value, name)).ndim:
        raise ValueError(f"{name} must be one number")
    return int(array)


def vector(array: NDArray[Any], kind: type[np.generic]) -> NDArray[Any]:
    """As the native functions read it."""
    return np.require(array, kind, ["C", "A", "E"])


def choice(name: str, given: object, known: Collection[str]) -> str:
    if not isinstance(given, str) or given not in known:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, known))}, not {given!r}")
    return given


def chosen_method(test: str, method: Method, mode: Method | None) -> Method:
    """`mode` is SciPy's older name for it."""
    if mode is not None and method != "auto":
        raise TypeError(f"{test}() got multiple values for argument 'method', which was once called 'mode'")
    return mode or method


def alternative_number(alternative: object) -> int:
    """As in C. SciPy goes by the first letter."""
    if isinstance(alternative, str) and alternative in _ALTERNATIVES:
        return _ALTERNATIVES[alternative]
    by_letter = {name[0]: name for name in _ALTERNATIVES}
    return _ALTERNATIVES[choice("alternative", by_letter.get(str(alternative).lower()[:1], alternative), _ALTERNATIVES)]
