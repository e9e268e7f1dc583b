"""Rewrites the paper's tables and both plots in docs/accuracy.md."""

from multiprocessing import Pool

from ..library import library
from ..report import publish, save
from . import grids, plots

if __name__ == "__main__":
    library()  # built once, before the workers start
    with Pool() as pool:
        publish("accuracy.md", "errors", grids.errors(pool))
        publish("accuracy.md", "disagreement", grids.disagreement(pool))
        publish("accuracy.md", "evaluations", grids.evaluations())
        save(plots.methods(), "methods.png")
        save(plots.error_against_n(pool), "errors.png")
