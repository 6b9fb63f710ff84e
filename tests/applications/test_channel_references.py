"""Profiles of a channel as references. The layouts are those of databases, the numbers are not."""
import math

from harness import ApplicationTest
from synthetic import (add_to_summary, module, points, wall_law, write_budget, write_channel,
                       write_poiseuille, write_statistics)

reader = module("references.profile_file")

RE_TAU = 180
HALF = [1 - math.cos(math.pi * i / 96) for i in range(49)]
ALL = "U u_rms v_rms w_rms uv"


def rows(columns, separator="  ", grid=HALF):
    """`columns` are expressions in the names of wall_law, the row j, y and yp."""
    lines = []
    for j, y in enumerate(grid):
        values = wall_law(RE_TAU * min(y, 2 - y)) | {"j": j + 1, "y": y, "yp": RE_TAU * y}
        lines.append(separator.join(f"{eval(text, values):.9g}" for text in columns.split()))
    return "\n".join(lines) + "\n"


def poiseuille(re_tau, n_rows=21, header="y/h y+ U+"):
    return header + "\n" + "".join(f"{y} {re_tau * y} {re_tau * y * (2 - y) / 2}\n"
                                   for y in (i / (n_rows - 1) for i in range(n_rows)))


class ChannelReferences(ApplicationTest):
    def write(self, text, name="dns.dat"):
        (self.scratch / name).write_text(text, encoding="utf-8")
        return self.scratch / name

    def assert_read(self, text, quantities, re_tau=RE_TAU):
        with self.subTest(text[:70]):
            profiles = reader.read_profile_file(self.write(text))
            self.assertCountEqual(profiles.curves, quantities.split())
            self.assertAlmostEqual(profiles.re_tau, re_tau, places=4)
            self.assertEqual(profiles.warnings, [])
            for name, curve in profiles.curves.items():
                self.assertAlmostEqual(curve.y_plus[-1], RE_TAU, delta=7)
                self.assertGreater(len(curve.values), 40)
                for y, value in zip(curve.y_plus, curve.values):
                    self.assertAlmostEqual(value, wall_law(y)[name], delta=1e-5, msg=name)

    def test_moser_kim_mansour(self):
        head = "# Reference: Channel Flow up to Re_tau=590, 1999,\n# Re_tau = 180\n#\n#  y  y+  "
        self.assert_read(head + "Umean dUmean/dy Wmean Pmean\n#\n" + rows("y yp U 1 0 0"), "U")
        self.assert_read(head + "R_uu R_vv R_ww R_uv R_uw R_vw\n"
                         + rows("y yp u_rms**2 v_rms**2 w_rms**2 -uv 0 0"), ALL[2:])
        self.assert_read(head + "dissip produc t-diff bal\n"
                         + rows("y yp -dissipation production 0 0"), "dissipation")

    def test_lee_moser(self):
        def table(names, columns):
            return (f"% y^+ : Grid point\n% U : Mean\n% y/delta    y^+    {names}\n%------\n"
                    + rows("y yp " + columns, grid=HALF[:-1]))

        self.assert_read(table("U dU/dy W P", "U 1 0 0"), "U")
        self.assert_read(table("u'u' v'v' w'w' u'v' u'w' k", "u_rms**2 v_rms**2 w_rms**2 -uv 0 1"),
                         ALL[2:])
        self.assert_read(table("Production Viscous_Transport Viscous_Dissipation",
                               "production 0 dissipation"), "dissipation")

    def test_hoyas_jimenez_state_only_a_nominal_reynolds_number(self):
        self.assert_read("% ny = 49, Re_{\\tau} = 185\n% y/h y+ U+ u'+ v'+ w'+ om_x'+ uv'+ p'\n"
                         + rows("y yp U u_rms v_rms w_rms 1 -uv 1"), ALL)

    def test_vreman_kuerten(self):
        def table(names, columns):
            return ("% Parameters: H=1; nu=1/180; forcing=1\n"
                    + "".join(f"% Column {i + 1}: {name}\n" for i, name in enumerate(names))
                    + rows(columns))

        self.assert_read(table(["y+", "<u>", "rms(u)", "<u'u'u'>"], "yp U u_rms 1"), "U u_rms")
        self.assert_read(table(["y+", "<u1>", "<u2>", "RMS(u1)", "RMS(u2)", "RMS(u3)", "<u1' u2'>"],
                               "yp U 1e-9 u_rms v_rms w_rms -uv"), ALL)

    def test_kawamura_has_several_tables_on_a_staggered_grid(self):
        centres = [(a + b) / 2 for a, b in zip(HALF, HALF[1:])]
        self.assert_read("Re_tau = 180\nGrid\n128 96 128\n\n j y+ u_mean uu+ ww+\n"
                         + rows("j yp U u_rms**2 w_rms**2", grid=centres)
                         + "\nStresses\n j y+ vv+ -uv+\n" + rows("j yp v_rms**2 uv")
                         + "\nSpectra\n k E\n1 2\n2 1\n", ALL)

    def test_lines_that_count_the_rows(self):
        for counts in ("1 49", "49", "7 49 1", "128 96 128 3"):
            for separator in (" ", ","):
                for other in ("y+ u_rms\n" + rows("yp u_rms"),
                              "y+ u_rms\n" + rows("yp u_rms") + f"{counts}\nk E D\n1 2 3\n2 1 1\n"):
                    text = (f"{counts}\nMeans\ny+ U+\n{rows('yp U')}{counts}\nMoments\n{other}"
                            .replace("  ", " ").replace(" ", separator))
                    self.assert_read(text, "U u_rms", None)
        self.assert_read(f"y+ U+\n2 49\n{rows('yp U')}\ny+ uv+\n2 49\n{rows('yp uv')}",
                         "U uv", None)
        self.assert_read(f"1 49\ny y+ U+\n{rows('y yp U')}\n1 2\nSpectra\nk E\n1 .2\n2 .1\n", "U")

    def test_a_gap_does_not_end_one_of_several_tables(self):
        gap = rows("yp U").replace(f"{wall_law(RE_TAU * HALF[9])['U']:.9g}", "NaN")
        self.assertIn("NaN", gap)
        self.assert_read(f"y+ U+\n{gap}y+ uv+\n{rows('yp uv')}", "U uv", None)

    def test_given_names(self):
        for header in ("", "t K eps q\n", "y+ U+ Umean uu\n"):
            path = self.write(header + rows("1.1*U yp U u_rms"))
            curves = reader.read_profile_file(path, ["", "y+", "U+", "u_rms"]).curves
            for name in ("U", "u_rms"):
                self.assertAlmostEqual(curves[name].values[-1], wall_law(RE_TAU)[name], places=6)
        self.assertIn("U+ in L2 0.0%", self.run_script(
            "plot", write_channel(self.out), "--reference", path, "--columns", "-,y+,U+"))

    def test_statistics_of_another_run(self):
        fine = write_channel(self.scratch / "fine", "zxy", direction=-1, n_cells=20)
        profiles = reader.read_profile_file(fine / "statistics.csv")
        self.assertEqual((profiles.re_tau, len(profiles.curves)), (180, 6))
        for name, curve in profiles.curves.items():
            for y, value in zip(curve.y_plus, curve.values):
                self.assertAlmostEqual(value, wall_law(y)[name], msg=name)

        laminar = write_poiseuille(self.scratch / "laminar", 30, n_cells=20) / "statistics.csv"
        text = self.run_script("plot", write_poiseuille(self.out, 30), "--reference", laminar)
        self.assertIn("against laminar/statistics.csv: Re_tau +0.0%, U+ in L2 0.0%\n", text)
        self.assertNotIn("Warning", text)

        for path, cause in [(laminar.rename(fine / "copy.csv"), "does not fit its y_plus"),
                            (self.write((fine / "copy.csv").read_text()), "needs the summary.json"),
                            (write_channel(self.out, friction=False) / "statistics.csv",
                             "its run has no wall units")]:
            with self.subTest(cause), self.assertRaisesRegex(reader.BadInput, cause):
                reader.read_profile_file(path)

    def test_other_flows(self):
        def difference(text, holds_flow_rate="true"):
            run = module("results.folder").read_results(
                write_poiseuille(self.out, 30, holds_flow_rate))
            return module("references.same_flow").other_flow(
                run.statistics, reader.read_profile_file(self.write(text)))

        for n_rows in (5, 6, 21):
            self.assertEqual(difference(poiseuille(30, n_rows)), "")
        self.assertRegex(difference(poiseuille(33)), "^different flows.*Re_b = 300 and 363$")
        self.assertRegex(difference(poiseuille(33, header="a y+ U+")),
                         "300 and 363, if the reference ends at its centre$")
        # The same Re_tau is the same flow only if a force prescribes it.
        faster = "y y+ U+\n" + "".join(f"{i / 20} {1.5 * i} {1.1 * 1.5 * i * (1 - i / 40)}\n"
                                       for i in range(21))
        self.assertRegex(difference(faster), "Re_b = 300 and 330$")
        self.assertEqual(difference(faster, "false"), "")
        self.assertEqual(difference(poiseuille(33), "false"),
                         "different flows, with Re_tau = 30 and 33")
        self.assertIn("probably different flows, with Re_tau = 30 and 180",
                      difference("y y+ uv\n" + rows("y yp uv")))

        other = write_poiseuille(self.scratch / "other", 27) / "statistics.csv"
        self.assertRegex(
            self.run_script("plot", write_poiseuille(self.out, 30), "--reference", other),
            "Warning: .* are different flows.* Re_b = 300 and 243. .* no error of the run")

    def test_why_a_run_is_not_compared(self):
        def duct(name, distance):
            return write_statistics(self.scratch / name, [
                {"y": y, "z": z, "weight": a * b, "physical": 1,
                 "wall_distance": distance(min(y, 2 - y), min(z, 2 - z))}
                for y, a, _ in points(2) for z, b, _ in points(3)], "yz")

        causes = {write_budget(self.scratch / "a"): "has no statistics, which need Statistics/",
                  write_statistics(self.scratch / "b", [{"physical": 1}], ""): "has no walls",
                  duct("c", min): "is a duct, with walls in y and z",
                  duct("d", lambda y, z: y): "has free-slip sides in z",
                  duct("e", lambda y, z: z): "has free-slip sides in y",
                  write_channel(self.scratch / "f", friction=False): "has no wall units: its walls",
                  add_to_summary(write_channel(self.scratch / "g", friction=False), half_height=1):
                  "has no wall units: its flow has no mean wall stress"}
        text = self.run_script("plot", *causes, "--reference", self.write(poiseuille(30)))
        for folder, cause in causes.items():
            self.assertIn(f"is not drawn against {folder.name}, since that run {cause}", text)

    def test_plain_tables(self):
        columns = "yp U u_rms v_rms w_rms -uv"
        for header in ["y+ U+ urms+ vrms+ wrms+ uv+", "y_plus,u_plus,u_rms,v_rms,w_rms,uv",
                       "y⁺;U⁺;u′;v′;w′;⟨u′v′⟩", "yplus,Umean [-],u',v',w',u'v'",
                       "y+ <u> rms(u) rms(v) rms(w) <u'v'>", "z+ U+ urms+ wrms+ vrms+ uw+"]:
            separator = next(mark for mark in ";, " if mark in header)
            self.assert_read(f"{header}\n{rows(columns, separator)}", ALL, None)
        self.assert_read("y+ U U+\n" + rows("yp U/15 U"), "U", None)
        self.assert_read("y+ u2+ v2+\n" + rows("yp u_rms**2 v_rms**2"), "u_rms v_rms", None)

    def test_grids(self):
        whole = HALF + [2 - y for y in HALF[-2::-1]]
        self.assert_read("y y+ U\n" + rows("y yp U", grid=whole), "U")
        self.assert_read("y y+ U\n" + rows("y-1 min(yp,360-yp) U", grid=whole), "U")
        self.assert_read("y y+ U\n" + rows("1-y yp U", grid=HALF[::-1]), "U")
        self.assert_read("# Re_tau = 180\ny/h U+\n" + rows("y-1 U", grid=whole), "U")

    def test_refusals(self):
        for text, cause in [("y+ U\n" + rows("yp U/15"), "column 2 .U. is not U.*other units"),
                            ("y+ u_rms\n" + rows("yp u_rms**2"), "peak at 7.2.*variance"),
                            ("y+ uu\n" + rows("yp u_rms"), "root of column 2.*peak at 1.64"),
                            ("y+ uv\n" + rows("yp uv/240"), "other units"),
                            ("y+ U+ Umean\n" + rows("yp U 1.1*U"), "both column 2"),
                            ("y+ dissip produc\n" + rows("yp dissipation 2*production"), "of k"),
                            ("y+ dissip produc\n" + rows("yp dissipation 0"), "budget of k"),
                            ("y+ skewness\n" + rows("yp 1"), "no column is named"),
                            ("y U+\n" + rows("y U"), "Re_tau = 180"),
                            ("# Re_tau = 180\ny U+\n" + rows("yp U"), "not in half heights"),
                            ("y/\\delta_{99} y+ U+\n" + rows("y yp U"), "boundary layer"),
                            ("y+ U+\n" + rows("yp U", grid=[0, 0.1, 1, 1.9, 2]), "falls again"),
                            ("y+ U+\n" + rows("yp U", grid=[0, 0.2, 0.1, 1]), "line 4.*order"),
                            ("y+ U+\n0 0\n1 1\n", "three or more rows"),
                            ("y+ U+\n0 0\n1 1x\n2 2\n", "line 3: expected a number")]:
            with self.subTest(cause), self.assertRaisesRegex(reader.BadInput, cause):
                reader.read_profile_file(self.write(text))

    def test_curves_over_time_are_no_profiles(self):
        for header in ("time K eps", "x y eps", ""):
            self.assertIsNone(reader.read_profile_file(self.write(header + "\n0 3 1\n1 2 1\n")))

    def test_plot_joins_files_and_prints_the_errors(self):
        write_channel(self.out)
        files = [self.write("y y+ U\n" + rows("y yp U/1.04"), "a.means"),
                 self.write("y y+ U\n" + rows("y/1.05 yp U"), "b.dat"),
                 self.write("y y+ R_uu\n" + rows("y yp (u_rms/0.9)**2", grid=[0, 1 / 12, 1]),
                            "a.stress")]
        text = self.run_script("plot", "--label=run", "--reference", *files, self.out)
        self.assertIn("a.stress: y+ is column 2 (y+), u_rms+ is the root of column 3 (R_uu); "
                      "Re_tau is 180, from y+ over column 1 (y).\n", text)
        self.assertIn("run against a: Re_tau +0.0 ± 0.5%, U+ in L2 4.0%, "
                      "peak u_rms+ -10.0 ± 0.9%\n", text)
        # At equal y/h there would be an error.
        self.assertIn("run against b.dat: Re_tau -4.8 ± 0.5%, U+ in L2 0.0%", text)

        near_wall = self.write("y+ U+\n" + rows("yp U", grid=HALF[:25]))
        self.assertRegex(self.run_script("plot", self.out, "--reference", near_wall),
                         r"against dns.dat: U\+ in L2 0\.\d% on [23]\d% of the height\n")

        nameless = self.write(rows("y yp U"))
        self.assertIn("such as \"y+ U+",
                      self.run_script("plot", self.out, "--reference", nameless, status=2))
        self.assertIn("a.means is not drawn", self.run_script(
            "plot", write_budget(self.scratch / "vortex"), "--reference", files[0]))
