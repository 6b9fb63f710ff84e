"""The reference files of scripts/plot. The data are the 2D vortex, with K = exp(-4 nu t) / 4."""
import math

import numpy as np

from harness import ROOT, ApplicationTest, read_csv
from synthetic import module

reader = module("references.curve_file")

TIMES = [i / 10 for i in range(11)]
ENERGY = [math.exp(-0.04 * t) / 4 for t in TIMES]
COLUMNS = {"t": TIMES, "K": ENERGY, "r": [0.04 * k for k in ENERGY], "Z": [2 * k for k in ENERGY],
           "-": [-0.04 * k for k in ENERGY], "h": [0.02 * k for k in ENERGY],
           "n": range(0, 110, 10), "0": [0] * 11}
RUN = {"time": TIMES, "kinetic_energy": ENERGY, "dissipation_rate": COLUMNS["r"],
       "enstrophy": COLUMNS["Z"]}


def rows(columns, separator=" ", form=".9g"):
    return "".join(separator.join(format(value, form) for value in row) + "\n"
                   for row in zip(*(COLUMNS[name] for name in columns)))


class References(ApplicationTest):
    def write(self, text):
        path = self.scratch / "dns.dat"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    def read(self, text):
        return reader.read_reference_file(self.write(text),
                                          {name: np.array(RUN[name]) for name in RUN})

    def assert_read(self, text, summary="", warning=None, has_energy=True, tolerance=1e-8):
        with self.subTest(text[:70]):
            reference = self.read(text)
            names = ["time", *["kinetic_energy"] * has_energy, "dissipation_rate"]
            self.assertEqual(list(reference.table), names)
            for name in names:
                for value, exact in zip(reference.table[name], RUN[name], strict=True):
                    self.assertAlmostEqual(value, exact, delta=tolerance * exact, msg=name)
            self.assertIn(summary, reference.summary)
            if warning:
                self.assertIn(warning, " ".join(reference.warnings))
            else:
                self.assertEqual(reference.warnings, [])

    def test_layouts(self):
        csv = "time,kinetic_energy,dissipation_rate\n" + rows("tKr", ",")
        for text in [rows("tKr"),
                     *(csv.replace(",", separator) for separator in (",", ", ", ";", "\t", "\t\t",
                                                                     " ", " | ")),
                     csv.replace(",", ";").replace(".", ","),
                     csv.replace(",", " ").replace(".", ","),
                     '"' + csv.replace(",", '","').replace(".", ",").replace("\n", '"\n"')[:-1],
                     "Vortex at Re = 100, 64 cells\n\n" + csv + ",,\n",
                     "11\nRe 100 N 64\n1 2 3\n" + rows("tKr"),
                     "11 3\n" + rows("tKr"),
                     "t,K,eps\ns,m2/s2,m2/s3\n" + rows("tKr", ","),
                     csv.replace("0.5,", "time,kinetic_energy,dissipation_rate\n0.5,"),
                     csv.replace("\n", ",DNS\n"),
                     csv.replace("\n", "\r"),
                     rows("tKr", form=".9E").replace("E", "D"),
                     ("% Schröder\n" + rows("tKr").replace("\n", " # a\n")).encode("latin-1"),
                     *map(csv.encode, ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"))]:
            self.assert_read(text)

    def test_names(self):
        for header in ["time,enstrophy,dissipation_rate,kinetic_energy",
                       "# Time  -  Enstrophy  -  Dissipation rate (-dE/dt) - Energy",
                       "t [s]  zeta [1/s^2] epsilon [m^2/s^3] E_k [m^2/s^2]",
                       "#Time Enstrophy Dissipation Rate Kinetic Energy",
                       'VARIABLES = "t", "Omega", "-dEk/dt", "Ek"\nZONE T="DNS"',
                       "# 1:t 2:Z 3:ε 4:KE",
                       "# Column 1 : time t\n# Column 2 : enstrophy [=epsilon / 2 nu]\n"
                       "# Column 3 : dissipation [=-dE_k/dt]\n# Column 4 : kinetic energy E_k"]:
            self.assert_read(header + "\n" + rows("tZrK"), "-dK/dt is column 3 (")

    def test_columns_are_found_by_their_derivative(self):
        self.assert_read(rows("tKZr"), "t is column 1, K is column 2, -dK/dt is column 4")
        self.assert_read(rows("n0trZK"), "t is column 3, K is column 6, -dK/dt is column 4")
        self.assert_read(rows("tK-"), "minus column 3")
        self.assert_read("t K eps_resolved eps_total\n" + rows("tKhr"), "column 4 (eps_total)")
        self.assert_read("t K dissipation x\n" + rows("tKZr"), "column 4", "despite its name")
        self.assert_read("Dissipation vs time\n" + rows("tKr"))
        self.assert_read(rows("tKZr", form=".3g"), "column 4", tolerance=5e-3)

    def test_enstrophy_is_not_the_rate(self):
        # The chord at an end is off by half a step's decay, 0.2%.
        for header in ("", "# time, energy, enstrophy\n"):
            self.assert_read(header + rows("tKZ"), "computed from K",
                             "starts at 0.5, not at 0.00998", tolerance=2.1e-3)
        self.assertAlmostEqual(self.read(rows("tKZ")).table["dissipation_rate"][5],
                               COLUMNS["r"][5], delta=1e-7)
        self.assertIn("run's enstrophy", self.read("t eps\n" + rows("tZ")).warnings[0])
        self.assertIn("by 50%", self.read("t K eps\n" + rows("tKh")).warnings[0])

    def test_two_columns(self):
        self.assert_read("Time;Dissipation\n" + rows("tr", ";"), has_energy=False)
        self.assert_read("t dK/dt\n" + rows("t-"), "minus column 2", has_energy=False)
        self.assert_read(rows("tr"), "-dK/dt is column 2", "size", has_energy=False)
        self.assert_read("t K\n" + rows("tK"), "computed from K", tolerance=2.1e-3)
        self.assert_read(rows("tK"), "K is column 2", "size", tolerance=2.1e-3)

    def test_irregular_rows_get_a_warning(self):
        self.assert_read("".join(reversed(rows("tKr").splitlines(True))), warning="sorted")
        self.assert_read(rows("tKr") + "Source: table 2\n", warning="line 12")
        reference = self.read(rows("tKr", ",").replace("0.25,0.01\n", "0.25,NaN\n"))
        self.assertTrue(math.isnan(reference.table["dissipation_rate"][0]))
        self.assertIn("line 1", reference.warnings[0])

    def test_repeated_time_is_a_gap_in_the_computed_rate(self):
        lines = rows("tK").splitlines(True)
        with np.errstate(all="raise"):
            rate = self.read("".join(["t K\n", *lines[:6], *lines[5:]])).table["dissipation_rate"]
        self.assertEqual(list(np.flatnonzero(np.isnan(rate))), [5, 6])
        self.assertAlmostEqual(rate[7], COLUMNS["r"][6], delta=1e-7)

    def test_refusals(self):
        for text, cause in [("", "no rows"),
                            (b"PK\3\4\0\0", "not a text file"),
                            (rows("tZ"), "Name the columns"),
                            ("t enstrophy\n" + rows("tr"), "Name the columns"),
                            (rows("tKr").replace("0.5 ", "0,5 "), "line 6: '0,5' is ambiguous"),
                            (rows("tKr").replace("0.5 ", "0.5x "), "line 6: expected a number"),
                            (rows("tKr").replace(" 0.01\n", " 0.0l\n"), "line 1: expected a"),
                            (rows("tKr").replace("0.5 ", ""), "line 6: found 2 columns"),
                            (rows("tKr").replace("0.5 ", "restart\n0.5 "), "line 6"),
                            (rows("tKr", ",").replace(".", ","), "decimal comma"),
                            (rows("tr").replace(" 0.01\n", " #DIV/0!\n"), "line 1"),
                            (rows("tKr").replace("0.5 ", "#DIV/0! "), "line 6: expected a number"),
                            (rows("0Kr"), "does not rise"),
                            (rows("ntr"), "Name the columns")]:
            with self.subTest(cause), self.assertRaisesRegex(reader.BadInput, cause):
                self.read(text)

    def test_own_results(self):
        path = ROOT / "doc" / "data" / "reference_k8_n16.csv"
        expected = {name: [row[name] for row in read_csv(path)] for name in list(RUN)[:3]}
        for text in (path.read_text(), path.read_text().partition("\n")[2]):
            reference = self.read(text)
            table = {name: list(values) for name, values in reference.table.items()}
            self.assertEqual((table, reference.warnings), (expected, []))

    def test_plot_says_what_it_took(self):
        self.run_case(file=ROOT / "prm" / "decaying_vortex_2d.prm")
        text = self.run_script("plot", self.out, "--reference", self.write(rows("tr")))
        self.assertIn("dns.dat: t is column 1, -dK/dt is column 2.\n", text)
        self.assertEqual(text.count("Warning: "), 1, text)
