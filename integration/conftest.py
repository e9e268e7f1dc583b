"""Each route into the library is tried as a new user would try it, away from the checkout."""

import shutil
import sys

import pytest
from support import ROOT, cmake_build, run


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """A git repository of the working tree as it stands."""
    copy = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).exists():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name, follow_symlinks=False)
    run("git", "init", "--initial-branch=main", cwd=copy)
    run("git", "add", ".", cwd=copy)
    run("git", "-c", "user.name=test", "-c", "user.email=", "commit", "--no-gpg-sign", "-m", "Snapshot", cwd=copy)
    return copy


@pytest.fixture(scope="session")
def build(repository, tmp_path_factory):
    return cmake_build(repository, tmp_path_factory.mktemp("build dir"))


@pytest.fixture(scope="session")
def prefix(build, tmp_path_factory):
    """An installed tree that has since been moved."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="session")
def lib(prefix):
    return next(prefix.rglob("libsmirnov.a")).parent


@pytest.fixture(scope="session")
def pkg_config(lib):
    return lambda *options: run("pkg-config", *options, "smirnov", PKG_CONFIG_PATH=lib / "pkgconfig").split()


@pytest.fixture(scope="session")
def prefixed(repository, tmp_path_factory):
    """The build folder of a library with the cephes prefix, and with other install folders."""
    options = ["-DSMIRNOV_CEPHES_PREFIX=ON", "-DCMAKE_INSTALL_LIBDIR=lib/deep", "-DCMAKE_INSTALL_INCLUDEDIR=headers"]
    return cmake_build(repository, tmp_path_factory.mktemp("prefixed"), *options)


@pytest.fixture(scope="session")
def release(repository, tmp_path_factory):
    """The folder that a plain `cargo build --release` fills."""
    target = tmp_path_factory.mktemp("target")
    run("cargo", "build", "--release", "--target-dir", target, cwd=repository)
    return target / "release"


@pytest.fixture(scope="session")
def release_files(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release files")
    run(sys.executable, "-m", "tools.release", folder, cwd=repository, PYTHONDONTWRITEBYTECODE=1)
    return folder
