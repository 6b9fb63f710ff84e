"""What the pictures of the time averages say about a run."""
from ..results.channel import has_equal_halves, has_wall_units
from ..results.folder import Statistics
from .drawing import NEGLIGIBLE_SHARE, Run, literal


def part_without_place(run: Run, statistics: Statistics) -> str:
    """Empty if the table holds all dissipation."""
    share = statistics.figures.get("share_without_place")
    if not share:
        return "an unknown part" if run.results.has_remainder else ""
    return share.text(1, 100) + "%" if abs(share.value) >= NEGLIGIBLE_SHARE else ""


def caption(run: Run, statistics: Statistics) -> str:
    re_tau = statistics.figures.get("re_tau")
    text = (literal(run.label) + (rf": $Re_\tau$ = {re_tau.text(1)}" if re_tau else "")
            + f", t = {statistics.start:g} to {statistics.end:g}")
    direction = statistics.streamwise_direction
    if direction is not None and statistics.wall_axes:
        text += f", u along ({', '.join(f'{round(x, 3) + 0:g}' for x in direction)})"
    if has_wall_units(statistics) and not has_equal_halves(statistics):
        text += ", a curve for each half"
    if has_wall_units(statistics) and statistics.is_lower_wall_only:
        text += ", at the lower wall"
    if has_wall_units(statistics) and statistics.wall_velocity.any():
        text += ", relative to the sliding wall"
    if part := part_without_place(run, statistics):
        text += f"; {part} of all dissipation has no place, and is in no panel"
    return text
