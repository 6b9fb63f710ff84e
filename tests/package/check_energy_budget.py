#!/usr/bin/env python3
"""Checks what applications/energy_budget has written into results/ of the working directory."""
import csv
import json
import math
import unittest
from pathlib import Path

BY_TERM = Path("results/by_term")
FROM_U = Path("results/from_u_alone")
VISCOSITY, THICKNESS, AMPLITUDE, INTERVAL = 5e-5, 0.1, 0.005, 0.05
TERMS = ["convective", "pressure", "penalty"]


def table(path):
    with path.open() as file:
        return [{name: float(value) for name, value in row.items()} for row in csv.DictReader(file)]


def integral(rows, name):
    return INTERVAL * sum(a[name] + b[name] for a, b in zip(rows, rows[1:])) / 2


def gauss_rule(n_cells, start):
    """Four points on each cell of width pi/8, with weights that sum to one."""
    for cell in range(n_cells):
        for branch in -1, 1:
            point = math.sqrt(3 / 7 + branch * 2 / 7 * math.sqrt(6 / 5))
            weight = (18 - branch * math.sqrt(30)) / 72 / n_cells
            for side in -1, 1:
                yield start + math.pi / 8 * (cell + (1 + side * point) / 2), weight


class Tutorial(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.rows = table(BY_TERM / "dissipation.csv")
        cls.plain_rows = table(FROM_U / "dissipation.csv")

    def assert_close(self, value, expected, tolerance, name=None):
        self.assertAlmostEqual(value, expected, delta=tolerance * abs(expected), msg=name)

    def test_times(self):
        for rows in self.rows, self.plain_rows:
            self.assertEqual([row["time"] for row in rows], [n / 20 for n in range(161)])

    def test_initial_state(self):
        # Gauss's rule is exact for the square of the interpolant in its points.
        layer = sum(w * math.tanh(y / THICKNESS)**2 for y, w in gauss_rule(8, -math.pi / 2)) / 2
        self.assert_close(self.rows[0]["kinetic_energy"], layer + 5 / 8 * AMPLITUDE**2, 1e-12)

        # The integral of sech^4 is 4/3. The mesh barely resolves the layer.
        self.assert_close(self.rows[0]["physical"], VISCOSITY * 4 / 3 / THICKNESS / math.pi, 0.03)

    def test_terms_explain_the_rate(self):
        for row in self.rows:
            terms = sum(row[name] for name in ["physical", "numerical", *TERMS])
            self.assert_close(terms, row["dissipation_rate"], 1e-9)
            self.assertLess(abs(row["remainder"]), 1e-9 * row["dissipation_rate"])

    def test_rate_integrates_to_the_loss_of_energy(self):
        loss = self.rows[0]["kinetic_energy"] - self.rows[-1]["kinetic_energy"]
        self.assert_close(integral(self.rows, "dissipation_rate"), loss, 1e-3)

    def test_u_alone_finds_what_the_terms_take(self):
        peak = max(row["dissipation_rate"] for row in self.rows)
        for plain, row in zip(self.plain_rows, self.rows):
            self.assertAlmostEqual(plain["remainder"], sum(row[name] for name in TERMS),
                                   delta=0.01 * peak)
        for before, row, after in zip(self.plain_rows, self.plain_rows[1:], self.plain_rows[2:]):
            slope = (before["kinetic_energy"] - after["kinetic_energy"]) / (2 * INTERVAL)
            self.assert_close(row["dissipation_rate"], slope, 1e-9)

    def test_shells_sum_to_the_row(self):
        shells = table(BY_TERM / "spectral_budget.csv")
        (beyond,) = table(BY_TERM / "spectral_remainder.csv")
        (row,) = [row for row in self.rows if row["time"] == beyond["time"]]

        # The mirrored flow has the period 2 pi in both directions, so a shell has the width 1.
        self.assertEqual([round(shell["wavenumber"], 9) for shell in shells], list(range(65)))
        for name in ["physical", "numerical", *TERMS]:
            self.assert_close(sum(s[name] for s in shells) + beyond[name], row[name], 1e-8, name)

        # Parseval's identity, and the transfer only moves energy.
        self.assert_close(sum(s["energy"] for s in shells), row["kinetic_energy"], 1e-4)
        self.assertLess(abs(sum(s["transfer"] for s in shells) + beyond["transfer"]),
                        1e-9 * max(abs(s["transfer"]) for s in shells))

    def test_profiles_sum_to_the_rows(self):
        points = table(BY_TERM / "statistics.csv")
        rows = [row for row in self.rows if row["time"] >= 2]
        for p in points:
            p["kinetic_energy"] = (p["u"]**2 + p["v"]**2 + p["uu"] + p["vv"]) / 2

        # The profile of `convective` is from its LossForm, and its column from the solver.
        self.assert_close(sum(p["weight"] for p in points), 1, 1e-12)
        for name in "kinetic_energy", "physical", "numerical", "convective", "penalty":
            self.assert_close(sum(p["weight"] * p[name] for p in points),
                              sum(row[name] for row in rows) / len(rows), 1e-9, name)

    def test_verdict_shows_what_the_viscous_split_misses(self):
        self.assertLess(integral(self.rows, "numerical"), 0.1 * integral(self.rows, "viscous"))
        loss = self.rows[0]["kinetic_energy"] - self.rows[-1]["kinetic_energy"]
        for folder in BY_TERM, FROM_U:
            verdict = json.loads((folder / "summary.json").read_text())["verdict"]
            share = verdict["over_run"]["numerical_share"]
            self.assert_close(share, 1 - integral(self.rows, "physical") / loss, 1e-3)
            self.assertGreater(share, 0.6)


if __name__ == "__main__":
    unittest.main(verbosity=2)
