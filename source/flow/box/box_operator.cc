#include "flow/box/box_operator.h"

#include <cmath>
#include <limits>


namespace DGDissipation::internal::box
{
  BoxOperator::BoxOperator(BoxGrid cells, const SchemeSettings &scheme)
    : grid(std::move(cells))
    , data(grid.dim, scheme, grid.axes)
    , kernels(Kernels::create(data))
    , projection(grid, data, *kernels)
    , cell_size(data.layout.cell_size())
    , traces(grid, data.layout, *kernels)
    , speeds(grid.n_batches())
    , derivative(cell_size)
    , advection(advection_radius(scheme))
  {
    const std::array<double, 3> &h = data.h;

    const double shortest  = *std::min_element(h.begin(), h.begin() + grid.dim);
    double       laplacian = 0;
    for (unsigned int axis = 0; axis < grid.dim; ++axis)
      laplacian += 1 / (h[axis] * h[axis]);

    // A component lies along one axis, at worst the shortest, and across the others.
    const double across = viscous_radius(data.basis, data.face_flux, false);
    const double along  = viscous_radius(data.basis, data.face_flux, true);
    viscosity           = scheme.viscosity *
                (across * laplacian + std::max(along - across, 0.) / (shortest * shortest));

    // The squared jump of a polynomial of degree k is at most 2 (k+1) (k+2) times its norm.
    const double jump  = 2. * (scheme.degree + 1) * (scheme.degree + 2);
    const double sigma = *std::max_element(data.basis.sigma.begin(), data.basis.sigma.end());
    stabilization      = data.divergence_penalty * sigma * sigma * laplacian +
                    scheme.normal_jump_penalty * jump / shortest;
  }


  double
  BoxOperator::dot(const Simd *u, const Simd *v) const
  {
    // Summing by batches keeps the round-off small.
    Simd total = 0.;
    for (std::size_t start = 0; start < grid.n_batches() * cell_size; start += cell_size)
      total += inner(u + start, v + start, cell_size);
    return sum_lanes(total);
  }


  void
  BoxOperator::update_coefficients(const Simd *u)
  {
    if (!data.scheme.is_stabilized())
      return;
    for (Simd &speed : speeds)
      {
        speed = sqrt(inner(u, u, cell_size));
        u += cell_size;
      }
  }


  void
  BoxOperator::apply_on_batch(const std::size_t batch,
                              const Simd       *u,
                              const Terms      &weights,
                              Simd             *result)
  {
    const Simd *cell = u + batch * cell_size;
    std::fill_n(result, cell_size, Simd(0.));
    kernels->add_cell_terms(cell, speeds[batch], weights, result);
    for (unsigned int axis = 0; axis < grid.dim; ++axis)
      kernels->add_axis_terms(axis, cell, traces.get(batch, axis), weights, result);
  }


  void
  BoxOperator::apply(Simd *dst, const Simd *u, const Terms &weights)
  {
    traces.start_sweep(u, speeds.data());
    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      apply_on_batch(batch, u, weights, dst + batch * cell_size);
  }


  double
  BoxOperator::perform_stage(
    Simd *u, Simd *slope, const Terms &weights, const double a, const double b)
  {
    update_coefficients(u);
    traces.start_sweep(u, speeds.data());

    // The old slope and u are divergence-free. So the whole new slope may be projected, and the
    // power can be taken before the projection.
    Simd       total     = 0.;
    const auto add_slope = [&](const std::size_t batch) {
      const std::size_t n    = cell_size;
      Simd *const       f    = derivative.data();
      Simd *const       next = slope + batch * n;
      const Simd *const cell = u + batch * n;
      apply_on_batch(batch, u, weights, f);

      Simd       sum  = 0.;
      const Simd keep = a;
      for (std::size_t i = 0; i < n; ++i)
        {
          sum += cell[i] * f[i];
          next[i] = keep * next[i] + f[i];
        }
      total += sum;
    };
    const auto advance = [&](const std::size_t batch, const Simd * /*pressure*/) {
      const Simd  step = b;
      const Simd *in   = slope + batch * cell_size;
      for (Simd *out = u + batch * cell_size, *end = out + cell_size; out != end; ++out, ++in)
        *out += step * *in;
    };
    projection.apply(slope, add_slope, advance);
    return -data.volume * sum_lanes(total);
  }


  void
  BoxOperator::precondition_stiff_terms(Simd *u, const double factor)
  {
    // The stabilization needs no help: a convective step times its radius does not depend on h.
    if (factor * viscosity < 1)
      return;
    if (!viscous_inverse)
      viscous_inverse = std::make_unique<ViscousInverse>(grid, data);
    viscous_inverse->apply(u, factor);
    projection.apply(u);
  }


  SpectralRadii
  BoxOperator::spectral_radii(const Simd *u) const
  {
    const std::size_t n_nodes = data.layout.cube(data.layout.n.along).size();
    std::vector<Simd> values(3 * n_nodes);

    std::array<double, 3> inverse_h{};
    for (unsigned int axis = 0; axis < grid.dim; ++axis)
      inverse_h[axis] = 1 / data.h[axis];

    // A maximum can drop a NaN, and a sum cannot.
    Simd rate = 0., sum = 0., speed = 0.;
    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      {
        kernels->to_nodes(u + batch * cell_size, values.data());
        for (std::size_t q = 0; q < n_nodes; ++q)
          {
            Simd local = 0.;
            for (unsigned int axis = 0; axis < 3; ++axis)
              local += inverse_h[axis] * abs(values[axis * n_nodes + q]);
            rate = max(rate, local);
            sum += local;
          }
        speed = max(speed, speeds[batch]);
      }
    return {std::isfinite(sum_lanes(sum)) ? advection * largest_lane(rate) :
                                            std::numeric_limits<double>::infinity(),
            viscosity + stabilization * largest_lane(speed)};
  }
} // namespace DGDissipation::internal::box
