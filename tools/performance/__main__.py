"""Rewrites the figures in docs/reference/performance.md, and from those the README's.

python -m tools.performance [PART ...]
"""

import os
import platform
import subprocess
import sys
from pathlib import Path

import scipy

from ..report import publish
from .decisions import decisions
from .one_sided import one_sided
from .r import r
from .readme import readme
from .samples import python, samples
from .timing import PAGE
from .two_sided import two_sided
from .walks import walks

SETS = (("avx512_vbmi2", "AVX-512"), ("avx2", "AVX2"))
PARTS = {part.__name__: part for part in (two_sided, samples, walks, python, decisions, r, one_sided)}
# The distributions and the tests each name the machine that they were measured on.
MACHINES = {"machine": {"one_sided", "two_sided"}, "test_machine": {"samples", "walks", "python", "decisions", "r"}}


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    fields = {key.strip(): text.strip() for key, _, text in (line.partition(":") for line in lines)}
    cpu = fields.get("model name", platform.machine())
    family = f" (family {fields['cpu family']})" if "cpu family" in fields else ""
    family += next((f" with {name}" for flag, name in SETS if flag in fields.get("flags", "").split()), "")
    rust = " ".join(subprocess.check_output(["rustc", "--version"], text=True).split()[:2])
    system = " ".join([platform.system(), *platform.libc_ver()])
    return f"Measured on {os.cpu_count()} cores of an {cpu}{family}, {system}, {rust} and SciPy {scipy.__version__}."


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - PARTS.keys():
        sys.exit(f"there is no part {unknown.pop()}; the parts are {', '.join(PARTS)}")
    for place, parts in MACHINES.items():
        if parts & set(sys.argv[1:] or PARTS):
            publish(PAGE, place, machine())
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
    readme()
