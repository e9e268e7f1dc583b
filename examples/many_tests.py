"""Many tests at once: over the columns of a pandas frame, and over the rows of a chunked Dask array."""

import dask.array as da
import numpy as np
import pandas as pd
import smirnov
from numpy.typing import NDArray

random = np.random.default_rng(1)
before = pd.DataFrame(random.normal(size=(500, 3)), columns=["height", "weight", "age"])
after = pd.DataFrame(random.normal([0, 0.5, 0], size=(400, 3)), columns=before.columns)
after.loc[::7, "age"] = np.nan

drift = smirnov.ks_2samp(before, after, axis=0, nan_policy="omit")
print(pd.DataFrame(drift.to_dict(), index=before.columns)[["statistic", "pvalue"]])


def pvalues(block: NDArray[np.float64]) -> NDArray[np.float64]:
    return smirnov.kstest(block, "norm", axis=1).pvalue


# Each sample must lie within one chunk. The tests release the GIL, so Dask's threads run them side by side.
runs = da.from_array(random.normal(size=(20_000, 100)), chunks=(2000, -1))
rejected = (runs.map_blocks(pvalues, drop_axis=1, meta=np.empty(0)) < 0.05).mean()
print(f"rejected at 5%: {rejected.compute():.3f}")
