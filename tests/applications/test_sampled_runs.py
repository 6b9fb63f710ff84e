"""Seeded random combinations of features, with the automatic step. CASES asks for more of them."""
import os
import random
from itertools import pairwise

from harness import ApplicationTest


def draw(seed):
    pick = random.Random(seed).choice

    def waves():
        return " + ".join(f"sin({pick([1, 2, 5])}*x + {pick(range(6))})*cos({pick([1, 3, 4])}*y)"
                          for _ in range(2))

    field, is_forced = f"{waves()}; {waves()}", pick([False, False, True])
    entries = {
        "Mesh/Cells": f"{pick([1, 3, 4])}, {pick([2, 3, 5])}",
        "Mesh/Boundary": f"periodic, {pick(['periodic', 'free-slip', 'no-slip'])}",
        "Mesh/Stretching": f"0, {pick([0, 0, 1.5])}",
        "Flow/Reynolds number": pick([30, 1600, 1e6]),
        "Flow/Initial velocity": "0; 0" if is_forced else field,
        "Flow/Force": field if is_forced else "none",
        "Model/Eddy viscosity": pick(["none", "none", "smagorinsky", "vreman"]),
        "Discretization/Method": pick(["dg", "hdiv-hdg"]),
        "Discretization/Degree": pick([1, 2, 3, 5]),
        "Discretization/Upwind factor": pick([0, 0, 0.25, 1]),
        "Time/Integrator": pick(["explicit", "explicit", "imex"]),
        "Time/Time step": "auto"}
    if entries["Discretization/Method"] == "dg":
        entries["Discretization/Normal jump penalty"] = pick([0, 2])
    return [f"{name}={value}" for name, value in entries.items()], is_forced


class SampledRuns(ApplicationTest):
    def test_neither_the_interval_nor_the_ranks_matter(self):
        for seed in range(int(os.environ.get("CASES", 12))):
            settings, is_forced = draw(seed)
            with self.subTest(settings):
                self.run_case(*settings, "Time/End time=2", "Output/Interval=0.05")
                rows = self.rows()
                self.assert_budget_closes(rows)
                top = max(row["kinetic_energy"] for row in rows)
                if not is_forced:
                    for early, late in pairwise(rows):
                        self.assertLessEqual(late["kinetic_energy"], early["kinetic_energy"])

                self.run_case(*settings, "Time/End time=2", "Output/Interval=2")
                self.assertLess(abs(self.summary()["verdict"]["time_stepping_share"]), 0.007)
                self.assertAlmostEqual(self.rows()[-1]["kinetic_energy"],
                                       rows[-1]["kinetic_energy"], delta=0.005 * top)

                self.run_case(*settings, "Time/End time=0.2", "Output/Interval=0.05", ranks=2)
                self.assert_same_rows(self.rows(), rows[:5], 1e-7)
