"""Random numbers, names with odd bytes, many rows, and signals to a script."""
import os
import re
import resource
import signal
import subprocess
import time

from harness import MPIEXEC, PROGRAM, ROOT, TINY, ApplicationTest, checkpoint_header

ONE_CELL = ["Mesh/Cells=1", "Discretization/Degree=1", "Time/Time step=auto"]


class OddInputs(ApplicationTest):
    def initial_energy(self, velocity, *settings, **options):
        self.run_case(f"Flow/Initial velocity={velocity}", "Time/End time=0", "Mesh/Cells=24",
                      "Discretization/Degree=1", *settings, **options)
        return self.rows()[0]["kinetic_energy"]

    def test_random_numbers_depend_on_the_seed_and_the_position_alone(self):
        for mesh in ([], ["Discretization/Method=dg", "Mesh/Local refinements=1",
                          "Mesh/Refinement region=rand() - 0.5"]):
            for velocity in ("rand() - 0.5; RND () - 0.5", "rand_seed(3) - rand_seed(4); 0"):
                self.assertAlmostEqual(self.initial_energy(velocity, *mesh, ranks=3)
                                       / self.initial_energy(velocity, *mesh), 1, delta=1e-9)
        self.assertEqual(self.initial_energy("rand_seed(3) - rand_seed(3); 0"), 0)

    def test_random_numbers_are_uniform_and_independent(self):
        # The projection averages most of the noise away, and leaves the mean.
        for velocity, mean in {"rand()": 1 / 2, "rand_seed(1)^2": 1 / 3, "rand()*rand()": 1 / 4,
                               "rand_seed(1)*rand_seed(2)": 1 / 4}.items():
            self.assertAlmostEqual((2 * self.initial_energy(velocity + "; 0"))**0.5, mean,
                                   delta=0.008, msg=velocity)

    def test_number_may_be_an_expression(self):
        self.run_case("Time/End time=2/7", "Output/Interval=1/7")
        self.assertAlmostEqual(self.rows()[-1]["time"], 2 / 7, delta=1e-15)

    def test_names_with_odd_bytes(self):
        def run(*arguments):
            return subprocess.check_output([PROGRAM, *arguments], cwd=self.scratch)

        for name in (b"two\nlines", b"r\xe9sultats", b"end ", b"\\x41", "a\u00a0b".encode()):
            (self.scratch / os.fsdecode(name + b".prm")).write_bytes(TINY.read_bytes())
            run(name + b".prm")
            folder = b"results/" + name
            again = run(folder + b"/effective_parameters.prm", "--get", "Output/Directory")
            self.assertEqual(again, folder + b"\n")

        later = [TINY, b"--set=Flow/Initial state=results/r\xe9sultats"]
        run(*later)
        self.assertIn(b"Resuming", run("results/tiny/effective_parameters.prm", "--resume"))

    def test_rows_count_in_the_memory(self):
        done = subprocess.run(
            [PROGRAM, TINY, "--set=Output/Interval=1e-6"], cwd=self.scratch, capture_output=True,
            text=True, check=False,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (3 << 29, 3 << 29)))
        self.assertEqual(done.returncode, 2, done.stderr)
        self.assertIn("GiB of memory", done.stderr)

    def test_last_checkpoint_has_all_of_many_rows(self):
        self.run_case(*ONE_CELL, "Output/Interval=2e-4", "Output/Checkpoint interval=0.02")
        self.assertEqual(checkpoint_header(self.out)["budgets"].count("\n"), 5002)

    def test_script_passes_a_signal_on(self):
        for number in (signal.SIGUSR1, signal.SIGTERM):
            out = self.scratch / number.name
            script = self.launch(
                ["bash", "-ec", 'source "$0"; run_with_signals "$@"; echo after',
                 ROOT / "scripts" / "common.sh", MPIEXEC, "-n", 2, PROGRAM, TINY,
                 f"--set=Output/Directory={out}", "--set=Time/End time=1e5"], 1)
            self.wait_for((out / "checkpoint.bin").exists, script)
            time.sleep(0.1)
            script.send_signal(number)
            self.assertRegex(self.finish(script), re.compile("Stopped by SIGUSR1.*after\n", re.S))
