"""Holds small runs against the rows that other solvers of the same equations gave.

cases/README.md names the source of each.
"""
import os

from harness import HERE, ApplicationTest, read_csv

# Relative to the initial viscous dissipation. NGSolve's rows have all digits, and its time
# stepper leaves a difference of 1e-10.
TOLERANCE = 1e-6
TOLERANCES = {"ngsolve_hdg": 3e-10}
LOSSES = ["numerical", "convective", "stabilization", "model"]


class Regression(ApplicationTest):
    def test_cases(self):
        files = sorted((HERE / "cases").glob("*.csv"))
        self.assertTrue(files)
        for file in files:
            with self.subTest(file.stem):
                self.run_case(file=file.with_suffix(".prm"), ranks=int(os.environ.get("RANKS", 1)))
                expected = [row | {"numerical_total": sum(row.get(name, 0) for name in LOSSES)}
                            for row in read_csv(file)]
                tolerance = TOLERANCES.get(file.stem, TOLERANCE) * expected[0]["viscous"]
                self.assert_same_rows(self.rows(), expected, tolerance)
                self.assert_budget_closes(self.rows())
