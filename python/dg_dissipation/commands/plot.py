"""Draws result folders of taylor_green, and of any solver that keeps an EnergyBudget.

dissipation.png is the figure of Lehrenfeld, Lube and Schroeder: the energy, its rate of
dissipation, and the viscous dissipation split by the broken gradient and by the lifted flux.
budget.png has the terms of each run's energy budget. If the runs have them, spectra.png shows the
spectra, spectral_budget.png the budget by wave number, statistics.png the time averages,
histories.png the forces, the probes and the bulk velocity, and flow.png the fields of a single run.
"""
import argparse
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..pictures.averages import draw_statistics, kind_of
from ..pictures.by_wave_number import draw_spectral_budgets
from ..pictures.drawing import Averages, Curve, Run, term_colors
from ..pictures.flow import draw_flow
from ..pictures.histories import draw_histories
from ..pictures.over_time import draw_budgets, draw_dissipation
from ..pictures.spectra import draw_spectra
from ..references.curve_file import Columns, read_reference_file
from ..references.profile_file import ADVICE, join_profiles, read_profile_file
from ..references.profiles import Profiles, errors_against
from ..references.same_flow import other_flow
from ..references.source import reading
from ..references.spectrum_file import Spectrum, read_spectrum_file, spectrum_errors
from ..references.station_file import read_station_file
from ..results.channel import why_no_wall_units
from ..results.folder import read_results
from ..results.snapshots import Snapshot, read_snapshots
from ..tables.text_table import BadInput, Table


def say(text: str) -> None:
    """Prints a path with the bytes that it has."""
    sys.stdout.buffer.write(text.encode(errors="surrogateescape") + b"\n")
    sys.stdout.flush()


def warn(*warnings: str) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def read_runs(folders: list[Path], labels: list[str]) -> list[Run]:
    all_results = list(map(read_results, folders))
    colors, runs = term_colors(all_results), []
    for i, (label, results) in enumerate(zip(labels, all_results)):
        warn(*results.warnings)
        style = {"color": f"C{i}", "marker": "o" if len(results.budget["time"]) == 1 else ""}
        runs.append(Run(label, results.budget, style, results, colors))
    return runs


def read_reference(path: Path, index: int, end_time: float, run: Table | None = None,
                   names: Sequence[str] = ()) -> Curve:
    reference = read_reference_file(path, run, names)
    table = reference.table
    n_rows = (table["time"] <= end_time * (1 + 1e-9)).sum()
    if n_rows == 0:
        reference.warnings.append(f"it starts at t = {table['time'][0]:g}, after the runs end.")

    say(f"Reference {path}: {reference.summary}.")
    warn(*(f"{path}: {warning}" for warning in reference.warnings))
    return Curve(path.stem, {name: values[:n_rows] for name, values in table.items()},
                 {"color": "0.45" if index else "black", "linewidth": 1, "zorder": 3})


@dataclass
class References:
    curves: list[Curve] = field(default_factory=list)
    profiles: list[Profiles] = field(default_factory=list)
    spectra: list[Spectrum] = field(default_factory=list)
    # One for each station.
    stations: list[Table] = field(default_factory=list)


def read_references(files: list[list[str]], runs: list[Run]) -> References:
    """Each is a file, and then any names for its columns. These tell what it holds."""
    end_time = max(run.table["time"][-1] for run in runs)
    has_channel = not all(why_no_wall_units(run.results.statistics) for run in runs)
    has_spectra = any(run.results.spectra for run in runs)
    section = next((own for run in runs if (own := run.results.statistics)
                    and kind_of(own) == "section"), None)
    found = References()
    for file, *names in files:
        with reading(path := Path(file)):
            if section and (station := read_station_file(path, names)):
                found.stations.append(station)
            elif has_spectra and (spectra := read_spectrum_file(path, names)):
                say(f"Reference {path}: the spectra {'; '.join(each.label for each in spectra)}.")
                found.spectra += spectra
            elif profiles := read_profile_file(path, names):
                say(f"Reference {path}: {profiles.summary}.")
                warn(*profiles.warnings)
                found.profiles.append(profiles)
            elif has_channel and not names and not any(Columns(path).names):
                raise BadInput(f"{path}: found no line that names each column, with y+ or the "
                               f"time among them. {ADVICE}")
            else:
                found.curves.append(
                    read_reference(path, len(found.curves), end_time, runs[0].table, names))
    found.profiles = join_profiles(found.profiles)

    if section and found.stations:
        places = [f"{x:g}" for x in dict.fromkeys(section.stations.get("station", []))]
        if len(places) != len(found.stations):
            raise BadInput(f"Give one file of profiles for each of Statistics/Stations, in their "
                           f"order. There are {len(found.stations)} for {len(places)} stations.")
        say(f"The references are taken in their order, at x = {', '.join(places)}.")
    return found


def compare(run: Run, reference: Profiles) -> None:
    statistics = run.results.statistics
    if (reason := why_no_wall_units(statistics)) or not statistics:
        warn(f"{reference.label} is not drawn against {run.label}, since that run {reason}.")
        return
    if difference := other_flow(statistics, reference):
        warn(f"{run.label} and {reference.label} are {difference}. What they differ by is then no "
             "error of the run.")
    if errors := errors_against(statistics, reference):
        say(f"{run.label} against {reference.label}: "
            + ", ".join(f"{name} {error}" for name, error in errors.items()))


def averages_of(runs: list[Run]) -> Averages:
    """Of the runs that can share a picture: the channels, or else those like the first."""
    averages = [(run, run.results.statistics) for run in runs if run.results.statistics]
    kinds = [kind_of(statistics) for _, statistics in averages]
    shown: Averages = []
    for (run, statistics), kind in zip(averages, kinds):
        if kind == "section" and shown:
            warn(f"the statistics of {run.label} are left out, since a flow that varies along its "
                 "walls needs a picture of its own.")
        elif kind == ("channel" if "channel" in kinds else kinds[0]):
            shown.append((run, statistics))
        else:
            reason = why_no_wall_units(statistics) if "channel" in kinds else "has other walls"
            warn(f"the statistics of {run.label} are left out, since it {reason}.")
    return shown


def snapshots_of(folders: list[Path]) -> list[Snapshot]:
    """Large files are often left behind, which must not cost the other pictures."""
    try:
        return read_snapshots(folders[0]) if len(folders) == 1 else []
    except BadInput as error:
        warn(f"the flow is not drawn, since {error}")
        return []


def plot(args: argparse.Namespace) -> None:
    folders = [folder.resolve() for folder in args.folders]
    parent = Path(os.path.commonpath(folders))
    labels = args.label or [str(folder.relative_to(parent)) if folder != parent else folder.name
                            for folder in folders]
    if len(labels) != len(folders):
        raise BadInput("Give one --label for each folder, or none.")

    runs = read_runs(folders, labels)
    averages = averages_of(runs)
    references = read_references(args.reference, runs)
    for reference in references.profiles:
        for run in runs:
            compare(run, reference)
    for run in runs:
        if errors := spectrum_errors(run.results, references.spectra):
            say(f"{run.label}, root mean square of ln(E/measured) up to the cut-off: "
                + ", ".join(f"{error:.2f} for {when}" for when, error in errors.items()))

    figures: dict[str, Any] = {}
    if any(run.results.spectral_budget for run in runs):
        figures["spectral_budget"] = draw_spectral_budgets(runs)
    if any(run.results.spectra for run in runs):
        figures["spectra"] = draw_spectra(runs, references.spectra)
    figures["budget"] = draw_budgets(runs)
    figures["dissipation"] = draw_dissipation(runs, references.curves)
    if averages:
        figures["statistics"] = draw_statistics(averages, references.profiles, references.stations)
    if any(run.results.histories for run in runs):
        figures["histories"] = draw_histories(runs)
    if snapshots := snapshots_of(folders):
        figures["flow"] = draw_flow(labels[0], snapshots)
    output = args.output or parent
    output.mkdir(parents=True, exist_ok=True)
    for name, figure in figures.items():
        path = output / f"{name}.{args.format}"
        figure.savefig(path, dpi=130)
        say(str(path))


class NameColumns(argparse.Action):
    def __call__(self, parser: Any, args: Any, text: Any, option: str | None = None) -> None:
        names = ["" if name.strip() == "-" else name.strip() for name in text.split(",")]
        if not args.reference or len(args.reference[-1]) > 1 or not any(names):
            raise BadInput("Give --columns once after the file of a --reference, with names "
                           "between commas, as in --reference dns.dat --columns t,K,-,eps.")
        args.reference[-1] += names


def for_argparse(arguments: list[str]) -> list[str]:
    """Lets several files follow --reference, up to a folder, and --columns start with a dash."""
    result: list[str] = []
    for argument in arguments:
        if result[-1:] == ["--columns"]:
            result[-1] += f"={argument}"
        elif result[-2:-1] == ["--reference"] and os.path.isfile(argument):
            result += ["--reference", argument]
        else:
            result.append(argument)
    return result


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--label", action="append", help="one per folder (default: its name)")
    parser.add_argument("--reference", action="append", default=[], nargs=1, metavar="FILE",
                        help="one or more files: a dissipation.csv, any table of t with K, -dK/dt "
                             "or both, a statistics.csv, profiles of a channel over y+, spectra "
                             "over k, or the profiles at each station")
    parser.add_argument("--columns", action=NameColumns, metavar="NAME,...",
                        help="names the columns of the file before it, with - for one to leave "
                             "out: t,K,-,eps or y+,U+,u_rms+")
    parser.add_argument("--output", type=Path, metavar="FOLDER",
                        help="default: the folder itself, or the one that holds them all")
    parser.add_argument("--format", choices=["png", "pdf", "svg"], default="png")
    try:
        plot(parser.parse_args(for_argparse(sys.argv[1:])))
    except (BadInput, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2 if isinstance(error, (BadInput, FileNotFoundError)) else 1
    return 0
