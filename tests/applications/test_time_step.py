"""The automatic step, against exact solutions and runs with a short fixed step."""
import itertools
import math

from harness import ApplicationTest, checkpoint_header

INTEGRATORS = ["Time/Integrator=explicit", "Time/Integrator=imex"]
AT_REST = ["Flow/Initial velocity=0; 0", "Time/Time step=auto"]
WALLS = ["Mesh/Boundary=periodic, no-slip", "Mesh/Lengths=2*pi, 2"]
ROUGH = ["Flow/Initial velocity=sin(y) + cos(3*x + 2*y); sin(2*x + 1)", "Flow/Reynolds number=1e6",
         "Time/End time=8"]


class TimeStep(ApplicationTest):
    def energy(self, *settings, **options):
        self.text = self.run_case(*settings, **options)
        return self.rows()[-1]["kinetic_energy"]

    def test_loss_follows_the_tolerance_and_is_in_the_verdict(self):
        for integrator, interval, tolerance in itertools.product(INTEGRATORS, (0.25, 8),
                                                                 (0.005, 0.0002)):
            self.run_case(*ROUGH, integrator, "Time/Time step=auto", f"Output/Interval={interval}",
                          f"Time/Tolerance={tolerance}")
            first, *_, last = self.rows()
            loss = last["time_stepping_loss"]
            share = loss / (first["kinetic_energy"] - last["kinetic_energy"] - loss)
            self.assertLess(abs(share), 1.2 * tolerance)
            self.assertGreater(abs(share), tolerance / 10)
            self.assertAlmostEqual(self.summary()["verdict"]["time_stepping_share"], share,
                                   delta=1e-8)

    def test_large_loss_of_a_fixed_step_is_warned_of(self):
        self.assertIn("The time stepper took", self.run_case(*ROUGH, "Time/Time step=0.125"))
        self.assertNotIn("The time stepper", self.run_case(*ROUGH, "Time/Time step=0.01"))

    def test_force_is_not_stepped_over(self):
        for integrator, (force, impulse) in itertools.product(INTEGRATORS, {
                "if(t < 5, sin(t), 0)": 1 - math.cos(5), "if(t > 12.3, 1, 0)": 7.7,
                "exp(-((t - 13)/0.05)^2)": 0.05 * math.sqrt(math.pi),
                "(t > 9)*(t < 9.2)*(1 + 0*x)": 0.2, "t^3/1e4": 4}.items()):
            energy = self.energy(*AT_REST, integrator, f"Flow/Force={force}; 0", "Time/End time=20",
                                 "Output/Interval=20")
            self.assertAlmostEqual(math.sqrt(2 * energy) / impulse, 1, delta=1e-3, msg=force)
            self.assertNotIn("Warning", self.text)

    def test_start_from_rest_with_terms_that_grow(self):
        for terms in (["Model/Eddy viscosity=smagorinsky", "Mesh/Stretching=0, 2.5"],
                      ["Discretization/Method=dg", "Discretization/Divergence penalty=3",
                       "Discretization/Normal jump penalty=3"]):
            case = [*AT_REST[:1], *WALLS, *terms, "Flow/Force=1 + 0.3*sin(x)*y; 0",
                    "Flow/Reynolds number=1e5", "Output/Interval=1"]
            expected = self.energy(*case, "Time/Time step=0.0005")
            for integrator in INTEGRATORS:
                self.assertAlmostEqual(self.energy(*case, integrator, "Time/Time step=auto"),
                                       expected, delta=2e-3 * expected, msg=terms)

    def test_gravity_moves_nothing(self):
        for step, deformation in itertools.product(("auto", 0.01), (0, 0.05)):
            energy = self.energy(*AT_REST[:1], *WALLS, "Flow/Force=0; 9.81",
                                 f"Mesh/Deformation={deformation}", f"Time/Time step={step}")

            # A long step ends an iterative projection at a residual of 1e-6 of the force.
            share_of_free_fall = 1e-5 if deformation and step == "auto" else 1e-9
            self.assertLess(math.sqrt(2 * energy) / 9.81, share_of_free_fall)

    def test_imex_resolves_the_viscous_time(self):
        # The modes of the start-up of Poiseuille flow, with f = nu = 0.1 at t = 10.
        exact = sum(4 / k**6 * (1 - math.exp(-k * k))**2 / 2
                    for k in ((n + 0.5) * math.pi for n in range(50))) / 2
        energy = self.energy(*AT_REST, *WALLS, INTEGRATORS[1], "Discretization/Degree=5",
                             "Flow/Force=0.1; 0", "Flow/Reynolds number=10", "Time/End time=10",
                             "Output/Interval=10")
        self.assertAlmostEqual(energy / exact, 1, delta=0.01)

    def test_imex_keeps_the_friction_in_thin_cells(self):
        for degree, stretching in ((8, 5), (5, 6.2)):
            self.run_case(*WALLS, INTEGRATORS[1], "Time/Time step=auto", "Mesh/Cells=2, 12",
                          f"Mesh/Stretching=0, {stretching}", f"Discretization/Degree={degree}",
                          "Flow/Initial velocity=1.5*y*(2 - y); 0", "Flow/Reynolds number=12",
                          "Flow/Hold flow rate=true", "Statistics/Start time=0")
            self.assertAlmostEqual(self.summary()["statistics"]["friction_velocity"]["value"], 0.5,
                                   delta=1e-6)
            for row in self.rows():
                self.assertAlmostEqual(row["power_input"], 0.25, delta=1e-6)

    def test_laminar_flow_stays_free_of_noise(self):
        self.run_case(*WALLS, "Flow/Initial velocity=1.5*y*(2 - y); 0", "Flow/Reynolds number=2000",
                      "Flow/Hold flow rate=true", "Time/Time step=auto", "Time/End time=200",
                      "Output/Interval=10")
        self.assertLess(max(row["numerical"] / row["physical"] for row in self.rows()), 1e-14)

    def test_resume_keeps_what_the_steps_have_learned(self):
        case = [*ROUGH[:1], "Mesh/Cells=6", "Discretization/Degree=4", "Flow/Reynolds number=200",
                "Output/Interval=2"]
        unbroken = self.scratch / "unbroken"
        for integrator in INTEGRATORS:
            self.run_case(*case, integrator, "Time/End time=12", out=unbroken)
            self.run_case(*case, integrator, "Time/End time=6", ranks=2)
            self.assertGreater(float(checkpoint_header(self.out)["step_control"]["reach"]), 1)
            self.run_case(*case, integrator, "Time/End time=12", resume=True)
            self.assert_same_rows(self.rows(), self.rows(unbroken), 1e-8)
            self.assertEqual(*(checkpoint_header(out)["stages"] for out in (self.out, unbroken)))

    def test_run_that_a_force_makes_endless(self):
        self.assertIn("never end", self.run_case(*AT_REST, "Flow/Force=1e10; 0", status=2))
        self.assertFalse(self.out.exists())
        self.assertIn("never end", self.run_case(*AT_REST, "Flow/Force=1e13*(t > 0.3); 0",
                                                 status=2))
