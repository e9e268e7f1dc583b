"""Builds the crate with Cargo and links it into the extension. An sdist carries a copy of the crate."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
CRATE = HERE / "crate" if (HERE / "crate").is_dir() else HERE.parents[1]
CRATE_PARTS = ("Cargo.toml", "Cargo.lock", "build.rs", "src", "include", "benches")


class BuildWithCargo(build_ext):
    def build_extension(self, ext: Extension) -> None:
        cargo = shutil.which(os.environ.get("CARGO", "cargo"))
        if cargo is None:
            raise SystemExit("Building smirnov from source needs Rust, and cargo is not on the PATH.")
        target = Path(self.build_temp, "cargo").resolve()
        options = ["--locked", "--lib", "--crate-type=staticlib", "--profile=dist", f"--target-dir={target}"]
        subprocess.run([cargo, "rustc", *options], cwd=CRATE, check=True)
        archive = str(target / os.environ.get("CARGO_BUILD_TARGET", "") / "dist" / "libsmirnov.a")
        ext.extra_objects, ext.depends = [archive], [archive]
        ext.include_dirs = [numpy.get_include(), str(CRATE / "include")]
        # The library's names stay private, so that no other `smirnov` in the process can stand in.
        if sys.platform == "darwin":
            ext.extra_link_args = ["-Wl,-dead_strip,-exported_symbol,_PyInit__ufuncs"]
        else:
            ext.extra_link_args = ["-Wl,--gc-sections,--strip-debug,--exclude-libs,ALL"]
        super().build_extension(ext)


class SdistWithCrate(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        copy = Path(base_dir, "crate")
        copy.mkdir()
        for part in CRATE_PARTS:
            (shutil.copytree if (CRATE / part).is_dir() else shutil.copy)(CRATE / part, copy / part)


setup(
    version=tomllib.loads((CRATE / "Cargo.toml").read_text(encoding="utf-8"))["package"]["version"],
    ext_modules=[Extension("smirnov._ufuncs", ["src/ufuncs.c"], libraries=["m"], py_limited_api=True)],
    cmdclass={"build_ext": BuildWithCargo, "sdist": SdistWithCrate},
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
