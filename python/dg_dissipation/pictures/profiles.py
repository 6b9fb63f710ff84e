"""The picture of the time averages between one pair of walls."""
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..references.profiles import Profiles
from ..results.channel import (ChannelProfiles, components, has_wall_units, in_own_units,
                               in_wall_units, normal_axis, sampling_errors, total_shear_stress)
from ..results.columns import STATISTICS, is_active, sum_of
from ..results.folder import Statistics
from ..tables.text_table import Array, Table
from .captions import caption, part_without_place
from .drawing import (Averages, Legend, Run, Style, add_guide, add_legend, add_legend_beside,
                      decorate, grey, make_room_for_legends, reference_style)

DASHES = ["-", "--", ":", "-."]
SHARE = "Share of the fluctuations' dissipation that is not physical"
FACES: Style = {"color": "0.8", "linewidth": 0.8, "zorder": 0}

# Each run with its positions and its columns.
Lines = list[tuple[Run, Array, Table]]


def share_by_cell(profiles: ChannelProfiles) -> Array:
    """In percent. The other terms are known by cell only, so the physical one is averaged likewise.

    Only the viscous terms are split by mean flow and fluctuations. The others count in full.
    """
    rates = profiles.rates
    other = sum_of(rates, ["numerical_fluctuation", *STATISTICS.terms(rates)])
    cell = np.append(0, np.cumsum(~np.isclose(other[1:], other[:-1], rtol=1e-9, atol=0)))
    volume = np.bincount(cell, profiles.weight)
    physical = np.bincount(cell, profiles.weight * rates["physical_fluctuation"])
    total = other + (physical / np.where(volume, volume, 1))[cell]
    # A laminar flow has no share, since its fluctuations are round-off.
    total[total <= 1e-9 * rates["physical"].max()] = np.nan
    return np.asarray(100 * other / total)


def draw_lines(axes: Any, lines: Lines, references: list[Profiles], labels: dict[str, str],
               more: Legend | None = None) -> None:
    """The colour tells the run, and the dashes the column. Columns that are zero are left out."""
    entries: Legend = []
    for (name, label), dashes in zip(labels.items(), DASHES):
        shown = [(run, x, table[name]) for run, x, table in lines if np.any(table.get(name, 0))]
        for run, x, values in shown:
            axes.plot(x, values, color=run.style["color"], linestyle=dashes)
        for run, x, table in lines:
            if (error := table.get(f"{name} error")) is not None:
                axes.fill_between(x, table[name] - 2 * error, table[name] + 2 * error,
                                  color=run.style["color"], alpha=0.2, linewidth=0)
        for i, reference in enumerate(references):
            if curve := reference.curves.get(name):
                rows = curve.y_plus > 0
                axes.plot(curve.y_plus[rows], curve.values[rows], linestyle=dashes,
                          **reference_style(i))
        if shown:
            entries += grey(label, dashes)
    if len(entries := entries + (more or [])) > 1:
        add_legend(axes, entries)


def draw_terms(axes: Any, lines: Lines) -> None:
    """Dashes tell only a few terms apart. Those of other solvers, or more, get their colours."""
    names = list(dict.fromkeys(name for _, _, rates in lines
                               for name in ["numerical", *STATISTICS.terms(rates)]))
    lines = [(run, x, {name: rates[name] for name in names
                       if name == "numerical" or is_active(rates, name)})
             for run, x, rates in lines]
    if len(names) <= len(DASHES) and not any(run.results.has_remainder for run, _, _ in lines):
        draw_lines(axes, lines, [], dict(zip(names, names)))
        if not axes.get_legend():
            add_legend(axes, grey("numerical", "-"))
        return

    terms: dict[str, Style] = {}
    runs: Legend = []
    for i, (run, x, rates) in enumerate(lines):
        dashes = DASHES[i] if i < len(DASHES) else (0, (5, 1.5) + (1, 1.5) * (i - 2))
        runs += grey(run.label, dashes)
        for name, values in rates.items():
            terms[name] = {"color": run.colors[name]}
            axes.plot(x, values, linestyle=dashes, **terms[name])
    add_legend_beside(axes, [*terms.items(), *(runs if len(runs) > 1 else [])])


def faces_of(statistics: Statistics) -> Array:
    """Where cells meet. The gaps to the two nearest points are as the sizes of their cells."""
    if not statistics.grid:
        return np.array([])
    n, own = statistics.grid.points_per_cell, in_own_units(statistics)
    y = statistics.table["y_plus"] if has_wall_units(statistics) else own.position
    sizes = own.weight.reshape(-1, n).sum(axis=1)
    return np.asarray((y[n - 1:-1:n] * sizes[1:] + y[n::n] * sizes[:-1]) / (sizes[1:] + sizes[:-1]))


def flow_of(statistics: Statistics, own: ChannelProfiles) -> Table:
    flow = own.flow | {"share": share_by_cell(own)}
    if has_wall_units(statistics):
        flow |= {f"{name} error": error for name, error in sampling_errors(statistics).items()}
        if (total := total_shear_stress(statistics)) is not None:
            flow["total"] = total
    return flow


def draw_laws(mean: Any, shear: Any, re_tau: float) -> Legend:
    law: Style = {"color": "0.5", "linestyle": ":", "linewidth": 1}
    inner, outer = np.geomspace(0.1, 12), np.geomspace(10, max(re_tau, 10))
    add_guide(mean, inner, inner, law)
    add_guide(mean, outer, 5.2 + np.log(outer) / 0.41, law)
    add_guide(shear, np.array([0, re_tau]), np.array([1, 0]), law)
    return [("y⁺, and ln(y⁺)/0.41 + 5.2", law)]


def draw_profiles(averages: Averages, references: list[Profiles]) -> Any:
    """A channel is in wall units. Without friction the whole height is drawn as it is."""
    first = averages[0][1]
    is_channel = has_wall_units(first)
    runs = [(run, (in_wall_units if is_channel else in_own_units)(statistics))
            for run, statistics in averages]
    flows = [(run, own.position, flow_of(statistics, own))
             for (run, own), (_, statistics) in zip(runs, averages)]
    rates = [(run, own.position, own.rates) for run, own in runs]

    figure = Figure(figsize=(15, 8.5), layout="constrained")
    (mean, rms, shear), (physical, other, shares) = figure.subplots(2, 3)
    u, v, w = list("uvw") if is_channel else components(first)
    plus, units = ("^+", ", in wall units") if is_channel else ("", "")
    x_label = "$y^+$" if is_channel else f"${normal_axis(first)}$"
    rate = r"$\varepsilon \nu / u_\tau^4$" if is_channel else r"$\varepsilon$"
    is_partial = any(part_without_place(*average) for average in averages)
    missing = "\nwithout the dissipation that has no place" * is_partial
    measured: Legend = [(f"of the fluctuations in {reference.label}",
                         reference_style(i) | {"linestyle": ":"})
                        for i, reference in enumerate(references)
                        if "dissipation" in reference.curves]
    for axes, title, y_label, lines, labels in [
            (mean, "Mean velocity", f"${u.upper()}{plus}$", flows, {"U": ""}),
            (rms, "Rms velocities" + units, rf"$u_{{i,\mathrm{{rms}}}}{plus}$", flows,
             {"u_rms": u, "v_rms": v, "w_rms": w}),
            (shear, "Shear stress", rf"$-\langle {u}'{v}' \rangle{plus}$", flows,
             {"uv": "turbulent", "total": "with the viscous part"}),
            (physical, "Physical dissipation" + units, rate, rates,
             {"physical": "physical", "physical_mean": "of the mean flow",
              "physical_fluctuation": "of the fluctuations"}),
            (shares, SHARE + missing, "%", flows, {"share": ""})]:
        draw_lines(axes, lines, references, labels, measured if axes is physical else None)
        decorate(axes, title, x_label, y_label)
    draw_terms(other, rates)
    decorate(other, "Other dissipation" + units + missing, x_label, rate)
    shares.title.set_fontsize("medium")
    for axes in (other, shares):
        axes.update_datalim([(runs[0][1].position[0], 0)])
        axes.autoscale_view()

    for i, reference in enumerate(references):
        if curve := reference.curves.get("dissipation"):
            physical.plot(curve.y_plus, curve.values, linestyle=":", **reference_style(i))
    if is_channel:
        # The mean flow dissipates about 1 at the wall, and nothing at the centre.
        physical.set(yscale="log", ylim=(1e-4, 2 * max(1, physical.get_ylim()[1])))
        y_plus = np.concatenate([own.position for _, own in runs])
        for axes in figure.axes:
            is_logarithmic = axes in (mean, physical)
            if is_logarithmic:
                axes.set_xscale("log")
            axes.set_xlim(min(*y_plus, y_plus.max() / 10) if is_logarithmic else 0, y_plus.max())

    entries: Legend = [(run.label, {"color": run.style["color"]}) for run, _ in runs]
    entries += [(reference.label + (f", Re_τ = {reference.re_tau:.1f}" if reference.re_tau else ""),
                 reference_style(i)) for i, reference in enumerate(references)]
    if is_channel:
        entries += draw_laws(mean, shear, first.figures["re_tau"].value)
    if any("U error" in flow for _, _, flow in flows):
        entries.append(("two sampling errors", {"color": "0.5", "alpha": 0.3, "linewidth": 7}))
    if len(faces := faces_of(first)):
        entries.append(("faces of the cells", FACES))
        for axes in figure.axes:
            axes.grid(False, axis="x")
            axes.add_collection(LineCollection([[(y, 0), (y, 1)] for y in faces], **FACES,
                                               transform=axes.get_xaxis_transform()), autolim=False)
    add_legend(mean, entries)
    captions = [caption(*average) for average in averages]
    n = 1 if is_partial or first.grid else 2
    figure.suptitle("\n".join(";   ".join(captions[i:i + n]) for i in range(0, len(captions), n)))
    make_room_for_legends(figure)
    return figure
