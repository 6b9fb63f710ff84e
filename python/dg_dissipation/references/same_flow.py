"""Whether a run and a reference are the same channel flow."""
import numpy as np

from ..results.channel import bulk_reynolds_number
from ..results.folder import Statistics
from .profiles import Profiles

# Relative: how far a prescribed Reynolds number may be off, and how far a coarse run's Re_tau.
SAME_FLOW, COARSE_RUN = 0.01, 0.2


def reference_bulk(reference: Profiles) -> tuple[float, float] | None:
    """Re_b, the integral of U+ over y+ up to the centre, and what the grid leaves in doubt."""
    if reference.re_bulk:
        return reference.re_bulk, 0
    mean = reference.curves.get("U")
    if not mean or mean.y_plus[-1] < 0.9 * (reference.re_tau or 0):
        return None
    y, u = np.append(0, mean.y_plus), np.append(0, mean.values)
    # Richardson's extrapolation of the trapezoidal rule, from all rows and every second one.
    fine, coarse = (np.diff(y[rows]) @ (u[rows][1:] + u[rows][:-1]) / 2
                    for rows in (list(range(len(y))), [0, *range(1, len(y), 2), -1]))
    correction, rest = (fine - coarse) / 3, ((reference.re_tau or y[-1]) - y[-1]) * u[-1]
    return fine + correction + rest, abs(correction) + y[1] * u[1] / 2


def other_flow(statistics: Statistics, reference: Profiles) -> str:
    """How the two differ in what the run prescribes. Empty if nothing says that they do."""
    re_tau, re_bulk = statistics.figures["re_tau"], bulk_reynolds_number(statistics)
    offset = abs(re_tau.value - reference.re_tau) if reference.re_tau else 0
    frictions = f"Re_tau = {re_tau.value:.4g} and {reference.re_tau or 0:.4g}"
    if statistics.holds_flow_rate is False:
        is_other = offset > SAME_FLOW * (reference.re_tau or 0) + 3 * (re_tau.error or 0)
        return f"different flows, with {frictions}" * bool(is_other)

    if not (found := reference_bulk(reference)):
        return (f"probably different flows, with {frictions}"
                * bool(offset > COARSE_RUN * (reference.re_tau or 0)))
    bulk, doubt = found
    if abs(bulk - re_bulk) <= SAME_FLOW * re_bulk + doubt:
        return ""
    conditions = (["the run prescribes its flow rate"] * (not statistics.holds_flow_rate)
                  + ["the reference ends at its centre"] * (not reference.re_tau))
    return (f"different flows, with the bulk Reynolds numbers Re_b = {round(re_bulk, 1):g} and "
            f"{round(bulk, 1):g}" + f", if {' and '.join(conditions)}" * bool(conditions))
