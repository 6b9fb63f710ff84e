"""Moving walls, inflows, outflows and obstacles."""
import math
import subprocess
from itertools import product

from figures import PictureTest
from harness import HERE, ROOT, read_csv

OPEN = HERE / "cases" / "open_channel.prm"
COUETTE = ROOT / "prm" / "couette.prm"
CYLINDER = ROOT / "prm" / "cylinder.prm"
METHODS = ["Discretization/Method=dg", "Discretization/Method=hdiv-hdg"]
HISTORIES = ["forces", "probes", "bulk_velocity"]


class Boundaries(PictureTest):
    def table(self, name, out=None):
        return read_csv((out or self.out) / f"{name}.csv")

    def assert_last_row(self, name, tolerance=1e-8, **expected):
        for column, value in expected.items():
            self.assertAlmostEqual(self.table(name)[-1][column], value, delta=tolerance, msg=column)

    def gmsh(self, script, *options):
        mesh = self.scratch / "mesh.msh"
        subprocess.run(["gmsh", "-2", script, *options, "-o", mesh], check=True,
                       capture_output=True)
        return f"Mesh/File={mesh}"

    def test_couette_flow(self):
        for method, ranks in zip(METHODS * 2, (1, 3, 3, 1)):
            self.run_case(method, "Flow/Initial velocity=y; 0", "Time/End time=0.25", file=COUETTE,
                          ranks=ranks)
            self.assert_last_row("dissipation", kinetic_energy=1 / 6, physical=1 / 200,
                                 numerical=0, boundary_power=1 / 200, dissipation_rate=0)
            self.assert_last_row("forces", ymin_x=2 / 200, ymax_x=-2 / 200, ymax_y=0)

    def test_poiseuille_flow_has_no_pressure_at_the_outflow(self):
        for method, ranks in zip(METHODS * 2, (1, 3, 3, 1)):
            self.run_case(method, file=OPEN, ranks=ranks)
            # p = 0.4 (3 - x), and the shear at a wall is 4.
            self.assert_last_row("dissipation", kinetic_energy=4 / 15, physical=4 / 15,
                                 numerical=0, convective=0, boundary_power=4 / 15)
            self.assert_last_row("forces", ymin_x=0.6, ymin_y=-1.8, xmin_x=-1.2, xmax_x=0)
            self.assert_last_row("probes", u_1=0.75, v_1=0, p_1=0.76)
            self.assert_last_row("bulk_velocity", u=2 / 3, v=0)

    def test_origin_moves_the_box(self):
        profile = "(1 - 4*y^2); 0"
        self.run_case("Mesh/Origin=-3, -0.5", f"Boundaries/xmin/Velocity={profile}",
                      f"Flow/Initial velocity={profile}", "Output/Probes=-1.9, -0.25", file=OPEN)
        self.assert_last_row("probes", u_1=0.75, p_1=0.76)

    def test_pressure_accelerates_a_surging_stream(self):
        for method, integrator in product(METHODS, ("explicit", "imex")):
            self.run_case(method, f"Time/Integrator={integrator}", "Mesh/Boundary=free-slip",
                          "Boundaries/ymin/Type=free-slip", "Flow/Initial velocity=0; 0",
                          "Boundaries/xmin/Velocity=1 + sin(t); 0", file=OPEN)
            speed, rate = 1 + math.sin(0.2), math.cos(0.2)
            self.assert_last_row("probes", 1e-7, u_1=speed, p_1=1.9 * rate)
            self.assert_last_row("dissipation", 1e-7, boundary_power=speed * rate,
                                 dissipation_rate=-speed * rate, time_stepping_loss=0)

    def test_backflow_takes_energy(self):
        # A strong vortex leaves through the outflow, and draws fluid in on one of its sides.
        vortex = "exp(-((x - 2.5)^2 + (y - 0.5)^2)/0.04)"
        penalties = [f"Discretization/{name} penalty=1" for name in ("Divergence", "Normal jump")]
        for scheme in ([METHODS[0], *penalties], METHODS[1:]):
            self.run_case(*scheme, "Flow/Reynolds number=1e4", "Mesh/Cells=9, 4", "Time/End time=3",
                          f"Flow/Initial velocity=-80*(y - 0.5)*{vortex}; 80*(x - 2.5)*{vortex}",
                          "Output/Probes=3, 0.35; 3, 0.65", "Output/Interval=0.02", file=OPEN)
            rows = self.rows()
            self.assertLess(min(min(row["u_1"], row["u_2"]) for row in self.table("probes")), -1)
            self.assertLess(rows[-1]["kinetic_energy"], rows[0]["kinetic_energy"])
            self.assertGreater(min(row["convective"] for row in rows), -1e-10)
            self.assert_budget_closes(rows)

    def test_walls_and_obstacle_carry_the_weight_of_the_fluid(self):
        sides = [f"Boundaries/{name}/Type=no-slip" for name in ("inlet", "outlet")]
        for method in METHODS:
            self.run_case(self.gmsh(CYLINDER.with_suffix(".geo")), method, *sides,
                          "Boundaries/inlet/Velocity=none", "Flow/Initial velocity=0; 0",
                          "Flow/Force=2; -3", "Time/End time=0", file=CYLINDER, ranks=2)
            disc, forces = math.pi * 0.05**2, self.table("forces")[0]
            for axis, force in zip("xy", (2, -3)):
                total = sum(value for name, value in forces.items() if name.endswith(axis))
                self.assertAlmostEqual(total, force * (2.2 * 0.41 - disc), delta=1e-6)
                # Archimedes.
                self.assertAlmostEqual(forces[f"cylinder_{axis}"], -force * disc, delta=1e-6)

    def test_histories_survive_a_resume(self):
        surge = "Boundaries/xmin/Velocity=4*y*(1 - y)*(1 + sin(9*t)); sin(t)*y*(1 - y)"
        self.run_case(surge, file=OPEN, ranks=2)
        for name in HISTORIES:
            (self.out / f"{name}.csv").unlink()
        self.run_case(surge, "Time/End time=0.5", file=OPEN, ranks=3, resume=True)
        self.run_case(surge, "Time/End time=0.5", file=OPEN, out=self.scratch / "unbroken")
        for name in ["dissipation", *HISTORIES]:
            self.assert_same_rows(self.table(name), self.table(name, self.scratch / "unbroken"),
                                  1e-7)
        self.assertIn("histories.png", self.pictures(self.out))
        self.assertIn("Boundaries/xmin/Velocity was",
                      self.run_case(file=OPEN, resume=True, status=2))

    def test_wall_units_do_not_depend_on_the_frame(self):
        for frame in (0, 0.7):
            walls = [f"Boundaries/{side}/{entry}" for side in ("ymin", "ymax")
                     for entry in ("Type=velocity", f"Velocity={-frame}; 0")]
            self.run_case(*walls, "Flow/Hold flow rate=true", "Statistics/Start time=0",
                          f"Flow/Initial velocity=6*y*(1 - y) - {frame}; 0", "Time/End time=0.5",
                          file=COUETTE)
            statistics, u_tau = self.summary()["statistics"], math.sqrt(6 / 200)
            for name, value in (("bulk_velocity", 1), ("re_tau", 100 * u_tau),
                                ("centre_velocity_plus", 1.5 / u_tau)):
                self.assertAlmostEqual(statistics[name]["value"], value, delta=1e-8, msg=name)

    def test_couette_flow_has_the_wall_units_of_its_lower_wall(self):
        self.run_case("Flow/Initial velocity=y; 0", "Statistics/Start time=0", "Time/End time=0.5",
                      file=COUETTE)
        self.assertAlmostEqual(self.summary()["statistics"]["re_tau"]["value"],
                               100 * math.sqrt(1 / 200))

    def test_refusals_name_the_boundary(self):
        for settings, causes in [
                (["Boundaries/lid/Type=no-slip"], ["'lid'", "xmin"]),
                (["Boundaries/ymax/Velocity=1; 0"], ["'ymax'", "needs a type"]),
                (["Boundaries/ymax/Type=velocity"], ["'ymax'", "needs 2 expressions"]),
                (["Mesh/Boundary=periodic"], ["ymax"]),
                (["Boundaries/xmax/Type=no-slip"], ["net flux", "xmin"]),
                (["Boundaries/xmax/Type=no-slip", "Boundaries/xmin/Velocity=t; 0"], ["net flux"]),
                (["Boundaries/xmin/Velocity=sqrt(y - 0.5); 0"], ["xmin", "not finite"]),
                (["Output/Probes=1, 0.5; 3.1, 0.5"], ["(3.1, 0.5)", "outside"])]:
            text = self.run_case(*settings, file=OPEN, ranks=2, status=2)
            for cause in causes:
                self.assertIn(cause, text)
            self.assertFalse((self.out / "dissipation.csv").exists())

    def test_refusals_list_the_groups_of_a_mesh_file(self):
        mesh = self.gmsh(CYLINDER.with_suffix(".geo"))
        self.assertIn("'cylinder', 'inlet', 'outlet', 'walls'",
                      self.run_case(mesh, "Boundaries/wall/Type=no-slip", file=CYLINDER, status=2))
        self.assertIn("outside",
                      self.run_case(mesh, "Output/Probes=0.2, 0.2", file=CYLINDER, status=2))
        self.assertRegex(
            self.run_case(mesh, *(f"Boundaries/{name}/Type=no-slip"
                                  for name in ("inlet", "outlet", "walls")), status=2),
            r"boundary 'cylinder', with .*\(0\.\d+ 0\.\d+\).* has no type")

    def test_examples_end_in_a_picture_of_the_flow(self):
        for name, end in (("couette", 1), ("cavity", 1), ("cylinder_steady", 0.1)):
            self.out = self.scratch / name
            mesh = [self.gmsh(CYLINDER.with_suffix(".geo"))] * name.startswith("cylinder")
            self.assertNotIn("Warning", self.run_case(
                *mesh, f"Time/End time={end}", f"Output/Field interval={end}",
                "Output/Interval=0.01", file=ROOT / "prm" / f"{name}.prm"))
            self.assert_budget_closes(self.rows()[1:])
            self.assertIn("flow.png", self.pictures(self.out))

    def test_cavity_is_that_of_botella_and_peyret(self):
        self.run_case(file=ROOT / "prm" / "cavity.prm")
        self.assert_last_row("probes", 1e-3, u_1=-0.38857, v_2=0.37692, v_3=-0.52644)
        late, last = self.rows()[-2:]
        self.assertAlmostEqual(late["kinetic_energy"], last["kinetic_energy"], delta=1e-5)
