#!/usr/bin/env python3
"""Runs clang-tidy on the translation units of a unity build. scripts/lint calls it."""
import argparse
import json
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def members(unit: Path) -> list[Path]:
    """The sources that a unity file includes, or the file itself."""
    names = re.findall(r'^#include "(.+\.cc)"', unit.read_text(), re.MULTILINE)
    return [(unit.parent / name).resolve() for name in names] or [unit]


def drop_gcc_flags(build: Path) -> None:
    """Clang stops at a flag of code generation that it does not know."""
    database = build / "compile_commands.json"
    database.write_text(database.read_text().replace(" -fno-gnu-unique", ""))


def translation_units(build: Path, files: set[Path]) -> list[Path]:
    """Longest first. A source outside every target borrows the flags of a neighbour."""
    commands = json.loads((build / "compile_commands.json").read_text())
    units = {Path(command["file"]).resolve() for command in commands}
    covered = {source for unit in units for source in members(unit)}
    units |= {file for file in files - covered if file.suffix == ".cc"}
    return sorted(units, key=lambda unit: -sum(file.stat().st_size for file in members(unit)))


def tidy(build: Path, unit: Path) -> tuple[bool, set[Path]]:
    """Whether the unit is clean, and the files that clang-tidy read for it."""
    start = time.monotonic()
    done = subprocess.run(
        ["clang-tidy-14", "--quiet", f"-p={build}", f"--config-file={ROOT / '.clang-tidy'}",
         "--extra-arg=-H", "--extra-arg=-fshow-skipped-includes",
         "--extra-arg=-Wno-unknown-warning-option", str(unit)],
        capture_output=True, text=True, check=False)
    include = re.compile(r"^\.+ (.+)\n", re.MULTILINE)
    report = f"{unit.relative_to(ROOT)}: {time.monotonic() - start:.0f} s\n"
    if done.returncode:
        report += done.stdout + include.sub("", done.stderr)
    print(report, end="", flush=True)
    headers = set(include.findall(done.stderr))
    return done.returncode == 0, {unit, *(Path(name).resolve() for name in headers)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a configured unity build")
    parser.add_argument("files", type=Path, nargs="+", help="all C++ files of the project")
    parser.add_argument("--pattern", default="", help="selects units by their path")
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()

    drop_gcc_flags(args.build)
    files = {file.resolve() for file in args.files}
    units = [unit for unit in translation_units(args.build, files)
             if re.search(args.pattern, str(unit.relative_to(ROOT)))]
    if not units:
        sys.exit(f"No target matches '{args.pattern}'.")
    with ThreadPoolExecutor(args.jobs) as pool:
        results = list(pool.map(lambda unit: tidy(args.build, unit), units))

    unread = set() if args.pattern else files.difference(*(read for _, read in results))
    for file in sorted(unread):
        print(f"{file.relative_to(ROOT)}: no source file includes it, so it was not checked")
    return 0 if all(clean for clean, _ in results) and not unread else 1


if __name__ == "__main__":
    sys.exit(main())
