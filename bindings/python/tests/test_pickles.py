"""What each release pickled. pickles/make.py wrote the files."""

import pickle
from pathlib import Path

import pytest
import smirnov
from matplotlib.figure import Figure

PROTOCOLS = pytest.mark.parametrize("protocol", [0, 2, 5])


def load(version, protocol):
    return pickle.loads((Path(__file__).with_name("pickles") / f"{version}_protocol_{protocol}.pickle").read_bytes())


@PROTOCOLS
@pytest.mark.parametrize("version", ["1.3.0", "1.4.0", "1.5.0"])
def test_what_a_release_pickled_loads_whole(version, protocol):
    stored = load(version, protocol)
    for result, kind, fields in stored["results"] + stored.get("bands", []):
        assert type(result) is getattr(smirnov, kind)
        assert {name: repr(getattr(result, name)) for name in fields} == fields
        assert repr(result).startswith(kind)
        if kind == "FitResult":
            assert repr(pickle.loads(pickle.dumps(result)).to_dict()) == repr(result.to_dict())
    one, two = stored["frozen"]
    assert (type(one.dist), one.cdf(2), one.support()) == (type(smirnov.ksone), 0.3125, (1, 5))
    assert (type(two.dist), two.sf(0.75)) == (type(smirnov.kstwo), 0.125)


@pytest.mark.parametrize("version", ["1.3.0", "1.4.0"])
def test_a_fit_that_kept_no_record_says_so(version):
    fits = [result for result, kind, _ in load(version, 5)["results"] if kind == "FitResult"]
    assert len(fits) == 2
    for fit in fits:
        for use in (lambda fit: fit.aic, lambda fit: fit.critical_value(0.05)):
            with pytest.raises(AttributeError, match="fit the sample again"):
                use(fit)


@PROTOCOLS
def test_each_kind_of_stored_fit_gives_what_it_gave(protocol):
    """The critical value and the plot read the fit's record, in which private dataclasses are bare tuples."""
    fits = load("1.5.0", protocol)["fits"]
    assert len(fits) == 7
    for kind, (sample, fit, aic, critical_value) in fits.items():
        assert repr(fit.aic) == aic, kind
        assert fit.critical_value(0.1) == pytest.approx(critical_value, rel=1e-6), kind
        if sample is not None:
            assert smirnov.plot(sample, fit, ax=Figure().subplots()).lines, kind
