"""The fixed columns of each table. Any other column is a term, whose name the solver chose."""
from dataclasses import dataclass

import numpy as np

from ..tables.text_table import Array, Table

# The two parts of the viscous term, and the inputs of energy.
VISCOUS = ["physical", "numerical"]
INPUTS = ["power_input", "boundary_power"]


@dataclass
class Layout:
    required: list[str]
    optional: list[str]

    def terms(self, table: Table) -> list[str]:
        return [name for name in table if name not in self.required + self.optional]

    def active_terms(self, table: Table) -> list[str]:
        return [name for name in self.terms(table) if is_active(table, name)]


BUDGET = Layout(
    ["time", "kinetic_energy", "dissipation_rate", "physical_broken", "numerical_broken", *VISCOUS],
    ["viscous", "numerical_total", "numerical_total_broken", "remainder", "time_stepping_loss",
     "enstrophy", "divergence", "solenoidal", "dilatational", *INPUTS])
SPECTRA = Layout(["time", "wavenumber", "energy"], [])
SHELLS = Layout([*SPECTRA.required, "molecular", "transfer", *VISCOUS], INPUTS)
MEAN_SHELLS = Layout(["start", "end", *SHELLS.required[1:]], [*INPUTS, "energy_error"])
SHELLS_BEYOND = Layout(["time", "wavenumber", *VISCOUS], ["energy", "transfer", *INPUTS])
STATISTICS = Layout(
    [*"xyz", "weight", "wall_distance", "y_plus", *"uvw", "uu", "vv", "ww", "uv", "uw", "vw",
     *VISCOUS, "physical_mean", "physical_fluctuation", "numerical_fluctuation"],
    ["numerical_mean", "p"])
STATIONS = Layout(["station", *"xyz", *"uvw", "uu", "vv", "uv"], [])
WALLS = Layout(["boundary", *"xyz", "friction"], ["p"])
ERRORS = Layout([*"uvw", "uu", "vv", "ww", "uv", "uw", "vw"], [])


def sum_of(table: Table, names: list[str]) -> Array:
    """A column that is newer than a result, or than its first rows, was zero there."""
    return sum((np.nan_to_num(table[name]) for name in names if name in table),
               np.zeros_like(table["physical"]))


def all_dissipation(budget: Table) -> Array:
    return np.asarray(budget["physical"] + budget["numerical_total"])


def is_active(table: Table, name: str) -> bool:
    """Whether a column is more than round-off beside the physical dissipation."""
    return bool(abs(sum_of(table, [name])).max() > 1e-9 * abs(table["physical"]).max())
