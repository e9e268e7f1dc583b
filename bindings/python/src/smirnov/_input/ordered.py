"""Samples of anything that has an order, as doubles with the same order."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import NoOrderError
from .._types import Axis, Doubles, Integers
from .arguments import missing
from .cells import without_noise
from .columns import Ordered, Table, loaded, objects
from .keys import NUMBERS, Column, column_of, exact_array, is_double, is_long, pooled
from .labels import column_names, in_order, order_of_labels, with_dimensions_of
from .objects import advice_on_container, require_numeric_order, unwrapped
from .precision import narrower_type, rounded_to
from .readings import refuse_counts_as_sample
from .units import in_one_unit

_ADVICE = (
    "Pass real numbers, times, durations, intervals, or labels in a polars Enum or in a pandas Categorical with "
    "ordered=True. For labels without an order, use a chi-squared test."
)


@dataclass(frozen=True)
class Ranked:
    """Ranks in place of the samples, with NaN for what is missing. `value(rank)` is an observation."""

    samples: list[Doubles]
    count: int
    value: Callable[[int], Any]
    # If the samples are floating-point numbers, or some are: each rank's value, rounded to the narrower type.
    doubles: Doubles | None = None
    has_two_precisions: bool = False
    # The first rank of each column after the first, if the columns were ranked apart.
    starts: tuple[int, ...] = ()
    # What the values are, such as "times" or "labels".
    kind: str = ""

    def same_as(self, counts: Integers) -> Integers | None:
        """For each rank, the least whose double is the same but for noise. There are none if all stay apart."""
        if self.doubles is None:
            return None
        parts = zip(np.split(self.doubles, self.starts), np.split(counts, self.starts), (0, *self.starts), strict=True)
        merged = ((without_noise(values, own), start) for values, own, start in parts)
        least = np.concatenate([values.searchsorted(values) + start for values, start in merged])
        return least if (least != np.arange(self.count)).any() else None

    def locations(self, ranks: Doubles) -> NDArray[Any]:
        """Doubles if they can hold every one of these observations, or else a type that can."""
        values = [np.nan if np.isnan(rank) else self.value(int(rank)) for rank in ranks.tolist()]
        if all(map(is_double, values)):
            return np.array(values, dtype=np.float64)
        kinds = {getattr(value, "dtype", None) if isinstance(value, np.generic) else None for value in values}
        return np.fromiter(values, dtype=(kinds.pop() if len(kinds) == 1 else None) or object, count=len(values))


def _codes(sample: Any, positions: dict[Any, int]) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Each value's place, or -1 if it has none, and whether it is missing."""
    if isinstance(sample, Ordered):
        return np.array([*(positions.get(each, -1) for each in sample.categories), -1])[sample.codes], sample.codes < 0
    flat = exact_array(sample).ravel()
    absent = (missing(flat) | np.ravel(np.ma.getmask(sample))).reshape(np.shape(sample))
    return np.array([positions.get(value, -1) for value in flat], dtype=np.intp).reshape(absent.shape), absent


def _by_categories(samples: Sequence[Any]) -> list[Column] | None:
    """In the order of an ordered categorical that holds all the values, or if none is needed, nothing."""
    ordered = [sample for sample in samples if isinstance(sample, Ordered)]
    for order in (each.categories for each in ordered):
        positions = {category: position for position, category in enumerate(order)}
        others = ([-1, *(positions.get(category, -1) for category in other.categories)] for other in ordered)
        if not all((np.diff(each) > 0).all() for each in others):
            continue
        coded = [_codes(sample, positions) for sample in samples]
        if all((codes[~absent] >= 0).all() for codes, absent in coded):
            labels = objects(order)
            return [
                Column("labels", codes[~absent], ~absent, labels[codes[~absent]].__getitem__) for codes, absent in coded
            ]
    if not all(each.is_by_value for each in ordered):
        raise TypeError("neither's categories hold those of the other in the same order")
    return None


def _among(parts: list[Callable[[int], Any]], starts: NDArray[np.intp], index: int) -> Any:
    """The element with this index, of parts that lie end to end and begin at `starts`."""
    which = int(np.searchsorted(starts, index, "right")) - 1
    return parts[which](int(index - starts[which]))


def ranked(samples: Mapping[str, Any]) -> Ranked:
    """Equal values get one rank, in whichever sample and of whichever type."""
    name = " against ".join(samples)
    samples = {each: unwrapped(sample, each) for each, sample in samples.items()}
    for each, sample in samples.items():
        if advice := advice_on_container(sample):
            raise ValueError(f"{each}: {advice}.")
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
        raise NoOrderError(f"{name} has no order: {error}. {_ADVICE}", str(error)) from error
    starts, results = np.cumsum([0, *(column.keys.size for column in columns)]), []
    for column, part in zip(columns, np.split(ranks, starts[1:-1]), strict=True):
        results.append(np.full(column.is_present.shape, np.nan))
        results[-1][column.is_present] = part
    observations = [column.observation for column in columns]
    narrow = narrower_type([column.stored_as for column in present])
    doubles = distinct if distinct.dtype == np.float64 and kinds == [NUMBERS] else None
    if narrow is not None:
        with suppress(OverflowError):
            doubles = rounded_to(narrow, distinct)

    def value(rank: int) -> Any:
        return _among(observations, starts, first[rank])

    return Ranked(results, len(distinct), value, doubles, narrow is not None, kind="".join(kinds))


def _dtypes_of(sample: Any) -> list[Any]:
    """One for each column of a frame, or else one in all."""
    is_frame = isinstance(sample, (Table, *loaded("pandas", "DataFrame")))
    return list(sample.dtypes) if is_frame else [getattr(sample, "dtype", None)]


def _stored_as(given: Any, bare: Any, array: Any) -> list[Any]:
    """The type of each column as the caller holds it, before unwrapping widens any. A list has that of its array."""
    dtypes = _dtypes_of(given if isinstance(getattr(given, "dtype", None), np.dtype) else bare)
    return [array.dtype if dtype is None else getattr(dtype, "numpy_dtype", dtype) for dtype in dtypes]


def _as_doubles(sample: Any) -> Any:
    """The sample, if doubles hold it. Otherwise None."""
    if any(getattr(dtype, "kind", "f") not in "biuf" for dtype in _dtypes_of(sample)):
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
    count = np.shape(next(iter(samples.values())))[1]
    names = {name: column_names(each) or list(range(count)) for name, each in samples.items()}
    tables = {name: getattr(each, "iloc", each) for name, each in samples.items()}
    parts = [ranked({f"column {names[k][j]!r} of {k}": tables[k][:, j] for k in tables}) for j in range(count)]
    starts = np.cumsum([0, *(part.count for part in parts)])
    value = partial(_among, [part.value for part in parts], starts)
    columns = ([part.samples[k] + start for part, start in zip(parts, starts, strict=False)] for k in range(2))
    # Whole numbers are never merged, so ranks stand in for a column of another kind.
    own = [np.arange(part.count, dtype=np.float64) if part.doubles is None else part.doubles for part in parts]
    is_mixed, samples_ranks = any(part.has_two_precisions for part in parts), list(map(np.column_stack, columns))
    return Ranked(samples_ranks, int(starts[-1]), value, np.concatenate(own), is_mixed, tuple(starts[1:-1].tolist()))


def _as_ranks(samples: dict[str, Any], axis: Axis) -> tuple[dict[str, Any], Ranked]:
    """Two unwrapped samples as ranks, with their masks."""
    shapes = {tuple(getattr(each, "shape", ())[1:]) for each in samples.values()}
    is_mixed = any(getattr(each, "dtype", object) == np.dtype(object) for each in samples.values())
    is_table = is_mixed and axis in (0, -2) and len(shapes) == 1 and len(shape := shapes.pop()) == 1 and shape[0] > 0
    for name, sample in samples.items():
        if not is_table and not isinstance(sample, Ordered):
            require_numeric_order(sample, name)
    ranks = _by_columns(samples) if is_table else ranked(samples)
    masked = (
        np.ma.array(array, mask=sample.mask) if isinstance(sample, np.ma.MaskedArray) else array
        for array, sample in zip(ranks.samples, samples.values(), strict=True)
    )
    return dict(zip(samples, masked, strict=True)), ranks


def comparable(samples: dict[str, Any], axis: Axis) -> tuple[dict[str, Any], Ranked | None, list[list[Any]]]:
    """Two samples as doubles in the same order; their meaning, if those are ranks; or their types, if they differ."""
    first, second = samples.values()
    if type(first) is type(second) is np.ndarray and first.dtype == second.dtype == np.float64:
        return samples, None, []
    second_name = list(samples)[1]
    samples = samples | {second_name: with_dimensions_of(first, second, axis)}
    bare = {name: unwrapped(sample, name) for name, sample in in_one_unit(samples).items()}
    # Taking its unit off an xarray takes its labels too.
    first, second = (
        own if hasattr(own, "dims") else other for own, other in zip(samples.values(), bare.values(), strict=True)
    )
    for position, order in order_of_labels(first, second, axis):
        bare[second_name] = in_order(bare[second_name], position, order)
    for name, sample in bare.items():
        refuse_counts_as_sample(sample, name, axis)
    plain = {name: _as_doubles(sample) for name, sample in bare.items()}
    if all(sample is not None for sample in plain.values()):
        own, others = map(_stored_as, samples.values(), bare.values(), plain.values())
        return plain, None, [] if own == others else [own, others]
    masked, ranks = _as_ranks(bare, axis)
    return masked, ranks, []
