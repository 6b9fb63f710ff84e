"""Reads the fields back with VTK's own reader."""
from math import cos, exp, pi, sin
from xml.etree import ElementTree

from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkCommonDataModel import VTK_LAGRANGE_HEXAHEDRON, VTK_LAGRANGE_QUADRILATERAL
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader

from harness import ROOT, ApplicationTest, read_csv


def taylor_green_3d(x, y, z):
    a, b = sin(x) * sin(y) * sin(z), cos(x) * cos(y) * sin(z)
    return {"velocity": (cos(x) * sin(y) * sin(z), -sin(x) * cos(y) * sin(z), 0),
            "vorticity": (sin(x) * cos(y) * cos(z), cos(x) * sin(y) * cos(z), -2 * b),
            "pressure": ((cos(2 * x) + cos(2 * y)) * (cos(2 * z) - 2) / 16,),
            "q_criterion": (b * b - a * a,)}


def taylor_green_2d(x, y, decay):
    return {"velocity": (decay * cos(x) * sin(y), -decay * sin(x) * cos(y), 0),
            "vorticity": (-2 * decay * cos(x) * cos(y),),
            "pressure": (-decay**2 * (cos(2 * x) + cos(2 * y)) / 4,),
            "q_criterion": (decay**2 * ((cos(x) * cos(y))**2 - (sin(x) * sin(y))**2),)}


class Fields(ApplicationTest):
    def snapshots(self):
        grids = {}
        for entry in ElementTree.parse(self.out / "fields.pvd").iter("DataSet"):
            reader = vtkXMLPUnstructuredGridReader()
            reader.SetFileName(str(self.out / entry.get("file")))
            reader.Update()
            grids[float(entry.get("timestep"))] = reader.GetOutput()
        return grids

    def assert_fields(self, grid, cell_type, exact, tolerance):
        """Has VTK interpolate within each cell, which shows a wrong order of the nodes, too."""
        for index in range(grid.GetNumberOfCells()):
            cell = grid.GetCell(index)
            self.assertEqual(cell.GetCellType(), cell_type)
            point, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
            cell.EvaluateLocation(reference(0), [0.13, 0.71, 0.38], point, weights)
            for name, values in exact(*point).items():
                array = grid.GetPointData().GetArray(name)
                for c, value in enumerate(values):
                    found = sum(weight * array.GetComponent(cell.GetPointId(i), c)
                                for i, weight in enumerate(weights))
                    self.assertAlmostEqual(found, value, delta=tolerance, msg=f"{name} at {point}")

    def assert_cells_add_up(self, grid, row, others=()):
        for part in ("physical", "numerical", *others):
            array = grid.GetPointData().GetArray(f"{part}_dissipation")
            n = array.GetNumberOfTuples()
            self.assertAlmostEqual(sum(map(array.GetTuple1, range(n))) / n / row[part], 1, places=5)

    def test_vortex_in_3d(self):
        self.run_case("Mesh/Cells=4, 5, 4", "Discretization/Degree=6", "Time/End time=0",
                      "Output/Field interval=1", "Output/Spectrum times=0",
                      file=ROOT / "prm" / "paper_penalty_1.prm", ranks=2)
        grid = self.snapshots()[0]
        self.assertEqual(grid.GetNumberOfCells(), 80)
        self.assert_fields(grid, VTK_LAGRANGE_HEXAHEDRON, taylor_green_3d, 1e-3)
        self.assert_cells_add_up(grid, self.rows()[0])

        # All energy is at |k| = sqrt(3), and Parseval's identity ties it to the other file.
        energies = [shell["energy"] for shell in read_csv(self.out / "spectra.csv")]
        self.assertAlmostEqual(energies[2], 1 / 8, delta=1e-7)
        self.assertAlmostEqual(sum(energies), self.rows()[0]["kinetic_energy"], delta=1e-7)

    def test_series_in_2d_with_more_ranks_than_cells(self):
        self.run_case("Mesh/Cells=2, 1", "Mesh/Lengths=pi", "Mesh/Boundary=free-slip",
                      "Discretization/Degree=8", "Time/End time=0.5", "Output/Field interval=0.3",
                      file=ROOT / "prm" / "decaying_vortex_2d.prm", ranks=3)
        grids = self.snapshots()
        self.assertEqual(list(grids), [0, 0.3, 0.5])
        self.assertEqual(grids[0.5].GetNumberOfCells(), 2)
        decay = exp(-2 * 0.5 / 100)
        self.assert_fields(grids[0.5], VTK_LAGRANGE_QUADRILATERAL,
                           lambda x, y, _: taylor_green_2d(x - pi / 2, y - pi / 2, decay), 1e-3)
        self.assert_cells_add_up(grids[0.5], self.rows()[-1])

    def test_other_losses_by_cell(self):
        self.run_case("Discretization/Method=dg", "Discretization/Upwind factor=1",
                      "Discretization/Divergence penalty=1", "Model/Eddy viscosity=smagorinsky",
                      "Output/Field interval=1", ranks=2)
        self.assert_cells_add_up(self.snapshots()[1], self.rows()[-1],
                                 ("convective", "stabilization", "model"))

    def test_curved_cells(self):
        for method in ("hdiv-hdg", "dg"):
            self.run_case("Mesh/Deformation=0.05", f"Discretization/Method={method}",
                          "Discretization/Degree=7", "Time/End time=0", "Output/Field interval=1",
                          file=ROOT / "prm" / "decaying_vortex_2d.prm")
            self.assert_fields(self.snapshots()[0], VTK_LAGRANGE_QUADRILATERAL,
                               lambda x, y, _: taylor_green_2d(x, y, 1), 1e-3)
