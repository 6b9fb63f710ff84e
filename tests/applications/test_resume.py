import json
import os
import shutil
import signal
import struct
import time
import zlib

from harness import HERE, ApplicationTest, checkpoint_header, ranks_of, read_csv

SLOW = ["Time/Time step=0.002", "Output/Interval=0.05"]
ENDLESS = [*SLOW, "Time/End time=1e4"]
PICTURES = ["Output/Field interval=0.5", "Output/Spectrum times=0.5, 1"]


def results_in(folder):
    return {path.relative_to(folder): path.read_bytes()
            for pattern in ("*.csv", "*.pvd", "*.prm", "fields/*") for path in folder.glob(pattern)}


def change_header(folder, change):
    """Makes a checkpoint look like that of another release."""
    file, header = folder / "checkpoint.bin", checkpoint_header(folder)
    first_line, sizes, rest = file.read_bytes().split(b"\n", 2)
    change(header)
    text = json.dumps(header).encode()
    file.write_bytes(b"%s\n%d %d\n%s%s" % (first_line, len(text), zlib.crc32(text), text,
                                           rest[int(sizes.split()[0]):]))


class Resume(ApplicationTest):
    def assert_resumes_like_unbroken_run(self, *settings, ranks=1, tolerance=1e-11):
        self.assertIn("Resuming", self.run_case(*settings, ranks=ranks, resume=True))
        self.run_case(*settings, out=self.scratch / "unbroken")
        self.assert_same_rows(self.rows(), self.rows(self.scratch / "unbroken"), tolerance)

    def assert_interrupted_run_resumes(self):
        end_time = float(checkpoint_header(self.out)["time"]) + 0.2
        self.assert_resumes_like_unbroken_run(*SLOW, f"Time/End time={end_time}")

    def test_save_on_two_ranks_and_resume_on_three(self):
        pictures = ["Output/Field interval=0.5", "Output/Spectrum times=0.5, 0.6, 1"]
        self.run_case(*pictures, "Time/End time=0.7", ranks=2)
        self.assert_resumes_like_unbroken_run(*pictures, "Time/End time=1.5", ranks=3)

        unbroken = self.scratch / "unbroken"
        self.assert_same_rows(read_csv(self.out / "spectra.csv"),
                              read_csv(unbroken / "spectra.csv"))
        for name in ("spectral_budget.csv", "spectral_remainder.csv"):
            self.assert_same_rows(read_csv(self.out / name), read_csv(unbroken / name))
        snapshots = [[line for line in open(folder / "fields.pvd") if "<DataSet" in line]
                     for folder in (self.out, unbroken)]
        self.assertEqual(len(snapshots[0]), 4)
        self.assertEqual(*snapshots)

    def test_results_after_the_checkpoint_are_kept(self):
        settings = [*PICTURES, "Output/Checkpoint interval=0", "Time/Time step=0.05"]
        self.run_case(*settings, "Time/Wall time limit=1e-6", resume=True)
        self.run_case(*settings, resume=True, ranks=2)
        self.assertEqual(list(self.out.glob("earlier_*")), [])
        self.assertEqual(len(self.rows()), 5)
        finished = results_in(self.out)

        text = self.run_case(*settings, "Time/Wall time limit=1e-6", resume=True)
        self.assertIn(f"kept in {self.out / 'earlier_1'}", text)
        self.assertEqual([path.name for path in sorted((self.out / "fields").iterdir())],
                         ["flow_00000.0.vtu", "flow_00000.pvtu"])
        self.run_case(*settings, resume=True)
        self.assertEqual(results_in(self.out / "earlier_1"), finished)

    def test_results_beside_the_checkpoint_of_another_run_are_not_adopted(self):
        # The rows of the last are the same, but not the times of its snapshots.
        self.run_case("Output/Field interval=0.5", "Time/End time=0.5", out=self.scratch / "source")
        for setting in ("Flow/Reynolds number=60", "Output/Field interval=0.25"):
            with self.subTest(setting):
                self.out = self.scratch / setting[:4]
                self.run_case(*{setting, "Output/Field interval=0.25"}, "Time/End time=0.25")
                theirs = results_in(self.out)
                shutil.copy(self.scratch / "source" / "checkpoint.bin", self.out)
                self.run_case("Output/Field interval=0.5", resume=True)
                self.assertEqual(results_in(self.out / "earlier_1"), theirs)
                self.assertEqual(list(self.out.glob("fields/flow_00001*")), [])

    def test_change_of_the_time_step_is_recorded(self):
        for is_first_release in (False, True):
            with self.subTest(is_first_release=is_first_release):
                self.out = self.scratch / str(is_first_release)
                self.run_case("Time/End time=0.5")
                if is_first_release:
                    change_header(self.out, lambda header: header.pop("adjustable"))
                before, checkpoint = results_in(self.out), checkpoint_header(self.out)
                self.run_case("Time/Time step=0.01", resume=True)
                self.run_case("Time/Time step=1e-2", "Time/End time=1.25", resume=True)
                self.assertEqual(results_in(self.out / "earlier_1"), before)
                self.assertEqual(checkpoint_header(self.out / "earlier_1"), checkpoint)
                self.assertEqual(
                    (self.out / "effective_parameters.prm").read_text().split("\n\n")[0],
                    "# Resumed at t = 0.5: Time/Time step was 'auto' and is now '0.01'.")

    def test_entry_that_a_checkpoint_lacks_is_at_its_default(self):
        self.run_case("Time/End time=0.5")
        for name in ("Discretization/Upwind factor", "Mesh/Lengths"):
            change_header(self.out, lambda header: header["parameters"].pop(name))
        self.assertIn("Upwind factor was '0' and is now '1'",
                      self.run_case("Discretization/Upwind factor=1", resume=True, status=2))
        self.assert_resumes_like_unbroken_run()

        change_header(self.out, lambda header: header["parameters"].update({"Flow/Gust": "1"}))
        self.assertIn("'Flow/Gust' was '1' and is unknown", self.run_case(resume=True, status=2))

    def test_checkpoint_from_before_a_column_was_appended(self):
        self.run_case(out=self.scratch / "unbroken")
        self.run_case("Time/End time=0.5")
        table = self.out / "dissipation.csv"
        table.write_text("".join(line.rsplit(",", 1)[0] + "\n"
                                 for line in table.read_text().splitlines()))
        change_header(self.out, lambda header: header.update(budgets=table.read_text()))
        self.run_case("Time/End time=0.5", resume=True)
        self.run_case(resume=True)

        rows, expected = self.rows(), self.rows(self.scratch / "unbroken")
        self.assert_same_rows(rows, expected)
        self.assertEqual(list(self.out.glob("earlier_*")), [])

    def test_resume_from_step_zero(self):
        self.run_case("Time/End time=0")
        self.assert_resumes_like_unbroken_run()

    def test_resume_with_stabilization_and_imex(self):
        method = ["Discretization/Method=dg", "Discretization/Divergence penalty=1",
                  "Discretization/Normal jump penalty=1", "Time/Integrator=imex"]
        self.run_case(*method, "Time/End time=0.5")
        self.assert_resumes_like_unbroken_run(*method, ranks=2, tolerance=1e-9)

    def test_resume_before_the_first_checkpoint_and_after_the_last(self):
        self.assertIn("no checkpoint", self.run_case(resume=True))
        rows = self.rows()
        (self.out / "dissipation.csv").write_text("time,kinet")
        self.assertIn("Finished at t = 1 ", self.run_case(resume=True))
        self.assertEqual(self.rows(), rows)

    def test_checkpoint_of_format_version_1_still_opens(self):
        self.out.mkdir()
        shutil.copy(HERE / "cases" / "tiny_checkpoint_v1.bin", self.out / "checkpoint.bin")
        stored = checkpoint_header(self.out)["budgets"].splitlines()
        self.assert_resumes_like_unbroken_run(*SLOW, "Time/End time=0.2", tolerance=1e-8)

        # The columns of that release keep their places, and its rows their digits.
        lines = (self.out / "dissipation.csv").read_text().splitlines()
        self.assertEqual(lines[:len(stored)],
                         [stored[0] + ",power_input,model,boundary_power"]
                         + [row + ",0,0,0" for row in stored[1:]])

    def test_format_is_as_documented(self):
        self.run_case("Flow/Initial velocity=2; 3", "Discretization/Method=dg", ranks=2)
        with open(self.out / "checkpoint.bin", "rb") as file:
            self.assertEqual(file.readline(), b"DGDissipation checkpoint 1\n")
            size, crc = map(int, file.readline().split())
            self.assertEqual(zlib.crc32(file.read(size)), crc)
            cells = list(iter(lambda: file.read(18 * 8), b""))
        header = checkpoint_header(self.out)
        self.assertEqual(len(cells), int(header["cells"]))
        self.assertEqual(sum(zlib.crc32(cell, i) for i, cell in enumerate(cells)),
                         int(header["velocity_checksum"]))
        self.assertEqual([round(u, 9) for u in struct.unpack("<18d", cells[5])], [2] * 9 + [3] * 9)

    def test_refusals_leave_the_results(self):
        self.run_case()
        rows = self.rows()
        self.assertIn("Flow/Reynolds number was '50' and is now '60'",
                      self.run_case("Flow/Reynolds number=60", resume=True, ranks=2, status=2))
        self.assertIn("after Time/End time",
                      self.run_case("Time/End time=0.5", resume=True, status=2))
        with open(self.out / "checkpoint.bin", "r+b") as file:
            file.seek(-3, os.SEEK_END)
            file.write(b"bad")
        self.assertIn("damaged", self.run_case(resume=True, ranks=2, status=2))
        self.assertEqual(self.rows(), rows)

    def test_signals(self):
        # Batch systems signal either mpiexec, which passes it on, or the ranks.
        for number, target in [(signal.SIGUSR1, lambda run: run.pid),
                               (signal.SIGTERM, lambda run: ranks_of(run)[1])]:
            with self.subTest(number.name):
                self.out = self.scratch / number.name
                run = self.start_case(*ENDLESS, "Output/Checkpoint interval=0", ranks=2)
                self.wait_for((self.out / "dissipation.csv").exists, run)
                os.kill(target(run), number)
                self.assertIn(f"Stopped by {number.name}", self.finish(run))
                self.assert_interrupted_run_resumes()

    def test_wall_time_limit_between_two_rows(self):
        for n_steps in (1, 2):
            text = self.run_case("Time/Wall time limit=1e-6", resume=True)
            self.assertIn("Stopped by the wall-time limit", text)
            self.assertEqual(int(checkpoint_header(self.out)["steps"]), n_steps)
        self.assert_resumes_like_unbroken_run()

    def test_kill_during_a_checkpoint(self):
        run = self.start_case(*ENDLESS, "Output/Checkpoint interval=0.004")
        self.wait_for((self.out / "checkpoint.bin").exists, run)

        def is_frozen_while_writing():
            run.send_signal(signal.SIGSTOP)
            os.waitpid(run.pid, os.WUNTRACED)
            is_writing = (self.out / "checkpoint.bin.incomplete").exists()
            run.send_signal(signal.SIGKILL if is_writing else signal.SIGCONT)
            return is_writing

        self.wait_for(is_frozen_while_writing, run)
        run.communicate()
        self.assertTrue((self.out / "run.lock").exists())

        # On its own node the run is known to be dead, and its lock is not waited out.
        start = time.monotonic()
        self.assert_interrupted_run_resumes()
        self.assertLess(time.monotonic() - start, 30)
        self.assertEqual([*self.out.glob("run.lock*"), *self.out.glob("checkpoint.bin?*")], [])
