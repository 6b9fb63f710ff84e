#include "flow/box/metric_projection.h"

#include <cmath>
#include <utility>

namespace DGDissipation::internal::box
{
  MetricProjection::MetricProjection(BoxOperator &sweeps, std::vector<Simd> metric)
    : sweeps(sweeps)
    , cell_size(sweeps.data.layout.cell_size())
    , n_nodes(sweeps.data.layout.cube(sweeps.data.layout.n.along).size())
    , metric(std::move(metric))
    , values(3 * n_nodes)
    , direction(sweeps.grid.n_batches() * cell_size)
    , image(direction.size())
  {}


  void
  MetricProjection::multiply(const std::size_t batch, const Simd *u, Simd *result)
  {
    const std::size_t n = n_nodes, dim = sweeps.grid.dim;
    const Simd       *diagonal = &metric[2 * dim * n * batch], *coupling = diagonal + dim * n;

    sweeps.kernels->to_nodes(u, values.data());
    for (Simd *v = values.data(), *end = v + n; v != end; ++v, ++diagonal, ++coupling)
      {
        const Simd x = v[0], y = v[n], z = v[2 * n];
        v[0] = diagonal[0] * x + coupling[0] * y;
        v[n] = diagonal[n] * y + coupling[0] * x;
        if (dim == 3)
          {
            v[0] += coupling[2 * n] * z;
            v[n] += coupling[n] * z;
            v[2 * n] = diagonal[2 * n] * z + coupling[n] * y + coupling[2 * n] * x;
          }
      }
    sweeps.kernels->from_nodes(values.data(), result);
  }


  double
  MetricProjection::integrate(const std::vector<Simd> &means) const
  {
    double sum = 0;
    for (std::size_t batch = 0; batch < means.size(); ++batch)
      sum += sum_lanes(sweeps.geometry[batch].volume * means[batch]);
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, sweeps.grid.communicator);
    return sum;
  }


  void
  MetricProjection::solve(Simd *w, Simd *load, const std::function<bool(double)> &is_done)
  {
    const std::size_t n = cell_size;
    Simd *const r = load, *const p = direction.data(), *const q = image.data();
    std::vector<Simd> products(sweeps.grid.n_batches());

    sweeps.projection.apply(
      r,
      [&](const std::size_t batch) {
        multiply(batch, w + batch * n, q);
        for (std::size_t i = 0; i < n; ++i)
          r[batch * n + i] -= q[i];
      },
      [&](const std::size_t batch, const Simd * /*pressure*/) {
        products[batch] = inner(r + batch * n, r + batch * n, n);
        std::fill_n(p + batch * n, n, Simd(0.));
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

        const Simd step = square / integrate(products);
        for (std::size_t batch = 0; batch < products.size(); ++batch)
          {
            Simd sum = 0.;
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
