"""Result folders from formulas, as EnergyBudget writes them for another solver.

`terms` and `remainder` are multiples of the physical dissipation, and `numerical` is 2% of it.
"""
import json
import math

from synthetic import GAUSS, NU, wall_law, write_csv

RE_TAU = 180


def physical(time):
    return 0.004 * (1 + math.sin(time / 3))


def write_host(folder, terms, remainder=2, n_rows=11, power_input=0, boundary_power=0):
    def row(time):
        rate = physical(time)
        rest = remainder * rate if n_rows > 1 else math.nan
        total = (0.02 + sum(terms.values())) * rate + rest
        return {"time": time, "kinetic_energy": 0.5 - 0.02 * time,
                "dissipation_rate": rate + total - power_input - boundary_power,
                "viscous": 1.02 * rate, "physical": rate, "numerical": 0.02 * rate,
                "physical_broken": 1.1 * rate, "numerical_broken": -0.08 * rate,
                "numerical_total": total, "numerical_total_broken": total - 0.1 * rate,
                "enstrophy": 1, "divergence": 0.1, "power_input": power_input,
                "boundary_power": boundary_power, "remainder": rest
                } | {name: size * rate for name, size in terms.items()}

    folder.mkdir(parents=True, exist_ok=True)
    write_csv(folder / "dissipation.csv", [row(time) for time in range(n_rows)])
    return folder


def energy(k):
    return k ** 2 * math.exp(-k / 2) / 100


def write_shells(folder, terms, time=0, is_forced=False):
    """A fifth of each loss lies beyond the shells."""
    shells = []
    for k in range(17):
        rate = 2 * NU * k ** 2 * energy(k)
        shells.append({"time": time, "wavenumber": k, "energy": energy(k), "molecular": rate,
                       "transfer": (k - 6) * energy(k) / 100, "physical": rate,
                       "numerical": 0.02 * rate}
                      | {name: size * rate for name, size in terms.items()}
                      | ({"power_input": 0.002 * (k == 2)} if is_forced else {}))
    write_csv(folder / "spectral_budget.csv", shells)
    beyond = {name: sum(row[name] for row in shells) / 4 for name in shells[0]}
    del beyond["molecular"]
    write_csv(folder / "spectral_remainder.csv", [beyond | {"time": time, "wavenumber": 16}])
    return folder


def write_averages(folder, rows, terms, wall_axes, share_without_place, **figures):
    """The first term comes before the columns of the mean flow, and the others last."""
    def full(row):
        rate = row.get("numerical", 0) / 0.02
        losses = [(name, size * rate) for name, size in terms.items()]
        return (dict.fromkeys("x y z weight wall_distance y_plus u v w uu vv ww uv uw vw physical "
                              "numerical".split(), 0) | dict(losses[:1])
                | {"physical_mean": 0, "numerical_mean": 0, "physical_fluctuation": row["physical"],
                   "numerical_fluctuation": 0.02 * rate} | dict(losses[1:]) | row)

    write_csv(folder / "statistics.csv", list(map(full, rows)))
    figures = {name: {"value": value, "error": None}
               for name, value in (figures | {"share_without_place": share_without_place}).items()}
    (folder / "summary.json").write_text(json.dumps({"verdict": {}, "statistics": {
        "start": 2, "end": 10, "viscosity": NU, "wall_axes": wall_axes, "streamwise_axis": "x",
        **figures}}))
    return folder


def write_host_channel(folder, terms, faces, share_without_place=0, has_friction=True):
    """The first and the last of the `faces` are the walls, 2 apart."""
    u_tau, rows = RE_TAU * NU, []
    for cell, (a, b) in enumerate(zip(faces, faces[1:])):
        for x, weight in GAUSS:
            y = a + (b - a) * x
            distance = min(y - faces[0], faces[-1] - y)
            law, unit = wall_law(RE_TAU * distance), u_tau ** 4 / NU
            rows.append({"y": y, "weight": (b - a) * weight / 2, "wall_distance": distance,
                         "y_plus": RE_TAU * distance * has_friction, "u": u_tau * law["U"],
                         "uv": math.copysign(u_tau ** 2 * law["uv"], y - faces[0] - 1),
                         "physical": unit * law["dissipation"],
                         "numerical": 0.002 * unit / (1 + min(cell, len(faces) - 2 - cell))}
                        | {c + c: (u_tau * law[f"{c}_rms"]) ** 2 for c in "uvw"})
    figures = {"friction_velocity": u_tau, "re_tau": RE_TAU} if has_friction else {}
    return write_averages(folder, rows, terms, "y", share_without_place, **figures)
