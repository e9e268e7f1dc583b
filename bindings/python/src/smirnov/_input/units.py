"""Values with units: those of astropy, Pint and unyt, and an xarray's attribute.

A conversion need not be a factor. Temperatures have offsets, and magnitudes are logarithms. So values and locations are
converted by their own library, as points. A scale is a difference, and takes only the slope of the conversion.
"""

from typing import Any

import numpy as np

from .._warnings import warn
from .columns import loaded

# The roundings in a conversion by a factor: the factor and the product, and the same in the caller's own conversion.
_ROUNDINGS = 4
# A conversion with an offset or a logarithm passes through numbers far larger than its result, such as 273.15. So its
# error counts as this many roundings.
_ROUNDINGS_WITHOUT_FACTOR = 256
# A conversion's slope is taken over this length, beside which an offset's rounding is lost.
_LONG = 2.0**60
_COUNT_UNITS = ("ct", "count", "ph", "photon")
_ADVICE = "pass plain numbers in one unit, as .to_value(unit) or .m_as(unit) gives them"


def _quantity(given: Any) -> Any:
    """An xarray may wrap one."""
    return given.data if isinstance(given, loaded("xarray", "DataArray")) else given


def unit_of(given: Any) -> Any:
    """None if it has none."""
    if type(given) in (np.ndarray, float, int, list):
        return None
    kind = type(quantity := _quantity(given))
    if hasattr(kind, "m_as") or isinstance(quantity, loaded("unyt", "unyt_array")):
        return quantity.units
    carriers = loaded("astropy.table", "Column", "MaskedColumn") + loaded("astropy.nddata", "NDData")
    if isinstance(quantity, loaded("astropy.units", "Quantity") + carriers):
        return quantity.unit
    return given.attrs.get("units") if isinstance(given, loaded("xarray", "DataArray")) else None


def _numbers(given: Any) -> Any:
    """In its own unit, with any mask."""
    quantity = _quantity(given)
    if hasattr(quantity, "m_as"):
        return quantity.magnitude
    if hasattr(quantity, "to_value"):
        return quantity.to_value(unit_of(given))
    numbers = np.asarray(given.data if isinstance(given, loaded("astropy.nddata", "NDData")) else given)
    return numbers if (mask := getattr(given, "mask", None)) is None else np.ma.array(numbers, mask=mask)


def _converted(numbers: Any, like: Any, unit: Any, name: str) -> Any:
    """Numbers that are in the unit of `like`, as points in another."""
    quantity, own = _quantity(like), unit_of(like)
    try:
        if own == unit:
            return numbers
        if hasattr(quantity, "m_as"):
            return type(quantity)(numbers, own).m_as(unit)
        is_masked = hasattr(numbers, "mask")
        plain = np.asarray(getattr(numbers, "unmasked", numbers))
        with np.errstate(all="ignore"):
            found = own.to(unit, plain) if hasattr(own, "to") else (np.array(plain) * own).to_value(unit)
        return np.ma.array(found, mask=numbers.mask) if is_masked else found
    except Exception as error:  # each library has errors of its own
        raise ValueError(
            f"{name} is in {own}, which cannot be converted to {unit or 'a plain number'}: {_ADVICE}"
        ) from error


def in_unit(given: Any, unit: Any, name: str) -> Any:
    """A quantity's numbers in a unit, with any mask."""
    return _converted(_numbers(given), given, unit, name)


def _line(given: Any, unit: Any, name: str) -> tuple[float, float]:
    """The slope and the offset of a conversion. The slope is NaN unless the conversion is a rising line."""
    with np.errstate(all="ignore"):
        offset, one, half, whole = _converted(np.array([0, 1, _LONG / 2, _LONG]), given, unit, name)
        slope = (whole - offset) / _LONG
        is_line = slope > 0 and np.allclose([half / _LONG * 2, one], [slope, offset + slope], rtol=1e-9, atol=0)
    return float(slope) if is_line and np.isfinite(slope) else np.nan, float(offset)


def without_unit(given: Any, name: str) -> Any:
    """Something that can have no dimension, such as a probability or a count. A percentage is converted."""
    unit = unit_of(given)
    if unit is None or isinstance(unit, str):
        return given
    return in_unit(given, unit if str(unit) in _COUNT_UNITS else "", name)


def _snapped(given: Any, unit: Any, other: Any, name: str) -> Any:
    """In the unit, with each value that differs from one of the other's only by rounding made equal to it."""
    converted, (slope, offset) = in_unit(given, unit, name), _line(given, unit, name)
    values, known = np.asarray(converted), np.unique(np.asarray(other))
    known = known[np.isfinite(known)]
    if not known.size or values.dtype.kind != "f":
        return converted
    after = np.searchsorted(known, values).clip(max=len(known) - 1)
    lower, upper = known[np.maximum(after - 1, 0)], known[after]
    nearest = np.where(abs(values - lower) < abs(values - upper), lower, upper)
    if slope == slope:
        reach = _ROUNDINGS * abs(nearest) + _ROUNDINGS_WITHOUT_FACTOR * abs(offset)
    else:  # One unit is a logarithm. In the other, rounding is a fraction of the value.
        reach = _ROUNDINGS_WITHOUT_FACTOR * np.maximum(abs(nearest), 0 if np.isfinite(offset) else 1)
    snapped = np.where(abs(values - nearest) <= np.finfo(values.dtype).eps * reach, nearest, values)
    return np.ma.array(snapped, mask=converted.mask) if hasattr(converted, "mask") else snapped


def in_one_unit(samples: dict[str, Any]) -> dict[str, Any]:
    """Two samples, as numbers in the unit of the first."""
    (name, first), (other_name, second) = samples.items()
    unit, other_unit = unit_of(first), unit_of(second)
    if unit is None or other_unit is None:
        return samples if unit is other_unit else {name: without_unit(each, name) for name, each in samples.items()}
    first = _numbers(first)
    return {
        name: first,
        other_name: _numbers(second) if unit == other_unit else _snapped(second, unit, first, other_name),
    }


def _parameter(value: Any, sample: Any, unit: Any, role: Any) -> Any:
    """`role` is SciPy's name for it. A plain function's parameter has a number, and may be a point or a difference."""
    name = f"the parameter {role}"
    if isinstance(role, str) and role not in ("loc", "scale"):
        return in_unit(value, "", name)
    if role == "scale" and hasattr(value, "m_as") and hasattr(unit, "dimensionality") and unit != value.units:
        # Pint has units of their own for differences.
        one, zero = (type(_quantity(sample))(each, unit) for each in (1.0, 0.0))
        value, unit = value - type(value)(0.0, value.units), (one - zero).units
    slope, offset = _line(value, unit, name)
    if slope != slope or (offset and not isinstance(role, str)):
        raise ValueError(f"{name} is in {unit_of(value)}, which is no multiple of the sample's unit, {unit}: {_ADVICE}")
    return _numbers(value) * slope if offset and role == "scale" else in_unit(value, unit, name)


def with_parameters(sample: Any, parameters: dict[Any, Any], *, needs_unit: bool = True) -> tuple[Any, dict[Any, Any]]:
    """One sample and a distribution's parameters, as numbers in the sample's unit."""
    unit = unit_of(sample)
    converted = {
        role: _parameter(value, sample, "" if unit is None else unit, role)
        for role, value in parameters.items()
        if unit_of(value) is not None and not isinstance(unit_of(value), str)
    }
    if unit is None:
        return sample, parameters | converted
    bare = [role for role in ("loc", "scale") if role not in converted and np.any(parameters.get(role))]
    has_dimension = not isinstance(unit, str) and str(unit) not in ("", "dimensionless")
    if has_dimension and (bare or (needs_unit and not converted)):
        what = f"the distribution's {bare[0]}" if converted else "the distribution"
        warn(f"{what} has no unit, and is taken to be in the sample's, {unit}. To say so, {_ADVICE}.")
    return _numbers(sample), parameters | converted
