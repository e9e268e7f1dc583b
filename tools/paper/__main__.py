"""Rewrites the paper's tables and the plots in docs/accuracy.md."""

from multiprocessing import Pool

from ..library import library
from ..reference import TWO_SIDED
from ..report import publish, save
from . import grids, plots

if __name__ == "__main__":
    library()  # built once, before the workers start
    with Pool() as pool:
        publish("accuracy.md", "errors", grids.errors(pool))
        publish("accuracy.md", "disagreement", grids.disagreement(pool))
        publish("accuracy.md", "evaluations", grids.evaluations())
        for law in ("", TWO_SIDED):
            save(plots.methods(law), f"{law}methods.png")
            save(plots.error_against_n(pool, law), f"{law}errors.png")
