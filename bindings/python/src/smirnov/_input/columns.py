"""The columns and frames of pandas, polars and Arrow, in forms that keep their types."""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray


def loaded(module: str, *names: str) -> Any:
    """Classes of a library, for `isinstance`. There are none if it is not in use."""
    library = sys.modules.get(module)
    return tuple(getattr(library, name) for name in names if hasattr(library, name))


def objects(values: Any) -> NDArray[Any]:
    return np.fromiter(values, dtype=object, count=len(values))


@dataclass(frozen=True)
class Instants:
    """Times with a zone, in UTC, or times of day, since midnight. `time(i)` is the i-th as its library gives it."""

    instants: NDArray[Any]
    time: Callable[[int], Any]
    kind: str = "times with a zone"
    dtype = np.dtype("M8[s]")

    @property
    def shape(self) -> tuple[int, ...]:
        return self.instants.shape

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return objects([self.time(i) for i in range(len(self.instants))])


@dataclass(frozen=True)
class Ordered:
    """An ordered categorical. A code is a place among the categories, or -1 for a missing value."""

    codes: NDArray[np.intp]
    categories: list[Any]
    dtype = np.dtype(object)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.codes.shape

    @property
    def is_by_value(self) -> bool:
        """Whether its order is that of the values themselves. Strings have none."""
        with suppress(TypeError):
            is_rising = all(a < b for a, b in pairwise(self.categories))
            return is_rising and not any(isinstance(each, str) for each in self.categories)
        return False

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return objects([*self.categories, None])[self.codes]


@dataclass(frozen=True)
class Table:
    """A frame of polars or Arrow. Each column is an array, or is `Instants` or `Ordered`."""

    names: list[str]
    columns: list[Any]

    @property
    def shape(self) -> tuple[int, ...]:
        return self.columns[0].shape[0] if self.columns else 0, len(self.columns)

    @property
    def dtypes(self) -> list[np.dtype[Any]]:
        return [column.dtype for column in self.columns]

    def __getitem__(self, index: tuple[slice, int]) -> Any:
        return self.columns[index[1]]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        arrays = list(map(np.asarray, self.columns))
        is_numeric = all(array.dtype.kind in "biuf" for array in arrays)
        if dtype == np.dtype(object) or not (is_numeric or len({array.dtype for array in arrays}) == 1):
            arrays = list(map(objects, arrays))
        return np.column_stack(arrays) if arrays else np.empty((0, 0))


def _table(names: list[str], columns: list[Any], name: str) -> Table:
    """A frame whose one column is a struct, as `select(col.value_counts())` makes, is that struct's table."""
    nested = [own for own, column in zip(names, columns, strict=True) if isinstance(column, Table)]
    if nested and len(columns) > 1:
        raise ValueError(f"the column {nested[0]!r} of {name} is a struct: pass it alone, or unnest it")
    return columns[0] if nested else Table(names, columns)


def _from_polars(column: Any) -> Any:
    polars, dtype = sys.modules["polars"], column.dtype
    if dtype == polars.Enum:
        return Ordered(column.to_physical().cast(polars.Int64).fill_null(-1).to_numpy(), list(dtype.categories))
    if dtype == polars.Struct:
        return from_frames(column.struct.unnest(), column.name)
    if dtype == polars.Time:
        return Instants(column.to_physical().cast(polars.Duration("ns")).to_numpy(), column.__getitem__, "times of day")
    if getattr(dtype, "time_zone", None):
        return Instants(column.dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy(), column.__getitem__)
    is_whole = dtype.is_integer() and not column.null_count() and "128" not in str(dtype)
    is_native = is_whole or dtype.is_float() or dtype in (polars.Datetime, polars.Duration, polars.Date, polars.Array)
    return column.to_numpy() if is_native else objects(column.to_list())


def _from_arrow(column: Any, name: str) -> Any:
    arrow, kind = sys.modules["pyarrow"], column.type
    chunks = getattr(column, "chunks", [column])
    if arrow.types.is_run_end_encoded(kind):
        return _from_arrow(import_module("pyarrow.compute").run_end_decode(column), name)
    if arrow.types.is_dictionary(kind):
        if not kind.ordered or not chunks:
            return _from_arrow(column.cast(kind.value_type), name)
        if not all(chunk.dictionary.equals(chunks[0].dictionary) for chunk in chunks):
            raise ValueError(f"the chunks of {name} have different categories: give them one dictionary, in its order")
        codes = [chunk.indices.cast(arrow.int64()).fill_null(-1).to_numpy() for chunk in chunks]
        # A null among the categories is a missing value too.
        is_present = np.asarray(chunks[0].dictionary.is_valid())
        positions = np.append(np.where(is_present, is_present.cumsum() - 1, -1), -1)
        return Ordered(positions[np.concatenate(codes)], chunks[0].dictionary.drop_null().to_pylist())
    if arrow.types.is_time(kind):
        ticks = column.cast(arrow.time64("ns")).cast(arrow.int64()).cast(arrow.duration("ns"))
        return Instants(
            np.asarray(ticks), lambda i: column[i].cast(arrow.time64("us"), safe=False).as_py(), "times of day"
        )
    if arrow.types.is_struct(kind):
        return _table([field.name for field in kind], [_from_arrow(field, name) for field in column.flatten()], name)
    if getattr(kind, "tz", None):
        return Instants(np.asarray(column.cast(arrow.timestamp(kind.unit))), lambda i: column[i].as_py())
    # NumPy would make doubles of these.
    return objects(column.to_pylist()) if arrow.types.is_integer(kind) and column.null_count else np.asarray(column)


def _from_pandas(column: Any, name: str) -> Any:
    pandas, dtype = sys.modules["pandas"], column.dtype
    if isinstance(dtype, pandas.CategoricalDtype) and dtype.ordered:
        return Ordered(pandas.Categorical(column).codes.astype(np.intp), list(dtype.categories))
    if isinstance(dtype, pandas.DatetimeTZDtype):
        times = pandas.DatetimeIndex(column)
        return Instants(times.tz_convert(None).to_numpy(), times.__getitem__)
    if isinstance(dtype, loaded("pandas", "ArrowDtype")):
        return _from_arrow(sys.modules["pyarrow"].array(getattr(column, "array", column)), name)
    return column


def from_frames(given: Any, name: str) -> Any:
    """A column or a frame in one of the forms above. A frame of pandas, and anything else, stays as it is."""
    if isinstance(given, loaded("narwhals", "Series", "DataFrame")):
        given = given.to_native()
    if isinstance(given, loaded("polars", "LazyFrame")):
        raise ValueError(f"{name} is a lazy frame: pass .collect()")
    if isinstance(given, loaded("polars", "Series")):
        return _from_polars(given)
    if isinstance(given, loaded("polars", "DataFrame")):
        return _table(given.columns, list(map(_from_polars, given.get_columns())), name)
    if isinstance(given, loaded("pyarrow", "Array", "ChunkedArray")):
        return _from_arrow(given, name)
    if isinstance(given, loaded("pyarrow", "Table", "RecordBatch")):
        return _table(given.schema.names, [_from_arrow(column, name) for column in given.columns], name)
    if isinstance(getattr(given, "dtype", None), loaded("pandas.api.extensions", "ExtensionDtype")):
        return _from_pandas(given, name)
    return given
