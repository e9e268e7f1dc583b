import ctypes
import json
import re
import shutil
from itertools import product
from pathlib import Path

import pytest
from support import PROGRAMS, ROOT, STRICT, crate, for_a_release, run

from tools.reference import value


@pytest.fixture(scope="module", params=["smirnov_xsf_swap.hpp", "smirnov_xsf.hpp"])
def swapped_xsf(request, tmp_path_factory):
    """SciPy's C++ headers, which this version of the crate bundles, with either of our headers swapped in."""
    folder = crate(tmp_path_factory.mktemp("xsf"), '[dependencies]\nxsf = "=0.5.0"', {"lib.rs": ""})
    packages = json.loads(run("cargo", "metadata", "--format-version=1", cwd=folder))["packages"]
    source = next(Path(package["manifest_path"]).parent for package in packages if package["name"] == "xsf")
    headers = shutil.copytree(source / "xsf/include", folder / "include")
    (headers / "xsf/cephes/kolmogorov.h").write_text(f"#include <{request.param}>\n")
    return headers


@pytest.mark.release
def test_cephes_callers_link_against_the_prefixed_library(prefixed):
    output = run("ctest", "--verbose", cwd=prefixed)
    assert output.count("cephes_caller    ok") == 2
    assert "U cephes_smirnovi" in run("nm", "-D", prefixed / "c_tests/smirnov_harness_shared")


@pytest.mark.parametrize("with_prefix", [False, *for_a_release(True)])
def test_the_swap_in_xsf(with_prefix, swapped_xsf, request, tmp_path):
    archive = request.getfixturevalue("prefixed" if with_prefix else "lib") / "libsmirnov.a"
    library = ["-DSMIRNOV_CEPHES_PREFIX"] * with_prefix + [archive]
    includes = ["-isystem", swapped_xsf, f"-I{ROOT / 'include'}"]
    run("c++", "-std=c++17", *STRICT, *includes, PROGRAMS / "xsf_caller.cpp", *library, "-o", tmp_path / "caller")
    assert run(tmp_path / "caller").splitlines() == [
        "4.715937547939542e-10",
        "0.3125 -1.5 0.25",
        "1 0 -0",
        "smirnov:domain smirnovci:domain kolmogi:domain kolmogci:domain 11111",
    ]


@pytest.mark.parametrize("swapped_xsf", ["smirnov_xsf_swap.hpp"], indirect=True)
@pytest.mark.parametrize("compiler", ["c++", "clang++"])
def test_the_swap_keeps_valid_lookups_valid(compiler, swapped_xsf, lib, tmp_path):
    includes = ["-isystem", swapped_xsf, f"-I{ROOT / 'include'}"]
    run(compiler, "-std=c++17", *STRICT, *includes, PROGRAMS / "xsf_lookup.cpp", lib / "libsmirnov.a", cwd=tmp_path)
    assert run(tmp_path / "a.out") == "11111 0.1354635556 0.1354635556 -1 0\n"


@pytest.mark.parametrize("layout", ["-DWRAPPERS", "-UWRAPPERS"])
def test_the_names_in_xsf_cpu(layout, lib, tmp_path):
    source = PROGRAMS / "xsf_cpu_caller.cpp"
    run("c++", "-std=c++11", *STRICT, layout, f"-I{ROOT / 'include'}", source, lib / "libsmirnov.a", cwd=tmp_path)
    assert run(tmp_path / "a.out").splitlines() == ["0.6875 0.3125 -1.5 0.25 0.25", "1 0 -0 0 inf"] * 2


@pytest.mark.parametrize(
    ("header", "language"),
    [
        *product(("smirnov.h", "smirnov_netlib.h"), ("c89", "c99", "c++11")),
        *product(("smirnov_xsf.hpp", "smirnov_xsf_swap.hpp"), ["c++11"]),
    ],
)
def test_installed_headers_stand_alone(header, language, prefix):
    compiler = ["c++", "-xc++"] if "++" in language else ["cc", "-xc"]
    assert run(*compiler, f"-std={language}", *STRICT, "-fsyntax-only", prefix / "include" / header) == ""


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_a_conflict_with_the_callers_mtherr_names_its_cure(compiler, lib, tmp_path):
    own = '#include <stdio.h>\nint mtherr(const char *name, int code) { return printf("%s %d", name, code); }\n'
    rest = "#include <smirnov_netlib.h>\nint main(void) { return (int)smirnovi(2, 0); }\n"
    command = [compiler, *STRICT, f"-I{ROOT / 'include'}", "caller.c", lib / "libsmirnov.a", "-lm"]
    (tmp_path / "caller.c").write_text(own + rest)
    with pytest.raises(AssertionError, match="#define") as failure:
        run(*command, cwd=tmp_path)
    cure = re.search(r"(#define .*?) \*/", str(failure.value))[1]
    (tmp_path / "caller.c").write_text(f"{own}{cure}\n{rest}")
    run(*command, cwd=tmp_path)
    assert run(tmp_path / "a.out") == "smirnovi 1"


def test_the_manuals_corrections_to_xsref(lib):
    rows = re.findall(
        r"^\| `(\w+)\((.*)\)` \| ([-\d.e]+) \| ([-\d.e]+) \|$", (ROOT / "docs/reference/cephes.md").read_text(), re.M
    )
    assert len(rows) == 10
    for name, *figures in rows:
        x, theirs, right = map(float, figures)
        ours = getattr(ctypes.CDLL(lib / "libsmirnov.so"), name)
        ours.restype = ctypes.c_double
        assert ours(ctypes.c_double(x)) == float(value(name, 0, x)) == right != theirs
