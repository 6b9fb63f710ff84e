"""Reads a result folder."""
import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..tables.column_names import column_names
from ..tables.text_table import Array, BadInput, Table, read_text_table
from .columns import BUDGET, SHELLS, SHELLS_BEYOND, SPECTRA, STATISTICS, Layout, sum_of

COMPONENT = dict(zip("xyz", "uvw"))
HISTORIES = ["forces", "probes", "bulk_velocity"]


@dataclass
class Estimate:
    value: float
    # The sampling error, if there were enough samples.
    error: float | None = None

    def text(self, digits: int, factor: float = 1) -> str:
        error = "" if self.error is None else f" ± {factor * self.error:.{digits}f}"
        return f"{round(factor * self.value, digits) + 0:.{digits}f}{error}"


@dataclass
class Statistics:
    table: Table
    start: float
    end: float
    viscosity: float
    wall_axes: str
    streamwise_axis: str
    # Those figures of summary.json that have a value, such as re_tau.
    figures: dict[str, Estimate]
    # A unit vector, if the mean flow is oblique to the axes.
    streamwise_direction: Array | None = None
    has_no_slip_walls: bool = False
    # Other solvers do not tell.
    holds_flow_rate: bool | None = None
    # What wall units are relative to. If the two walls slide differently, it is the lower one.
    wall_velocity: Array = field(default_factory=lambda: np.zeros(3))
    is_lower_wall_only: bool = False


@dataclass
class Results:
    """A table that the folder lacks is empty."""
    budget: Table
    spectra: Table
    spectral_budget: Table
    spectral_remainder: Table
    statistics: Statistics | None = None
    warnings: list[str] = field(default_factory=list)
    # Those of HISTORIES that the folder has.
    histories: dict[str, Table] = field(default_factory=dict)

    @property
    def has_remainder(self) -> bool:
        """Whether the terms need not be all that the scheme takes, as in another solver."""
        return "remainder" in self.budget


def read_table(path: Path, layout: Layout) -> Table:
    text = read_text_table(path)
    names = column_names(text, lambda names: any(name in layout.required for name in names))
    for name in layout.required:
        if name not in names:
            raise BadInput(f"{path} has no column '{name}'.")
        # A single row has no derivative.
        text.check(names.index(name), name == "dissipation_rate" and len(text.rows) == 1)

    table: Table = {}
    for i, name in enumerate(names):
        is_known = ~np.isnan(values := text.values(i))
        if name in table:
            raise BadInput(f"{path} has two columns '{name}'.")
        if name in layout.required + layout.optional:
            table[name] = values
        elif name and is_known.any():
            # A term can be newer than the first rows of a resumed run.
            text.check(i, gaps_allowed=is_known.cumsum() == 0)
            table[name] = values
    return table


def read_optional_table(path: Path, layout: Layout) -> Table:
    return read_table(path, layout) if path.exists() and path.read_bytes().count(b"\n") > 1 else {}


def holds_flow_rate(folder: Path) -> bool | None:
    path = folder / "effective_parameters.prm"
    entry = path.is_file() and re.search(rb"^\s*set Hold flow rate\s*=\s*(\S+)", path.read_bytes(),
                                         re.MULTILINE)
    return entry[1].lower() not in (b"false", b"no") if entry else None


def parse_direction(entry: Any, wall_axes: str) -> Array:
    direction = np.array(entry, dtype=float)
    if (direction.shape != (3,) or not abs(np.linalg.norm(direction) - 1) < 1e-3
            or any(abs(direction["xyz".index(axis)]) > 1e-3 for axis in wall_axes)):
        raise ValueError(f"streamwise_direction is {entry}, and no unit vector along the walls")
    return direction


def parse_statistics(table: Table, summary: Any, folder: Path) -> Statistics:
    figures = {name: Estimate(float(figure["value"]),
                              None if figure.get("error") is None else float(figure["error"]))
               for name, figure in summary.items()
               if isinstance(figure, dict) and figure["value"] is not None}
    wall_axes = summary["wall_axes"]
    if wall_axes not in ("", "x", "y", "z", "xy", "xz", "yz"):
        raise ValueError(f"wall_axes is '{wall_axes}'")
    streamwise_axis = summary["streamwise_axis"]
    if streamwise_axis not in COMPONENT or streamwise_axis in wall_axes:
        raise ValueError(f"streamwise_axis is '{streamwise_axis}'")
    direction = summary.get("streamwise_direction")
    return Statistics(table, float(summary["start"]), float(summary["end"]),
                      float(summary["viscosity"]), wall_axes, streamwise_axis, figures,
                      None if direction is None else parse_direction(direction, wall_axes),
                      bool(summary.get("half_height")), holds_flow_rate(folder),
                      np.array(summary.get("wall_velocity", [0, 0, 0]), dtype=float).reshape(3),
                      bool(summary.get("is_lower_wall_only")))


def read_statistics(file: Path, warnings: list[str]) -> Statistics | None:
    table = read_optional_table(file, STATISTICS)
    if not table:
        return None
    path = file.with_name("summary.json")
    try:
        if summary := path.exists() and json.loads(path.read_bytes()).get("statistics"):
            return parse_statistics(table, summary, file.parent)
    except KeyError as error:
        raise BadInput(f"{path} has no entry {error} in its statistics.") from None
    except (AttributeError, TypeError, ValueError) as error:
        raise BadInput(f"{path} is damaged: {error}.") from None
    warnings.append(f"{file} is left out, since no summary.json with statistics says what it "
                    "holds.")
    return None


def read_results(folder: Path) -> Results:
    budget = read_table(folder / "dissipation.csv", BUDGET)
    budget.setdefault("numerical_total", sum_of(budget, ["numerical", *BUDGET.terms(budget)]))
    shells = read_optional_table(folder / "spectral_budget.csv", SHELLS)
    results = Results(budget, read_optional_table(folder / "spectra.csv", SPECTRA) or shells,
                      shells, read_optional_table(folder / "spectral_remainder.csv", SHELLS_BEYOND))
    results.statistics = read_statistics(folder / "statistics.csv", results.warnings)
    for name in HISTORIES:
        if table := read_optional_table(folder / f"{name}.csv", Layout(["time"], [])):
            results.histories[name] = table
    return results
