import pytest
from support import crate, run

MAIN = 'fn main() { println!("{}", smirnov::Smirnov::new(3_000_000_000).unwrap().sf(1e-5)); }'
# This would clash with the library's own symbol, were that on.
OWN_SYMBOL = '#[no_mangle] pub extern "C" fn smirnov_sf() {}'


def test_cargo_package_verifies(repository, tmp_path):
    run("cargo", "package", "--target-dir", tmp_path, cwd=repository)
    (archive,) = (tmp_path / "package").glob("smirnov-*.crate")
    assert "/include/smirnov.h" in run("tar", "-tf", archive)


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
