"""The results of tests. Only this file decides whether one is exact. Pickles name its public classes."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING, Any, Generic, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _ufuncs
from ._scipy import named
from ._types import Doubles, Fields, Integers
from ._ufuncs import NOT_EXACT
from ._warnings import warn

if TYPE_CHECKING:
    from typing_extensions import TypeVar as Defaulted

    _Real = Defaulted("_Real", default=np.float64)
    _Sign = Defaulted("_Sign", default=int)
    _Flag = Defaulted("_Flag", default=bool)
else:
    _Real, _Sign, _Flag = map(TypeVar, ("_Real", "_Sign", "_Flag"))


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biuf" and value.itemsize <= 8:
        return value.tolist()
    if isinstance(value, np.ndarray):
        return list(map(_plain, value))
    return value if value is None or isinstance(value, str | int | float) else str(getattr(value, "name", value))


@dataclass(frozen=True, init=False, eq=False)
class KstestResult(tuple[_Real, _Real], Generic[_Real, _Sign, _Flag]):
    """The result of a test. It unpacks as the tuple (statistic, pvalue).

    Attributes
    ----------
    statistic : float or ndarray
        The greatest distance between the two distribution functions.
    pvalue : float or ndarray
        The probability of a statistic that is at least as great, under the null hypothesis.
    statistic_location : float or ndarray
        The observation at which that distance is reached. For two samples, one that no double can hold is the
        observation itself.
    statistic_sign : int or ndarray
        +1 if the statistic is D+, and -1 if it is D-.
    log_pvalue : float or ndarray
        The logarithm of the p-value, which stays finite after that has underflowed.
    exact : bool or ndarray
        False where the p-value is an approximation or a bound.
    method : str
        What was done, in a phrase. It is empty in a result that was pickled before version 2.0.
    """

    statistic: _Real
    pvalue: _Real
    statistic_location: _Real
    statistic_sign: _Sign
    log_pvalue: _Real
    exact: _Flag
    method: str

    _fields = ("statistic", "pvalue")

    def __new__(
        cls,
        statistic: Any,
        pvalue: Any,
        statistic_location: Any,
        statistic_sign: Any,
        log_pvalue: Any,
        exact: Any,
        method: str = "",
    ) -> Self:
        result = tuple.__new__(cls, (statistic, pvalue))
        result.__dict__.update(statistic=statistic, pvalue=pvalue, statistic_location=statistic_location)
        result.__dict__.update(statistic_sign=statistic_sign, log_pvalue=log_pvalue, exact=exact, method=method)
        return result

    def _asdict(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name not in ("_design", "method")}

    def to_dict(self) -> dict[str, Any]:
        """The fields as Python's own numbers and lists, which `json.dumps` and the makers of data frames accept.

        Returns
        -------
        dict
            Each parameter of a fit has an entry of its own. A location that is not a number, such as a date, is a
            string.

        Examples
        --------
        >>> smirnov.ks_2samp([1, 2], [3, 4, 5]).to_dict()["exact"]
        True
        """
        fields = self._asdict()
        fields |= fields.pop("parameters", {}) | {"method": self.method}
        return {name: _plain(value) for name, value in fields.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(self.__dict__.values())


@dataclass(frozen=True, init=False, eq=False, repr=False)
class FitResult(KstestResult[_Real, _Sign, _Flag]):
    """The result of a test with fitted parameters: a `KstestResult` with the fit. It is never `exact`.

    Attributes
    ----------
    parameters : dict
        The fitted parameters and the known ones, by SciPy's names.
    log_likelihood : float or ndarray
        That of the cells if the values are rounded or counted, and else that of the density.
    pvalue_error : float or ndarray
        The standard error of a simulated p-value, or 0 where nothing was simulated.
    family : str or distribution
        The name of one of SciPy's own families, or else the family itself. A result that version 1.3.0 pickled has no
        family, and NaN for its likelihood.
    """

    parameters: dict[str, _Real]
    log_likelihood: _Real
    pvalue_error: _Real
    family: Any

    def __new__(
        cls,
        statistic: Any,
        pvalue: Any,
        statistic_location: Any,
        statistic_sign: Any,
        log_pvalue: Any,
        exact: Any,
        parameters: dict[str, Any],
        log_likelihood: Any = np.nan,
        pvalue_error: Any = 0.0,
        family: Any = None,
        design: Any = None,
        method: str = "",
    ) -> Self:
        result = super().__new__(cls, statistic, pvalue, statistic_location, statistic_sign, log_pvalue, exact)
        # A pickle lists the fields in the order of the arguments.
        del result.__dict__["method"]
        result.__dict__.update(
            parameters=parameters,
            log_likelihood=log_likelihood,
            pvalue_error=pvalue_error,
            family=family,
            _design=design,
            method=method,
        )
        return result

    @property
    def distribution(self) -> Any:
        """The frozen SciPy distribution."""
        if self.family is None:
            raise AttributeError("this result was made without its family: freeze that with its parameters")
        return (named(self.family) if isinstance(self.family, str) else self.family)(**self.parameters)

    def _stored_design(self, wanted: str) -> Any:
        """The number of fitted parameters, and then a record for each sample.

        A built-in family has the sizes in place of the records, and then its number and the samples' corrections. A
        result that version 1.5 pickled has no corrections.
        """
        if (design := self.__dict__["_design"]) is None:
            raise AttributeError(
                f"this result has no {wanted}, since it was made before version 1.5: fit the sample again"
            )
        return design

    def _records(self) -> list[Any]:
        _, kept, *built_in = self._stored_design("critical_value")
        if not built_in:
            return list(kept)
        family, corrections = built_in if len(built_in) > 1 else (built_in[0], np.zeros(len(kept)))
        return [
            {"method": "built-in", "family": family, "n": n, "correction": correction} if n else None
            for n, correction in zip(kept.tolist(), corrections.tolist(), strict=True)
        ]

    @property
    def aic(self) -> _Real:
        """Akaike's criterion, 2k - 2·`log_likelihood` for k fitted parameters. Of two families, the lower is better.

        It compares only fits to the same sample at the same resolution.
        """
        return 2 * self._stored_design("aic")[0] - 2 * self.log_likelihood  # type: ignore[no-any-return, operator]

    def critical_value(self, alpha: float = 0.05) -> _Real:
        """The least D at which this test rejects, allowing for the fit. The fit's band is F ± that value.

        Where the p-value was simulated, this makes the same draws again, and 400/alpha of them up to 10,000.

        Parameters
        ----------
        alpha : float, default 0.05
            The level of the test.

        Returns
        -------
        float or ndarray
            `statistic` reaches it exactly when `pvalue` is at most alpha. It is infinite if no p-value can be so small.

        Examples
        --------
        >>> print(f"{smirnov.lilliefors(range(20)).critical_value(0.05):.3f}")
        0.192
        """
        from ._fits.critical import critical_value
        from ._input.arguments import probability

        level = probability(alpha, "alpha")
        found = [critical_value(record, self.family, level) for record in self._records()]
        shaped: Any = np.array(found).reshape(np.asarray(self.statistic).shape)
        return shaped[()]  # type: ignore[no-any-return]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | ({} if self.__dict__["_design"] is None else {"aic": _plain(self.aic)})

    def __repr__(self) -> str:
        def short(value: Any, digits: int = 4) -> str:
            formatter: Any = {"all": f"{{:.{digits}g}}".format}
            return np.array2string(np.asarray(value), formatter=formatter, threshold=4, edgeitems=1)

        fitted = ", ".join(f"{name}={short(value)}" for name, value in self.parameters.items())
        error = f" ± {short(self.pvalue_error, 1)}" if np.asarray(self.pvalue_error).any() else ""
        family = getattr(self.family, "name", self.family or "")
        test = f"statistic={short(self.statistic)}, pvalue={short(self.pvalue, 3)}{error}"
        return f"FitResult({family}({fitted}), {test}{f', method={self.method!r}' * bool(self.method)})"


ArrayResult: TypeAlias = KstestResult[Doubles, NDArray[np.int8], NDArray[np.bool_]]
ArrayFitResult: TypeAlias = FitResult[Doubles, NDArray[np.int8], NDArray[np.bool_]]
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
        "the support cannot be searched within the limit on work, which a greater effort raises. It is the "
        "p-value of a continuous distribution, which is too large"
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
        """These outcomes for the samples that have values, with NaN for the others between them."""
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
        """Those of a `KstestResult`, after any warning. With an empty shape they are NumPy scalars.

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

    def result(
        self, shape: tuple[int, ...], subject: str, locations: NDArray[Any] | None = None
    ) -> KstestResult[Any, Any, Any]:
        return KstestResult(*self.fields(shape, subject, locations))
