"""The budget by wave number, and the verdict."""
import math

from harness import HERE, ApplicationTest, read_csv

TERMS = ["physical", "numerical", "convective", "stabilization", "model"]
CASE = HERE / "cases" / "shells_hdg.prm"


class Shells(ApplicationTest):
    def shells(self):
        return read_csv(self.out / "spectral_budget.csv")

    def test_independent_solver(self):
        expected = read_csv(CASE.with_suffix(".shells"))
        for ranks in (1, 3):
            self.run_case(file=CASE, ranks=ranks)
            self.assert_same_rows(self.shells()[:len(expected)], expected, 1e-8, key="wavenumber")

    def test_shells_and_remainder_sum_to_the_budget(self):
        rough = ["Discretization/Upwind factor=0.7", "Model/Eddy viscosity=smagorinsky",
                 "Output/Spectrum times=1"]
        for settings in [[], ["Discretization/Lifting=tensor-product", "Mesh/Lengths=4*pi, 2*pi"],
                         ["Discretization/Method=dg", "Discretization/Divergence penalty=1",
                          "Mesh/Boundary=periodic, free-slip", "Discretization/Penalty factor=2"]]:
            self.run_case(*rough, *settings, ranks=2)
            shells, row = self.shells(), self.rows()[-1]
            remainder, = read_csv(self.out / "spectral_remainder.csv")
            self.assertEqual(remainder["wavenumber"], shells[-1]["wavenumber"])
            expected = {name: row[name] for name in TERMS}
            sums = expected | {"energy": row["kinetic_energy"], "transfer": 0}
            for name, value in sums.items():
                within = sum(shell[name] for shell in shells) * shells[1]["wavenumber"]
                self.assertAlmostEqual(within + remainder[name], value, delta=1e-12, msg=name)
            self.assertGreater(remainder["energy"], 0)
            self.assertGreater(max(abs(shell["transfer"]) for shell in shells), 1e-3)

    def test_shells_of_a_smooth_flow_leave_no_remainder(self):
        self.run_case("Model/Eddy viscosity=smagorinsky", "Discretization/Degree=8", "Mesh/Cells=8",
                      "Time/End time=0.05", "Output/Spectrum times=0.05", ranks=3)
        row = self.rows()[-1]
        for name, value in {"energy": row["kinetic_energy"], "molecular": row["physical"],
                            "physical": row["physical"], "model": row["model"],
                            "transfer": 0}.items():
            self.assertAlmostEqual(sum(shell[name] for shell in self.shells()), value, delta=1e-6,
                                   msg=name)

    def test_resolved_mode_has_only_molecular_dissipation(self):
        for method in ("hdiv-hdg", "dg"):
            self.run_case("Flow/Initial velocity=sin(2*y + 1); 0", "Discretization/Degree=8",
                          f"Discretization/Method={method}", "Mesh/Cells=2, 8", "Time/End time=0",
                          "Output/Spectrum times=0")
            shells = self.shells()
            self.assertGreaterEqual(shells[-1]["wavenumber"], 9 * 8)
            for shell in shells:
                energy = 0.25 * (shell["wavenumber"] == 2)
                for name, value in {"energy": energy, "molecular": 8 * energy / 50,
                                    "physical": 8 * energy / 50, "numerical": 0}.items():
                    self.assertAlmostEqual(shell[name], value, delta=1e-10, msg=name)

    def test_octant_has_the_shells_of_the_whole_box(self):
        settings = ["Flow/Initial velocity=taylor-green", "Model/Eddy viscosity=wale",
                    "Time/Time step=0.05"]
        self.run_case(*settings, file=CASE)
        whole = self.shells()
        self.run_case(*settings, "Mesh/Cells=2", "Mesh/Lengths=pi", "Mesh/Boundary=free-slip",
                      file=CASE, ranks=2)
        self.assert_same_rows(self.shells(), whole, 1e-11, key="wavenumber")

    def test_models_never_give_energy_and_two_leave_pure_shear_alone(self):
        shear = ["Mesh/Boundary=periodic, no-slip", "Mesh/Lengths=2*pi, 2", "Time/End time=0",
                 "Flow/Initial velocity=1.5*y*(2 - y); 0", "Mesh/Cells=3, 4"]
        # (C Delta)^2 times the mean of |3 (1 - y)|^3.
        smagorinsky = 0.165**2 * (2 * math.pi / 3 * 2 / 4) / 9 * 27 / 4
        for model, in_shear in {"smagorinsky": smagorinsky, "wale": 0, "vreman": 0}.items():
            for method in ("hdiv-hdg", "dg"):
                entries = [f"Model/Eddy viscosity={model}", f"Discretization/Method={method}"]
                self.run_case(*entries, *shear)
                self.assertAlmostEqual(self.rows()[0]["model"], in_shear, delta=1e-13)
                self.run_case(*entries, "Flow/Initial velocity=sin(40*x*y); cos(50*x + 9*y*y)")
                self.assertGreater(min(row["model"] for row in self.rows()), 0)

    def test_verdict(self):
        text = self.run_case("Discretization/Upwind factor=0.5", "Model/Eddy viscosity=wale",
                             "Discretization/Degree=5", "Output/Spectrum times=1")
        verdict, rows = self.summary()["verdict"], self.rows()

        def integral(*names):
            values = [sum(row[name] for name in names) for row in rows]
            return sum(values) - (values[0] + values[-1]) / 2

        share = integral("numerical", "convective") / integral(*TERMS)
        self.assertAlmostEqual(verdict["over_run"]["numerical_share"], share, delta=1e-12)
        self.assertIn(f"{100 * share:.1f}% over the run", text)
        peak = max(rows, key=lambda row: row["dissipation_rate"])
        self.assertEqual(verdict["peak_time"], peak["time"])
        self.assertAlmostEqual(verdict["at_peak"]["effective_reynolds_number"],
                               50 * peak["physical"] / peak["dissipation_rate"], delta=1e-9)

        scales, = verdict["scales"]
        ratios = [abs(shell["numerical"] + shell["convective"]) / shell["molecular"]
                  for shell in self.shells()[1:]]
        for percent in (1, 10):
            last = round(scales[f"wavenumber_{percent}_percent"])
            self.assertLess(max(ratios[:last]), percent / 100)
            self.assertGreater(ratios[last], percent / 100)

    def test_flow_at_rest_has_no_verdict(self):
        text = self.run_case("Flow/Initial velocity=0; 0", "Statistics/Start time=0",
                             "Mesh/Boundary=periodic, no-slip")
        self.assertNotIn("nan", text.replace(str(self.scratch), ""))
        self.assertIsNone(self.summary()["verdict"]["at_peak"])
