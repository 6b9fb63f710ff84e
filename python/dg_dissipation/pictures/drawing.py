"""What the pictures share."""
from colorsys import hsv_to_rgb
from dataclasses import dataclass
from itertools import chain, count
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D

from ..results.columns import BUDGET, SHELLS, STATISTICS
from ..results.folder import Results, Statistics
from ..tables.text_table import Array, Table

Style = dict[str, Any]
Legend = list[tuple[str, Style]]

# These names have the same colour wherever they occur. Any other takes the next free one.
RESERVED_COLORS = {"physical": "C0", "numerical": "C1", "convective": "C2", "stabilization": "C3",
                   "model": "C4"}
FREE_COLORS = ["C9", "C5", "C6", "C8", "navy", "gold", "teal", "magenta", "lime", "maroon"]

ENTRIES_PER_COLUMN = 12
# A smaller remainder is not worth a remark.
NEGLIGIBLE_SHARE = 0.005


@dataclass
class Curve:
    label: str
    table: Table
    style: Style


@dataclass
class Run(Curve):
    results: Results
    # By term. All runs of a picture share them.
    colors: dict[str, str]


Averages = list[tuple[Run, Statistics]]


def term_colors(all_results: list[Results]) -> dict[str, str]:
    names = dict.fromkeys(name for results in all_results for name in (
        BUDGET.terms(results.budget) + SHELLS.terms(results.spectral_budget)
        + STATISTICS.terms(results.statistics.table if results.statistics else {})))
    # Steps of the golden ratio never return to a hue.
    free = chain(FREE_COLORS, (to_hex(hsv_to_rgb(0.618034 * i % 1, 0.45, 0.9 - 0.2 * (i % 3)))
                               for i in count()))
    return dict(zip((name for name in names if name not in RESERVED_COLORS), free),
                **RESERVED_COLORS)


def grey(name: str, linestyle: Any) -> Legend:
    return [(name, {"color": "0.5", "linestyle": linestyle})]


def reference_style(index: int) -> Style:
    return {"color": ["black", "0.55", "tan"][index % 3], "linewidth": 1, "zorder": 3}


def literal(name: str) -> str:
    """Keeps matplotlib from reading a name as a formula."""
    return name.encode(errors="replace").decode().replace("$", r"\$")


def add_legend(axes: Any, entries: Legend, **options: Any) -> None:
    # Labels are set afterwards, since a legend drops those that start with an underscore.
    legend = axes.legend([Line2D([], [], **style) for _, style in entries], ["."] * len(entries),
                         frameon=False, **options)
    for text, (label, _) in zip(legend.get_texts(), entries):
        text.set_text(literal(label))


def add_legend_beside(axes: Any, entries: Legend) -> None:
    """For any number of entries. Call make_room_for_legends() when all panels are drawn."""
    add_legend(axes, entries, loc="upper left", bbox_to_anchor=(1, 1), fontsize="small",
               ncol=1 + (len(entries) - 1) // ENTRIES_PER_COLUMN)


def make_room_for_legends(figure: Any) -> None:
    """Widens the figure by what add_legend_beside() has put between its panels."""
    widths: dict[int, float] = {}
    for axes in figure.axes:
        if (legend := axes.get_legend()) and (box := legend.get_window_extent()).x0 > axes.bbox.x1:
            column = axes.get_subplotspec().colspan.start
            widths[column] = max(box.width, widths.get(column, 0))
    figure.set_figwidth(figure.get_figwidth() + sum(widths.values()) / figure.dpi)


def add_note(axes: Any, text: str) -> None:
    """Says why a panel lacks a curve."""
    axes.text(0.5, 0.25, text, transform=axes.transAxes, ha="center", color="0.35")


def add_guide(axes: Any, x: Array, y: Array, style: Style) -> None:
    """A curve that is no result, and so has no say in the limits of the axes."""
    axes.add_collection(LineCollection([np.column_stack([x, y])], **style), autolim=False)


def decorate(axes: Any, title: str, x_label: str = "time $t$", y_label: str = "") -> None:
    axes.set(title=title, xlabel=x_label, ylabel=y_label)
    axes.margins(x=0)
    axes.grid(alpha=0.25)
