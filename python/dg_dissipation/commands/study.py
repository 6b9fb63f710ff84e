"""Runs taylor_green for several values of an entry, and draws the runs in one figure.

By default this is the paper's study of four penalties. A run that is complete is skipped, and
one that was interrupted or now ends later is resumed, if its entries and the contents of its
mesh file and of its initial state are still the same. For example:

  scripts/study --vary Discretization/Degree 2 3 4 --set "Time/End time=10"
"""
import argparse
import itertools
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote

from ..sweeps.sweep import ROOT, Case, add_shared_options, complete, draw, prepare, slug

PAPER_STUDY = ["Discretization/Penalty factor", "2", "1.5", "1.25", "1"]
PAPER_FLOW = {"Mesh/Dimension": "3", "Flow/Reynolds number": "1600",
              "Flow/Initial velocity": "taylor-green"}
REFERENCE = ROOT / "doc" / "data" / "reference_k8_n16.csv"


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


def study(args: argparse.Namespace) -> int:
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


def main() -> int:
    try:
        return study(parse_arguments())
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command continues the study.")
