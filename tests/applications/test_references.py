"""The reference files of scripts/plot. The data are the 2D vortex, with K = exp(-4 nu t) / 4."""
import math
from unittest import mock

import numpy as np

from harness import ROOT, ApplicationTest, read_csv
from synthetic import module, write_budget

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

    def read(self, text, names=()):
        return reader.read_reference_file(self.write(text),
                                          {name: np.array(RUN[name]) for name in RUN}, names)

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
                     "3 11 1\nVortex\nt K eps\n" + rows("tKr"),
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

    def test_energy_is_kept_beside_a_rate_that_does_not_fit(self):
        for name in ("Ekin incomp", "total KE", "K_vol", "q"):
            reference = self.read(f"Time,Dissipation,{name},Enstrophy\n" + rows("thKZ", ","))
            np.testing.assert_allclose(reference.table["kinetic_energy"], ENERGY, rtol=1e-8)
            self.assertIn("starts at 0.005, not at 0.00998, and its integral misses the loss of "
                          "energy by 50%", reference.warnings[-1])
        self.assert_read(rows("thK"), "K is column 3", "column 2 is not -dK/dt", tolerance=2.1e-3)
        self.assert_read("t eps q\n" + rows("trZ"), warning="column 3 (q) is left out",
                         has_energy=False)

    def test_spectra_are_refused(self):
        def spectrum(wave_numbers, size=0.02, start=""):
            return "".join(f"{start}{k:g} {size * max(k, 0.1) ** (-5 / 3):g}\n"
                           for k in wave_numbers)

        shells = range(1, 31)
        for text in ["x y\n" + spectrum(shells), "x energy\n" + spectrum(shells),
                     spectrum(shells, 0.01), spectrum(shells, 0.25), spectrum(shells, 1e3),
                     "0 0\n" + spectrum(shells), spectrum(np.arange(0, 3, 0.1), 2e-4),
                     "k E(k)\n" + spectrum([1, 2, 3]), "wavenumber eps\n" + spectrum([1, 2]),
                     "k t=1 t=2\n1 3 2\n2 2 1\n",
                     "time wavenumber energy\n" + spectrum(shells, start="1 "),
                     "t n E\n" + spectrum(shells, start="0 ") + spectrum(shells, start="1 ")]:
            with self.subTest(text[:40]), self.assertRaisesRegex(reader.BadInput,
                                                                 "spectrum.*--columns"):
                self.read(text)
        self.assert_read("k = 4\n" + rows("tKr"))
        self.assertEqual(self.read(spectrum(shells), ["t", "eps"]).table["dissipation_rate"][7],
                         0.02 / 32)
        # This falls as far, but with the run.
        decay = self.read("".join(f"{t / 2} {0.01 * math.exp(-0.02 * t)}\n" for t in range(200)))
        self.assertEqual(decay.table["dissipation_rate"][50], 0.01 / math.e)

    def test_given_names_replace_all_guessing(self):
        text = "K t eps time\n" + rows("nthK")
        reference = self.read(text, ["", "t", "eps"])
        self.assertEqual((list(reference.table), reference.warnings),
                         (["time", "dissipation_rate"], []))
        np.testing.assert_allclose(reference.table["dissipation_rate"], COLUMNS["h"], rtol=1e-8)

        write_budget(self.out)
        files = "--reference", self.write(text)
        self.assertIn("t is column 2 (t), K is column 4 (K), -dK/dt is computed from K.\n",
                      self.run_script("plot", *files, "--columns", "-,t,-,K", self.out))
        for arguments, cause in [(("--columns=t,K", *files), "after the file"),
                                 ((*files, "--columns=t,K", "--columns=t,K"), "once"),
                                 ((*files, "--columns="), "names between commas"),
                                 ((*files, "--columns=t,K,-,-,eps"), "has 4 columns"),
                                 ((*files, "--columns=-,t,Q"), "unknown name 'Q'"),
                                 ((*files, "--columns=-,t,K,E"), "'K' and 'E'"),
                                 ((*files, "--columns=-,-,K"), "no column of times")]:
            self.assertRegex(self.run_script("plot", self.out, *arguments, status=2),
                             f"^Error: .*{cause}.*\n$")

    def test_files_that_cannot_be_read(self):
        write_budget(self.out)
        with open(self.write(rows("tKr")), "ab") as file:
            file.truncate(3 << 30)
        for path, cause in (("dns.dat", "is larger than 50 MB"), (".", "cannot be read")):
            self.assertRegex(self.run_script("plot", self.out, f"--reference={path}", status=2),
                             f"^Error: {path} {cause}.*\n$")
        plot = module("commands.plot")
        with (mock.patch.object(plot, "read_profile_file", side_effect=MemoryError),
              self.assertRaisesRegex(reader.BadInput, "dns.dat does not fit into the memory")):
            plot.read_references([["dns.dat"]], plot.read_runs([self.out], ["run"]))

    def test_two_columns(self):
        self.assert_read("Time;Dissipation\n" + rows("tr", ";"), has_energy=False)
        self.assert_read("2 11\nt eps\n" + rows("tr"), has_energy=False)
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
