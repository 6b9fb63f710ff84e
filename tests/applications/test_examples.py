"""The files in prm/."""
import math
import subprocess

from harness import ROOT, ApplicationTest, read_csv

PRM = ROOT / "prm"


class Examples(ApplicationTest):
    def run_example(self, name, *settings):
        self.assertNotIn("Warning", self.run_case(*settings, file=PRM / f"{name}.prm"))
        self.assert_budget_closes(self.rows())
        return self.rows()

    def test_paper_files(self):
        for name, entry, value in [("penalty_1.25", "Discretization/Penalty factor", "1.25"),
                                   ("penalty_1.5", "Discretization/Penalty factor", "1.5"),
                                   ("penalty_2", "Discretization/Penalty factor", "2"),
                                   ("reference", "Discretization/Degree", "8")]:
            self.assertEqual(self.finish(self.start(PRM / f"paper_{name}.prm", "--get", entry)),
                             value + "\n")

    def test_octant_starts_as_the_full_box(self):
        settings = ["Time/End time=0.5", "Time/Time step=0.025"]
        self.assert_same_rows(self.run_example("octant", *settings),
                              self.run_example("paper_penalty_1", *settings))

    def test_decaying_vortex_is_exact(self):
        for row in self.run_example("decaying_vortex_2d"):
            energy = math.exp(-4 * row["time"] / 100) / 4
            self.assertAlmostEqual(row["kinetic_energy"] / energy, 1, delta=1e-6)
            self.assertAlmostEqual(row["physical"] / (0.04 * energy), 1, delta=1e-6)
            self.assertAlmostEqual(row["enstrophy"] / (2 * energy), 1, delta=1e-3)

    def test_shear_layer(self):
        rows = self.run_example("double_shear_layer_2d")
        # The mean of tanh^2 over a layer is 1 - tanh(a) / a, with a = 30 / 4.
        self.assertAlmostEqual(rows[0]["kinetic_energy"],
                               (1 - math.tanh(7.5) / 7.5 + 0.05**2 / 2) / 2, delta=1e-6)
        # Without vortex stretching the enstrophy can only fall.
        self.assertLess(rows[-1]["enstrophy"], rows[0]["enstrophy"])
        shells = [row for row in read_csv(self.out / "spectra.csv") if row["time"] == 2]
        self.assertAlmostEqual(2 * math.pi * sum(shell["energy"] for shell in shells),
                               rows[-1]["kinetic_energy"], delta=1e-5)

    def test_channels(self):
        for name in ("channel_180", "channel_180_fine", "channel_180_tuned"):
            rows = self.run_example(name, "Time/End time=0", "Statistics/Start time=0")
            self.assertAlmostEqual(self.summary()["statistics"]["bulk_velocity"]["value"], 1)
            # The shear of 7/6 (1 - (y - 1)^6) at the walls is 7.
            self.assertAlmostEqual(rows[0]["power_input"] * 2793, 7, delta=0.01)

    def test_stabilized_dg(self):
        rows = self.run_example("dg_stabilized", "Time/End time=0.3")
        self.assertGreater(rows[-1]["stabilization"], 0)

    def test_mesh_from_gmsh(self):
        mesh = self.scratch / "box.msh"
        subprocess.run(["gmsh", "-3", PRM / "unstructured_box.geo", "-o", mesh], check=True,
                       capture_output=True)
        rows = self.run_example("dg_stabilized", f"Mesh/File={mesh}", "Time/End time=0")
        self.assertAlmostEqual(rows[0]["kinetic_energy"], 1 / 8, delta=1e-5)
        self.assertAlmostEqual(rows[0]["physical"] / (0.75 / 1600), 1, delta=0.01)

    def test_deformed_box(self):
        rows = self.run_example("deformed_box", "Time/End time=0.1")
        self.assertLess(rows[-1]["divergence"], 1e-9)
        self.assertAlmostEqual(rows[0]["physical"] / (0.75 / 400), 1, delta=0.01)
