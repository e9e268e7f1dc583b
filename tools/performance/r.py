"""The R package, beside `ks.test`, qqconf and MASS."""

import os
import subprocess
import tempfile
from pathlib import Path

from ..library import ROOT
from ..report import publish, table
from .timing import PAGE, rounded


def rows_of(output: str, units_per_second: float) -> list[list[str]]:
    return [
        [name, about_peer, rounded(units_per_second * float(ours)), f"{rounded(float(theirs) / float(ours))}×"]
        for name, about_peer, ours, theirs in (line.split("\t") for line in output.splitlines())
    ]


def r() -> None:
    with tempfile.TemporaryDirectory() as library:
        environment = os.environ | {"R_LIBS": library}
        subprocess.run(["R", "CMD", "INSTALL", ROOT / "bindings/r"], env=environment, check=True)
        tests, others = (
            subprocess.check_output(["Rscript", Path(__file__).with_name(name)], env=environment, text=True)
            for name in ("ks_test.R", "decisions.R")
        )
    publish(PAGE, "r", table(["Sizes", "`ks.test` is exact", "µs a test", "Against `ks.test`"], rows_of(tests, 1e6), 2))
    publish(PAGE, "r_others", table(["One call", "Peer", "ms", "Against the peer"], rows_of(others, 1e3), 2))
