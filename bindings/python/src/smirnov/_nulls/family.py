"""A continuous family of SciPy's with one or two free parameters: its fit, and its scores."""

from itertools import product
from typing import Any

import numpy as np

from .. import _ufuncs
from .._scipy import named, require_stats, shape_names
from .._types import Doubles

SIMULATE = "Use a simulation that fits each sample again, such as scipy.stats.goodness_of_fit."
_LOG_ODDS = np.linspace(_ufuncs.FIRST_LOG_ODDS, _ufuncs.LAST_LOG_ODDS, _ufuncs.SCORE_NODES)
# Shapes at which the support is compared. Each family allows several of them.
_TRIALS = (-1.5, -0.5, 0.25, 0.75, 1.5, 2.0, 3.0, 7.0)
# A derivative is a difference over this share of the parameter, which leaves about eight digits.
_STEP = 1e-4
# A fit has converged if the scores' sum is within this many deviations of zero. That moves p by about 1%.
_MOST_SUM = 0.03
# The scores must be computable from these log-odds inward. Further out they are extended as a line.
_LEAST_LOG_ODDS = 3


class Family:
    """`known` has the parameters that are not fitted, and `free` names the others."""

    def __init__(self, dist: Any, known: dict[str, Any]) -> None:
        stats = require_stats("ks_fit")
        self.dist = dist = named(dist) if isinstance(dist, str) else dist
        if isinstance(dist, stats.rv_discrete):
            raise ValueError(f"{dist.name} is discrete, and the method needs a continuous family. {SIMULATE}")
        if not isinstance(dist, stats.rv_continuous):
            raise ValueError(
                "dist must be a family, such as scipy.stats.gamma or its name, with known parameters as keywords"
            )
        self.shapes = shape_names(dist)
        self.names = [*self.shapes, "loc", "scale"]
        if unknown := sorted(set(known) - set(self.names)):
            raise TypeError(f"{dist.name} has no parameter {unknown[0]!r}: it has {', '.join(self.names)}")
        self.known = {name: float(value) for name, value in known.items() if value is not None}
        if not np.isfinite(list(self.known.values())).all() or self.known.get("scale", 1) <= 0:
            raise ValueError("the known parameters must be finite, and the scale positive")
        self._require_few([name for name in self.shapes if name not in self.known])
        self.support = self._fixed_support()
        ends = [end for end in self.support if np.isfinite(end)]
        for name, value in [("loc", 0.0), ("scale", 1.0)][: len(ends)]:
            if name not in known:
                self.known[name] = value
        self.free = [name for name in self.names if name not in self.known]
        if (ends and "loc" in self.free) or (any(ends) and "scale" in self.free):
            moving = "loc" if "loc" in self.free else "scale"
            raise ValueError(f"{moving} moves an end of {dist.name}'s support, so it must be known. {SIMULATE}")
        self._require_few(self.free)
        if not self.free:
            reason = f" An end of the support cannot be fitted. {SIMULATE}" if ends else ""
            raise ValueError(f"nothing is left to fit, so use kstest.{reason}")

    def _require_few(self, free: list[str]) -> None:
        if len(free) > 2:
            raise ValueError(
                f"{', '.join(free)} are more than two parameters to fit: give some as keywords. {SIMULATE}"
            )

    def _fixed_support(self) -> tuple[float, float]:
        """That for loc = 0 and scale = 1, which the free shapes must not move."""
        trials = np.array(
            list(product(*([self.known[name]] if name in self.known else _TRIALS for name in self.shapes)))
        )
        with np.errstate(all="ignore"):
            ends = np.array(np.broadcast_arrays(*self.dist.support(*trials.T)), dtype=np.float64).reshape(2, -1)
        ends = ends[:, ~np.isnan(ends).any(axis=0)]
        if not ends.size:
            raise ValueError(f"the known parameters are not valid for {self.dist.name}")
        if (ends != ends[:, :1]).any():
            raise ValueError(
                f"an end of {self.dist.name}'s support moves with its shape, so that must be known. {SIMULATE}"
            )
        return float(ends[0, 0]), float(ends[1, 0])

    def _steps(self, at: dict[str, float]) -> Doubles:
        return np.array([_STEP * (at["scale"] if name == "loc" else max(abs(at[name]), _STEP)) for name in self.free])

    def _log_densities(self, y: Doubles, at: dict[str, float], moves: Doubles) -> Doubles:
        """A row for each move of the free parameters."""
        moved = {name: at[name] + moves[:, [k]] for k, name in enumerate(self.free)}
        return np.asarray(self.dist.logpdf(y, **(at | moved)))

    def _scores(self, y: Doubles, at: dict[str, float]) -> Doubles:
        """A row for each free parameter, in units of its step."""
        steps = np.diag(self._steps(at))
        return (self._log_densities(y, at, steps) - self._log_densities(y, at, -steps)) / 2

    def _polished(self, y: Doubles, at: dict[str, float]) -> dict[str, float]:
        """SciPy's search may stop early. These are Newton's steps from there, each of which must gain."""
        count = len(self.free)
        stencil = np.array(list(product((-1.0, 0.0, 1.0), repeat=count)))
        for _ in range(20):
            steps = self._steps(at)
            sums = self._log_densities(y, at, stencil * steps).sum(axis=1).reshape((3,) * count)
            slopes = np.reshape(np.gradient(sums), (count, *sums.shape))
            middle: Any = (slice(None), *(1,) * count)
            # At the ends of the stencil the slopes are those of half a step away.
            curvature = np.array([np.reshape(np.gradient(each), slopes.shape)[middle] for each in slopes])
            curvature[np.diag_indices(count)] *= 2
            if not np.isfinite(curvature).all() or (np.linalg.eigvalsh(curvature) >= 0).any():
                break
            move = -np.linalg.solve(curvature, slopes[middle])
            if move @ slopes[middle] < 1e-12:
                break
            moves = 0.25 ** np.arange(4)[:, None] * move * steps
            gains = np.nan_to_num(self._log_densities(y, at, moves).sum(axis=1) - sums[middle[1:]], nan=-1)
            if gains.max() <= 0:
                break
            at = at | {name: at[name] + moves[gains.argmax(), k] for k, name in enumerate(self.free)}
        return at

    def _at_nodes(self, at: dict[str, float]) -> Doubles:
        """The scores where the library takes them."""
        at, tails = at | {"loc": 0.0, "scale": 1.0}, 1 / (1 + np.exp(abs(_LOG_ODDS)))
        x = np.concatenate([self.dist.ppf(tails[_LOG_ODDS <= 0], **at), self.dist.isf(tails[_LOG_ODDS > 0], **at)])
        scores = self._scores(x, at)
        is_sound = np.isfinite(scores).all(axis=0) & np.append(True, np.diff(x) > 0)
        for end in (end for end in self.support if np.isfinite(end)):
            # A quantile this near to an end has lost most of the digits of its distance from it.
            is_sound &= abs(x - end) > max(1e-11 * abs(end), 1e-300)
        centre = len(x) // 2
        for outward in (np.arange(centre, -1, -1), np.arange(centre, len(x))):
            if (sound := int(np.logical_and.accumulate(is_sound[outward]).sum())) < len(outward):
                if abs(_LOG_ODDS[outward[sound]]) <= _LEAST_LOG_ODDS:
                    raise ValueError(f"the scores of {self.dist.name} cannot be computed at {at}. {SIMULATE}")
                last, before = scores[:, [outward[sound - 1]]], scores[:, [outward[sound - 2]]]
                scores[:, outward[sound:]] = last + (last - before) * np.arange(1, len(outward) - sound + 1)
        return scores

    def fit(self, x: Doubles) -> tuple[dict[str, float], Doubles, Doubles]:
        """All the parameters, the distribution function at each value, and the scores for the library.

        The values are first moved and scaled to be near 1, which SciPy's searches need.
        """
        if len(x) < len(self.free) + 2:
            raise ValueError(f"there are too few values: fitting {' and '.join(self.free)} needs {len(self.free) + 2}")
        if x.min() == x.max():
            raise ValueError("all the values are equal")
        with np.errstate(all="ignore"):
            loc = self.known["loc"] if "loc" in self.known else float(np.partition(x, len(x) // 2)[len(x) // 2])
            distances = abs(x[x != loc] / 2 - loc / 2)
            scale = self.known.get("scale") or float(np.ldexp(1.0, np.frexp(np.median(distances))[1]))
            y = (x / 2 - loc / 2) / scale * 2
            if (outside := x[~((y > self.support[0]) & (y < self.support[1]))]).size and not self._holds_ends(y):
                raise ValueError(f"{outside[0]} is not inside the support of {self.dist.name} with {self.known}")
            standard = self.known | {name: value for name, value in (("loc", 0), ("scale", 1)) if name in self.known}
            try:
                found = self.dist.fit(y, **{f"f{name}": value for name, value in standard.items()})
            except (RuntimeError, ValueError, ArithmeticError) as error:
                raise ValueError(f"the fit of {self.dist.name} did not converge: {error}. {SIMULATE}") from error
            at = self._polished(y, dict(zip(self.names, map(float, found), strict=True)))
            sums = self._scores(y, at).sum(axis=1)
            scores = self._at_nodes(at) if np.isfinite(sums).all() else None
            if scores is None or not _deviations(sums, scores, len(x)) < _MOST_SUM:
                raise ValueError(
                    f"the fit of {self.dist.name} did not converge to a maximum of the likelihood. {SIMULATE}"
                )
            u = np.asarray(self.dist.cdf(y, **at), dtype=np.float64)
        return at | {"loc": loc + scale * at["loc"], "scale": scale * at["scale"]}, u, scores

    def _holds_ends(self, y: Doubles) -> bool:
        """Whether the values are within the support or at its ends, and the density there is finite at any shape."""
        at_ends = y[(y == self.support[0]) | (y == self.support[1])]
        if not ((y >= self.support[0]) & (y <= self.support[1])).all():
            return False
        trials = product(*([self.known[name]] if name in self.known else (0.75, 3.0) for name in self.shapes))
        return all(np.isfinite(self.dist.logpdf(at_ends, *shapes)).all() for shapes in trials)


def _deviations(sums: Doubles, scores: Doubles, n: int) -> float:
    """How far the sums of the scores are from zero, in their own deviations."""
    weights = 1 / (2 + 2 * np.cosh(_LOG_ODDS))
    information = (scores * weights) @ scores.T / weights.sum()
    sizes = np.sqrt(information.diagonal())
    try:
        return float(np.sqrt((sums / sizes) @ np.linalg.solve(information / np.outer(sizes, sizes), sums / sizes) / n))
    except np.linalg.LinAlgError:
        return np.inf
