"""The points that the climb to a sample's maximum starts from."""

from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from .._types import Doubles
from .model import Model, Samples

# Starts are compared on this many values, for so many shapes. So many of the best are climbed from.
_THINNED, _MOST_SHAPES, _STARTS = 512, 64, 4
# A start's scale is tried at these multiples, so that one has the whole sample in its support.
_STRETCHES = (1, 2, 1 / 2, 8, 1 / 8, 100, 1 / 100, 1e5, 1e-5)
# A standard density is summed between these points, which are 10% apart, and their negatives.
_OUTWARD = np.geomspace(1e-6, 1e6, 289)
# An end of the support starts this share of itself beyond the sample.
_BEYOND = 1e-6


def thin(sample: Samples) -> Samples:
    """Its quantiles, with both extremes, so that the same supports hold it."""
    if sample.values.shape[1] <= _THINNED:
        return sample
    return Samples(sample.quantiles(np.linspace(0, 1, _THINNED))[None])


def scipys_start(model: Model, sample: Samples) -> Doubles:
    values = sample.values[0] if sample.counts is None else sample.quantiles(np.linspace(0.001, 0.999, _THINNED))
    with suppress(RuntimeError, ValueError, ArithmeticError, Warning):
        found = model.family.dist.fit(values, **{f"f{name}": value for name, value in model.known.items()})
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
        heights = model.likelihoods(points, sample)
    else:
        for (side, sign), name in product(enumerate((-1, 1)), family.shapes):
            # A shape that is itself an end of the support starts just beyond the sample.
            is_end = (family.trials[:, family.shapes.index(name)] == family.ends[side]).all()
            if is_end and name in family.free and {"loc", "scale"} <= known.keys():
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
        heights = model.likelihoods(points, sample).reshape(whole)
        points, heights = points.reshape(*whole, -1)[np.arange(len(trials)), heights.argmax(1)], heights.max(1)
    return points[(-heights).argsort(kind="stable")[:_STARTS]]
