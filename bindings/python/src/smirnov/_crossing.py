"""The result of `crossing`. Pickles name this module."""

from typing import NamedTuple


class CrossingResult(NamedTuple):
    """Each keeps its relative accuracy, and the logarithm stays finite after `crossing` has underflowed."""

    crossing: float
    staying: float
    log_crossing: float
