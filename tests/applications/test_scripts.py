"""The plots and the sweep."""
import os
import shutil
import subprocess
import sys

from harness import PROGRAM, ROOT, TINY, ApplicationTest
from synthetic import module, write_budget

PNG = b"\x89PNG"


class Scripts(ApplicationTest):
    def test_plots(self):
        self.run_case("Output/Spectrum times=0, 1")
        reference = self.scratch / "dns.txt"
        reference.write_text("0 0.600 0.03 1\n1.0 0.565 0.04 1\n9 0.405 0 0\n")
        paths = self.run_script("plot", self.out, "--reference", reference).splitlines()
        names = ["spectra.png", "budget.png", "dissipation.png"]
        self.assertEqual(paths[-3:], [str(self.out / name) for name in names])
        for name in names:
            self.assertEqual((self.out / name).read_bytes()[:4], PNG)

        plot = module("commands.plot")
        figure = plot.draw_dissipation(plot.read_runs([self.out], [self.out.name]),
                                       [plot.read_reference(reference, 0, 1)])
        energy, rate, broken, lifted = figure.axes
        self.assertEqual(broken.get_ylim(), lifted.get_ylim())
        self.assertEqual(list(rate.lines[1].get_ydata()), [0.03, 0.04])
        for axes, column in ((broken, "numerical_broken"), (lifted, "numerical")):
            self.assertEqual(list(axes.lines[2].get_ydata()), [row[column] for row in self.rows()])
        label = energy.get_legend().get_texts()[0].get_text()
        self.assertEqual(label.replace(r"\$", "$"), self.out.name)

        reference.write_text("0 0,6 0.03\n")
        self.assertIn("dns.txt, line 1",
                      self.run_script("plot", self.out, "--reference", reference, status=2))

        self.run_case()
        self.assertEqual((self.out / "earlier_1" / "dissipation.png").read_bytes()[:4], PNG)

    def test_launchers_ignore_the_working_directory_and_write_no_bytecode(self):
        checkout = self.scratch / "a checkout"
        for folder in ("python", "scripts"):
            shutil.copytree(ROOT / folder, checkout / folder,
                            ignore=shutil.ignore_patterns("__pycache__"))
        for name in ("dg_dissipation", "numpy", "argparse"):
            (self.scratch / f"{name}.py").write_text("raise SystemExit('shadowed')")
        (self.scratch / "link").symlink_to(checkout / "scripts" / "plot")
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
        for script, usage in [(self.scratch / "link", "link"),
                              (checkout / "scripts" / "sweep.py", "scripts/study"),
                              (checkout / "scripts" / "model_comparison.py", "scripts/compare")]:
            text = subprocess.check_output([sys.executable, script, "--help"], cwd=self.scratch,
                                           env=environment, text=True)
            self.assertIn(f"usage: {usage}", text)
        self.assertEqual(list(checkout.rglob("*.pyc")), [])

    def test_plot_is_installed_without_the_applications(self):
        (self.scratch / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.18)\nproject(StandIn NONE)\n"
            f'set(CMAKE_INSTALL_BINDIR bin)\ninclude("{ROOT}/cmake/plot_command.cmake")\n')
        for arguments in (["-S", ".", "-B", "b"], ["--install", "b", "--prefix", "a prefix"]):
            subprocess.check_output(["cmake", *arguments], cwd=self.scratch)
        subprocess.check_output([self.scratch / "a prefix" / "bin" / "taylor_green_plot",
                                 write_budget(self.out)])
        self.assertEqual((self.out / "budget.png").read_bytes()[:4], PNG)

    def test_sweep_does_only_what_is_left(self):
        def sweep(*arguments, status=0):
            return self.run_script("sweep.py", TINY, "--program", PROGRAM, "--output", self.out,
                                   "--vary", "Discretization/Degree", *arguments, status=status)

        self.assertIn("from 1 to 8", sweep("1", "9", status=2))
        self.assertFalse(self.out.exists())

        self.assertIn("Degree = 1: running", sweep("1"))
        text = sweep("1", "3")
        self.assertIn("Degree = 1: complete, skipped", text)
        self.assertIn("Degree = 3: running", text)
        self.assertEqual(text.splitlines()[-1], str(self.out / "dissipation.png"))

        self.assertIn("Degree = 3: resuming", sweep("3", "--set", "Time/End time=2"))
        self.assertEqual(len(self.rows(self.out / "degree=3")), 9)
        self.assertIn("Degree = 1: running", sweep("1", "--set", "Flow/Reynolds number=60"))
