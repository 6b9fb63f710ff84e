import os
import pty
import re
import shutil
import subprocess
from pathlib import Path

from harness import MPIEXEC, PROGRAM, ROOT, TINY, ApplicationTest


class CommandLine(ApplicationTest):
    def test_help_and_version(self):
        self.assertEqual(self.finish(self.start("--help", ranks=2)).count("Usage:"), 1)
        self.assertRegex(self.finish(self.start("--version")), r"^taylor_green \S+ \d+\.\d+.*\n$")

    def test_parameter_reference_is_current(self):
        self.assertEqual(self.finish(self.start("--print-parameters")),
                         (ROOT / "doc" / "parameters.prm").read_text(),
                         "run: build/bin/taylor_green --print-parameters > doc/parameters.prm")

    def test_run_and_repeat_it_from_its_own_parameters(self):
        shutil.copy(TINY, self.scratch / "café 1.5.prm")
        text = self.finish(self.start("café 1.5.prm", "--set", "Time/End time=0.6", ranks=2))
        out = self.scratch / "results" / "café 1.5"
        rows = self.rows(out)
        self.assertEqual([row["time"] for row in rows], [0, 0.25, 0.5, 0.6])
        peak = max(rows, key=lambda row: row["dissipation_rate"])
        self.assertRegex(text, rf"Peak dissipation +{peak['dissipation_rate']:.6g} at")
        self.assertIn(f"{100 * peak['physical'] / peak['dissipation_rate']:.1f}% physical", text)
        self.assertRegex(text, r"\n100% .* left\n")
        self.assertNotIn("\033", text)

        text = self.finish(self.start(out / "effective_parameters.prm"))
        self.assertIn("moved to results/café 1.5/earlier_1", text)
        self.assertEqual(self.rows(out / "earlier_1"), rows)
        self.assert_same_rows(self.rows(out), rows)

    def test_terminal_gets_one_progress_line(self):
        ours, theirs = pty.openpty()
        subprocess.run([MPIEXEC, "-n", "1", PROGRAM, TINY], cwd=self.scratch,
                       stdin=subprocess.DEVNULL, stdout=theirs, check=True)
        text = os.read(ours, 1 << 16).decode()
        os.close(ours)
        os.close(theirs)
        self.assertIn(" left\r\033[K", text)
        self.assertIsNone(re.search(r" left\r*\n", text))

    def test_bad_input_gives_one_message_and_touches_nothing(self):
        for ranks, arguments, cause in [
                (1, [], "No parameter file"),
                (1, [TINY, "--sett"], "Unknown option"),
                (3, ["missing.prm"], "missing.prm: No such file"),
                (2, [TINY, "--set=Mesh/Cels=2"], "'Mesh/Cells'?"),
                (2, [TINY, "--set=Flow/Initial velocity=sin(q); 0"], "not a valid expression"),
                (3, [TINY, "--set=Flow/Initial velocity=sqrt(5 - y); 0"], "not finite at"),
                (1, [TINY, "--set=Flow/Initial velocity=1e200; 0"], "not finite"),
                (1, [TINY, "--set=Flow/Viscosity=0.01"], "'Flow/Reynolds number'?"),
                (2, [TINY, "--set=Flow/Reynolds number=1e-12"], "Integrator = imex"),
                (1, [TINY, "--set=Discretization/Penalty factor=1e14"], "Integrator = imex"),
                (1, [TINY, "--set=Flow/Initial velocity=1e12; 0", "--set=Time/Integrator=imex"],
                 "Convection limits"),
                (2, [TINY, "--set=Mesh/Cells=40000", "--set=Discretization/Degree=8"],
                 "indices"),
                (2, [TINY, "--set=Mesh/Cells=4600", "--set=Discretization/Degree=8"],
                 "GiB of memory"),
                (2, [TINY, "--set=Mesh/File=no.msh", "--set=Discretization/Method=dg"], "no.msh")]:
            with self.subTest(cause):
                text = self.finish(self.start(*arguments, ranks=ranks), status=2)
                self.assertEqual(text.count(cause), 1, text)
                self.assertEqual(list(self.scratch.iterdir()), [])

    def test_endless_run_is_not_resumed_either(self):
        self.run_case("Flow/Reynolds number=1e-12", "Time/End time=0", out=self.scratch / "stiff")
        self.assertIn("would never end",
                      self.run_case("Flow/Reynolds number=1e-12", out=self.scratch / "stiff",
                                    resume=True, status=2))
        self.assertEqual(len(self.rows(self.scratch / "stiff")), 1)

    def test_benchmark_counts_unknowns_and_messages(self):
        def benchmark(*arguments):
            return subprocess.run([MPIEXEC, "-n", "2", Path(PROGRAM).with_name("benchmark"),
                                   *arguments], capture_output=True, text=True, check=False)

        # One exchange of traces, and two transposes in each direction.
        text = benchmark("2:4", "ball").stdout
        self.assertIn(f"{3 * 12**3} unknowns. A stage sends up to 5 messages", text)
        self.assertIn(f"A ball at degree 4, {7 * 4**3 * 3 * 5**3} unknowns", text)
        self.assertEqual(len(re.findall(r"^  \w.*( +\d+\.\d+){3}$", text, re.MULTILINE)), 21, text)

        refused = benchmark("3:4")
        self.assertEqual((refused.returncode, refused.stderr.count("Error: ")), (2, 1))

    def test_warnings(self):
        text = self.run_case("Flow/Initial velocity=sin(x); sin(x)", "Time/End time=0",
                             "Discretization/Penalty factor=0.3", ranks=2)
        self.assertEqual(text.count("Warning: "), 2, text)
        self.assertRegex(text, r"Warning: .*penalty")
        # The projection removes the first of the two components, which have equal norms.
        self.assertIn("changes the initial velocity by 70.", text)
        self.assertEqual(len(self.rows()), 1)
