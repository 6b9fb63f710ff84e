"""Result folders and a channel flow from formulas, for tests of the scripts without the solver."""
import importlib.util
import json
import math
import sys

from harness import ROOT

NU = 1 / 2800
GAUSS = [(0.5 - 0.15 ** 0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15 ** 0.5, 5 / 18)]
STATISTICS = ("x y z weight wall_distance y_plus u v w uu vv ww uv uw vw physical numerical "
              "convective stabilization model physical_mean numerical_mean physical_fluctuation "
              "numerical_fluctuation").split()


def module(name):
    """Of the package in this checkout."""
    if "dg_dissipation" not in sys.modules:
        spec = importlib.util.spec_from_file_location(
            "dg_dissipation", ROOT / "python" / "dg_dissipation" / "__init__.py")
        sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    return importlib.import_module(f"dg_dissipation.{name}")


def wall_law(y):
    """Shapes and sizes of a turbulent channel at y+, in wall units. uv is -<uv>+."""
    def bump(peak, place):
        return peak * 2 * (y / place) / (1 + (y / place) ** 2)

    return {"U": math.log(1 + 0.41 * y) / 0.41
            + 7.8 * (1 - math.exp(-y / 11) - y / 11 * math.exp(-y / 3)),
            "u_rms": bump(2.7, 15), "v_rms": bump(0.8, 50), "w_rms": bump(1.1, 35),
            "uv": bump(0.7, 30), "dissipation": 0.17 / (1 + y / 20), "production": bump(0.22, 12)}


def write_csv(path, rows):
    path.write_text("".join(",".join(map(str, line)) + "\n"
                            for line in [rows[0], *(row.values() for row in rows)]))


def write_budget(folder, **newer):
    """Without `newer` columns it is a result of the first release."""
    folder.mkdir(parents=True, exist_ok=True)
    rate = 0.005 + newer.get("model", 0) - newer.get("power_input", 0)
    write_csv(folder / "dissipation.csv", [
        {"time": t, "kinetic_energy": 0.5 - rate * t, "dissipation_rate": rate, "physical": 0.004,
         "numerical": 0.001, "physical_broken": 0.0045, "numerical_broken": 0.0005,
         "convective": 1e-20, "stabilization": 0, "time_stepping_loss": 0} | newer
        for t in range(5)])
    return folder


def points(n_cells):
    """(coordinate, weight, cell) between walls at 0 and 2, graded towards them."""
    ends = [1 + math.tanh(1.8 * (2 * i / n_cells - 1)) / math.tanh(1.8) for i in range(n_cells + 1)]
    return [(a + (b - a) * x, (b - a) * weight / 2, cell)
            for cell, (a, b) in enumerate(zip(ends, ends[1:])) for x, weight in GAUSS]


def write_statistics(folder, rows, wall_axes, streamwise_axis="x", **figures):
    write_budget(folder, power_input=0.005, model=0)
    write_csv(folder / "statistics.csv", [dict.fromkeys(STATISTICS, 0) | row for row in rows])
    summary = {"start": 80, "end": 400, "viscosity": NU, "wall_axes": wall_axes,
               "streamwise_axis": streamwise_axis}
    summary |= {name: {"value": value, "error": error} for name, (value, error) in figures.items()}
    (folder / "summary.json").write_text(json.dumps({"verdict": {}, "statistics": summary}))
    return folder


def add_to_summary(folder, **entries):
    path = folder / "summary.json"
    summary = json.loads(path.read_text())
    summary["statistics"] |= entries
    path.write_text(json.dumps(summary))
    return folder


def write_poiseuille(folder, re_tau, holds_flow_rate="true", n_cells=4):
    """U+ = y+ (1 - y+ / (2 Re_tau)), so that Re_b = Re_tau^2 / 3."""
    u_tau = re_tau * NU
    rows = [{"y": y, "weight": weight, "wall_distance": min(y, 2 - y),
             "y_plus": re_tau * min(y, 2 - y), "u": u_tau * re_tau * y * (2 - y) / 2,
             "uu": 1e-20 * y * (2 - y), "physical": (1 - y) ** 2}
            for y, weight, _ in points(n_cells)]
    write_statistics(folder, rows, "y", friction_velocity=(u_tau, None), re_tau=(re_tau, None))
    (folder / "effective_parameters.prm").write_text(
        f"subsection Flow\n  set Hold flow rate = {holds_flow_rate}\nend\n")
    return folder


def write_channel(folder, axes="xyz", re_tau=180, n_cells=9, direction=1, model=0, friction=True):
    """`axes` are streamwise, normal and spanwise. The halves are 10% above and below wall_law."""
    u, v, w = ("uvw"["xyz".index(axis)] for axis in axes)
    u_tau, rows = re_tau * NU, []
    for y, weight, cell in points(n_cells):
        side = (y < 1 - 1e-9) - (y > 1 + 1e-9)
        y_plus, bias = re_tau * min(y, 2 - y), 1 + 0.1 * side
        law, rate = wall_law(y_plus), bias * u_tau ** 4 / NU
        numerical = rate * 0.01 / (1 + min(cell, n_cells - 1 - cell))
        mean, fluctuation = rate / (1 + (y_plus / 8) ** 3), rate * law["dissipation"]
        rows.append({axes[1]: y, "weight": weight, "y_plus": y_plus * friction,
                     "wall_distance": min(y, 2 - y),
                     u: direction * bias * u_tau * law["U"],
                     "".join(sorted(u + v)): -direction * side * bias * u_tau ** 2 * law["uv"],
                     "physical": mean + fluctuation, "physical_mean": mean,
                     "physical_fluctuation": fluctuation, "numerical": numerical,
                     "numerical_fluctuation": numerical, "convective": 1e-20,
                     "model": model * numerical}
                    | {c + c: bias * (u_tau * law[name]) ** 2
                       for c, name in ((u, "u_rms"), (v, "v_rms"), (w, "w_rms"))})
    figures = {"friction_velocity": (u_tau, None), "re_tau": (re_tau, 0.9),
               "peak_u_rms_plus": (2.7, 0.027)} if friction else {}
    return write_statistics(folder, rows, axes[1], axes[0], **figures,
                            share_physical=(0.925, 0.001), share_numerical=(0.075, None))
