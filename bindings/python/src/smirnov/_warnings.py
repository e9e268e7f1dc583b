"""Warnings that point at the caller."""

import sys
import warnings
from types import FrameType
from typing import Any

from numpy.typing import NDArray


def warn(text: str, category: type[Warning] = RuntimeWarning) -> None:
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)


def warn_of_impossible(values: NDArray[Any] | list[Any]) -> None:
    if len(values):
        warn(f"the distribution gives the observation {values[0]} probability 0")
