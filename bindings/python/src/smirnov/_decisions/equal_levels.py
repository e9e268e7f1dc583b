"""The test that belongs to the band with equal levels."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _ufuncs
from .._fits.recognition import Recognizer
from .._input.arguments import alternative_number
from .._input.grid import checked_resolution
from .._input.rows import Rows
from .._nulls.null import Null, Pairing
from .._outcomes import Outcomes
from .._result import KstestResult, result_of
from .._types import Alternative, Fitted, NanPolicy, Resolution
from .._warnings import warn_of_impossible
from .bands import sorted_sample
from .distribution import Distribution
from .library import deciding


def equal_levels_test(
    sample: ArrayLike,
    dist: object,
    *,
    alternative: Alternative = "two-sided",
    resolution: Resolution = "auto",
    fitted: Fitted = "auto",
    nan_policy: NanPolicy = "raise",
) -> KstestResult:
    """Tests a sample against a known distribution, with the same weight on every part of it.

    It sees more of the tails than `kstest` does, and less of the middle. It rejects when the sample leaves the
    `null_band` with method="equal-levels".

    Parameters
    ----------
    sample : array_like
        The observations, in any order.
    dist : distribution, str or callable
        As for `null_band`.
    alternative : {"two-sided", "greater", "less"}
        As for `kstest`.
    resolution : float or "auto"
        As for `kstest`.
    fitted : "auto" or False
        By default, parameters that came from this sample are refused. False takes them as known.
    nan_policy : {"raise", "omit", "propagate"}
        What a missing value does.

    Returns
    -------
    KstestResult
        Its statistic is the least local level, so a small one speaks against the null. The p-value is good to about six
        digits, and so is not marked `exact`.

    Examples
    --------
    >>> print(f"{smirnov.equal_levels_test([0.99], 'uniform').pvalue:.4f}")
    0.0200
    """
    side, step = alternative_number(alternative), checked_resolution(resolution)
    null, sample = Null.of(Distribution(dist, "dist").null.cdf, ()).in_unit_of(sample)
    tested, values = Distribution(null.cdf, "dist"), sorted_sample(sample, nan_policy)
    subject = f"equal local levels, against {null.name}"
    if not values.size:
        return result_of(Outcomes.of_statistics(np.nan), (), subject)
    if fitted and Recognizer(Pairing(null, Rows(values[None], np.array([len(values)])), ())).estimates():
        raise ValueError(
            "the parameters seem to come from this sample, and this test cannot allow for that: call ks_fit. If they "
            "were known beforehand, pass fitted=False"
        )
    tested.require_continuous(len(values))
    with deciding():
        outcome = Outcomes.of(_ufuncs.test_equal_levels(values, tested.native(), side, step))
    if tested.discrete and outcome.has(_ufuncs.WARNING_IMPOSSIBLE)[0]:
        warn_of_impossible(values[~tested.discrete.are_possible(values)])
    return result_of(outcome, (), subject)
