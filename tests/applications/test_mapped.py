"""Mapped boxes, and their statistics."""
import math

import numpy as np
import vtk
from figures import PictureTest, plot, runs_in
from harness import ROOT, read_csv

RING = ROOT / "prm" / "taylor_couette.prm"
HILL = ROOT / "prm" / "periodic_hill.prm"
METHODS = ["Discretization/Method=dg", "Discretization/Method=hdiv-hdg"]
COUETTE = ["Mesh/Dimension=2", "Mesh/Cells=5, 24", "Mesh/Lengths=1, 2*pi", "Time/End time=0.2",
           "Mesh/Mapping=(1 + x)*cos(y); (1 + x)*sin(y)", "Boundaries/xmin/Velocity=-y; x",
           "Flow/Initial velocity=-y*(4/(x^2 + y^2) - 1)/3; x*(4/(x^2 + y^2) - 1)/3",
           "Flow/Reynolds number=10", "Statistics/Start time=0", "Output/Interval=0.1",
           "Discretization/Penalty factor=2"]
SMALL_HILL = ["Mesh/Cells=8, 3, 2", "Discretization/Degree=2", "Flow/Reynolds number=100",
              "Statistics/Start time=4", "Output/Interval=0.5"]


class Mapped(PictureTest):
    def table(self, name, out=None):
        return read_csv((out or self.out) / f"{name}.csv")

    def test_couette_flow_between_cylinders(self):
        # The speed is (4/r - r)/3, and the pressure has the slope speed^2/r.
        def pressure(r):
            return (r * r / 2 - 8 * math.log(r) - 8 / r**2) / 9

        for method, ranks in zip(METHODS * 2, (1, 3, 3, 1)):
            self.run_case(method, *COUETTE, file=RING, ranks=ranks)
            self.assert_budget_closes(self.rows())
            for name in ("physical", "boundary_power"):
                self.assertAlmostEqual(self.rows()[-1][name], 1 / 9, delta=1e-5)

            rows = self.table("statistics")
            self.assertEqual(self.summary()["statistics"]["wall_axes"], "x")
            for row in rows:
                self.assertAlmostEqual(row["v"], (4 / row["x"] - row["x"]) / 3, delta=1e-4)
                self.assertAlmostEqual(row["wall_distance"], 0.5 - abs(row["x"] - 1.5))
                self.assertLess(max(abs(row["u"]), row["uu"], row["vv"]), 1e-5)

            inner, outer = self.table("walls")
            self.assertAlmostEqual(outer["p"] - inner["p"], pressure(2) - pressure(1), delta=2e-3)
            for wall, r, sign in ((inner, 1, -1), (outer, 2, 1)):
                self.assertAlmostEqual(wall["friction"], sign * 0.8 / 3 / r**2, delta=5e-4)
                self.assertAlmostEqual(wall["area"], 2 * math.pi * r, delta=1e-4)
        self.assertIn("statistics.png", self.pictures(self.out))

    def test_taylor_vortices_set_in_at_the_published_reynolds_number(self):
        # 68.19 (Recktenwald, Luecke and Mueller, 1993). The fluctuations are the wave alone.
        def growth(reynolds):
            variances = []
            for end in (15, 25):
                self.run_case(f"Flow/Reynolds number={reynolds}", "Mesh/Cells=2, 4, 2",
                              f"Statistics/Start time={end}", f"Time/End time={end}",
                              "Output/Interval=5", file=RING, resume=end > 15)
                variances.append(sum(row["weight"] * row["ww"] for row in self.table("statistics")))
            return math.log(variances[1] / variances[0])

        self.assertLess(growth(0.995 * 68.19), 0)
        self.assertGreater(growth(1.005 * 68.19), 0)

    def test_deformation_is_one_such_map(self):
        wave = "0.1*pi*sin(x)*sin(y)"
        self.run_case("Mesh/Deformation=0.05", out=self.scratch / "deformed")
        self.run_case(f"Mesh/Mapping=x + {wave}; y + {wave}", ranks=2)
        self.assert_same_rows(self.rows(), self.rows(self.scratch / "deformed"), 1e-9)

    def test_channel_with_its_own_grading_has_wall_units(self):
        self.run_case("Mesh/Mapping=x; y - 0.2*sin(pi*y)", "Mesh/Lengths=3, 2",
                      "Mesh/Boundary=periodic, no-slip", "Flow/Hold flow rate=true",
                      "Flow/Initial velocity=1.5*y*(2 - y); 0", "Discretization/Degree=6",
                      "Mesh/Cells=2, 6", "Statistics/Start time=0", "Time/End time=0")
        figures = self.summary()["statistics"]
        self.assertAlmostEqual(figures["re_tau"]["value"], math.sqrt(3 * 50), delta=1e-3)
        self.assertAlmostEqual(figures["centre_velocity_plus"]["value"], 1.5 / math.sqrt(3 / 50),
                               delta=1e-3)

    def test_hill_has_a_bubble_that_survives_a_resume(self):
        self.run_case(*SMALL_HILL, "Time/End time=5", file=HILL, ranks=3)
        self.run_case(*SMALL_HILL, "Time/End time=6", file=HILL, ranks=2, resume=True)
        unbroken = self.scratch / "unbroken"
        self.run_case(*SMALL_HILL, "Time/End time=6", file=HILL, out=unbroken)
        self.assert_budget_closes(self.rows())
        for name in ("statistics", "stations", "walls"):
            np.testing.assert_allclose(*([list(row.values()) for row in self.table(name, out)]
                                         for out in (self.out, unbroken)), atol=1e-5)

        # The points integrate to the budget, and each station has the flow rate over the crest.
        rows, samples = self.table("statistics"), self.rows()[8:]
        for name in ("physical", "numerical"):
            self.assertAlmostEqual(sum(row["weight"] * row[name] for row in rows),
                                   np.mean([row[name] for row in samples]), delta=1e-10)
        stations = np.array([[row[name] for name in ("station", "x", "y", "u")]
                             for row in self.table("stations")]).reshape(10, -1, 4)
        np.testing.assert_allclose(stations[..., 0], stations[..., 1], atol=1e-9)
        weights = np.polynomial.legendre.leggauss(4)[1]
        for y, u in stations[..., 2:].transpose(0, 2, 1).reshape(10, 2, 3, 4):
            heights = np.ptp(y, axis=1) / 0.8611363115940526
            self.assertAlmostEqual(heights @ (u @ weights) / 2, 2.036, delta=0.005)

        figures = self.summary()["statistics"]
        start, end = (figures[name]["value"] for name in ("separation", "reattachment"))
        lower = [row for row in self.table("walls") if row["boundary"] == 2]
        self.assertTrue(0 < start < 1.5 < end < 6, "the bubble before the next hill is another")
        self.assertLess(max(row["friction"] for row in lower if start < row["x"] < 1.5), 0)

        reader = vtk.vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(self.out / "statistics.vtu"))
        reader.Update()
        fields = reader.GetOutput()
        np.testing.assert_allclose(fields.GetBounds()[:4], (0, 9, 0, 3.036), atol=0.02)
        self.assertGreater(fields.GetPointData().GetArray("velocity").GetRange(0)[1], 1)

        self.assertIn("statistics.png", self.pictures(self.out))
        reference = self.scratch / "station.dat"
        reference.write_text("# y/h U/Ubulk uu/Ubulk^2\n1 0 0\n2 1.5 0.01\n3 0 0\n")
        self.assertIn("1 for 10 stations",
                      self.run_script("plot", self.out, "--reference", reference, status=2))
        runs = runs_in(self.out)
        found = plot.read_references([[str(reference)]] * 10, runs).stations
        figure = plot.draw_statistics(plot.averages_of(runs), [], found)
        curve = next(axes for axes in figure.axes if "Mean velocity" in axes.get_title()).lines[2]
        self.assertEqual((curve.get_xdata()[0], list(curve.get_ydata())), (0.05, [1, 2, 3]))

    def test_refusals_give_the_place(self):
        walls = "Mesh/Boundary=no-slip"
        for settings, causes in [
                (["Mesh/Mapping=x + 2*sin(x); y"], ["inverted", "as at the point ("]),
                (["Mesh/Mapping=y; x"], ["inverted", "swap two"]),
                (["Mesh/Mapping=x*cos(y); x*sin(y)", "Mesh/Boundary=no-slip, periodic"],
                 ["collapsed", "(0, "]),
                (["Mesh/Mapping=x; y + sqrt(x - 1)", walls], ["not finite at the point (0"]),
                (["Mesh/Mapping=x; y + 1/x", walls], ["not finite at the point (0, "]),
                (["Mesh/Mapping=x; y*(1 + x/9)"], ["periodic sides do not match", "(6.283, "]),
                (["Mesh/Mapping=x"], ["2 expressions"]),
                (["Mesh/Mapping=x; y + rand()"], ["smooth"]),
                (["Mesh/Mapping=x; y + sin(x)", "Statistics/Start time=0",
                  "Statistics/Stations=1, 7"], ["x = 7 lies outside"]),
                (["Statistics/Start time=0", "Statistics/Stations=1"], ["averages over x"])]:
            text = self.run_case(*settings, ranks=2, status=2)
            for cause in causes:
                self.assertIn(cause, text)
            self.assertFalse((self.out / "dissipation.csv").exists())

        uneven = [setting.replace("=-y; x", "=-y*(2 + x); x*(2 + x)") for setting in COUETTE]
        self.assertIn("'xmin' varies along an axis", self.run_case(*uneven, file=RING, status=2))
        self.assertIn("does not repeat itself",
                      self.run_case(*COUETTE, "Flow/Hold flow rate=true", file=RING, status=2))
