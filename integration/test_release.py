"""The files of `make release`, used as one would use them without Rust, or without a network."""

import re
import shutil
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest
from support import EXAMPLE_OUTPUT, ROOT, SYMBOLS, cmake_build, exported, numbers, run

pytestmark = pytest.mark.release

WITHOUT_RUST = {"PATH": "/usr/bin:/bin", "HOME": "/nonexistent", "CARGO_HOME": "/nonexistent"}
NOTICES = (ROOT / "THIRD-PARTY-NOTICES").read_bytes()


def unpacked(archive, folder):
    with tarfile.open(archive) as tar:
        tar.extractall(folder)
    return folder / archive.name.removesuffix(".tar.gz")


def test_the_checksums_and_the_notices(release_files, tmp_path):
    assert run("sha256sum", "--check", "SHA256SUMS", cwd=release_files).count("OK") == 5
    for archive in release_files.glob("*.tar.gz"):
        assert (
            next(unpacked(archive, tmp_path / archive.stem).parent.rglob("THIRD-PARTY-NOTICES")).read_bytes() == NOTICES
        )
    with zipfile.ZipFile(next(release_files.glob("*manylinux*.whl"))) as wheel:
        assert wheel.read(next(name for name in wheel.namelist() if name.endswith("NOTICES"))) == NOTICES
    assert b"Sun Microsystems" in NOTICES


@pytest.mark.parametrize(
    ("removed", "targets"), [("none", "smirnov static"), ("*.a", "smirnov"), ("*.so*", "smirnov static")]
)
def test_the_binary_archive_with_either_library_or_both(removed, targets, release_files, tmp_path):
    prefix = unpacked(next(release_files.glob("*-linux-gnu.tar.gz")), tmp_path / "any where")
    for library in list((prefix / "lib").glob(removed)):
        library.unlink()
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.16)
        project(consumer CXX)
        find_package(smirnov 2.0 CONFIG REQUIRED)
        find_package(smirnov 2.0 CONFIG REQUIRED)
        foreach(kind {targets})
          add_executable(${{kind}} "{ROOT}/examples/critical_values.cpp")
          target_link_libraries(${{kind}} PRIVATE smirnov::${{kind}})
        endforeach()""")
    without_rust = WITHOUT_RUST | {"PATH": f"{WITHOUT_RUST['PATH']}:{Path(shutil.which('cmake')).parent}"}
    built = cmake_build(tmp_path, tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}", **without_rust)
    for kind in targets.split():
        assert numbers(run(built / kind)) == EXAMPLE_OUTPUT


def test_the_binary_archives_readme_builds_its_example(release_files, tmp_path):
    prefix = unpacked(next(release_files.glob("*-linux-gnu.tar.gz")), tmp_path)
    commands = re.search(r"```sh\n(.*?)```", (prefix / "README.md").read_text(), re.DOTALL)[1]
    assert "Critical values" in run("sh", "-ec", commands, cwd=prefix, **WITHOUT_RUST)


def test_the_wheel_needs_no_rust(release_files, tmp_path):
    run(sys.executable, "-m", "venv", tmp_path)
    run(tmp_path / "bin/pip", "install", "--no-compile", next(release_files.glob("*.whl")), PATH=WITHOUT_RUST["PATH"])
    assert (
        run(tmp_path / "bin/python", "-c", "import smirnov; print(smirnov.sf(2, 0.25))", **WITHOUT_RUST) == "0.6875\n"
    )


def test_the_source_archive_builds_offline_as_a_packager_would(release_files, tmp_path):
    """With debug information, and with a setting that is only for Apple."""
    source = unpacked(next(release_files.glob("*-source.tar.gz")), tmp_path)
    with_code = {crate.name for crate in (source / "vendor").iterdir() if len(list(crate.rglob("*.rs"))) > 1}
    assert with_code == {"errno", "fearless_simd", "libc", "libm"}
    options = ["-DCMAKE_BUILD_TYPE=RelWithDebInfo", "-DCMAKE_OSX_ARCHITECTURES=arm64", "-DSMIRNOV_BUILD_TESTS=OFF"]
    options.append(f"-DCMAKE_C_FLAGS=-ffile-prefix-map={tmp_path}=.")
    offline = {"CARGO_HOME": tmp_path / "empty", "CARGO_NET_OFFLINE": "true"}
    built = cmake_build(source, tmp_path / "build", *options, **offline)
    for library in (built / "libsmirnov.so", built / "libsmirnov.a"):
        assert exported(library) == SYMBOLS
        assert bytes(tmp_path) not in library.read_bytes()
        run("c++", f"-I{source / 'include'}", source / "examples/critical_values.cpp", library, cwd=tmp_path)
        assert numbers(run(tmp_path / "a.out", LD_LIBRARY_PATH=built)) == EXAMPLE_OUTPUT
    address = re.search(r"(\w+) T smirnov_sf\n", run("nm", built / "libsmirnov.so"))[1]
    assert re.search(r"\.rs:\d", run("addr2line", "-e", built / "libsmirnov.so", address))
