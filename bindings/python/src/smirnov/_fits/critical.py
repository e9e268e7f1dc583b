"""The critical value of a fit's test, from what its result has kept.

A result keeps one record for each sample, of plain numbers and arrays, so that its pickle names no private class.
A record's "method" says where the p-value came from, and the critical value comes from the same place. Its
"correction" is what was added to the D of inferred cells. Records of version 1.5 have no "correction" and no "edges".
The tuples follow the fields of `Model`, `Fit` and `Maximum`, so a change of those needs a migration here.
"""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import astuple, replace
from math import log, sqrt
from typing import Any, TypeAlias

import numpy as np

from .. import _ufuncs
from .._solve import last_below_zero
from .._types import Doubles
from .family import Family
from .fit import Fit
from .maximize import Maximum
from .model import Model
from .simulation import Bootstrap

Record: TypeAlias = dict[str, Any]
# The root is found to this fraction of the level. The p-value itself is good to about 1%.
_TOLERANCE = 1e-9


def of_scores(scores: Doubles, n: int) -> Record:
    return {"method": "scores", "scores": scores, "n": n}


def of_simulation(fit: Fit, draws: int | None, rng: np.random.Generator) -> Record:
    """The generator is copied before it is used, so that the same draws can be made again."""
    model, family = fit.model, fit.model.family
    return {
        "method": "simulation",
        "known": family.known | dict.fromkeys(family.free),
        "model": (model.known, model.width, model.greatest_shape, model.pinned),
        "edges": model.edges,
        "fit": (fit.size, fit.centre, fit.spread, fit.landmarks, fit.standard),
        "maxima": (astuple(fit.best), astuple(fit.start)),
        "draws": draws,
        "rng": deepcopy(rng),
    }


def _restored(record: Record, dist: Any) -> Fit:
    size, centre, spread, landmarks, standard = record["fit"]
    best, start = (Maximum(*each) for each in record["maxima"])
    return Fit(
        replace(Model(Family(dist, record["known"]), *record["model"]), edges=record.get("edges")),
        size,
        centre,
        spread,
        landmarks,
        standard,
        best,
        start,
    )


def _root(log_pvalue: Callable[[float], float], n: int, alpha: float) -> float:
    """The least d that was found with a p-value of at most alpha. The search is along -d, in which p rises."""
    if log_pvalue(1) > log(alpha):
        return np.inf
    start = min(sqrt(-log(alpha) / (4 * n)), 0.9)
    found = last_below_zero(
        lambda x: log_pvalue(-x) - log(alpha), -1, 0, -start, slope=10 * n * start, rise=_TOLERANCE, width=1e-15
    )
    return -found


def critical_value(record: Record | None, dist: Any, alpha: float) -> float:
    """A sample without values has no record."""
    if record is None:
        return np.nan
    return max(_before_correction(record, dist, alpha) - float(record.get("correction", 0)), 0)


def _before_correction(record: Record, dist: Any, alpha: float) -> float:
    if record["method"] == "simulation":
        with np.errstate(all="ignore"):
            return Bootstrap(_restored(record, dist), record["draws"]).critical_value(alpha, deepcopy(record["rng"]))
    n = record["n"]
    if record["method"] == "scores":
        return _root(lambda d: _ufuncs.pvalue_from_scores(n, d, record["scores"].ravel())[2], n, alpha)
    return _root(lambda d: _ufuncs.pvalue_fitted(n, d, record["family"])[2], n, alpha)


def has_inferred_cells(result: Any) -> bool:
    """For the fit of one sample."""
    (record,) = result._records()
    return bool(record.get("correction")) or record.get("edges") is not None


def cell_width(result: Any) -> tuple[float, float]:
    """For the fit of one sample with a stated resolution, that step and a point of its grid. Other fits give zeros."""
    (record,) = result._records()
    if record["method"] != "simulation" or "scale" not in result.parameters:
        return 0, 0
    _, centre, spread, landmarks, _ = record["fit"]
    return record["model"][1] * spread, centre + spread * landmarks[1]
