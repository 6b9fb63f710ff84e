"""Reads a result folder."""
import json
import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..tables.column_names import column_names
from ..tables.text_table import Array, BadInput, Table, read_text_table
from .columns import (BUDGET, ERRORS, MEAN_SHELLS, SHELLS, SHELLS_BEYOND, SPECTRA, STATIONS,
                      STATISTICS, WALLS, Layout, sum_of)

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
class Grid:
    degree: int
    points_per_cell: int
    # By axis, and zero for the third in two dimensions. A mapped box has no lengths.
    cells: list[int]
    lengths: list[float] | None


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
    # Earlier releases do not tell.
    grid: Grid | None = None
    # Empty where the folder lacks them.
    errors: Table = field(default_factory=dict)
    stations: Table = field(default_factory=dict)
    walls: Table = field(default_factory=dict)

    @property
    def is_mapped(self) -> bool:
        return self.grid is not None and self.grid.lengths is None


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
    mean_spectral_budget: Table = field(default_factory=dict)
    # Other solvers do not tell.
    dimension: int | None = None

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


def entry_of_run(folder: Path, name: str) -> str | None:
    path = folder / "effective_parameters.prm"
    entry = path.is_file() and re.search(rf"^\s*set {name}\s*=\s*(\S+)",
                                         path.read_text("latin-1"), re.MULTILINE)
    return entry[1].lower() if entry else None


def parse_grid(summary: Any, table: Table) -> Grid | None:
    if "cells" not in summary:
        return None
    lengths = summary.get("lengths")
    grid = Grid(int(summary["degree"]), int(summary["points_per_cell"]),
                list(map(int, summary["cells"])), lengths and list(map(float, lengths)))
    if len(table["x"]) != math.prod(grid.points_per_cell * grid.cells["xyz".index(axis)]
                                    for axis in summary["wall_axes"]):
        raise ValueError("its cells do not have the rows of statistics.csv")
    return grid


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
    if wall_axes not in ("", "x", "y", "z", "xy", "xz", "yz", "xyz"):
        raise ValueError(f"wall_axes is '{wall_axes}'")
    grid, streamwise_axis = parse_grid(summary, table), summary["streamwise_axis"]
    # Only between plane walls must the flow keep to the averaged axes.
    closed = wall_axes if len(wall_axes) == 1 and not summary.get("is_mapped") else ""
    if streamwise_axis not in COMPONENT or streamwise_axis in closed:
        raise ValueError(f"streamwise_axis is '{streamwise_axis}'")
    direction, held = summary.get("streamwise_direction"), entry_of_run(folder, "Hold flow rate")
    return Statistics(table, float(summary["start"]), float(summary["end"]),
                      float(summary["viscosity"]), wall_axes, streamwise_axis, figures,
                      None if direction is None else parse_direction(direction, closed),
                      bool(summary.get("half_height")),
                      None if held is None else held not in ("false", "no"),
                      np.array(summary.get("wall_velocity", [0, 0, 0]), dtype=float).reshape(3),
                      bool(summary.get("is_lower_wall_only")), grid,
                      read_optional_table(folder / "statistics_errors.csv", ERRORS),
                      read_optional_table(folder / "stations.csv", STATIONS),
                      read_optional_table(folder / "walls.csv", WALLS))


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
    results.mean_spectral_budget = read_optional_table(folder / "mean_spectral_budget.csv",
                                                       MEAN_SHELLS)
    results.dimension = {"2": 2, "3": 3}.get(entry_of_run(folder, "Dimension") or "")
    for name in HISTORIES:
        if table := read_optional_table(folder / f"{name}.csv", Layout(["time"], [])):
            results.histories[name] = table
    return results
