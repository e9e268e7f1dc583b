"""The library as a subproject of Meson, with no installed copy to be found."""

import shutil
import sys
from pathlib import Path

import pytest
from support import EXAMPLE_OUTPUT, SYMBOLS, exported, harness, numbers, run

pytestmark = pytest.mark.release

CONSUMER = """
project('consumer', 'cpp')
foreach kind, options : {'default' : {}, 'static' : {'static' : true}, 'shared' : {'static' : false}}
  library = dependency('smirnov', version : '>=2.0', allow_fallback : true, kwargs : options)
  executable(kind, 'critical_values.cpp', dependencies : library, install : true)
endforeach
"""
TOOLS = Path(sys.executable).parent


def meson(*arguments, cwd):
    return run(TOOLS / "meson", *arguments, cwd=cwd, NINJA=TOOLS / "ninja", PKG_CONFIG_LIBDIR=cwd)


@pytest.fixture(scope="module")
def consumer(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("meson dir")
    shutil.copytree(repository, folder / "subprojects/smirnov", symlinks=True)
    shutil.copy(repository / "examples/critical_values.cpp", folder)
    (folder / "meson.build").write_text(CONSUMER)
    meson("setup", "build", "--libdir=lib", f"--prefix={folder / 'prefix'}", cwd=folder)
    meson("compile", "-C", "build", cwd=folder)
    return folder


def is_shared(program):
    return "libsmirnov.so.2" in run("readelf", "-d", program)


@pytest.mark.parametrize("kind", ["default", "static", "shared"])
def test_each_kind_links_and_runs(kind, consumer):
    assert numbers(run(consumer / "build" / kind)) == EXAMPLE_OUTPUT
    assert is_shared(consumer / "build" / kind) == (kind != "static")


@pytest.mark.parametrize("name", ["libsmirnov.a", "libsmirnov.so"])
def test_the_symbols_and_bits_are_cmakes(name, consumer, lib, tmp_path):
    built = consumer / "build/subprojects/smirnov"
    assert exported(built / name) == SYMBOLS
    digests = {
        run(harness(tmp_path / "harness", folder / name), "--calls", 100_000, "--digest", LD_LIBRARY_PATH=folder)
        for folder in (built, lib)
    }
    assert len(digests) == 1


def test_a_second_build_links_nothing_and_the_shared_library_is_installed(consumer):
    assert "Linking" not in meson("compile", "-C", "build", cwd=consumer)
    meson("install", "-C", "build", cwd=consumer)
    assert numbers(run(consumer / "prefix/bin/shared", LD_LIBRARY_PATH=consumer / "prefix/lib")) == EXAMPLE_OUTPUT


def test_default_library_chooses_the_kind(consumer):
    meson("configure", "build", "-Dsmirnov:default_library=static", cwd=consumer)
    meson("compile", "-C", "build", cwd=consumer)
    assert not is_shared(consumer / "build/default")


def test_a_cross_files_tools_and_flags_reach_cmake(repository, tmp_path):
    shutil.copytree(repository, tmp_path / "source", symlinks=True)
    (tmp_path / "own-objcopy").symlink_to(shutil.which("objcopy"))
    (tmp_path / "a b.h").write_text("typedef int included;\n")
    (tmp_path / "cross.ini").write_text(f"""[binaries]
c = 'cc'
c_ld = 'bfd'
objcopy = '{tmp_path}/own-objcopy'
[built-in options]
c_args = ['-include', '{tmp_path}/a b.h', '-DWORDS="two words"']
c_link_args = ['-B{tmp_path}']
[host_machine]
system = 'linux'
cpu_family = 'x86_64'
cpu = 'x86_64'
endian = 'little'
""")
    meson("setup", "build", "source", "--cross-file=cross.ini", "-Dtriple=x86_64-unknown-linux-gnu", cwd=tmp_path)
    rules = next((tmp_path / "build").rglob("smirnov_cargo.dir/build.make")).read_text()
    assert all(word in rules for word in ("own-objcopy", "-fuse-ld=bfd", f"-B{tmp_path}", f'"{tmp_path}/a b.h"'))
