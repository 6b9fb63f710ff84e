"""Reads profiles of a channel flow from files as the authors of a DNS publish them.

The names say what a column is. Its values must then be possible for that quantity in wall units.
"""
import math
import os
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..results.columns import STATISTICS
from ..tables.column_names import column_names, ways_to_split
from ..tables.text_table import COMMENT, Array, BadInput, TextTable, parse_table
from .profile_names import Y, Y_PLUS, Meaning, is_profile_header, meanings
from .profiles import SYMBOLS, Profile, Profiles
from .run_profiles import read_run_profiles
from .source import advice, blocks_in, cells_of, given_names, reference_lines

ADVICE = advice("y+ U+ u_rms+ v_rms+ w_rms+ uv+", "y+,U+,-,u_rms+")

# Where the peak of each profile lies in a turbulent channel, at any Re_tau and with room for an
# LES. The production tells the budget of k from that of a single stress.
PEAKS = {"u_rms": (1.8, 4.5), "v_rms": (0.3, 1.6), "w_rms": (0.4, 2.2), "uv": (0.2, 1.05),
         "dissipation": (0.05, 0.35), "production": (0.13, 0.27)}

STATED_RE_TAU = re.compile(r"(up to\s*)?(?:\bRe[\W_]*(?:tau|τ|t)\W*?[=:,;\s]|\bnu\s*=\s*1\s*/)"
                           r"[\s=]*(\d+\.?\d*(?:e[+-]?\d+)?)", re.IGNORECASE)


def is_header_line(line: str) -> bool:
    text = line[mark.end():] if (mark := COMMENT.match(line)) else line
    return bool(re.search("[yzYZ]", text)) and any(
        len(names) > 1 and is_profile_header(names) for names in ways_to_split(text[:10000]))


def tables_in(path: Path, lines: dict[int, str]) -> list[TextTable]:
    """Several, if rows follow under different headers. Tables of other things are then skipped."""
    parts, widths = [], set()
    for text, rows in blocks_in(lines):
        if header := next((n for n in reversed(text) if is_header_line(lines[n])), None):
            parts.append([header, *rows])
        if parts:
            widths.add(max(len(cells_of(lines[number])) for number in rows[:100]))
    if len({lines[header] for header, *_ in parts}) < 2 and len(widths) < 2:
        return [parse_table(path, lines)]
    return [parse_table(path, {number: lines[number] for number in part}) for part in parts]


def implausibility(quantity: str, profile: Profile) -> str:
    """Empty if the values can be that quantity in wall units."""
    if quantity == "U":
        y, u = next((point for point in zip(profile.y_plus, profile.values) if point[0] > 0.1),
                    (profile.y_plus[-1], profile.values[-1]))
        law = y if y < 11 else 5.2 + math.log(y) / 0.41
        if not 0.65 * law <= u <= 1.35 * law:
            return f"it is {u:.3g} at y+ = {y:.3g}, not about {law:.3g}"
        if profile.values[-1] < 0.8 * max(profile.values):
            return "it falls again, and no Re_tau says where the centre is"
        return ""
    low, high = PEAKS[quantity]
    peak = max(profile.values)
    if peak > high or (peak < low and profile.y_plus[0] < 15 and profile.y_plus[-1] > 40):
        return f"that would peak at {peak:.3g}, not between {low} and {high}"
    return ""


class ProfileTable:
    def __init__(self, text: TextTable, names: list[str], stated: list[float]) -> None:
        """`stated` are the values of Re_tau in the text of the file."""
        self.text, self.names, self.meanings = text, names, meanings(names)
        self.re_tau: float | None = None
        # Which columns give y+ and Re_tau.
        self.coordinate = self.origin = ""
        self.y_plus = self.find_wall_distance(stated)

        # The rows from the first wall to the centre, or all in reverse if they start there.
        top = int(self.y_plus.argmax())
        rows = np.arange(top + 1) if top else np.arange(len(self.y_plus))[::-1]
        if len(falls := rows[1:][np.diff(self.y_plus[rows]) < 0]):
            raise BadInput(f"{text.path}, line {list(text.rows)[falls[0]]}: the wall distance is "
                           "out of order. Give one profile per file, sorted by y.")
        self.rows = rows[self.y_plus[rows] <= 1.001 * (self.re_tau or math.inf)]
        if len(self.rows) < 3 or not -1e-6 < self.y_plus[self.rows[0]] < max(self.y_plus):
            raise BadInput(f"{text.path}: a profile needs three or more rows with different y+, "
                           "which is not negative.")

    def describe(self, column: int) -> str:
        return f"column {column + 1} ({self.names[column][:50]})"

    def named(self, quantity: str) -> list[int]:
        return [i for i, meaning in enumerate(self.meanings)
                if meaning and meaning.quantity == quantity]

    def coordinates(self, column: int) -> Array:
        self.text.check(column)
        return self.text.values(column)

    def find_wall_distance(self, stated: list[float]) -> Array:
        outer = self.named(Y)[:1]
        if not self.named(Y_PLUS):
            y = self.coordinates(outer[0])
            if len(set(stated)) != 1:
                raise BadInput(f"{self.text.path} has no column y+, and not one value of Re_tau "
                               'to compute it. Add a line such as "# Re_tau = 180".')
            if min(y) < -1.001 or max(y) > (1.001 if min(y) < -0.5 else 2.002) or (
                    max(y) - min(y) < 0.8):
                raise BadInput(f"{self.text.path}: {self.describe(outer[0])} is not in half "
                               "heights, and there is no column y+.")
            self.re_tau, self.origin = stated[0], "as stated"
            self.coordinate = f"y+ is Re_tau times {self.describe(outer[0])}"
            return stated[0] * (y + 1 if min(y) < -0.5 else y)

        column = self.named(Y_PLUS)[0]
        y_plus = self.coordinates(column)
        self.coordinate = f"y+ is {self.describe(column)}"
        # The grid goes first, since a header may state only the nominal value.
        candidates = [(value, "as stated") for value in stated]
        for i in outer:
            y, middle = self.coordinates(i), (len(y_plus) - 1) // 2
            if y[middle] != y[0]:
                candidates.insert(0, (abs((y_plus[middle] - y_plus[0]) / (y[middle] - y[0])),
                                      f"from y+ over {self.describe(i)}"))
        # The rows end at the centre or at the other wall, or else anywhere before the centre.
        top = max(y_plus)
        fitting = [(value, origin) for value, origin in candidates
                   if any(0.9 * n * value <= top <= 1.001 * n * value for n in (1, 2))]
        if not fitting and len(set(stated)) == 1 and stated[0] > top:
            fitting = [(stated[0], "as stated")]
        if fitting:
            self.re_tau, self.origin = fitting[0]
        return y_plus

    def profile(self, column: int, meaning: Meaning) -> tuple[Profile, str]:
        """The profile without its gaps, and how it comes from the column."""
        self.text.check(column, gaps_allowed=True)
        values = self.text.values(column)
        rows = self.rows[~np.isnan(values[self.rows])]
        values, how = values[rows], ""
        if meaning.is_variance:
            values, how = np.sqrt(values.clip(0)), "the root of "
        elif meaning.quantity in ("uv", "dissipation") and values.sum() < 0:
            values, how = -values, "minus "
        return Profile(self.y_plus[rows], values), how + self.describe(column)

    def take(self, quantity: str) -> tuple[Profile, str] | None:
        """Of several columns with the name, as U and U+, the one that is in wall units."""
        found = [self.profile(i, meaning) for i, meaning in enumerate(self.meanings)
                 if meaning and meaning.quantity == quantity]
        found = [(profile, source) for profile, source in found
                 if len(profile.values) > 2 and (any(profile.values) or quantity == "production")]
        fitting = [item for item in found if not implausibility(quantity, item[0])]
        if found and not fitting:
            hint = ("It must be the budget of k, in wall units." if quantity in (
                "dissipation", "production") else "Is it in other units" + (
                ", or are rms and variance confused?" if "rms" in quantity else "?"))
            raise BadInput(f"{self.text.path}: {found[0][1]} is not "
                           f"{SYMBOLS.get(quantity, 'the production of k')}: "
                           f"{implausibility(quantity, found[0][0])}. {hint} The plot's option "
                           "--columns renames a column or leaves it out.")
        for profile, source in fitting[1:]:
            if not np.allclose(fitting[0][0].at(profile.y_plus), profile.values, rtol=0,
                               atol=0.01 * profile.values.max()):
                raise BadInput(f"{self.text.path}: both {fitting[0][1]} and {source} could be "
                               f"{SYMBOLS.get(quantity, quantity)}. Rename one, or leave it out "
                               "with the plot's option --columns.")
        return fitting[0] if fitting else None


def read_profile_file(path: Path, given: Sequence[str] = ()) -> Profiles | None:
    """None if no column is named as a wall distance. `given` names those of the first table."""
    if given and not is_profile_header(list(given)):
        return None
    lines = reference_lines(path)
    stated = [float(match[2]) for line in lines.values() for match in STATED_RE_TAU.finditer(line)
              if not match[1] and float(match[2]) > 0]
    named = [(text, column_names(text, is_profile_header)) for text in tables_in(path, lines)]
    if given:
        named[0] = named[0][0], given_names(named[0][0], given, meanings)
    elif set(STATISTICS.required) <= set(named[0][1]):
        return read_run_profiles(path)
    if any(re.search(r"(delta|δ)[\W_]*99", name) for _, names in named for name in names):
        raise BadInput(f"{path} holds a boundary layer, not a channel: y is scaled by delta_99.")
    tables = [ProfileTable(text, names, stated) for text, names in named if any(names)]
    if not tables:
        return None

    result, taken, refusals = Profiles(path.name), [], []
    for table in tables:
        sources = []
        for quantity in [name for name in SYMBOLS if name not in result.curves]:
            try:
                if quantity == "dissipation" and table.named(quantity):
                    table.take("production")
                if found := table.take(quantity):
                    result.curves[quantity] = found[0]
                    sources.append(f"{SYMBOLS[quantity]} is {found[1]}")
            except BadInput as refusal:
                # A file with everything in it also has the budgets of single stresses.
                if quantity != "dissipation":
                    raise
                refusals.append(refusal)
        if sources:
            start = f"from line {next(iter(table.text.rows))} on, " * (len(tables) > 1)
            taken.append(start + ", ".join([table.coordinate, *sources]))
        if table.text.footer:
            result.warnings.append(f"{path}: the text from line {table.text.footer[0]} on is "
                                   "ignored.")
    if not result.curves:
        raise refusals[0] if refusals else BadInput(
            f"{path}: no column is named as the mean velocity, a Reynolds stress or the "
            f"dissipation. {ADVICE}")
    if refusals and "dissipation" not in result.curves:
        result.warnings.append(f"{refusals[0]} The dissipation is left out.")

    known = next((table for table in tables if table.re_tau), None)
    result.re_tau = known.re_tau if known else None
    taken.append(f"Re_tau is {known.re_tau:.5g}, {known.origin}" if known else "Re_tau is unknown")
    result.summary = "; ".join(taken)
    return result


def join_profiles(files: list[Profiles]) -> list[Profiles]:
    """Files with the same Re_tau and with different quantities are taken for one simulation."""
    groups: list[list[Profiles]] = []
    for file in files:
        for group in groups:
            if (math.isclose(file.re_tau or 0, group[0].re_tau or 0, rel_tol=1e-3)
                    and not any(file.curves.keys() & other.curves.keys() for other in group)):
                group.append(file)
                break
        else:
            groups.append([file])
    return [Profiles(os.path.commonprefix([file.label for file in group]).rstrip("._- ")
                     or " + ".join(file.label for file in group), group[0].re_tau,
                     {name: curve for file in group for name, curve in file.curves.items()},
                     re_bulk=group[0].re_bulk)
            for group in groups]
