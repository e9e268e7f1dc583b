"""The front door, through which every array comes in.

The rule: a unit, a mask, a time zone, an order of categories, labels and bin edges are honoured, or the input is
refused with what to pass. They are never stripped in silence. `unwrapped` turns each library's object into one that
keeps what it carries: a masked array, or one of the three types of `_columns`. `_units` and `_labels` have the rest of
the rule. No library is imported here: a caller who has not imported it has none of its objects.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .columns import Ordered, Table, Zoned, from_frames, loaded
from .units import unit_of


def is_small_float(dtype: Any) -> bool:
    """Whether it is one of those, such as bfloat16, that ml_dtypes adds to NumPy."""
    return isinstance(dtype, np.dtype) and dtype.type.__module__ == "ml_dtypes"


def unwrapped(given: Any, name: str) -> Any:
    """The same values, as a type that the package reads without loss. Any unit has been dealt with already."""
    if type(given) is np.ndarray and given.dtype.isbuiltin == 1:
        return given
    if isinstance(given, list | tuple):
        return _of_rows(given, name) if given and getattr(given[0], "shape", ()) else given
    if hasattr(given, "toarray"):
        raise ValueError(f"{name} is sparse: pass .toarray() to test its zeros too, or .data to leave them out")
    if isinstance(given, loaded("astropy.utils.masked", "Masked")):
        return np.ma.array(np.asarray(given.unmasked), mask=given.mask)
    if is_small_float(getattr(given, "dtype", None)):
        return np.asanyarray(given).astype(np.float32)
    return from_frames(given, name)


def _of_rows(rows: Any, name: str) -> Any:
    """A list of arrays, which NumPy would stack without what they carry."""
    if any(unit_of(row) is not None for row in rows):
        raise ValueError(f"{name} is a list of arrays with units: stack them with numpy.stack, which keeps the unit")
    parts = [unwrapped(row, name) for row in rows]
    if any(isinstance(part, Ordered) and not part.is_by_value for part in parts):
        raise ValueError(f"{name} is a list of ordered categoricals: pass them as the columns of a frame")
    return np.ma.stack(parts) if any(isinstance(part, np.ma.MaskedArray) for part in parts) else parts


def require_numeric_order(given: Any, name: str) -> None:
    """For a use of the values as numbers, which an order of their own would contradict."""
    if isinstance(given, loaded("pandas", "DataFrame")):
        is_plain = all(isinstance(dtype, np.dtype) for dtype in given.dtypes)
        columns = [] if is_plain else [unwrapped(column, name) for _, column in given.items()]
    else:
        columns = given.columns if isinstance(given, Table) else [given]
    if any(isinstance(column, Ordered) and not column.is_by_value for column in columns):
        raise ValueError(
            f"{name} has categories in an order of their own, which only a test of columns against columns can keep: "
            "pass their codes"
        )


def as_array(given: Any, name: str) -> NDArray[Any]:
    """An object from `unwrapped` as an array, without its mask."""
    if type(given) is np.ndarray:
        return given
    require_numeric_order(given, name)
    is_timed = isinstance(given, Table) and any(column.dtype.kind in "Mm" for column in given.columns)
    if is_timed or isinstance(given, Zoned):
        raise TypeError("it holds times")
    return np.asarray(given)
