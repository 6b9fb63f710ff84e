#include "flow/deformed/metric_projection.h"

#include <cmath>
#include <utility>

namespace DGDissipation::internal::box
{
  MetricProjection::MetricProjection(BoxOperator &sweeps, Metric metric)
    : sweeps(sweeps)
    , cell_size(sweeps.data.layout.cell_size())
    , metric(std::move(metric))
    , values(sweeps.data.layout.nodal_size())
    , direction(sweeps.grid.n_batches() * cell_size)
    , image(direction.size())
  {}


  void
  MetricProjection::multiply(const std::size_t batch, const Pack *u, Pack *result)
  {
    sweeps.kernels->to_nodes(u, values.data());
    metric(batch, values.data());
    sweeps.kernels->from_nodes(values.data(), result);
  }


  double
  MetricProjection::integrate(const std::vector<Pack> &means) const
  {
    double sum = 0;
    for (std::size_t batch = 0; batch < means.size(); ++batch)
      sum += sum_lanes(sweeps.geometry[batch].volume * means[batch]);
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, sweeps.grid.communicator);
    return sum;
  }


  void
  MetricProjection::solve(Pack *w, Pack *load, const std::function<bool(double)> &is_done)
  {
    const std::size_t n = cell_size;
    Pack *const r = load, *const p = direction.data(), *const q = image.data();
    std::vector<Pack> products(sweeps.grid.n_batches());

    sweeps.projection.apply(
      r,
      [&](const std::size_t batch) {
        multiply(batch, w + batch * n, q);
        for (std::size_t i = 0; i < n; ++i)
          r[batch * n + i] -= q[i];
      },
      [&](const std::size_t batch) {
        products[batch] = inner(r + batch * n, r + batch * n, n);
        std::fill_n(p + batch * n, n, Pack(0.));
      });

    for (double square = integrate(products), memory = 0; !is_done(std::sqrt(square));)
      {
        // p lies in V, so its product with the image can be taken before the projection.
        sweeps.projection.apply(q, [&](const std::size_t batch) {
          for (std::size_t i = batch * n; i < (batch + 1) * n; ++i)
            p[i] = r[i] + memory * p[i];
          multiply(batch, p + batch * n, q + batch * n);
          products[batch] = inner(p + batch * n, q + batch * n, n);
        });

        const Pack step = square / integrate(products);
        for (std::size_t batch = 0; batch < products.size(); ++batch)
          {
            Pack sum = 0.;
            for (std::size_t i = batch * n; i < (batch + 1) * n; ++i)
              {
                w[i] += step * p[i];
                r[i] -= step * q[i];
                sum += r[i] * r[i];
              }
            products[batch] = sum;
          }
        const double previous = std::exchange(square, integrate(products));
        memory                = square / previous;
      }
  }
} // namespace DGDissipation::internal::box
