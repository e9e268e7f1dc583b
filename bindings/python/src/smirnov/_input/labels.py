"""The labels of rows, columns and dimensions. Two arrays of samples are paired by those, if both have any."""

from typing import Any

import numpy as np

from .._types import Axis
from .columns import Table, loaded


def column_names(given: Any) -> list[Any]:
    """The column names of a frame. Anything else has none."""
    if isinstance(given, Table):
        return given.names
    return list(given.columns) if isinstance(given, loaded("pandas", "DataFrame")) else []


def are_positions(labels: Any) -> bool:
    """Whether they are only 0, 1, 2, ..., as a library gives by default."""
    return all(type(label) is int and label == position for position, label in enumerate(labels))


def _labels(given: Any, axis: int) -> list[Any]:
    """Along an axis that is counted from the end. There may be none."""
    if isinstance(given, loaded("xarray", "DataArray")) and -axis <= given.ndim:
        return list(given.indexes.get(given.dims[axis], []))
    if isinstance(given, loaded("pandas", "DataFrame")) and axis == -2:
        return list(given.index)
    return column_names(given) if axis == -1 else []


def with_dimensions_of(first: Any, second: Any, axis: Axis) -> Any:
    """The second, with the dimensions of an xarray in the order of the first's."""
    if axis is None or not all(isinstance(each, loaded("xarray", "DataArray")) for each in (first, second)):
        return second
    if all(name not in second.dims or second.dims[::-1].index(name) == k for k, name in enumerate(first.dims[::-1])):
        return second
    if set(first.dims) != set(second.dims):
        raise ValueError(
            f"the dimensions {first.dims} and {second.dims} cannot be paired by name: transpose one, so that those "
            "which they share are in the same places"
        )
    return second.transpose(*first.dims)


def order_of_labels(first: Any, second: Any, axis: Axis) -> list[tuple[int, list[int]]]:
    """Each axis of many samples whose labels the second has in another order, and where it has each of the first's.

    An axis is counted from the end. Labels that are not the same in both are refused.
    """
    rank = max(len(getattr(each, "shape", ())) for each in (first, second))
    if rank < 2 or axis is None:
        return []
    tested, orders = {each % rank - rank for each in (axis if isinstance(axis, tuple | list) else [axis])}, []
    for position in sorted(set(range(-rank, 0)) - tested):
        own, others = _labels(first, position), _labels(second, position)
        if own == others or max(len(own), len(others)) < 2 or not (own and others):
            continue
        places = {label: place for place, label in enumerate(others)}
        if len(own) == len(others) == len(places) and places.keys() == set(own):
            orders.append((position, [places[label] for label in own]))
        elif not (are_positions(own) or are_positions(others)):
            what = "columns" if position == -1 and column_names(first) else "labels"
            odd = sorted(set(own) ^ set(others), key=str)[:1]
            cause = f"only one has {odd[0]!r}" if odd else "some are repeated"
            raise ValueError(
                f"the two have other {what}, and cannot be paired by name: {cause}. Select the same ones in both, or "
                "to pair them by position pass .to_numpy()"
            )
    return orders


def in_order(given: Any, position: int, order: list[int]) -> Any:
    """An unwrapped array or frame, with its elements along one axis taken in this order."""
    if isinstance(given, Table):
        return Table([given.names[k] for k in order], [given.columns[k] for k in order])
    if isinstance(given, loaded("pandas", "DataFrame")):
        return given.take(order, axis=position + 2)
    return given[(..., np.array(order), *[slice(None)] * (-1 - position))]
