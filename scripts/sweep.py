#!/usr/bin/env python3
"""Runs taylor_green for several values of an entry, and draws the runs in one figure.

By default this is the paper's study of four penalties. A run that is complete is skipped, and
one that was interrupted or now ends later is resumed. For example:

  scripts/study --vary Discretization/Degree 2 3 4 --set "Time/End time=10"
"""
import argparse
import itertools
import math
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

ROOT = Path(__file__).resolve().parent.parent
PAPER_STUDY = ["Discretization/Penalty factor", "2", "1.5", "1.25", "1"]
PAPER_FLOW = {"Dimension": "3", "Reynolds number": "1600", "Initial velocity": "taylor-green"}
REFERENCE = ROOT / "doc" / "data" / "reference_k8_n16.csv"


def entries_of(prm: str) -> dict[str, str]:
    """The entries of a file that taylor_green printed, apart from those that change no result."""
    entries = dict(re.findall(r"^ *set (.+?) = ?(.*)$", prm, re.MULTILINE))
    return {name: value for name, value in entries.items()
            if name not in ("Directory", "Wall time limit", "Checkpoint interval")}


def slug(name: str) -> str:
    return "_".join(name.split("/")[-1].lower().split())


@dataclass
class Run:
    label: str
    folder: Path
    command: list[str]
    entries: dict[str, str]

    def earlier_entries(self) -> dict[str, str]:
        file = self.folder / "effective_parameters.prm"
        return entries_of(file.read_text(errors="replace")) if file.exists() else {}

    def is_complete(self) -> bool:
        try:
            last_row = (self.folder / "dissipation.csv").read_text().splitlines()[-1]
            time = float(last_row.split(",")[0])
        except (OSError, IndexError, ValueError):
            return False
        return (self.earlier_entries() == self.entries
                and math.isclose(time, float(self.entries["End time"])))

    def can_resume(self) -> bool:
        earlier, end_time = self.earlier_entries(), self.entries["End time"]
        return (earlier | {"End time": end_time} == self.entries
                and float(earlier["End time"]) <= float(end_time))


def launch(command: list[str], n_ranks: int) -> subprocess.CompletedProcess[str]:
    # Instances of Open MPI that share a temporary folder race to create and remove it.
    with tempfile.TemporaryDirectory() as scratch:
        return subprocess.run(
            ["mpirun", "-np", str(n_ranks), *command], stdin=subprocess.DEVNULL,
            capture_output=True, text=True, errors="replace", check=False,
            env=os.environ | {"TMPDIR": scratch, "OMPI_MCA_orte_tmpdir_base": scratch,
                              "OMPI_MCA_hwloc_base_binding_policy": "none",
                              "OMPI_MCA_orte_execute_quiet": "1"})


def prepare(args: argparse.Namespace, values: tuple[str, ...]) -> Run:
    """Has the program check the parameters, so that a typo shows before the first run starts."""
    changes = [(name, value) for (name, *_), value in zip(args.vary, values)]
    folder = args.output / ",".join(f"{slug(n)}={quote(v, safe=' ,*')}" for n, v in changes)
    command = [str(args.program), str(args.file), f"--set=Output/Directory={folder}",
               *(f"--set={text}" for text in args.set), *(f"--set={n}={v}" for n, v in changes)]
    done = launch([*command, "--print-parameters"], 1)
    if done.returncode:
        raise subprocess.CalledProcessError(done.returncode, command, stderr=done.stderr)
    label = ", ".join(f"{name.split('/')[-1]} = {value}" for name, value in changes)
    return Run(label, folder, command, entries_of(done.stdout))


def execute(run: Run, n_ranks: int) -> bool:
    resume = ["--resume"] if run.can_resume() else []
    print(f"{run.label}: {'resuming' if resume else 'running'}\n", end="", flush=True)
    done = launch(run.command + resume, n_ranks)
    is_complete = done.returncode == 0 and run.is_complete()
    shown = ("Earlier results", "Stopped", "Peak", "  lifted", "  broken", "Wall time")
    report = [f"{run.label}: {'finished' if is_complete else 'did not finish'}",
              *(line for line in done.stdout.splitlines() if line.startswith(shown)),
              *done.stderr.splitlines()]
    print("\n    ".join(report) + "\n", end="", flush=True)
    return is_complete


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/study", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE.prm",
                        default=ROOT / "prm" / "paper_penalty_1.prm", help="default: the paper's")
    parser.add_argument("--vary", nargs="+", action="append", metavar=("Section/Name", "VALUE"),
                        help="repeat it to run all combinations")
    parser.add_argument("--set", action="append", default=[], metavar="Section/Name=value",
                        help="changes an entry in all runs")
    parser.add_argument("--output", type=Path, metavar="FOLDER",
                        help="default: results/study, or results/study_NAME with --vary")
    parser.add_argument("--reference", action="append", type=Path, metavar="FILE",
                        help="a curve to compare with (default, for the paper's flow: k = 8 on "
                             "16^3 cells)")
    parser.add_argument("--jobs", type=int, help="runs at a time (default: one per core); they "
                                                 "share the cores evenly")
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "bin" / "taylor_green")
    args = parser.parse_args()

    if any(len(values) < 1 or len(set(values)) < len(values) for _, *values in args.vary or []):
        parser.error("--vary needs an entry, and then values that differ")
    if args.jobs is not None and args.jobs < 1:
        parser.error("--jobs must be positive")
    name = "_".join(["study", *(slug(entry) for entry, *_ in args.vary or [])])
    args.output = args.output or Path("results", name)
    args.vary = args.vary or [PAPER_STUDY]
    return args


def main() -> int:
    args = parse_arguments()
    n_cores = len(os.sched_getaffinity(0))
    n_jobs = args.jobs or n_cores
    with ThreadPoolExecutor(n_jobs) as pool:
        combinations = itertools.product(*(values for _, *values in args.vary))
        try:
            runs = list(pool.map(lambda values: prepare(args, values), combinations))
        except subprocess.CalledProcessError as error:
            sys.stderr.write(error.stderr)
            return error.returncode

        pending = []
        for run in runs:
            if run.is_complete():
                print(f"{run.label}: complete, skipped", flush=True)
            else:
                pending.append(run)
        n_ranks = max(1, n_cores // min(n_jobs, len(pending) or 1))
        succeeded = all(list(pool.map(lambda run: execute(run, n_ranks), pending)))

    runs = [run for run in runs if run.is_complete()]
    if not runs:
        return 1
    is_paper_flow = all(PAPER_FLOW.items() <= run.entries.items() for run in runs)
    references = args.reference or ([REFERENCE] if is_paper_flow and REFERENCE.exists() else [])
    status = subprocess.call(
        [ROOT / "scripts" / "plot", f"--output={args.output}",
         *(f"--label={run.label}" for run in runs), *(f"--reference={r}" for r in references),
         "--", *(run.folder for run in runs)])
    return status if succeeded else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command continues the study.")
