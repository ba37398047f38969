"""Writes THIRD-PARTY-NOTICES from Cargo.lock; with --check, fails if that file is out of date.

It lists each crate that is linked into rsvol, with the licence files that the crate ships.
"""

import json
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOTICES = ROOT / "THIRD-PARTY-NOTICES"
TARGETS = [
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
]
LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)
PREFACE = """\
The rsvol command holds code of the Rust standard library (MIT OR Apache-2.0) and of the crates
below. Their licences and notices follow the list. This file is written by .ci/notices.py.
"""
RULE = "=" * 80


@dataclass(frozen=True)
class Crate:
    title: str
    licence: str
    repository: str | None
    folder: Path


def cargo(*args: str) -> str:
    command = ["cargo", *args, "--locked"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_crates() -> list[Crate]:
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", *targets)
    linked = {line.removesuffix(" (*)") for line in tree.splitlines()}
    crates = []
    for package in json.loads(cargo("metadata", "--format-version=1"))["packages"]:
        title = f"{package['name']} v{package['version']}"
        if title in linked:
            folder = Path(package["manifest_path"]).parent
            crates.append(Crate(title, package["license"], package["repository"], folder))
    return sorted(crates, key=lambda crate: crate.title)


def licence_files(crate: Crate, crates: list[Crate]) -> list[Path]:
    """A crate that ships none takes those of another from the same repository."""
    kin = [other for other in crates if crate.repository and other.repository == crate.repository]
    for source in [crate, *kin]:
        files = [path for path in source.folder.iterdir() if LICENCE_FILE.search(path.name)]
        if files and source.licence == crate.licence:
            return sorted(files)
    sys.exit(f"{crate.title} ships no licence file")


def notices() -> str:
    crates = linked_crates()
    # Texts that differ only in their spacing are given once.
    texts: dict[str, str] = {}
    users: dict[str, list[str]] = {}
    for crate in crates:
        for path in licence_files(crate, crates):
            text = path.read_text(encoding="utf-8")
            words = " ".join(text.split())
            texts.setdefault(words, "\n".join(line.rstrip() for line in text.splitlines()))
            users.setdefault(words, []).append(f"{crate.title}, {path.name}")
    parts = [PREFACE, *(f"{crate.title}: {crate.licence}" for crate in crates)]
    for words, text in texts.items():
        parts += ["", RULE, *users[words], RULE, text.rstrip()]
    return "\n".join(parts) + "\n"


def main() -> None:
    if sys.argv[1:] != ["--check"]:
        NOTICES.write_text(notices(), encoding="utf-8")
    elif NOTICES.read_text(encoding="utf-8") != notices():
        sys.exit(f"{NOTICES.name} does not match Cargo.lock; run python3 .ci/notices.py")


if __name__ == "__main__":
    main()
