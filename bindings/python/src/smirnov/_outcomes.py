"""The outcomes of tests, before they become a result. Only this file decides whether one is exact."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _ufuncs
from ._types import Doubles, Fields, Integers
from ._ufuncs import NOT_EXACT
from ._warnings import warn

_SIGNS = {sign: np.int8(sign) for sign in (-1.0, 0.0, 1.0)}


class Reason(Enum):
    """Why a p-value is not exact. Each completes the sentence "The p-value is not exact, because"."""

    LIMIT_ON_WORK = "it is past the limit on work, which a greater effort raises"
    LOST_TAIL = "it rests on a tail of the distribution that is known only by subtraction, or is too thin for a double"
    ROUNDED_STATISTIC = (
        "the statistic seems to be rounded, and the digits that it has lost would change the p-value by over 10%. It "
        "was taken as it is. Pass it with all its digits, or test the data themselves"
    )
    METHOD = "the method that was asked for is an approximation"
    NO_SUPPORT = (
        "the support of the distribution cannot be found. It is the p-value of a continuous one, which is too large"
    )
    INFERRED_CELLS = "the edges of the cells that the values stand for were inferred, and a resolution would state them"
    TIES = "many values are equal, and were taken as they are"
    FITTED = "the parameters were fitted to the sample"
    BLUR = "the values have lost some of their digits by being read as doubles"


_BITS = {reason: NOT_EXACT << position for position, reason in enumerate(Reason, 1)} | {
    Reason.LIMIT_ON_WORK: _ufuncs.WARNING_APPROXIMATION,
    Reason.LOST_TAIL: _ufuncs.WARNING_LOST_TAIL,
    Reason.ROUNDED_STATISTIC: _ufuncs.WARNING_ROUNDED_STATISTIC,
    Reason.TIES: _ufuncs.WARNING_TIES,
}
# The warning for a short statistic whose p-value is exact, if it was meant as a threshold.
_TAKEN_AS_THRESHOLD = (
    "The statistic is not a value that D can take, so it was taken as a threshold. If it was rounded, the digits that "
    "it has lost would change the p-value by over 10%: pass it with all its digits."
)
# The warnings of rounded values. Each number is right for the likeliest reading of the input.
_WARNINGS = {
    _ufuncs.WARNING_TIES: (
        "The sample has so few distinct values that they were taken as they are, and their ties speak against a "
        "continuous distribution. If they were rounded, pass the step as resolution. To confirm, pass resolution=0."
    ),
    _ufuncs.WARNING_TRUNCATED: (
        "The tied values were read as rounded to the nearest, and the test might not reject if they were truncated, as "
        "ages are. In that case add half a step to each. If they were rounded, pass the step as resolution."
    ),
}
_LOUD = _ufuncs.WARNING_ROUNDED_STATISTIC | _ufuncs.WARNING_TIES | _ufuncs.WARNING_TRUNCATED
# What a result's `method` says of how equal values were read.
_READINGS = {
    _ufuncs.READ_ROUNDED: "; values read as rounded",
    _ufuncs.READ_DISCRETE: "; the cdf read as a step function",
    _ufuncs.READ_GIVEN_TIES: "; conditioned on ties",
    _ufuncs.WARNING_IGNORED_TIES: "; ties ignored",
    _BITS[Reason.METHOD]: "; the approximation that was asked for",
}
_DESCRIBED = sum(_READINGS)


@dataclass(slots=True)
class Outcomes:
    """The results of some tests, each field with one element for each. A sample without values has NaN.

    The native functions give these fields. The last has the library's flags, `NOT_EXACT`, and a bit for each other
    `Reason`.
    """

    statistic: Doubles
    pvalue: Doubles
    log_pvalue: Doubles
    location: Doubles
    sign: Doubles
    _reasons: Integers

    @classmethod
    def of(cls, fields: Fields | Sequence[Fields]) -> "Outcomes":
        """From one outcome of the library, or from a list of them."""
        statistic, pvalue, log_pvalue, location, sign, reasons = np.array(fields, np.float64).reshape(-1, 6).T
        return cls(statistic, pvalue, log_pvalue, location, sign, reasons.astype(np.int64))

    @classmethod
    def of_statistics(cls, statistics: ArrayLike, location: float = np.nan, sign: float = 0) -> "Outcomes":
        """With no p-values yet."""
        own = np.array(statistics, dtype=np.float64).ravel()
        others = (np.full_like(own, each) for each in (np.nan, np.nan, location, sign))
        pvalue, log_pvalue, locations, signs = others
        return cls(own, pvalue, log_pvalue, locations, signs, np.full(len(own), NOT_EXACT, np.int64))

    @classmethod
    def joined(cls, parts: Sequence["Outcomes"]) -> "Outcomes":
        if len(parts) == 1:
            return parts[0]
        return cls(*map(np.concatenate, zip(*(part._fields() for part in parts or [cls.of([])]), strict=True)))

    def at_rows(self, has_values: NDArray[np.bool_]) -> "Outcomes":
        """Spreads the outcomes over the samples that have values, with NaN for the others between them."""
        if len(has_values) == len(self.statistic):
            return self
        spread = Outcomes.of_statistics(np.full(len(has_values), np.nan))
        spread.take(has_values, self)
        return spread

    def _fields(self) -> tuple[Any, ...]:
        return self.statistic, self.pvalue, self.log_pvalue, self.location, self.sign, self._reasons

    def take(self, rows: Any, other: "Outcomes", others: Any = slice(None)) -> None:
        """Puts some rows of the other in place of these."""
        for own, new in zip(self._fields(), other._fields(), strict=True):
            own[rows] = new[others]

    def take_pvalues(self, other: "Outcomes", rows: Any = slice(None)) -> None:
        self.pvalue[rows], self.log_pvalue[rows] = other.pvalue, other.log_pvalue
        self._reasons[rows] = self._reasons[rows] & _DESCRIBED | other._reasons

    def set_pvalues(self, pvalue: ArrayLike, log_pvalue: ArrayLike, *, because: Reason | None) -> None:
        """From a formula, which is exact if there is no reason."""
        self.pvalue[:], self.log_pvalue[:] = np.minimum(pvalue, 1), np.minimum(log_pvalue, 0)
        self._reasons = self._reasons & _DESCRIBED
        if because:
            self.not_exact(because=because)

    def unmark(self, bits: int) -> None:
        self._reasons &= ~bits

    def mark(self, flag: int, rows: Any = slice(None)) -> None:
        """Adds one of the library's flags or readings."""
        self._reasons[rows] |= flag

    def not_exact(self, rows: Any = slice(None), *, because: Reason) -> None:
        self._reasons[rows] |= NOT_EXACT | _BITS[because]

    def has(self, flag: int) -> Integers:
        """Nonzero for each outcome that has one of the library's flags."""
        return self._reasons & flag

    def why_not_exact(self, among: int = ~0) -> str:
        """A sentence with the reasons of the samples that have values. It is empty if there is none."""
        bits = np.bitwise_or.reduce(self._reasons[~np.isnan(self.statistic) & (self.has(NOT_EXACT) != 0)]) & among
        reasons = "; and because ".join(reason.value for reason, bit in _BITS.items() if bits & bit)
        return reasons and f"The p-value is not exact, because {reasons}."

    def fields(self, shape: tuple[int, ...], subject: str, locations: NDArray[Any] | None = None) -> tuple[Any, ...]:
        """The fields of a `KstestResult`, after any warning. With an empty shape they are NumPy scalars.

        `subject` says what was tested against what, and starts the `method`.
        """
        reasons = self._reasons.item() if len(self._reasons) == 1 else np.bitwise_or.reduce(self._reasons)
        if reasons & _LOUD:
            self._warn(reasons)
        if reasons & _DESCRIBED:
            subject += "".join(phrase for bit, phrase in _READINGS.items() if reasons & bit)
        location = self.location if locations is None else locations
        if not shape and (statistic := self.statistic[0]) == statistic:
            sign, exact = _SIGNS[self.sign.item()], np.False_ if reasons & NOT_EXACT else np.True_
            return statistic, self.pvalue[0], location[0], sign, self.log_pvalue[0], exact, subject
        # As in SciPy, the sign of a result that is NaN is NaN too.
        is_nan = np.isnan(self.statistic)
        signs = np.where(is_nan, np.nan, self.sign) if is_nan.any() else self.sign.astype(np.int8)
        fields = self.statistic, self.pvalue, location, signs, self.log_pvalue, self.has(NOT_EXACT) == 0
        return *(field.copy().reshape(shape)[()] for field in fields), subject

    def _warn(self, reasons: int) -> None:
        if reasons & _ufuncs.WARNING_ROUNDED_STATISTIC:
            warn(self.why_not_exact(_ufuncs.WARNING_ROUNDED_STATISTIC) or _TAKEN_AS_THRESHOLD)
        for flag, text in _WARNINGS.items():
            if reasons & flag:
                warn(text)
