"""Holds every library crate's public items to those of the last release.

cargo-semver-checks would build each crate of each tree on its own. It is many times quicker to
give it the rustdoc JSON of one `cargo doc` of each tree.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

RELEASE = "387fabd"
CHECKER_VERSION = "0.51.0"

ROOT = Path(__file__).resolve().parent.parent
CHECKER = ROOT / ".tools/semver/bin/cargo-semver-checks"
WORK = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "released"

# Messages and services may grow in ways that Rust counts as breaks. `buf breaking` holds them.
GENERATED = re.compile(r"/out/aula\.[\w.]+\.rs:\d+")


def output(*command: str | Path) -> bytes:
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout


def install_checker() -> None:
    if CHECKER.exists() and CHECKER_VERSION in output(CHECKER, "--version").decode().split():
        return
    print("Installing cargo-semver-checks into .tools, which takes minutes", file=sys.stderr)
    package = f"cargo-semver-checks@{CHECKER_VERSION}"
    output("cargo", "install", "--locked", "--root", CHECKER.parents[1], package)


def document(tree: Path, destination: Path) -> None:
    """Writes a JSON file for each library of the tree."""
    build = WORK / "build"
    environment = os.environ | {
        "CARGO_TARGET_DIR": str(build),
        # JSON is an unstable output of rustdoc.
        "RUSTC_BOOTSTRAP": "1",
        "RUSTDOCFLAGS": "-Z unstable-options --output-format json --cap-lints allow"
        " --document-private-items --document-hidden-items",
    }
    # The trees share their dependencies' builds, and Cargo would take one's crates for the other's.
    clean = ["cargo", "clean", "--workspace", "--quiet"]
    doc = ["cargo", "doc", "--workspace", "--lib", "--all-features", "--no-deps", "--locked"]
    for folder in (build / "doc", destination):
        shutil.rmtree(folder, ignore_errors=True)
    for command in (clean, doc):
        subprocess.run(command, cwd=tree, env=environment, check=True)
    (build / "doc").rename(destination)


def released_docs() -> Path:
    # The JSON's format changes with the toolchain.
    toolchain = output("rustdoc", "--version").decode().split()[1]
    docs, tree = WORK / f"{RELEASE}-{toolchain}", WORK / RELEASE
    if not docs.exists():
        tree.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-xC", tree], input=output("git", "archive", RELEASE), check=True)
        document(tree, docs)
    return docs


def breaks(released: Path, current: Path) -> list[str]:
    """What a crate has broken, each with the name of the check that found it."""
    if not current.exists():
        return ["the crate is gone"]
    files = ["--baseline-rustdoc", str(released), "--current-rustdoc", str(current)]
    command = [str(CHECKER), "semver-checks", "--release-type", "minor", "--color", "never", *files]
    checked = subprocess.run(command, capture_output=True, text=True, check=False)
    failures = re.findall(
        r"^--- failure (.*?) ---$.*?^Failed in:\n(.*?)(?:\n\n|\Z)",
        checked.stdout,
        re.DOTALL | re.MULTILINE,
    )
    found = [f"{check}: {item.strip()}" for check, items in failures for item in items.splitlines()]
    if checked.returncode != 0 and not found:
        return [f"the check did not run:\n{checked.stdout}{checked.stderr}"]
    return [line for line in found if not GENERATED.search(line)]


def main() -> int:
    install_checker()
    released, current = sorted(released_docs().glob("*.json")), WORK / "current"
    if not released:
        sys.exit(f"{RELEASE} has no documented library; remove {WORK}, and run this again")
    document(ROOT, current)
    is_broken = False
    for crate in released:
        found = breaks(crate, current / crate.name)
        print(f"{crate.stem}: {'BREAKS' if found else 'keeps'} the items of {RELEASE}")
        for line in found:
            print(f"  {line}")
        is_broken |= bool(found)
    return int(is_broken)


if __name__ == "__main__":
    sys.exit(main())
