#!/usr/bin/env python3
"""Runs taylor_green for several values of an entry, and draws the runs in one figure.

By default this is the paper's study of four penalties. A run that is complete is skipped, and
one that was interrupted or now ends later is resumed, if its entries and the contents of its
mesh file are still the same. For example:

  scripts/study --vary Discretization/Degree 2 3 4 --set "Time/End time=10"
"""
import argparse
import itertools
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

ROOT = Path(__file__).resolve().parent.parent
PAPER_STUDY = ["Discretization/Penalty factor", "2", "1.5", "1.25", "1"]
PAPER_FLOW = {"Mesh/Dimension": "3", "Flow/Reynolds number": "1600",
              "Flow/Initial velocity": "taylor-green"}
REFERENCE = ROOT / "doc" / "data" / "reference_k8_n16.csv"
MESH, END_TIME = "Mesh/File", "Time/End time"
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


def stored_mesh(folder: Path, prm: str) -> str:
    """The first release named the contents of the mesh file in the checkpoint only."""
    if comment := re.search(f"^# {MESH} was (.*)$", prm, re.M):
        return comment[1]
    try:
        with open(folder / "checkpoint.bin", "rb") as file:
            file.readline(100)
            size = min(int(file.readline(100).split()[0]), os.fstat(file.fileno()).st_size)
            return str(json.loads(file.read(size))["parameters"][MESH])
    except (OSError, LookupError, ValueError):
        return "an unknown file"


def slug(name: str) -> str:
    return "_".join(name.split("/")[-1].lower().split())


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
        return self.defaults | entries

    def has_all_output(self) -> bool:
        """A run may be killed after its last row, and before the last spectrum or snapshot."""
        def reaches(times: list[float], wanted: float) -> bool:
            return any(math.isclose(time, wanted) for time in times)

        end_time = float(self.entries[END_TIME])
        wanted = [float(time) for time in self.entries["Output/Spectrum times"].split(",") if time]
        spectra = times_in(self.folder / "spectra.csv")
        snapshots = re.findall('timestep="(.*?)"', text_of(self.folder / "fields.pvd"))
        return (reaches(times_in(self.folder / "dissipation.csv")[-1:], end_time)
                and all(reaches(spectra, time) for time in wanted if time <= end_time)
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
    return entries | {MESH: describe_mesh(entries[MESH])}


def prepare(args: argparse.Namespace, values: tuple[str, ...], defaults: Entries) -> Run:
    """Has the program check the parameters, so that a typo shows before the first run starts."""
    changes = [(name, value) for (name, *_), value in zip(args.vary, values)]
    folder = args.output / ",".join(f"{slug(n)}={quote(v, safe=' ,*')}" for n, v in changes)
    command = [str(args.program), str(args.file), f"--set=Output/Directory={folder}",
               *(f"--set={text}" for text in args.set), *(f"--set={n}={v}" for n, v in changes)]
    label = ", ".join(f"{name.split('/')[-1]} = {value}" for name, value in changes)
    return Run(label, folder, command, ask_for_entries(command), defaults)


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
            defaults = ask_for_entries([str(args.program)])
            runs = list(pool.map(lambda values: prepare(args, values, defaults), combinations))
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
    # The other pictures are always drawn anew. This one might be left from other runs.
    (args.output / "spectra.png").unlink(missing_ok=True)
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
