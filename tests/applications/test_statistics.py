"""statistics.csv, and the figures in summary.json."""
import math
import shutil
import signal

from harness import HERE, ApplicationTest, checkpoint_header, read_csv

CHANNEL = HERE / "cases" / "wall_graded.prm"
# Every term is at work.
ROUGH = ["Statistics/Start time=0.1", "Time/Time step=0.0125", "Output/Interval=0.05",
         "Discretization/Upwind factor=0.5", "Model/Eddy viscosity=vreman", "Time/End time=1"]
PARTS = ["physical", "numerical", "convective", "stabilization", "model"]


def mean(values):
    values = list(values)
    return sum(values) / len(values)


class Statistics(ApplicationTest):
    def run_channel(self, *settings, **options):
        return self.run_case(*settings, file=CHANNEL, **options)

    def profiles(self, out=None):
        return read_csv((out or self.out) / "statistics.csv")

    def figure(self, name, out=None):
        return self.summary(out)["statistics"][name]["value"]

    def integral(self, name):
        return sum(row["weight"] * row[name] for row in self.profiles())

    def test_poiseuille_flow_on_any_axes(self):
        for wall, flow, settings in [
                ("y", "u", ["Flow/Initial velocity=1.5*y*(2 - y); 0; 0"]),
                ("x", "w", ["Flow/Initial velocity=0; 0; 1.5*x*(2 - x)", "Mesh/Lengths=2, 3, 1",
                            "Mesh/Boundary=no-slip, periodic, periodic", "Mesh/Stretching=1, 0, 0",
                            "Flow/Hold flow rate=false", "Flow/Force=0; 0; 3/400",
                            "Discretization/Method=dg"])]:
            self.run_channel(*settings, "Statistics/Start time=0", ranks=2)
            self.assertEqual(len(self.profiles()), 4 * 9 if wall == "y" else 3 * 7)
            u_tau = math.sqrt(3 / 400)
            self.assertAlmostEqual(self.figure("re_tau"), 400 * u_tau, delta=1e-8)
            self.assertAlmostEqual(self.figure("centre_velocity_plus"), 1.5 / u_tau, delta=1e-8)
            self.assertAlmostEqual(self.figure("share_mean_flow"), 1, delta=1e-10)
            for row in self.profiles():
                y = row[wall]
                self.assertAlmostEqual(row[flow], 1.5 * y * (2 - y), delta=1e-11)
                self.assertAlmostEqual(row["y_plus"], min(y, 2 - y) * 400 * u_tau, delta=1e-8)
                self.assertAlmostEqual(row["physical_mean"], 9 * (1 - y)**2 / 400, delta=1e-11)
                self.assertAlmostEqual(row["physical_fluctuation"], 0, delta=1e-11)

    def test_oblique_mean_flow(self):
        for drive in (["Flow/Hold flow rate=0.8; 0; -0.6"],
                      ["Flow/Hold flow rate=false", "Flow/Force=2.4/400; 0; -1.8/400"]):
            text = self.run_channel("Flow/Initial velocity=1.2*y*(2 - y); 0; -0.9*y*(2 - y)",
                                    *drive, "Statistics/Start time=0")
            self.assertNotIn("Warning", text)
            u_tau = math.sqrt(3 / 400)
            for name, value in {"bulk_velocity": 1, "friction_velocity": u_tau,
                                "centre_velocity_plus": 1.5 / u_tau}.items():
                self.assertAlmostEqual(self.figure(name), value, delta=1e-8)
            self.assertLess(math.dist(self.summary()["statistics"]["streamwise_direction"],
                                      [0.8, 0, -0.6]), 1e-10)

    def test_no_wall_units_without_a_mean_flow(self):
        text = self.run_channel("Flow/Initial velocity=sin(pi*y); 0; 0", "Statistics/Start time=0",
                                "Flow/Hold flow rate=false")
        self.assertIn("no wall units", text)
        self.assertNotIn("re_tau", self.summary()["statistics"])
        self.assertEqual({row["y_plus"] for row in self.profiles()}, {0})

    def test_drift_is_warned_of(self):
        # The force is twice the friction, so half of its power goes into the energy.
        text = self.run_channel("Flow/Initial velocity=1.5*y*(2 - y); 0; 0",
                                "Flow/Force=6/400; 0; 0", "Flow/Hold flow rate=false",
                                "Statistics/Start time=0")
        self.assertIn("The averages drift: the kinetic energy rises", text)
        rate = float(self.summary()["statistics"]["drift"].split(" at ")[1].split("%")[0])
        self.assertAlmostEqual(rate, 100, delta=5)

    def test_flow_rate_has_the_given_value_and_direction(self):
        along_z = ["Flow/Initial velocity=0; 0; 1.5*y*(2 - y)", "Statistics/Start time=0"]
        self.assertIn("along x, is zero", self.run_channel(*along_z))
        self.run_channel(*along_z, "Flow/Hold flow rate=0; 0; 5/4", ranks=2)
        self.assertAlmostEqual(self.figure("bulk_velocity"), 1.25, delta=1e-12)

    def test_reynolds_stresses_of_a_wave(self):
        # u and v have the stream function b^2 sin x, and w depends on x and y alone.
        b = "(y*(2 - y))"
        self.run_channel(f"Flow/Initial velocity=1.5*{b} + 4*{b}*(1 - y)*sin(x); -{b}^2*cos(x);"
                         f"{b}*sin(x + 0.5)", "Mesh/Cells=8, 3, 1", "Discretization/Degree=6",
                         "Statistics/Start time=0", "Time/End time=0", ranks=3)
        for row in self.profiles():
            y = row["y"]
            w = y * (2 - y)
            u, v = 4 * w * (1 - y), -w * w
            shear = (12 * (1 - y)**2 - 4)**2 + v * v + 2 * u * u + w * w + 4 * (1 - y)**2
            for name, value in {"u": 1.5 * w, "v": 0, "uu": u * u / 2, "vv": v * v / 2,
                                "ww": w * w / 2, "uv": 0, "uw": u * w * math.cos(0.5) / 2,
                                "vw": v * w * math.sin(0.5) / 2,
                                "physical_fluctuation": shear / 800}.items():
                self.assertAlmostEqual(row[name], value, delta=1e-6, msg=f"{name} at {y}")

    def test_profiles_integrate_to_the_budget(self):
        stabilized = ["Discretization/Method=dg", "Discretization/Divergence penalty=1",
                      "Discretization/Normal jump penalty=1", "Time/Time step=auto"]
        duct = ["Mesh/Boundary=periodic, no-slip, free-slip", "Mesh/Cells=2, 3, 3",
                "Mesh/Stretching=0, 1.5, 1"]
        plane = ["Mesh/Dimension=2", "Mesh/Cells=3, 4", "Mesh/Lengths=2*pi, 2",
                 "Mesh/Boundary=periodic, no-slip", "Mesh/Stretching=0.5, 1.5",
                 "Flow/Initial velocity=1 + sin(x)*(1 - y); y*(2 - y)*cos(x)"]
        for settings in [[], stabilized + duct, plane, ["Mesh/Boundary=periodic"]]:
            self.run_channel(*(entry for entry in ROUGH if "Time step" not in entry), *settings,
                             *([] if stabilized[0] in settings else ["Time/Time step=0.0125"]),
                             ranks=2)
            rows = self.rows()[2:]
            for name in PARTS:
                self.assertAlmostEqual(self.integral(name), mean(row[name] for row in rows),
                                       delta=1e-12, msg=f"{name} with {settings}")
            energy = sum(row["weight"] * (row[c + c] + row[c]**2) / 2
                         for row in self.profiles() for c in "uvw")
            self.assertAlmostEqual(energy, mean(row["kinetic_energy"] for row in rows), delta=1e-12)

    def test_wall_flux_balances_the_force(self):
        self.run_channel(*ROUGH)
        force = mean(row["power_input"] for row in self.rows()[2:]) / self.figure("bulk_velocity")
        self.assertAlmostEqual(self.figure("friction_velocity")**2, force, delta=1e-12)

    def test_flow_that_is_its_own_mean_has_no_fluctuations(self):
        self.run_channel("Flow/Initial velocity=1 + sin(5*y); 0; 0", "Statistics/Start time=0",
                         "Time/End time=0")
        self.assertGreater(self.integral("numerical_mean"), 1e-3)
        for row in self.profiles():
            self.assertAlmostEqual(row["numerical_fluctuation"], 0, delta=1e-11)
            self.assertAlmostEqual(row["physical_fluctuation"], 0, delta=1e-11)

    def assert_like_unbroken_run(self, *settings):
        unbroken = self.scratch / "unbroken"
        self.run_channel(*settings, out=unbroken)
        self.assert_same_rows(self.profiles(), self.profiles(unbroken), 1e-9, key="y")
        own, expected = (self.summary(out)["statistics"] for out in (self.out, unbroken))
        for name, value in expected.items():
            if isinstance(value, dict):
                self.assertAlmostEqual(own[name]["value"], value["value"], delta=1e-9, msg=name)
                self.assertAlmostEqual(own[name]["error"], value["error"], delta=1e-9, msg=name)
            else:
                self.assertEqual(own[name], value)

    def test_survive_a_kill_and_a_resume_on_other_ranks(self):
        settings = [*ROUGH[:-1], "Output/Checkpoint interval=0.33"]
        process = self.start_case(*settings, "Time/End time=1000", file=CHANNEL)
        self.wait_for(lambda: (self.out / "statistics.csv").exists(), process)
        process.send_signal(signal.SIGKILL)
        process.communicate()

        # The first of the two ends is no multiple of the interval, and so leaves no sample.
        time = round(float(checkpoint_header(self.out)["time"]), 1)
        self.run_channel(*settings, f"Time/End time={time + 0.37}", resume=True, ranks=3)
        self.run_channel(*settings, f"Time/End time={time + 1}", resume=True, ranks=2)
        self.assert_like_unbroken_run(*settings, f"Time/End time={time + 1}")

    def test_those_of_the_second_release_go_on(self):
        self.out.mkdir()
        shutil.copy(HERE / "cases" / "channel_checkpoint_v1.bin", self.out / "checkpoint.bin")
        stored = checkpoint_header(self.out)["budgets"].splitlines()
        self.assertIn("Resuming", self.run_channel(*ROUGH, resume=True, ranks=2))
        self.assert_like_unbroken_run(*ROUGH)
        self.assertEqual((self.out / "dissipation.csv").read_text().splitlines()[:len(stored)],
                         [stored[0] + ",boundary_power"] + [row + ",0" for row in stored[1:]])

    def test_a_new_start_time_resets_them(self):
        self.run_channel(*ROUGH)
        first = self.profiles()
        longer = [*ROUGH[1:-1], "Time/End time=1.5"]
        self.assertIn("can start at t = 1 or later",
                      self.run_channel(*longer, "Statistics/Start time=0.5", resume=True, status=2))
        self.run_channel(*longer, "Statistics/Start time=1", resume=True)
        self.assertEqual(self.profiles(self.out / "earlier_1"), first)
        self.assert_like_unbroken_run(*longer, "Statistics/Start time=1")

        self.run_channel(*longer, resume=True)
        self.assertFalse((self.out / "statistics.csv").exists())
        self.assertNotIn("statistics", self.summary())
        self.assertTrue((self.out / "earlier_2" / "statistics.csv").exists())

    def test_force_that_is_not_finite(self):
        self.assertIn("force is not finite everywhere at t = 0.",
                      self.run_channel("Flow/Force=sqrt(y - 1); 0; 0", ranks=2, status=2))
        self.assertFalse(self.out.exists())
        self.assertIn("force is not finite everywhere at t = 0.1",
                      self.run_channel("Flow/Force=sqrt(0.1 - t); 0; 0", ranks=2, status=1))

    def test_uniform_force_that_varies_in_time(self):
        for force in ("cos(t); 2*t", "cos(t) + 0*x; 2*t"):
            self.run_case("Flow/Initial velocity=0; 0", f"Flow/Force={force}",
                          "Time/Time step=0.05")
            for row in self.rows():
                t, energy, power = row["time"], row["kinetic_energy"], row["power_input"]
                self.assertAlmostEqual(energy, (math.sin(t)**2 + t**4) / 2, delta=1e-8)
                self.assertAlmostEqual(power, math.sin(2 * t) / 2 + 2 * t**3, delta=1e-8)
