"""What a sample is plotted against. Each kind of reference runs its test, and gives the same few functions."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _ufuncs
from .._decisions.bands import band_around, complete_sample
from .._decisions.distribution import Distribution
from .._decisions.equal_levels import equal_levels_test
from .._fits.critical import cell_width, has_inferred_cells
from .._input.arguments import alternative_number, vector
from .._input.cells import Cells, masses_between, without_noise
from .._input.grid import Grid, checked_resolution
from .._input.ordered import Ranked, comparable
from .._input.rows import Rows, read
from .._nulls.checks import OWN_DISCRETE_PARAMETERS
from .._nulls.continuous import ContinuousTest, continuous_critical_value
from .._nulls.discrete import listed
from .._nulls.mixed import Declared
from .._nulls.null import Null, Pairing
from .._result import FitResult, KstestResult
from .._solve import last_below_zero
from .._stats.one_sample import ks_1samp
from .._stats.two_samples import ks_2samp, with_equal_values
from .._types import Doubles, Function, NativeNull

# A sample is taken for the one that was fitted if it gives the fit's D to within this.
_SAME_STATISTIC = 1e-5
# A band is narrower than its critical value by this fraction, so that a sample which reaches that value is outside.
_SLACK = 1e-9
# A plain function is tried at these distances from the sample, in units of its span, to see where its support ends.
_PROBES = np.geomspace(1e-4, 1e9, 600)
# The least and the most observations at or below a point, at each of some values of F there.
CountLimits: TypeAlias = Callable[[Doubles], tuple[Doubles, Doubles]]
_UNIFORM = NativeNull(cdf=lambda x: x.clip(0, 1), quantile=lambda u: u)


class Curve(NamedTuple):
    """A distribution function at each x, just below it, and its inverse. For rounded values x stands for its cell."""

    at: Function
    below: Function
    quantile: Function
    has_steps: bool


@dataclass(frozen=True)
class Request:
    """The level and the kind of band, and the caller's keywords for the test."""

    alpha: float
    method: str
    keywords: dict[str, Any] = field(default_factory=dict)

    @property
    def side(self) -> int:
        return alternative_number(self.keywords.get("alternative", "two-sided"))

    def allow(self, subject: str, *names: str) -> None:
        if extra := sorted(self.keywords.keys() - {"nan_policy", *names}):
            raise TypeError(f"{extra[0]}= does not apply to {subject}: leave it out")

    def require_one_width(self, subject: str) -> None:
        if self.method != "ks":
            raise ValueError(f"only method='ks' has a band {subject}")

    def values_of(self, sample: Any, name: str = "the sample") -> Doubles:
        return complete_sample(sample, name, self.keywords.get("nan_policy", "raise"))

    def within(self, n: int, d: float, result: KstestResult[Any, Any, Any]) -> CountLimits:
        """The band of a critical value. If that is approximate, the test's own verdict comes first."""
        if result.pvalue <= self.alpha:
            d = min(d, result.statistic) * (1 - _SLACK)
        else:
            d = max(d * (1 - _SLACK), result.statistic * (1 + _SLACK))
        below, above = (1.0 if self.side == side else d for side in (_ufuncs.GREATER, _ufuncs.LESS))
        return lambda u: (n * (u - below).clip(0, 1), n * (u + above).clip(0, 1))

    def around(self, n: int, null: NativeNull, cdf: Function) -> CountLimits:
        """The library's band of a null."""
        band = band_around(n, null, self.alpha, self.method, self.side)
        starts, limits = np.maximum.accumulate(cdf(band.x)), np.round(n * np.array([band.lower, band.upper]))
        return lambda u: tuple(limits[:, (starts.searchsorted(u, "right") - 1).clip(0)])


@dataclass(frozen=True)
class Comparison:
    """A sorted sample, its reference, their test and its band."""

    values: Doubles
    label: str
    curve: Curve
    result: KstestResult[Any, Any, Any]
    counts: CountLimits
    # What the values stand for, if they are ranks.
    ranks: Ranked | None = None
    is_of_two_samples: bool = False
    # Whether the values are those of F at the observations.
    is_transformed: bool = False


def _label(null: Null) -> str:
    parameters = [*null.positional, *null.keywords.values()]
    if not null.is_classic or hasattr(null.dist, "xk"):
        return str(null.owner) if null.is_scipys and not null.is_classic else "Reference distribution"
    names = [""] * len(null.positional) + [f"{name}=" for name in null.keywords]
    given = (name + ("…" if np.ndim(each) else f"{each:.4g}") for name, each in zip(names, parameters, strict=True))
    return f"{null.dist.name}({', '.join(given)})".removesuffix("()")


def _whole(dist: Distribution) -> Curve:
    return Curve(dist.cdf, dist.left_limit, dist.quantile, has_steps=bool(dist.discrete))


def _on_grid(dist: Distribution, grid: Grid) -> Curve:
    def edge(x: Doubles, side: float) -> Doubles:
        return grid.origin + (grid.cells(x) + side) * grid.step

    return Curve(
        lambda x: dist.cdf(edge(x, 0.5)),
        lambda x: dist.left_limit(edge(x, -0.5)),
        lambda u: edge(dist.quantile(u), 0),
        has_steps=True,
    )


def _on_cells(dist: Distribution, cells: Cells) -> Curve:
    u = np.append(0, masses_between(dist.cdf(cells.edges)).cumsum()).clip(0, 1)
    return Curve(
        lambda x: u[cells.index(x) + 1],
        lambda x: u[cells.index(x)],
        lambda level: cells.values[u[1:-1].searchsorted(level)],
        has_steps=True,
    )


def _frozen(null: Null) -> Null:
    return Null.of(null.dist(*null.args), ()) if null.is_classic and null.args else null


def _with_ends(null: Null, values: Doubles) -> Null:
    """A plain function, made 0 and 1 from where it stops being a distribution function, as 1 - exp(-x) does at 0."""
    finite, ends = values[np.isfinite(values)], []
    for sign, start in ((-1, finite[0]), (1, finite[-1])):
        x = start + sign * np.append(0, _PROBES * (np.ptp(finite) or abs(start) or 1))
        with np.errstate(all="ignore"):
            u = np.asarray(null.values(null.cdf, x[::sign]), dtype=np.float64)[::sign].clip(0, 1)
        ends.append(x[np.append(sign * np.diff(u) >= -_SAME_STATISTIC, False).argmin()])

    def cdf(x: Doubles) -> Doubles:
        return np.where(x < ends[0], 0, np.where(x > ends[1], 1, null.values(null.cdf, x.clip(*ends)))).clip(0, 1)

    return Null.of(cdf, ())


def _of_jumps(values: Doubles, dist: Distribution, result: KstestResult, request: Request) -> tuple[Curve, CountLimits]:
    n, jumps = len(values), Declared(dist.null, request.keywords["jumps"])
    ends = vector(jumps.below, np.float64), vector(jumps.above, np.float64)

    def below(x: Doubles) -> Doubles:
        places = jumps.values.searchsorted(x).clip(max=len(jumps.values) - 1)
        return np.where(jumps.values[places] == x, jumps.below[places], dist.cdf(x))

    def excess(negated: float) -> float:
        return float(_ufuncs.pvalue_with_jumps(n, -negated, *ends, request.side, 0)[1] - request.alpha)

    # The search is along -d, in which p rises.
    start = -float(continuous_critical_value(n, request.alpha, request.side))
    d = -last_below_zero(excess, -1, 0, start, slope=np.nan, rise=0, width=-start * _SAME_STATISTIC)
    return _whole(dist)._replace(below=below), request.within(n, d, result)


def _of_step(values: Doubles, dist: Distribution, step: float, request: Request) -> tuple[Curve, CountLimits]:
    grid = Grid.of(np.unique(values), step)

    def cdf(cells: Doubles) -> Doubles:
        return dist.cdf(grid.origin + (cells + 0.5) * step)

    return _on_grid(dist, grid), request.around(
        len(values), NativeNull(cdf, is_discrete=True, least=-np.inf, greatest=np.inf), cdf
    )


def _of_cells(
    values: Doubles, dist: Distribution, cells: Cells, result: KstestResult, request: Request
) -> tuple[Curve, CountLimits]:
    n, curve = len(values), _on_cells(dist, cells)
    if request.method == "ks":
        pairing = Pairing(dist.null, Rows(values[None], np.array([n])), ())
        (test := ContinuousTest(pairing, request.side, _ufuncs.INFER_RESOLUTION, 0)).outcomes()
        if correction := test.corrections[0]:
            d = float(continuous_critical_value(n, request.alpha, request.side)) - correction
            return curve, request.within(n, d, result)
    # An empty cell is named by its upper edge.
    masses = masses_between(dist.cdf(cells.edges))
    names = np.where(cells.counts > 0, cells.values, np.append(cells.edges, np.inf))
    return curve, request.around(n, listed(masses[masses > 0], names[masses > 0]).native, curve.at)


def _transformed(sample: Any, null: Null) -> Doubles | None:
    """F at each observation, if each has a distribution of its own. Those values are uniform."""
    (rows,), _, _ = read({"the sample": sample}, None, "omit", keepdims=False)
    if (pairing := Pairing(null, rows, ())).is_one_distribution:
        return None
    if null.is_discrete:
        raise ValueError(OWN_DISCRETE_PARAMETERS)
    return np.sort(pairing.cdf(slice(0, 1), rows)[0, : rows.counts[0]])


def of_distribution(sample: Any, given: object, request: Request) -> Comparison:
    keywords = dict(request.keywords)
    null, sample = Null.of(given, keywords.pop("args", ())).in_unit_of(sample)
    values, result = request.values_of(sample), None
    if request.method == "ks":
        request.allow("one sample", "args", "alternative", "resolution", "fitted", "jumps", "effort")
        result = ks_1samp(sample, null.cdf, null.args, axis=None, **keywords)
    else:
        request.allow("the band with equal levels", "args", "alternative", "resolution", "fitted")
    if isinstance(result, FitResult):
        return of_fit(values, result, replace(request, keywords={}))
    if (uniform := _transformed(sample, null)) is not None:
        as_given = replace(request, keywords=keywords | {"resolution": 0, "fitted": False})
        return replace(of_distribution(uniform, _UNIFORM.cdf, as_given), label="Uniform", is_transformed=True)
    is_plain = not (null.is_scipys or null.is_discrete)
    dist = Distribution((_with_ends(null, values) if is_plain else _frozen(null)).cdf, "reference")
    result = result or equal_levels_test(values, dist.null.cdf, **keywords)
    step = checked_resolution(keywords.get("resolution"))
    if dist.discrete:
        curve, counts = _whole(dist), request.around(len(values), dist.native(), dist.cdf)
    elif keywords.get("jumps"):
        curve, counts = _of_jumps(values, dist, result, request)
    elif step > 0:
        curve, counts = _of_step(values, dist, step, request)
    elif " read as " in result.method and (cells := Cells.of(values, is_fitted=request.method != "ks")):
        curve, counts = _of_cells(values, dist, cells, result, request)
        values = cells.values[cells.index(values)]
    elif "step function" in result.method:
        curve, counts = _of_step(values, dist, 1, request)
    elif request.method == "ks":
        d = float(continuous_critical_value(len(values), request.alpha, request.side))
        curve, counts = _whole(dist), request.within(len(values), d, result)
    else:
        curve, counts = _whole(dist), request.around(len(values), _UNIFORM, lambda u: u.clip(0))
    return Comparison(values, _label(null), curve, result, counts)


def of_fit(sample: Any, fit: FitResult[Any, Any, Any], request: Request) -> Comparison:
    request.require_one_width("that allows for a fit")
    request.allow("a fit, whose test has been run")
    if np.ndim(fit.statistic):
        raise ValueError("the result has many fits: fit the one sample that is to be plotted")
    values, dist, (step, origin) = request.values_of(sample), Distribution(fit.distribution, "the fit"), cell_width(fit)
    curve = _on_grid(dist, Grid(origin, step)) if step else _whole(dist)
    if cells := Cells.of(values, is_fitted=True) if has_inferred_cells(fit) else None:
        curve, values = _on_cells(dist, cells), cells.values[cells.index(values)]
    steps = np.arange(len(values) + 1) / len(values)
    found = max((steps[1:] - curve.at(values)).max(), (curve.below(values) - steps[:-1]).max())
    if not abs(found - fit.statistic) < _SAME_STATISTIC:
        raise ValueError("the fit was made to another sample. To test this one against it, pass its distribution")
    counts = request.within(len(values), float(fit.critical_value(request.alpha)), fit)
    return Comparison(values, f"Fitted {getattr(fit.family, 'name', fit.family)}", curve, fit, counts)


def as_ordered(sample: Any, request: Request) -> tuple[Doubles, Ranked | None]:
    """One sample of anything that has an order, sorted; and what its values stand for, if they are ranks."""
    samples, ranks, _ = comparable({"the sample": sample, "itself": sample}, 0)
    return request.values_of(samples["the sample"] if ranks else sample), ranks


def of_sample(sample: Any, other: Any, label: str, request: Request) -> Comparison:
    request.require_one_width("for two samples")
    request.allow("two samples", "alternative", "ties", "effort")
    samples, ranks, types = comparable({"the sample": sample, "the reference": other}, 0)
    values, others = (request.values_of(each, name) for name, each in samples.items())
    if request.keywords.get("ties") == "ignore":
        pooled = np.split(np.arange(len(values) + len(others), dtype=np.float64), [len(values)])
    else:
        # The curves are drawn with the values that the test takes for equal.
        rows = (Rows(each[None], np.array([len(each)])) for each in (values, others))
        values, others = (each.values[0] for each in with_equal_values(ranks, types, *rows))
        distinct, places, counts = np.unique(np.append(values, others), return_inverse=True, return_counts=True)
        values, others = pooled = np.split(without_noise(distinct, counts)[places], [len(values)])
    result: KstestResult[Any, Any, Any] = ks_2samp(values, others, axis=None, **request.keywords)
    curve = Curve(
        lambda x: others.searchsorted(x, "right") / len(others),
        lambda x: others.searchsorted(x, "left") / len(others),
        lambda u: others[(np.ceil(u * len(others)).astype(np.intp) - 1).clip(0)],
        has_steps=True,
    )
    d = _ufuncs.two_sample_critical_value(pooled[0], pooled[1], request.alpha, request.side)
    return Comparison(
        values, label, curve, result, request.within(len(values), d, result), ranks, is_of_two_samples=True
    )
