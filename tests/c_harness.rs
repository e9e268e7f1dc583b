//! Builds `c_tests/` and runs it against the static and the shared library.

#![cfg(all(unix, feature = "capi"))]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Cargo leaves both libraries beside the test programs.
fn library(name: &str) -> PathBuf {
    env::current_exe().unwrap().with_file_name(name)
}

fn run(command: &mut Command) {
    let output = command.output().unwrap();
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?}: {}\n{out}{err}", output.status);
    print!("{out}");
}

/// An empty folder of the test's own.
fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

fn build_and_run(folder: &Path, library: &Path) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut build = cc::Build::new();
    build.target(env!("SMIRNOV_TARGET")).host(env!("SMIRNOV_TARGET")).opt_level(1).cargo_metadata(false);
    build
        .std("c99")
        .flag("-pedantic")
        .warnings(true)
        .warnings_into_errors(true)
        .include(root.join("include"));
    if cfg!(feature = "cephes-prefix") {
        build.define("SMIRNOV_CEPHES_PREFIX", None);
    }
    let files = fs::read_dir(root.join("c_tests")).unwrap().map(|entry| entry.unwrap().path());
    let program = folder.join("harness");
    let mut compiler = build.get_compiler().to_command();
    compiler.args(files.filter(|path| path.extension().is_some_and(|ending| ending == "c"))).arg(library);
    compiler.arg(format!("-Wl,-rpath,{}", folder.display())).args(["-lpthread", "-ldl", "-lm", "-o"]);
    run(compiler.arg(&program));
    run(Command::new(program).env_remove("LD_LIBRARY_PATH"));
}

#[test]
fn with_the_static_library() {
    build_and_run(&folder("static"), &library("libsmirnov.a"));
}

/// The loader is offered the library only under its soname.
#[test]
fn with_the_shared_library() {
    let (name, soname) = if cfg!(target_vendor = "apple") {
        ("libsmirnov.dylib", "libsmirnov.2.dylib")
    } else {
        ("libsmirnov.so", "libsmirnov.so.2")
    };
    let folder = folder("shared");
    fs::copy(library(name), folder.join(soname)).unwrap();
    build_and_run(&folder, &library(name));
}
