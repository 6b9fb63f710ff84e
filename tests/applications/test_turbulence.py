"""Starts from a spectrum and from a grid, the force of constant power, and mean spectra."""
import math
from itertools import product

import numpy as np
from figures import PictureTest, plot, runs_in
from harness import ROOT, read_csv

DECAY = ROOT / "prm" / "decaying_turbulence.prm"
FORCED = ROOT / "prm" / "forced_turbulence.prm"
START = ["Time/End time=0", "Output/Spectrum times=0"]
SMALL = ["Mesh/Cells=3", "Discretization/Degree=3"]
SPECTRUM = "Flow/Initial spectrum=k^2/(1 + k^4)"
ANY_DIMENSION = "Flow/Initial velocity=taylor-green"


class Turbulence(PictureTest):
    def spectrum(self):
        return {round(row["wavenumber"], 9): row["energy"]
                for row in read_csv(self.out / "spectra.csv")}

    def test_start_has_the_spectrum_in_every_shell_on_any_ranks(self):
        for dimension, method in product((2, 3), ("dg", "hdiv-hdg")):
            results = []
            for ranks, seed in ((1, 7), (3, 7), (1, 8)):
                text = self.run_case(SPECTRUM, *START, f"Mesh/Dimension={dimension}", ANY_DIMENSION,
                                     "Mesh/Cells=4", "Discretization/Degree=4",
                                     f"Discretization/Method={method}", f"Flow/Random seed={seed}",
                                     "Output/Probes=" + ", ".join("123"[:dimension]), ranks=ranks)
                self.assertNotIn("Warning", text)
                for k in range(1, 11):
                    self.assertAlmostEqual(self.spectrum()[k] * (1 + k**4) / k**2, 1, delta=0.02)
                if method == "hdiv-hdg":
                    self.assertLess(self.rows()[0]["divergence"], 1e-11)
                results.append(read_csv(self.out / "probes.csv"))
            self.assert_same_rows(results[0], results[1], 1e-10)
            self.assertGreater(abs(results[0][0]["u_1"] - results[2][0]["u_1"]), 1e-3)

    def test_spectrum_from_a_table_in_any_form(self):
        # A power law between the rows, k^4 below them and nothing beyond.
        path = self.scratch / "my spectrum (1).csv"
        for text, encoding in [
                ("2 0.5\n4 0.125\n", "utf-8"),
                ("Station 42\r\nk [1/cm];E [cm³/s²]\r\n2,0;0,5\r\n4,0;1,25E-1\r\n", "cp1252"),
                ('"","E","k"\n"1",0.5,2\n\n"2",0.125,4\n', "utf-16"),
                ("# k  t=42  t=98\n1.5 - 3\n2. 5.0D-01 1\n4. .125 -\nEnd\n", "utf-8-sig"),
                ("time,wavenumber,energy\n0,2,9\n0,4,9\n1,2,0.5\n1,4,0.125\n", "utf-8")]:
            path.write_bytes(text.encode(encoding))
            self.run_case(f"Flow/Initial spectrum={path.name}", *START, "Discretization/Degree=6")
            for k, energy in ((1, 0.5 / 16), (2, 0.5), (3, 2 / 9), (4, 0.125), (5, 0)):
                self.assertAlmostEqual(self.spectrum()[k], energy, delta=0.005 * energy + 1e-6)

        path.unlink()
        self.run_case(f"Flow/Initial spectrum={path.name}", "Discretization/Degree=6", resume=True)

    def test_bad_spectra_are_refused(self):
        path = self.scratch / "table.txt"
        for text, cause in [("1 2\n2 -1\n", "line 2: the spectrum is negative"),
                            ("1 2\n3 1\n2 1\n", "line 3: the table is not sorted"),
                            ("", "is empty"), ("k E\n", "is empty"), ("1 0\n2 0\n", "is empty"),
                            ("1 2\n2 1,5\n3 0.5\n", "ambiguous"),
                            ("1 2\n2 x\n3 1\n", "line 2: expected a number"),
                            ("k,E\nNaN,3\n2,2\n3,1\n", "line 2: expected a number"),
                            (",3\n2,2\n3,1\n", "line 1: expected a number"),
                            ("1.O 3\n2 2\n3 1\n", "line 1: expected a number"),
                            ("1 3\n2 2\ninf 1\n", "line 3: expected a number"),
                            ("k,E\none,3\n2,2\n3,1\n", "line 2: expected a wave number"),
                            ("k,E\n1,0,2,5\n2,0,1,5\n", "decimal point")]:
            path.write_text(text)
            self.assertIn(cause, self.run_case(f"Flow/Initial spectrum={path}", ranks=2, status=2))
        for settings, cause in [(["Flow/Initial spectrum=1.5 - k"], "negative at k = 2"),
                                (["Flow/Initial spectrum=1/(k - 1)"], "not finite at k = 1"),
                                (["Flow/Initial spectrum=k^2*exp(-x)"], "not a valid expression"),
                                (["Flow/Initial spectrum=missing.txt"], "is no file"),
                                ([SPECTRUM, "Mesh/Boundary=no-slip"], "periodic box"),
                                ([SPECTRUM, "Flow/Initial state=x"], "one start")]:
            self.assertIn(cause, self.run_case(*settings, status=2))
        self.assertFalse((self.out / "dissipation.csv").exists())

    def test_grid_gives_the_field_of_its_expression(self):
        field = ["sin(2*y) + cos(z)", "cos(3*z + x)", "sin(x - y)"]
        box = ["Mesh/Dimension=3", *SMALL, "Mesh/Stretching=0, 1, 0", "Output/Probes=1, 2, 3",
               "Time/End time=0"]
        self.run_case(*box, f"Flow/Initial velocity={';'.join(field)}")
        box.append(ANY_DIMENSION)
        expected = self.rows(), read_csv(self.out / "probes.csv")

        def sample(*shape, endpoint=False):
            points = np.meshgrid(*(np.linspace(0, 2 * math.pi, n, endpoint) for n in shape),
                                 indexing="ij")
            return np.array([eval(text, vars(np) | dict(zip("xyz", points))) for text in field])

        u, files = sample(8, 9, 12), self.scratch / "u.npy"
        raw = ["Flow/Grid points=8, 9, 12"]
        for i, (array, settings, tolerance) in enumerate([
                (u, [], 1e-9), (np.asfortranarray(np.moveaxis(u, 0, 3)), [], 1e-9),
                (u.T.astype(">f4"), ["Flow/Grid layout=zyxc"], 1e-6),
                (sample(9, 9, 9, endpoint=True), [], 1e-9),
                (u.transpose(0, 3, 2, 1).astype("<f4"), raw, 1e-6)]):
            array.tofile(files) if settings is raw else np.save(files, array)
            self.run_case(*box, f"Flow/Initial grid={files}", *settings, ranks=1 + i % 3)
            self.assert_same_rows(self.rows(), expected[0], 10 * tolerance)
            self.assert_same_rows(read_csv(self.out / "probes.csv"), expected[1], 10 * tolerance)

        for name, component in zip("uvw", u):
            np.save(self.scratch / name, component)
        self.run_case(*box, "Flow/Initial grid=u.npy; v.npy; w.npy")
        self.assert_same_rows(self.rows(), expected[0], 1e-8)

    def test_grid_between_walls_has_both_ends(self):
        y = np.linspace(0, 2, 7)
        np.save(self.scratch / "u", [np.outer(np.ones(4), y * y * (2 - y)), np.zeros((4, 7))])
        self.run_case("Flow/Initial grid=u.npy", "Mesh/Lengths=2", "Discretization/Degree=3",
                      "Mesh/Boundary=periodic, no-slip", "Time/End time=0")
        self.assertAlmostEqual(self.rows()[0]["kinetic_energy"], 32 / 105, delta=1e-12)

    def test_bad_grids_are_refused(self):
        path = self.scratch / "u.npy"
        for array, settings, cause in [
                (np.ones((4, 4)), [], "has the shape (4, 4)"),
                (np.ones((3, 4, 4)), [], "has the shape (3, 4, 4)"),
                (np.ones((2, 1, 4)), [], "2 or more points along x"),
                (np.ones((2, 4, 4)), ["Flow/Grid points=5"], "needs 5 points"),
                (np.ones((2, 4, 4), complex), [], "float32 or float64"),
                (np.full((2, 4, 4), np.nan), [], "not finite at the index (0, 0)")]:
            np.save(path, array)
            self.assertIn(cause, self.run_case(f"Flow/Initial grid={path}", *settings, ranks=2,
                                               status=2))
        whole = path.read_bytes()
        for data, settings, cause in [(whole[:-8], [], "bytes of data"),
                                      (whole[:20], [], "cut off"), (b"\x89HDF\r\n", [], "HDF5"),
                                      (bytes(99), [], "Grid points"),
                                      (bytes(99), ["Flow/Grid points=4"], "not 4 or 8")]:
            path.write_bytes(data)
            self.assertIn(cause, self.run_case(f"Flow/Initial grid={path}", *settings, status=2))

    def test_power_is_the_given_one(self):
        flow = "Flow/Initial velocity=0.7 + sin(y); sin(2*x)"
        for ranks, (mesh, scheme) in product((1, 3), zip(
                ["Mesh/Cells=4", "Mesh/Deformation=0.03", "Mesh/Local refinements=1"],
                ["Time/Integrator=imex", "Discretization/Method=dg", "Time/Integrator=explicit"])):
            self.run_case(flow, mesh, scheme, "Flow/Forcing power=0.3", ranks=ranks)
            self.assert_budget_closes(self.rows())
            for row in self.rows():
                self.assertAlmostEqual(row["power_input"], 0.3, delta=1e-12)
        self.assertIn("has none at t = 0", self.run_case(
            "Flow/Initial velocity=1; 0", "Flow/Forcing power=1", status=2))

    def test_forced_shear_wave_has_its_exact_energy(self):
        # dK/dt = P - 2 nu K for the wave, and the mean is left alone.
        self.run_case("Flow/Initial velocity=2 + sin(y); 0", "Flow/Forcing power=0.3",
                      "Discretization/Degree=7", "Time/End time=1", "Output/Spectrum times=1")
        self.assertAlmostEqual(self.rows()[-1]["kinetic_energy"],
                               2 + 7.5 - 7.25 * math.exp(-0.04), delta=1e-6)
        shells = read_csv(self.out / "spectral_budget.csv")
        np.testing.assert_allclose([row["power_input"] for row in shells[:3]], [0, 0.3, 0],
                                   atol=1e-9)

    def test_mean_spectra_and_scales_across_a_resume(self):
        case = [*SMALL, "Statistics/Start time=0.5", "Output/Spectrum interval=0.25"]
        self.run_case(*case, "Time/End time=1", file=FORCED, ranks=2)
        self.run_case(*case, "Time/End time=2.5", file=FORCED, resume=True)
        mean = read_csv(self.out / "mean_spectral_budget.csv")
        shells = [row for row in read_csv(self.out / "spectral_budget.csv") if row["time"] >= 0.5]
        for name in ("energy", "transfer", "numerical", "power_input"):
            samples = np.reshape([row[name] for row in shells], (9, -1))
            np.testing.assert_allclose([row[name] for row in mean], samples.mean(0), atol=1e-14)
        np.testing.assert_allclose(
            [row["energy_error"] for row in mean],
            np.reshape([row["energy"] for row in shells], (9, -1)).std(0, ddof=1) / 3, atol=1e-14)

        energy, rate = np.mean([(row["kinetic_energy"], row["viscous"])
                                for row in self.rows()[2:]], axis=0)
        eta = (200**-3 / rate) ** 0.25
        for name, value in (("re_lambda", 2 * energy / 3 * math.sqrt(15 * 200 / rate)),
                            ("kolmogorov_length", eta), ("kolmogorov_by_cutoff", 6 * eta)):
            self.assertAlmostEqual(self.summary()["statistics"][name]["value"] / value, 1)
        self.assertIn("spectra.png", self.pictures(self.out))

    def test_decay_is_drawn_over_measured_spectra(self):
        self.assertNotIn("Warning", self.run_case("Mesh/Cells=4", file=DECAY))
        own = np.reshape([[row["wavenumber"], row["energy"]]
                          for row in read_csv(self.out / "spectra.csv")], (3, -1, 2))[:, 1:12]
        reference = self.scratch / "experiment.txt"
        reference.write_text("k [1/cm]  t=1  t=2  t=3\n" + "".join(
            f"{a[0]} {a[1]} {b[1] * math.e} {c[1] / math.e**0.5 if i else '-'}\n"
            for i, (a, b, c) in enumerate(zip(*own))))
        self.assertRegex(self.run_script("plot", self.out, "--reference", reference),
                         r"0\.00 for t = 0, 1\.00 for t = 0\.28448, 0\.50 for t = 0\.65532")
        runs = runs_in(self.out)
        measured = plot.read_references([[str(reference)]], runs).spectra
        self.assert_line(plot.draw_spectra(runs, measured).axes[0].lines[3], own[0, :, 1])
