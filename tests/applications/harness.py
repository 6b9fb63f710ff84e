"""Runs taylor_green as a user would. ctest sets TAYLOR_GREEN, MPIEXEC and RANKS."""
import csv
import json
import os
import shlex
import subprocess
import tempfile
import time
import unittest
from itertools import pairwise
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PROGRAM = os.environ.get("TAYLOR_GREEN", str(ROOT / "build" / "bin" / "taylor_green"))
MPIEXEC = os.environ.get("MPIEXEC", "mpiexec")
TINY = HERE / "cases" / "tiny.prm"


def read_csv(path):
    with open(path) as file:
        return [{name: float(value) for name, value in row.items()} for row in csv.DictReader(file)]


def checkpoint_header(folder):
    """Reads the header as doc/checkpoints.md describes it."""
    with open(folder / "checkpoint.bin", "rb") as file:
        file.readline()
        size, _ = file.readline().split()
        return json.loads(file.read(int(size)))


def ranks_of(launcher):
    """The process ids of the ranks that an mpiexec has started, in the order of the ranks."""
    def rank(pid):
        variables = Path(f"/proc/{pid}/environ").read_bytes().split(b"\0")
        return next(v for v in variables if v.startswith((b"PMIX_RANK=", b"PMI_RANK=")))

    children = [pid for task in Path(f"/proc/{launcher.pid}/task").iterdir()
                for pid in (task / "children").read_text().split()]
    return sorted(map(int, children), key=rank)


class ApplicationTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)
        self.out = self.scratch / "_é 'a' \"b\" & <c> $d^$ #e"

    def launch(self, command, ranks):
        launcher = [MPIEXEC, "-n", str(ranks)] if ranks > 1 else []
        process = subprocess.Popen([*launcher, *map(str, command)], cwd=self.scratch,
                                   stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE, text=True)
        self.addCleanup(process.terminate)
        return process

    def start(self, *arguments, ranks=1):
        return self.launch([PROGRAM, *arguments], ranks)

    def start_ranks(self, *ranks):
        """Gives each rank its own working directory and arguments.

        A shell does that, since the mpiexec of Debian 13 crashes on such a command of its own.
        """
        lines = ['case "${PMIX_RANK:-$PMI_RANK}" in']
        for rank, (folder, *arguments) in enumerate(ranks):
            command = shlex.join([PROGRAM, *map(str, arguments)])
            lines.append(f"{rank}) cd {shlex.quote(str(folder))} && exec {command} ;;")
        script = self.scratch / "ranks.sh"
        script.write_text("\n".join([*lines, "esac"]))
        return self.launch(["sh", script], len(ranks))

    def start_case(self, *settings, file=TINY, out=None, ranks=1, resume=False):
        options = [f"--set={text}" for text in (f"Output/Directory={out or self.out}", *settings)]
        return self.start(file, *options, *["--resume"] * resume, ranks=ranks)

    def finish(self, process, status=0):
        """Returns what the process printed. A failure must come with exactly one message."""
        stdout, stderr = process.communicate(timeout=600)
        self.assertEqual(process.returncode, status, stdout + stderr)
        self.assertEqual(stderr.count("Error: "), 1 if status else 0, stderr)
        return stdout + stderr

    def run_case(self, *settings, status=0, **options):
        return self.finish(self.start_case(*settings, **options), status)

    def run_script(self, name, *arguments, status=0):
        done = subprocess.run([ROOT / "scripts" / name, *map(str, arguments)], cwd=self.scratch,
                              capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stdout + done.stderr

    def wait_for(self, condition, process):
        while not condition():
            self.assertIsNone(process.poll(), "the run ended too early")
            time.sleep(0.002)

    def rows(self, out=None):
        return read_csv((out or self.out) / "dissipation.csv")

    def summary(self, out=None):
        return json.loads(((out or self.out) / "summary.json").read_text())

    def assert_same_rows(self, rows, expected, tolerance=1e-11, key="time"):
        self.assertEqual([row[key] for row in rows], [row[key] for row in expected])
        for row, other in zip(rows, expected):
            for name, value in other.items():
                self.assertAlmostEqual(row[name], value, delta=tolerance,
                                       msg=f"{name} at {key} = {row[key]}")

    def assert_budget_closes(self, rows):
        tolerance = 1e-8 * max(row["viscous"] for row in rows)
        for row in rows:
            terms = (row["viscous"] + row["convective"] + row["stabilization"] + row["model"]
                     - row["power_input"] - row["boundary_power"])
            self.assertAlmostEqual(row["dissipation_rate"], terms, delta=tolerance)
            self.assertAlmostEqual(row["physical"] + row["numerical"], row["viscous"],
                                   delta=tolerance)
            self.assertGreater(row["numerical"], -tolerance)

        # The rate must account for the energy that is lost. While it is monotone between two rows,
        # its integral lies between the two rectangles, and so within `doubt` of the trapezoid.
        integral = doubt = 0
        for early, late in pairwise(rows):
            half_step = (late["time"] - early["time"]) / 2
            integral += half_step * (late["dissipation_rate"] + early["dissipation_rate"])
            doubt += half_step * abs(late["dissipation_rate"] - early["dissipation_rate"])
        self.assertAlmostEqual(rows[0]["kinetic_energy"] - rows[-1]["kinetic_energy"], integral,
                               delta=doubt + tolerance)
