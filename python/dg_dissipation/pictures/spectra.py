"""The picture of the energy spectra."""
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from ..references.spectrum_file import Spectrum
from ..results.shells import cutoff_of, has_waves, spectra_by_time
from ..tables.text_table import Table
from .drawing import Legend, Run, Style, add_guide, add_legend, decorate, grey

WAVENUMBER = r"wave number $\kappa$"
MOST_TIMES = 6
DASHES, MARKERS = ["-", "--", ":", "-."], "os^Dv"
CUTOFF: Style = {"color": "0.3", "linestyle": (0, (8, 3)), "linewidth": 0.8}


def mark_cutoff(axes: Any, run: Run) -> Legend:
    if not (cutoff := cutoff_of(run.results)):
        return []
    # Unlike vlines(), this leaves the range of the axes alone.
    axes.add_artist(Line2D([cutoff] * 2, [0, 1], transform=axes.get_xaxis_transform(), **CUTOFF))
    return [("cut-off, π(k+1)/h", CUTOFF)]


def shown_spectra(run: Run) -> dict[str, Table]:
    """The mean stands for all those that it is made of."""
    mean, by_time = run.results.mean_spectral_budget, spectra_by_time(run.results)
    times = [time for time in by_time if not mean or time < mean["start"][0]]
    if len(times) > (most := 1 if mean else MOST_TIMES):
        times = [times[i] for i in np.linspace(0, len(times) - 1, most).round().astype(int)]
    shown = {f"t = {time:g}": by_time[time] for time in times}
    return shown | ({f"mean from t = {mean['start'][0]:g} to {mean['end'][0]:g}": mean}
                    if mean else {})


def draw_spectra(runs: list[Run], measured: list[Spectrum] | None = None) -> Any:
    """The colour tells the time of a single run. Of several runs, the dashes do."""
    figure = Figure(figsize=(8, 6), layout="constrained")
    axes = figure.subplots()
    runs = [run for run in runs if run.results.spectra]
    styles: dict[str, Style] = {run.label: {"color": run.style["color"]}
                                for run in runs if len(runs) > 1}
    for run in runs:
        for label, shells in shown_spectra(run).items():
            if len(runs) == 1:
                style = styles[f"{run.label}, {label}"] = {"color": f"C{len(styles)}"}
            else:
                dashes = DASHES[(len(styles) - len(runs)) % len(DASHES)]
                style = styles.setdefault(label, grey(label, dashes)[0][1]) | styles[run.label]
            k, energy = shells["wavenumber"], shells["energy"]
            rows = (k > 0) & has_waves(energy)
            axes.loglog(k[rows], energy[rows], marker=".", markersize=4, **style)
            if (error := shells.get("energy_error")) is not None:
                axes.fill_between(k[rows], (energy - 2 * error)[rows], (energy + 2 * error)[rows],
                                  color=style["color"], alpha=0.2, linewidth=0)

    entries: Legend = list(styles.items())
    k, energy = np.concatenate([line.get_xydata() for line in axes.lines]).T
    measured = measured or []
    is_paired = len(runs) == 1 and len(measured) == len(entries) > 1
    for i, spectrum in enumerate(measured):
        entries.append((spectrum.label, {"color": f"C{i}" if is_paired else "black",
                                         "marker": MARKERS[i % len(MARKERS)],
                                         "linestyle": "", "fillstyle": "none"}))
        axes.loglog(spectrum.wavenumbers, spectrum.energies, **entries[-1][1])
    if len(k):
        # The cascade of enstrophy takes the place of that of energy in two dimensions.
        name, slope = ("−3", -3) if runs[0].results.dimension == 2 else ("−5/3", -5 / 3)
        peak, ends = energy.max(), np.array([2 * k[energy.argmax()], k.max()])
        entries.append((f"slope {name}", {"color": "0.5", "linestyle": ":"}))
        add_guide(axes, ends, peak * (ends / ends[0]) ** slope, entries[-1][1])
        axes.set_ylim(max(1e-10 * peak, energy.min() / 3), 3 * peak)
        entries += mark_cutoff(axes, runs[0])

        # Beyond the cut-off there is nothing to compare.
        end = 2 * max(cutoff_of(run.results) or np.inf for run in runs)
        if measured and k.min() < end < k.max():
            axes.set(xlim=(k.min(), end),
                     ylim=(max(axes.get_ylim()[0], energy[k <= end].min() / 10), 3 * peak))
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axes.xaxis.set_major_formatter("{x:g}")
    add_legend(axes, entries, loc="lower left")
    decorate(axes, "Energy spectrum" + scales_of(runs), WAVENUMBER, r"$E(\kappa)$")
    return figure


def scales_of(runs: list[Run]) -> str:
    statistics = runs[0].results.statistics if len(runs) == 1 else None
    if not statistics or "re_lambda" not in (figures := statistics.figures):
        return ""
    return (rf": $Re_\lambda$ = {figures['re_lambda'].text(1)}, "
            rf"$\eta \kappa_c$ = {figures['kolmogorov_by_cutoff'].text(3)}")
