"""Writes the files of a release to a folder, with their checksums.

python -m tools.release FOLDER PART ...

A part is `source` for the source archive, `python` for the sdist and this machine's wheel, `r` for the R package,
`host` for this machine's binary archive, or a triple for that target's.
"""

import gzip
import hashlib
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from collections.abc import Sequence
from pathlib import Path

from .notices import ROOT, linked_crates

VERSION = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
# The system and the C compiler of each target that can be asked for.
CROSS = {
    "aarch64-unknown-linux-gnu": ("Linux", "aarch64-linux-gnu-gcc"),
    "x86_64-pc-windows-gnu": ("Windows", "x86_64-w64-mingw32-gcc"),
}
NEWEST_GLIBC = (2, 28)
CRATE = (ROOT / "cmake/crate.txt").read_text().split()
# What CMake and Meson read, and what a user reads.
SOURCE = (
    *CRATE,
    *("CMakeLists.txt", "cmake", "meson.build", "meson.options", "include", "c_tests", "docs", "examples"),
    *("README.md", "CHANGELOG.md", "LICENSE-APACHE", "LICENSE-MIT", "THIRD-PARTY-NOTICES"),
)


def run(*command: object, cwd: Path = ROOT, **variables: str) -> str:
    return subprocess.check_output(list(map(str, command)), cwd=cwd, env=os.environ | variables, text=True)


def pack(folder: Path, archive: Path) -> None:
    """Packs a folder reproducibly: the archive has no owner, and the time of the last commit."""

    def plain(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.mode, member.mtime = 0o755 if member.mode & 0o100 else 0o644, int(os.environ["SOURCE_DATE_EPOCH"])
        member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
        return member

    with gzip.GzipFile(archive, "wb", mtime=0) as file, tarfile.open(None, "w", file) as tar:
        tar.add(folder, folder.name, filter=plain)


def copy_tracked(source: Path, parts: Sequence[str], folder: Path) -> None:
    for name in run("git", "ls-files", *parts, cwd=source).splitlines():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source / name, folder / name)


def source_tree(folder: Path, parts: Sequence[str] = SOURCE) -> Path:
    """With the crates that the build needs. Cargo reads the manifests of some that it never builds, so those stay."""
    copy_tracked(ROOT, parts, folder)
    manifest = folder / "Cargo.toml"
    manifest.write_text(re.sub(r"\[dev-dependencies\]\n(.+\n)+\n", "", manifest.read_text()))
    run("cargo", "vendor", "--quiet", "--respect-source-config", cwd=folder)
    linked = {name for name, _ in linked_crates(folder)}
    for crate in (folder / "vendor").iterdir():
        if crate.name not in linked:
            kept, sums = (crate / "Cargo.toml").read_text(), json.loads((crate / ".cargo-checksum.json").read_text())
            shutil.rmtree(crate)
            (crate / "src").mkdir(parents=True)
            (crate / "src/lib.rs").write_text('compile_error!("only the manifest of this crate is in the archive");\n')
            (crate / "Cargo.toml").write_text(kept)
            (crate / ".cargo-checksum.json").write_text(json.dumps(sums | {"files": {}}))
    (folder / ".cargo").mkdir()
    (folder / ".cargo/config.toml").write_text(
        '[source.crates-io]\nreplace-with = "vendor"\n\n[source.vendor]\ndirectory = "vendor"\n'
    )
    return folder


def binary_tree(source: Path, work: Path, triple: str, *, is_cross: bool) -> Path:
    prefix, build = work / f"smirnov-{VERSION}-{triple}", work / triple
    options = [f"-DSMIRNOV_RUST_TARGET={triple}", "-DSMIRNOV_BUILD_TESTS=OFF", "-DCMAKE_INSTALL_LIBDIR=lib"]
    if is_cross:
        options += [f"-DCMAKE_SYSTEM_NAME={CROSS[triple][0]}", f"-DCMAKE_C_COMPILER={CROSS[triple][1]}"]
    run("cmake", "-S", source, "-B", build, "-DCMAKE_BUILD_TYPE=Release", *options)
    run("cmake", "--build", build)
    run("cmake", "--install", build, "--prefix", prefix)
    shutil.copy(ROOT / "tools/binary_readme.md", prefix / "README.md")
    shutil.copy(ROOT / "examples/demo.c", prefix / "example.c")
    if "linux-gnu" in triple:
        needed = re.findall(r"GLIBC_(\d+)\.(\d+)", run("readelf", "--version-info", prefix / "lib/libsmirnov.so"))
        if (newest := max((int(major), int(minor)) for major, minor in needed)) > NEWEST_GLIBC:
            sys.exit(f"the library for {triple} needs glibc {newest}, which is newer than {NEWEST_GLIBC}")
    return prefix


def python_files(work: Path, output: Path) -> None:
    run(sys.executable, "-m", "build", "--outdir", work / "dist", ROOT / "bindings/python", cwd=work)
    shutil.copy(next(work.glob("dist/*.tar.gz")), output)
    wheel = next(work.glob("dist/*.whl"))
    if sys.platform == "linux":
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        # It fails if the wheel needs a newer glibc, and adds the tag of the oldest one that will do.
        newest = "--plat=manylinux_{}_{}_{}".format(*NEWEST_GLIBC, platform.machine())
        run(sys.executable, "-m", "auditwheel", "repair", newest, "--wheel-dir", output, wheel, PATH=path)
    else:
        shutil.copy(wheel, output)


def r_package(work: Path, output: Path) -> None:
    """The crate goes in as an archive of its own, since R objects to the hidden files of vendored crates."""
    package = work / "smirnov"
    copy_tracked(ROOT / "bindings/r", [".", ":!.*"], package)
    crate = source_tree(work / "crate", [*CRATE, "include/smirnov.h"])
    (package / "tools").mkdir()
    pack(crate, package / "tools/crate.tar.gz")
    run("R", "CMD", "build", package, cwd=output)


def release(output: Path, parts: list[str]) -> None:
    host = run("rustc", "--print", "host-tuple").strip()
    if unknown := set(parts) - set(known := ["source", "python", "r", "host", host, *CROSS]):
        sys.exit(f"there is no recipe for {unknown.pop()}; the parts are {', '.join(known)}")
    for stale in output.glob("smirnov[-_]*"):
        stale.unlink()
    for part in dict.fromkeys(host if each == "host" else each for each in parts):
        with tempfile.TemporaryDirectory() as folder:
            work = Path(folder)
            if part == "python":
                python_files(work, output)
            elif part == "r":
                r_package(work, output)
            elif part == "source":
                tree = source_tree(work / f"smirnov-{VERSION}-source")
                pack(tree, output / f"{tree.name}.tar.gz")
            else:
                tree = binary_tree(ROOT, work, part, is_cross=part != host)
                pack(tree, output / f"{tree.name}.tar.gz")
    files = sorted(output.glob("smirnov[-_]*"))
    sums = (f"{hashlib.sha256(each.read_bytes()).hexdigest()}  {each.name}\n" for each in files)
    (output / "SHA256SUMS").write_text("".join(sums))


if __name__ == "__main__":
    os.environ.setdefault("SOURCE_DATE_EPOCH", run("git", "log", "-1", "--format=%ct").strip())
    destination = Path(sys.argv[1]).resolve()
    destination.mkdir(parents=True, exist_ok=True)
    release(destination, sys.argv[2:])
