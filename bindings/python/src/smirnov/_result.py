"""The result of a test."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._types import Doubles

if TYPE_CHECKING:
    from typing_extensions import TypeVar as Defaulted

    _Real = Defaulted("_Real", default=np.float64)
    _Sign = Defaulted("_Sign", default=int)
    _Flag = Defaulted("_Flag", default=bool)
else:
    _Real, _Sign, _Flag = map(TypeVar, ("_Real", "_Sign", "_Flag"))


@dataclass(frozen=True, init=False, eq=False)
class KstestResult(tuple[_Real, _Real], Generic[_Real, _Sign, _Flag]):
    """The tuple (statistic, pvalue), with SciPy's two other fields and two more.

    `log_pvalue` stays finite after `pvalue` has underflowed. `exact` is false where the p-value is
    an approximation or a bound. For two samples, a location that no double can hold is the
    observation itself.
    """

    statistic: _Real
    pvalue: _Real
    statistic_location: _Real
    statistic_sign: _Sign
    log_pvalue: _Real
    exact: _Flag

    _fields = ("statistic", "pvalue")

    def __new__(
        cls,
        statistic: Any,
        pvalue: Any,
        statistic_location: Any,
        statistic_sign: Any,
        log_pvalue: Any = None,
        exact: Any = True,
    ) -> Self:
        if log_pvalue is None:
            with np.errstate(divide="ignore"):
                log_pvalue = np.log(pvalue)
        result = tuple.__new__(cls, (statistic, pvalue))
        values = (statistic, pvalue, statistic_location, statistic_sign, log_pvalue, exact)
        result.__dict__.update(zip(cls.__dataclass_fields__, values, strict=True))
        return result

    def _asdict(self) -> dict[str, Any]:
        return dict(self.__dict__)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(self.__dict__.values())


ArrayResult: TypeAlias = KstestResult[Doubles, NDArray[np.int8], NDArray[np.bool_]]

# The columns of the native functions' results.
STATISTIC, PVALUE, LOG_PVALUE, LOCATION, SIGN, EXACT = range(6)


def result_of(
    rows: Doubles, shape: tuple[int, ...], locations: NDArray[Any] | None = None
) -> KstestResult[Any, Any, Any]:
    """With an empty shape the fields are NumPy scalars. `locations` stand in for those of the rows."""
    statistic, pvalue, log_pvalue, location, sign, exact = (column[()] for column in rows.T.copy().reshape(6, *shape))
    # As in SciPy, the sign of a result that is NaN is NaN too.
    is_nan = np.isnan(statistic)
    sign = np.where(is_nan, np.nan, sign)[()] if is_nan.any() else sign.astype(np.int8)
    location = location if locations is None else locations.reshape(shape)[()]
    return KstestResult(statistic, pvalue, location, sign, log_pvalue, exact.astype(np.bool_))


def set_approximate(rows: Doubles, pvalue: Doubles, log_pvalue: Doubles) -> None:
    rows[:, PVALUE], rows[:, LOG_PVALUE], rows[:, EXACT] = np.minimum(pvalue, 1), np.minimum(log_pvalue, 0), 0
