"""The picture of the time averages. What it shows depends on the walls."""
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..references.profiles import Profiles
from ..results.channel import has_wall_units
from ..results.columns import STATISTICS, VISCOUS, sum_of
from ..results.folder import COMPONENT, Statistics
from ..tables.text_table import Array, BadInput, Table
from .captions import caption, part_without_place
from .drawing import Averages, Run
from .profiles import draw_profiles
from .sections import draw_section

# Longer names of bars would overlap, unless they are slanted.
LETTERS_PER_PANEL = 65


def kind_of(statistics: Statistics) -> str:
    """Runs of one kind can share a picture."""
    axes = statistics.wall_axes
    if len(axes) > 1 and statistics.grid and (statistics.is_mapped
                                              or statistics.streamwise_axis in axes):
        return "section"
    return "channel" if has_wall_units(statistics) else ["box", "layer", "duct"][min(len(axes), 2)]


def grid_lines(coordinates: Array) -> tuple[Array, Array]:
    """The distinct coordinates, and which one each point has. They may differ by round-off."""
    lines = np.sort(coordinates)
    lines = lines[np.diff(lines, prepend=-np.inf) > 1e-9 * np.ptp(lines)]
    return lines, np.searchsorted(lines, coordinates, side="right") - 1


def draw_duct(figure: Any, run: Run, statistics: Statistics) -> None:
    table, (a, b) = statistics.table, list(statistics.wall_axes)
    (xs, i), (ys, j) = grid_lines(table[a]), grid_lines(table[b])
    rows = np.full((len(ys), len(xs)), -1)
    rows[j, i] = np.arange(len(i))
    if rows.min() < 0:
        raise BadInput(f"{run.label}: the points of statistics.csv are no grid in {a} and {b}.")

    u = COMPONENT[statistics.streamwise_axis]
    other = ("Other dissipation that has a place" if part_without_place(run, statistics)
             else "All other dissipation")
    fields = {f"Mean velocity ${u}$, and the flow across": table[u],
              "Kinetic energy of the fluctuations": sum_of(table, ["uu", "vv", "ww"]) / 2,
              "Physical dissipation": table["physical"],
              other: sum_of(table, ["numerical", *STATISTICS.terms(table)])}
    panels = figure.subplots(1, len(fields))
    for axes, (title, values) in zip(panels, fields.items()):
        figure.colorbar(axes.pcolormesh(xs, ys, values[rows], shading="nearest", rasterized=True))
        axes.set(title=title, xlabel=f"${a}$", ylabel=f"${b}$")

    across = [table[COMPONENT[axis]] for axis in (a, b)]
    if np.hypot(*across).max() > 1e-9 * abs(table[u]).max():
        sparse = rows[::1 + len(ys) // 16, ::1 + len(xs) // 16].T.ravel()
        panels[0].quiver(*(values[sparse] for values in (table[a], table[b], *across)))
    figure.suptitle(caption(run, statistics))


def draw_box(figure: Any, run: Run, statistics: Statistics) -> None:
    """Without walls each average is one number."""
    table = statistics.table
    losses = "Dissipation" + " that has a place" * bool(part_without_place(run, statistics))
    for axes, (title, names) in zip(figure.subplots(1, 3), {
            "Mean velocity": list("uvw"), "Reynolds stresses": ["uu", "vv", "ww", "uv", "uw", "vw"],
            losses: VISCOUS + STATISTICS.active_terms(table)}.items()):
        bars = axes.bar(range(len(names)), [table[name][0] for name in names], tick_label=names,
                        color=[run.colors.get(name, "0.6") for name in names])
        axes.bar_label(bars, fmt="%.3g")
        if len(names) * max(map(len, names)) > LETTERS_PER_PANEL:
            axes.set_xticks(range(len(names)), names, rotation=30, ha="right")
        axes.margins(y=0.1)
        axes.set_title(title)
    figure.suptitle(caption(run, statistics))


def draw_statistics(averages: Averages, references: list[Profiles],
                    stations: list[Table] | None = None) -> Any:
    """All runs must be of one kind, and a section must be alone."""
    kind = kind_of(averages[0][1])
    if kind == "section":
        return draw_section(*averages[0], stations or [])
    if kind in ("channel", "layer"):
        return draw_profiles(averages, references if kind == "channel" else [])
    figure = Figure(figsize=(17 if kind == "duct" else 14, 3.9 * len(averages)),
                    layout="constrained")
    for row, average in zip(figure.subfigures(len(averages), 1, squeeze=False).flat, averages):
        (draw_duct if kind == "duct" else draw_box)(row, *average)
    return figure
