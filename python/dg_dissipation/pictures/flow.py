"""The picture of a flow in a plane, and of where its energy goes."""
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from ..results.snapshots import Snapshot
from ..tables.text_table import Array
from .drawing import literal

# Of the raster for the streamlines, along the longer side.
N_PIXELS = 500
MOST_DECADES = 5
SMALLEST_SHARE = 1e-6


def quadrilaterals(array: Array) -> Array:
    """The values in the four corners of each piece of each cell, in lexicographic order."""
    corners = [array[:, :-1, :-1], array[:, :-1, 1:], array[:, 1:, :-1], array[:, 1:, 1:]]
    return np.asarray(np.stack(corners, axis=3).reshape(-1, 4, array.shape[-1]))


def outlines(points: Array) -> Array:
    return np.concatenate([points[:, 0], points[:, :, -1], points[:, -1, ::-1], points[:, ::-1, 0]],
                          axis=1)


def raster(points: Array, values: Array) -> tuple[Array, Array, Array]:
    """The mean of a field on each pixel of a uniform grid, and NaN outside the domain."""
    low, extent = points.min(axis=(0, 1, 2)), np.ptp(points, axis=(0, 1, 2))
    shape = np.maximum(N_PIXELS * extent / extent.max(), 20).astype(int)
    corners = quadrilaterals(np.concatenate([(points - low) / extent * shape, values], axis=-1))

    # Each piece is sampled at least twice per pixel along its two axes.
    edges = corners[:, [[1, 3], [2, 3]], :2] - corners[:, [[0, 2], [0, 1]], :2]
    counts = 2 ** np.ceil(np.log2(1 + 2 * np.linalg.norm(edges, axis=-1).max(axis=-1))).astype(int)
    sums = np.zeros((shape[1], shape[0], 1 + values.shape[-1]))
    for count in np.unique(counts, axis=0):
        s, t = (np.array([1 - x, x]) for x in ((np.arange(n) + 0.5) / n for n in count))
        chosen = corners[(counts == count).all(axis=1)]
        samples = np.einsum("ai,bj,qbac->qijc", s, t, chosen.reshape(len(chosen), 2, 2, -1))
        samples = samples.reshape(-1, corners.shape[-1])
        i, j = np.minimum(samples[:, :2].astype(int), shape - 1).T
        np.add.at(sums, (j, i), np.insert(samples[:, 2:], 0, 1, axis=1))

    x, y = (low[d] + extent[d] * (np.arange(shape[d]) + 0.5) / shape[d] for d in (0, 1))
    return x, y, sums[..., 1:] / np.where(sums[..., :1] > 0, sums[..., :1], np.nan)


def draw_velocity(axes: Any, snapshot: Snapshot, top_speed: float) -> Any:
    points, velocity = (snapshot.arrays[name][..., :2] for name in ("points", "velocity"))
    corners = quadrilaterals(np.arange(points[..., 0].size).reshape(*points.shape[:3], 1))[..., 0]
    speed = np.linalg.norm(snapshot.arrays["velocity"], axis=-1)
    image = axes.tripcolor(*points.reshape(-1, 2).T, speed.ravel(),
                           triangles=corners[:, [0, 1, 3, 0, 3, 2]].reshape(-1, 3),
                           shading="gouraud", norm=Normalize(0, top_speed), rasterized=True)
    x, y, pixels = raster(points, velocity)
    axes.streamplot(x, y, *np.ma.masked_invalid(pixels).transpose(2, 0, 1), color="white",
                    linewidth=0.6, arrowsize=0.6, density=(1.2, 1.2 * max(0.7, len(y) / len(x))))
    return image


def rates_of(snapshot: Snapshot) -> tuple[Array, Array]:
    """On each cell: all dissipation, and the scheme's."""
    rates = {name.removesuffix("_dissipation"): array[:, 0, 0, 0]
             for name, array in snapshot.arrays.items() if name.endswith("_dissipation")}
    nothing = np.zeros_like(rates["physical"])
    return (sum(rates.values(), nothing),
            sum((rate for name, rate in rates.items() if name not in ("physical", "model")),
                nothing))


def draw_cells(axes: Any, snapshot: Snapshot, values: Array, low: float, high: float,
               colors: str) -> Any:
    return axes.add_collection(PolyCollection(
        list(outlines(snapshot.arrays["points"][..., :2])), array=values.clip(low, high),
        norm=LogNorm(low, high), cmap=colors, edgecolors="0.6",
        linewidths=0.3 * (len(values) < 3000), rasterized=True))


def draw_flow(label: str, snapshots: list[Snapshot]) -> Any:
    """Three panels for each time, with the same scales at all times."""
    points = snapshots[0].arrays["points"][..., :2].reshape(-1, 2)
    (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    aspect = float(np.clip((top - bottom) / (right - left), 0.1, 2))
    is_long = aspect < 0.3
    shape = (3 * len(snapshots), 1) if is_long else (len(snapshots), 3)
    width = 9.5 if is_long else 3.6
    figure = Figure(figsize=(shape[1] * (width + 1.5), shape[0] * (width * aspect + 0.85) + 0.3),
                    layout="compressed")
    z = snapshots[0].z
    figure.suptitle(literal(label) + ("" if z is None else f", in the plane z = {z:.3g}"))

    top_speed = max(np.linalg.norm(each.arrays["velocity"], axis=-1).max() for each in snapshots)
    top_rate = max(rates_of(each)[0].max() for each in snapshots) or 1
    low_rate = float(np.clip(min(rates_of(each)[0].min() for each in snapshots),
                             top_rate / 10 ** MOST_DECADES, top_rate / 10))
    for snapshot, panels in zip(snapshots, np.reshape(figure.subplots(*shape), (-1, 3))):
        total, scheme = rates_of(snapshot)
        share = np.divide(scheme, total, out=np.zeros_like(total), where=total > 0)
        images = {
            f"Speed and streamlines at t = {snapshot.time:g}":
                draw_velocity(panels[0], snapshot, float(top_speed) or 1),
            "All dissipation per volume, by cell":
                draw_cells(panels[1], snapshot, total, low_rate, top_rate, "magma_r"),
            "The scheme's share of it":
                draw_cells(panels[2], snapshot, share, SMALLEST_SHARE, 1, "YlOrRd")}
        for axes, (title, image) in zip(panels, images.items()):
            axes.set(title=title, xlabel="$x$", ylabel="$y$", xlim=(left, right),
                     ylim=(bottom, top))
            axes.set_box_aspect(aspect)
            figure.colorbar(image, aspect=10 if is_long else 20 * aspect, pad=0.02)
    return figure
