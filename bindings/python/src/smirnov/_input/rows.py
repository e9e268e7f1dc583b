"""Reads samples into rows, as SciPy's `axis`, `nan_policy` and `keepdims` ask."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import isnan, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._outcomes import Outcomes
from .._scipy import empty_sample_warning
from .._types import Axis, Doubles, Shape
from .._warnings import warn
from .arguments import FIRST_AXIS, MAX_N, choice, numbers_of
from .blur import TOO_CLOSE, blurred_rows, may_round
from .columns import from_frames
from .labels import column_names
from .objects import as_array, unwrapped
from .readings import refuse_counts_as_sample, refuse_single_values

_BLOCK = 2**14  # values. With more, the allocator hands working arrays back to the system between blocks.
# Values that are rounded by this fraction of their range may move the p-value of some thousands of them by 1%.
GROSS_BLUR = 2.0**-16


@dataclass(slots=True)
class Rows:
    """The sample of row i is its first `counts[i]` values. A count of 0 gives a result of NaN."""

    values: Doubles
    counts: NDArray[np.intp]
    # The column that each value came from, if any has moved.
    columns: NDArray[np.intp] | None = None
    # The rows that have lost digits by being read as doubles. A part of the rows does not keep this.
    blurred: Sequence[int] = ()

    def __getitem__(self, part: slice) -> "Rows":
        if part.start == 0 and part.stop >= len(self.counts):
            return self
        return Rows(self.values[part], self.counts[part], None if self.columns is None else self.columns[part])

    def samples(self) -> list[Doubles]:
        """The samples that have values."""
        return [self.values[row, :count] for row, count in enumerate(self.counts.tolist()) if count]

    def paired(self, array: NDArray[Any]) -> NDArray[Any]:
        """An array with an element for each value as given, moved as the values were."""
        return array if self.columns is None else np.take_along_axis(array, self.columns, axis=1)

    def as_given(self) -> Doubles:
        """The values in their first columns, with NaN for those that are not tested."""
        values = self.padded(np.nan)
        return values if self.columns is None else np.take_along_axis(values, self.columns.argsort(axis=1), axis=1)

    @property
    def is_full(self) -> bool:
        if len(self.counts) == 1:
            return bool(self.counts.item() == self.values.shape[1])
        return not np.count_nonzero(self.counts != self.values.shape[1])

    def padded(self, filler: Doubles | float) -> Doubles:
        """The values, with `filler` beyond the end of each sample."""
        if self.is_full:
            return self.values
        return np.where(np.arange(self.values.shape[1]) < self.counts[:, None], self.values, filler)

    def sorted(self) -> "Rows":
        values = self.values.copy() if self.is_full else self.padded(np.nan)
        values.sort()
        return Rows(values, self.counts)


def in_blocks(test: Callable[[slice], Outcomes], *samples: Rows) -> Outcomes:
    """Tests a few rows at a time, so that the working arrays stay small and in cache."""
    if (rows := len(samples[0].counts)) <= 1:
        return test(slice(0, 1))
    step = max(1, _BLOCK // max(1, *(each.values.shape[1] for each in samples)))
    return Outcomes.joined([test(slice(start, start + step)) for start in range(0, rows, step)])


def axes_of(axis: Axis, rank: int) -> tuple[int, ...]:
    given = range(rank) if axis is None else np.atleast_1d(axis).tolist()
    if not all(isinstance(each, int) and -rank <= each < rank for each in given):
        raise np.exceptions.AxisError(f"axis {axis!r} is not an axis of an array of dimension {rank}")
    return tuple(each % rank for each in given)


def _one_row(sample: object, most_blur: float) -> Rows | None:
    """A plain vector with nothing missing or rounded, which is most calls, needs none of the steps of `read`."""
    if type(sample) is not np.ndarray or sample.ndim != 1 or sample.dtype.kind not in "iuf" or not sample.size:
        return None
    values = np.ascontiguousarray(sample, dtype=np.float64)
    if sample.dtype.kind == "f":
        # `argmax` stops at a NaN, and is the quickest of NumPy's ways to find one.
        is_plain = sample.itemsize <= 8 and not isnan(values.item(values.argmax()))
    else:
        is_plain = not most_blur or (np.minimum.reduce(values) > -MAX_N and np.maximum.reduce(values) < MAX_N)
    return Rows(values[None], np.array([len(values)], np.intp)) if is_plain else None


def _broadcast(arrays: list[NDArray[Any]], axis: Axis) -> tuple[tuple[int, ...], list[Shape], Shape]:
    """The tested axes, the arrays' shapes at one rank, and their common shape with a length of 1 on those axes."""
    rank = max(array.ndim for array in arrays)
    axes, shapes = axes_of(axis, rank), [(1,) * (rank - array.ndim) + array.shape for array in arrays]
    others = (tuple(1 if i in axes else size for i, size in enumerate(shape)) for shape in shapes)
    try:
        return axes, shapes, np.broadcast_shapes(*others)
    except ValueError as error:
        raise ValueError(f"Array shapes are incompatible for broadcasting: {shapes}, along axis {axis}") from error


def _as_rows(shape: Shape, axes: tuple[int, ...], outer: Shape, array: NDArray[Any]) -> NDArray[Any]:
    """An array of this shape with the tested axes as one row, and the others broadcast to `outer`."""
    moved = np.moveaxis(array.reshape(shape), axes, range(-len(axes), 0))
    inner = tuple(shape[i] for i in axes)
    if moved.shape != outer + inner:
        moved = np.broadcast_to(moved, outer + inner)
    return moved.reshape(prod(outer), prod(inner))


def _blurred(name: str, sample: object, values: Doubles, as_rows: Callable[..., Any], most_blur: float) -> list[int]:
    """The rows that have lost digits by being read as doubles. One that has lost too many is refused.

    A masked value does not count.
    """
    if isinstance(sample, np.ma.MaskedArray):
        values = np.where(as_rows(np.ma.getmaskarray(sample)), np.nan, values)
    blurred = partial(blurred_rows, lambda: as_rows(as_array(sample, name)), values)
    if (rows := blurred(most_blur)) and blurred(GROSS_BLUR):
        raise ValueError(TOO_CLOSE)
    return rows


def _without(values: Doubles, absent: NDArray[np.bool_]) -> Rows:
    """The absent values move to the end of each row, past its count."""
    columns = absent.argsort(axis=1, kind="stable")
    return Rows(np.take_along_axis(values, columns, axis=1), values.shape[1] - absent.sum(axis=1), columns)


def _of_missing_value(name: str, sample: object, nans: NDArray[np.bool_]) -> str:
    """The message that tells where the first one is."""
    index, names = tuple(np.argwhere(nans)[0].tolist()), column_names(from_frames(sample, name))
    column = f", in the column {names[index[-1]]!r}" if names else ""
    return (
        f"The input contains nan values: {name} has a NaN at index {index[0] if len(index) == 1 else index}{column}. "
        'To leave out missing values, pass nan_policy="omit". For a result of NaN, as from SciPy, pass "propagate".'
    )


def read(
    samples: Mapping[str, object],
    axis: Axis,
    nan_policy: str,
    *,
    keepdims: bool,
    most_blur: float = 0,
    given: Mapping[str, object] | None = None,
    may_be_empty: bool = True,
) -> tuple[list[Rows], Shape, Shape]:
    """Each named sample as rows, broadcast against the other; the rows' shape; and the result's.

    With `most_blur`, it looks for the `blurred_rows`. If `comparable` made the samples, it took those `given`.
    """
    choice("nan_policy", nan_policy, ("raise", "omit", "propagate"))
    if not keepdims and (axis is FIRST_AXIS or axis is None or (type(axis) is int and axis in (0, -1))):
        vectors = [rows for sample in samples.values() if (rows := _one_row(sample, most_blur))]
        if len(vectors) == len(samples):
            return vectors, (), ()
    samples = {name: unwrapped(sample, name) for name, sample in samples.items()}
    if given is None:
        for name, sample in samples.items():
            refuse_counts_as_sample(sample, name, axis)
    arrays = [np.atleast_1d(numbers_of(sample, name)) for name, sample in samples.items()]
    axes, shapes, kept = _broadcast(arrays, axis)
    outer = tuple(size for i, size in enumerate(kept) if i not in axes)
    all_rows = []
    for (name, sample), array, shape in zip(samples.items(), arrays, shapes, strict=True):
        is_frame = hasattr((given or samples)[name], "columns")
        if all(each.size for each in arrays):
            refuse_single_values(name, array.shape, len(shape), axes, prod(outer), axis, is_frame=is_frame)
        as_rows = partial(_as_rows, shape, axes, outer)
        values = np.ascontiguousarray(as_rows(array), dtype=np.float64)
        rows = Rows(values, np.full(len(values), values.shape[1], dtype=np.intp))
        is_spoilt: Any = np.False_
        if isinstance(sample, np.ma.MaskedArray) or np.isnan(values).any():
            masked = np.ma.getmaskarray(sample if isinstance(sample, np.ma.MaskedArray) else array).reshape(array.shape)
            nans = np.isnan(array) & ~masked
            if nan_policy == "raise" and nans.any():
                raise ValueError(_of_missing_value(name, (given or samples)[name], nans))
            rows = _without(values, as_rows(nans | masked))
            is_spoilt = as_rows(nans).any(axis=1) & (nan_policy == "propagate")
        if np.any((rows.counts == 0) & ~is_spoilt):
            if not may_be_empty:
                raise ValueError(f"{name} is empty{', once its missing values are left out' * (values.size > 0)}")
            warn(*empty_sample_warning(is_many=bool(outer), is_omitted=values.size > 0))
        rows.counts[is_spoilt] = 0
        rows.blurred = _blurred(name, sample, values, as_rows, most_blur) if most_blur and may_round(sample) else ()
        all_rows.append(rows)
    return all_rows, outer, kept if keepdims else outer
