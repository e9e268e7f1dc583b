"""The results of tests. Pickles name its public classes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._outcomes import Outcomes
from ._scipy import named
from ._types import Doubles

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
        p = f" ≤ {short(self.pvalue, 3)}" if is_at_floor(self) else f"={short(self.pvalue, 3)}{error}"
        family = getattr(self.family, "name", self.family or "")
        test = f"statistic={short(self.statistic)}, pvalue{p}"
        return f"FitResult({family}({fitted}), {test}{f', method={self.method!r}' * bool(self.method)})"


def is_at_floor(fit: FitResult[Any, Any, Any]) -> bool:
    """Whether none of the N draws reached D. Then p is the least that they allow, 1/(N + 1), and equals its error."""
    return bool(np.any(fit.pvalue_error)) and np.allclose(fit.pvalue_error, fit.pvalue, rtol=1e-9, atol=0)


ArrayResult: TypeAlias = KstestResult[Doubles, NDArray[np.int8], NDArray[np.bool_]]
ArrayFitResult: TypeAlias = FitResult[Doubles, NDArray[np.int8], NDArray[np.bool_]]


def result_of(
    outcomes: Outcomes, shape: tuple[int, ...], subject: str, locations: NDArray[Any] | None = None
) -> KstestResult[Any, Any, Any]:
    return KstestResult(*outcomes.fields(shape, subject, locations))
