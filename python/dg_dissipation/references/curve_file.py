"""Finds t, K and -dK/dt in a file of reference data, by their names and by their values."""
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..tables.column_names import Quantity, column_names, has_time, has_wave_number, meaning
from ..tables.text_table import Array, BadInput, Table, parse_table
from .source import advice, given_names, reference_lines

# How far the integral of a rate may miss the loss of energy: without a warning, and at all.
CLOSE, TOLERATED = 0.02, 0.1

# Ratios to the values of a run. The rate is given more room, since it depends on the viscosity.
SAME_SIZE, PLAUSIBLE = 1.25, 100
# A curve that falls by the first factor may be a spectrum, unless it is within the second of a run.
DECADE, FOLLOWS = 10, 2

ADVICE = advice("time kinetic_energy dissipation_rate", "t,K,-,eps")
NO_SPECTRA = f"A reference is a curve over time or a profile, and no spectrum. {ADVICE}"


@dataclass
class Reference:
    # time and dissipation_rate, and kinetic_energy if the file has it. NaN is a gap.
    table: Table = field(default_factory=dict)
    # Which columns were taken.
    summary: str = ""
    warnings: list[str] = field(default_factory=list)


@dataclass
class Choice:
    time: int
    energy: int | None
    rate: int | None
    # -1 for a column of dK/dt.
    sign: int = 1
    # Relative to the loss of energy: the error of the trapezoidal rule for the integral of the
    # rate, and what is left of it if sampling and rounding are given the benefit of the doubt.
    error: float = math.inf
    excess: float = math.inf


def falling_slope(times: Array, values: Array) -> Array:
    """Minus the slope of the parabola through three points, or of the chord at the ends."""
    slope = np.gradient(values, times)
    return np.where(np.isfinite(slope + values), -slope, np.nan)


def drawn_quantity(name: str) -> Quantity | None:
    return None if (quantity := meaning(name)) == Quantity.OTHER else quantity


class Columns:
    def __init__(self, path: Path, given: Sequence[str] = ()) -> None:
        """With `given` names, no other column is tried."""
        self.path = path
        self.text = parse_table(path, reference_lines(path))
        self.names = (
            given_names(self.text, given, lambda names: list(map(drawn_quantity, names))) if given
            else column_names(self.text, lambda names: has_time(names) or has_wave_number(names)))
        self.values = {i: values for i in range(self.text.width) if (self.names[i] or not given)
                       and not np.isnan(values := self.text.values(i)).all()}
        self.meanings = list(map(meaning, self.names))
        self.resolutions = {i: self.text.resolution(i) for i in self.values}

    def named(self, quantity: Quantity | None) -> list[int]:
        """The columns with numbers. None asks for those whose name says nothing."""
        return [i for i in self.values if self.meanings[i] == quantity]

    def describe(self, column: int) -> str:
        name = self.names[column]
        return f"column {column + 1}" + (f" ({name[:50]})" if name else "")

    def rises(self, column: int) -> bool:
        """Mostly, since a restart repeats some times."""
        steps = np.diff(self.values[column])
        return np.count_nonzero(steps > 0) >= 0.8 * len(steps)

    def without_gaps(self, *columns: int) -> list[Array]:
        """These columns in the rows that have them all, sorted by the first."""
        values = np.array([self.values[i] for i in columns])
        values = values[:, ~np.isnan(values).any(axis=0)]
        return list(values[:, np.lexsort(values[::-1])])

    def may_be_energy(self, time: int, column: int) -> bool:
        """Without a name it must be positive and must not grow, as another clock would."""
        _, energy = self.without_gaps(time, column)
        return column != time and len(energy) > 0 and (
            self.meanings[column] == Quantity.ENERGY
            or bool(energy[-1] <= energy[0] and energy.min() >= 0))

    def compare(self, time: int, energy: int, rate: int) -> Choice:
        """Holds the loss of energy against the integral of the rate, over some twenty spans."""
        t, k, r = self.without_gaps(time, energy, rate)
        if len(t) < 2:
            return Choice(time, energy, rate)

        starts = np.arange(0, len(t) - 1, 1 + len(t) // 20)
        loss = -np.diff(k[[*starts, -1]])
        integral = np.add.reduceat(np.diff(t) * (r[:-1] + r[1:]) / 2, starts)
        doubt = np.add.reduceat(np.diff(t) * abs(np.diff(r)) / 2, starts)

        sign = -1 if loss @ integral < 0 else 1
        errors, total = loss - sign * integral, abs(loss).sum() or 1e-300
        rounding = self.resolutions[energy]
        # The rounding errors of K cancel in the sum over the spans, so that must fit too.
        excess = max(np.fmax(0, abs(errors) - doubt - rounding).sum(),
                     abs(errors.sum()) - doubt.sum() - rounding)
        return Choice(time, energy, rate, sign, abs(errors).sum() / total, excess / total)

    def best_rate(self, time: int, energy: int, rates: list[int]) -> Choice | None:
        """Of those that fit about equally well, the first."""
        choices = [self.compare(time, energy, rate) for rate in rates
                   if rate not in (time, energy) and rate in self.values]
        choices = [choice for choice in choices if choice.excess <= TOLERATED and choice.error < 1]
        least = min((choice.error for choice in choices), default=0)
        return next((choice for choice in choices if choice.error <= 1.5 * least + 1e-3), None)

    def by_derivative(self, times: list[int]) -> Choice | None:
        """A rate that fits. Named columns go first, and one named as another quantity is no K."""
        for rates in (self.named(Quantity.RATE), list(self.values)):
            for time in times:
                for energy in self.named(Quantity.ENERGY) or self.named(None):
                    if self.may_be_energy(time, energy):
                        if choice := self.best_rate(time, energy, rates):
                            return choice
        return None

    def resemblance(self, time: int, column: int, run: Table) -> tuple[str, float]:
        """The quantity of the run that the column starts closest to, and the ratio of the two."""
        rows = zip(self.values[time], self.values[column])
        start, value = min(((t, abs(x)) for t, x in rows if abs(x) > 0 and t >= 0), default=(0, 0))
        row = np.argmin(abs(run["time"] - start))
        ratios = {name: max(value / run[name][row], run[name][row] / value)
                  for name in ("dissipation_rate", "kinetic_energy", "enstrophy")
                  if name in run and run[name][row] > 0 and value > 0}
        return min(ratios.items(), key=lambda item: item[1], default=("", math.inf))

    def misfit(self, time: int, energy: int, rate: int) -> str:
        t, k, r = self.without_gaps(time, energy, rate)
        return f"{self.describe(rate)} is not -dK/dt of {self.describe(energy)}" + (
            f": it starts at {r[0]:.3g}, not at {falling_slope(t, k)[0]:.3g}" if len(t) > 1 else "")

    def refuse_spectrum(self, time: int, column: int, run: Table | None) -> None:
        """For a column over one that neither its name nor a derivative shows to be the time."""
        t, values = np.abs(self.without_gaps(time, column))
        if not len(t) or values[-1] * DECADE >= values.max():
            return
        if run and (is_common := t <= run["time"][-1]).sum() > 2:
            for name in ("kinetic_energy", "dissipation_rate"):
                ratios = values[is_common] / np.interp(t[is_common], run["time"], abs(run[name]))
                if 1 / FOLLOWS < ratios.min() and ratios.max() < FOLLOWS:
                    return
        raise BadInput(f"{self.path} may be a spectrum: nothing says that {self.describe(time)} is "
                       f"the time, and {self.describe(column)} falls from {values.max():.3g} to "
                       f"{values[-1]:.3g}. {NO_SPECTRA}")

    def without_check(self, time: int, run: Table | None, warnings: list[str]) -> Choice:
        """For a file in which no column is the derivative of another."""
        energy = next(iter(self.named(Quantity.ENERGY)), None)
        rate = next(iter(self.named(Quantity.RATE)), None)
        unknown = [i for i in self.named(None) if i != time]

        # One that rises among several could be the time, after a count of steps.
        if energy is None and run and (self.named(Quantity.TIME) or len(unknown) < 2
                                       or not self.rises(unknown[0])):
            sizes = {i: self.resemblance(time, i, run) for i in unknown}
            fitting = [i for i, (name, ratio) in sizes.items()
                       if name == "kinetic_energy" and ratio < SAME_SIZE]
            if fitting:
                energy = fitting[0]
            elif rate is None and (fitting := [
                    i for i in unknown[:1] if sizes[i][0] == "dissipation_rate"
                    and sizes[i][1] < PLAUSIBLE and (len(unknown) == 1 or not self.rises(i))]):
                rate = fitting[0]
            warnings += [f"{self.describe(i)} is taken for {sizes[i][0]} only because it has that "
                         f"size in the run. {ADVICE}" for i in fitting[:1]]

        taken = [i for i in (energy, rate) if i is not None]
        if not self.named(Quantity.TIME):
            for column in (taken or unknown)[:1]:
                self.refuse_spectrum(time, column, run)
        if not taken:
            raise BadInput(f"{self.path}: no column is named as K or -dK/dt, is the derivative "
                           f"of another, or has the size of these in the run. {ADVICE}")

        if rate is not None and energy is not None:
            return self.compare(time, energy, rate)
        if rate is not None:
            name, ratio = self.resemblance(time, rate, run) if run else ("", math.inf)
            if name != "dissipation_rate" and ratio < SAME_SIZE:
                warnings.append(f"{self.describe(rate)} has the size of the run's {name}, not of "
                                "its rate. It is drawn as it is.")
            warnings += [f"{self.describe(i)} is left out, since nothing says that it is K. "
                         + ADVICE for i in unknown if i != rate and self.may_be_energy(time, i)][:1]
            return Choice(time, None, rate, -1 if np.nanmedian(self.values[rate]) < 0 else 1)

        others = [i for i in self.values if i not in (time, energy)]
        if energy is not None and others:
            warnings.append(f"{self.misfit(time, energy, others[0])}. No other column is, so the "
                            "rate is computed from K.")
        return Choice(time, energy, None)

    def choose(self, run: Table | None, warnings: list[str]) -> Choice:
        for quantity in (Quantity.TIME, Quantity.ENERGY, Quantity.RATE):
            if quantity in self.meanings and not self.named(quantity):
                self.text.check(self.meanings.index(quantity))

        if has_wave_number(self.names):
            raise BadInput(f"{self.path} has a column of wave numbers. {NO_SPECTRA}")
        for column in self.named(Quantity.TIME)[:1]:
            if 2 * len(np.unique(self.values[column])) < len(self.text.rows):
                raise BadInput(f"{self.path}: most rows repeat a time of {self.describe(column)}, "
                               f"as those of a spectrum do. {NO_SPECTRA}")

        unnamed = self.named(None)
        times = (self.named(Quantity.TIME)
                 or [i for i in unnamed if i == unnamed[0] or self.rises(i)])
        if not times:
            raise BadInput(f"{self.path} has no column of times. {ADVICE}")
        if choice := self.by_derivative(times):
            for column in self.named(Quantity.RATE)[:1]:
                if choice.rate not in self.named(Quantity.RATE):
                    warnings.append(f"{self.describe(column)} is not -dK/dt, despite its name.")
            return choice
        if not self.named(Quantity.TIME) and not self.rises(times[0]):
            line = list(self.text.rows)[1 + np.argmin(np.diff(self.values[times[0]]) > 0)]
            raise BadInput(f"{self.path}, line {line}: {self.describe(times[0])} does not rise, so "
                           f"it is not the time. {ADVICE}")
        return self.without_check(times[0], run, warnings)


# A restart repeats times, and a column that is tried may hold anything.
@np.errstate(all="ignore")
def read_reference_file(path: Path, run: Table | None = None,
                        given: Sequence[str] = ()) -> Reference:
    """`run` tells the size of each quantity, for a column that nothing else identifies."""
    columns, reference = Columns(path, given), Reference()
    table, warnings = reference.table, reference.warnings
    choice = columns.choose(run, warnings)
    lines = np.array(list(columns.text.rows))

    times = columns.values[choice.time]
    order = np.argsort(times, kind="stable")
    taken = []
    for name, quantity, column, sign in (("time", Quantity.TIME, choice.time, 1),
                                         ("kinetic_energy", Quantity.ENERGY, choice.energy, 1),
                                         ("dissipation_rate", Quantity.RATE, choice.rate,
                                          choice.sign)):
        if column is not None:
            columns.text.check(column, gaps_allowed=quantity != Quantity.TIME)
            values = columns.values[column]
            table[name] = sign * values[order]
            taken.append(f"{quantity.value} is {'minus ' * (sign < 0)}{columns.describe(column)}")
            if len(gaps := lines[np.isnan(values)]):
                warnings.append(f"{columns.describe(column)} has no value in {len(gaps)} of "
                                f"{len(lines)} rows, first in line {gaps[0]}.")

    if choice.rate is None:
        if len(times) < 2:
            raise BadInput(f"{path} has no column of -dK/dt, and too few rows to compute it.")
        table["dissipation_rate"] = falling_slope(table["time"], table["kinetic_energy"])
        taken.append("-dK/dt is computed from K")
    elif choice.energy is not None and CLOSE < choice.excess < math.inf:
        warnings.append(f"{columns.misfit(choice.time, choice.energy, choice.rate)}, and its "
                        f"integral misses the loss of energy by {min(choice.error, 1e4):.0%}. It "
                        "is drawn as it is. Leave it out with --columns to draw the slope of K.")

    if len(falls := lines[1:][np.diff(times) < 0]):
        warnings.append(f"the time falls in line {falls[0]}, so the rows are sorted.")
    if columns.text.footer:
        warnings.append(f"the text from line {columns.text.footer[0]} on is ignored.")
    reference.summary = ", ".join(taken)
    return reference
