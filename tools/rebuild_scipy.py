"""Rebuilds SciPy's two modules that hold these functions, with this library inside, and tests them.

python -m tools.rebuild_scipy FOLDER [PYTHON VERSION]

The default is this Python, and its version of SciPy. It needs CMake, pkg-config, a C++ compiler,
gfortran and OpenBLAS's development files.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import scipy

from .library import ROOT

MODULES = ("_ufuncs", "cython_special")
TIMING = """
import timeit, numpy
from scipy import special
p = (numpy.arange(100) + 0.5) / 100
for n in (10, 100, 1000, 10000):
    for function, values in ((special.smirnov, numpy.sqrt(-numpy.log(p) / (2 * n))), (special.smirnovi, p)):
        print(f"{function.__name__}({n})", min(timeit.repeat(lambda: function(n, values), number=1, repeat=5)) * 1e7)
"""
# Multiprecision values, at points where SciPy's own code is wrong.
SWAPPED = """
from scipy import special
from scipy.special import _ufuncs, cython_special
assert special.smirnov(1000001, 0.001) == cython_special.smirnov(1000001, 0.001) == 0.13524481927494492
assert _ufuncs._smirnovp(50000, 0.002) == -268.21670565723144
"""


def run(*command: object, cwd: Path | None = None) -> None:
    subprocess.run([str(word) for word in command], cwd=cwd, check=True)


def source_distribution(python: Path, version: str, folder: Path) -> Path:
    """pip cannot fetch an sdist without starting its build. Without meson-python that stops at once."""
    options = ["--no-binary=scipy", "--no-deps", "--no-build-isolation", "--no-clean", f"scipy=={version}"]
    environment = os.environ | {"TMPDIR": str(folder)}
    done = subprocess.run([python, "-m", "pip", "download", *options], cwd=folder, env=environment, capture_output=True)
    for manifest in folder.glob("pip-download-*/*/meson.build"):
        return manifest.parent
    raise SystemExit(f"pip did not fetch SciPy's source:\n{done.stderr.decode()}")


def patch(source: Path) -> None:
    """As docs/cephes.md gives it."""
    (source / "subprojects/xsf/include/xsf/cephes/kolmogorov.h").write_text("#include <smirnov_xsf.hpp>\n")
    meson = source / "subprojects/xsf/meson.build"
    added = "declare_dependency(dependencies : dependency('smirnov', static : true), "
    meson.write_text(meson.read_text().replace("declare_dependency(", added))


def printed(python: Path, script: str) -> str:
    return subprocess.check_output([python, "-c", script], text=True).strip()


def times(python: Path) -> dict[str, float]:
    lines = printed(python, TIMING).splitlines()
    return {name: float(time) for name, time in map(str.split, lines)}


def main(folder: Path, base: str = sys.executable, version: str = scipy.__version__) -> None:
    if (folder / "venv/pyvenv.cfg").exists():
        shutil.rmtree(folder)
    python = folder / "venv/bin/python"
    run(base, "-m", "venv", folder / "venv")
    install = [python, "-m", "pip", "install", "--quiet"]
    run(*install, f"scipy=={version}", "meson", "ninja", "pybind11", "pytest", "hypothesis")
    cython = printed(python, "import scipy; print(scipy.show_config('dicts')['Compilers']['cython']['version'])")
    run(*install, f"cython=={cython}")
    before = times(python)

    run("make", "install", f"PREFIX={folder / 'prefix'}", "CMAKE_FLAGS=-DCMAKE_INSTALL_LIBDIR=lib", cwd=ROOT)
    source = source_distribution(python, version, folder)
    patch(source)
    os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
    os.environ["PKG_CONFIG_PATH"] = str(folder / "prefix/lib/pkgconfig")
    run("meson", "setup", "build", "-Duse-pythran=false", cwd=source)
    suffix = printed(python, "import sysconfig; print(sysconfig.get_config_var('EXT_SUFFIX'))")
    files = [f"scipy/special/{name}{suffix}" for name in MODULES]
    run("ninja", "-C", "build", *files, cwd=source)
    for file in files:
        shutil.copy(source / "build" / file, next(folder.glob("venv/lib/*/site-packages")) / file)

    run(python, "-c", SWAPPED, cwd=folder)
    tests = [f"scipy.special.tests.test_{name}" for name in ("kolmogorov", "cython_special", "sf_error", "nan_inputs")]
    run(python, "-m", "pytest", "-q", "-c", os.devnull, "-p", "no:cacheprovider", "--pyargs", *tests, cwd=folder)
    print(f"{'ns a value':16}{'before':>14}{'after':>8}")
    for name, after in times(python).items():
        print(f"{name:16}{before[name]:14,.0f}{after:8,.0f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), *sys.argv[2:])
