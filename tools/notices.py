"""Writes THIRD-PARTY-NOTICES and the R package's AUTHORS from the lock file. With --check it fails if one is stale."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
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


def linked_packages() -> list[Any]:
    command, linked = ["cargo", "metadata", "--locked", "--format-version=1"], linked_crates()
    packages = json.loads(subprocess.check_output(command, cwd=ROOT))["packages"]
    return sorted(
        (each for each in packages if (each["name"], each["version"]) in linked), key=lambda each: each["name"]
    )


def authors(packages: list[Any]) -> str:
    """For CRAN, as each crate's manifest names them. A manifest that names none leaves the crate's own name."""
    lines = []
    for each in packages:
        names = ", ".join(re.sub(r" <.*", "", name) for name in each["authors"]) or f"the authors of {each['name']}"
        lines.append(f"{each['name']} {each['version']} ({each['license']}): {names}\n")
    return "The authors of the Rust crates in this package. THIRD-PARTY-NOTICES has their licences.\n\n" + "".join(
        lines
    )


def notices(packages: list[Any]) -> str:
    sections = [("Rust's standard library", RUNTIME)]
    for package in packages:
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
    linked = linked_packages()
    for name, text in {"THIRD-PARTY-NOTICES": notices(linked), "bindings/r/inst/AUTHORS": authors(linked)}.items():
        if "--check" not in sys.argv:
            (ROOT / name).write_text(text)
        elif (ROOT / name).read_text() != text:
            sys.exit(f"{name} is stale: run `make notices`")
