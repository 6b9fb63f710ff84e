"""A sweep reuses what is in its folders only if the same run would write it again."""
import json
import math
import re

from harness import PROGRAM, TINY, ApplicationTest, read_csv

DG = "Discretization/Method=dg"


def square_mesh(n):
    """n by n cells on the box of tiny.prm, in Gmsh's format 2.2."""
    h, m = 2 * math.pi / n, n + 1
    nodes = [f"{i + 1} {i % m * h} {i // m * h} 0" for i in range(m * m)]
    corners = [j * m + i + 1 for j in range(n) for i in range(n)]
    cells = [f"{c} 3 2 1 1 {c} {c + 1} {c + m + 1} {c + m}" for c in corners]
    return "\n".join(["$MeshFormat", "2.2 0 8", "$EndMeshFormat",
                      "$Nodes", str(len(nodes)), *nodes, "$EndNodes",
                      "$Elements", str(len(cells)), *cells, "$EndElements", ""])


class Sweep(ApplicationTest):
    def setUp(self):
        super().setUp()
        self.study, self.out = self.out, self.out / "degree=2"

    def sweep(self, *settings, file=TINY):
        """Returns what the sweep decided to do."""
        text = self.run_script("sweep.py", file, "--program", PROGRAM, "--output", self.study,
                               "--vary", "Discretization/Degree", "2",
                               *(f"--set={text}" for text in settings))
        return re.match(r"Degree = 2: (\w+)", text)[1]

    def remove_from_parameters(self, pattern):
        file = self.out / "effective_parameters.prm"
        text, count = re.subn(pattern, "", file.read_text())
        self.assertEqual(count, 1)
        file.write_text(text)

    def test_a_missing_program_is_named(self):
        missing = self.scratch / "not_built"
        text = self.run_script("sweep.py", TINY, "--program", missing, status=1)
        self.assertIn(f"there is no program {missing}", text)

    def test_contents_of_the_mesh_file_count_and_not_its_path(self):
        mesh = self.scratch / "mesh #1.msh"
        mesh.write_text(square_mesh(3))
        self.assertEqual(self.sweep(DG, f"Mesh/File={mesh}"), "running")
        coarse = self.rows()

        mesh.write_text(square_mesh(4))
        self.assertEqual(self.sweep(DG, f"Mesh/File={mesh}"), "running")
        self.assertEqual(self.rows(self.out / "earlier_1"), coarse)
        self.run_case(DG, "Mesh/Cells=4", "Time/End time=0", out=self.scratch / "box")
        self.assert_same_rows(self.rows()[:1], self.rows(self.scratch / "box"), 1e-8)

        # The first release wrote no such comment, and named the contents in the checkpoint.
        self.remove_from_parameters("# Mesh/File was .*\n")
        mesh = mesh.rename(self.scratch / "moved.msh")
        self.assertEqual(self.sweep(DG, f"Mesh/File={mesh}"), "complete")
        mesh.write_text(square_mesh(3))
        self.assertEqual(self.sweep(DG, f"Mesh/File={mesh}", "Time/End time=1.25"), "running")

    def test_included_file_counts_and_a_missing_entry_is_its_default(self):
        case, included = self.scratch / "case.prm", self.scratch / "included.prm"
        case.write_text(f"include {TINY}\ninclude included.prm\n")
        included.write_text("set Discretization/Upwind factor = 0\n")
        self.run_case(file=case)
        self.remove_from_parameters("  set Upwind factor = 0\n")
        self.assertEqual(self.sweep(file=case), "complete")
        included.write_text("set Discretization/Upwind factor = 1\n")
        self.assertEqual(self.sweep(file=case), "running")

    def test_run_that_was_resumed_with_another_time_step_is_not_reused(self):
        self.run_case("Time/End time=0.5")
        self.run_case("Time/Time step=0.01", resume=True)
        self.assertEqual(self.sweep("Time/Time step=0.01"), "running")

    def test_run_that_failed_after_its_last_row_is_completed(self):
        settings = ["Output/Field interval=0.5", "Output/Spectrum times=1"]
        (self.out / "fields").mkdir(parents=True)
        (self.out / "fields" / "flow_00002.0.vtu.incomplete").symlink_to("/dev/full")
        self.run_case(*settings, status=1)
        self.assertEqual(self.rows()[-1]["time"], 1)
        self.assertEqual(self.sweep(*settings), "resuming")
        self.assertTrue((self.out / "fields" / "flow_00002.pvtu").exists())

        (self.out / "spectra.csv").write_text("time,wavenumber,energy\n")
        self.assertEqual(self.sweep(*settings), "resuming")
        self.assertEqual(read_csv(self.out / "spectra.csv")[0]["time"], 1)

    def test_contents_of_the_initial_state_count(self):
        source = self.scratch / "source"
        setting = f"Flow/Initial state={source}"
        self.run_case(out=source)
        self.assertEqual(self.sweep(setting), "running")
        self.assertEqual(self.sweep(setting), "complete")
        self.assertEqual(self.sweep(f"{setting}/checkpoint.bin"), "complete")

        self.run_case("Time/End time=1.25", out=source, resume=True)
        self.assertEqual(self.sweep(setting), "running")
        self.remove_from_parameters("# Flow/Initial state was .*\n")
        self.assertEqual(self.sweep(setting), "running")

    def test_statistics_of_an_earlier_end_are_completed(self):
        setting = "Statistics/Start time=0.25"
        self.assertEqual(self.sweep(setting), "running")
        self.assertEqual(self.sweep(setting), "complete")
        summary = json.loads((self.out / "summary.json").read_text())
        summary["statistics"]["end"] = 0.75
        (self.out / "summary.json").write_text(json.dumps(summary))
        self.assertEqual(self.sweep(setting), "resuming")

    def test_times_may_be_expressions(self):
        times = ["Time/End time=Pi/2^2", "Output/Interval=sqrt(2)/7", "Output/Spectrum times=1/3"]
        self.assertEqual(self.sweep(*times), "running")
        self.assertEqual(self.sweep(*times), "complete")

    def test_comparison_of_models(self):
        def compare(flow, *settings):
            tiny = ["Mesh/Cells=3", "Discretization/Degree=2", "Time/End time=0.5",
                    "Output/Interval=0.125", *settings]
            text = self.run_script("model_comparison.py", "--program", PROGRAM, "--flows", flow,
                                   "--output", self.study, *(f"--set={text}" for text in tiny))
            table = (self.study / flow / "table.md").read_text(encoding="utf-8")
            self.assertIn(table, text)
            # The last two columns are the shares of convective and model.
            shares = [[not cell.startswith(" 0.0") for cell in line.split("|")[-3:-1]]
                      for line in table.splitlines()[4:10]]
            self.assertEqual(shares, [[False, False], [True, False], *[[False, True]] * 4], table)
            return text

        self.assertEqual(compare("vortex_5000").count(": running"), 6)
        self.assertEqual(compare("vortex_5000").count("complete, skipped"), 6)
        compare("channel", "Statistics/Start time=0")
        self.assertTrue((self.study / "channel" / "statistics.png").exists())
