"""The p-value without a simulation, from the library's distribution of D given the fitted family's scores."""

import numpy as np

from .. import _ufuncs
from .._outcomes import Outcomes
from .._types import Doubles
from .closed_forms import closed_form
from .family import Family
from .fit import Fit
from .measured import LEAST_SIZES

_LOG_ODDS = np.linspace(_ufuncs.FIRST_LOG_ODDS, _ufuncs.LAST_LOG_ODDS, _ufuncs.SCORE_NODES)
# A derivative is a difference over this fraction of a standard error, which leaves about seven digits.
_STEP = 1e-3
# The scores must be computable from these log-odds inward. Further out they are extended as a line.
_LEAST_LOG_ODDS = 3
# SciPy's quantile warns and fails in thinner tails than these.
_LEAST_TAILS: dict[str | None, float] = {"invgauss": 1e-10}
# The error of this method falls as 1/n. From this size on it is used for any family that proves regular.
_LARGE_SAMPLE = 500
# In a regular fit, no coordinate has a standard error above this. A greater one shows that a limit of the family is
# near.
_GREATEST_ERROR = 0.25
# Regular scores have second differences under this multiple of their standard deviation, between nodes in the bulk. A
# cusp of the density makes them jump by about twice that deviation.
_GREATEST_ROUGHNESS = 0.3


def is_measured(family: Family, n: int) -> bool:
    """Whether the method's error was measured for this family, and is small at this size."""
    return n >= LEAST_SIZES.get((family.name, family.free), np.inf)


def _may_be_regular(fit: Fit) -> bool:
    """Whether a large sample has one or two well-determined parameters, and a support that they do not move."""
    family, known = fit.model.family, fit.model.known
    if fit.size < _LARGE_SAMPLE or len(family.free) > 2 or family.end_moves(0) or family.end_moves(1):
        return False
    # A closed form has no Hessian to show its standard errors.
    has_hessian = not closed_form(family, known, fit.landmarks[None])
    return has_hessian and bool(np.linalg.norm(fit.best.units[0], axis=0).max() < _GREATEST_ERROR)


def _are_smooth(scores: Doubles) -> bool:
    weights = 1 / (2 + 2 * np.cosh(_LOG_ODDS))
    deviations = np.sqrt(scores**2 @ weights / weights.sum())
    second_differences = np.diff(scores[:, abs(_LOG_ODDS) <= _LEAST_LOG_ODDS], 2)
    return bool((abs(second_differences).max(axis=1) < _GREATEST_ROUGHNESS * deviations).all())


def _at_nodes(fit: Fit) -> Doubles | None:
    """The scores where the library takes them. Any basis gives one distribution, so this is the maximum's own."""
    model, at, tails = fit.model, fit.standard, 1 / (1 + np.exp(abs(_LOG_ODDS)))
    dist, units = model.family.dist, fit.best.units[0] * min(_STEP * np.sqrt(fit.size), 1) / 10
    asked = np.maximum(tails, _LEAST_TAILS.get(model.family.name, 0))
    y = np.concatenate([dist.ppf(asked[_LOG_ODDS <= 0], **at), dist.isf(asked[_LOG_ODDS > 0], **at)])
    up, down = (model.log_probabilities(y[None], model.parameters(fit.best.points + sign * units)) for sign in (1, -1))
    scores = up - down
    is_sound = np.isfinite(scores).all(axis=0) & np.append(True, np.diff(y) > 0)
    for end in (end for end in dist.support(**at) if np.isfinite(end)):
        # A quantile this near to an end has lost most of the digits of its distance from it.
        is_sound &= abs(y - end) > max(1e-11 * abs(end), 1e-300)
    # Some of SciPy's quantiles go astray in a far tail.
    is_sound &= abs(np.where(_LOG_ODDS <= 0, dist.cdf(y, **at), dist.sf(y, **at)) - tails) < tails / 100 + 2.0**-50
    centre = len(y) // 2
    for outward in (np.arange(centre, -1, -1), np.arange(centre, len(y))):
        if (sound := int(np.logical_and.accumulate(is_sound[outward]).sum())) < len(outward):
            if abs(_LOG_ODDS[outward[sound]]) <= _LEAST_LOG_ODDS:
                return None
            last, before = scores[:, [outward[sound - 1]]], scores[:, [outward[sound - 2]]]
            scores[:, outward[sound:]] = last + (last - before) * np.arange(1, len(outward) - sound + 1)
    return scores


def scores_of(fit: Fit) -> Doubles | None:
    """There are none unless the fit is regular, and SciPy's formulas are smooth enough to give them."""
    is_known = is_measured(fit.model.family, fit.size)
    if fit.model.width or not fit.best.is_smooth[0] or not (is_known or _may_be_regular(fit)):
        return None
    scores = _at_nodes(fit)
    return scores if scores is not None and (is_known or _are_smooth(scores)) else None


def from_scores(scores: Doubles, n: int, d: float) -> Outcomes | None:
    """There is none if the library finds that the scores are not those of a regular family."""
    try:
        return Outcomes.of(_ufuncs.pvalue_from_scores(n, d, scores.ravel()))
    except ValueError:
        return None
