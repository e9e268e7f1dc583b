"""What the library's bands and power need around a call."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from .._errors import WorkLimitError

# In the order of their codes in smirnov.h.
METHODS = ("ks", "equal-levels")


@contextmanager
def deciding() -> Iterator[None]:
    """Bands and power take no `effort`. So an error that advises raising it is replaced by one that can be followed.

    They also call a distribution far from its bulk, where NumPy's warnings mean nothing.
    """
    try:
        with np.errstate(all="ignore"):
            yield
    except WorkLimitError as error:
        remedy = error.remedy or "use fewer values, or a discrete distribution with fewer points"
        raise WorkLimitError(error.cause, remedy, takes_effort=False) from None
