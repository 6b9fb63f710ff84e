"""The pictures of the energy budget over time."""
from typing import Any

from matplotlib.figure import Figure

from drawing import TERM_COLORS, Curve, Legend, Run, add_legend, decorate, literal
from result_folder import TERMS, is_active, sum_of


def grey(name: str, linestyle: str) -> Legend:
    return [(name, {"color": "0.5", "linestyle": linestyle})]


def draw_forcing(axes: Any, runs: list[Run]) -> None:
    """With a force, -dK/dt is only the difference of the dissipation and the power input."""
    for run in runs:
        axes.plot(run.table["time"], sum_of(run.table, TERMS), linestyle="--", **run.style)
        axes.plot("time", "power_input", data=run.table, linestyle=":", **run.style)
    add_legend(axes, grey("dissipation", "--") + grey("power input", ":")
               + grey("their difference, −dK/dt", "-"))
    axes.set_title("Dissipation and power input")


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
    decorate(energy, "Kinetic energy $K$")
    decorate(rate, r"Dissipation rate $-\mathrm{d}K/\mathrm{d}t$")
    if forced := [run for run in runs if is_active(run.table, "power_input")]:
        draw_forcing(rate, forced)

    modelled = [run for run in runs if is_active(run.table, "model")]
    for axes, suffix, title in ((broken, "_broken", r"broken gradient $\nabla_h u_h$"),
                                (lifted, "", r"lifted flux $\sigma_h$")):
        axes.axhline(0, color="0.6", linewidth=0.8)
        for run in runs:
            axes.plot("time", "physical" + suffix, data=run.table, **run.style)
            axes.plot("time", "numerical" + suffix, data=run.table, linestyle="--", **run.style)
        for run in modelled:
            axes.plot("time", "model", data=run.table, linestyle=":", **run.style)
        for reference in references:
            axes.plot("time", "dissipation_rate", data=reference.table, **reference.style)
        add_legend(axes, grey("physical", "-") + grey("numerical", "--")
                   + (grey("model", ":") if modelled else []))
        decorate(axes, "Viscous dissipation, split by the " + title)
    return figure


def draw_budgets(runs: list[Run]) -> Any:
    figure = Figure(figsize=(11, 3.4 * len(runs)), layout="constrained")
    for run, (rates, loss) in zip(runs, figure.subplots(len(runs), 2, squeeze=False)):
        terms = {name: {"color": color} for name, color in TERM_COLORS.items()}
        terms["power_input"] = {"color": "0.4", "linestyle": ":"}
        terms["dissipation_rate"] = {"color": "black"}
        for name in ("model", "power_input"):
            if not is_active(run.table, name):
                del terms[name]
        for name, style in terms.items():
            rates.plot("time", name, data=run.table, **(run.style | style))
        add_legend(rates, list(terms.items()))
        decorate(rates, literal(run.label))
        loss.plot("time", "time_stepping_loss", data=run.table, **(run.style | {"color": "black"}))
        decorate(loss, "Energy lost to time stepping")
    return figure
