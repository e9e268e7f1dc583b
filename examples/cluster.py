"""The two-sample test of partitioned data on Dask's distributed scheduler. No process holds either sample whole.

python cluster.py [VALUES]
"""

import sys
import time
from typing import Any

import dask
import dask.array as da
import numpy as np
import pandas as pd
import smirnov
from dask.distributed import Client, LocalCluster
from numpy.typing import NDArray

Doubles = NDArray[np.float64]
PARTITION = 2_000_000
# With this many edges for each root of the size, few bins can hold the maximum.
EDGES = 8


def each_partition(function: Any, samples: tuple[Any, Any], *arguments: Any) -> Any:
    """For each sample, a list of the function's results."""
    shared = [dask.delayed(argument) for argument in arguments]
    return dask.compute(*([dask.delayed(function)(part, *shared) for part in each.to_delayed()] for each in samples))


def value_counts(part: NDArray[Any]) -> Any:
    return pd.Series(part).value_counts(dropna=False)


def merged(counts: list[Any]) -> Any:
    return pd.concat(counts).groupby(level=0, dropna=False).sum()


def discrete_test(a: Any, b: Any) -> smirnov.KstestResult:
    """`ks_2samp(a, b)`, for data with few distinct values."""
    first, second = map(merged, each_partition(value_counts, (a, b)))
    return smirnov.ks_2hist(first, second)


def ranks(part: Doubles, edges: Doubles) -> NDArray[np.intp]:
    """How many values are at or below each edge."""
    if np.isnan(part).any():
        raise ValueError("the data hold a NaN")
    return np.searchsorted(np.sort(part), edges, "right")


def counts_within(part: Doubles, lows: Doubles, highs: Doubles) -> Any:
    """Of the values that are above one of `lows`, and at most the one of `highs` that goes with it."""
    ordered = np.sort(part)
    slices = map(slice, np.searchsorted(ordered, lows, "right"), np.searchsorted(ordered, highs, "right"))
    return value_counts(np.concatenate([ordered[:0], *(ordered[each] for each in slices)]))


def continuous_test(a: Any, b: Any) -> smirnov.KstestResult:
    """`ks_2samp(a, b)` for data without ties, in two passes. The second fetches the bins that can hold the maximum.

    It does not see the ties in the other bins, so it ignores all. Tied data get too great a p-value.
    """
    # Any edges give the same result. A thin sample of the data makes the bins about equally full.
    probes = dask.compute(*(each[:: int(each.size**0.5 / EDGES) + 1] for each in (a, b)))
    edges = np.unique(np.concatenate([*probes, [-np.inf, np.inf]]))
    first, second = (np.sum(parts, axis=0) for parts in each_partition(ranks, (a, b), edges))
    f, g = first / first[-1], second / second[-1]
    greatest = np.maximum(f[1:] - g[:-1], g[1:] - f[:-1])
    wanted = np.flatnonzero(greatest >= abs(f - g).max() - 1e-12)
    fetched = map(merged, each_partition(counts_within, (a, b), edges[wanted], edges[wanted + 1]))

    # Each other bin stands as that many values at its upper edge, which changes neither D nor where it is.
    whole = (pd.Series(np.diff(each, prepend=0), edges).drop(edges[wanted + 1]) for each in (first, second))
    one, other = (merged([coarse, fine]) for coarse, fine in zip(whole, fetched, strict=True))
    return smirnov.ks_2hist(one, other, ties="ignore")


def main(size: int) -> None:
    random, chunks = da.random.default_rng(1), min(PARTITION, size // 8)
    a, b = random.normal(0, 1, size, chunks=chunks), random.normal(4 / size**0.5, 1, size + size // 7, chunks=chunks)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster):
        for name, test, samples in (
            ("rounded", discrete_test, (a.round(1), b.round(1))),
            ("continuous", continuous_test, (a, b)),
        ):
            start = time.perf_counter()
            print(f"{name}: {test(*samples)}, in {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main(int(float(sys.argv[1])) if len(sys.argv) > 1 else 10**6)
