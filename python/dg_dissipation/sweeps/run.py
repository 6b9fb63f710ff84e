"""A run of taylor_green, and how much of it its folder already holds."""
import json
import math
import os
import re
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .expression import number_of

MESH, INITIAL_STATE, END_TIME = "Mesh/File", "Flow/Initial state", "Time/End time"
START_FILES = ("Flow/Initial spectrum", "Flow/Initial grid")
WITHOUT_EFFECT = ("Output/Directory", "Time/Wall time limit", "Output/Checkpoint interval")

Entries = dict[str, str]


def entries_of(prm: str) -> Entries:
    """The entries of a file that taylor_green printed, apart from those that change no result."""
    entries = {f"{section}/{name}": value.replace("\\#", "#")
               for section, text in re.findall(r"^subsection (.+)\n((?: .*\n|\n)*)", prm, re.M)
               for name, value in re.findall(r"^ *set (.+?) = ?(.*?)(?: #)?$", text, re.M)}
    return {name: value for name, value in entries.items() if name not in WITHOUT_EFFECT}


def text_of(file: Path) -> str:
    return os.fsdecode(file.read_bytes()) if file.is_file() else ""


def times_in(table: Path) -> list[float]:
    """The first column, without the header and a last line that was cut off."""
    return [float(line.split(",")[0]) for line in text_of(table).split("\n")[1:-1]]


def describe_files(*paths: str) -> str:
    """In the words of taylor_green. A file that cannot be read is left for it to complain of."""
    checksum = 0
    try:
        for path in paths:
            if not Path(path).is_file():
                return "; ".join(paths)
            with open(path, "rb") as file:
                while piece := file.read(1 << 20):
                    checksum = zlib.crc32(piece, checksum)
    except OSError:
        return "; ".join(paths)
    return f"a file with CRC-32 {checksum}"


def checkpoint_header(path: Path) -> Any:
    with open(path, "rb") as file:
        file.readline(100)
        size = min(int(file.readline(100).split()[0]), os.fstat(file.fileno()).st_size)
        return json.loads(file.read(size))


def describe_state(path: str) -> str:
    """As describe_files, for a checkpoint or its folder."""
    try:
        file = Path(path, "checkpoint.bin") if Path(path).is_dir() else Path(path)
        return f"a checkpoint with the checksum {checkpoint_header(file)['velocity_checksum']}"
    except (OSError, LookupError, TypeError, ValueError):
        return f"the unreadable {path}"


def stored_contents(entry: str, prm: str) -> str | None:
    comment = re.search(f"^# {entry} was (.*)$", prm, re.M)
    return comment[1] if comment else None


def stored_mesh(folder: Path, prm: str) -> str:
    """The first release named the contents of the mesh file in the checkpoint only."""
    try:
        return (stored_contents(MESH, prm)
                or str(checkpoint_header(folder / "checkpoint.bin")["parameters"][MESH]))
    except (OSError, LookupError, ValueError):
        return "an unknown file"


@dataclass
class Run:
    label: str
    folder: Path
    command: list[str]
    entries: Entries
    defaults: Entries

    def earlier_entries(self) -> Entries:
        """What the results in the folder come from. Empty if that is no single set of entries."""
        prm = text_of(self.folder / "effective_parameters.prm")
        entries = entries_of(prm)
        if not entries or re.search("^# Resumed at ", prm, re.M):
            return {}
        if entries.get(MESH):
            entries[MESH] = stored_mesh(self.folder, prm)
        if entries.get(INITIAL_STATE):
            entries[INITIAL_STATE] = stored_contents(INITIAL_STATE, prm) or "an unknown state"
        for name in START_FILES:
            if contents := stored_contents(name, prm):
                entries[name] = contents
        return self.defaults | entries

    def has_statistics(self) -> bool:
        """True also if none are due. Those of an earlier end time do not count."""
        start = self.entries.get("Statistics/Start time", "none")
        interval = number_of(self.entries["Output/Interval"])
        last_but_one = number_of(self.entries[END_TIME]) - interval
        if start == "none" or number_of(start) > last_but_one:
            return True
        summary = json.loads(text_of(self.folder / "summary.json") or "{}")
        end = float(summary.get("statistics", {}).get("end", -math.inf))
        return (end > last_but_one and not math.isclose(end, last_but_one)
                and bool(times_in(self.folder / "statistics.csv")))

    def has_all_output(self) -> bool:
        """A run may be killed after its last row, and before the last spectrum or snapshot."""
        def reaches(times: list[float], wanted: float) -> bool:
            return any(math.isclose(time, wanted) for time in times)

        end_time = number_of(self.entries[END_TIME])
        wanted = map(number_of, filter(None, self.entries["Output/Spectrum times"].split(",")))
        spectra = times_in(self.folder / "spectra.csv")
        # Not every mesh has a budget by wave number, and the first release wrote none.
        budgets = times_in(self.folder / "spectral_budget.csv") or spectra
        snapshots = re.findall('timestep="(.*?)"', text_of(self.folder / "fields.pvd"))
        return (reaches(times_in(self.folder / "dissipation.csv")[-1:], end_time)
                and all(reaches(spectra, time) and reaches(budgets, time)
                        for time in wanted if time <= end_time)
                and self.has_statistics()
                and (number_of(self.entries["Output/Field interval"]) == 0
                     or reaches([float(time) for time in snapshots], end_time)))

    def is_complete(self) -> bool:
        try:
            return self.earlier_entries() == self.entries and self.has_all_output()
        except (OSError, ValueError):
            return False

    def can_resume(self) -> bool:
        try:
            earlier, end_time = self.earlier_entries(), self.entries[END_TIME]
            return (earlier | {END_TIME: end_time} == self.entries
                    and number_of(earlier[END_TIME]) <= number_of(end_time))
        except (OSError, ValueError):
            return False
