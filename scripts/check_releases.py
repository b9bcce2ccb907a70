#!/usr/bin/env python3
"""Checks that the library's tests, benchmarks and doc examples of each release compile against today's library.

A release is a folder VERSION-COMMIT in server/tests/releases. Its commit must be in the clone.
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "releases"
DOC_LINE = re.compile(r"^ *//[/!] ?(.*)$", re.MULTILINE)
CODE_BLOCK = re.compile(r"^```(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
HIDING_MARK = re.compile(r"^ *#( |$)", re.MULTILINE)
RUST_BLOCKS = {"", "rust", "no_run", "should_panic"}


def doc_examples(crate: Path) -> Iterator[str]:
    """Each example as a function, which may end in a `Result` as rustdoc allows."""
    for file in sorted([*crate.glob("README.md"), *crate.glob("src/**/*.rs")]):
        text = file.read_text(encoding="utf-8")
        markdown = text if file.suffix == ".md" else "\n".join(DOC_LINE.findall(text))
        for number, (kind, code) in enumerate(CODE_BLOCK.findall(markdown), 1):
            if RUST_BLOCKS.issuperset(kind.split(",")):
                name = re.sub(r"\W", "_", f"{file.relative_to(crate)}_{number}".lower())
                yield f"fn {name}() -> impl Sized {{\n{HIDING_MARK.sub('', code)}}}\n"


def replace(file: Path, old: str, new: str) -> None:
    text = file.read_text(encoding="utf-8")
    if old not in text:
        sys.exit(f"{file.name} of the release lacks {old}")
    file.write_text(text.replace(old, new, 1), encoding="utf-8")


def compiles(commit: str, folder: Path) -> bool:
    """Turns the release's library into a crate that has only its tests and examples, and uses today's."""
    wanted = ["Cargo.toml", "Cargo.lock", "analysis"]
    archive = subprocess.run(["git", "archive", commit, *wanted], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder)
    crate = folder / "analysis"
    examples = list(doc_examples(crate))
    if not examples:
        sys.exit(f"Found no doc example in {commit}.")
    shutil.rmtree(crate / "src")
    (crate / "src").mkdir()
    (crate / "src/lib.rs").write_text("#![allow(unused)]\n" + "".join(examples), encoding="utf-8")
    replace(folder / "Cargo.toml", ', "server"', "")
    replace(crate / "Cargo.toml", 'name = "tokenplan-analysis"', f'name = "release-{commit}"')
    today = f"tokenplan-analysis.path = '{ROOT / 'analysis'}'"
    replace(crate / "Cargo.toml", "[dependencies]", f"[dependencies]\n{today}")
    check = ["cargo", "check", "--quiet", "--all-targets", "--target-dir", str(TARGET)]
    passed = subprocess.run(check, cwd=folder, check=False).returncode == 0
    print(f"{commit}: tests, benchmarks and {len(examples)} doc example(s) {'compile' if passed else 'do not compile'}")
    return passed


def main() -> None:
    commits = [release.name.rpartition("-")[2] for release in sorted(ROOT.glob("server/tests/releases/*-*"))]
    with tempfile.TemporaryDirectory() as scratch:
        results = [compiles(commit, Path(scratch, commit)) for commit in commits]
    sys.exit(0 if results and all(results) else 1)


if __name__ == "__main__":
    main()
