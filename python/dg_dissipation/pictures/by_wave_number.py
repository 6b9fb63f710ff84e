"""The pictures by wave number."""
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..results.columns import SHELLS, VISCOUS, all_dissipation, is_active, sum_of
from ..tables.text_table import Table
from .drawing import (NEGLIGIBLE_SHARE, Legend, Run, add_legend, add_legend_beside, add_note,
                      decorate, literal, make_room_for_legends)

# How many times of one run the picture of the budget shows, and how many curves may have their
# legend inside a panel.
MOST_TIMES, MOST_CURVES = 4, 5


def draw_spectra(runs: list[Run]) -> Any:
    figure = Figure(figsize=(8, 6), layout="constrained")
    axes = figure.subplots()
    entries: Legend = []
    for run in runs:
        spectra = run.results.spectra
        for time in np.unique(spectra.get("time", [])):
            k, energy = spectra["wavenumber"], spectra["energy"]
            rows = (spectra["time"] == time) & (k > 0) & (energy > 0)
            entries.append((f"{run.label}, t = {time:g}", {"color": f"C{len(entries)}"}))
            axes.loglog(k[rows], energy[rows], marker=".", markersize=4, **entries[-1][1])

    k, energy = np.concatenate([line.get_xydata() for line in axes.lines]).T
    if len(k):
        peak, ends = energy.max(), np.array([k[energy.argmax()], k.max()])
        entries.append(("slope -5/3", {"color": "0.5", "linestyle": ":"}))
        axes.loglog(ends, peak * (ends / ends[0]) ** (-5 / 3), **entries[-1][1])
        axes.set_ylim(max(1e-10 * peak, energy.min() / 3), 3 * peak)
    add_legend(axes, entries)
    decorate(axes, "Energy spectrum $E(k)$", "wavenumber $k$")
    return figure


def at_time(table: Table, time: float) -> Table:
    rows = np.isclose(table.get("time", []), time, rtol=1e-9, atol=0)
    return {name: values[rows] for name, values in table.items()} if rows.any() else {}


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
    return f"{name}, {share}% beyond k = {beyond['wavenumber'][0]:.4g}"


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
        add_legend(axes, entries, fontsize="small")
    for name, style in entries:
        axes.plot(shells["wavenumber"], shells[name], **style)

    title = "Transfer into the shell"
    if run.results.has_remainder:
        if set(SHELLS.active_terms(shells)) - {"convective"}:
            title += "\nbesides what the other terms move"
        if not shells["transfer"].any():
            add_note(axes, "The run gives no transfer.")
    decorate(axes, title, "wavenumber $k$")


def draw_shells(panels: Any, run: Run, time: float) -> None:
    rates, transfer, viscosity = panels
    shells = at_time(run.results.spectral_budget, time)
    beyond = at_time(run.results.spectral_remainder, time)
    k, names = shells["wavenumber"], VISCOUS + SHELLS.active_terms(shells)
    missing = missing_part(run, time)

    entries: Legend = [("molecular, 2νk²E", {"color": "0.4", "linestyle": ":"})]
    rates.plot(k, shells["molecular"], **entries[0][1])
    for name in names:
        entries.append((with_share_beyond(name, shells, beyond), {"color": run.colors[name]}))
        rates.plot(k, shells[name], **entries[-1][1])
    if len(names) > MOST_CURVES:
        add_legend_beside(rates, entries)
    else:
        # The legend is wide, so it gets room of its own.
        low, high = rates.get_ylim()
        rates.set_ylim(low, high + 0.11 * len(entries) * (high - low))
        add_legend(rates, entries, fontsize="small", loc="upper right")
    decorate(rates, f"Dissipation: {literal(run.label)}, t = {time:g}{missing}", "wavenumber $k$")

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
    decorate(viscosity, r"Effective viscosity over $\nu$" + missing, "wavenumber $k$")


def draw_spectral_budgets(runs: list[Run]) -> Any:
    rows = [(run, time) for run in runs if run.results.spectral_budget
            for time in shown_times(run.results.spectral_budget)]
    figure = Figure(figsize=(14, 3.8 * len(rows)), layout="constrained")
    for (run, time), panels in zip(rows, figure.subplots(len(rows), 3, squeeze=False)):
        draw_shells(panels, run, time)
    make_room_for_legends(figure)
    return figure
