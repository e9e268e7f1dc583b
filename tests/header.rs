//! The committed header is what cbindgen makes of the source.

use std::path::Path;
use std::{env, fs};

#[allow(dead_code, reason = "the header takes one of them")]
#[path = "../src/crossing/thresholds.rs"]
mod thresholds;

#[test]
fn header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(root.join("src/ffi/mod.rs"));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);
    // C89 has no line comments.
    let generated = String::from_utf8(generated).unwrap().replace("// __cplusplus", "/* __cplusplus */");
    let generated = generated.replace("@SNAP@", &format!("{:e}", thresholds::SNAP));

    let path = root.join("include/smirnov.h");
    if env::var_os("SMIRNOV_WRITE_HEADER").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == generated, "include/smirnov.h is stale: run `make header`");
}
