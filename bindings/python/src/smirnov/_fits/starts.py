"""The points that the search for a sample's maximum starts from."""

from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from .._scipy import quiet_fit
from .._types import Doubles
from .model import Model, Samples

# Starting points are compared on this many quantiles of a larger sample.
_THINNED = 512
# So many of the family's trial shapes are compared.
_MOST_SHAPES = 64
# The search runs from so many of the best.
_STARTS = 4
# A start's scale is tried at these multiples, so that one has the whole sample in its support.
_STRETCHES = (1, 2, 1 / 2, 8, 1 / 8, 100, 1 / 100, 1e5, 1e-5)
# A standard density is summed between these points, which are 10% apart, and their negatives.
_OUTWARD = np.geomspace(1e-6, 1e6, 289)
# An end of the support starts this fraction of itself beyond the sample.
_BEYOND = 1e-6


def thin(sample: Samples) -> Samples:
    """A sample's quantiles, with both extremes, so that the same supports contain it."""
    if sample.values.shape[1] <= _THINNED:
        return sample
    return Samples(sample.quantiles(np.linspace(0, 1, _THINNED))[None])


def scipys_start(model: Model, sample: Samples) -> Doubles:
    values = sample.values[0] if sample.counts is None else sample.quantiles(np.linspace(0.001, 0.999, _THINNED))
    with suppress(RuntimeError, ValueError, ArithmeticError, Warning):
        if found := quiet_fit(model.family.dist, values, model.known):
            return model.points(dict(zip(model.family.names, found, strict=True)))
    return np.empty((0, len(model.family.free)))


def _rough_quartiles(model: Model, shapes: dict[str, Any]) -> Doubles:
    """From sums of the density, since many of SciPy's quantiles are slow, or fail at an odd shape."""
    ends = np.concatenate([-_OUTWARD[::-1], _OUTWARD])
    logs = model.evaluate("logpdf", (ends[None, 1:] + ends[None, :-1]) / 2, shapes | {"loc": 0, "scale": 1})
    sums = (np.nan_to_num(np.exp(logs), posinf=0) * np.diff(ends)).cumsum(axis=1)
    return np.array([np.interp(each[-1] * np.array([0.25, 0.5, 0.75]), each, ends[1:]) for each in sums])


def tried_starts(model: Model, sample: Samples) -> Doubles:
    """The best of the family's trial shapes, each with the location and scale that match the sample's quartiles."""
    family, known = model.family, model.known
    trials = family.trials[np.random.default_rng(0).permutation(len(family.trials))[:_MOST_SHAPES]]
    low, middle, high = sample.quantiles([0.25, 0.5, 0.75])
    at: dict[str, Any] = dict(zip(family.shapes, trials.T[:, :, None], strict=True))
    if family.is_discrete:
        # A shape of a discrete family is often its mean, or near 1 over that.
        weights = None if sample.counts is None else sample.counts[0]
        mean = float(np.average(abs(sample.values[0]), weights=weights))
        sized = np.array(list(product((mean, 1 / (1 + mean), mean / (1 + mean), 2.0), repeat=len(family.free))))
        points = np.vstack([model.points(at), model.points(dict(zip(family.free, sized.T, strict=True)))])
        log_likelihoods = model.likelihoods(points, sample)
    else:
        for side, sign in enumerate((-1, 1)):
            # A shape that is itself an end of the support starts just beyond the sample.
            if (name := family.end_shape(side)) and {"loc", "scale"} <= known.keys():
                extreme = (sample.values[0, -side] + sign * model.width / 2 - known["loc"]) / known["scale"]
                at[name] = np.full_like(at[name], extreme + sign * abs(extreme) * _BEYOND)
        quartiles = _rough_quartiles(model, at)
        wanted, own = high - low or 1.0, quartiles[:, 2:] - quartiles[:, :1]
        if "loc" in known:
            wanted, own = max(abs(low - known["loc"]), abs(high - known["loc"])) or 1.0, abs(quartiles).max(1)[:, None]
        at["scale"] = known.get("scale", wanted / own * np.array(_STRETCHES))
        at["loc"] = middle - at["scale"] * quartiles[:, 1:2]
        whole = len(trials), len(_STRETCHES)
        points = model.points({name: np.broadcast_to(each, whole) for name, each in at.items()})
        log_likelihoods = model.likelihoods(points, sample).reshape(whole)
        points, log_likelihoods = (
            points.reshape(*whole, -1)[np.arange(len(trials)), log_likelihoods.argmax(1)],
            log_likelihoods.max(1),
        )
    return points[(-log_likelihoods).argsort(kind="stable")[:_STARTS]]
