"""Each route into the library is tried as a new user would try it, away from the checkout."""

import shutil

import pytest
from support import ROOT, cmake_build, release_parts, run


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
def shared_build(tmp_path_factory):
    """A setting under which CMake and pip compile the crate only once between them. Cargo has it from 1.91 on."""
    return {"CARGO_BUILD_BUILD_DIR": tmp_path_factory.mktemp("cargo")}


@pytest.fixture(scope="session")
def build(repository, shared_build, tmp_path_factory):
    return cmake_build(repository, tmp_path_factory.mktemp("build dir"), **shared_build)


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
def release():
    """The folder that a plain `cargo build --release` fills. `make demo` and the sweeps use the same build."""
    run("cargo", "build", "--release", cwd=ROOT)
    return ROOT / "target/release"


@pytest.fixture(scope="session")
def release_files(repository, shared_build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release files")
    return release_parts(repository, folder, "source", "python", "r", "host", **shared_build)
