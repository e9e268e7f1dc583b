"""What the bins of a histogram stand for: the values that are counted, or the edges."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from .._warnings import warn
from .columns import Table, loaded, objects
from .objects import unwrapped
from .rows import axes_of
from .units import without_unit

# What value_counts() and its like call their counts.
_COUNT_NAMES = frozenset(("count", "counts", "count_all", "len", "n", "proportion"))


@dataclass(frozen=True)
class Labelled:
    """The numbers, with the value of each bin, or with the edges along each axis, or with neither."""

    numbers: Any
    values: Any = None
    edges: list[Any] | None = None


def column_names(given: Any) -> list[Any]:
    """Those of a frame. Anything else has none."""
    if isinstance(given, Table):
        return given.names
    return list(given.columns) if isinstance(given, loaded("pandas", "DataFrame")) else []


def warn_of_shuffled_columns(first: Any, second: Any) -> None:
    if all(isinstance(each, loaded("xarray", "DataArray")) for each in (first, second)):
        if any(name in second.dims and second.dims[::-1].index(name) != k for k, name in enumerate(first.dims[::-1])):
            warn("the dimensions are in another order, and are paired by position: pass second.transpose(*first.dims)")
        return
    names, others = column_names(first), column_names(second)
    if names != others and set(names) == set(others):
        warn(
            "the frames have the same columns in another order, and are paired by position: pass second[first.columns]"
        )


def _of_histogram(given: Any, name: str) -> Labelled:
    """One of hist, boost-histogram or any other that has their interface."""
    counts, variances = given.values(), given.variances()
    if variances is None or not np.array_equal(counts, variances):
        raise ValueError(f"{name} has weights: the p-value depends on how many observations there are")
    if hasattr(given, "sum") and (lost := given.values(flow=True).sum() - counts.sum()):
        warn(f"{name} has {lost:.0f} values outside its edges, which are left out: .values(flow=True) has them")
    return Labelled(counts, edges=[list(axis) for axis in given.axes])


def _of_numpy(given: Any, name: str) -> Labelled | None:
    """A tuple that one of NumPy's functions for counting returns."""
    if {"values", "counts"} <= set(getattr(given, "_fields", ())):
        return Labelled(given.counts, given.values)
    if len(given) != 2 or np.ndim(given[0]) != 1:
        return None
    first, second = given
    if np.shape(second) == (len(first) + 1,):
        return Labelled(first, edges=[list(pairwise(np.asarray(second).tolist()))])
    # What numpy.unique returns cannot be told from two rows of a table.
    is_pair = type(first) is type(second) is np.ndarray and second.shape == first.shape and second.dtype == np.intp
    if is_pair and len(first) > 1 and (first[1:] > first[:-1]).all() and (second > 0).all():
        warn(f"{name} is read as two rows of a table. If it is values and their counts, pass dict(zip(*{name}))")
    return None


def labelled(given: Any, name: str, axis: int) -> Labelled:
    if type(given) is np.ndarray:
        return Labelled(given)
    if isinstance(given, Mapping):
        return Labelled(list(given.values()), objects(given))
    if isinstance(given, loaded("pandas", "Series")):
        return Labelled(given, given.index)
    if isinstance(given, loaded("xarray", "DataArray")):
        return Labelled(given, edges=[list(index) for index in given.indexes.values()] or None)
    if all(hasattr(type(given), method) for method in ("values", "variances", "kind")):
        return _of_histogram(given, name)
    if isinstance(given, tuple) and (found := _of_numpy(given, name)):
        return found
    given = unwrapped(without_unit(given, name), name)
    names = column_names(given)
    # A frame of pandas whose index has the values is many histograms, whatever its columns are called.
    has_index = not isinstance(given, Table) and names and not isinstance(given.index, loaded("pandas", "RangeIndex"))
    counted = [] if has_index else [k for k, each in enumerate(names) if each in _COUNT_NAMES]
    if len(counted) == 1 and len(names) == 2:
        frame = getattr(given, "iloc", given)
        return Labelled(frame[:, counted[0]], frame[:, 1 - counted[0]])
    if len(counted) == 1 and len(names) > 2 and isinstance(given, Table):
        raise ValueError(f"{name} has counts and several other columns: pass the column of values and that of counts")
    return Labelled(
        given, given.axes[axes_of(axis, 2)[0]] if isinstance(given, loaded("pandas", "DataFrame")) else None
    )


def require_same_edges(first: Labelled, second: Labelled) -> None:
    """Edges that differ only by rounding are the same."""
    if first.edges is None or second.edges is None:
        return
    # One histogram may serve against many, which have more axes.
    fewer, more = sorted((first.edges, second.edges), key=len)
    if not all(any(_are_same(axis, other) for other in more) for axis in fewer):
        raise ValueError("the two histograms have different bins: count both on the same edges")


def _are_same(axis: list[Any], other: list[Any]) -> bool:
    a, b = np.asarray(axis), np.asarray(other)
    if a.shape != b.shape or a.dtype.kind != "f" or b.dtype.kind != "f" or a.ndim != 2:
        return axis == other
    widths = np.nan_to_num(a[:, 1:] - a[:, :1], posinf=0)
    return bool(np.isclose(a, b, rtol=0, atol=1e-9 * widths).all())
