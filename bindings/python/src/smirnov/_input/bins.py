"""What the bins of a histogram stand for, and how those of two histograms are paired.

A bin has a label, which is the value that it counts, or two edges, or neither. Bins are never taken to rise if they say
otherwise. Labels are aligned by value and put in order, edges must be the same in both, and a label must lie between
the edges of its bin. Only numbers that say nothing of their bins are taken in the order given.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._types import Doubles
from .._warnings import warn
from .columns import Table, loaded, objects
from .labels import are_positions, column_names, order_of_labels, with_dimensions_of
from .objects import unwrapped
from .ordered import Ranked, ranked
from .precision import explains_bins
from .readings import COUNT_NAMES, refuse_pairs, refuse_row_numbers
from .rows import axes_of
from .units import in_unit, unit_of, without_unit

_OTHER_BINS = "the two histograms have different bins: count both on the same edges"


@dataclass(frozen=True)
class Bins:
    """The numbers, with the label of each bin, or with its two edges, or with neither."""

    numbers: Any
    labels: Any = None
    edges: Doubles | None = None
    unit: Any = None
    # The labels of an axis are all the values that it could count, and a location on it is a bin's index.
    is_axis: bool = False
    # What a histogram has along its other axes.
    other_axes: tuple[list[Any], ...] = ()


def _of_histogram(given: Any, name: str, axis: int) -> Bins:
    """One of hist, boost-histogram or any other that has their interface."""
    counts, variances = given.values(), given.variances()
    if variances is None or not np.array_equal(counts, variances):
        raise ValueError(f"{name} has weights: the p-value depends on how many observations there are")
    if hasattr(given, "sum") and (lost := given.values(flow=True).sum() - counts.sum()):
        raise ValueError(
            f"{name} has {lost:.0f} values outside its edges: pass .values(flow=True) to count them, or .values() to "
            "leave them out"
        )
    axes = [list(each) for each in given.axes]
    own = axes.pop(axes_of(axis, len(axes))[0] if len(axes) > 1 else 0)
    if own and isinstance(own[0], tuple):
        return Bins(counts, edges=np.array(own, dtype=np.float64), other_axes=tuple(axes))
    return Bins(counts, objects(own), is_axis=True, other_axes=tuple(axes))


def _of_numpy(given: Any, name: str) -> Bins | None:
    """A tuple that one of NumPy's functions for counting returns."""
    if {"values", "counts"} <= set(getattr(given, "_fields", ())):
        return Bins(given.counts, given.values)
    if len(given) != 2 or np.ndim(given[0]) != 1:
        return None
    first, second = given
    if np.shape(second) == (len(first) + 1,):
        edges = np.asarray(second if unit_of(second) is None else in_unit(second, unit_of(second), name))
        edges = edges.astype("M8[us]") if edges.dtype.kind == "M" else edges
        return Bins(first, edges=np.column_stack([edges[:-1], edges[1:]]).astype(np.float64), unit=unit_of(second))
    # What numpy.unique returns cannot be told from two rows of a table.
    is_pair = type(first) is type(second) is np.ndarray and second.shape == first.shape and second.dtype == np.intp
    if is_pair and len(first) > 1 and (first[1:] > first[:-1]).all() and (second > 0).all():
        raise ValueError(
            f"{name} may be values and their counts: then pass dict(zip(*{name})). If it is two rows of a table, pass "
            f"numpy.array({name})"
        )
    return None


def _of_frame(given: Any, name: str, axis: int) -> Bins:
    """A frame is many histograms, or one whose values are a column. It is the second only if it says so."""
    names, index = column_names(given), None if isinstance(given, Table) else given.index
    histograms = Bins(given, None if index is None else given.axes[axes_of(axis, 2)[0]])
    if index is not None and (index.name is not None or index.dtype.kind != "i" or are_positions(names)):
        return histograms
    # An index of whole numbers without a name may be what is left of the rows' positions, after a sort or a filter.
    has_labels = index is not None and not np.array_equal(np.sort(index), np.arange(len(index)))
    frame = getattr(given, "iloc", given)
    counted = [k for k, each in enumerate(names) if each in COUNT_NAMES or each in (f"{x}_count" for x in names)]
    if len(counted) == 1 and len(names) == 2 and not has_labels:
        return Bins(frame[:, counted[0]], frame[:, 1 - counted[0]])
    if len(counted) == 1 and len(names) > 2 and index is None:
        raise ValueError(f"{name} has counts and several other columns: pass the column of values and that of counts")
    candidates = range(2 if len(names) == 2 else int(len(names) > 2))
    columns = [np.asarray(frame[:, k]) for k in candidates if axis in (0, -2) and not (has_labels and not counted)]
    # In a wider frame, a column of values would come first, and in order.
    if len(counted) == 1 or any(
        len(set(each.tolist())) == len(each) and (len(names) == 2 or (each[1:] > each[:-1]).all()) for each in columns
    ):
        raise ValueError(
            f"{name} could be {len(names)} histograms, one in each column. If a column has the values that are "
            "counted, pass dict(zip(values, counts)), or make it the index. If none has, pass .to_numpy()"
        )
    return histograms


def bins_of(given: Any, name: str, axis: int) -> Bins:
    if type(given) is np.ndarray:
        return Bins(given)
    if isinstance(given, Mapping):
        return Bins(list(given.values()), objects(given))
    if isinstance(given, loaded("pandas", "Series")):
        return Bins(given, given.index)
    if isinstance(given, loaded("xarray", "DataArray")) and given.ndim:
        dimension = given.dims[axes_of(axis, given.ndim)[0] if given.ndim > 1 else 0]
        return Bins(given, given.indexes.get(dimension), is_axis=True)
    if all(hasattr(type(given), method) for method in ("values", "variances", "kind")):
        return _of_histogram(given, name, axis)
    if isinstance(given, tuple) and (found := _of_numpy(given, name)):
        return found
    refuse_pairs(given, name, axis, "histograms")
    given = unwrapped(without_unit(given, name), name)
    return _of_frame(given, name, axis) if column_names(given) else Bins(given)


def _are_same_edges(a: Doubles, b: Doubles) -> bool:
    """Edges that differ only by rounding are the same."""
    widths = np.nan_to_num(abs(a[:, 1:] - a[:, :1]), posinf=0)
    return a.shape == b.shape and bool(np.isclose(a, b, rtol=0, atol=1e-9 * widths).all())


def _with_rising_edges(bins: Bins, array: NDArray[Any]) -> tuple[Bins, NDArray[Any]]:
    if bins.edges is None or (bins.edges[:, 0] <= bins.edges[:, 1]).all():
        return bins, array
    return replace(bins, edges=bins.edges[::-1, ::-1]), array[..., ::-1]


def _on_edges(edges: Doubles, other: Bins, array: NDArray[Any], name: str) -> NDArray[Any]:
    """The other's numbers in these rising bins. A label is an interval, or a point of its bin."""
    if other.edges is not None and not _are_same_edges(edges, other.edges):
        raise ValueError(_OTHER_BINS)
    if other.labels is None or _has_only_positions(other):
        return array
    labels = objects(np.asarray(unwrapped(other.labels, name), dtype=object))
    try:
        ends = np.array([(getattr(x, "left", x), getattr(x, "right", x)) for x in labels], dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(
            f"the labels of {name} cannot be compared with the other's edges: to pair the bins by position, pass arrays"
        ) from None
    order, slack = ends[:, 0].argsort(), 1e-9 * np.nan_to_num(edges[:, 1] - edges[:, 0], posinf=0)
    if hasattr(labels[0], "left"):
        is_same = _are_same_edges(edges, ends[order])
    else:
        points = ends[order, 0]
        is_same = len(ends) == len(edges) and ((edges[:, 0] - slack <= points) & (points <= edges[:, 1] + slack)).all()
    if not is_same:
        raise ValueError(f"the labels of {name} are not the other's bins: count both on the same edges, or pass arrays")
    return array[..., order]


def _has_only_positions(bins: Bins) -> bool:
    index = bins.labels
    return isinstance(index, loaded("pandas", "RangeIndex")) and (index.start, index.step, index.name) == (0, 1, None)


def _ranks_of(labels: dict[str, Any]) -> Ranked:
    ranks = ranked({f"the index of {name}": each for name, each in labels.items()})
    if any(np.isnan(each).any() for each in ranks.samples):
        raise ValueError("a missing value is counted: drop it, as value_counts() does by default")
    if ranks.count and hasattr(ranks.value(0), "overlaps"):
        for earlier, later in pairwise(map(ranks.value, range(ranks.count))):
            if earlier.overlaps(later):
                raise ValueError(f"the bins {earlier} and {later} overlap: count both on the same edges")
    return ranks


def _by_labels(bins: dict[str, Bins], arrays: list[NDArray[Any]]) -> tuple[list[NDArray[Any]], Ranked | None]:
    labelled = {name: each for name, each in bins.items() if each.labels is not None}
    if all(map(_has_only_positions, labelled.values())) and (len(labelled) < 2 or arrays[0].shape == arrays[1].shape):
        return arrays, None
    are_axes = all(each.is_axis for each in labelled.values())
    if are_axes and any(isinstance(label, str) for each in labelled.values() for label in each.labels[:1]):
        if len({tuple(each.labels) for each in labelled.values()}) > 1:
            raise ValueError(_OTHER_BINS)
        warn("words have no order, so the bins are taken in that of their axis. To say so, pass the plain counts")
        return arrays, None
    ranks = _ranks_of({name: each.labels for name, each in labelled.items()})
    is_rising = all(len(each) == ranks.count and (np.diff(each) > 0).all() for each in ranks.samples)
    if is_rising:
        return (arrays, None) if are_axes else (_with_equal_labels_joined(arrays, ranks), ranks)
    if len(labelled) == 1:
        raise ValueError(
            f"the index of {next(iter(labelled))} is not in rising order, and the other argument has none to align it "
            "with: pass both as Series or dicts, or call .reindex(values, fill_value=0) with the values of the bins. "
            "If the index is only row numbers, pass .to_numpy()"
        )
    refuse_row_numbers({name: (each.numbers, each.labels) for name, each in labelled.items()})
    # Coordinates may be the centres of bins, which those of another grid would overlap.
    for each, positions in zip(labelled.values(), ranks.samples, strict=True):
        if isinstance(each.numbers, loaded("xarray", "DataArray")) and len(positions) < ranks.count:
            raise ValueError(_OTHER_BINS)
    spread = [np.zeros((*array.shape[:-1], ranks.count), dtype=array.dtype) for array in arrays]
    for result, array, positions in zip(spread, arrays, ranks.samples, strict=True):
        np.add.at(result.T, positions.astype(np.intp), array.T)
    return _with_equal_labels_joined(spread, ranks), ranks


def _with_equal_labels_joined(arrays: list[NDArray[Any]], ranks: Ranked) -> list[NDArray[Any]]:
    """Labels that the test of the values themselves would take for equal share the first of their bins."""
    if ranks.doubles is None or any(array.shape[-1] != ranks.count for array in arrays):
        return arrays
    counts = sum(np.ceil(array).reshape(-1, ranks.count).max(axis=0) for array in arrays)
    same_as = ranks.same_as(np.asarray(counts, dtype=np.int64))
    if same_as is None or (ranks.has_two_precisions and not explains_bins(same_as, arrays)):
        return arrays
    joined = [np.zeros_like(array) for array in arrays]
    for result, array in zip(joined, arrays, strict=True):
        np.add.at(result.T, same_as, array.T)
    return joined


def aligned(bins: dict[str, Bins], arrays: list[NDArray[Any]], axis: int) -> tuple[list[NDArray[Any]], Ranked | None]:
    """The numbers of two histograms, with their bins last, on the same rising bins. Those may stand for values."""
    (name, first), (other_name, second) = bins.items()
    if with_dimensions_of(first.numbers, second.numbers, axis) is not second.numbers:
        raise ValueError("the dimensions are in another order: pass second.transpose(*first.dims)")
    for position, order in order_of_labels(first.numbers, second.numbers, axis):
        # The axis of the bins has been moved to the end.
        is_after_bins = position > axis % arrays[1].ndim - arrays[1].ndim
        arrays = [arrays[0], arrays[1].take(order, axis=position - is_after_bins)]
    if first.other_axes and second.other_axes and first.other_axes != second.other_axes:
        raise ValueError(_OTHER_BINS)
    if first.edges is not None and second.edges is not None and str(first.unit) != str(second.unit):
        raise ValueError("the edges of the two histograms are in different units: count both on the same edges")
    if first.edges is None and second.edges is None:
        return _by_labels(bins, arrays)
    (rising, a), (other, b) = map(_with_rising_edges, (first, second), arrays)
    is_bare = any(each.edges is None and (each.labels is None or _has_only_positions(each)) for each in bins.values())
    if is_bare and (rising is not first or other is not second):
        raise ValueError("one histogram's edges fall, and the other has none: pass both as arrays, in rising order")
    if rising.edges is not None:
        return [a, _on_edges(rising.edges, other, b, other_name)], None
    assert other.edges is not None
    return [_on_edges(other.edges, rising, a, name), b], None
