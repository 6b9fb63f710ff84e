"""Reads what taylor_green wrote into a folder."""
import json
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from column_names import column_names
from text_table import BadInput, read_text_table

Table = dict[str, list[float]]

# Together they are all dissipation. Older results have no model.
TERMS = ["physical", "numerical", "convective", "stabilization", "model"]
COLUMNS = ["time", "kinetic_energy", "dissipation_rate", "physical_broken", "numerical_broken",
           "time_stepping_loss", *TERMS[:-1]]
SPECTRUM_COLUMNS = ["time", "wavenumber", "energy"]
STATISTICS_COLUMNS = [*"xyz", "weight", "wall_distance", "y_plus", *"uvw", "uu", "vv", "ww", "uv",
                      "uw", "vw", *TERMS, "physical_mean", "physical_fluctuation",
                      "numerical_fluctuation"]
COMPONENT = dict(zip("xyz", "uvw"))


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


@dataclass
class Results:
    """A table that the folder lacks is empty."""
    budget: Table
    spectra: Table
    spectral_budget: Table
    spectral_remainder: Table
    statistics: Statistics | None = None
    warnings: list[str] = field(default_factory=list)


def read_table(path: Path, columns: list[str]) -> Table:
    """The file must have at least `columns`."""
    text = read_text_table(path)
    names = column_names(text, lambda names: any(name in columns for name in names))
    for name in columns:
        if name not in names:
            raise BadInput(f"{path} has no column '{name}'.")
        text.check(names.index(name))
    return {name: text.values(i) for i, name in enumerate(names)}


def read_optional_table(path: Path, columns: list[str]) -> Table:
    return read_table(path, columns) if path.exists() and path.read_bytes().count(b"\n") > 1 else {}


def column_or_zero(table: Table, name: str) -> list[float]:
    """A term that is newer than a result, or than its first rows, was zero there."""
    return [0 if math.isnan(value) else value
            for value in table.get(name, [0] * len(next(iter(table.values()))))]


def sum_of(table: Table, names: list[str]) -> list[float]:
    return [sum(row) for row in zip(*(column_or_zero(table, name) for name in names))]


def is_active(table: Table, name: str) -> bool:
    """Whether a term is more than round-off beside the physical dissipation."""
    size = max(map(math.fabs, column_or_zero(table, name)))
    return size > 1e-9 * max(map(math.fabs, table["physical"]))


def parse_statistics(table: Table, summary: Any) -> Statistics:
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
    return Statistics(table, float(summary["start"]), float(summary["end"]),
                      float(summary["viscosity"]), wall_axes, streamwise_axis, figures)


def read_statistics(folder: Path, warnings: list[str]) -> Statistics | None:
    table = read_optional_table(folder / "statistics.csv", STATISTICS_COLUMNS)
    if not table:
        return None
    path = folder / "summary.json"
    try:
        if summary := path.exists() and json.loads(path.read_bytes()).get("statistics"):
            return parse_statistics(table, summary)
    except KeyError as error:
        raise BadInput(f"{path} has no entry {error} in its statistics.") from None
    except (AttributeError, TypeError, ValueError) as error:
        raise BadInput(f"{path} is damaged: {error}.") from None
    warnings.append(f"{folder / 'statistics.csv'} is left out, since no summary.json with "
                    "statistics says what it holds.")
    return None


def read_results(folder: Path) -> Results:
    results = Results(
        read_table(folder / "dissipation.csv", COLUMNS),
        read_optional_table(folder / "spectra.csv", SPECTRUM_COLUMNS),
        read_optional_table(folder / "spectral_budget.csv",
                            ["time", "wavenumber", "molecular", "transfer", *TERMS]),
        read_optional_table(folder / "spectral_remainder.csv", ["time", "wavenumber", *TERMS]))
    results.statistics = read_statistics(folder, results.warnings)
    return results
