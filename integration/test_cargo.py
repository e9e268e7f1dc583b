import os
import re
import shutil

import pytest
from support import PROGRAMS, ROOT, crate, run

pytestmark = pytest.mark.release

MAIN = 'fn main() { println!("{}", smirnov::Smirnov::new(3_000_000_000).unwrap().sf(1e-5)); }'
# This would clash with the library's own symbol, were that on.
OWN_SYMBOL = '#[no_mangle] pub extern "C" fn smirnov_sf() {}'


def test_cargo_package_verifies(repository, tmp_path):
    run("cargo", "package", "--target-dir", tmp_path, cwd=repository)
    (archive,) = (tmp_path / "package").glob("smirnov-*.crate")
    names = {name.partition("/")[2] for name in run("tar", "-tf", archive).splitlines()}
    linked = set(re.findall(r"\]\(([^)#]+)", (ROOT / "README.md").read_text()))
    assert len(linked) > 10
    assert {"include/smirnov.h", *linked} <= names


@pytest.mark.parametrize("with_c_symbols", [True, False])
def test_a_crate_depends_on_the_git_url(with_c_symbols, repository, tmp_path):
    features = f"default-features = {str(with_c_symbols).lower()}"
    dependency = f'[dependencies]\nsmirnov = {{ git = "file://{repository}", {features} }}'
    crate(tmp_path, dependency, {"main.rs": MAIN if with_c_symbols else MAIN + OWN_SYMBOL})
    assert run("cargo", "run", cwd=tmp_path) == "0.5488079773790556\n"
    tree = run("cargo", "tree", cwd=tmp_path)
    assert "cbindgen" not in tree
    assert ("libc" in tree) == with_c_symbols
    (library,) = (tmp_path / "target/debug/deps").glob("libsmirnov*.so")
    assert ("kolmogorov" in run("nm", "-D", library)) == with_c_symbols
    assert not any(path.is_symlink() for path in (tmp_path / "target/debug").iterdir())


def test_a_vendored_copy_on_a_small_stack(repository, tmp_path):
    """First with no setting, then with the override that docs/reference/linking.md gives."""
    shutil.copytree(repository, tmp_path / "vendor/smirnov", symlinks=True)
    manifest = '[workspace]\n[dependencies]\nsmirnov = { path = "vendor/smirnov" }'
    crate(tmp_path, manifest, {"main.rs": (PROGRAMS / "small_stack.rs").read_text()})
    assert run("cargo", "run", "256", cwd=tmp_path) == "0.5488079773790556\n"
    override = "[profile.dev.package.smirnov]\nopt-level = 3\ncodegen-units = 1\ndebug = false\nincremental = false\n"
    assert override in (ROOT / "docs/reference/linking.md").read_text()
    with (tmp_path / "Cargo.toml").open("a") as file:
        file.write(override)
    assert run("cargo", "run", "48", cwd=tmp_path) == "0.5488079773790556\n"


@pytest.mark.parametrize(("vendor", "flag"), [("apple", "-install_name"), ("unknown", "-soname")])
def test_the_librarys_name_is_not_passed_on_to_dependants(vendor, flag, tmp_path):
    """Cargo passes on `rustc-link-arg-cdylib`, and keeps `rustc-link-arg` to the package."""
    run("rustc", "--edition=2024", ROOT / "build.rs", "-o", tmp_path / "script")
    target = {"CARGO_CFG_TARGET_VENDOR": vendor, "CARGO_CFG_TARGET_FAMILY": "unix", "CARGO_FEATURE_CAPI": 1}
    output = run(tmp_path / "script", OUT_DIR=os.devnull, **target)
    assert f"cargo::rustc-link-arg=-Wl,{flag}," in output
    assert "cdylib" not in output
