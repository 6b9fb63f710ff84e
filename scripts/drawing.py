"""What the pictures share."""
from dataclasses import dataclass
from typing import Any

from matplotlib.lines import Line2D

from result_folder import Results, Table

Style = dict[str, Any]
Legend = list[tuple[str, Style]]

# A term has the same colour in all pictures.
TERM_COLORS = {"physical": "C0", "numerical": "C1", "convective": "C2", "stabilization": "C3",
               "model": "C4"}


@dataclass
class Curve:
    label: str
    table: Table
    style: Style


@dataclass
class Run(Curve):
    results: Results


def literal(name: str) -> str:
    """Keeps matplotlib from reading a name as a formula."""
    return name.encode(errors="replace").decode().replace("$", r"\$")


def add_legend(axes: Any, entries: Legend, **options: Any) -> None:
    # Labels are set afterwards, since a legend drops those that start with an underscore.
    legend = axes.legend([Line2D([], [], **style) for _, style in entries], ["."] * len(entries),
                         frameon=False, **options)
    for text, (label, _) in zip(legend.get_texts(), entries):
        text.set_text(literal(label))


def decorate(axes: Any, title: str, x_label: str = "time $t$") -> None:
    axes.set(title=title, xlabel=x_label)
    axes.margins(x=0)
    axes.grid(alpha=0.25)
