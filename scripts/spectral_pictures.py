"""The pictures by wave number."""
import math
from typing import Any

from matplotlib.figure import Figure

from drawing import TERM_COLORS, Legend, Run, add_legend, decorate, literal
from result_folder import SPECTRUM_COLUMNS, TERMS, Table, is_active, sum_of

# How many times of one run the picture of the budget shows.
MOST_TIMES = 4


def draw_spectra(runs: list[Run]) -> Any:
    figure = Figure(figsize=(8, 6), layout="constrained")
    axes = figure.subplots()
    entries: Legend = []
    points: list[tuple[float, float]] = []
    for run in runs:
        spectra = run.results.spectra
        rows = list(zip(*(spectra[name] for name in SPECTRUM_COLUMNS))) if spectra else []
        for time in sorted({row[0] for row in rows}):
            shells = [(k, energy) for t, k, energy in rows if t == time and k > 0 and energy > 0]
            entries.append((f"{run.label}, t = {time:g}", {"color": f"C{len(entries)}"}))
            axes.loglog([k for k, _ in shells], [energy for _, energy in shells],
                        marker=".", markersize=4, **entries[-1][1])
            points += shells

    if points:
        k_peak, peak = max(points, key=lambda point: point[1])
        ends = [k_peak, max(k for k, _ in points)]
        entries.append(("slope -5/3", {"color": "0.5", "linestyle": ":"}))
        axes.loglog(ends, [peak * math.pow(k / k_peak, -5 / 3) for k in ends], **entries[-1][1])
        axes.set_ylim(max(1e-10 * peak, min(energy for _, energy in points) / 3), 3 * peak)
    add_legend(axes, entries)
    decorate(axes, "Energy spectrum $E(k)$", "wavenumber $k$")
    return figure


def at_time(table: Table, time: float) -> Table:
    rows = [i for i, other in enumerate(table.get("time", [])) if math.isclose(other, time)]
    return {name: [values[i] for i in rows] for name, values in table.items()} if rows else {}


def shown_times(budget: Table) -> list[float]:
    """Spread evenly over those there are, from the first to the last."""
    times = sorted(set(budget["time"]))
    return sorted({times[round(i * (len(times) - 1) / (MOST_TIMES - 1))]
                   for i in range(MOST_TIMES)})


def with_remainder(name: str, shells: Table, remainder: Table) -> str:
    """The shells hold densities, and the remainder totals."""
    if not remainder or len(shells["wavenumber"]) < 2:
        return name
    width = shells["wavenumber"][1] - shells["wavenumber"][0]
    beyond = remainder[name][0]
    total = width * sum(shells[name]) + beyond
    # A share of round-off says nothing.
    if total <= 1e-9 * width * sum(shells["physical"]):
        return name
    return f"{name}, {round(100 * beyond / total)}% beyond k = {remainder['wavenumber'][0]:.4g}"


def draw_shells(panels: Any, title: str, shells: Table, remainder: Table) -> None:
    rates, transfer, viscosity = panels
    terms = [name for name in TERMS
             if name in ("physical", "numerical") or is_active(shells, name)]
    k = shells["wavenumber"]

    entries: Legend = [("molecular, 2νk²E", {"color": "0.4", "linestyle": ":"})]
    rates.plot(k, shells["molecular"], **entries[0][1])
    for name in terms:
        entries.append((with_remainder(name, shells, remainder), {"color": TERM_COLORS[name]}))
        rates.plot(k, shells[name], **entries[-1][1])
    # The legend is wide, so it gets room of its own.
    low, high = rates.get_ylim()
    rates.set_ylim(low, high + 0.11 * len(entries) * (high - low))
    add_legend(rates, entries, fontsize="small", loc="upper right")
    decorate(rates, f"Dissipation: {literal(title)}", "wavenumber $k$")

    transfer.axhline(0, color="0.6", linewidth=0.8)
    transfer.plot(k, shells["transfer"], color="black")
    decorate(transfer, "Transfer into the shell", "wavenumber $k$")

    # A shell without energy has no viscosity.
    floor = 1e-12 * max(shells["molecular"])
    entries = []
    for name in [*terms, "all"]:
        values = sum_of(shells, TERMS if name == "all" else [name])
        entries.append((name, {"color": TERM_COLORS.get(name, "black")}))
        viscosity.plot(k, [value / molecular if molecular > floor else math.nan
                           for value, molecular in zip(values, shells["molecular"])],
                       marker=".", markersize=3, **entries[-1][1])
    viscosity.axhline(1, color="0.4", linestyle=":")
    # A single shell can be negative.
    viscosity.set_yscale("symlog", linthresh=0.01, linscale=0.5)
    viscosity.autoscale_view()
    viscosity.sharex(rates)
    add_legend(viscosity, entries, fontsize="small")
    decorate(viscosity, r"Effective viscosity over $\nu$", "wavenumber $k$")


def draw_spectral_budgets(runs: list[Run]) -> Any:
    rows = [(run, time) for run in runs if run.results.spectral_budget
            for time in shown_times(run.results.spectral_budget)]
    figure = Figure(figsize=(14, 3.8 * len(rows)), layout="constrained")
    for (run, time), panels in zip(rows, figure.subplots(len(rows), 3, squeeze=False)):
        draw_shells(panels, f"{run.label}, t = {time:g}",
                    at_time(run.results.spectral_budget, time),
                    at_time(run.results.spectral_remainder, time))
    return figure
