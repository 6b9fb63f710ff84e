#!/usr/bin/python3
"""Finds a Runge-Kutta method for source/flow/time/low_storage_schemes.h.

The method has order four and Williamson's form, and is stable in the half ellipse with the given
semi-axes. From each random start, Levenberg and Marquardt's iteration minimizes the error terms of
order five, with the order conditions and the growth on the ellipse as ever heavier penalties.
"""
import argparse
import sys

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def coefficients(x: Array) -> tuple[Array, Array]:
    """a and b by stage. The other axes of x number the methods."""
    n_stages = (len(x) + 1) // 2
    return np.concatenate([0 * x[:1], x[n_stages:]]), x[:n_stages]


def integrate(x: Array, f: Array) -> Array:
    """The integrals of f up to each stage, and over the whole step at the end."""
    slope, integrals = 0 * x[0], [0 * x[0]]
    for a, b, value in zip(*coefficients(x), f):
        slope = a * slope + value
        integrals.append(integrals[-1] + b * slope)
    return np.array(integrals)


def tree_errors(x: Array) -> tuple[Array, Array]:
    """Of the eight rooted trees up to order four, and of the nine of order five."""
    t = integrate(x, np.ones_like(x))
    t1, t2, t3 = (integrate(x, t**power) for power in (1, 2, 3))
    t11 = integrate(x, t1)
    trees = [(t**0, 1), (t, 2), (t**2, 3), (t1, 6), (t**3, 4), (t * t1, 8), (t2, 12), (t11, 24),
             (t**4, 5), (t**2 * t1, 10), (t * t2, 15), (t * t11, 30), (t1**2, 20), (t3, 20),
             (integrate(x, t * t1), 40), (integrate(x, t2), 60), (integrate(x, t11), 120)]
    errors = np.array([integrate(x, f)[-1] - 1 / density for f, density in trees])
    return errors[:8], errors[8:] / np.array([24, 2, 2, 1, 2, 6, 1, 2, 1])[:, None]


def growth(x: Array, imaginary: float, real: float, n_points: int, margin: float) -> Array:
    """|R(z)| - 1 on the edge of the half ellipse, where it is largest."""
    share = np.linspace(0, 1, n_points)[:, None]
    angle = np.pi / 2 * share
    z = np.concatenate([1j * imaginary * share,
                        1j * imaginary * np.cos(angle) - real * np.sin(angle)])
    u, slope = 1 + 0 * z, 0 * z
    for a, b in zip(*coefficients(x)):
        slope = a * slope + z * u
        u = u + b * slope

    # The margin vanishes as the growth does at the origin.
    return np.asarray(abs(u) - 1 + margin * np.minimum(1, abs(z / 3)**6))


def residuals(x: Array, imaginary: float, real: float, weight: float) -> Array:
    order, errors = tree_errors(x)

    # A stage outside the step would meet a force at the wrong time.
    t = integrate(x, np.ones_like(x))
    outside = np.maximum(t - 1, 0) + np.minimum(t, 0)
    unstable = np.log1p(np.maximum(growth(x, imaginary, real, 60, 1e-2), 0))
    return np.concatenate([weight * order, weight / 100 * unstable, weight / 10 * outside, errors,
                           1e-4 * x])


def minimize(x: Array, imaginary: float, real: float, weight: float) -> Array:
    shifts = 1e-7 * np.eye(len(x))
    dampings = 10.0**np.arange(-12, 3) * weight
    for _ in range(150):
        r = residuals(np.hstack([x, x + shifts, x - shifts]), imaginary, real, weight)
        left, values, right = np.linalg.svd((r[:, 1:len(x) + 1] - r[:, len(x) + 1:]) / 2e-7, False)
        gains = values[:, None] / (values[:, None]**2 + dampings)
        trials = x - right.T @ (gains * (left.T @ r[:, :1]))
        norms = np.nan_to_num(np.linalg.norm(residuals(trials, imaginary, real, weight), axis=0),
                              nan=np.inf)
        if not norms.min() < (1 - 1e-6) * np.linalg.norm(r[:, 0]):
            break
        x = trials[:, [norms.argmin()]]
    return x


def meet_order_conditions(x: Array) -> Array:
    """Newton's method with the shortest steps."""
    for _ in range(6):
        order = tree_errors(np.hstack([x, x + 1e-7 * np.eye(len(x))]))[0]
        x = x - np.linalg.pinv((order[:, 1:] - order[:, :1]) / 1e-7) @ order[:, :1]
    return x


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stages", type=int, choices=range(5, 9))
    parser.add_argument("imaginary", type=float, help="the semi-axis along the imaginary axis")
    parser.add_argument("real", type=float, help="the semi-axis along the negative real axis")
    parser.add_argument("--starts", type=int, default=20, help="the number of random starts")
    given = parser.parse_args()

    found = []
    for seed in range(given.starts):
        random = np.random.default_rng(seed)
        x = np.vstack([random.uniform(0.05, 0.4, (given.stages, 1)),
                       random.uniform(-1.5, -0.3, (given.stages - 1, 1))])
        with np.errstate(all="ignore"):
            for weight in (1, 10, 100, 1e4):
                x = minimize(x, given.imaginary, given.real, weight)
        if abs(tree_errors(x)[0]).max() < 1e-5:
            x = meet_order_conditions(x)
            if growth(x, given.imaginary, given.real, 2000, 0).max() < 1e-12:
                found.append((float(np.linalg.norm(tree_errors(x)[1])), seed, x))
    if not found:
        print("No method was found. Try a smaller ellipse, or more starts.", file=sys.stderr)
        return 1

    error, _, x = min(found)
    print(f"The error terms of order five have the norm {error:.2e}.")
    for name, values in zip("ab", coefficients(x)):
        print(name, "=", ", ".join(repr(float(value) + 0) for value in values[:, 0]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
