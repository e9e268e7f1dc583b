import re
import shutil

import pytest
from support import EXAMPLE_OUTPUT, PROGRAMS, cmake_build, for_a_release, numbers, run

CONSUMER = """
cmake_minimum_required(VERSION 3.16)
project(consumer CXX)
{find}
foreach(kind smirnov static)
  add_executable(with_${{kind}} "{repository}/examples/critical_values.cpp")
  target_link_libraries(with_${{kind}} PRIVATE smirnov::${{kind}})
endforeach()
"""
ROUTES = {
    "find_package": "find_package(smirnov 2.0 CONFIG REQUIRED)",
    "add_subdirectory": 'add_subdirectory("{repository}" smirnov)',
    "FetchContent": """
        include(FetchContent)
        FetchContent_Declare(smirnov GIT_REPOSITORY "file://{repository}" GIT_TAG main)
        FetchContent_MakeAvailable(smirnov)""",
}


@pytest.mark.parametrize("route", ["find_package", *for_a_release("add_subdirectory", "FetchContent")])
def test_each_route_gives_both_targets(route, repository, prefix, tmp_path):
    find = ROUTES[route].format(repository=repository)
    (tmp_path / "CMakeLists.txt").write_text(CONSUMER.format(find=find, repository=repository))
    options = [f"-DCMAKE_PREFIX_PATH={prefix}"] * (route == "find_package")
    built = cmake_build(tmp_path, tmp_path / "build", *options)
    for kind in ("smirnov", "static"):
        assert numbers(run(built / f"with_{kind}")) == EXAMPLE_OUTPUT
        assert ("libsmirnov.so.2" in run("readelf", "-d", built / f"with_{kind}")) == (kind == "smirnov")


def test_the_version_file_refuses_another_major_version(prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text("project(consumer C)\nfind_package(smirnov 1 CONFIG REQUIRED)")
    with pytest.raises(AssertionError, match='compatible with requested version "1"'):
        cmake_build(tmp_path, tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")


def test_the_package_can_be_moved_to_share(repository, prefix, tmp_path):
    """vcpkg does so, and then takes one step out of each path that CMake wrote to find the prefix."""
    copy = shutil.copytree(prefix, tmp_path / "prefix", symlinks=True)
    for file in next(copy.rglob("cmake/smirnov")).rename(copy / "share/smirnov").iterdir():
        text = re.sub(r"(PACKAGE_PREFIX_DIR .*)/\.\./\.\./\.\./", r"\1/../../", file.read_text())
        file.write_text(text.replace('get_filename_component(_IMPORT_PREFIX "${_IMPORT_PREFIX}" PATH)\n', "", 1))
    find = "find_package(smirnov 2.0 CONFIG REQUIRED COMPONENTS shared static OPTIONAL_COMPONENTS other)"
    (tmp_path / "CMakeLists.txt").write_text(CONSUMER.format(find=find, repository=repository))
    built = cmake_build(tmp_path, tmp_path / "build", f"-DCMAKE_PREFIX_PATH={copy}")
    assert numbers(run(built / "with_smirnov")) == numbers(run(built / "with_static")) == EXAMPLE_OUTPUT


def test_an_unknown_component_is_refused(prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text("project(consumer C)\nfind_package(smirnov REQUIRED COMPONENTS statik)")
    with pytest.raises(AssertionError, match="statik is unknown"):
        cmake_build(tmp_path, tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")


def test_a_system_prefix_adds_no_search_path(build, tmp_path):
    run("cmake", "--install", build, "--prefix", "/usr", DESTDIR=tmp_path)
    folder = next(tmp_path.rglob("smirnov.pc")).parent
    assert run("pkg-config", "--cflags", "--libs", "smirnov", PKG_CONFIG_PATH=folder).split() == ["-lsmirnov"]
    assert "/pkgconfig/smirnov.pc" in (build / "install_manifest.txt").read_text()


def test_ctest_runs_the_harness(build):
    assert "0 tests failed out of 2" in run("ctest", "--output-on-failure", cwd=build)


@pytest.mark.release
def test_cargo_runs_once_after_a_touch(build, repository):
    (repository / "Cargo.toml").touch()
    builds = [run("cmake", "--build", build, "--parallel", 2) for _ in range(2)]
    assert [output.count("Building smirnov with Cargo") for output in builds] == [1, 0]


def test_the_source_tree_is_left_alone(build, repository):
    assert run("git", "status", "--porcelain", "--ignored", "--", ".", ":!bindings", cwd=repository) == ""


def test_soname_links(lib, pkg_config):
    assert (lib / "libsmirnov.so").readlink().name == "libsmirnov.so.2"
    assert (lib / "libsmirnov.so.2").readlink().name == f"libsmirnov.so.{pkg_config('--modversion')[0]}"


def test_pkg_config_links_statically(repository, pkg_config, tmp_path):
    flags = pkg_config("--static", "--cflags", "--libs")
    run("cc", "-static", repository / "examples/demo.c", *flags, "-o", tmp_path / "demo")
    assert f"smirnov {pkg_config('--modversion')[0]}\n" in run(tmp_path / "demo")
    assert "-lm" in flags


@pytest.mark.release
def test_destdir_and_install_folders(prefixed, repository, tmp_path):
    run("cmake", "--install", prefixed, "--prefix", "/opt/ks", DESTDIR=tmp_path)
    root = tmp_path / "opt/ks"
    assert (root / "headers/smirnov.h").is_file()
    assert (root / "lib/deep/cmake/smirnov/smirnov-config.cmake").is_file()
    flags = run("pkg-config", "--cflags", "--libs", "smirnov", PKG_CONFIG_PATH=root / "lib/deep/pkgconfig").split()
    assert "-DSMIRNOV_CEPHES_PREFIX" in flags
    run("c++", repository / "examples/critical_values.cpp", *flags, "-o", tmp_path / "example")
    assert numbers(run(tmp_path / "example", LD_LIBRARY_PATH=root / "lib/deep")) == EXAMPLE_OUTPUT


@pytest.mark.parametrize("static", [False, True])
def test_the_hosts_libm_is_left_alone(static, pkg_config, lib, tmp_path):
    flags = ["-static", *pkg_config("--static", "--cflags", "--libs")] if static else pkg_config("--cflags", "--libs")
    run("cc", PROGRAMS / "host_libm.c", *flags, "-lm", cwd=tmp_path)
    assert run(tmp_path / "a.out", LD_LIBRARY_PATH=lib) == "1\n"


@pytest.mark.release
def test_make_in_a_foreign_workspace_with_a_launcher_gold_and_a_default_cargo_target(repository, tmp_path):
    (tmp_path / "Cargo.toml").write_text("[workspace]\n")
    copy = shutil.copytree(repository, tmp_path / "third party/smirnov", symlinks=True)
    host = {"CC": "ccache cc", "CCACHE_DIR": tmp_path / "ccache", "CFLAGS": "-fuse-ld=gold", "LDFLAGS": "-fuse-ld=gold"}
    host["CARGO_BUILD_TARGET"] = run("rustc", "--print", "host-tuple").strip()
    run("make", "install", "PREFIX=/opt/ks", f"DESTDIR={tmp_path / 'stage'}", cwd=copy, **host)
    root = tmp_path / "stage/opt/ks"
    assert "gold" in run("readelf", "-n", root / "lib/libsmirnov.so")
    for library in ("libsmirnov.so", "libsmirnov.a"):
        run("c++", f"-I{root / 'include'}", copy / "examples/critical_values.cpp", root / "lib" / library, cwd=tmp_path)
        assert numbers(run(tmp_path / "a.out", LD_LIBRARY_PATH=root / "lib")) == EXAMPLE_OUTPUT
    assert "Critical values" in run("make", "demo", cwd=copy, **host)
