"""The time averages of a flow that varies along two axes, between their points."""
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from ..tables.text_table import Array
from .columns import STATISTICS, sum_of
from .folder import COMPONENT, Grid, Statistics

# The points on each axis of a cell, with its two ends.
N_SAMPLES = 9


@dataclass
class Section:
    """The rows of statistics.csv on a plane of its grid. Of three axes, it is across the last."""
    statistics: Statistics
    grid: Grid

    def at_points(self, values: Array) -> Array:
        """By cell and point along the second axis, and the same along the first."""
        n = self.grid.points_per_cell
        first, second, *_ = (self.grid.cells["xyz".index(a)] for a in self.statistics.wall_axes)
        planes = values.reshape(-1, second, n, first, n)
        return np.asarray(planes[len(planes) // 2])

    def sampled(self, name: str) -> Array:
        """A matrix, from the polynomial of each cell."""
        n = self.grid.points_per_cell
        matrix = (legvander(np.linspace(-1, 1, N_SAMPLES), n - 1)
                  @ np.linalg.inv(legvander(leggauss(n)[0], n - 1)))
        values = np.einsum("aj,bi,cjdi->cadb", matrix, matrix,
                           self.at_points(self.statistics.table[name]))
        return np.asarray(values.reshape(-1, values.shape[2] * N_SAMPLES))

    @property
    def axes(self) -> list[str]:
        """The two coordinates that vary most."""
        return sorted(sorted("xyz", key=lambda axis: float(np.ptp(self.sampled(axis))))[1:])

    def stream_function(self) -> Array:
        (x, y), (u, v) = ([self.sampled(name) for name in names]
                          for names in (self.axes, map(COMPONENT.__getitem__, self.axes)))

        def integral(axis: int) -> Array:
            def mean(values: Array) -> Array:
                return np.asarray(np.delete(values, 0, axis) + np.delete(values, -1, axis)) / 2

            steps = mean(u) * np.diff(y, axis=axis) - mean(v) * np.diff(x, axis=axis)
            return np.asarray(np.insert(steps.cumsum(axis), 0, 0, axis))

        return np.asarray(integral(1)[:1] + integral(0))

    def numerical_share(self) -> Array:
        """On each cell, the part of all dissipation that is neither physical nor the model's."""
        table = self.statistics.table
        terms = ["numerical", *STATISTICS.terms(table)]
        scheme, total = (self.at_points(table["weight"] * sum_of(table, names)).sum(axis=(1, 3))
                         for names in ([name for name in terms if name != "model"],
                                       ["physical", *terms]))
        return np.asarray(scheme / np.where(total > 0, total, np.nan))
