#!/usr/bin/env python3
"""Runs taylor_green for several values of an entry, and draws the runs in one figure.

By default this is the paper's study of four penalties. A run that is complete is skipped, and
one that was interrupted or now ends later is resumed, if its entries and the contents of its
mesh file and of its initial state are still the same. For example:

  scripts/study --vary Discretization/Degree 2 3 4 --set "Time/End time=10"
"""
import argparse
import itertools
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

ROOT = Path(__file__).resolve().parent.parent
PAPER_STUDY = ["Discretization/Penalty factor", "2", "1.5", "1.25", "1"]
PAPER_FLOW = {"Mesh/Dimension": "3", "Flow/Reynolds number": "1600",
              "Flow/Initial velocity": "taylor-green"}
REFERENCE = ROOT / "doc" / "data" / "reference_k8_n16.csv"
MESH, INITIAL_STATE, END_TIME = "Mesh/File", "Flow/Initial state", "Time/End time"
OPTIONAL_PICTURES = ("spectra.png", "spectral_budget.png", "statistics.png")
WITHOUT_EFFECT = ("Output/Directory", "Time/Wall time limit", "Output/Checkpoint interval")

Entries = dict[str, str]


def entries_of(prm: str) -> Entries:
    """The entries of a file that taylor_green printed, apart from those that change no result."""
    entries = {f"{section}/{name}": value.replace("\\#", "#")
               for section, text in re.findall(r"^subsection (.+)\n((?: .*\n|\n)*)", prm, re.M)
               for name, value in re.findall(r"^ *set (.+?) = ?(.*?)(?: #)?$", text, re.M)}
    return {name: value for name, value in entries.items() if name not in WITHOUT_EFFECT}


def text_of(file: Path) -> str:
    return os.fsdecode(file.read_bytes()) if file.is_file() else ""


def times_in(table: Path) -> list[float]:
    """The first column, without the header and a last line that was cut off."""
    return [float(line.split(",")[0]) for line in text_of(table).split("\n")[1:-1]]


def describe_mesh(path: str) -> str:
    """In the words of taylor_green. A file that cannot be read is left for it to complain of."""
    try:
        is_file = Path(path).is_file()
        return f"a file with CRC-32 {zlib.crc32(Path(path).read_bytes())}" if is_file else path
    except OSError:
        return path


def checkpoint_header(path: Path) -> Any:
    with open(path, "rb") as file:
        file.readline(100)
        size = min(int(file.readline(100).split()[0]), os.fstat(file.fileno()).st_size)
        return json.loads(file.read(size))


def describe_state(path: str) -> str:
    """As describe_mesh, for a checkpoint or its folder."""
    try:
        file = Path(path, "checkpoint.bin") if Path(path).is_dir() else Path(path)
        return f"a checkpoint with the checksum {checkpoint_header(file)['velocity_checksum']}"
    except (OSError, LookupError, TypeError, ValueError):
        return f"the unreadable {path}"


def stored_contents(entry: str, prm: str) -> str | None:
    comment = re.search(f"^# {entry} was (.*)$", prm, re.M)
    return comment[1] if comment else None


def stored_mesh(folder: Path, prm: str) -> str:
    """The first release named the contents of the mesh file in the checkpoint only."""
    try:
        return (stored_contents(MESH, prm)
                or str(checkpoint_header(folder / "checkpoint.bin")["parameters"][MESH]))
    except (OSError, LookupError, ValueError):
        return "an unknown file"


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


@dataclass
class Run:
    label: str
    folder: Path
    command: list[str]
    entries: Entries
    defaults: Entries

    def earlier_entries(self) -> Entries:
        """What the results in the folder come from. Empty if that is no single set of entries."""
        prm = text_of(self.folder / "effective_parameters.prm")
        entries = entries_of(prm)
        if not entries or re.search("^# Resumed at ", prm, re.M):
            return {}
        if entries.get(MESH):
            entries[MESH] = stored_mesh(self.folder, prm)
        if entries.get(INITIAL_STATE):
            entries[INITIAL_STATE] = stored_contents(INITIAL_STATE, prm) or "an unknown state"
        return self.defaults | entries

    def has_statistics(self) -> bool:
        """True also if none are due. Those of an earlier end time do not count."""
        start = self.entries.get("Statistics/Start time", "none")
        last_but_one = float(self.entries[END_TIME]) - float(self.entries["Output/Interval"])
        if start == "none" or float(start) > last_but_one:
            return True
        summary = json.loads(text_of(self.folder / "summary.json") or "{}")
        end = float(summary.get("statistics", {}).get("end", -math.inf))
        return (end > last_but_one and not math.isclose(end, last_but_one)
                and bool(times_in(self.folder / "statistics.csv")))

    def has_all_output(self) -> bool:
        """A run may be killed after its last row, and before the last spectrum or snapshot."""
        def reaches(times: list[float], wanted: float) -> bool:
            return any(math.isclose(time, wanted) for time in times)

        end_time = float(self.entries[END_TIME])
        wanted = [float(time) for time in self.entries["Output/Spectrum times"].split(",") if time]
        spectra = times_in(self.folder / "spectra.csv")
        # Not every mesh has a budget by wave number, and the first release wrote none.
        budgets = times_in(self.folder / "spectral_budget.csv") or spectra
        snapshots = re.findall('timestep="(.*?)"', text_of(self.folder / "fields.pvd"))
        return (reaches(times_in(self.folder / "dissipation.csv")[-1:], end_time)
                and all(reaches(spectra, time) and reaches(budgets, time)
                        for time in wanted if time <= end_time)
                and self.has_statistics()
                and (float(self.entries["Output/Field interval"]) == 0
                     or reaches([float(time) for time in snapshots], end_time)))

    def is_complete(self) -> bool:
        try:
            return self.earlier_entries() == self.entries and self.has_all_output()
        except (OSError, ValueError):
            return False

    def can_resume(self) -> bool:
        try:
            earlier, end_time = self.earlier_entries(), self.entries[END_TIME]
            return (earlier | {END_TIME: end_time} == self.entries
                    and float(earlier[END_TIME]) <= float(end_time))
        except (OSError, ValueError):
            return False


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
    return entries | {MESH: describe_mesh(entries[MESH])}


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


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/study", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE.prm",
                        default=ROOT / "prm" / "paper_penalty_1.prm", help="default: the paper's")
    parser.add_argument("--vary", nargs="+", action="append", metavar=("Section/Name", "VALUE"),
                        help="repeat it to run all combinations")
    parser.add_argument("--output", type=Path, metavar="FOLDER",
                        help="default: results/study, or results/study_NAME with --vary")
    parser.add_argument("--reference", action="append", type=Path, metavar="FILE",
                        help="a curve to compare with (default, for the paper's flow: k = 8 on "
                             "16^3 cells)")
    add_shared_options(parser)
    args = parser.parse_args()

    if any(len(values) < 1 or len(set(values)) < len(values) for _, *values in args.vary or []):
        parser.error("--vary needs an entry, and then values that differ")
    if args.jobs is not None and args.jobs < 1:
        parser.error("--jobs must be positive")
    name = "_".join(["study", *(slug(entry) for entry, *_ in args.vary or [])])
    args.output = args.output or Path("results", name)
    args.vary = args.vary or [PAPER_STUDY]
    return args


def case_of(args: argparse.Namespace, values: tuple[str, ...]) -> Case:
    changes = [(name, value) for (name, *_), value in zip(args.vary, values)]
    folder = args.output / ",".join(f"{slug(n)}={quote(v, safe=' ,*')}" for n, v in changes)
    label = ", ".join(f"{name.split('/')[-1]} = {value}" for name, value in changes)
    return Case(label, folder, args.file, [*args.set, *(f"{n}={v}" for n, v in changes)])


def main() -> int:
    args = parse_arguments()
    combinations = itertools.product(*(values for _, *values in args.vary))
    try:
        runs = prepare(args.program, [case_of(args, values) for values in combinations], args.jobs)
    except subprocess.CalledProcessError as error:
        sys.stderr.write(error.stderr)
        return error.returncode
    succeeded = complete(runs, args.jobs)

    runs = [run for run in runs if run.is_complete()]
    if not runs:
        return 1
    is_paper_flow = all(PAPER_FLOW.items() <= run.entries.items() for run in runs)
    references = args.reference or ([REFERENCE] if is_paper_flow and REFERENCE.exists() else [])
    status = draw({run.label: run.folder for run in runs}, references, args.output)
    return status if succeeded else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command continues the study.")
