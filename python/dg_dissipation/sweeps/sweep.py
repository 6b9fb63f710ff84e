"""Checks, completes and draws a set of runs."""
import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from .run import (INITIAL_STATE, MESH, START_FILES, Entries, Run, describe_files, describe_state,
                  entries_of)

ROOT = Path(__file__).resolve().parents[3]
OPTIONAL_PICTURES = ("spectra.png", "spectral_budget.png", "statistics.png")


def slug(name: str) -> str:
    return "_".join(name.split("/")[-1].lower().split())


def n_cores() -> int:
    return len(os.sched_getaffinity(0))


@dataclass
class Case:
    label: str
    folder: Path
    file: Path
    # Each is "Section/Name=value".
    settings: list[str]


def launch(command: list[str], n_ranks: int) -> subprocess.CompletedProcess[str]:
    # Instances of Open MPI that share a temporary folder race to create and remove it.
    with tempfile.TemporaryDirectory() as scratch:
        return subprocess.run(
            ["mpirun", "-np", str(n_ranks), *command], stdin=subprocess.DEVNULL,
            capture_output=True, text=True, errors="surrogateescape", check=False,
            env=os.environ | {"TMPDIR": scratch, "OMPI_MCA_orte_tmpdir_base": scratch,
                              "OMPI_MCA_hwloc_base_binding_policy": "none",
                              "OMPI_MCA_orte_execute_quiet": "1"})


def ask_for_entries(command: list[str]) -> Entries:
    done = launch([*command, "--print-parameters"], 1)
    if done.returncode:
        raise subprocess.CalledProcessError(done.returncode, command, stderr=done.stderr)
    entries = entries_of(done.stdout)
    if entries.get(INITIAL_STATE):
        entries[INITIAL_STATE] = describe_state(entries[INITIAL_STATE])
    for name in START_FILES:
        if entries.get(name, "").startswith("/"):
            entries[name] = describe_files(*entries[name].split("; "))
    return entries | {MESH: describe_files(entries[MESH])}


def prepare(program: Path, cases: list[Case], n_jobs: int | None) -> list[Run]:
    """Has the program check the parameters, so that a typo shows before the first run starts."""
    def check(case: Case) -> Run:
        command = [str(program), str(case.file), f"--set=Output/Directory={case.folder}",
                   *(f"--set={text}" for text in case.settings)]
        return Run(case.label, case.folder, command, ask_for_entries(command), defaults)

    # mpirun would fail without a word.
    if not shutil.which(program):
        sys.exit(f"Error: there is no program {program}. Build it, or name one with --program.")
    defaults = ask_for_entries([str(program)])
    with ThreadPoolExecutor(n_jobs or n_cores()) as pool:
        return list(pool.map(check, cases))


def execute(run: Run, n_ranks: int) -> bool:
    resume = ["--resume"] if run.can_resume() else []
    print(f"{run.label}: {'resuming' if resume else 'running'}\n", end="", flush=True)
    done = launch(run.command + resume, n_ranks)
    is_complete = done.returncode == 0 and run.is_complete()
    shown = ("Earlier results", "Stopped", "Peak", "  lifted", "  broken", "Wall time")
    report = [f"{run.label}: {'finished' if is_complete else 'did not finish'}",
              *(line for line in done.stdout.splitlines() if line.startswith(shown)),
              *done.stderr.splitlines()]
    print(os.fsencode("\n    ".join(report)).decode(errors="replace") + "\n", end="", flush=True)
    return is_complete


def complete(runs: list[Run], n_jobs: int | None) -> bool:
    """Does what is left of the runs, and returns whether all of them finished."""
    pending = []
    for run in runs:
        if run.is_complete():
            print(f"{run.label}: complete, skipped", flush=True)
        else:
            pending.append(run)
    n_jobs = min(n_jobs or n_cores(), len(pending) or 1)
    n_ranks = max(1, n_cores() // n_jobs)
    with ThreadPoolExecutor(n_jobs) as pool:
        return all(list(pool.map(lambda run: execute(run, n_ranks), pending)))


def draw(folders: dict[str, Path], references: list[Path], output: Path) -> int:
    """`folders` are those of the runs, by their labels."""
    # The other pictures are always drawn anew. These might be left from other runs.
    for name in OPTIONAL_PICTURES:
        (output / name).unlink(missing_ok=True)
    return subprocess.call(
        [ROOT / "scripts" / "plot", f"--output={output}",
         *(f"--label={label}" for label in folders), *(f"--reference={r}" for r in references),
         "--", *folders.values()])


def add_shared_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--set", action="append", default=[], metavar="Section/Name=value",
                        help="changes an entry in all runs")
    parser.add_argument("--jobs", type=int, help="runs at a time (default: one per core); they "
                                                 "share the cores evenly")
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "bin" / "taylor_green")
