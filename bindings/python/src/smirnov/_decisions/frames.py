"""A table that compares two data frames, column by column."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._errors import NoOrderError
from .._input.arguments import checked_effort, missing, significance
from .._input.columns import loaded, objects
from .._input.objects import advice_on_container, as_array, unwrapped
from .._input.ordered import comparable
from .._input.rows import Rows
from .._result import KstestResult, result_of
from .._stats.two_samples import outcomes_of_rows, with_equal_values
from .._types import Doubles
from .._ufuncs import AUTO_TIES, TWO_SIDED
from .distance import distance_interval

_NOT_TESTED = KstestResult[Any, Any, Any](np.nan, np.nan, np.nan, 0, np.nan, False)


def _columns(frame: Any, name: str) -> dict[Any, Any]:
    """By their names, each as its library holds it."""
    frame = frame.to_native() if isinstance(frame, loaded("narwhals", "DataFrame")) else frame
    if isinstance(frame, loaded("pandas", "DataFrame")):
        # Without its index, no column looks like the result of value_counts().
        pairs = list(frame.reset_index(drop=True).items())
    elif isinstance(frame, loaded("polars", "DataFrame")):
        pairs = list(frame.to_dict().items())
    elif isinstance(frame, loaded("pyarrow", "Table", "RecordBatch")):
        pairs = list(zip(frame.schema.names, frame.columns, strict=True))
    elif isinstance(frame, Mapping):
        pairs = list(frame.items())
    else:
        raise ValueError(
            f"{name} must be a pandas, polars or Arrow frame, or a dict of columns, not a {type(frame).__name__}. "
            "For a lazy frame, pass .collect() or .compute()"
        )
    names = [each for each, _ in pairs]
    if len(set(names)) < len(names):
        raise ValueError(f"{name} has two columns named {next(each for each in names if names.count(each) > 1)!r}")
    return dict(pairs)


def _count(column: Any) -> int:
    """The number of values that are present, in a column that need have no order."""
    if column is None:
        return 0
    if (nulls := getattr(column, "null_count", None)) is not None and not _is_float(column):
        return len(column) - int(nulls() if callable(nulls) else nulls)
    if hasattr(column, "notna"):
        return int(column.notna().sum())
    return int(np.count_nonzero(~missing(as_array(unwrapped(column, "a column"), "a column"))))


def _is_float(column: Any) -> bool:
    """In polars and Arrow, a NaN is not a null."""
    kind = str(getattr(column, "dtype", None) or getattr(column, "type", "")).lower()
    return kind.startswith(("float", "double", "half"))


def _tested(first: Any, second: Any, effort: float) -> tuple[int, int, KstestResult[Any, Any, Any], str]:
    """The two sizes, the result, and why the column was not tested."""
    if first is None or second is None:
        return (
            _count(first),
            _count(second),
            _NOT_TESTED,
            f"it is only in {'current' if first is None else 'reference'}",
        )
    given = {"reference": first, "current": second}
    try:
        is_nested = any(advice_on_container(unwrapped(each, which)) for which, each in given.items())
        if not is_nested:
            samples, ranks, types = comparable(given, 0)
        if is_nested or any(np.ndim(each) != 1 for each in samples.values()):
            return _count(first), _count(second), _NOT_TESTED, "it has no order: its values are collections"
    except NoOrderError as error:
        return _count(first), _count(second), _NOT_TESTED, f"it has no order: {error.cause}"
    except ValueError as error:
        return _count(first), _count(second), _NOT_TESTED, str(error)
    present = [np.ma.compressed(np.ma.asarray(each, np.float64)) for each in samples.values()]
    a, b = (Rows((kept := each[~np.isnan(each)])[None], np.array([len(kept)])) for each in present)
    m, n = int(a.counts[0]), int(b.counts[0])
    if not (m and n):
        return m, n, _NOT_TESTED, f"it has no values in {'current' if m else 'reference'}"
    outcomes = outcomes_of_rows(TWO_SIDED, AUTO_TIES, effort, *with_equal_values(ranks, types, a, b))
    return m, n, result_of(outcomes, (), "two samples", ranks.locations(outcomes.location) if ranks else None), ""


def _holm(pvalues: Doubles) -> Doubles:
    """Holm's (1979) adjustment, in which a NaN is not counted.

    The k-th least of K p-values is multiplied by K - k + 1, and is at least the one before.
    """
    order = pvalues.argsort()[: np.count_nonzero(~np.isnan(pvalues))]
    adjusted = np.full(len(pvalues), np.nan)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(order), 0, -1)).clip(max=1)
    return adjusted


def ks_frames(reference: Any, current: Any, *, confidence_level: float = 0.95, effort: float = 1) -> dict[str, Any]:
    """Compares two data frames, with a two-sided test of each pair of columns that have one name.

    Missing values are left out, and each p-value is conditioned on the ties. A column that cannot be tested is
    reported.

    Parameters
    ----------
    reference, current : DataFrame
        Each of pandas, polars or Arrow, or a dict of columns. A column may hold anything that has an order.
    confidence_level : float, default 0.95
        That of each column's `distance_interval`.
    effort : float, default 1
        A multiple of the limit on work for each column, as in `ks_2samp`.

    Returns
    -------
    dict
        Columns that `pandas.DataFrame` and `polars.DataFrame` accept, with a row for each name in either frame:
        `column`; the sizes `m` and `n`; `statistic`, `statistic_location`, `pvalue`, `log_pvalue` and `exact`, as from
        `ks_2samp`; `adjusted_pvalue`, by Holm's method; `distance_low` and `distance_high`; and `skipped`, which is
        empty or says why the column was not tested.

    Examples
    --------
    >>> table = smirnov.ks_frames({"age": [31, 45], "city": ["Oslo", "Lima"]}, {"age": [52, 60, 71]})
    >>> print(table["pvalue"], table["skipped"])
    [0.2 nan] ['', 'it is only in reference']
    """
    significance(confidence_level)
    effort, first, second = checked_effort(effort), _columns(reference, "reference"), _columns(current, "current")
    names = list(first | second)
    rows = [_tested(first.get(name), second.get(name), effort) for name in names]
    m, n = (np.array([row[k] for row in rows], dtype=np.int64) for k in range(2))
    results = [row[2] for row in rows]
    d, p, log_p = (
        np.array([getattr(each, name) for each in results]) for name in ("statistic", "pvalue", "log_pvalue")
    )
    locations = [each.statistic_location for each in results]
    is_tested, interval = ~np.isnan(d), np.full((2, len(names)), np.nan)
    interval[:, is_tested] = distance_interval(
        d[is_tested], m[is_tested], n[is_tested], confidence_level=confidence_level
    )
    are_numbers = all(isinstance(each, float) for each in locations)
    return {
        "column": names,
        "m": m,
        "n": n,
        "statistic": d,
        "statistic_location": np.array(locations) if are_numbers else objects(locations),
        "pvalue": p,
        "log_pvalue": log_p,
        "adjusted_pvalue": _holm(p),
        "distance_low": interval[0],
        "distance_high": interval[1],
        "exact": np.array([each.exact for each in results], dtype=np.bool_),
        "skipped": [row[3] for row in rows],
    }
