"""The picture of the time averages of a flow that varies along its walls."""
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..results.folder import Statistics
from ..results.section import N_SAMPLES, Section
from ..tables.text_table import Array, Table
from .captions import caption
from .drawing import Legend, Run, add_legend, decorate, reference_style

PROFILES = {"u": ("Mean velocity", "u"), "uu": ("Streamwise stress", r"\langle u'u' \rangle"),
            "vv": ("Crosswise stress", r"\langle v'v' \rangle"),
            "uv": ("Shear stress", r"\langle u'v' \rangle")}


def draw_outline(axes: Any, section: Section, title: str) -> None:
    x, y = map(section.sampled, section.axes)
    for xs, ys in ((x, y), (x.T, y.T)):
        axes.plot(xs[:, [0, -1]], ys[:, [0, -1]], color="black", linewidth=0.8)
    axes.set(title=title, xlabel=f"${section.axes[0]}$", ylabel=f"${section.axes[1]}$")
    axes.margins(0)
    axes.set_box_aspect(aspect_of(section))


def aspect_of(section: Section) -> float:
    x, y = map(section.sampled, section.axes)
    return float(np.clip(np.ptp(y) / np.ptp(x), 0.15, 1.2))


def draw_streamlines(axes: Any, section: Section) -> None:
    x, y = map(section.sampled, section.axes)
    speed = np.linalg.norm([section.sampled(name) for name in "uvw"], axis=0)
    image = axes.pcolormesh(x, y, speed, shading="gouraud", vmin=0, rasterized=True)
    axes.figure.colorbar(image, ax=axes, label="mean speed", pad=0.02, shrink=0.8)

    # A bubble carries little of the flow, and so gets levels of its own.
    stream, largest = section.stream_function(), abs(section.stream_function()).max()
    levels = [end * share for end in (stream.min(), stream.max()) if abs(end) > 1e-3 * largest
              for share in np.linspace(0.03, 0.93, 12 if abs(end) == largest else 5)]
    if largest > 1e-9 * speed.max() * np.ptp(x):
        axes.contour(x, y, stream, sorted(levels), colors="white", linewidths=0.7,
                     linestyles="solid")
    figures = section.statistics.figures
    draw_outline(axes, section, "Mean streamlines" + "".join(
        f", {name} {figures[name].text(3)}" for name in ("separation", "reattachment")
        if name in figures))


def draw_share(axes: Any, section: Section) -> None:
    x, y = map(section.sampled, section.axes)
    share = 100 * section.numerical_share().repeat(N_SAMPLES, 0).repeat(N_SAMPLES, 1)
    image = axes.pcolormesh(x, y, share[1:, 1:], cmap="YlOrRd", vmin=0, rasterized=True)
    axes.figure.colorbar(image, ax=axes, label="%", pad=0.02, shrink=0.8)
    for lines in ((x.T, y.T), (x, y)):
        axes.plot(*(line[:, ::N_SAMPLES] for line in lines), color="0.6", linewidth=0.4)
    draw_outline(axes, section, "Share of the dissipation that is numerical, by cell")


def round_down(value: float) -> float:
    unit = 10 ** np.floor(np.log10(value))
    return float(max(step for step in (1, 2, 5) if step * unit <= value * (1 + 1e-9)) * unit)


def draw_stations(axes: Any, section: Section, name: str, references: list[Table]) -> None:
    """Each profile starts from its station. The references have one station after the other."""
    table, (title, symbol) = section.statistics.stations, PROFILES[name]
    stations = list(dict.fromkeys(table["station"]))
    width = np.ptp(section.sampled("x")) / max(len(stations) - 1, 4)
    factor = round_down(1.2 * width / (abs(table[name]).max() or 1))
    across = section.axes[1]
    for i, station in enumerate(stations):
        rows = table["station"] == station
        axes.plot(table["x"][rows], table[across][rows], color="0.75", linewidth=0.6)
        axes.plot(station + factor * table[name][rows], table[across][rows], color="C0")
        if i < len(references) and name in references[i]:
            axes.plot(station + factor * references[i][name], references[i]["y"],
                      **reference_style(0))
    if references and name == "u":
        add_legend(axes, [("run", {"color": "C0"}), ("reference", reference_style(0))],
                   loc="upper center", bbox_to_anchor=(0.5, -0.2), ncol=2)
    draw_outline(axes, section, f"{title} at the stations")
    axes.set_xlabel(rf"$x + {factor:g}\, {symbol}$")


def place_of_wall(table: Table, rows: Array, along: str) -> str:
    across = max("xyz".replace(along, ""), key=lambda axis: float(np.ptp(table[axis])))
    ends = np.unique(np.round([table[across][rows].min(), table[across][rows].max()], 2) + 0)
    return f"wall at {across} = " + " to ".join(f"{end:g}" for end in ends)


def draw_walls(axes: Any, statistics: Statistics, name: str, title: str) -> None:
    """Each wall over the coordinate that varies most along it."""
    table, coordinates = statistics.walls, []
    entries: Legend = []
    for i, boundary in enumerate(np.unique(table["boundary"])):
        rows: Array = table["boundary"] == boundary
        coordinates.append(max("xyz", key=lambda axis: float(np.ptp(table[axis][rows]))))
        entries.append((place_of_wall(table, rows, coordinates[-1]), {"color": f"C{i}"}))
        axes.plot(table[coordinates[-1]][rows], table[name][rows], **entries[-1][1])
    axes.axhline(0, color="0.6", linewidth=0.8)
    add_legend(axes, entries)
    decorate(axes, title, " or ".join(f"${axis}$" for axis in sorted(set(coordinates))),
             r"$\tau_w$" if name == "friction" else "$p$")


def draw_section(run: Run, statistics: Statistics, references: list[Table]) -> Any:
    assert statistics.grid
    section = Section(statistics, statistics.grid)
    profiles = [name for name in PROFILES if statistics.stations and "x" in section.axes
                and (name == "u" or abs(statistics.stations[name]).max() > 1e-9)]
    walls = {name: title for name, title in (("friction", "Friction along the walls"),
                                             ("p", "Pressure along the walls"))
             if name in statistics.walls}
    n_rows = (3 + len(profiles) + len(walls)) // 2
    aspect = aspect_of(section)
    width = min(7, 3.6 / aspect)
    figure = Figure(figsize=(2 * max(width, 4.5) + 2, n_rows * (width * aspect + 1) + 0.5),
                    layout="constrained")
    panels = list(figure.subplots(n_rows, 2).flat)
    draw_streamlines(panels.pop(0), section)
    draw_share(panels.pop(0), section)
    for name, title in walls.items():
        draw_walls(panels.pop(0), statistics, name, title)
    for name in profiles:
        draw_stations(panels.pop(0), section, name, references)
    for axes in panels:
        axes.remove()
    plane = ", in the middle plane of the third axis" * (len(statistics.wall_axes) == 3)
    figure.suptitle(caption(run, statistics) + plane)
    return figure
