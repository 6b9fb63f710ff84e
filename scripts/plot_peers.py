#!/usr/bin/python3
"""Draws doc/figures/error_against_time.png from the table of runs in doc/performance.md."""
import re
from collections import defaultdict
from pathlib import Path

from matplotlib.figure import Figure

DOC = Path(__file__).resolve().parent.parent / "doc"
ROW = re.compile(r"^\| ([^|]+) \| (\d+³) \| ([\d.]+)% \| ([\d.]+) s \|$", re.MULTILINE)

# The colour and line of each series, and where its labels go.
SERIES = {"taylor_green, k = 4": ("C0o-", (-6, -13)), "taylor_green, k = 8": ("C0s--", (-14, -6)),
          "fluidsim": ("C1o-", (4, 5)), "ExaDG, k = 4": ("C2o-", (4, 5)),
          "ExaDG, k = 7": ("C2s", (4, 5))}


def main() -> None:
    runs: dict[str, list[tuple[float, float, str]]] = defaultdict(list)
    for name, size, error, seconds in ROW.findall((DOC / "performance.md").read_text("utf-8")):
        runs[name.replace("`", "")].append((float(seconds), float(error), size))

    figure = Figure(figsize=(7, 4.4), layout="constrained")
    axes = figure.subplots()
    for name, points in runs.items():
        times, errors, _ = zip(*points)
        style, offset = SERIES[name]
        line, = axes.loglog(times, errors, style, label=name)
        for time, percent, label in points:
            axes.annotate(label, (time, percent), xytext=offset, textcoords="offset points",
                          color=line.get_color(), fontsize=8)
    axes.set(xlabel="CPU time on one core, in s", ylabel="error of $-dK/dt$",
             title="Taylor-Green vortex at Re = 1600, up to t = 20")
    ticks = (7, 10, 15, 20, 30, 40, 60)
    axes.set_yticks(ticks, [f"{tick}%" for tick in ticks])
    axes.set_yticks([], minor=True)
    axes.margins(y=0.08)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    figure.savefig(DOC / "figures" / "error_against_time.png", dpi=110)


if __name__ == "__main__":
    main()
