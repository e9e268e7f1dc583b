"""Writes THIRD-PARTY-NOTICES from the lock file. With --check it fails if that file is stale."""

import json
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
NOTICES = ROOT / "THIRD-PARTY-NOTICES"
# A target of each kind that has dependencies of its own.
TARGETS = ("x86_64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc")
RUNTIME = """Copyright (c) The Rust Project Contributors. It is under the MIT licence or the Apache License 2.0, whose
texts are in LICENSE-MIT and LICENSE-APACHE. Its compiler-builtins are under both, the second with LLVM's exception.
On Unix, CMake's libraries keep only the few functions of it that they call. Cargo's libraries and those for Windows
have the whole runtime, with the crates that it uses. COPYRIGHT-library.html, in the share/doc/rust folder of the Rust
that built them, lists those with their notices.
"""


def linked_crates(root: Path = ROOT) -> set[tuple[str, str]]:
    """The name and version of each crate that the library is built from, on any target."""
    command = [
        "cargo",
        "tree",
        "--locked",
        "--edges=normal,build",
        "--prefix=none",
        *(f"--target={t}" for t in TARGETS),
    ]
    tree = subprocess.check_output(command, cwd=root, text=True)
    return {(name, version) for name, version in re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE) if name != "smirnov"}


def source_notices(folder: Path) -> list[str]:
    """The copyright notices at the head of a crate's source files, such as Sun's in libm."""
    found = set()
    for path in folder.glob("src/**/*.rs"):
        for comment in re.findall(r"^/\*.*?\*/|(?:^//[^\n]*\n)+", path.read_text(), re.DOTALL | re.MULTILINE):
            if re.search(r"Copyright.*(Permission|Redistribution)", comment, re.DOTALL):
                lines = (
                    re.sub(r"^\s*(/\*+|\*+/|\*|//)\s?|=+$|\*/$", "", line).rstrip() for line in comment.splitlines()
                )
                found.add("\n".join(line for line in lines if not line.lstrip().startswith("origin:")).strip() + "\n")
    return sorted(found)


def text() -> str:
    command = ["cargo", "metadata", "--locked", "--format-version=1"]
    packages = json.loads(subprocess.check_output(command, cwd=ROOT))["packages"]
    linked, sections = linked_crates(), [("Rust's standard library", RUNTIME)]
    for package in sorted(packages, key=lambda each: each["name"]):
        if (package["name"], package["version"]) in linked:
            folder = Path(package["manifest_path"]).parent
            # Where a crate offers a choice, it is used under the MIT licence.
            licences = [*folder.glob("LICENSE-MIT"), *folder.glob("LICENSE.txt")]
            if "MIT" not in re.split(" OR |/", package["license"]) or not licences:
                sys.exit(f"{package['name']} is under {package['license']}, which this script does not know")
            body = "\n".join([licences[0].read_text().strip() + "\n", *source_notices(folder)])
            sections.append((f"{package['name']} {package['version']} ({package['license']})", body))
    head = "smirnov's libraries hold code from these works. `make notices` generates this file.\n"
    return head + "".join(f"\n{'=' * 80}\n{title}\n{'=' * 80}\n\n{body}" for title, body in sections)


if __name__ == "__main__":
    if "--check" not in sys.argv:
        NOTICES.write_text(text())
    elif NOTICES.read_text() != text():
        sys.exit("THIRD-PARTY-NOTICES is stale: run `make notices`")
