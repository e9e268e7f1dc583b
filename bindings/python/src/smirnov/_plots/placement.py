"""Where values are drawn. Dates, long integers and categories are tested by their ranks, and drawn as themselves."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._input.keys import NUMBERS, exact_key
from .._input.ordered import Ranked
from .._types import Doubles

# The keys of times count attoseconds.
_SECOND = 10**18
_UNITS = {"days": 86_400 * _SECOND, "h": 3600 * _SECOND, "min": 60 * _SECOND} | {
    name: _SECOND // 1000**power for power, name in enumerate(("s", "ms", "µs", "ns"))
}
# A span is given in the longest unit that it has so many of.
_LEAST_UNITS = 3
# Matplotlib's dates are good to about a microsecond, so a shorter span than this is drawn from its first time.
_LEAST_DATED_SPAN = 10 * _SECOND
# Numbers are drawn from their least if they are over this many times their span, which leaves it seven digits.
_MOST_OFFSET = 10**9
# The curves reach beyond the values by this fraction of their span.
_MARGIN = 1 / 40


def as_text(name: object) -> str:
    """A name for Matplotlib, which would take $ for mathematics, and leave a leading _ out of the legend."""
    text = str(name).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


class Placement:
    """For numbers, which are drawn where they are."""

    # What the label of an axis says after the name.
    note = ""

    def positions(self, x: Doubles) -> Doubles:
        return x

    def beyond(self, x: Doubles) -> Doubles:
        """A point before some rising values, and one after them."""
        return np.asarray(x[[0, -1]] + np.array([-1, 1]) * ((x[-1] - x[0]) * _MARGIN or max(0.5, abs(x[0]) * 1e-9)))

    def mark(self, axis: Any) -> None:
        """Gives an axis the ticks of these values."""


@dataclass
class _Labels(Placement):
    """For values that have only an order."""

    ranks: Ranked

    def beyond(self, x: Doubles) -> Doubles:
        return np.asarray(x[[0, -1]] + [-0.5, 0.5])

    def mark(self, axis: Any) -> None:
        from matplotlib.ticker import MaxNLocator

        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axis.set_major_formatter(lambda x, _: as_text(self.ranks.value(round(x))) if 0 <= x < self.ranks.count else "")


@dataclass
class _Measured(Placement):
    """For ranks of values that have exact keys. Each is drawn at (key - origin)/unit."""

    ranks: Ranked
    origin: Any
    unit: int
    note: str = ""

    def positions(self, x: Doubles) -> Doubles:
        last = self.ranks.count - 1
        ranks, places = np.unique(np.append(x.clip(0, last), [0, last]), return_inverse=True)
        keys = (exact_key(self.ranks.value(int(rank)))[1] for rank in ranks.tolist())
        found = np.array([float((key - self.origin) / self.unit) for key in keys])
        before, after = super().beyond(found)
        return np.where(x < 0, before, np.where(x > last, after, found[places[:-2]]))

    def beyond(self, x: Doubles) -> Doubles:
        return np.array([-1.0, self.ranks.count])


def _dates() -> Any:
    from matplotlib import dates

    return dates


class _Dates(_Measured):
    def positions(self, x: Doubles) -> Doubles:
        return np.asarray(super().positions(x) + _dates().date2num(np.datetime64(0, "D")))

    def mark(self, axis: Any) -> None:
        axis.axis_date(zone := getattr(self.ranks.value(0), "tzinfo", None))
        axis.set_major_formatter(_dates().ConciseDateFormatter(axis.get_major_locator(), zone))


def placement_of(ranks: Ranked | None) -> Placement:
    if ranks is None:
        return Placement()
    first = ranks.value(0)
    least, greatest = (exact_key(ranks.value(rank))[1] for rank in (0, ranks.count - 1))
    if ranks.kind == NUMBERS and max(abs(least), abs(greatest)) < 1e300:
        is_far = least == int(least) and abs(least) > _MOST_OFFSET * (greatest - int(least))
        return _Measured(ranks, int(least), 1, f" minus {int(least)}") if is_far else _Measured(ranks, 0, 1)
    if ranks.kind not in ("times", "times with a zone", "times of day", "durations"):
        return _Labels(ranks)
    is_dated, span = ranks.kind in ("times", "times with a zone"), greatest - least
    if is_dated and not 0 < span < _LEAST_DATED_SPAN:
        return _Dates(ranks, 0, _UNITS["days"])
    name = next((name for name, unit in _UNITS.items() if (span or abs(least)) >= _LEAST_UNITS * unit), "ns")
    if is_dated:
        return _Measured(ranks, least, _UNITS[name], f" ({name} since {first})")
    return _Measured(ranks, 0, _UNITS[name], f" ({name}{' since midnight' * (ranks.kind == 'times of day')})")
