"""Profiles of a channel as references. The layouts are those of databases, the numbers are not."""
import math

from harness import ApplicationTest
from synthetic import module, wall_law, write_budget, write_channel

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
