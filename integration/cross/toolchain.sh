#!/usr/bin/env bash
# toolchain.sh FOLDER: unpacks Debian's Rust, with its source and its libraries for AArch64 and i686,
# into FOLDER. It is for machines without rustup's targets, and leaves the system's Rust as it is.
set -euo pipefail
mkdir -p "$1"
cd "$1"
[[ -e ready ]] && exit
mkdir -p lists/partial cache/archives/partial
cat >apt.conf <<END
Dir::State::Lists "$PWD/lists";
Dir::Cache "$PWD/cache";
APT::Architectures { "amd64"; "arm64"; "i386"; };
APT::Sandbox::User "$(id -un)";
END
apt-get -qq -c apt.conf update
# It reads all of its input, since a writer that is cut short would fail the pipeline.
first() { grep -o "$1" | sed -n 1p; }
runtime=$(apt-cache -c apt.conf depends libstd-rust-web-dev | first 'libstd-rust-web-[0-9][0-9.]*')
apt-get -qq -c apt.conf download rustc-web rust-web-src {"$runtime",libstd-rust-web-dev}{,:arm64,:i386}
llvm=$(dpkg-deb -f "${runtime}"_*_amd64.deb Depends | first 'libllvm[0-9]*')
apt-get -qq -c apt.conf download "$llvm"
for package in *.deb; do dpkg -x "$package" .; done
rm -r ./*.deb lists cache

cat >rustc <<END
#!/bin/sh
LD_LIBRARY_PATH="$PWD/usr/lib/x86_64-linux-gnu" exec "$PWD/usr/bin/rustc" "\$@"
END
chmod +x rustc
./rustc --version
touch ready
