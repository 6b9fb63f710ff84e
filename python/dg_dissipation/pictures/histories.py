"""The picture of the forces on the boundaries, the probes and the bulk velocity over time."""
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..tables.text_table import Array
from .drawing import Legend, Run, add_legend_beside, decorate, literal, make_room_for_legends

DASHES = ["-", "--", ":", "-."]
# The share of a run whose values need not fit a panel, since an abrupt start gives a spike.
START = 0.03
# No panel magnifies less than this.
ROUND_OFF = 1e-9

# By title, then by label: the time and the values.
Panels = dict[str, dict[str, tuple[Array, Array]]]


def panels_of(run: Run) -> Panels:
    panels: Panels = {}
    for kind, table in run.results.histories.items():
        for name in (name for name in table if name != "time"):
            first, _, last = name.rpartition("_")
            if kind == "forces":
                title, label = f"Force of the fluid on {literal(first)}", f"along {last}"
            elif kind == "probes":
                title, label = f"${first}$ at the probes", f"probe {last}"
            else:
                title, label = "Bulk velocity", name
            # An outflow has no force.
            if kind != "forces" or any(table[other].any() for other in table
                                       if other.rpartition("_")[0] == first):
                panels.setdefault(title, {})[label] = table["time"], table[name]
    return panels


def leave_out_spike(axes: Any) -> None:
    later = np.concatenate([y[x >= START * x[-1]] for x, y in (line.get_data()
                                                               for line in axes.lines)])
    low, high = later.min(), later.max()
    room = max(high - low, 0.01 * abs(later).max())
    bottom, top = axes.get_ylim()
    if max(-bottom, top) < ROUND_OFF:
        axes.set_ylim(-ROUND_OFF, ROUND_OFF)
    elif room > 0:
        axes.set_ylim(max(bottom, low - room / 2), min(top, high + room / 2))


def draw_histories(runs: list[Run]) -> Any:
    """The colour tells the curve, and the dashes tell the run."""
    by_run = [panels_of(run) for run in runs]
    titles = list(dict.fromkeys(title for panels in by_run for title in panels))
    n_columns = min(len(titles), 2)
    n_rows = -(-len(titles) // n_columns)
    figure = Figure(figsize=(5.5 * n_columns, 2.8 * n_rows), layout="constrained")

    for place, title in enumerate(titles):
        axes = figure.add_subplot(n_rows, n_columns, place + 1)
        colors: dict[str, str] = {}
        dashes: Legend = []
        for i, (run, panels) in enumerate(zip(runs, by_run)):
            style = {"linestyle": DASHES[i % len(DASHES)], "marker": run.style["marker"]}
            for label, curve in panels.get(title, {}).items():
                axes.plot(*curve, color=colors.setdefault(label, f"C{len(colors)}"), **style)
            if len(runs) > 1 and title in panels:
                dashes.append((run.label, style | {"color": "0.5"}))
        leave_out_spike(axes)
        add_legend_beside(axes, [*((label, {"color": color}) for label, color in colors.items()),
                                 *dashes])
        decorate(axes, title)
    make_room_for_legends(figure)
    return figure
