#!/usr/bin/env bash
# foreign.sh FOLDER: fetches what the checks for Apple, MSVC and Python for Windows need. It needs micromamba.
set -euo pipefail
mkdir -p "$1"
cd "$1"
[[ -e ready ]] && exit
create() { micromamba create --yes --quiet --channel conda-forge --prefix "$PWD/$1" "${@:2}"; }
rust=1.93.1
create rust --no-deps {rust,rust-std-{x86_64-unknown-linux-gnu,x86_64-pc-windows-msvc,{aarch64,x86_64}-apple-darwin}}=$rust
# Debian's lipo cannot read the bitcode in Rust's archives, nor its lld the list of libSystem.
create llvm llvm-tools=21 lld=21
create python --platform win-64 python=3.12
fetch() { python3 -m pip install --quiet --disable-pip-version-check --only-binary=:all: --target "$@"; }
fetch python/Lib/site-packages --platform win_amd64 --python-version 3.12 numpy narwhals scipy pandas statsmodels matplotlib pytest colorama tzdata
# Zig carries the list of what Apple's libSystem exports.
fetch zig ziglang
touch ready
