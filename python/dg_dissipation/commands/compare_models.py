"""Compares no model, upwinding and the eddy viscosities on the vortex, the channel and a decay.

For each flow it prints a Markdown table of the errors against a reference, if given, and of who
dissipates what, and stores it as FLOW/table.md beside the pictures. A run that is complete is
skipped, and one that was interrupted is resumed. For example:

  scripts/compare_models --flows vortex_1600 channel --reference channel chan180.*
"""
import argparse
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..references.curve_file import read_reference_file
from ..references.profile_file import ADVICE, join_profiles, read_profile_file
from ..references.profiles import Profiles, errors_against
from ..references.same_flow import other_flow
from ..references.source import reading
from ..references.spectrum_file import Spectrum, read_spectrum_file, spectrum_errors
from ..results.channel import why_no_wall_units
from ..results.columns import BUDGET, STATISTICS, VISCOUS, sum_of
from ..results.folder import Results, read_results
from ..sweeps import sweep
from ..sweeps.run import Entries, Run
from ..tables.text_table import BadInput, Table

MODEL, UPWIND = "Model/Eddy viscosity", "Discretization/Upwind factor"
VARIANTS = {"no model": {MODEL: "none", UPWIND: "0"}, "upwinding": {MODEL: "none", UPWIND: "1"},
            **{name: {MODEL: name, UPWIND: "0"} for name in ("smagorinsky", "wale", "vreman")},
            "vreman-anisotropic": {MODEL: "vreman-anisotropic", UPWIND: "0"}}
# The shares that the variants are about. Any other is left out where it is zero in all of them.
COMPARED = [*VISCOUS, "convective", "model"]

# The cells of a table's row, by their headings.
Row = dict[str, str]


@dataclass
class Flow:
    title: str
    file: str
    entries: Entries


FLOWS = {f"vortex_{re}": Flow(f"Vortex at Re = {re}", "paper_penalty_1.prm",
                              {"Flow/Reynolds number": re}) for re in ("1600", "5000")}
FLOWS["channel"] = Flow("Channel", "channel_180.prm", {})
FLOWS["decay"] = Flow("Decaying turbulence", "decaying_turbulence.prm", {})

Reference = Table | Profiles | list[Spectrum] | None


def read_dns(flow: str, paths: list[Path]) -> Reference:
    files, table, spectra = [], None, []
    for path in paths:
        with reading(path):
            if flow == "decay":
                if not (found := read_spectrum_file(path)):
                    raise BadInput(f"{path} has no column that is named as the wave number k.")
                spectra += found
                continue
            profiles = read_profile_file(path)
            if flow == "channel":
                if not profiles:
                    raise BadInput(f"{path} has no profiles of a channel. {ADVICE}")
                files.append(profiles)
            elif profiles:
                raise BadInput(f"{path} has profiles of a channel, but is given for {flow}.")
            else:
                table = read_reference_file(path).table
    if spectra:
        return spectra
    simulations = join_profiles(files)
    if (len(simulations) if flow == "channel" else len(paths)) > 1:
        raise BadInput(f"The references for {flow} are of more than one simulation. Give one.")
    return simulations[0] if simulations else table


def rate_error(run: Table, dns: Table) -> str:
    """Relative, in L2 over those times of the run that the DNS covers."""
    is_known = ~np.isnan(dns["dissipation_rate"])
    times, rates = dns["time"][is_known], dns["dissipation_rate"][is_known]
    is_common = ((run["time"] >= times.min(initial=np.inf) - 1e-9)
                 & (run["time"] <= times.max(initial=-np.inf) + 1e-9))
    common = run["time"][is_common]
    if not len(common) or not (exact := np.interp(common, times, rates)).any():
        return "no common times"
    error = np.linalg.norm(run["dissipation_rate"][is_common] - exact) / np.linalg.norm(exact)
    return f"{error:.1%}" + ("" if is_common.all() else f" for t = {common[0]:g} to {common[-1]:g}")


def integrated_shares(budget: Table) -> Row:
    # The weights of the trapezoidal rule.
    weights = np.convolve(np.diff(budget["time"], append=budget["time"][-1]), [0.5, 0.5])[:-1]
    integrals = {name: float(weights @ sum_of(budget, [name]))
                 for name in [*VISCOUS, *BUDGET.terms(budget), "model"]}
    total = sum(integrals.values())
    return {f"`{name}`": f"{round(100 * value / total, 1) + 0:.1f}%"
            for name, value in integrals.items() if total}


def vortex_row(results: Results, dns: Table | None) -> Row:
    budget = results.budget
    peak, time = max(zip(budget["dissipation_rate"], budget["time"]))
    row = {"Error of the rate": rate_error(budget, dns)} if dns else {}
    return row | {"Peak rate": f"{peak:.4g} at t = {time:g}"} | integrated_shares(budget)


def decay_row(results: Results, measured: list[Spectrum]) -> Row:
    row = {f"Error of ln E, {when}": f"{error:.2f}"
           for when, error in spectrum_errors(results, measured).items()}
    if measured and not row:
        row["Remark"] = "the reference does not have one spectrum for each of the run's"
    return row | integrated_shares(results.budget)


def channel_row(results: Results, dns: Profiles | None) -> Row:
    statistics = results.statistics
    if (reason := why_no_wall_units(statistics)) or not statistics:
        return {"Remark": f"the run {reason}"}
    figures = statistics.figures
    row = {heading: figures[name].text(digits) for heading, name, digits in (
        ("Re_τ", "re_tau", 1), ("U_c⁺", "centre_velocity_plus", 2),
        ("Peak u_rms⁺", "peak_u_rms_plus", 2)) if name in figures}
    if dns:
        row |= {f"Error of {name}": text for name, text in errors_against(statistics, dns).items()}
        if difference := other_flow(statistics, dns):
            row["Remark"] = f"the run and the DNS are {difference}"
    return row | {f"`{name}`": figures[f"share_{name}"].text(1, 100) + "%"
                  for name in VISCOUS + STATISTICS.terms(statistics.table)
                  if f"share_{name}" in figures}


def markdown(rows: dict[str, Row]) -> str:
    headings = list(dict.fromkeys(heading for row in rows.values() for heading in row))
    headings.sort(key=lambda heading: heading == "Remark")
    headings = [heading for heading in headings if heading[0] != "`" or heading[1:-1] in COMPARED
                or not all(row.get(heading, "0.0").startswith("0.0") for row in rows.values())]
    lines = [["", *headings], ["---"] * (len(headings) + 1),
             *([label, *(row.get(heading, "") for heading in headings)]
               for label, row in rows.items())]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def report(flow: str, runs: dict[str, Run], dns: Reference, args: argparse.Namespace) -> str:
    rows, span = {}, "the whole run"
    for variant, run in runs.items():
        if not run.is_complete():
            rows[variant] = {"Remark": "did not finish"}
            continue
        results = read_results(run.folder)
        if flow == "channel":
            rows[variant] = channel_row(results, dns if isinstance(dns, Profiles) else None)
            if statistics := results.statistics:
                span = f"t = {statistics.start:g} to {statistics.end:g}; ± is the sampling error"
        elif flow == "decay":
            rows[variant] = decay_row(results, dns if isinstance(dns, list) else [])
        else:
            rows[variant] = vortex_row(results, dns if isinstance(dns, dict) else None)

    notes = [f"Shares are of all dissipation, over {span}."]
    if dns:
        names = ", ".join(path.name for path in args.references[flow])
        notes.append(f"Errors are relative, against {names}.")
    if args.set:
        notes.append(f"Changed entries: {', '.join(f'`{text}`' for text in args.set)}.")
    return f"### {FLOWS[flow].title}\n\n{markdown(rows)}\n" + "\n".join(notes) + "\n"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/compare_models", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--flows", nargs="+", choices=FLOWS, default=list(FLOWS), metavar="FLOW",
                        help=f"default: {' '.join(FLOWS)}")
    parser.add_argument("--reference", nargs="+", action="append", default=[],
                        metavar=("FLOW", "FILE"), help="the files of one DNS of that flow")
    parser.add_argument("--output", type=Path, default=Path("results", "models"), metavar="FOLDER",
                        help="default: results/models")
    sweep.add_shared_options(parser)
    args = parser.parse_args()

    if args.jobs is not None and args.jobs < 1:
        parser.error("--jobs must be positive")
    args.references = {flow: [] for flow in args.flows}
    for flow, *files in args.reference:
        if flow not in args.flows or not files:
            parser.error(f"--reference needs one of {', '.join(args.flows)}, and then files")
        args.references[flow] += map(Path, files)
    fixed = [MODEL, UPWIND, "Output/Directory",
             *(name for flow in args.flows for name in FLOWS[flow].entries)]
    for text in args.set:
        if (name := text.partition("=")[0].strip()) in fixed:
            parser.error(f"--set cannot change {name}, since the comparison sets it")
    return args


def compare(args: argparse.Namespace) -> int:
    dns = {flow: read_dns(flow, paths) for flow, paths in args.references.items()}
    cases = {(flow, variant): sweep.Case(
        f"{flow}, {variant}", args.output / flow / sweep.slug(variant),
        sweep.ROOT / "prm" / FLOWS[flow].file,
        [*args.set, *(f"{n}={v}" for n, v in (FLOWS[flow].entries | entries).items())])
        for flow in dns for variant, entries in VARIANTS.items()}
    runs = dict(zip(cases, sweep.prepare(args.program, list(cases.values()), args.jobs)))
    succeeded = sweep.complete(list(runs.values()), args.jobs)

    tables = []
    for flow in dns:
        variants = {variant: runs[flow, variant] for variant in VARIANTS}
        tables.append(report(flow, variants, dns[flow], args))
        (args.output / flow).mkdir(parents=True, exist_ok=True)
        (args.output / flow / "table.md").write_text(tables[-1], "utf-8", "surrogateescape")
        if folders := {name: run.folder for name, run in variants.items() if run.is_complete()}:
            succeeded &= sweep.draw(folders, args.references[flow], args.output / flow) == 0
    sys.stdout.buffer.write("\n".join(["", *tables]).encode(errors="surrogateescape"))
    return 0 if succeeded else 1


def main() -> int:
    try:
        return compare(parse_arguments())
    except subprocess.CalledProcessError as error:
        sys.stderr.write(error.stderr)
        return error.returncode
    except (BadInput, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2 if isinstance(error, (BadInput, FileNotFoundError)) else 1
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command continues the comparison.")
