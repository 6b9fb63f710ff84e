"""The tables by wave number."""
import numpy as np

from ..tables.text_table import Array, Table
from .folder import Results


def at_time(table: Table, time: float) -> Table:
    rows = np.isclose(table.get("time", []), time, rtol=1e-9, atol=0)
    return {name: values[rows] for name, values in table.items()} if rows.any() else {}


def spectra_by_time(results: Results) -> dict[float, Table]:
    return {time: at_time(results.spectra, time)
            for time in np.unique(results.spectra.get("time", []))}


def cutoff_of(results: Results) -> float | None:
    """The shells of the budget reach twice as far."""
    shells = results.spectral_budget
    return float(shells["wavenumber"].max()) / 2 if shells else None


def has_waves(energy: Array) -> Array:
    """False in the shells that a symmetry leaves empty, as every second one between mirrors."""
    padded = np.pad(energy, 1, mode="edge")
    return np.asarray(energy > 1e-4 * np.minimum(padded[:-2], padded[2:])) & (energy > 0)
