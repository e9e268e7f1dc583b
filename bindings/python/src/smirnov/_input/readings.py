"""Input that has two ordinary readings, of which the plain one is the less likely.

The rule: refuse it, and say how to ask for each reading. Each function here knows one such pair.
"""

from typing import Any

import numpy as np

from .._types import Axis, Shape
from .arguments import FIRST_AXIS
from .columns import loaded
from .labels import column_names

# What `value_counts()` and its like call their counts.
COUNT_NAMES = frozenset(("count", "counts", "count_all", "len", "n", "proportion", "size"))
# A column named "count" with more rows than this, numbered and in no order of size, is taken for a filtered column.
_MOST_COUNTED_VALUES = 64


def _are_pairs(given: Any) -> bool:
    """Whether it is a list of (value, count), as `Counter.most_common()` gives."""
    if not isinstance(given, list | tuple) or not given or not isinstance(given[0], list | tuple):
        return False
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in given):
        return False
    are_counts = all(isinstance(count, int | np.integer) and count >= 0 for _, count in given)
    return are_counts and len({repr(value) for value, _ in given}) == len(given)


def refuse_pairs(given: Any, name: str, axis: Axis, what: str) -> None:
    """`what` names the things that its two columns are read as."""
    if axis is FIRST_AXIS and _are_pairs(given):
        raise ValueError(
            f"{name} is a list of pairs, which could be two {what}, one in each column. If it is values and their "
            "counts, pass dict(pairs) to ks_1hist or ks_2hist. If two are meant, pass axis=0."
        )


def _falls(counts: Any) -> bool:
    """`value_counts()` puts the commonest value first."""
    return isinstance(counts, loaded("pandas", "Series")) and bool(counts.is_monotonic_decreasing)


def _has_unnamed_numbers(index: Any) -> bool:
    return isinstance(index, loaded("pandas", "Index")) and index.name is None and index.dtype.kind in "iu"


def _is_value_counts(sample: Any) -> bool:
    if not isinstance(sample, loaded("pandas", "Series")) or sample.name not in ("count", "proportion"):
        return False
    index = sample.index
    if sample.dtype.kind not in "iuf" or not index.is_unique or isinstance(index, loaded("pandas", "RangeIndex")):
        return False
    is_column = index.dtype.kind == "M" or (_has_unnamed_numbers(index) and len(index) > _MOST_COUNTED_VALUES)
    return _falls(sample) or not is_column


def refuse_counts_as_sample(sample: Any, name: str, axis: Axis) -> None:
    """A table of counts is a sample of numbers too. `sample` has been unwrapped."""
    refuse_pairs(sample, name, axis, "samples")
    if _is_value_counts(sample):
        raise ValueError(
            f"{name} looks like the result of value_counts(), whose counts are no observations. To test the "
            "values that were counted, pass counts.index.repeat(counts), or pass the counts to ks_1hist or ks_2hist. "
            "If the counts are the observations, pass .to_numpy()."
        )
    names = list(getattr(sample, "_fields", ())) if isinstance(sample, tuple) else column_names(sample)
    if axis is FIRST_AXIS and len(names) == 2 and sum(each in ("count", "counts") for each in names) == 1:
        raise ValueError(
            f"{name} looks like values and their counts, and not like several samples. To test the values that were "
            "counted, pass it to ks_1hist or ks_2hist. If several samples are meant, pass the axis."
        )


def refuse_single_values(
    name: str, shape: Shape, rank: int, axes: tuple[int, ...], tests: int, axis: Axis, *, is_frame: bool
) -> None:
    """A vector beside a column, or a row along the default axis, makes each of its values a sample.

    `shape` is the array's own, `rank` that of the broadcast, and `axes` the tested axes of the broadcast.
    """
    is_broadcast = bool(axes) and max(axes) < rank - len(shape)
    is_row = axis is FIRST_AXIS and shape[0] == 1 and not is_frame
    if tests > 1 and max(shape) > 1 and (is_broadcast or is_row):
        raise ValueError(
            f"{name} has shape {shape}, so along axis {axis} each of its values would be a sample of its own, in "
            f"{tests} tests. For one test, pass numpy.ravel of each sample. If it is one sample for every "
            "column, pass it as sample[:, None]. If single values are meant, pass it as one row, with axis=0."
        )


def _may_be_row_numbers(tables: list[Any], indexes: list[Any]) -> bool:
    """Whether the indexes look like what a sort, a filter or a slice leaves of a frame's row numbers."""
    first, last = indexes[0], indexes[-1]
    # Slices of one column are disjoint, or else share their memory.
    if not first.equals(last) and (not first.isin(last).any() or np.may_share_memory(tables[0], tables[-1])):
        return True
    are_rising = all(index.is_monotonic_increasing for index in indexes)
    are_counted = all(getattr(table, "name", None) in COUNT_NAMES for table in tables)
    if are_counted and all(map(_falls, tables)):
        return False
    are_columns = not are_counted and all(table.ndim == 2 or table.name is not None for table in tables)
    if are_rising:
        # The readings agree for one index, and rows of different lengths cannot be paired by position.
        return are_columns and len(first) == len(last) and not first.equals(last)
    are_shuffled = all(np.array_equal(np.sort(index), np.arange(len(index))) for index in indexes)
    return bool(are_columns or (len(indexes) == 2 and first.equals(last)) or (are_counted and are_shuffled))


def refuse_row_numbers(labelled: dict[str, tuple[Any, Any]]) -> None:
    """For the numbers and the labels of each histogram whose labels are about to be read as the values of its bins."""
    tables, indexes = ([each[k] for each in labelled.values()] for k in range(2))
    are_pandas = all(isinstance(table, loaded("pandas", "Series", "DataFrame")) for table in tables)
    if are_pandas and all(map(_has_unnamed_numbers, indexes)) and _may_be_row_numbers(tables, indexes):
        raise ValueError(
            f"the index of {next(iter(labelled))} may be the values of its bins, or may be row numbers that a "
            "sort or a filter left behind. To take the rows in the order given, pass .to_numpy(). If it does hold the "
            "values, give it a name, as .rename_axis('value') does."
        )
