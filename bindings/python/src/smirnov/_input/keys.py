"""Numbers, times and durations of any type, as keys that compare exactly."""

import datetime
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arguments import MAX_N, missing
from .columns import Instants, Table
from .precision import stored_type

_ATTOSECONDS = {"W": 604_800 * 10**18, "D": 86_400 * 10**18, "h": 3600 * 10**18, "m": 60 * 10**18} | {
    prefix + "s": 1000**power for power, prefix in enumerate(("a", "f", "p", "n", "u", "m", ""))
}
NUMBERS = "real numbers"


@dataclass(frozen=True)
class Column:
    """The values that are present have `keys` in their order, and `observation(i)` is the one with `keys[i]`."""

    kind: str
    keys: NDArray[Any]
    is_present: NDArray[np.bool_]
    observation: Callable[[int], Any]
    # For numbers, the type that the caller held them in.
    stored_as: Any = None


def is_double(value: Any) -> bool:
    if isinstance(value, np.timedelta64) or not isinstance(value, Real | Decimal | np.bool_):
        return False
    exact = exact_key(value)[1]
    return bool(exact != exact or abs(exact) == np.inf or (abs(exact) < 2**1023 and float(exact) == exact))


def is_long(array: NDArray[Any]) -> bool:
    """Whether an integer in it may be, or may have been, rounded as a double."""
    finite = array[np.isfinite(array)] if array.dtype.kind == "f" else array
    return finite.size > 0 and max(int(finite.max()), -int(finite.min())) >= MAX_N


def exact_array(sample: Any) -> NDArray[Any]:
    """Without the rounding that NumPy or pandas would do to find one type for all of it."""
    array = np.asarray(sample)
    if isinstance(sample, np.ndarray) or getattr(getattr(sample, "dtype", None), "kind", "") == "f":
        return array
    is_promoted = array.dtype.kind in "Mm" and isinstance(sample, list | tuple)
    if not is_promoted and not (array.dtype.kind == "f" and is_long(array)):
        return array
    if isinstance(sample, Table):
        return np.asarray(sample, dtype=object)
    if hasattr(sample, "astype"):
        return np.asarray(sample.astype(object))
    return np.array(getattr(sample, "to_list", lambda: sample)(), dtype=object)


def _ticks(value: Any) -> tuple[str, Any]:
    """Of NumPy's times or durations, exactly, in a unit that can hold them all."""
    is_time, (unit, step) = value.dtype.kind == "M", np.datetime_data(value.dtype)
    if unit in ("Y", "M") and is_time:
        value, unit, step = value.astype("M8[D]"), "D", 1
    kind = "times" if is_time else "durations" if unit in _ATTOSECONDS else "durations in months"
    ticks = value.astype(np.int64).astype(object)
    return kind, ticks * step * _ATTOSECONDS.get(unit, 12 if unit == "Y" else 1)


def exact_key(value: Any) -> tuple[str, Any]:
    """A kind, and an object that Python compares exactly with any other of that kind."""
    if type(value) in (int, float):
        return NUMBERS, value
    if isinstance(value, np.datetime64 | np.timedelta64):
        return _ticks(value)
    if isinstance(value, datetime.timedelta):
        exact = getattr(value, "asm8", None)
        return ("durations", value // value.resolution * 10**12) if exact is None else _ticks(exact)
    if isinstance(value, datetime.datetime):
        offset, exact = value.utcoffset(), getattr(value, "asm8", None)
        if exact is None:
            exact = np.datetime64(value.replace(tzinfo=None)) - np.timedelta64(offset or datetime.timedelta())
        return "times" if offset is None else "times with a zone", _ticks(exact)[1]
    if isinstance(value, datetime.time) and value.tzinfo is None:
        seconds = (value.hour * 60 + value.minute) * 60 + value.second
        return "times of day", (seconds * 10**6 + value.microsecond) * _ATTOSECONDS["us"]
    if isinstance(value, datetime.date):
        return _ticks(np.datetime64(value))
    if isinstance(value, np.longdouble):
        return NUMBERS, Fraction(*value.as_integer_ratio()) if np.isfinite(value) else float(value)
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if isinstance(value, Real | Decimal):
        return NUMBERS, value
    return (NUMBERS, float(value)) if hasattr(value, "__float__") else ("objects", value)


def _parsed(text: str | bytes) -> float:
    with suppress(ValueError):
        return int(text)
    return float(text)


def _of_objects(array: NDArray[Any], is_present: NDArray[np.bool_]) -> Column:
    values = array[is_present]
    if any(issubclass(kind, str | bytes) for kind in set(map(type, values))):
        parsed = (_parsed(value) if isinstance(value, str | bytes) else value for value in values)
        array = array.copy()
        array[is_present] = np.fromiter(parsed, dtype=object, count=len(values))
        is_present = is_present & ~missing(array)
        values = array[is_present]
    pairs = list(map(exact_key, values))
    keys = np.fromiter((key for _, key in pairs), dtype=object, count=len(pairs))
    kind = " and ".join(sorted({kind for kind, _ in pairs}))
    # NumPy's own types sort many times faster.
    for native in (np.float64, np.int64) if kind == NUMBERS else ():
        with suppress(OverflowError):
            if ((cast := keys.astype(native)).astype(object) == keys).all():
                return Column(kind, cast, is_present, values.__getitem__, stored_type(values))
    return Column(kind, keys, is_present, values.__getitem__, stored_type(values) if kind == NUMBERS else None)


def column_of(sample: Any) -> Column:
    if isinstance(sample, Instants):
        present = np.flatnonzero(is_present := ~np.isnat(sample.instants))
        return Column(sample.kind, sample.instants[present], is_present, lambda i: sample.time(int(present[i])))
    array = np.atleast_1d(exact_array(sample))
    if array.dtype.kind not in "biufMmO":
        raise TypeError(f"its type is {array.dtype}")
    is_present = ~missing(array)
    if isinstance(sample, np.ma.MaskedArray):
        is_present &= ~np.ma.getmaskarray(sample)
    if array.dtype.kind == "O":
        return _of_objects(array, is_present)
    values = array[is_present]
    if array.dtype.kind in "Mm":
        return Column(_ticks(values[:0])[0], values, is_present, values.__getitem__)
    return Column(NUMBERS, values, is_present, values.__getitem__, values.dtype)


def pooled(keys: list[NDArray[Any]]) -> NDArray[Any]:
    """In one type that holds each key exactly."""
    if len({each.dtype for each in keys}) <= 1:
        return np.concatenate(keys or [np.empty(0)])
    kinds = {each.dtype.kind for each in keys}
    if kinds <= set("biuf") and np.finfo(np.longdouble).nmant >= 63:
        return np.concatenate([each.astype(np.longdouble) for each in keys])
    if kinds in ({"M"}, {"m"}):
        with suppress(OverflowError):
            finer = [each.astype(np.result_type(*keys)) for each in keys]
            if all((cast.astype(each.dtype) == each).all() for cast, each in zip(finer, keys, strict=True)):
                return np.concatenate(finer)
    return np.concatenate(list(map(_python_keys, keys)))


def _python_keys(keys: NDArray[Any]) -> Any:
    if keys.dtype.kind in "Mm":
        return _ticks(keys)[1]
    return keys if keys.dtype.kind == "O" else np.array([exact_key(value)[1] for value in keys], dtype=object)
