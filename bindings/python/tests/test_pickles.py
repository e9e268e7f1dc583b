"""What version 1.3.0 pickled."""

import pickle
from pathlib import Path

import pytest
import smirnov


@pytest.mark.parametrize("protocol", [0, 2, 5])
def test_what_version_1_3_pickled_loads_whole(protocol):
    """pickles/make.py wrote these."""
    stored = pickle.loads((Path(__file__).with_name("pickles") / f"protocol_{protocol}.pickle").read_bytes())
    for result, kind, fields in stored["results"]:
        assert type(result) is getattr(smirnov, kind)
        assert {name: repr(getattr(result, name)) for name in fields} == fields
        assert repr(result).startswith(kind)
    one, two = stored["frozen"]
    assert (type(one.dist), one.cdf(2), one.support()) == (type(smirnov.ksone), 0.3125, (1, 5))
    assert (type(two.dist), two.sf(0.75)) == (type(smirnov.kstwo), 0.125)
