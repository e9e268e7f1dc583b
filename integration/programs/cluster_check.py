"""Compares examples/cluster.py with `ks_2samp` on the gathered data, on two worker processes."""

import os

import cluster
import dask.array as da
import numpy as np
import smirnov
from dask.distributed import Client, LocalCluster

if __name__ == "__main__":
    random = np.random.default_rng(17)
    first, second = random.normal(size=40_000), random.normal(0.03, 1, size=31_001)
    pairs = [
        (first, second),
        (np.sort(first), np.sort(second)[::-1]),  # no partition is like the others
        (first.round(1), np.append(second.round(2), [np.inf, -np.inf])),
        (first, first),
        (first, second + 99),
    ]
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as workers, Client(workers) as client:
        assert len(set(client.run(os.getpid).values()) - {os.getpid()}) == 2
        for a, b in pairs:
            parts = [da.from_array(each, chunks=7000) for each in (a, b)]
            assert cluster.continuous_test(*parts)._asdict() == smirnov.ks_2samp(a, b, ties="ignore")._asdict()
            counted = cluster.discrete_test(*(each.round() for each in parts))
            assert counted._asdict() == smirnov.ks_2samp(a.round(), b.round())._asdict()
    print(len(pairs), "agree")
