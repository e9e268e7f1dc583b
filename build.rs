//! Gives the shared library its soname.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The C harness compiles for the same target.
    println!("cargo::rustc-env=SMIRNOV_TARGET={}", variable("TARGET"));
    if env::var_os("CARGO_FEATURE_CAPI").is_none() {
        return;
    }
    let major = variable("CARGO_PKG_VERSION_MAJOR");
    if variable("CARGO_CFG_TARGET_VENDOR") == "apple" {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-install_name,@rpath/libsmirnov.{major}.dylib");
        link_soname("libsmirnov.dylib", &format!("libsmirnov.{major}.dylib"));
    } else if variable("CARGO_CFG_TARGET_FAMILY") == "unix" {
        // Not `rustc-link-arg-cdylib`: Cargo passes that on to dependent crates' shared libraries.
        println!("cargo::rustc-link-arg=-Wl,-soname,libsmirnov.so.{major}");
        link_soname("libsmirnov.so", &format!("libsmirnov.so.{major}"));
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// The loader looks for the soname, so a program linked against `target/release` needs this link
/// there. It is a convenience: where the build directory is laid out otherwise, nothing is made.
#[cfg(unix)]
fn link_soname(library: &str, soname: &str) {
    let out = std::path::PathBuf::from(variable("OUT_DIR"));
    if let Some(profile) = out.ancestors().nth(3).filter(|folder| folder.join("deps").is_dir()) {
        let _ = std::os::unix::fs::symlink(library, profile.join(soname));
    }
}

#[cfg(not(unix))]
fn link_soname(_library: &str, _soname: &str) {}
