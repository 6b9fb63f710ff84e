"""The picture of the time averages. What it shows depends on the walls."""
import math
from itertools import groupby
from typing import Any

from matplotlib.figure import Figure

from channel_profiles import Profiles, components, has_wall_units, in_wall_units
from drawing import TERM_COLORS, Legend, Run, Style, add_legend, decorate, literal
from result_folder import COMPONENT, TERMS, Statistics, Table, is_active, sum_of
from text_table import BadInput

Averages = list[tuple[Run, Statistics]]

# Only the viscous terms are split by mean flow and fluctuations. The others count in full.
NOT_PHYSICAL = ["numerical_fluctuation", "convective", "stabilization", "model"]
DASHES = ["-", "--", ":", "-."]
SHARE = "Share of the fluctuations' dissipation that is not physical, in %"


def kind_of(statistics: Statistics) -> str:
    """Runs of one kind can share a picture."""
    return "channel" if has_wall_units(statistics) else (
        ["box", "layer", "duct"][len(statistics.wall_axes)])


def caption(run: Run, statistics: Statistics) -> str:
    re_tau = statistics.figures.get("re_tau")
    return (literal(run.label) + (rf": $Re_\tau$ = {re_tau.text(1)}" if re_tau else "")
            + f", t = {statistics.start:g} to {statistics.end:g}")


def share(other: float, physical: float, scale: float) -> float:
    """In percent. A laminar flow has none, since its fluctuations are round-off beside `scale`."""
    return 100 * other / (other + physical) if other + physical > 1e-9 * scale else math.nan


def share_by_cell(table: Table) -> list[float]:
    """The numerical terms are known by cell only, so the physical one is averaged likewise."""
    other, shares = sum_of(table, NOT_PHYSICAL), []
    for _, group in groupby(range(len(other)), key=lambda i: f"{other[i]:.9e}"):
        rows = list(group)
        physical = (sum(table["weight"][i] * table["physical_fluctuation"][i] for i in rows)
                    / (sum(table["weight"][i] for i in rows) or 1))
        shares += [share(other[rows[0]], physical, max(table["physical"]))] * len(rows)
    return shares


def draw_lines(axes: Any, runs: list[Run], tables: list[Table], references: list[Profiles],
               labels: dict[str, str]) -> None:
    """The colour tells the run, and the dashes the column. Columns that are zero are left out."""
    entries: Legend = []
    for (name, label), dashes in zip(labels.items(), DASHES):
        shown = [(run, table) for run, table in zip(runs, tables) if any(table[name])]
        for run, table in shown:
            axes.plot(table["position"], table[name], color=run.style["color"], linestyle=dashes)
        for i, reference in enumerate(references):
            if curve := reference.curves.get(name):
                points = [point for point in zip(curve.y_plus, curve.values) if point[0] > 0]
                axes.plot(*zip(*points), linestyle=dashes, **reference_style(i))
        if shown:
            entries.append((label, {"color": "0.5", "linestyle": dashes}))
    if len(entries) > 1:
        add_legend(axes, entries)


def reference_style(index: int) -> Style:
    return {"color": ["black", "0.55", "tan"][index % 3], "linewidth": 1, "zorder": 3}


def draw_profiles(averages: Averages, references: list[Profiles]) -> Any:
    """A channel is folded and in wall units. Without friction the whole height is drawn as is."""
    runs = [run for run, _ in averages]
    is_channel = has_wall_units(averages[0][1])
    tables = [in_wall_units(statistics) if is_channel else in_own_units(statistics)
              for _, statistics in averages]
    for table in tables:
        table["position"] = table["y_plus" if is_channel else "coordinate"]
        table["share"] = share_by_cell(table)
        for name in TERMS[2:]:
            table[name] = table[name] if is_active(table, name) else [0] * len(table[name])

    figure = Figure(figsize=(15, 8.5), layout="constrained")
    (mean, rms, shear), (physical, other, shares) = figure.subplots(2, 3)
    u, v, w = list("uvw") if is_channel else components(averages[0][1])
    plus, units = ("^+", ", in wall units") if is_channel else ("", "")
    for axes, title, labels in [
            (mean, f"Mean velocity ${u.upper()}{plus}$", {"U": ""}),
            (rms, "Rms velocities" + units, {"u_rms": u, "v_rms": v, "w_rms": w}),
            (shear, rf"Shear stress $-\langle {u}'{v}' \rangle{plus}$", {"uv": ""}),
            (physical, "Physical dissipation" + units,
             {"physical": "physical", "physical_mean": "of the mean flow",
              "physical_fluctuation": "of the fluctuations"}),
            (other, "Other dissipation" + units, {name: name for name in TERMS[1:]}),
            (shares, SHARE, {"share": ""})]:
        draw_lines(axes, runs, tables, references, labels)
        decorate(axes, title, "$y^+$" if is_channel else f"${averages[0][1].wall_axes}$")
    if not other.get_legend():
        add_legend(other, [("numerical", {"color": "0.5"})])
    shares.title.set_fontsize("medium")
    for axes in (other, shares):
        axes.update_datalim([(tables[0]["position"][0], 0)])
        axes.autoscale_view()

    for i, reference in enumerate(references):
        if curve := reference.curves.get("dissipation"):
            physical.plot(curve.y_plus, curve.values, linestyle=":", **reference_style(i))
    if is_channel:
        # The mean flow dissipates about 1 at the wall, and nothing at the centre.
        physical.set(yscale="log", ylim=(1e-4, 2 * max(1, physical.get_ylim()[1])))
        first = min(table["position"][0] for table in tables)
        last = max(table["position"][-1] for table in tables)
        for axes in figure.axes:
            is_logarithmic = axes in (mean, physical)
            if is_logarithmic:
                axes.set_xscale("log")
            axes.set_xlim(min(first, last / 10) if is_logarithmic else 0, last)

    entries: Legend = [(run.label, {"color": run.style["color"]}) for run in runs]
    entries += [(reference.label + (f", Re_τ = {reference.re_tau:.1f}" if reference.re_tau else ""),
                 reference_style(i)) for i, reference in enumerate(references)]
    add_legend(mean, entries)
    captions = [caption(*average) for average in averages]
    figure.suptitle("\n".join(";   ".join(captions[i:i + 2]) for i in range(0, len(captions), 2)))
    return figure


def in_own_units(statistics: Statistics) -> Table:
    """With the names of in_wall_units."""
    table, (u, v, w) = statistics.table, components(statistics)
    return table | {"coordinate": table[statistics.wall_axes], "U": table[u],
                    "uv": [-value for value in table["".join(sorted(u + v))]]} | {
        name: [math.sqrt(max(value, 0)) for value in table[c + c]]
        for name, c in zip(("u_rms", "v_rms", "w_rms"), (u, v, w))}


def draw_duct(figure: Any, run: Run, statistics: Statistics) -> None:
    table, (a, b) = statistics.table, list(statistics.wall_axes)
    # A coordinate may differ by round-off from one cell to the next.
    points = [(float(f"{x:.10g}"), float(f"{y:.10g}")) for x, y in zip(table[a], table[b])]
    xs, ys = (sorted(set(values)) for values in zip(*points))
    rows = {point: i for i, point in enumerate(points)}
    if len(rows) != len(xs) * len(ys):
        raise BadInput(f"{run.label}: the points of statistics.csv are no grid in {a} and {b}.")

    def grid(values: list[float]) -> list[list[float]]:
        return [[values[rows[x, y]] for x in xs] for y in ys]

    u = COMPONENT[statistics.streamwise_axis]
    fields = {f"Mean velocity ${u}$, and the flow across": table[u],
              "Kinetic energy of the fluctuations":
                  [value / 2 for value in sum_of(table, ["uu", "vv", "ww"])],
              "Physical dissipation": table["physical"],
              "All other dissipation": sum_of(table, TERMS[1:])}
    panels = figure.subplots(1, len(fields))
    for axes, (title, values) in zip(panels, fields.items()):
        figure.colorbar(axes.pcolormesh(xs, ys, grid(values), shading="nearest", rasterized=True))
        axes.set(title=title, xlabel=f"${a}$", ylabel=f"${b}$")

    across = [table[COMPONENT[axis]] for axis in (a, b)]
    if max(map(math.hypot, *across)) > 1e-9 * max(map(math.fabs, table[u])):
        sparse = [rows[x, y] for x in xs[::1 + len(xs) // 16] for y in ys[::1 + len(ys) // 16]]
        panels[0].quiver(*([values[i] for i in sparse] for values in (table[a], table[b], *across)))
    figure.suptitle(caption(run, statistics))


def draw_box(figure: Any, run: Run, statistics: Statistics) -> None:
    """Without walls each average is one number."""
    terms = [name for name in TERMS if name in TERMS[:2] or is_active(statistics.table, name)]
    for axes, (title, names) in zip(figure.subplots(1, 3), {
            "Mean velocity": list("uvw"), "Reynolds stresses": ["uu", "vv", "ww", "uv", "uw", "vw"],
            "Dissipation": terms}.items()):
        bars = axes.bar(names, [statistics.table[name][0] for name in names],
                        color=[TERM_COLORS.get(name, "0.6") for name in names])
        axes.bar_label(bars, fmt="%.3g")
        axes.margins(y=0.1)
        axes.set_title(title)
    figure.suptitle(caption(run, statistics))


def draw_statistics(averages: Averages, references: list[Profiles]) -> Any:
    """All runs must be of one kind."""
    kind = kind_of(averages[0][1])
    if kind in ("channel", "layer"):
        return draw_profiles(averages, references if kind == "channel" else [])
    figure = Figure(figsize=(17 if kind == "duct" else 14, 3.9 * len(averages)),
                    layout="constrained")
    for row, average in zip(figure.subfigures(len(averages), 1, squeeze=False).flat, averages):
        (draw_duct if kind == "duct" else draw_box)(row, *average)
    return figure
