"""Values with units: those of astropy, Pint and unyt, and an xarray's attribute."""

from typing import Any

import numpy as np

from .._warnings import warn
from .columns import loaded

# A conversion rounds its factor and its product, and the caller's own conversion may have too.
_ROUNDINGS = 4
_COUNT_UNITS = ("ct", "count", "ph", "photon")
_ADVICE = "pass plain numbers in one unit, as .to_value(unit) or .m_as(unit) gives them"


def _quantity(given: Any) -> Any:
    """An xarray may wrap one."""
    return given.data if isinstance(given, loaded("xarray", "DataArray")) else given


def unit_of(given: Any) -> Any:
    """None if it has none."""
    if type(given) is np.ndarray:
        return None
    kind = type(quantity := _quantity(given))
    if hasattr(kind, "m_as") or isinstance(quantity, loaded("unyt", "unyt_array")):
        return quantity.units
    if isinstance(given, loaded("astropy.units", "Quantity") + loaded("astropy.table", "Column", "MaskedColumn")):
        return given.unit
    return given.attrs.get("units") if isinstance(given, loaded("xarray", "DataArray")) else None


def in_unit(given: Any, unit: Any, name: str) -> Any:
    """Its numbers in a unit, with any mask."""
    quantity, own = _quantity(given), unit_of(given)
    try:
        if hasattr(quantity, "m_as"):
            return quantity.m_as(unit)
        if hasattr(quantity, "to_value"):
            return quantity.to_value(unit)
        # A column of astropy has a unit that converts, and an xarray has only a name.
        numbers = np.ma.array(np.asarray(given), mask=given.mask) if np.ma.isMA(given) else np.asarray(given)
        return numbers if own == unit else numbers * own.to(unit)
    except (TypeError, ValueError, AttributeError) as error:
        raise ValueError(
            f"{name} is in {own}, which cannot be converted to {unit or 'a plain number'}: {_ADVICE}"
        ) from error


def without_unit(given: Any, name: str) -> Any:
    """Something that can have no dimension, such as a probability or a count. A percentage is converted."""
    unit = unit_of(given)
    if unit is None or isinstance(unit, str):
        return given
    return in_unit(given, unit if str(unit) in _COUNT_UNITS else "", name)


def _snapped(converted: Any, other: Any) -> Any:
    """With each value that differs from one of the other's only by the conversion's rounding made equal to it."""
    values, known = np.asarray(converted), np.unique(np.asarray(other))
    known = known[np.isfinite(known)]
    if not known.size or values.dtype.kind != "f":
        return converted
    after = np.searchsorted(known, values).clip(max=len(known) - 1)
    lower, upper = known[np.maximum(after - 1, 0)], known[after]
    nearest = np.where(abs(values - lower) < abs(values - upper), lower, upper)
    snapped = np.where(abs(values - nearest) <= _ROUNDINGS * np.finfo(values.dtype).eps * abs(nearest), nearest, values)
    return np.ma.array(snapped, mask=converted.mask) if hasattr(converted, "mask") else snapped


def in_one_unit(samples: dict[str, Any]) -> dict[str, Any]:
    """Two samples, as numbers in the unit of the first."""
    (name, first), (other_name, second) = samples.items()
    unit, other_unit = unit_of(first), unit_of(second)
    if unit is None or other_unit is None:
        return samples if unit is other_unit else {name: without_unit(each, name) for name, each in samples.items()}
    first, second = in_unit(first, unit, name), in_unit(second, unit, other_name)
    return {name: first, other_name: second if unit == other_unit else _snapped(second, first)}


def with_parameters(sample: Any, parameters: dict[Any, Any], *, needs_unit: bool = True) -> tuple[Any, dict[Any, Any]]:
    """One sample and a distribution's parameters, as numbers in the sample's unit."""
    unit = unit_of(sample)
    converted = {
        key: in_unit(value, "" if unit is None else unit, f"the parameter {key}")
        for key, value in parameters.items()
        if unit_of(value) is not None and not isinstance(unit_of(value), str)
    }
    if unit is None:
        return sample, parameters | converted
    if needs_unit and not converted and not isinstance(unit, str) and str(unit) not in ("", "dimensionless"):
        warn(f"the distribution has no unit, and is taken to be in the sample's, {unit}. To say so, {_ADVICE}.")
    return in_unit(sample, unit, "the sample"), parameters | converted
