"""The pictures of the energy budget over time."""
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..results.columns import BUDGET, INPUTS, VISCOUS, all_dissipation, is_active
from .drawing import (Curve, Run, Style, add_legend, add_legend_beside, add_note, decorate, grey,
                      literal, make_room_for_legends)

TOTAL = r"$\varepsilon_\mathrm{tot}$"
RATE = "power per volume"
VISCOUS_ONLY = "numerical, of the viscous term"
NO_RATE = f"A single row has no dK/dt, and so no {TOTAL}."

# The columns that are no terms.
STYLES: dict[str, Style] = {
    "power_input": {"color": "0.4", "linestyle": ":"},
    "boundary_power": {"color": "0.4", "linestyle": (0, (5, 2, 1, 2, 1, 2))},
    "dissipation_rate": {"color": "black"},
    "numerical_total": {"color": "black", "linestyle": "--"},
    "numerical_total_broken": {"color": "0.6", "linestyle": "--"},
    "remainder": {"color": "0.5", "linestyle": "-."}}
LABELS = {"numerical_total": "ε_tot, all but physical",
          "numerical_total_broken": "ε_tot, by the broken gradient",
          "remainder": "remainder, in no term"}


def shade_averages(panels: list[Any], runs: list[Run]) -> None:
    """Runs with other windows than the first have theirs in their own budgets."""
    if statistics := next((run.results.statistics for run in runs if run.results.statistics), None):
        for axes in panels:
            axes.axvspan(statistics.start, statistics.end, color="0.93", zorder=0)
        panels[0].annotate("averaged", (statistics.end, 0), (-4, 4), textcoords="offset points",
                           xycoords=panels[0].get_xaxis_transform(), ha="right", color="0.4")


def draw_forcing(axes: Any, runs: list[Run]) -> None:
    """With a force, -dK/dt is only the difference of the dissipation and the power input."""
    for run in runs:
        table = run.table
        axes.plot(table["time"], all_dissipation(table), linestyle="--", **run.style)
        axes.plot(table["time"], sum(table.get(name, 0) for name in INPUTS), linestyle=":",
                  **run.style)
    add_legend(axes, grey("dissipation", "--") + grey("power input", ":")
               + grey("their difference, −dK/dt", "-"))
    axes.set_title("Dissipation and power input")


def draw_split(axes: Any, suffix: str, gradient: str, runs: list[Run],
               references: list[Curve]) -> None:
    modelled = [run for run in runs if is_active(run.table, "model")]
    # No term tells what such a scheme takes, so all runs show their total.
    with_total = runs if any(run.results.has_remainder for run in runs) else []
    axes.axhline(0, color="0.6", linewidth=0.8)
    for run in runs:
        axes.plot("time", "physical" + suffix, data=run.table, **run.style)
        axes.plot("time", "numerical" + suffix, data=run.table, linestyle="--", **run.style)
    for run in modelled:
        axes.plot("time", "model", data=run.table, linestyle=":", **run.style)
    for run in with_total:
        axes.plot(run.table["time"], all_dissipation(run.table) - run.table["physical" + suffix],
                  linestyle="-.", **run.style)
    for reference in references:
        axes.plot("time", "dissipation_rate", data=reference.table, **reference.style)
    add_legend(axes, grey("physical", "-")
               + grey(VISCOUS_ONLY if with_total else "numerical", "--")
               + grey("model", ":") * bool(modelled)
               + grey(LABELS["numerical_total"], "-.") * bool(with_total))
    decorate(axes, f"{'Dissipation' if with_total else 'Viscous dissipation'}, split by the "
             + gradient, y_label=RATE)


def draw_dissipation(runs: list[Run], references: list[Curve]) -> Any:
    figure = Figure(figsize=(11, 8), layout="constrained")
    (energy, rate), (broken, lifted) = figure.subplots(2, 2)
    lifted.sharey(broken)

    curves = [*runs, *references]
    for curve in curves:
        if "kinetic_energy" in curve.table:
            energy.plot("time", "kinetic_energy", data=curve.table, **curve.style)
        rate.plot("time", "dissipation_rate", data=curve.table, **curve.style)
    add_legend(energy, [(curve.label, curve.style) for curve in curves])
    decorate(energy, "Kinetic energy", y_label="$K$")
    decorate(rate, r"Dissipation rate $-\mathrm{d}K/\mathrm{d}t$", y_label=RATE)
    if forced := [run for run in runs if any(is_active(run.table, name) for name in INPUTS)]:
        draw_forcing(rate, forced)
    if any(np.isnan(run.table["dissipation_rate"]).all() for run in runs):
        add_note(rate, NO_RATE)

    draw_split(broken, "_broken", r"broken gradient $\nabla_h u_h$", runs, references)
    draw_split(lifted, "", r"lifted flux $\sigma_h$", runs, references)
    shade_averages(figure.axes, runs)
    if any(run.results.has_remainder for run in runs):
        # The legend is wide, so it gets room of its own.
        low, high = lifted.get_ylim()
        lifted.set_ylim(low, high + 0.3 * (high - low))
    return figure


def draw_columns(axes: Any, title: str, run: Run, names: list[str]) -> None:
    """Of those that the run has."""
    labels = LABELS | ({"numerical": VISCOUS_ONLY} if run.results.has_remainder else {})
    entries = []
    for name in names:
        if name in run.table and not np.isnan(run.table[name]).all():
            style = STYLES.get(name) or {"color": run.colors[name]}
            axes.plot(run.table["time"], run.table[name], **(run.style | style))
            entries.append((labels.get(name, name), style))
    axes.axhline(0, color="0.6", linewidth=0.8, zorder=1)
    add_legend_beside(axes, entries)
    decorate(axes, title, y_label=RATE)


def draw_budgets(runs: list[Run]) -> Any:
    figure = Figure(figsize=(11, 3.4 * len(runs)), layout="constrained")
    for run, (left, right) in zip(runs, figure.subplots(len(runs), 2, squeeze=False)):
        table = run.table
        terms = [name for name in BUDGET.terms(table) if name != "model" or is_active(table, name)]
        totals = [*(name for name in INPUTS if is_active(table, name)), "dissipation_rate",
                  "numerical_total", "numerical_total_broken"]
        if "time_stepping_loss" in table:
            draw_columns(left, literal(run.label), run, [*VISCOUS, *terms, *totals, "remainder"])
            right.plot("time", "time_stepping_loss", data=table, **(run.style | {"color": "black"}))
            decorate(right, "Energy lost to time stepping", y_label="energy per volume")
        else:
            draw_columns(left, literal(run.label), run, ["physical", *totals])
            draw_columns(right, f"The parts of {TOTAL}", run,
                         ["numerical", *terms, "remainder", "numerical_total"])
        shade_averages([left, right], [run])
        if np.isnan(table["dissipation_rate"]).all():
            add_note(right, NO_RATE)
    make_room_for_legends(figure)
    return figure
