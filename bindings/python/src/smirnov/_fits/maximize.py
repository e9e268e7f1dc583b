"""Maximises many log likelihoods at once, each from its own starting point.

The method is Newton's, with derivatives from finite differences. Where that stalls, as it does at a boundary or a kink,
the simplex method of Nelder and Mead takes over.

Each problem carries a basis, whose rows span about one standard error in each direction. In that basis the Hessian of a
log likelihood is near -I, so that one step size suits every family and every sample size. After each step the basis is
rescaled by the Hessian H = VΛVᵀ that was just measured: the new rows are |Λ|^(-1/2)·Vᵀ times the old. The Newton step
is then the gradient g itself, and it is expected to gain |g|²/2. Taking |Λ| makes it an ascent where H is not negative
definite.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._types import Doubles

Indices: TypeAlias = NDArray[np.intp]
# The log likelihood at each of some points, given the index of the problem that each point belongs to.
Objective: TypeAlias = Callable[[Doubles, Indices], Doubles]

# The step of the finite differences, in standard errors. A second difference is then about 1e-4, which is far above the
# rounding of a log likelihood, and its truncation error moves the maximum by about 1e-4 standard errors.
_DIFFERENCE_STEP = 1e-2
# The longest step, in standard errors. A quadratic model is seldom good further out.
_LONGEST_STEP = 3.0
# A curvature is taken to be at least this, so that a row of the basis grows at most fourfold in one step.
_LEAST_CURVATURE = 1 / 16
# No row of the basis grows past this length. Along the logarithm of a parameter, that is already a factor of 7.
_LONGEST_BASIS = 2.0
# A regular problem takes under ten steps. One that runs off toward a limit of its family takes some tens.
_MOST_STEPS = 100
# A step that loses is divided by 3, up to so many times, by when it is shorter than the finite differences.
_MOST_CUTS = 8
# If a step that should gain less than this gains nothing, the rounding of the log likelihood has ended the search.
_NOISE = 1e-4
# The moves of a simplex, for each coordinate and each digit of the tolerance. One that needs more has no maximum to
# find.
_MOST_MOVES = 25
# A simplex whose vertices are level to within the noise has stalled if it gains under 1% of that in so many moves for
# each coordinate. It is then only exploring the rounding errors.
_STALLED_MOVES = 10
# A simplex can collapse against a boundary, so it is restarted with these sizes. The signs turn it round each time.
_SIMPLEX_SIZES = (0.5, -0.1, 0.02, -1e-3, 1e-4)


@dataclass(slots=True)
class Maximum:
    """The best point so far of each problem."""

    points: Doubles
    log_likelihoods: Doubles
    # For each problem, a matrix whose rows span about one standard error in each direction.
    units: Doubles
    # Whether Newton's method converged, which shows that the point is an interior maximum and no kink.
    is_smooth: NDArray[np.bool_]

    def __getitem__(self, rows: Any) -> "Maximum":
        return Maximum(self.points[rows], self.log_likelihoods[rows], self.units[rows], self.is_smooth[rows])


def maximize(
    objective: Objective,
    points: Doubles,
    units: Doubles,
    tolerance: float,
    is_hopeless: Callable[[Doubles, Indices], NDArray[np.bool_]] | None = None,
) -> Maximum:
    """Maximizes until the log likelihood can gain less than the tolerance, or the point `is_hopeless`."""
    rows, shape = np.arange(len(points)), (*points.shape, points.shape[1])
    best = Maximum(points.copy(), objective(points, rows), np.broadcast_to(units, shape).copy(), rows < 0)
    if not points.shape[1]:
        return best
    rows = active = rows[np.isfinite(best.log_likelihoods)]
    for _ in range(_MOST_STEPS):
        if active.size:
            active = _newton_step(objective, best, active, tolerance)
    rows = rows[~best.is_smooth[rows]]
    for size in _SIMPLEX_SIZES:
        if rows.size and is_hopeless:
            rows = rows[~is_hopeless(best.points[rows], rows)]
        if rows.size:
            before = best.log_likelihoods[rows]
            _simplex(objective, best, rows, size, tolerance)
            # A rough search ends once a restart gains nothing. A fine one tries every size.
            rows = rows[(best.log_likelihoods[rows] > before + tolerance) | (tolerance < _NOISE)]
    return best


def _derivatives(objective: Objective, best: Maximum, rows: Indices) -> tuple[Doubles, Doubles]:
    """The gradient and the Hessian in each problem's basis. They are not finite next to a boundary.

    With e for the rows of the basis times the step h, and r(v) for the rise of the objective along v:

        gᵢ = (r(eᵢ) - r(-eᵢ))/2h,    Hᵢᵢ = (r(eᵢ) + r(-eᵢ))/h²,    Hᵢⱼ = (r(eᵢ + eⱼ) - r(eᵢ) - r(eⱼ))/h².
    """
    count = best.points.shape[1]
    axes, pairs = np.eye(count), list(combinations(range(count), 2))
    stencil = _DIFFERENCE_STEP * np.array([*axes, *-axes, *(axes[i] + axes[j] for i, j in pairs)])
    around = best.points[rows, None] + stencil @ best.units[rows]
    found = objective(around.reshape(-1, count), rows.repeat(len(stencil))).reshape(len(rows), -1)
    rises = found - best.log_likelihoods[rows, None]
    forward, backward = rises[:, :count], rises[:, count : 2 * count]
    hessian = (forward + backward)[:, :, None] * axes
    for column, (i, j) in enumerate(pairs, 2 * count):
        hessian[:, i, j] = hessian[:, j, i] = rises[:, column] - forward[:, i] - forward[:, j]
    return (forward - backward) / (2 * _DIFFERENCE_STEP), hessian / _DIFFERENCE_STEP**2


def _newton_step(objective: Objective, best: Maximum, rows: Indices, tolerance: float) -> Indices:
    """Moves these problems, and returns those that need another step."""
    gradient, hessian = _derivatives(objective, best, rows)
    is_interior = np.isfinite(hessian).all(axis=(1, 2))
    rows, gradient, hessian = rows[is_interior], gradient[is_interior], hessian[is_interior]

    curvatures, directions = np.linalg.eigh(hessian)
    rescaling = directions.transpose(0, 2, 1) / np.sqrt(np.maximum(abs(curvatures), _LEAST_CURVATURE))[:, :, None]
    rescaling /= np.maximum(1, np.linalg.norm(rescaling @ best.units[rows], axis=2, keepdims=True) / _LONGEST_BASIS)
    best.units[rows] = units = rescaling @ best.units[rows]
    gradient = np.einsum("rij,rj->ri", rescaling, gradient)

    length, step = np.linalg.norm(gradient, axis=1), np.einsum("ri,rij->rj", gradient, units)
    # Far from the maximum a standard error is no measure, so there a step may be as long as the longest basis.
    step *= np.minimum(1, np.maximum(_LONGEST_STEP / length, _LONGEST_BASIS / np.linalg.norm(step, axis=1)))[:, None]
    # Differences over a basis that was far too long say little, so those problems take another step.
    was_too_long = abs(curvatures).max(axis=1, initial=0) > 1 / _DIFFERENCE_STEP
    expected_gain = length * length / 2
    has_converged = (expected_gain < tolerance) & ~was_too_long
    has_risen = _backtrack(objective, best, rows, step, may_cut=~has_converged)
    best.is_smooth[rows] = has_converged | (~has_risen & ~was_too_long & (expected_gain < _NOISE))
    return np.extract((has_risen | was_too_long) & ~has_converged, rows)


def _backtrack(
    objective: Objective, best: Maximum, rows: Indices, step: Doubles, may_cut: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Takes each step, or the first third, ninth and so on of it that gains. It tells which problems have moved."""
    trying, has_risen = np.arange(len(rows)), np.zeros(len(rows), dtype=np.bool_)
    for _ in range(_MOST_CUTS):
        if not trying.size:
            break
        own = rows[trying]
        tried = best.points[own] + step[trying]
        reached = objective(tried, own)
        has_risen[trying] = gains = reached > best.log_likelihoods[own]
        best.points[own[gains]], best.log_likelihoods[own[gains]] = tried[gains], reached[gains]
        trying, step = trying[~gains & may_cut[trying]], step / 3
    return has_risen


def _simplex(objective: Objective, best: Maximum, rows: Indices, size: float, tolerance: float) -> None:
    """The method of Nelder and Mead, with its usual coefficients. It needs no derivative, and can follow a boundary."""
    count = best.points.shape[1]
    vertices = best.points[rows, None] + np.vstack([np.zeros(count), size * np.eye(count)]) @ best.units[rows]
    values = objective(vertices.reshape(-1, count), rows.repeat(count + 1)).reshape(len(rows), -1)
    earlier = np.full(len(best.points), -np.inf)
    for move in range(_MOST_MOVES * count * round(-np.log10(tolerance))):
        order, each = (-values).argsort(axis=1, kind="stable"), np.arange(len(rows))[:, None]
        vertices, values = vertices[each, order], values[each, order]
        best.points[rows], best.log_likelihoods[rows] = vertices[:, 0], values[:, 0]
        # Two vertices can be level on either side of a maximum, but hardly to a tenth of the tolerance.
        is_open = ~(values[:, 0] - values[:, -1] < tolerance / 10)
        if move % (_STALLED_MOVES * count) == 0:
            is_open &= ~((values[:, 0] - values[:, -1] < _NOISE) & (values[:, 0] - earlier[rows] < _NOISE / 100))
            earlier[rows] = values[:, 0]
        rows, vertices, values = rows[is_open], vertices[is_open], values[is_open]
        if not rows.size:
            return
        # Reflect the worst vertex through the centroid of the others.
        centroid = vertices[:, :-1].mean(axis=1)
        away = centroid - vertices[:, -1]
        new = centroid + away
        reached = objective(new, rows)
        # Expand if that is the best vertex. Contract, outside or inside, if it is still the worst.
        is_worst = reached <= values[:, -2]
        factor = np.where(is_worst, np.where(reached > values[:, -1], 0.5, -0.5), 2.0)
        if (again := np.flatnonzero(is_worst | (reached > values[:, 0]))).size:
            second = objective(other := centroid[again] + factor[again, None] * away[again], rows[again])
            is_better = second > reached[again]
            new[again[is_better]], reached[again[is_better]] = other[is_better], second[is_better]
        gains = reached > values[:, -1]
        vertices[gains, -1], values[gains, -1] = new[gains], reached[gains]
        # Where nothing gains, shrink toward the best vertex.
        if (stuck := np.flatnonzero(~gains)).size:
            vertices[stuck, 1:] = (vertices[stuck, 1:] + vertices[stuck, :1]) / 2
            moved = vertices[stuck, 1:].reshape(-1, count)
            values[stuck, 1:] = objective(moved, rows[stuck].repeat(count)).reshape(-1, count)
