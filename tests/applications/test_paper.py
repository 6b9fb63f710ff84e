"""Runs the paper's penalty study as scripts/study does, and checks the claims of its Section 4."""
import math

from harness import PROGRAM, ApplicationTest

PENALTIES = ["1", "1.25", "1.5", "2"]


def column(rows, name, first=0, last=20):
    return [row[name] for row in rows if first <= row["time"] <= last]


def distance(values, others):
    """Relative, in L2 over time."""
    return math.dist(values, others) / math.hypot(*others)


def share(rows, name):
    """Of the viscous dissipation while the flow is under-resolved."""
    return sum(column(rows, name, first=4)) / sum(column(rows, "viscous", first=4))


class Paper(ApplicationTest):
    def test_claims(self):
        self.run_script("sweep.py", "--program", PROGRAM, "--output", self.out)
        self.assertTrue((self.out / "dissipation.png").exists())
        runs = [self.rows(self.out / f"penalty_factor={penalty}") for penalty in PENALTIES]
        smallest, largest = runs[0], runs[-1]

        for rows in runs:
            self.assertEqual(len(rows), 201)
            peak = max(column(rows, "dissipation_rate"))
            with self.subTest("viscosity is the only sink, and the flow is divergence-free"):
                self.assert_budget_closes(rows)
                self.assertLess(max(map(abs, column(rows, "convective"))), 1e-10 * peak)
                self.assertLess(max(column(rows, "divergence")), 1e-10)
            with self.subTest("the physical part is that of the exact flow at the start"):
                # The mean of |grad u|^2 is 3/4 for the vortex.
                self.assertAlmostEqual(rows[0]["physical"] / (0.75 / 1600), 1, delta=1e-7)
            with self.subTest("the two notions agree while the flow is resolved"):
                for row in rows[:41]:
                    self.assertAlmostEqual(row["physical"], row["physical_broken"],
                                           delta=0.05 * peak)
            with self.subTest("the total rate hardly depends on the penalty"):
                self.assertLess(distance(column(rows, "dissipation_rate"),
                                         column(largest, "dissipation_rate")), 0.1)
            with self.subTest("the numerical part is non-negative, and about half of the whole"):
                self.assertGreaterEqual(min(column(rows, "numerical")), 0)
                self.assertAlmostEqual(share(rows, "physical"), 0.5, delta=0.1)
            with self.subTest("the broken gradient calls most of the dissipation physical"):
                self.assertGreater(share(rows, "physical_broken"), 0.7)

        with self.subTest("the broken physical part depends on the penalty"):
            shares = [share(rows, "physical_broken") for rows in runs]
            self.assertEqual(shares, sorted(shares, reverse=True))
            self.assertGreater(distance(column(smallest, "physical_broken"),
                                        column(largest, "physical_broken")), 0.3)
        with self.subTest("the broken numerical part goes negative at a small penalty"):
            self.assertAlmostEqual(min(column(smallest, "numerical_broken")), -2.5e-3, delta=3e-4)
            self.assertGreater(min(column(largest, "numerical_broken")), -1e-4)
