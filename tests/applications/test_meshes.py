"""Runs on meshes that Gmsh has made."""
import subprocess
from math import cos, exp, hypot, pi

from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader

from harness import ROOT, ApplicationTest

VORTEX = ROOT / "prm" / "decaying_vortex_2d.prm"
MISFIT = "The Taylor-Green vortex does not fit this box"


class Meshes(ApplicationTest):
    def gmsh(self, script, *options, dim=2, **numbers):
        """Returns the settings for the mesh."""
        mesh = self.scratch / "mesh.msh"
        for name, value in {"dim": dim, **numbers}.items():
            options += ("-setnumber", name, str(value))
        subprocess.run(["gmsh", f"-{dim}", ROOT / "tests" / "grid" / script, *options, "-o", mesh],
                       check=True, capture_output=True)
        return [f"Mesh/File={mesh}", f"Mesh/Dimension={dim}", "Discretization/Method=dg"]

    def test_file_runs_like_the_box(self):
        case = ["Discretization/Degree=2", "Time/End time=0.1", "Time/Time step=0.02"]
        self.run_case("Mesh/Dimension=3", "Mesh/Cells=3", "Discretization/Method=dg", *case,
                      file=VORTEX)
        expected = self.rows()
        for options in (["-bin", "-order", "2"], ["-format", "msh22", "-save_parametric"]):
            self.run_case(*self.gmsh("box.geo", *options, dim=3, groups=2), *case, file=VORTEX)
            self.assert_same_rows(self.rows(), expected, tolerance=1e-9)

    def test_vortex_converges_on_curved_cells(self):
        first, last = [], []
        for cells in (2, 4):
            self.run_case(*self.gmsh("disc_in_box.geo", "-order", "3", cells=cells),
                          "Discretization/Degree=3", "Time/End time=0.1", "Output/Interval=0.005",
                          file=VORTEX, ranks=2)
            rows = self.rows()
            self.assert_budget_closes(rows)
            first.append(abs(rows[0]["kinetic_energy"] - 1 / 4))
            last.append(abs(rows[-1]["kinetic_energy"] - exp(-4 * 0.1 / 100) / 4))

        # The velocity has the order k + 1. A projection loses the square of its error in energy.
        self.assertLess(first[1], first[0] / 2**8)
        self.assertLess(last[1], last[0] / 2**4)

    def test_fields_follow_curved_cells(self):
        self.run_case(*self.gmsh("disc_in_box.geo", "-order", "4"), "Discretization/Degree=2",
                      "Mesh/Local refinements=1", "Time/End time=0", "Output/Field interval=1",
                      file=VORTEX)
        reader = vtkXMLPUnstructuredGridReader()
        reader.SetFileName(str(next(self.out.rglob("*.pvtu"))))
        reader.Update()
        grid = reader.GetOutput()
        radii = [hypot(x - pi, y - pi)
                 for x, y, _ in map(grid.GetPoint, range(grid.GetNumberOfPoints()))]

        # 16 arcs, with five points on each side. Straight cells would have them as far inside the
        # circle as the middle of a chord of the coarse mesh.
        sagitta = 2 * (1 - cos(pi / 8))
        self.assertEqual(sum(abs(r - 2) < sagitta / 1000 for r in radii), 16 * 5 * 2)

    def test_vortex_that_does_not_fit_gets_a_warning(self):
        walls = "Mesh/Boundary=free-slip"
        for length, start, settings, fits in ((2 * pi, 1, [], True), (6, 0, [], False),
                                              (pi, -pi, [walls], True), (pi, 1, [walls], False)):
            output = self.run_case(*self.gmsh("box.geo", length=length, start=start), *settings,
                                   "Time/End time=0", file=VORTEX)
            self.assertEqual(MISFIT not in output, fits, output)

    def test_only_the_first_rank_needs_to_see_the_file(self):
        settings = [*self.gmsh("box.geo")[1:], "Mesh/File=mesh.msh", "Time/End time=0",
                    f"Output/Directory={self.out}"]
        elsewhere = self.scratch / "elsewhere"
        elsewhere.mkdir()

        def run(first, second, status):
            arguments = [VORTEX, *(f"--set={text}" for text in settings)]
            return self.finish(self.start_ranks([first, *arguments], [second, *arguments]), status)

        self.assertIn("Finished", run(self.scratch, elsewhere, 0))
        self.assertIn("does not exist", run(elsewhere, self.scratch, 2))
