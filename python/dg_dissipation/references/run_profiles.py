"""The statistics.csv of another run as a reference."""
from pathlib import Path

import numpy as np

from ..results.channel import bulk_reynolds_number, in_wall_units, why_no_wall_units
from ..results.folder import read_statistics
from ..tables.text_table import BadInput
from .profiles import SYMBOLS, Profile, Profiles

# In wall units. The fluctuations of a laminar flow are below this.
ROUND_OFF = 1e-4


def read_run_profiles(path: Path) -> Profiles:
    statistics = read_statistics(path, [])
    needs_summary = (f"{path} has the statistics of a run, in the solver's units. For wall units "
                     "it needs the summary.json of that run beside it.")
    if not statistics:
        raise BadInput(needs_summary)
    if reason := why_no_wall_units(statistics):
        raise BadInput(f"{path} is no reference for a channel, since its run {reason}.")
    table, u_tau = statistics.table, statistics.figures["friction_velocity"].value
    if not np.allclose(table["y_plus"], table["wall_distance"] * u_tau / statistics.viscosity,
                       rtol=1e-3):
        raise BadInput(f"{needs_summary} The one there does not fit its y_plus.")

    run, re_tau = in_wall_units(statistics), statistics.figures["re_tau"].value
    columns = run.flow | {"dissipation": run.rates["physical_fluctuation"]}
    order = np.argsort(run.position)
    curves = {name: Profile(run.position[order], columns[name][order])
              for name in SYMBOLS if abs(columns[name]).max() > ROUND_OFF}
    return Profiles(f"{path.absolute().parent.name}/{path.name}", re_tau, curves,
                    f"the statistics of a run, with {', '.join(map(SYMBOLS.__getitem__, curves))} "
                    f"in the wall units of its summary.json; Re_tau is {re_tau:.5g}",
                    re_bulk=bulk_reynolds_number(statistics))
