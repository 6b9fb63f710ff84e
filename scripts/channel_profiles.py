"""The profiles of a channel in wall units, and their errors against a reference."""
import math
from bisect import bisect_left
from dataclasses import dataclass, field

from result_folder import COMPONENT, TERMS, Estimate, Statistics, Table

# "dissipation" is that of the fluctuations, and "uv" is positive.
SYMBOLS = {"U": "U+", "u_rms": "u_rms+", "v_rms": "v_rms+", "w_rms": "w_rms+", "uv": "-<uv>+",
           "dissipation": "epsilon+"}


def interpolate(xs: list[float], ys: list[float], x: float) -> float:
    """Linear, and constant past the ends. `xs` must be sorted."""
    i = bisect_left(xs, x)
    if i in (0, len(xs)):
        return ys[min(i, len(xs) - 1)]
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])


@dataclass
class Profile:
    y_plus: list[float]
    values: list[float]

    def at(self, y_plus: float) -> float:
        return interpolate(self.y_plus, self.values, y_plus)


@dataclass
class Profiles:
    """Those of a reference."""
    label: str
    re_tau: float | None = None
    # By the keys of SYMBOLS. Each has its own points, as on a staggered grid.
    curves: dict[str, Profile] = field(default_factory=dict)
    # Which columns were taken.
    summary: str = ""
    warnings: list[str] = field(default_factory=list)


def has_wall_units(statistics: Statistics) -> bool:
    """Whether this is a channel with friction at its walls."""
    return len(statistics.wall_axes) == 1 and all(
        statistics.figures.get(name, Estimate(0)).value > 0
        for name in ("friction_velocity", "re_tau"))


def components(statistics: Statistics) -> list[str]:
    """The names of the streamwise, the wall-normal and the spanwise velocity of a channel."""
    axes = statistics.streamwise_axis + statistics.wall_axes
    return [COMPONENT[axis] for axis in dict.fromkeys(axes + "xyz")]


def in_wall_units(statistics: Statistics) -> Table:
    """From the wall to the centre, as the mean of both halves. u is streamwise and v normal."""
    table, u_tau = statistics.table, statistics.figures["friction_velocity"].value
    u, v, w = components(statistics)

    def fold(name: str, unit: float = 1, parity: int = 1) -> list[float]:
        values = table[name]
        return [(values[i] + parity * values[-1 - i]) / (2 * unit)
                for i in range((len(values) + 1) // 2)]

    direction = math.copysign(1, math.fsum(a * b for a, b in zip(table[u], table["weight"])))
    folded = {"y_plus": fold("y_plus"), "weight": fold("weight", 0.5),
              "U": fold(u, direction * u_tau),
              # v points at the wall in the upper half.
              "uv": fold("".join(sorted(u + v)), -direction * u_tau ** 2, parity=-1)}
    if len(table["weight"]) % 2:
        folded["weight"][-1] /= 2
    for name, c in zip(("u_rms", "v_rms", "w_rms"), (u, v, w)):
        folded[name] = [math.sqrt(max(value, 0)) for value in fold(c + c, u_tau ** 2)]
    for name in [*TERMS, "physical_mean", "physical_fluctuation", "numerical_fluctuation"]:
        folded[name] = fold(name, u_tau ** 4 / statistics.viscosity)
    return folded


def errors_against(statistics: Statistics, reference: Profiles) -> dict[str, str]:
    """Relative, by their names. Only what the reference allows is there."""
    def percent(estimate: Estimate, exact: float) -> str:
        text = Estimate(estimate.value - exact, estimate.error).text(1, 100 / exact)
        return ("" if text.startswith("-") else "+") + text + "%"

    run, re_tau, errors = in_wall_units(statistics), statistics.figures["re_tau"], {}
    if reference.re_tau:
        errors["Re_tau"] = percent(re_tau, reference.re_tau)

    if mean := reference.curves.get("U"):
        # U+ is 0 on the wall. Past the centre of the reference it keeps its value.
        if mean.y_plus[0] < 5:
            mean = Profile([0, *mean.y_plus], [0, *mean.values])
        reaches_centre = mean.y_plus[-1] > 0.9 * (reference.re_tau or re_tau.value)
        points = [(weight, value, mean.at(y))
                  for weight, value, y in zip(run["weight"], run["U"], run["y_plus"])
                  if mean.y_plus[0] <= y and (reaches_centre or y <= mean.y_plus[-1])]
        if norm := sum(weight * exact ** 2 for weight, _, exact in points):
            error = math.sqrt(sum(weight * (a - b) ** 2 for weight, a, b in points) / norm)
            covered = sum(weight for weight, _, _ in points) / sum(run["weight"])
            part = f" on {covered:.0%} of the height" if covered < 0.99 else ""
            errors["U+ in L2"] = f"{error:.1%}{part}"

    rms = reference.curves.get("u_rms")
    if rms and max(rms.values) not in (rms.values[0], rms.values[-1]):
        peak = statistics.figures.get("peak_u_rms_plus", Estimate(max(run["u_rms"])))
        errors["peak u_rms+"] = percent(peak, max(rms.values))
    return errors
