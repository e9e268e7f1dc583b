"""The search for the maximum of one sample's likelihood. Each function below calls the one after it.

| Function | What it adds |
|---|---|
| `trusted_maximum` | Repeats the search within tighter limits, until the family's formulas are sound at the result |
| `_global_maximum` | Chooses the starting points, and takes the better of an interior maximum and one on the boundary |
| `_boundary_maximum` | Pins each flat end of the support to the sample's extreme |
| `_best_local_maximum` | Searches from several points, and drops those at which the likelihood has no bound |
| `local_maxima` | Runs the optimiser once from each point. The bootstrap uses it for its draws too |
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._types import Doubles
from . import checks
from .maximize import Indices, Maximum, maximize
from .model import Model, Samples, rows_of, solved_parameters
from .starts import scipys_start, thin, tried_starts

# The log likelihood that a search may leave, while starting points are compared.
_ROUGH = 1e-2
# The log likelihood that the last search may leave.
_FINE = 1e-9
# The first limit on the shapes of a discrete family is at least this multiple of the greatest value. A negative
# binomial then has a variance within 1e-4 of Poisson's.
_SHAPE_PER_VALUE = 1e4
# It is also at least this over n. A log-gamma function of a shape s has an error near 25·s·2^-53, which n values add
# up, so this keeps the noise of the log likelihood near 1e-6.
_SHAPE_TIMES_SIZE = 3e8
# Where the formulas prove unsound, the fit is made again with this power of the greatest shape as the limit.
_TIGHTENING = 0.7
# If that limit would be under this, the formulas are unsound at ordinary shapes.
_LEAST_LIMIT = 4


class ImpossibleError(Exception):
    """No starting point allows this value, which is in standard units."""


class Found(NamedTuple):
    """The result of a search."""

    # The model, with any ends that the maximum pins and any limit on its shapes.
    model: Model
    best: Maximum
    # A point just short of the maximum, from which draws are fitted.
    start: Maximum


def plain_units(model: Model, size: int) -> Doubles:
    """A guess at the standard errors, for where no Hessian is known."""
    return np.asarray(np.eye(len(model.free)) / np.sqrt(size))


def local_maxima(model: Model, samples: Samples, points: Doubles, units: Doubles, tolerance: float) -> Maximum:
    def objective(tried: Doubles, rows: Indices) -> Doubles:
        return model.likelihoods(tried, samples[rows])

    def is_hopeless(tried: Doubles, rows: Indices) -> NDArray[np.bool_]:
        return checks.has_infinite_end(model, model.parameters(tried, samples[rows]), len(rows))

    return maximize(objective, points, units, tolerance, is_hopeless)


def _best_local_maximum(model: Model, sample: Samples, points: Doubles) -> Found | None:
    """The highest bounded maximum that these points lead to. There may be none."""
    thinned = thin(sample)
    rough = local_maxima(model, thinned, points, plain_units(model, thinned.size) / 4, _ROUGH)
    if not np.isfinite(rough.log_likelihoods).any():
        logs = model.log_probabilities(thinned.values, model.parameters(points[:1], thinned))
        raise ImpossibleError(thinned.values[0, np.isfinite(logs)[0].argmin()])
    fine = local_maxima(model, thinned, rough.points, rough.units, _FINE)
    is_unbounded = checks.is_unbounded(model, model.parameters(fine.points, thinned), thinned, len(points))
    bounded = np.where(is_unbounded, -np.inf, fine.log_likelihoods)
    if np.isinf(bounded.max()):
        return None
    start, best = rough[[bounded.argmax()]], fine[[bounded.argmax()]]
    if thinned is not sample:
        start = local_maxima(model, sample, start.points, start.units * np.sqrt(thinned.size / sample.size), _ROUGH)
        best = local_maxima(model, sample, start.points, start.units, _FINE)
        if checks.is_unbounded(model, model.parameters(best.points, thinned), thinned, 1)[0]:
            return None
    # A boundary makes Newton's basis useless.
    if not best.is_smooth[0]:
        start.units = plain_units(model, sample.size)[None]
    return Found(model, best, start)


def _boundary_maximum(model: Model, sample: Samples, points: Doubles) -> Found | None:
    """The maximum with each end that is flat at the first of these points pinned to the sample's extreme."""
    at = model.parameters(points)
    if not (sides := tuple(solved_parameters(model.family, checks.flat_ends(model, rows_of(at, [0]))))):
        return None
    pinned = replace(model, pinned=sides)
    try:
        return _best_local_maximum(pinned, sample, pinned.points(at))
    except ImpossibleError:
        return None


def _global_maximum(model: Model, sample: Samples, *, is_regular: bool) -> Found:
    """The highest maximum, inside the family or on its boundary. A likelihood that has none is refused."""
    family, thinned = model.family, thin(sample)
    points = np.empty((0, len(model.free))) if family.is_discrete else scipys_start(model, thinned)
    if is_regular and points.size:
        best = local_maxima(model, sample, points, plain_units(model, sample.size) / 4, _FINE)
        if best.is_smooth[0]:
            return Found(model, best, best)
    points = np.vstack([tried_starts(model, thinned), points])
    if found := _best_local_maximum(model, sample, points):
        points = np.vstack([found.best.points, points])
    if (pinned := _boundary_maximum(model, sample, points)) and (
        not found or pinned.best.log_likelihoods[0] > found.best.log_likelihoods[0] - _ROUGH
    ):
        return pinned
    if found:
        return found
    name = "loc" if "loc" in family.free else "scale" if "scale" in family.free else family.free[0]
    others = [each for each in family.shapes if each in family.free and each != name]
    raise ValueError(
        f"the likelihood of {family.dist.name} has no maximum for this sample: it grows without bound as a spike "
        f"of the density closes on one value. Give {' or '.join([name, *others])} as a keyword, or the resolution "
        "that the values were recorded to."
    )


def standard_parameters(model: Model, best: Maximum, sample: Samples) -> dict[str, float]:
    return {name: float(np.squeeze(each)) for name, each in model.parameters(best.points, sample).items()}


def trusted_maximum(model: Model, sample: Samples, *, is_regular: bool) -> Found:
    """`_global_maximum`, among the shapes at which the family's formulas still describe a distribution."""
    if model.family.is_discrete:
        limit = max(_SHAPE_PER_VALUE * abs(sample.values).max(), _SHAPE_TIMES_SIZE / sample.size)
        model = replace(model, greatest_shape=float(limit))
    while True:
        found = _global_maximum(model, sample, is_regular=is_regular)
        at = standard_parameters(found.model, found.best, sample)
        checks.require_digits(found.model, at, sample)
        if checks.has_sound_masses(found.model, at, sample, found.best.log_likelihoods[0]):
            return found
        greatest = max([0, *(abs(at[name]) for name in model.family.shapes if name in model.free)])
        if (limit := min(greatest, 1 / np.finfo(np.float64).eps) ** _TIGHTENING) < _LEAST_LIMIT:
            raise ValueError(
                f"the probabilities of {model.family.dist.name} do not add up to 1 at the parameters that fit best, "
                "so its formulas cannot be trusted there. Give one of the shapes as a keyword."
            )
        model = replace(model, greatest_shape=float(limit))
