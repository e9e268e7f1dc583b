"""The front door, through which every array comes in.

The rule: an adapter accepts the forms that it fully understands, and `unwrapped` turns each into one that keeps what it
carries: a masked array, or one of the types of `columns`. Any other object that shows a unit, a mask, axes or labels is
refused, with what to pass. `units` and `labels` have the rest of the rule. No library is imported here: a caller who
has not imported it has none of its objects.
"""

from collections.abc import ItemsView, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .columns import Instants, Ordered, Table, from_frames, loaded
from .units import unit_of

# The attributes by which libraries show what an object carries.
_CARRIED = {
    "a unit": ("unit", "units"),
    "a mask": ("mask",),
    "axes": ("axes", "edges", "bin_edges"),
    "labels": ("index", "columns", "coords", "dims", "labels", "categories"),
}
_ADVICE = {
    "a unit": "pass its plain numbers, in one unit",
    "a mask": "pass a numpy.ma.MaskedArray, or drop the masked values",
    "axes": "pass a sample as a plain array, and a histogram's counts to ks_1hist or ks_2hist, in rising order",
    "labels": "pass its plain numbers, or a pandas Series or DataFrame",
}


def is_small_float(dtype: Any) -> bool:
    """Whether it is one of those, such as bfloat16, that ml_dtypes adds to NumPy."""
    return isinstance(dtype, np.dtype) and dtype.type.__module__ == "ml_dtypes"


def unwrapped(given: Any, name: str) -> Any:
    """An object's values, as a type that the package reads without loss. Any unit has been dealt with already."""
    if type(given) in (int, float) or (type(given) is np.ndarray and given.dtype.isbuiltin == 1):
        return given
    if isinstance(given, list | tuple):
        if not given or type(given[0]) in (float, int):
            return given
        return _of_rows(given, name) if getattr(given[0], "shape", ()) or unit_of(given[0]) is not None else given
    if isinstance(given, loaded("dask.array", "Array")) or type(given).__module__.startswith("dask.dataframe"):
        return unwrapped(given.compute(), name)
    if isinstance(given, loaded("astropy.nddata", "NDData")):
        return np.ma.array(given.data, mask=np.ma.nomask if given.mask is None else given.mask)
    if isinstance(given, loaded("scipy.stats", "CensoredData")):
        raise ValueError(
            f"{name} is CensoredData, and censoring is not supported: these tests need every value observed"
        )
    if hasattr(given, "toarray"):
        raise ValueError(f"{name} is sparse: pass .toarray() to test its zeros too, or .data to leave them out")
    if isinstance(given, loaded("astropy.utils.masked", "Masked")):
        return np.ma.array(np.asarray(given.unmasked), mask=given.mask)
    if is_small_float(getattr(given, "dtype", None)):
        return np.asanyarray(given).astype(np.float32)
    _require_understood(given := from_frames(given, name), name)
    return given


def _require_understood(given: Any, name: str) -> None:
    """NumPy would read the numbers of an unknown object, and drop whatever else it shows."""
    kind = type(given)
    if unit_of(given) is not None or kind.__module__.partition(".")[0] in ("builtins", "numpy", "smirnov"):
        return
    known = loaded("pandas", "Series", "DataFrame", "Index") + loaded("pandas.api.extensions", "ExtensionArray")
    if isinstance(given, known + loaded("xarray", "DataArray")):
        dtypes = given.dtypes if isinstance(given, loaded("pandas", "DataFrame")) else [given.dtype]
        shown = ["a unit"] * any(hasattr(dtype, "units") for dtype in dtypes)
    else:
        shown = [what for what, attributes in _CARRIED.items() if any(_shows(given, each) for each in attributes)]
    if shown:
        raise ValueError(f"{name} is a {kind.__name__} with {shown[0]}, which would be lost: {_ADVICE[shown[0]]}")


def _shows(given: Any, attribute: str) -> bool:
    value = getattr(given, attribute, None)
    if attribute == "mask":
        return not isinstance(given, np.ma.MaskedArray) and not callable(value) and bool(np.any(value))
    return not (value is None or callable(value) or (isinstance(value, str | tuple) and not value))


def _of_rows(rows: Any, name: str) -> Any:
    """A list of arrays, which NumPy would stack without what they carry."""
    if any(unit_of(row) is not None for row in rows):
        raise ValueError(f"{name} is a list of arrays with units: stack them with numpy.stack, which keeps the unit")
    parts = [unwrapped(row, name) for row in rows]
    if any(isinstance(part, Ordered) and not part.is_by_value for part in parts):
        raise ValueError(f"{name} is a list of ordered categoricals: pass them as the columns of a frame")
    return np.ma.stack(parts) if any(isinstance(part, np.ma.MaskedArray) for part in parts) else parts


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def advice_on_container(given: Any) -> str:
    """For an object that NumPy reads as one observation, or whose observations are collections. Others get none."""
    if isinstance(given, Mapping):
        return "it is a mapping. Pass list(mapping.values()), or if it holds counts, pass it to ks_1hist or ks_2hist"
    if isinstance(given, ItemsView):
        return "it is the items of a mapping. If that holds counts, pass the mapping itself to ks_1hist or ks_2hist"
    # SciPy's `ecdf` gives such an object, or one that has it as its `cdf`.
    if type(getattr(given, "cdf", given)).__name__ == "EmpiricalDistributionFunction":
        return "it is the ECDF of a sample. Pass that sample itself, as in ks_2samp(x, y)"
    if _is_collection(given) and not isinstance(given, Sequence) and not hasattr(given, "__array__"):
        return f"a {type(given).__name__} would be a single observation. To test its elements, pass a list of them"
    if getattr(given, "dtype", None) == np.dtype(object) and (values := np.asarray(given)).size:
        first = values.flat[0]
        # Tuples, such as version numbers, are observations with an order.
        if _is_collection(first) and (values.size == 1 or not isinstance(first, tuple)):
            return (
                f"each {type(first).__name__} in it would be a single observation. To test the elements, pass them "
                "in one list, or call .explode()"
            )
    return ""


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
    if type(given) in (np.ndarray, list, int, float):
        return np.asarray(given)
    require_numeric_order(given, name)
    is_timed = isinstance(given, Table) and any(column.dtype.kind in "Mm" for column in given.columns)
    if is_timed or isinstance(given, Instants):
        raise TypeError("it holds times")
    return np.asarray(given)
