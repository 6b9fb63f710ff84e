"""The picture of the budget by wave number."""
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..results.columns import SHELLS, VISCOUS, all_dissipation, is_active, sum_of
from ..results.shells import at_time, has_waves
from ..tables.text_table import Table
from .drawing import (NEGLIGIBLE_SHARE, Legend, Run, add_legend, add_legend_beside, add_note,
                      decorate, literal, make_room_for_legends)
from .spectra import WAVENUMBER, mark_cutoff

# How many times of one run the picture of the budget shows, and how many curves may have their
# legend inside a panel.
MOST_TIMES, MOST_CURVES = 4, 5
DENSITY = "power per volume and wave number"
# A spectrum is steep if half of its dissipation lies in this share of the shells.
STEEP = 0.1


def shown_times(budget: Table) -> list[float]:
    """Spread evenly over those there are, from the first to the last."""
    times = np.unique(budget["time"])
    return list(np.unique(times[np.linspace(0, len(times) - 1, MOST_TIMES).round().astype(int)]))


def with_share_beyond(name: str, shells: Table, beyond: Table) -> str:
    """The shells hold densities, and `beyond` totals."""
    if name not in beyond or len(shells["wavenumber"]) < 2:
        return name
    width = shells["wavenumber"][1] - shells["wavenumber"][0]
    total = width * shells[name].sum() + beyond[name][0]
    # A share of round-off says nothing.
    if not abs(total) > 1e-9 * width * shells["physical"].sum():
        return name
    share = round(100 * beyond[name][0] / total)
    # Nor does one of a sum whose shells cancel.
    if not 0 <= share <= 100:
        return name
    return f"{name}, {share}% beyond κ = {beyond['wavenumber'][0]:.4g}"


def missing_part(run: Run, time: float) -> str:
    """A line for a title, if the terms are not all that the run loses."""
    if not run.results.has_remainder:
        return ""
    table = run.table
    remainder, total = (np.interp(time, table["time"], values, left=np.nan, right=np.nan)
                        for values in (table["remainder"], all_dissipation(table)))
    if not total > 0:
        return "\nwithout the remainder, which no term explains"
    if abs(remainder) < NEGLIGIBLE_SHARE * total:
        return ""
    return f"\nwithout the remainder, {remainder / total:.1%} of all dissipation"


def draw_transfer(axes: Any, run: Run, shells: Table) -> None:
    axes.axhline(0, color="0.6", linewidth=0.8)
    entries: Legend = [("transfer", {"color": "black"})]
    if is_active(shells, "power_input"):
        entries.append(("power_input", {"color": "0.4", "linestyle": ":"}))
    for name, style in entries:
        axes.plot(shells["wavenumber"], shells[name], **style)
    if len(entries := entries + mark_cutoff(axes, run)) > 1:
        add_legend(axes, entries, fontsize="small")

    title = "Transfer into the shell"
    if run.results.has_remainder:
        if set(SHELLS.active_terms(shells)) - {"convective"}:
            title += "\nbesides what the other terms move"
        if not shells["transfer"].any():
            add_note(axes, "The run gives no transfer.")
    decorate(axes, title, WAVENUMBER, DENSITY)


def draw_shells(panels: Any, run: Run, time: float | None) -> None:
    """Without a time, their mean."""
    rates, transfer, viscosity = panels
    if time is None:
        mean = run.results.mean_spectral_budget
        when, missing = f"mean from t = {mean['start'][0]:g} to {mean['end'][0]:g}", ""
        shells = {name: mean[name] for name in run.results.spectral_budget if name in mean}
        beyond: Table = {}
    else:
        when, missing = f"t = {time:g}", missing_part(run, time)
        shells = at_time(run.results.spectral_budget, time)
        beyond = at_time(run.results.spectral_remainder, time)
    names = VISCOUS + SHELLS.active_terms(shells)
    labels = [with_share_beyond(name, shells, beyond) for name in names]
    if (filled := has_waves(shells["energy"]) | (shells["wavenumber"] == 0)).sum() > 2:
        shells = {name: values[filled] for name, values in shells.items()}
    k = shells["wavenumber"]

    entries: Legend = [("molecular, 2νκ²E", {"color": "0.4", "linestyle": ":"})]
    rates.plot(k, shells["molecular"], **entries[0][1])
    for name, label in zip(names, labels):
        entries.append((label, {"color": run.colors[name]}))
        rates.plot(k, shells[name], **entries[-1][1])
    if len(names) > MOST_CURVES:
        add_legend_beside(rates, entries)
    else:
        # The legend is wide, so it gets room of its own.
        low, high = rates.get_ylim()
        rates.set_ylim(low, high + 0.11 * len(entries) * (high - low))
        add_legend(rates, entries, fontsize="small", loc="upper right")
    decorate(rates, f"Dissipation: {literal(run.label)}, {when}{missing}", WAVENUMBER, DENSITY)

    draw_transfer(transfer, run, shells)

    # A shell without energy has no viscosity.
    molecular = shells["molecular"]
    molecular = np.where(molecular > 1e-12 * molecular.max(), molecular, np.nan)
    entries = [(name, {"color": run.colors[name]}) for name in names]
    entries.append(("their sum" if missing else "all", {"color": "black"}))
    for parts, (_, style) in zip([*([name] for name in names), names], entries):
        viscosity.plot(k, sum_of(shells, parts) / molecular, marker=".", markersize=3, **style)
    viscosity.axhline(1, color="0.4", linestyle=":")
    # A single shell can be negative.
    viscosity.set_yscale("symlog", linthresh=0.01, linscale=0.5)
    viscosity.autoscale_view()
    viscosity.sharex(rates)
    if len(names) > MOST_CURVES or run.results.has_remainder:
        add_legend_beside(viscosity, entries)
    else:
        add_legend(viscosity, entries, fontsize="small")
    decorate(viscosity, r"Effective viscosity over $\nu$" + missing, WAVENUMBER,
             "term over molecular")

    molecular = shells["molecular"].cumsum()
    for axes in (rates, viscosity):
        mark_cutoff(axes, run)
    for axes in panels:
        if len(k) > 2 and k[np.argmax(molecular >= molecular[-1] / 2)] < STEEP * k[-1]:
            axes.set(xscale="log", xlim=(k[k > 0][0], k[-1]))


def draw_spectral_budgets(runs: list[Run]) -> Any:
    rows: list[tuple[Run, float | None]] = []
    for run in runs:
        if run.results.mean_spectral_budget:
            rows.append((run, None))
        elif run.results.spectral_budget:
            rows += [(run, time) for time in shown_times(run.results.spectral_budget)]
    figure = Figure(figsize=(14, 3.8 * len(rows)), layout="constrained")
    for (run, time), panels in zip(rows, figure.subplots(len(rows), 3, squeeze=False)):
        draw_shells(panels, run, time)
    make_room_for_legends(figure)
    return figure
