"""A table that compares two data frames, column by column."""

import re
from collections.abc import Mapping, Sized
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np

from .._errors import NoOrderError
from .._input.arguments import checked_effort, missing, significance
from .._input.columns import loaded, objects
from .._input.objects import advice_on_container, unwrapped
from .._input.ordered import Ranked, comparable
from .._input.rows import Rows
from .._result import KstestResult, result_of
from .._stats.histograms import ks_2hist
from .._stats.two_samples import outcomes_of_rows, with_equal_values
from .._types import Doubles
from .._ufuncs import AUTO_TIES, TWO_SIDED
from .distance import distance_interval

_NOT_TESTED = KstestResult[Any, Any, Any](np.nan, np.nan, np.nan, 0, np.nan, False)
# The name under which pandas stores an index that has none of its own.
_STORED_INDEX = re.compile(r"__index_level_\d+__")
_ADVICE = "To test it, parse it as dates or numbers, or give its categories an order"


@dataclass(frozen=True)
class _Row:
    """What is found of one column."""

    # The values that are present in each frame.
    sizes: tuple[int, int]
    result: KstestResult[Any, Any, Any] = _NOT_TESTED
    skipped: str = ""


def _columns(given: Any, name: str) -> dict[Any, Any]:
    """The columns by their names, each as its library holds it."""
    if isinstance(given, Mapping):
        for key, column in given.items():
            if isinstance(column, str) or not isinstance(column, Sized):
                raise ValueError(f"{name}[{key!r}] must be a column of values, not a {type(column).__name__}")
        return dict(given)
    if isinstance(given, loaded("pyarrow", "RecordBatch")):
        # Narwhals reads Arrow's tables, but not its batches.
        given = nw.from_arrow(given, backend="pyarrow").to_native()
    try:
        frame = nw.from_native(given, eager_only=True)
    except TypeError:
        raise ValueError(
            f"{name} must be a pandas, polars or Arrow frame, or a dict of columns, not a {type(given).__name__}. "
            "For a lazy frame, pass .collect() or .compute()"
        ) from None
    stored = getattr(getattr(given, "schema", None), "pandas_metadata", None) or {}
    index = {each for each in stored.get("index_columns", ()) if isinstance(each, str)}
    # Without its index, no column looks like the result of value_counts().
    columns = nw.maybe_reset_index(frame).iter_columns()
    return {
        each.name: each.to_native()
        for each in columns
        if each.name not in index and not _STORED_INDEX.fullmatch(str(each.name))
    }


def _is_missing(value: Any) -> bool:
    """For any object, even one that is an array."""
    return not hasattr(value, "__len__") and bool(missing(objects([value]))[0])


def _count(column: Any) -> int:
    """The number of values that are present, in a column of any type."""
    if not isinstance(series := nw.from_native(column, series_only=True, pass_through=True), nw.Series):
        return 0 if column is None else sum(not _is_missing(value) for value in column)
    # In polars and Arrow, a NaN is not a null.
    present = series.drop_nulls() if series.dtype.is_float() else None
    return len(series) - int(series.null_count()) if present is None else int((~present.is_nan()).sum())


def _two_levels(given: dict[str, Any]) -> Ranked | None:
    """Ranks for labels that have at most two levels, whose order cannot matter to a two-sided test."""
    columns = [np.asarray(unwrapped(each, name), dtype=object) for name, each in given.items()]
    with suppress(TypeError):
        distinct = dict.fromkeys(np.concatenate(columns).tolist())
        if len(levels := sorted((each for each in distinct if not _is_missing(each)), key=str)) <= 2:
            ranks = {level: float(rank) for rank, level in enumerate(levels)}
            coded = [np.array([ranks.get(value, np.nan) for value in each.tolist()]) for each in columns]
            return Ranked(coded, len(levels), levels.__getitem__)
    return None


def _tested(first: Any, second: Any, effort: float) -> _Row:
    given = {"reference": first, "current": second}
    if any(advice_on_container(unwrapped(each, name)) for name, each in given.items()):
        raise ValueError("it has no order: its values are collections")
    try:
        samples, ranks, types = comparable(given, 0)
    except NoOrderError as error:
        if (ranks := _two_levels(given)) is None:
            raise ValueError(f"it has no order: {error.cause}. {_ADVICE}") from None
        samples, types = dict(zip(given, ranks.samples, strict=True)), []
    if any(np.ndim(each) != 1 for each in samples.values()):
        raise ValueError("it has no order: its values are collections")
    present = [np.ma.compressed(np.ma.asarray(each, np.float64)) for each in samples.values()]
    a, b = (Rows((kept := each[~np.isnan(each)])[None], np.array([len(kept)])) for each in present)
    m, n = int(a.counts[0]), int(b.counts[0])
    if not (m and n):
        return _Row((m, n), skipped=f"it has no values in {'current' if m else 'reference'}")
    outcomes = outcomes_of_rows(TWO_SIDED, AUTO_TIES, effort, *with_equal_values(ranks, types, a, b))
    return _Row((m, n), result_of(outcomes, (), "two samples", ranks.locations(outcomes.location) if ranks else None))


def _row(first: Any, second: Any, effort: float) -> _Row:
    if first is None or second is None:
        cause = f"it is only in {'current' if first is None else 'reference'}"
    else:
        try:
            return _tested(first, second, effort)
        except MemoryError:
            raise
        except Exception as error:  # each library has errors of its own, and no column may end the call
            cause = str(error) if type(error) is ValueError else f"it cannot be read: {error}"
    return _Row((_count(first), _count(second)), skipped=cause)


def _missing_pvalue(present: tuple[int, int], lengths: list[int]) -> float:
    """The exact test of two fractions, given their total. There is none unless some values are missing and some not."""
    if not (all(lengths) and 0 < sum(present) < sum(lengths)):
        return np.nan
    first, second = ([count, length - count] for count, length in zip(present, lengths, strict=True))
    return float(ks_2hist(first, second, ties="condition").pvalue)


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

    Each p-value is conditioned on the ties. Missing values are left out, and their fractions have a test of their own.
    A column that cannot be tested is reported.

    Parameters
    ----------
    reference, current : DataFrame
        Each of pandas, polars or Arrow, or a dict of columns. A column may hold anything that has an order, or
        labels with two levels.
    confidence_level : float, default 0.95
        That of each column's `distance_interval`.
    effort : float, default 1
        A multiple of the limit on work for each column, as in `ks_2samp`.

    Returns
    -------
    dict
        Columns that `pandas.DataFrame` and `polars.DataFrame` accept, with a row for each name in either frame:
        `column`; the sizes `m` and `n`; `statistic`, `statistic_location`, `pvalue`, `log_pvalue` and `exact`, as from
        `ks_2samp`; `missing_reference`, `missing_current` and `missing_pvalue`; `adjusted_pvalue`, which is the lesser
        of the column's two p-values after Holm's adjustment of them all; `distance_low` and `distance_high`; and
        `skipped`, which is empty or says why the column's values were not tested.

    Examples
    --------
    >>> table = smirnov.ks_frames({"age": [31, 45], "city": ["Oslo", "Lima"]}, {"age": [52, 60, 71]})
    >>> print(table["pvalue"], table["skipped"])
    [0.2 nan] ['', 'it is only in reference']
    """
    significance(confidence_level)
    effort, first, second = checked_effort(effort), _columns(reference, "reference"), _columns(current, "current")
    names = list(first | second)
    rows = [_row(first.get(name), second.get(name), effort) for name in names]
    lengths = [[len(frame.get(name, ())) for frame in (first, second)] for name in names]
    m, n = present = np.array([row.sizes for row in rows], dtype=np.int64).reshape(-1, 2).T.copy()
    with np.errstate(invalid="ignore"):
        fractions = ((whole := np.reshape(lengths, (-1, 2)).T) - present) / whole
    missing_p = np.array([_missing_pvalue(row.sizes, each) for row, each in zip(rows, lengths, strict=True)])
    results = [row.result for row in rows]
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
        "missing_reference": fractions[0].copy(),
        "missing_current": fractions[1].copy(),
        "missing_pvalue": missing_p,
        "adjusted_pvalue": np.fmin(*_holm(np.append(p, missing_p)).reshape(2, -1)),
        "distance_low": interval[0],
        "distance_high": interval[1],
        "exact": np.array([each.exact for each in results], dtype=np.bool_),
        "skipped": [row.skipped for row in rows],
    }
