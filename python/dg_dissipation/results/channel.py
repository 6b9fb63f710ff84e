"""The time averages between one pair of walls, as profiles."""
from dataclasses import dataclass, replace

import numpy as np

from ..tables.text_table import Array, Table
from .columns import STATISTICS
from .folder import COMPONENT, Estimate, Statistics


@dataclass
class ChannelProfiles:
    # y+, or the coordinate across the walls.
    position: Array
    weight: Array
    # U, u_rms, v_rms, w_rms and uv, which is -<uv>. u is streamwise and v normal to the walls.
    flow: Table
    # The dissipation and its parts, by their columns.
    rates: Table


def has_wall_units(statistics: Statistics) -> bool:
    """Whether this is a channel with friction at its walls."""
    return len(statistics.wall_axes) == 1 and all(
        statistics.figures.get(name, Estimate(0)).value > 0
        for name in ("friction_velocity", "re_tau"))


def why_no_wall_units(statistics: Statistics | None) -> str:
    """What follows "the run". Empty for a channel."""
    if not statistics:
        return "has no statistics, which need Statistics/Start time"
    if has_wall_units(statistics):
        return ""
    table, axes = statistics.table, statistics.wall_axes
    if not axes:
        return "has no walls"
    if statistics.is_mapped or statistics.streamwise_axis in axes:
        return "is no flow between plane walls that stays the same along them"
    if len(axes) == 1:
        walls = "its walls are not both no-slip and at rest, or sliding evenly, or "
        return (f"has no wall units: {'' if statistics.has_no_slip_walls else walls}its flow has "
                "no mean wall stress")
    for axis, side in zip(axes, axes[::-1]):
        # wall_distance is to the no-slip walls, so with free-slip sides one axis alone gives it.
        from_centre = np.abs(table[axis] - table["weight"] @ table[axis])
        if np.ptp(table["wall_distance"] + from_centre) < 1e-6 * from_centre.max():
            return (f"has free-slip sides in {side}, over which its statistics are not averaged; "
                    f"make {side} periodic")
    return f"is a duct, with walls in {axes[0]} and {axes[1]}"


def has_equal_halves(statistics: Statistics) -> bool:
    """Whether each point of a channel has its mirror image."""
    y_plus = statistics.table["y_plus"]
    return np.allclose(y_plus, y_plus[::-1], rtol=1e-6, atol=0)


def components(statistics: Statistics) -> list[str]:
    """The names of the streamwise, the wall-normal and the spanwise velocity of a channel."""
    if statistics.streamwise_direction is not None and not statistics.is_mapped:
        return list("uvw")
    axes = statistics.streamwise_axis + normal_axis(statistics)
    return [COMPONENT[axis] for axis in dict.fromkeys(axes + "xyz")]


def normal_axis(statistics: Statistics) -> str:
    """The coordinate that a profile is drawn over. A mapped axis need not follow its own."""
    if not statistics.is_mapped:
        return statistics.wall_axes
    return max("xyz".replace(statistics.streamwise_axis, ""),
               key=lambda axis: float(np.ptp(statistics.table[axis])))


def in_own_units(statistics: Statistics) -> ChannelProfiles:
    table, unit = statistics.table, dict(zip("xyz", np.eye(3)))
    along, v = statistics.streamwise_direction, unit[normal_axis(statistics)]
    u = unit[statistics.streamwise_axis] if along is None or statistics.is_mapped else along
    frame = np.array([u, v, np.cross(u, v)])
    stress = np.einsum("ai,bj,ijq->abq", frame, frame,
                       [[table["".join(sorted(i + j))] for j in "uvw"] for i in "uvw"])
    flow = {"U": u @ [table[i] for i in "uvw"], "uv": -stress[0, 1]}
    flow |= {f"{name}_rms": np.sqrt(stress[i, i].clip(0)) for i, name in enumerate("uvw")}
    rates = [name for name in table if name.startswith(("physical", "numerical"))]
    return ChannelProfiles(table[normal_axis(statistics)], table["weight"], flow,
                           {name: table[name] for name in rates + STATISTICS.terms(table)})


def relative_to_wall(statistics: Statistics) -> ChannelProfiles:
    table = statistics.table | {name: statistics.table[name] - speed
                                for name, speed in zip("uvw", statistics.wall_velocity)}
    return in_own_units(replace(statistics, table=table))


def bulk_reynolds_number(statistics: Statistics) -> float:
    """With the half height, as Re_tau is."""
    own, figures = relative_to_wall(statistics), statistics.figures
    bulk = abs(float(np.average(own.flow["U"], weights=own.weight)))
    return bulk * figures["re_tau"].value / figures["friction_velocity"].value


def in_wall_units(statistics: Statistics) -> ChannelProfiles:
    """From the wall to the centre, as the mean of both halves.

    If the halves have different points, the profiles go on from the centre to the other wall. If
    the walls slide differently, they are those of the lower half.
    """
    own, u_tau = relative_to_wall(statistics), statistics.figures["friction_velocity"].value
    n_points, is_folded = len(own.weight), has_equal_halves(statistics)

    def fold(values: Array) -> Array:
        mean: Array = values if statistics.is_lower_wall_only else (values + values[::-1]) / 2
        return mean[:(n_points + 1) // 2] if is_folded else values

    # v points at the wall in the upper half, and a point on the centre belongs to neither.
    below_centre = np.average(own.position, weights=own.weight) - own.position
    side = np.sign(below_centre) * (abs(below_centre) > 1e-6 * np.ptp(own.position))
    direction = np.copysign(1, own.flow["U"] @ own.weight)
    flow = {name: np.sqrt(fold(values ** 2)) / u_tau for name, values in own.flow.items()}
    flow |= {"U": fold(own.flow["U"]) * direction / u_tau,
             "uv": fold(side * own.flow["uv"]) * direction / u_tau ** 2}
    return ChannelProfiles(
        fold(statistics.table["y_plus"]), fold(own.weight * (1 + is_folded * abs(side))), flow,
        {name: fold(rate) * statistics.viscosity / u_tau ** 4 for name, rate in own.rates.items()})


def sampling_errors(statistics: Statistics) -> Table:
    """Of the flow of a channel in wall units, as those of a single half. Empty if unknown."""
    errors = statistics.errors
    if len(errors.get("u", [])) != len(statistics.table["u"]) or (
            statistics.streamwise_direction is not None):
        return {}
    names = components(statistics)
    u_tau = statistics.figures["friction_velocity"].value
    flow = {"U": errors[names[0]] / u_tau, "uv": errors["".join(sorted(names[:2]))] / u_tau ** 2}
    for name, own in zip("uvw", names):
        rms = np.sqrt(statistics.table[2 * own].clip(0))
        flow[f"{name}_rms"] = (np.sqrt(rms ** 2 + errors[2 * own]) - rms) / u_tau
    n_points = len(in_wall_units(statistics).position)
    return {name: values[:n_points] for name, values in flow.items()}


def total_shear_stress(statistics: Statistics) -> Array | None:
    """dU+/dy+ - <uv>+, with the slope of the polynomial on each cell. The jumps have the rest."""
    if not statistics.grid or statistics.is_mapped:
        return None
    n, own = statistics.grid.points_per_cell, relative_to_wall(statistics)
    slopes = np.concatenate([
        np.polynomial.Legendre.fit(y, u, n - 1).deriv()(y)
        for y, u in zip(own.position.reshape(-1, n), own.flow["U"].reshape(-1, n))])
    u, along = components(statistics)[0], statistics.streamwise_direction
    table = dict(statistics.table)
    for i, name in enumerate("uvw"):
        if weight := float(name == u) if along is None else along[i]:
            pair = "".join(sorted(name + COMPONENT[statistics.wall_axes]))
            table[pair] = table[pair] - weight * statistics.viscosity * slopes
    return in_wall_units(replace(statistics, table=table)).flow["uv"]
