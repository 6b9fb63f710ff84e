"""The profiles of a reference channel, and the errors of a run against them."""
from dataclasses import dataclass, field

import numpy as np

from ..results.channel import in_wall_units
from ..results.folder import Estimate, Statistics
from ..tables.text_table import Array

# "dissipation" is that of the fluctuations, and "uv" is positive.
SYMBOLS = {"U": "U+", "u_rms": "u_rms+", "v_rms": "v_rms+", "w_rms": "w_rms+", "uv": "-<uv>+",
           "dissipation": "epsilon+"}


@dataclass
class Profile:
    y_plus: Array
    values: Array

    def at(self, y_plus: Array) -> Array:
        """Linear, and constant past the ends."""
        return np.asarray(np.interp(y_plus, self.y_plus, self.values))


@dataclass
class Profiles:
    label: str
    re_tau: float | None = None
    # By the keys of SYMBOLS. Each has its own points, as on a staggered grid.
    curves: dict[str, Profile] = field(default_factory=dict)
    # Which columns were taken.
    summary: str = ""
    warnings: list[str] = field(default_factory=list)
    # Only if it is known better than from the rows of U.
    re_bulk: float | None = None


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
            mean = Profile(np.append(0, mean.y_plus), np.append(0, mean.values))
        reaches_centre = mean.y_plus[-1] > 0.9 * (reference.re_tau or re_tau.value)
        end = np.inf if reaches_centre else mean.y_plus[-1]
        weight = run.weight * ((mean.y_plus[0] <= run.position) & (run.position <= end))
        exact = mean.at(run.position)
        if norm := weight @ exact ** 2:
            error = np.sqrt(weight @ (run.flow["U"] - exact) ** 2 / norm)
            covered = weight.sum() / run.weight.sum()
            part = f" on {covered:.0%} of the height" if covered < 0.99 else ""
            errors["U+ in L2"] = f"{error:.1%}{part}"

    rms = reference.curves.get("u_rms")
    if rms and rms.values.max() not in rms.values[[0, -1]]:
        peak = statistics.figures.get("peak_u_rms_plus", Estimate(run.flow["u_rms"].max()))
        errors["peak u_rms+"] = percent(peak, rms.values.max())
    return errors
