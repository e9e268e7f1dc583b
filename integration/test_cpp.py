import pytest
from support import PROGRAMS, ROOT, STRICT, run

COMPILERS = pytest.mark.parametrize(
    "compiler", [["g++", "-std=c++17"], ["clang++", "-std=c++20"]], ids=["gcc", "clang"]
)
SOURCE = PROGRAMS / "typed_tests.cpp"


@COMPILERS
@pytest.mark.parametrize("flags", [[], ["-O2", "-ffast-math"]], ids=["plain", "fast-math"])
def test_the_cpp_header(compiler, flags, prefix, lib, tmp_path):
    run(
        *compiler,
        *flags,
        *STRICT,
        "-Wconversion",
        f"-I{prefix / 'include'}",
        SOURCE,
        lib / "libsmirnov.a",
        cwd=tmp_path,
    )
    assert run(tmp_path / "a.out", ROOT / "tests/data/nulls.tsv") == ""


@COMPILERS
@pytest.mark.parametrize(("misuse", "message"), [("SWAPPED", "ties"), ("MIXED", "only with another time")])
def test_a_misuse_does_not_compile(compiler, misuse, message):
    with pytest.raises(AssertionError, match=message):
        run(*compiler, f"-I{ROOT / 'include'}", f"-D{misuse}", "-fsyntax-only", SOURCE)


@COMPILERS
def test_without_exceptions_there_is_one_error(compiler, tmp_path):
    call = "int main() { int a[] = {1}; return kolmogorov_smirnov::test_two_samples(a, a).sign; }"
    (tmp_path / "user.cpp").write_text(f"#include <smirnov.hpp>\n{call}\n")
    with pytest.raises(AssertionError, match=r"C functions of smirnov\.h") as failure:
        run(*compiler, f"-I{ROOT / 'include'}", "-fno-exceptions", "-fsyntax-only", tmp_path / "user.cpp")
    assert str(failure.value).count("error:") == 1
