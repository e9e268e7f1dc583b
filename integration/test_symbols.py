import re

import pytest
from support import PROGRAMS, ROOT, SYMBOLS, VERSION, crate, exported, for_a_release, run


def test_exports_are_the_committed_list(lib):
    for library in (lib / "libsmirnov.so", lib / "libsmirnov.a"):
        assert exported(library) == SYMBOLS


@pytest.mark.parametrize("built", ["lib", *for_a_release("prefixed")])
def test_each_symbol_has_the_version_of_the_soname(built, request):
    table = run("nm", "-D", "--defined-only", request.getfixturevalue(built) / "libsmirnov.so").replace("cephes_", "")
    assert sorted(re.findall(r" T (\S+)", table)) == sorted(f"{name}@@SMIRNOV_2" for name in SYMBOLS)


@pytest.mark.release
def test_a_program_linked_against_cargos_library_runs_with_the_installed_one(lib, release, tmp_path):
    """Cargo's library has no symbol versions."""
    run("cc", f"-I{ROOT / 'include'}", ROOT / "examples/demo.c", f"-L{release}", "-lsmirnov", cwd=tmp_path)
    assert f"smirnov {VERSION}\n" in run(tmp_path / "a.out", LD_LIBRARY_PATH=lib)


def test_the_header_declares_the_same_list():
    header = (ROOT / "include/smirnov.h").read_text()
    assert (
        sorted(re.findall(r"^(?:double |int |int64_t |void |const char \*)(?!cephes_)(\w+)\(", header, re.MULTILINE))
        == SYMBOLS
    )


@pytest.mark.release
def test_the_prefix_replaces_the_ten_bare_names(prefixed):
    expected = sorted(name if "_" in name else f"cephes_{name}" for name in SYMBOLS)
    assert sum(name.startswith("cephes_") for name in expected) == 10
    assert exported(prefixed / "libsmirnov.so") == exported(prefixed / "libsmirnov.a") == expected


def stripped_size(path, folder):
    run("strip", path, "-o", folder / "stripped")
    return (folder / "stripped").stat().st_size


def test_the_shared_library_is_under_2_mib(lib, tmp_path):
    size = stripped_size(lib / "libsmirnov.so", tmp_path)
    print(size)
    assert size < 2 * 2**20


@pytest.mark.parametrize("options", [[], ["-Wl,--gc-sections"]])
def test_a_caller_of_cephes_names_does_not_pay_for_the_rest(options, lib, tmp_path):
    """docs/reference/linking.md has the program's size on x86-64. The limit leaves 3% for other compilers."""
    run("cc", f"-I{ROOT / 'include'}", PROGRAMS / "cephes_only.c", lib / "libsmirnov.a", *options, cwd=tmp_path)
    assert "two_s" not in run("nm", tmp_path / "a.out")
    size = stripped_size(tmp_path / "a.out", tmp_path)
    print(size)
    assert size <= 440 * 2**10


@pytest.mark.parametrize(
    ("own", "called"), [("kolmogorov", "smirnov"), ("kolmogorov", "smirnov_sf"), ("smirnov", "kolmogi")]
)
def test_a_host_may_have_one_of_cephes_names_itself(own, called, lib, tmp_path):
    call = "kolmogi(0.6875) < 1" if called == "kolmogi" else f"{called}(2, 0.25) == 0.6875"
    host = f"#include <smirnov.h>\ndouble {own}({'int n, ' * (own == 'smirnov')}double x) {{ return -x; }}\n"
    (tmp_path / "host.c").write_text(f"{host}int main(void) {{ return !({call}); }}")
    run("cc", f"-I{ROOT / 'include'}", "host.c", lib / "libsmirnov.a", "-lm", cwd=tmp_path)
    run(tmp_path / "a.out")


def test_no_panic_can_be_reached(lib):
    """A panic prints, so it would bring `write` and `abort` with it."""
    needed = set(re.findall(r" U (\w+)", run("nm", "-u", lib / "libsmirnov.a")))
    memory = {"malloc", "realloc", "posix_memalign", "free", "memcpy", "memmove", "memset"}
    assert needed - memory - {"_GLOBAL_OFFSET_TABLE_"} == {"__errno_location"}


@pytest.mark.release
@pytest.mark.parametrize("lto", ["true", "false"])
def test_beside_another_rust_static_library(lto, lib, release, tmp_path):
    manifest = f'[lib]\ncrate-type = ["staticlib"]\n[profile.release]\nlto = {lto}'
    crate(tmp_path, manifest, {"lib.rs": (PROGRAMS / "neighbour.rs").read_text()})
    run("cargo", "build", "--release", cwd=tmp_path)
    theirs = tmp_path / "target/release/libuser.a"
    for ours in [lib / "libsmirnov.a"] + [release / "libsmirnov.a"] * (lto == "false"):
        for archives in ((ours, theirs), (theirs, ours)):
            run("cc", f"-I{ROOT / 'include'}", PROGRAMS / "neighbour.c", *archives, "-lm", "-o", tmp_path / "both")
            assert run(tmp_path / "both").split() == ["0.6875", "1"]


def test_the_headers_index_points_to_the_right_sections():
    index, *sections = re.split(r"/\* ==== \d+\. ", (ROOT / "include/smirnov.h").read_text())
    entries = re.findall(r"  (smirnov[\w, ]*?) +(\d+)$", index, re.MULTILINE)
    assert len(entries) > 10
    for names, number in entries:
        assert all(f" {name}(" in sections[int(number) - 1] for name in names.split(", "))
