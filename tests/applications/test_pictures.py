"""The pictures of statistics, of forced runs and of the budget by wave number."""
import math

import numpy as np

from figures import PictureTest, legend_of, plot, runs_in, statistics_of
from harness import ApplicationTest, read_csv
from synthetic import (add_to_summary, module, points, wall_law, write_budget, write_channel,
                       write_csv, write_statistics)


class Pictures(PictureTest):
    def test_channel_is_folded_for_any_axes(self):
        for axes, n_cells, direction in (("xyz", 8, 1), ("xzy", 9, 1), ("yxz", 9, -1)):
            with self.subTest(axes):
                figure = statistics_of(write_channel(self.out, axes, 180, n_cells, direction))
                mean, rms, shear, physical, other, _ = figure.axes
                y_plus = mean.lines[0].get_xdata()
                self.assertEqual(len(y_plus), (3 * n_cells + 1) // 2)
                self.assertEqual(mean.get_xscale(), "log")
                lines = [*mean.lines, *rms.lines, physical.lines[2]]
                for line, name in zip(lines, ["U", "u_rms", "v_rms", "w_rms", "dissipation"]):
                    self.assert_line(line, [wall_law(y)[name] for y in y_plus])
                self.assert_line(shear.lines[0], [wall_law(y)["uv"] * (y < 179) for y in y_plus])
                self.assertEqual(legend_of(other), ["numerical"])
                self.assertIn("= 180.0 ± 0.9, t = 80 to 400", figure.texts[0].get_text())

    def test_oblique_flow_is_turned_into_its_direction(self):
        path = write_channel(self.out, n_cells=8) / "statistics.csv"
        c, s = -0.6, 0.8
        write_csv(path, [row | {"u": c * row["u"], "w": s * row["u"], "uv": c * row["uv"],
                                "vw": s * row["uv"], "uw": c * s * (row["uu"] - row["ww"]),
                                "uu": c * c * row["uu"] + s * s * row["ww"],
                                "ww": s * s * row["uu"] + c * c * row["ww"]}
                         for row in read_csv(path)])
        figure = statistics_of(add_to_summary(self.out, streamwise_axis="z",
                                              streamwise_direction=[c, 0, s]))
        lines = [line for axes in figure.axes[:3] for line in axes.lines]
        for line, name in zip(lines, ["U", "u_rms", "v_rms", "w_rms", "uv"], strict=True):
            self.assert_line(line, [wall_law(y)[name] for y in line.get_xdata()])
        self.assertIn("u along (-0.6, 0, 0.8)", figure.texts[0].get_text())

        for direction in ([0.6, 0.8, 0], [1, 0, 1], [1, 0], "x"):
            add_to_summary(self.out, streamwise_direction=direction)
            self.assertIn("summary.json is damaged", self.run_script("plot", self.out, status=2))

    def test_runs_overlay_and_the_share_is_by_cell(self):
        folders = write_channel(self.out / "a"), write_channel(self.out / "b", model=2)
        *_, other, share = statistics_of(*folders).axes
        self.assertEqual((legend_of(other), len(other.lines)), (["numerical", "model"], 3))
        cell = points(9)[:3]
        physical = (sum(weight * wall_law(180 * y)["dissipation"] for y, weight, _ in cell)
                    / sum(weight for _, weight, _ in cell))
        for line, rest in zip(share.lines, (0.01, 0.03), strict=True):
            for value in line.get_ydata()[:3]:
                self.assertAlmostEqual(value, 100 * rest / (rest + physical))
        self.assertEqual(self.pictures(*folders)[-1], "statistics.png")

    def test_free_slip_walls_are_neither_folded_nor_scaled(self):
        mean = statistics_of(write_channel(self.out, friction=False)).axes[0]
        self.assertEqual(list(mean.lines[0].get_xdata()), [y for y, _, _ in points(9)])
        self.assertAlmostEqual(mean.lines[0].get_ydata()[0] / mean.lines[0].get_ydata()[-1], 11 / 9)
        self.assertIn("out are left out", self.run_script(
            "plot", self.out, write_channel(self.scratch / "channel"), "--label=out", "--label=c"))

    def test_laminar_flow_in_2d(self):
        rows = [{"y": y, "weight": weight, "y_plus": 75 * min(y, 2 - y), "u": y * (2 - y),
                 "uu": -1e-17, "physical": (1 - y) ** 2, "numerical_fluctuation": 1e-30}
                for y, weight, _ in points(2)]
        write_statistics(self.out, rows, "y", friction_velocity=(0.03, None), re_tau=(75, None))
        figure = statistics_of(self.out)
        self.assertEqual(len(figure.axes[1].lines), 0)
        self.assertTrue(all(map(math.isnan, figure.axes[5].lines[0].get_ydata())))
        self.assertEqual(self.pictures(self.out)[-1], "statistics.png")

    def test_duct_and_box(self):
        rows = [{"y": y, "z": z, "u": y + 10 * z, "v": z - 1, "w": 1 - y, "physical": 1}
                for y, _, _ in points(2) for z, _, _ in points(3)]
        mesh = statistics_of(write_statistics(self.out, rows, "yz")).axes[0].collections[0]
        self.assertEqual(list(mesh.get_array().flat),
                         [y + 10 * z for z, _, _ in points(3) for y, _, _ in points(2)])
        self.assertEqual(self.pictures(self.out)[-1], "statistics.png")

        write_statistics(self.out, [{"weight": 1, "physical": 3, "numerical": 2, "model": 1}], "")
        self.assertEqual([bar.get_height() for bar in statistics_of(self.out).axes[2].patches],
                         [3, 2, 1])
        self.assertEqual(self.pictures(self.out)[-1], "statistics.png")

    def test_damaged_statistics(self):
        summary = write_channel(self.out) / "summary.json"
        good = summary.read_text()
        for text, cause in [(good[:50], "summary.json is damaged"),
                            (good.replace('"viscosity"', '"nu"'), "no entry 'viscosity'"),
                            (good.replace('axes": "y"', 'axes": "r"'), "wall_axes is 'r'")]:
            summary.write_text(text)
            self.assertIn(cause, self.run_script("plot", self.out, status=2))
        summary.unlink()
        self.assertIn("statistics.csv is left out", self.run_script("plot", self.out))
        self.assertFalse((self.out / "statistics.png").exists())

    def test_power_input_and_model_show_only_where_they_act(self):
        for newer in ({}, {"power_input": 0, "model": 0}):
            runs = runs_in(write_budget(self.out, **newer))
            _, rate, _, lifted = plot.draw_dissipation(runs, []).axes
            self.assertEqual((len(rate.lines), legend_of(lifted)), (1, ["physical", "numerical"]))
            self.assertEqual(legend_of(plot.draw_budgets(runs).axes[0]), [
                "physical", "numerical", "convective", "stabilization", "dissipation_rate",
                "ε_tot, all but physical"])

        table = write_budget(self.out, power_input=0.006, model=0.002) / "dissipation.csv"
        table.write_text(table.read_text().replace("0.006,0.002\n", "nan,nan\n", 1))
        runs = runs_in(self.out)
        _, rate, _, lifted = plot.draw_dissipation(runs, []).axes
        self.assert_line(rate.lines[1], [0.005] + [0.007] * 4)
        self.assertEqual((rate.lines[2].get_ydata()[1], lifted.lines[3].get_ydata()[1]),
                         (0.006, 0.002))
        self.assertEqual(legend_of(plot.draw_budgets(runs).axes[0])[4:6],
                         ["model", "power_input"])

    def test_spectral_budget(self):
        def row(time, k, size):
            return {"time": time, "wavenumber": k, "energy": size, "molecular": 2 * size,
                    "transfer": 0, "physical": 2 * size, "numerical": k * size, "convective": 0,
                    "stabilization": 0, "model": size}

        write_budget(self.out)
        write_csv(self.out / "spectral_budget.csv",
                  [row(time, k, k > 0 and time + 1 or 0) for time in range(7) for k in (0, 2, 4)])
        write_csv(self.out / "spectral_remainder.csv", [row(time, 4, 1) for time in range(7)])
        figure = plot.draw_spectral_budgets(runs_in(self.out))
        self.assertEqual([axes.get_title()[-1] for axes in figure.axes[::3]], list("0246"))
        rates, _, viscosity = figure.axes[:3]
        self.assertEqual(legend_of(rates)[1:], [
            f"{name}% beyond κ = 4" for name in ("physical, 20", "numerical, 25", "model, 20")])
        self.assertEqual(list(viscosity.lines[3].get_ydata()[1:]), [2.5, 3.5])
        self.assertTrue(math.isnan(viscosity.lines[3].get_ydata()[0]))
        self.assertEqual(self.pictures(self.out),
                         ["spectral_budget.png", "spectra.png", "budget.png", "dissipation.png"])


class ModelTables(ApplicationTest):
    def test_vortex(self):
        comparison = module("commands.compare_models")
        results = module("results.folder").read_results(write_budget(self.out, model=0.005))
        dns = {"time": np.array([0, 2.5]), "dissipation_rate": np.array([0.008, 0.008])}
        table = comparison.markdown({"a": {"Remark": "did not finish"},
                                     "b": comparison.vortex_row(results, dns)})
        self.assertEqual(table.splitlines(), [
            "|  | Error of the rate | Peak rate | `physical` | `numerical` | `convective` "
            "| `model` | Remark |", "| --- " * 8 + "|", "| a " + "|  " * 6 + "| did not finish |",
            "| b | 25.0% for t = 0 to 2 | 0.01 at t = 4 | 40.0% | 10.0% | 0.0% | 50.0% |  |"])

    def test_channel(self):
        results = module("results.folder").read_results(write_channel(self.out))
        dns = module("references.profiles").Profiles("dns", 200)
        self.assertEqual(module("commands.compare_models").channel_row(results, dns), {
            "Re_τ": "180.0 ± 0.9", "Peak u_rms⁺": "2.70 ± 0.03", "Error of Re_tau": "-10.0 ± 0.5%",
            "`physical`": "92.5 ± 0.1%", "`numerical`": "7.5%"})
        dns.re_tau = 590
        self.assertIn("different flows, with Re_tau = 180 and 590",
                      module("commands.compare_models").channel_row(results, dns)["Remark"])

    def test_bad_arguments_are_refused_before_any_run(self):
        (self.scratch / "mean.dat").write_text("y+ U+\n0 0\n1 1\n2 2\n")
        (self.scratch / "rate.dat").write_text("t eps\n0 1\n1 2\n")
        for arguments, cause in [(["--reference", "mean.dat"], "needs one of vortex_1600"),
                                 (["--reference", "vortex_1600", "mean.dat"], "of a channel, but"),
                                 (["--reference", "channel", "rate.dat"], "no profiles"),
                                 (["--reference", "channel", *["mean.dat"] * 2], "more than one"),
                                 (["--set", "Model/Eddy viscosity=wale"], "cannot change")]:
            self.assertIn(cause, self.run_script("model_comparison.py", *arguments, status=2))
