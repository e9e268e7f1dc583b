"""Puts measured tables and plots into docs/."""

import re
from collections.abc import Iterable, Sequence

from matplotlib.figure import Figure

from .library import ROOT

DOCS = ROOT / "docs"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> str:
    """Markdown. The columns after the first `labels` hold numbers."""
    rule = "|" + "---|" * labels + "--:|" * (len(header) - labels)
    first, *rest = ("| " + " | ".join(row) + " |" for row in (header, *rows))
    return "\n".join([first, rule, *rest])


def publish(page: str, name: str, text: str) -> None:
    """Prints the text, and puts it between the page's `<!-- name -->` and `<!-- end -->`."""
    print(f"\n{text}", flush=True)
    pattern = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    updated, count = pattern.subn(lambda m: f"{m[1]}{text}\n{m[2]}", (DOCS / page).read_text(encoding="utf-8"))
    if count != 1:
        raise LookupError(f"docs/{page} has no place for {name}")
    (DOCS / page).write_text(updated, encoding="utf-8")


def save(figure: Figure, name: str) -> None:
    figure.savefig(DOCS / name, dpi=110, metadata={"Software": None})


def size_label(n: int) -> str:
    if n > 1000:
        for base in (10, 2):
            for exponent in range(54):
                if base**exponent == n:
                    return f"{base}^{exponent}"
    return str(n)
