"""What must be true of a fit, whatever its family. A list of the families that go wrong would never end.

| Check | What it catches |
|---|---|
| `is_unbounded`, `has_spike_on_value` | A likelihood without a maximum, for the sample and for each draw alike |
| `has_sound_masses` | A shape that has run off into the rounding noise of SciPy's formulas |
| `require_digits` | Counts so large that those formulas are mostly rounding noise |
| `flat_ends` | A maximum on the boundary, which a search approaches too slowly |
| `containing` | An end that was rounded past an extreme of the sample |

The last check, that the ties are those which the resolution explains, is `_nulls.heaping`.
"""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._scipy import support_of
from .._types import Doubles
from .family import Family
from .model import Model, Samples

# To detect a spike in the density, shift the values by this fraction of their spread, divided by their number.
_SHIFT = 1e-6
# A fall in log likelihood above this means that there is a spike.
_SPIKE = 0.1
# The density near an end of the standard support is evaluated at this distance from it.
_NEAR = 1e-6
# It is compared with the density at this distance. If it goes as the power q of the distance, their logarithms differ
# by 11.5·q.
_NEARER = 1e-11
# A density whose logarithm differs by less than this between those two is flat at that end: |q| is under 0.001.
_FLAT = 0.01
# The masses of a fit must add up to within this of what they should. Noise of this size moves D as much.
_MASS_TOLERANCE = 1e-6
# The masses are summed over so many points at most, around the sample's median.
_SUMMED_POINTS = 2**12
# The integral of a density, by Gauss's rule, must be within this fraction of the rise of F.
_DENSITY_TOLERANCE = 1e-3
# Shapes under this leave SciPy's differences of log-gamma functions over eight digits, and are not checked.
_HARMLESS_SHAPE = 1e6
# Up to this count, a difference of log-gamma functions keeps ten digits after the point.
_HARMLESS_COUNT = 1e4
# The rounding noise that a log likelihood may have. Its second differences in the search are about 1e-4.
_MOST_NOISE = 1e-5
# A parameter is moved by at most 2 to this power of its last place, to bring a value into the support.
_MOST_DOUBLINGS = 12


def _rise_toward_end(model: Model, shapes: dict[str, Any], side: int) -> Doubles:
    """By how much the log density grows from near an end of the support to nearer still. It is NaN without an end."""
    end = np.reshape(support_of(model.family.dist, [shapes[name] for name in model.family.shapes])[side], (-1, 1))
    z = end + (1 - 2 * side) * np.array([_NEAR, _NEARER]) * np.maximum(abs(end), 1)
    if not np.isfinite(z).any():
        return np.full(1, np.nan)
    logs = model.evaluate("logpdf", np.where(np.isfinite(z), z, 0), shapes | {"loc": 0, "scale": 1})
    return np.where(np.isfinite(z[:, 0]), logs[:, 1] - logs[:, 0], np.nan)


def has_spike_on_value(model: Model, side: int) -> bool:
    """For a value that lies on a fixed end: whether some member of the family has an infinite density there."""
    shapes = dict(zip(model.family.shapes, model.family.trials.T[:, :, None], strict=True))
    return bool((_rise_toward_end(model, shapes, side) > _FLAT).any())


def flat_ends(model: Model, at: dict[str, Any]) -> tuple[int, ...]:
    """The ends that move, and at which the density is positive and finite. The likelihood rises as one moves inward."""
    sides = [side for side in (0, 1) if not model.width and model.family.end_moves(side)]
    return tuple(side for side in sides if (abs(_rise_toward_end(model, at, side)) < _FLAT).all())


def has_infinite_end(model: Model, at: dict[str, Any], rows: int) -> NDArray[np.bool_]:
    """Whether the density is infinite at an end that can move onto a value. The probability of a cell is bounded."""
    found = np.zeros(rows, dtype=np.bool_)
    for side in (0, 1):
        if not model.width and model.family.end_moves(side):
            found |= _rise_toward_end(model, at, side) > _FLAT
    return found


def is_unbounded(model: Model, at: dict[str, Any], samples: Samples, rows: int) -> NDArray[np.bool_]:
    """Whether each row's parameters lie where the likelihood grows without bound, as a spike closes on one value."""
    family, found = model.family, has_infinite_end(model, at, rows)
    given = samples.values
    is_on_end = [not family.end_moves(side) and _is_at_end(model, given, side) for side in (0, 1)]
    if model.width or not ("loc" in family.free or any(is_on_end)):
        return found
    low, high = samples.quantiles([0.25, 0.75])
    shift = _SHIFT * min(high - low or 1, 1) / given.shape[1]
    values = given + shift * ("loc" in family.free)
    for side, sign in ((0, 1), (1, -1)):
        if "loc" in family.free or is_on_end[side]:
            extreme = given[:, -side, None]
            values = np.where(given == extreme, extreme + sign * shift, values)
    return found | (model.likelihoods_at(at, samples) - model.likelihoods_at(at, Samples(values)) > _SPIKE)


def _is_at_end(model: Model, values: Doubles, side: int) -> bool:
    end = model.known.get("loc", 0) + model.known.get("scale", 1) * model.family.ends[side, 0]
    return bool((values[:, -side] == end).any())


def require_digits(model: Model, at: dict[str, Any], sample: Samples) -> None:
    """Refuses large counts whose log masses are noisy. A smooth function has almost no fourth differences there."""
    large = sample.quantiles([0.25, 0.5, 0.75])
    if not model.family.is_discrete or not (large := large[abs(large) > _HARMLESS_COUNT]).size:
        return
    differences = np.diff(model.evaluate("logpmf", large[:, None] + np.arange(-8, 9), at), 4)
    # Independent errors of one size give fourth differences of √70 times that size.
    noise = np.sqrt(np.mean(np.nan_to_num(differences, posinf=0, neginf=0) ** 2) / 70)
    if noise * np.sqrt(min(sample.size, sample.values.shape[1])) > _MOST_NOISE:
        raise ValueError(
            f"the formula of {model.family.dist.name} loses its digits at counts as large as {large[-1]:g}, so it "
            "cannot be fitted. Such counts are as good as continuous: fit a family such as gamma or norm."
        )


def has_sound_masses(model: Model, at: dict[str, Any], sample: Samples, log_likelihood: float) -> bool:
    """Whether the formulas still describe a distribution at these parameters.

    The likelihood of cells cannot exceed that of their observed frequencies. And the masses, or the integral of the
    density, must agree with the distribution function, or without one must not add up to more than 1.
    """
    if sample.counts is not None:
        counts = sample.counts[0]
        if log_likelihood > counts @ np.log(counts / counts.sum()) + _MASS_TOLERANCE * counts.sum():
            return False
    if (
        model.has_cdf
        and not (abs(model.evaluate("cdf", sample.quantiles([[0, 0.5, 1]]), at) - 0.5) < 0.5 + _MASS_TOLERANCE).all()
    ):
        return False
    if all(abs(at[name]) < _HARMLESS_SHAPE for name in model.family.shapes if name in model.family.free):
        return True
    low, middle, high = sample.quantiles([0.25, 0.5, 0.75])
    if not model.family.is_discrete:
        nodes, weights = np.polynomial.legendre.leggauss(32)
        densities = np.exp(model.evaluate("logpdf", (low + high + (high - low) * nodes[None]) / 2, at)) / at["scale"]
        rise = np.ptp(model.evaluate("cdf", np.array([[low, high]]), at))
        return bool(abs(densities[0] @ weights * (high - low) / 2 - rise) <= _DENSITY_TOLERANCE * rise)
    reach = min(10 * np.ptp(sample.values) + 10, _SUMMED_POINTS // 2)
    points = np.arange(middle - reach, middle + reach + 1)[None]
    total = np.exp(model.evaluate("logpmf", points, at)).sum()
    if model.has_cdf:
        return bool(abs(total - np.ptp(model.evaluate("cdf", points[:, [0, -1]] - [1, 0], at))) < _MASS_TOLERANCE)
    is_whole = all(points[0, 0] <= end <= points[0, -1] for end in model.family.ends[:, 0])
    return bool(total < 1 + _MASS_TOLERANCE and (total > 1 - _MASS_TOLERANCE or not is_whole))


def containing(family: Family, parameters: dict[str, float], extremes: Doubles) -> dict[str, float] | None:
    """The nearest parameters at which SciPy itself gives both extremes a positive density."""

    def inside(tried: dict[str, float]) -> NDArray[np.bool_]:
        return np.asarray(family.dist.logpdf(extremes, **tried) > -np.inf)

    for side in (0, 1):
        if family.end_moves(side) and not inside(parameters)[side]:
            sizes = {name: abs(each) for name, each in parameters.items()}
            sizes["loc"] = max(sizes["loc"], *abs(extremes))
            moves = product(range(_MOST_DOUBLINGS), family.free, (-1, 1))
            nearby = (
                parameters | {name: parameters[name] + sign * 2**k * float(np.spacing(sizes[name]))}
                for k, name, sign in moves
            )
            if (found := next((each for each in nearby if inside(each)[: side + 1].all()), None)) is None:
                return None
            parameters = found
    return parameters
