"""The slow checks of other systems. `make foreign` fetches their tools. They also need Clang, lld and LLVM's tools."""

import os
import re
import shutil
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest
from support import ROOT, SYMBOLS, cmake_build, harness, release_parts, run
from test_targets import HERE, MINGW, assert_right, digest, rust, rust_from_source  # noqa: F401

TOOLS = Path(os.environ.get("SMIRNOV_FOREIGN", ""))
RUST = {"RUSTC": TOOLS / "rust/bin/rustc"}
# Wine 8 hangs in the queries of `_wmi`, which Python can do without.
PYTEST = "import sys; sys.modules['_wmi'] = None; import pytest; sys.exit(pytest.main())"


def llvm(name):
    return Path(shutil.which("clang")).resolve().with_name(name)


def mingws(name):
    return Path(run(f"{MINGW}-gcc", f"-print-file-name={name}").strip())


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wine")
    run(f"{MINGW}-gcc", "-shared", HERE / "process_prng.c", "-o", folder / "bcryptprimitives.dll")
    path = f"{folder};{mingws('libwinpthread-1.dll').parent}"
    variables = {"WINEPREFIX": folder / "prefix", "WINEDEBUG": "-all", "WINEPATH": path}
    run("wine", "winecfg", "-v", "win10", **variables)
    return variables


def test_msvc(repository, digest, wine, tmp_path):  # noqa: F811
    """CMake builds with clang-cl and lld-link, against MinGW's import libraries under the Windows SDK's names."""
    (sdk := tmp_path / "sdk").mkdir()
    for name in ("kernel32", "ntdll", "userenv", "ws2_32", "dbghelp", "ucrtbase", "mingwex"):
        (sdk / f"{name}.lib").symlink_to(mingws(f"lib{name}.a"))
    run("clang", f"--target={MINGW}", "-DDLL", "-c", HERE / "msvc_runtime.c", "-o", sdk / "runtime.o")
    (sdk / "clang-cl").symlink_to(llvm("clang"))
    runtime = f"/nodefaultlib /libpath:{sdk} {sdk}/runtime.o {mingws('libgcc.a')} ucrtbase.lib mingwex.lib kernel32.lib"
    options = {
        "CMAKE_SYSTEM_NAME": "Windows",
        "CMAKE_BUILD_TYPE": "Release",
        "CMAKE_C_COMPILER": sdk / "clang-cl",
        "CMAKE_LINKER": llvm("lld-link"),
        "CMAKE_AR": llvm("llvm-lib"),
        "CMAKE_RC_COMPILER": llvm("llvm-rc"),
        "CMAKE_TRY_COMPILE_TARGET_TYPE": "STATIC_LIBRARY",
        "CMAKE_C_STANDARD_LIBRARIES": runtime,
        "CMAKE_SHARED_LINKER_FLAGS": "/manifest:no",
        "CMAKE_INSTALL_PREFIX": (prefix := tmp_path / "prefix"),
        "SMIRNOV_RUST_TARGET": "x86_64-pc-windows-msvc",
    }
    build = cmake_build(repository, tmp_path / "build", *(f"-D{key}={each}" for key, each in options.items()), **RUST)
    run("cmake", "--install", build)
    assert (
        sorted(re.findall(r"Name: (\w+)", run(llvm("llvm-readobj"), "--coff-exports", prefix / "bin/smirnov.dll")))
        == SYMBOLS
    )

    # The harness must use the same C runtime, or it would read another `errno`.
    sources = [*sorted((ROOT / "c_tests").glob("*.c")), "-O1", f"-I{ROOT / 'include'}", "-D_UCRT", "-ffp-contract=off"]
    compiler = ["clang", f"--target={MINGW}", "-fuse-ld=lld", f"-L{mingws('libgcc.a').parent}", *sources]
    static = [
        HERE / "msvc_runtime.c",
        prefix / "lib/smirnov_static.lib",
        "-lntdll",
        "-luserenv",
        "-lws2_32",
        "-ldbghelp",
    ]
    for libraries in ([prefix / "lib/smirnov.lib"], static):
        run(*compiler, *libraries, "-lpthread", "-lucrtbase", "-o", prefix / "bin/harness.exe")
        assert_right(["wine", prefix / "bin/harness.exe"], digest, **wine)


def test_apple_links(repository, tmp_path):
    architectures, linker = "arm64;x86_64", ["-fuse-ld=lld", f"-B{TOOLS / 'llvm/bin'}"]
    (libraries := tmp_path / "sdk/usr/lib").mkdir(parents=True)
    # Apple lists these for arm64e, which its own linker takes to serve arm64 too, and for a variant that lld lacks.
    exports = (TOOLS / "zig/ziglang/lib/libc/darwin/libSystem.tbd").read_text()
    exports = exports.replace("arm64e-", "arm64-").replace("arm64e.x1-", "arm64e-")
    for name in ("System", "m"):
        (libraries / f"lib{name}.tbd").write_text(exports)
    options = {
        "CMAKE_SYSTEM_NAME": "Darwin",
        "CMAKE_C_COMPILER": "clang",
        "CMAKE_C_COMPILER_TARGET": "arm64-apple-macos11",
        "CMAKE_OSX_SYSROOT": tmp_path / "sdk",
        "CMAKE_OSX_ARCHITECTURES": architectures,
        "CMAKE_AR": llvm("llvm-ar"),
        # This is the default where CMake can ask a Mac for its version.
        "CMAKE_INSTALL_NAME_DIR": "@rpath",
        "CMAKE_INSTALL_NAME_TOOL": llvm("llvm-install-name-tool"),
        "CMAKE_TRY_COMPILE_TARGET_TYPE": "STATIC_LIBRARY",
        "CMAKE_SHARED_LINKER_FLAGS": " ".join(linker),
        "SMIRNOV_BUILD_TESTS": "OFF",
    }
    (tmp_path / "lipo").symlink_to(TOOLS / "llvm/bin/llvm-lipo")
    flags = (f"-D{key}={each}" for key, each in options.items())
    build = cmake_build(repository, tmp_path / "build", *flags, PATH=f"{tmp_path}:{os.environ['PATH']}", **RUST)
    run("cmake", "--install", build, "--prefix", tmp_path / "prefix")
    library = tmp_path / "prefix/lib/libsmirnov.dylib"
    assert set(run(llvm("llvm-lipo"), "-archs", library).split()) == set(architectures.split(";"))
    assert sorted(re.findall(r" T _(\w+)", run(TOOLS / "llvm/bin/llvm-nm", "--arch=arm64", "-g", library))) == SYMBOLS
    assert "@rpath/libsmirnov.2.dylib" in run(llvm("llvm-objdump"), "--macho", "--dylib-id", library)
    caller = "double smirnov(int, double); int main(void) { return smirnov(2, 0.25) != 0.6875; }"
    (tmp_path / "caller.c").write_text(caller)
    for linked in (library, build / "libsmirnov.a"):
        compiler = ["clang", "--target=arm64-apple-macos11", *linker, "-isysroot", tmp_path / "sdk"]
        run(*compiler, "caller.c", linked, cwd=tmp_path)


def test_a_windows_wheel(repository, rust_from_source, wine, tmp_path):  # noqa: F811
    """MinGW builds it, and Python for Windows runs the tests that need no other container library."""
    python = TOOLS / "python"
    options = {
        "CMAKE_SYSTEM_NAME": "Windows",
        "CMAKE_C_COMPILER": f"{MINGW}-gcc",
        "CMAKE_C_FLAGS": "-DMS_WIN64",
        "CMAKE_CROSSCOMPILING_EMULATOR": "wine",
        "Python_EXECUTABLE": python / "python.exe",
        "Python_INCLUDE_DIR": python / "include",
        "Python_LIBRARY": python / "libs/python312.lib",
        "Python_SABI_LIBRARY": python / "libs/python3.lib",
        "Python_NumPy_INCLUDE_DIR": python / "Lib/site-packages/numpy/_core/include",
        "SMIRNOV_RUST_TARGET": "x86_64-pc-windows-gnu",
    }
    settings = [f"-Ccmake.define.{key}={each}" for key, each in options.items()]
    settings += ["-Cwheel.tags=cp311-abi3-win_amd64", "-Ccmake.python-hints=false"]
    build = [sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, *settings, repository / "bindings/python"]
    # NumPy needs functions that Wine's own C runtime lacks.
    wine = wine | {"WINEDLLOVERRIDES": "ucrtbase=n,b"}
    run(*build, cwd=tmp_path, **wine, **rust_from_source)
    with zipfile.ZipFile(next(tmp_path.glob("*-abi3-win_amd64.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    # Python does not look along the PATH for what a module imports.
    shutil.copy(wine["WINEPREFIX"].with_name("bcryptprimitives.dll"), tmp_path / "site/smirnov")
    names = ("ufuncs", "distributions", "fitted", "refitted", "patch", "help", "tails", "routes")
    tests, folder = [f"test_{name}.py" for name in names], repository / "bindings/python/tests"
    variables = wine | {"PYTHONPATH": f"Z:{tmp_path}/site", "PYTHONUTF8": 1}
    output = run("wine", python / "python.exe", "-c", PYTEST, "-q", *tests, cwd=folder, **variables)
    print(output[-500:])
    assert re.search(r"^\d{3,} passed", output, re.MULTILINE)


@pytest.mark.parametrize("is_windows", [False, True], ids=["aarch64", "windows"])
def test_a_release_for_another_target(is_windows, repository, rust, rust_from_source, digest, wine, tmp_path):  # noqa: F811
    triple, compiler, runner, variables = (
        ("x86_64-pc-windows-gnu", MINGW, ["wine"], rust_from_source)
        if is_windows
        else ("aarch64-unknown-linux-gnu", "aarch64-linux-gnu", ["qemu-aarch64"], rust)
    )
    # Only this part is made, since the settings for the target would also change the host's standard library.
    release_parts(repository, tmp_path, triple, **variables)
    with tarfile.open(next(tmp_path.glob(f"*{triple}.tar.gz"))) as archive:
        archive.extractall(tmp_path)
    folder = next(tmp_path.glob(f"*{triple}/lib/pkgconfig"))
    flags = run("pkg-config", "--static", "--libs", "smirnov", PKG_CONFIG_PATH=folder).split()
    program = harness(tmp_path / "harness.exe", "-static", "-ffp-contract=off", *flags, compiler=f"{compiler}-gcc")
    assert run(*runner, program, "--calls", 100_000, "--digest", **wine).strip() == digest
