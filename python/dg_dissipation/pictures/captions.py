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


def resolution(statistics: Statistics) -> str:
    """A spacing in wall units is that of the unknowns, h/(k+1)."""
    if not (grid := statistics.grid):
        return ""
    text = f", degree {grid.degree} on {' × '.join(str(n) for n in grid.cells if n)} cells"
    if not grid.lengths or not has_wall_units(statistics):
        return text
    table, normal = statistics.table, statistics.wall_axes
    unit = statistics.viscosity / statistics.figures["friction_velocity"].value * (grid.degree + 1)
    spacings = [(table["weight"][:grid.points_per_cell].sum() if axis == normal else 1 / n)
                * length / unit for axis, n, length in zip("xyz", grid.cells, grid.lengths) if n]
    return text + "".join(rf", $\Delta {axis}^+$ = {spacing:.1f}{' at the wall' * (axis == normal)}"
                          for axis, spacing in zip("xyz", spacings))


def caption(run: Run, statistics: Statistics) -> str:
    re_tau = statistics.figures.get("re_tau")
    text = (literal(run.label) + (rf": $Re_\tau$ = {re_tau.text(1)}" if re_tau else "")
            + f", t = {statistics.start:g} to {statistics.end:g}" + resolution(statistics))
    direction = statistics.streamwise_direction
    if direction is not None and statistics.wall_axes and not statistics.is_mapped:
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
