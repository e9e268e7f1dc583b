"""The README's figures, taken from the tables of docs/reference/performance.md so that the two cannot differ."""

import re

from ..report import publish, published, table
from .timing import PAGE


def rows_of(name: str) -> list[list[str]]:
    lines = [line for line in published(PAGE, name).splitlines() if line.startswith("| ")]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


def span(cells: list[str]) -> str:
    """From the least of their ratios to the greatest."""
    ratios = sorted(re.findall(r"([\d.,]+)×", " ".join(cells)), key=lambda text: float(text.replace(",", "")))
    return f"{ratios[0]} to {ratios[-1]}"


def laws() -> str:
    """The first row of each table is the machine's best instruction set, and a cell's first ratio is to SciPy."""
    two_sided = rows_of("two_sided")
    rows = {
        "One-sided SF": rows_of("sf")[1],
        "Its quantile": rows_of("isf")[1],
        "Two-sided SF": two_sided[1],
        "Its quantile ": next(row for row in two_sided if row[0].startswith("`isf`")),
    }
    cells = ([name.strip(), *("<br>".join(cell.split("<br>")[:2]) for cell in row[1:])] for name, row in rows.items())
    return table(two_sided[0], cells)


def tests() -> str:
    from_c = [row[-1] for row in rows_of("two_samples")[1:] if row[2] == "yes"]
    from_python = [row[-1] for row in rows_of("python_calls")[1:]]
    drift = rows_of("drift")[1:]
    # The pairs that SciPy only approximates are large, and come from one distribution.
    alike = [row[2] for row in drift] + [row[-1] for row in rows_of("two_samples")[1:] if row[2] == "no"]
    rows = [
        ["Up to 10,000 values each, called from C", span(from_c)],
        ["The same, one call from Python", span(from_python)],
        ["Larger samples that clearly differ, from C", span([cell for row in drift for cell in row[3:]])],
        ["Larger samples that do not, from C", span(alike)],
    ]
    return table(["The exact two-sample test", "Times SciPy's speed"], rows)


def figures() -> dict[str, str]:
    return {"laws": laws(), "tests": tests()}


def readme() -> None:
    for name, text in figures().items():
        publish("../README.md", name, text)
