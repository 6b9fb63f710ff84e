"""Holds small runs against the rows that an independent solver of the same equations gave."""
import os

from harness import HERE, ApplicationTest, read_csv


class Regression(ApplicationTest):
    def test_cases(self):
        files = sorted((HERE / "cases").glob("*.csv"))
        self.assertTrue(files)
        for file in files:
            with self.subTest(file.stem):
                self.run_case(file=file.with_suffix(".prm"), ranks=int(os.environ.get("RANKS", 1)))
                expected = read_csv(file)
                self.assert_same_rows(self.rows(), expected, 1e-6 * expected[0]["viscous"])
                self.assert_budget_closes(self.rows())
