//! Gives the shared library its soname, and tells the source whether the build is optimised.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The C harness compiles for the same target.
    println!("cargo::rustc-env=SMIRNOV_TARGET={}", variable("TARGET"));
    if optimization_level() != "0" {
        println!("cargo::rustc-cfg=optimized");
    }
    if env::var_os("CARGO_FEATURE_CAPI").is_none() {
        return;
    }
    let major = variable("CARGO_PKG_VERSION_MAJOR");
    // Not `rustc-link-arg-cdylib`: Cargo passes that on to dependent crates' shared libraries.
    if variable("CARGO_CFG_TARGET_VENDOR") == "apple" {
        println!("cargo::rustc-link-arg=-Wl,-install_name,@rpath/libsmirnov.{major}.dylib");
        link_soname("libsmirnov.dylib", &format!("libsmirnov.{major}.dylib"));
    } else if variable("CARGO_CFG_TARGET_FAMILY") == "unix" {
        println!("cargo::rustc-link-arg=-Wl,-soname,libsmirnov.so.{major}");
        link_soname("libsmirnov.so", &format!("libsmirnov.so.{major}"));
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// The profile's, unless the compiler's flags override it.
fn optimization_level() -> String {
    let flags = variable("CARGO_ENCODED_RUSTFLAGS");
    let last = flags.rsplit('\x1f').find_map(|flag| flag.split_once("opt-level="));
    last.map_or_else(|| variable("OPT_LEVEL"), |(_, level)| level.to_owned())
}

/// The loader looks for the soname, so a program linked against `target/release` needs this link
/// there. Cargo puts the library in that folder only when this package is the one being built, so
/// a dependant gets no link. Nor does a build directory that is laid out otherwise.
#[cfg(unix)]
fn link_soname(library: &str, soname: &str) {
    let out = std::path::PathBuf::from(variable("OUT_DIR"));
    if option_env!("CARGO_PRIMARY_PACKAGE").is_some()
        && let Some(profile) = out.ancestors().nth(3).filter(|folder| folder.join("deps").is_dir())
    {
        let _ = std::os::unix::fs::symlink(library, profile.join(soname));
    }
}

#[cfg(not(unix))]
fn link_soname(_library: &str, _soname: &str) {}
