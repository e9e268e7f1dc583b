"""The picture of a test."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, TypedDict, Unpack

from .._decisions.bands import BandMethod, ecdf_band
from .._decisions.library import METHODS
from .._input.arguments import choice, is_null, significance
from .._input.units import unit_of
from .._result import FitResult, KstestResult
from .._types import Alternative, Arguments, Fitted, Jumps, Resolution, Sample, Ties
from . import references
from .drawing import Picture
from .placement import as_text, placement_of


class _TestOptions(TypedDict, total=False):
    args: Arguments
    alternative: Alternative
    nan_policy: Literal["raise", "omit"]
    resolution: Resolution
    fitted: Fitted
    jumps: Jumps
    ties: Ties
    effort: float


def _new_axes() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot needs Matplotlib: pip install matplotlib") from error
    return pyplot.subplots(layout="constrained")[1]


def _name_of(sample: Any, default: str) -> str:
    name = getattr(sample, "name", None)
    return name if isinstance(name, str) and name else default


def _compared(sample: Any, reference: object, name: str, request: references.Request) -> references.Comparison:
    if isinstance(reference, FitResult):
        return references.of_fit(sample, reference, request)
    if isinstance(reference, KstestResult):
        raise ValueError(
            "a test's result does not keep what the sample was tested against: pass plot the test's own arguments, as "
            "in plot(x, norm(0, 1)) or plot(x, y)"
        )
    if is_null(reference):
        return references.of_distribution(sample, reference, request)
    label = _name_of(reference, name)
    return references.of_sample(sample, reference, "Reference sample" if label == name else label, request)


def plot(
    sample: Sample,
    reference: object = None,
    *,
    kind: Literal["ecdf", "difference", "qq"] = "ecdf",
    confidence_level: float = 0.95,
    method: BandMethod = "ks",
    labels: str | Sequence[str] = (),
    ax: Any = None,
    **test: Unpack[_TestOptions],
) -> Any:
    """Draws a sample against a distribution, a fit or another sample, with the band and the statistic D.

    The legend has the p-value of the band's own test: `kstest`, the fit's, or `equal_levels_test`. Crosses mark where
    the sample leaves the band, which it does exactly when that test rejects. It needs Matplotlib.

    Parameters
    ----------
    sample : array_like
        The observations, of any kind that the test takes.
    reference : distribution, FitResult or array_like, optional
        A distribution or another sample, as for `kstest`; or the result of `ks_fit` or `lilliefors` for this sample,
        whose band allows for the fit. With none, the sample has its `ecdf_band`.
    kind : {"ecdf", "difference", "qq"}
        The two distribution functions; their difference, where a narrow band is easiest to read; or a Q-Q plot.
    confidence_level : float, default 0.95
        That of the band.
    method : {"ks", "equal-levels"}
        The kind of band. A fit and two samples have only the first.
    labels : str or pair of str, optional
        The name of the sample, and that of the reference. By default a column has its own.
    ax : matplotlib.axes.Axes, optional
        By default it makes a new figure.
    **test
        The keywords of `kstest`: `args`, `alternative`, `nan_policy`, `resolution`, `fitted`, `jumps`, `ties` and
        `effort`.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = smirnov.plot([0.5, 0.125, 0.25, 0.375], "uniform", ax=Figure().subplots())
    >>> print(ax.get_legend().get_texts()[-1].get_text())
    D = 0.5, p = 0.188
    """
    request = references.Request(significance(confidence_level), choice("method", method, METHODS), dict(test))
    if choice("kind", kind, ("ecdf", "difference", "qq")) != "ecdf" and reference is None:
        raise ValueError(f"kind={kind!r} needs a reference: a distribution, a fit or another sample")
    if len(names := [labels] if isinstance(labels, str) else list(labels)) > 1 + (reference is not None):
        raise ValueError("labels has more names than there are samples and references")
    name, quantity = names[0] if names else _name_of(sample, "Sample"), _name_of(sample, "Value")
    band_label, shown = f"{100 * confidence_level:.6g}% band", None
    if reference is None:
        request.allow("a sample without a reference", "alternative")
        values, ranks = references.as_ordered(sample, request)
        band = ecdf_band(values, confidence_level, method=method, alternative=test.get("alternative", "two-sided"))
        band_label = band_label.replace("band", "confidence band")
    else:
        shown = _compared(sample, reference, name, request)
        shown, ranks = replace(shown, label=as_text(names[1] if len(names) > 1 else shown.label)), shown.ranks
        band_label += ", allowing for the fit" * isinstance(shown.result, FitResult)
    ax, placement = _new_axes() if ax is None else ax, placement_of(ranks)
    picture = Picture(ax, placement, as_text(name), band_label, has_equal_levels=method != "ks")
    if shown and shown.is_transformed:
        ax.set_xlabel("Probability integral transform")
    else:
        ax.set_xlabel(as_text(quantity + f" ({unit_of(sample)})" * bool(str(unit_of(sample) or "")) + placement.note))
    if shown is None:
        picture.alone(values, band)
    elif kind == "qq":
        picture.quantiles(shown)
    else:
        picture.functions(shown, is_difference=kind == "difference")
    placement.mark(ax.xaxis)
    ax.legend(fontsize="small")
    return ax
