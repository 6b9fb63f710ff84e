"""Reads measured spectra, and finds the errors of a run against them."""
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..results.folder import Results
from ..results.shells import cutoff_of, spectra_by_time
from ..tables.column_names import column_names, has_wave_number
from ..tables.text_table import Array, BadInput, parse_table
from .source import reference_lines


@dataclass
class Spectrum:
    label: str
    wavenumbers: Array
    energies: Array


def read_spectrum_file(path: Path, given: Sequence[str] = ()) -> list[Spectrum]:
    """One for each other column, or for each time. Empty unless a column is named as k."""
    text = parse_table(path, reference_lines(path))
    names = [*given, *[""] * text.width][:text.width] if given else (
        column_names(text, has_wave_number))
    if not has_wave_number([name for name in names if name]):
        return []

    def column(pattern: str) -> int | None:
        return next((i for i, name in enumerate(names) if re.match(pattern, name, re.I)), None)

    k = column("wave")
    k = next(i for i, name in enumerate(names) if name) if k is None else k
    text.check(k)
    wavenumbers, time, energy = text.values(k), column("t(ime)?$"), column("e(nergy)?$")
    spectra = []
    for i in [energy] if energy is not None else [
            i for i, name in enumerate(names) if name and i not in (k, time)]:
        text.check(i, gaps_allowed=True)
        values, times = text.values(i), np.zeros_like(wavenumbers) if time is None else (
            text.values(time))
        if (values < 0).any():
            raise BadInput(f"{path}: the spectrum in column {i + 1} is negative.")
        for now in np.unique(times):
            rows = np.flatnonzero((times == now) & (values > 0) & (wavenumbers > 0))
            rows = rows[np.argsort(wavenumbers[rows])]
            label = names[i] if time is None else f"t = {now:g}"
            if len(rows):
                spectra.append(Spectrum(f"{path.stem}, {label}", wavenumbers[rows], values[rows]))
    if not spectra:
        raise BadInput(f"{path} has wave numbers, but no spectrum beside them.")
    return spectra


def spectrum_errors(results: Results, measured: list[Spectrum]) -> dict[str, float]:
    """The root mean square of ln(E / measured) over the shells up to the cut-off, by time.

    A run's spectra are paired with as many measured ones in order, or its mean with a single one.
    """
    own = {f"t = {time:g}": shells for time, shells in spectra_by_time(results).items()}
    if len(measured) == 1 and results.mean_spectral_budget:
        own = {"mean": results.mean_spectral_budget}
    errors = {}
    for (label, shells), spectrum in zip(own.items(), measured * (len(own) == len(measured))):
        k, energy = shells["wavenumber"], shells["energy"]
        rows = (spectrum.wavenumbers[0] <= k) & (energy > 0) & (
            k <= min(spectrum.wavenumbers[-1], (cutoff_of(results) or np.inf) * (1 + 1e-9)))
        if rows.any():
            exact = np.interp(*map(np.log, (k[rows], spectrum.wavenumbers, spectrum.energies)))
            errors[label] = float(np.sqrt(np.mean((np.log(energy[rows]) - exact) ** 2)))
    return errors
