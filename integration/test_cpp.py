import pytest
from support import PROGRAMS, STRICT, run


@pytest.mark.parametrize("compiler", [["g++", "-std=c++17"], ["clang++", "-std=c++20"]], ids=["gcc", "clang"])
def test_the_cpp_header(compiler, prefix, lib, tmp_path):
    command = [*compiler, *STRICT, "-Wconversion", f"-I{prefix / 'include'}", PROGRAMS / "typed_tests.cpp"]
    run(*command, lib / "libsmirnov.a", cwd=tmp_path)
    assert run(tmp_path / "a.out") == ""
    with pytest.raises(AssertionError, match="ties"):
        run(*command, "-DSWAPPED", "-fsyntax-only")
