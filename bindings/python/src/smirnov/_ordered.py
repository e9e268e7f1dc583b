"""Samples of anything that has an order, as doubles with the same order."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import missing
from ._keys import Column, column_of, exact_array, is_double, is_long, pandas_class, pooled
from ._types import Axis, Doubles

_ADVICE = (
    "Pass real numbers, times, durations, intervals, or labels in a pandas.Categorical with ordered=True. "
    "For labels without an order, use a chi-squared test."
)


@dataclass(frozen=True)
class Ranked:
    """Ranks in place of the samples, with NaN for what is missing. `value(rank)` is an observation."""

    samples: list[Doubles]
    count: int
    value: Callable[[int], Any]

    def locations(self, ranks: Doubles) -> NDArray[Any]:
        """Doubles if they can hold every one of these observations, or else a type that can."""
        values = [np.nan if np.isnan(rank) else self.value(int(rank)) for rank in ranks.tolist()]
        if all(map(is_double, values)):
            return np.array(values, dtype=np.float64)
        kinds = {getattr(value, "dtype", None) if isinstance(value, np.generic) else None for value in values}
        return np.fromiter(values, dtype=(kinds.pop() if len(kinds) == 1 else None) or object, count=len(values))


def _order_of(sample: Any) -> Any:
    """The categories of an ordered categorical."""
    dtype = getattr(sample, "dtype", None)
    return dtype.categories if isinstance(dtype, pandas_class("CategoricalDtype")) and dtype.ordered else None


def _by_categories(samples: Sequence[Any]) -> list[Column] | None:
    """In the order of an ordered categorical that holds all the values, or if none is needed, nothing."""
    orders = [order for order in map(_order_of, samples) if order is not None]
    for order in orders:
        places = (order.get_indexer_for(other) for other in orders)
        if not all((np.diff(each, prepend=-1) > 0).all() for each in places):
            continue
        columns = []
        for sample in samples:
            if _order_of(sample) is None:
                flat = exact_array(sample).ravel()
                absent = (missing(flat) | np.ravel(np.ma.getmask(sample))).reshape(np.shape(sample))
                places_of = (dict(zip(order, range(len(order)), strict=True))).get
                codes = np.array([places_of(value, -1) for value in flat], dtype=np.intp).reshape(absent.shape)
            else:
                values = pandas_class("Categorical")(sample)
                codes, absent = values.set_categories(order).codes.astype(np.intp), values.isna()
            if (codes[~absent] >= 0).all():
                columns.append(Column("labels", codes[~absent], ~absent, order[codes[~absent]].__getitem__))
        if len(columns) == len(samples):
            return columns
    if not all(order.is_monotonic_increasing and order.inferred_type != "string" for order in orders):
        raise TypeError("neither's categories hold those of the other in the same order")
    return None


def ranked(samples: Mapping[str, Any]) -> Ranked:
    """Equal values get one rank, in whichever sample and of whichever type."""
    name = " against ".join(samples)
    try:
        columns = _by_categories(list(samples.values())) or list(map(column_of, samples.values()))
        present = [column for column in columns if column.keys.size]
        kinds = sorted({kind for column in present for kind in column.kind.split(" and ")})
        if len(kinds) > 1:
            raise TypeError(f"{' and '.join(kinds)} cannot be compared")
        distinct, first, ranks = np.unique(pooled([column.keys for column in present]), True, True)
        if not (distinct[:-1] < distinct[1:]).all():
            raise TypeError("some values are neither equal, less nor greater")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} has no order: {error}. {_ADVICE}") from error
    starts, results = np.cumsum([0, *(column.keys.size for column in columns)]), []
    for column, part in zip(columns, np.split(ranks, starts[1:-1]), strict=True):
        results.append(np.full(column.is_present.shape, np.nan))
        results[-1][column.is_present] = part

    def value(rank: int) -> Any:
        which = int(np.searchsorted(starts, first[rank], "right")) - 1
        return columns[which].observation(int(first[rank] - starts[which]))

    return Ranked(results, len(distinct), value)


def _as_doubles(sample: Any) -> Any:
    """The sample, if doubles hold it. Otherwise None."""
    dtypes = sample.dtypes if isinstance(sample, pandas_class("DataFrame")) else [getattr(sample, "dtype", None)]
    if any(getattr(dtype, "ordered", False) or getattr(dtype, "kind", "f") not in "biuf" for dtype in dtypes):
        return None
    try:
        array = exact_array(sample)
    except (TypeError, ValueError):
        return None
    if array.dtype.kind not in "biuf" or array.itemsize > 8 or (array.dtype.kind in "iu" and is_long(array)):
        return None
    return sample if isinstance(sample, np.ma.MaskedArray) else array


def _by_columns(samples: Mapping[str, Any]) -> Ranked:
    """Each column of a table has a type of its own, and so its own ranks."""
    parts = [
        ranked({f"column {j} of {name}": getattr(each, "iloc", each)[:, j] for name, each in samples.items()})
        for j in range(np.shape(next(iter(samples.values())))[1])
    ]
    starts = np.cumsum([0, *(part.count for part in parts)])

    def value(rank: int) -> Any:
        which = int(np.searchsorted(starts, rank, "right")) - 1
        return parts[which].value(rank - int(starts[which]))

    columns = ([part.samples[k] + start for part, start in zip(parts, starts, strict=False)] for k in range(2))
    return Ranked(list(map(np.column_stack, columns)), int(starts[-1]), value)


def comparable(samples: Mapping[str, Any], axis: Axis) -> tuple[dict[str, Any], Ranked | None]:
    """Two samples as doubles in the same order. If those are ranks, it also gives their meaning."""
    plain = {name: _as_doubles(sample) for name, sample in samples.items()}
    if all(sample is not None for sample in plain.values()):
        return plain, None
    shapes = {tuple(getattr(each, "shape", ())[1:]) for each in samples.values()}
    is_mixed = any(getattr(each, "dtype", object) == np.dtype(object) for each in samples.values())
    is_table = is_mixed and axis in (0, -2) and len(shapes) == 1 and len(shape := shapes.pop()) == 1 and shape[0] > 0
    ranks = _by_columns(samples) if is_table else ranked(samples)
    masked = (
        np.ma.array(array, mask=sample.mask) if isinstance(sample, np.ma.MaskedArray) else array
        for array, sample in zip(ranks.samples, samples.values(), strict=True)
    )
    return dict(zip(samples, masked, strict=True)), ranks
