"""The one-sided law as a SciPy object."""

from scipy import stats

from ._laws.law import Law


class ksone_gen(Law, type(stats.ksone)):  # type: ignore[misc]  # SciPy does not export the class
    """The distribution of the one-sided Kolmogorov-Smirnov statistic for a sample of n values.

    It stands in for `scipy.stats.ksone`, for any whole n from 1 to 2**53.

    %(before_notes)s
    """

    _prefix = ""


ksone = ksone_gen(a=0.0, b=1.0, name="ksone")
