"""Fits to unrounded values that a climb would not find: on an edge, in the middle of a plateau, or with n - 1."""

from typing import Any

import numpy as np

from .._types import Doubles
from .family import Family


def closed_form(family: Family, known: dict[str, float], y: Doubles) -> dict[str, Any] | None:
    """The parameters of each row of rising values, as columns."""
    name, free, n = family.name, family.free, y.shape[1]
    if name in ("lognorm", "loglaplace", "pareto") and free == (*family.shapes, "scale"):
        y = np.log(y - known["loc"])
    elif free != ("loc", "scale") and not (name in ("laplace", "uniform", "expon") and "loc" in free):
        return None
    least = y[:, :1]
    if name in ("norm", "lognorm") and (name == "norm" or "loc" in known):
        centre, spread = y.mean(axis=1, keepdims=True), y.std(axis=1, ddof=1, keepdims=True)
    elif name in ("laplace", "loglaplace") and (name == "laplace" or "loc" in known):
        centre = (y[:, [(n - 1) // 2]] + y[:, [n // 2]]) / 2
        spread = (y[:, n // 2 + n % 2 :].sum(axis=1, keepdims=True) - y[:, : n // 2].sum(axis=1, keepdims=True)) / n
    elif name in ("expon", "pareto") and (name == "expon" or "loc" in known):
        centre, spread = least, y.mean(axis=1, keepdims=True) - least
    elif name == "uniform":
        spread = known.get("scale", y[:, -1:] - least)
        centre = least - (spread - (y[:, -1:] - least)) / 2
    else:
        return None
    if "loc" in free:
        return {"loc": centre, "scale": spread} | known
    return {family.shapes[0]: spread if name == "lognorm" else 1 / spread, "scale": np.exp(centre)} | known
