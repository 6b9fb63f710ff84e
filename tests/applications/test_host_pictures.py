"""The pictures of the folders that the library writes for other solvers."""
import numpy as np
from matplotlib.colors import to_hex

from figures import PictureTest, legend_of, plot, runs_in, statistics_of
from synthetic import module, wall_law, write_channel
from synthetic_host import (energy, physical, write_averages, write_host, write_host_channel,
                            write_shells)

ALL = ["spectral_budget.png", "spectra.png", "budget.png", "dissipation.png", "statistics.png"]
TOTAL, NUMERICAL = "ε_tot, all but physical", "numerical, of the viscous term"
REMAINDER = "remainder, in no term"
EVEN, UNEVEN = [-1, -0.9, -0.5, 0, 0.5, 0.9, 1], [3, 3.05, 3.2, 3.6, 4.3, 4.8, 5]
# Some names mean something to matplotlib or to the pictures, and one term makes energy.
MANY = dict.fromkeys(["pressure", "_x", "r", "2", "all", "share", "U", "dissipation", "model",
                      "numerical_flux", "convective", *(f"term_{i}" for i in range(14))],
                     0.1) | {"pressure": -0.05}


def curves_of(axes):
    return dict(zip(legend_of(axes), axes.lines))


def rates(factor, offset=0):
    return [factor * physical(time) + offset for time in range(11)]


class HostPictures(PictureTest):
    def write_all(self, folder, terms, share_without_place=0, **options):
        write_shells(write_host(folder, terms, **options), terms)
        return write_host_channel(folder, terms, EVEN, share_without_place)

    def test_without_terms_the_total_and_the_remainder_show(self):
        runs = runs_in(self.write_all(self.out, {}, 0.662))
        totals, parts = map(curves_of, plot.draw_budgets(runs).axes)
        self.assertEqual(list(parts), [NUMERICAL, REMAINDER, TOTAL])
        for line, factor in [*zip(parts.values(), (0.02, 2, 2.02)), (totals[TOTAL], 2.02),
                             (totals["ε_tot, by the broken gradient"], 1.92)]:
            self.assert_line(line, rates(factor))

        *_, broken, lifted = plot.draw_dissipation(runs, []).axes
        self.assertEqual(legend_of(lifted), ["physical", NUMERICAL, TOTAL])
        self.assert_line(broken.lines[3], rates(1.92))
        self.assert_line(lifted.lines[3], rates(2.02))

        for axes in plot.draw_spectral_budgets(runs).axes[::2]:
            self.assertIn("without the remainder, 66.2% of all dissipation", axes.get_title())
        figure = statistics_of(self.out)
        self.assertIn("66.2% of all dissipation has no place", figure.texts[0].get_text())
        self.assertIn("without the dissipation that has no place", figure.axes[5].get_title())
        self.assertEqual(self.pictures(self.out), ALL)

    def test_only_a_remainder_that_counts_is_named(self):
        for remainder, is_named in ((0.001, False), (-0.1, True)):
            runs = runs_in(self.write_all(self.out, {}, remainder, remainder=remainder))
            title = plot.draw_spectral_budgets(runs).axes[0].get_title()
            caption = statistics_of(self.out).texts[0].get_text()
            self.assertEqual(("remainder" in title, "no place" in caption), (is_named, is_named))

    def test_many_terms_keep_distinct_colours_in_all_pictures(self):
        runs = runs_in(self.write_all(self.out, MANY))
        parts = curves_of(plot.draw_budgets(runs).axes[1])
        self.assertEqual(list(parts), [NUMERICAL, *MANY, REMAINDER, TOTAL])
        self.assertEqual(len({to_hex(line.get_color()) for line in parts.values()}), len(parts))
        self.assertEqual([parts[name].get_color() for name in ("convective", "model")],
                         ["C2", "C4"])

        losses, _, viscosity = plot.draw_spectral_budgets(runs).axes
        *_, other, share = statistics_of(self.out).axes
        for name, size in MANY.items():
            self.assert_line(parts[name], rates(size))
            self.assertAlmostEqual(curves_of(other)[name].get_ydata()[0], 0.1 * size)
            self.assertEqual({curves_of(losses)[f"{name}, 20% beyond κ = 16"].get_color(),
                              curves_of(other)[name].get_color()}, {parts[name].get_color()})
        rest = 0.02 + sum(MANY.values())
        self.assertAlmostEqual(curves_of(viscosity)["their sum"].get_ydata()[1], 1 + rest)
        cell = np.average([wall_law(y)["dissipation"] for y in share.lines[0].get_xdata()[:3]],
                          weights=[5, 8, 5])
        self.assertAlmostEqual(share.lines[0].get_ydata()[0], 10 * rest / (0.1 * rest + cell))
        self.assertEqual(self.pictures(self.out), ALL)

    def test_one_row_has_no_rate(self):
        runs = runs_in(self.write_all(self.out, {"upwind": 0.5}, None, n_rows=1))
        parts = plot.draw_budgets(runs).axes[1]
        self.assertEqual(legend_of(parts), [NUMERICAL, "upwind"])
        self.assertEqual(parts.lines[1].get_marker(), "o")
        self.assertIn("single row", parts.texts[0].get_text())
        self.assertIn("an unknown part", statistics_of(self.out).texts[0].get_text())
        self.assertEqual(self.pictures(self.out), ALL)

    def test_forces_and_walls_are_inputs_and_no_losses(self):
        write_host(self.out, {}, power_input=0.001, boundary_power=0.002)
        runs = runs_in(write_shells(self.out, {}, is_forced=True))
        for line, expected in zip(plot.draw_dissipation(runs, []).axes[1].lines,
                                  (rates(3.02, -0.003), rates(3.02), rates(0, 0.003)), strict=True):
            self.assert_line(line, expected)
        self.assert_line(curves_of(plot.draw_budgets(runs).axes[0])["boundary_power"], [0.002] * 11)
        _, transfer, viscosity = plot.draw_spectral_budgets(runs).axes
        self.assertEqual(legend_of(transfer), ["transfer", "power_input", "cut-off, π(k+1)/h"])
        self.assertAlmostEqual(curves_of(viscosity)["their sum"].get_ydata()[2], 1.02)
        self.assert_line(plot.draw_spectra(runs).axes[0].lines[0], map(energy, range(1, 17)))

    def test_channel_is_folded_only_if_its_halves_are_alike(self):
        y_plus = np.linspace(0, 180, 3601)
        profiles = module("references.profiles")
        reference = profiles.Profiles("dns", 180, {"U": profiles.Profile(
            y_plus, np.array([wall_law(y)["U"] / 1.04 for y in y_plus]))})
        for faces, n_points in ((EVEN, 9), (UNEVEN, 18)):
            figure = statistics_of(write_host_channel(write_host(self.out, {}), {}, faces))
            for axes, name in zip(figure.axes, ("U", "u_rms", "uv")):
                y_plus = axes.lines[0].get_xdata()
                self.assertEqual((len(y_plus), axes.get_xlim()[1]), (n_points, max(y_plus)))
                self.assert_line(axes.lines[0], [wall_law(y)[name] for y in y_plus])
            self.assertEqual("each half" in figure.texts[0].get_text(), faces is UNEVEN)
            errors = plot.errors_against(runs_in(self.out)[0].results.statistics, reference)
            self.assertEqual(errors["U+ in L2"], "4.0%")

    def test_other_walls_are_drawn_over_the_whole_height(self):
        write_host_channel(write_host(self.out, {}), {}, UNEVEN, has_friction=False)
        mean = statistics_of(self.out).axes[0]
        self.assertEqual(mean.get_xlabel(), "$y$")
        self.assertEqual(list(mean.lines[0].get_xdata()[1::3].round(9)),
                         [3.025, 3.125, 3.4, 3.95, 4.55, 4.9])

    def test_duct_around_the_origin_and_box(self):
        terms = {"upwind": 0.5, "penalty": -0.02}
        rows = [{"y": y + 1e-17 * z, "z": z, "u": 1, "physical": 1, "numerical": 0.02 * (2 + y)}
                for y in (-1, 0, 1) for z in (-1, 1)]
        write_averages(write_host(self.out, terms), rows, terms, "yz", 0.3)
        other = statistics_of(self.out).axes[3]
        self.assertEqual(other.get_title(), "Other dissipation that has a place")
        self.assertEqual(list(other.collections[0].get_array().round(9).flat), [0.5, 1, 1.5] * 2)

        write_averages(self.out, rows[:1], terms, "", 0.3)
        bars = statistics_of(self.out).axes[2].patches
        self.assertEqual([bar.get_height() for bar in bars], [1, 0.02, 0.5, -0.02])

    def test_beside_taylor_green(self):
        host, ours = self.write_all(self.out / "host", {"penalty": 0.3}), self.out / "ours"
        self.run_case("Discretization/Upwind factor=1", "Output/Spectrum times=1", out=ours)
        runs = runs_in(host, ours)
        _, parts, budget, loss = plot.draw_budgets(runs).axes
        self.assertEqual([line.get_color() for line in budget.lines[:4]], ["C0", "C1", "C2", "C3"])
        self.assertEqual(curves_of(parts)["penalty"].get_color(), "C9")
        self.assertEqual(loss.get_title(), "Energy lost to time stepping")
        rows = self.rows(ours)
        self.assert_line(curves_of(budget)[TOTAL], [row["numerical_total"] for row in rows])
        self.assert_line(plot.draw_dissipation(runs, []).axes[2].lines[-1],
                         [row["dissipation_rate"] - row["physical_broken"] for row in rows])
        self.assertEqual(self.pictures(host, ours), ALL)

        other = statistics_of(host, write_channel(self.out / "channel", model=2)).axes[4]
        self.assertEqual(legend_of(other), ["numerical", "penalty", "model", "host", "channel"])

    def test_damaged_terms_are_refused(self):
        path = write_host(self.out, {"upwind": 0.5}) / "dissipation.csv"
        good = path.read_text()
        for text, cause in [(good.replace("upwind", "remainder"), "two columns 'remainder'"),
                            (good.rpartition(",")[0] + ",nan\n", "line 12: expected a number")]:
            path.write_text(text)
            self.assertIn(cause, self.run_script("plot", self.out, status=2))
