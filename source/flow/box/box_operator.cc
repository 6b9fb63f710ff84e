#include "flow/box/box_operator.h"

#include <cmath>
#include <limits>
#include <utility>

namespace DGDissipation::internal::box
{
  BoxOperator::BoxOperator(BoxGrid cells, const SchemeSettings &scheme)
    : grid(std::move(cells))
    , data(grid.dim, scheme, grid.axes)
    , geometry(grid, data)
    , kernels(Kernels::create(data))
    , projection(grid, geometry, data, *kernels)
    , boundary(grid, geometry, data)
    , cell_size(data.layout.cell_size())
    , traces(grid, data.layout)
    , speeds(grid.n_batches())
    , derivative(cell_size)
    , split(data)
    , to_gauss_points(data, data.scheme.degree + 1)
    , advection(advection_radius(scheme))
    , viscosity(scheme.viscosity * BatchGeometry(data, grid.axes, {}).viscous_radius[0])
  {
    if (scheme.model)
      model.emplace(grid, geometry, data, *kernels, boundary);
  }


  double
  BoxOperator::dot(const Pack *u, const Pack *v) const
  {
    // Summing by batches keeps the round-off small.
    Pack total = 0.;
    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      total +=
        geometry[batch].volume * inner(u + batch * cell_size, v + batch * cell_size, cell_size);
    return sum_lanes(total);
  }


  void
  BoxOperator::update_coefficients(const Pack *u)
  {
    update_speeds(u);
    if (model)
      model->start_sweep(u, true);
  }


  void
  BoxOperator::update_speeds(const Pack *u)
  {
    if (!data.scheme.is_stabilized())
      return;
    for (Pack &speed : speeds)
      {
        speed = sqrt(inner(u, u, cell_size));
        u += cell_size;
      }
  }


  double
  BoxOperator::apply_on_batch(const std::size_t                batch,
                              const Pack                      *u,
                              const std::array<AxisTraces, 3> &on_faces,
                              const Pack                      *force,
                              const Terms                     &weights,
                              const bool                       up_to_gradient,
                              Pack                            *result)
  {
    const Pack *cell = u + batch * cell_size;
    if (const Pack weight = -weights[Term::force]; force != nullptr)
      for (std::size_t i = 0; i < cell_size; ++i)
        result[i] = weight * force[batch * cell_size + i];
    else
      std::fill_n(result, cell_size, Pack(0.));

    AxisWeights on_axes{weights[Term::convective],
                        weights[Term::viscous] * data.scheme.viscosity,
                        weights[Term::stabilization]};
    const bool  has_faces = !weights.without({Term::force, Term::model}).empty();
    kernels->add_cell_terms(geometry[batch], cell, speeds[batch], weights, up_to_gradient, result);

    double power = 0;
    for (unsigned int axis = 0; axis < grid.dim && has_faces; ++axis)
      {
        on_axes.open_lanes = boundary.open_lanes(batch, axis);
        kernels->add_axis_terms(axis, geometry[batch], cell, on_faces[axis], on_axes, result);
        if (grid.axes[axis].is_periodic())
          continue;
        power += boundary.stiff_power(batch, axis, on_faces[axis], on_axes);
        if (on_axes.convection != 0)
          power +=
            boundary.add_convection(batch, axis, cell, on_faces[axis], on_axes.convection, result);
      }
    if (model && weights[Term::model] != 0)
      power += model->add(batch, weights[Term::model], result);
    return power;
  }


  double
  BoxOperator::apply(
    Pack *dst, const Pack *u, const Pack *force, const Terms &weights, const bool with_data)
  {
    if (model && weights[Term::model] != 0)
      model->start_sweep(u, false, with_data);
    traces.start_sweep(*kernels, u, speeds.data(), with_data ? &boundary.offsets : nullptr);

    double power = 0;
    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      power +=
        apply_on_batch(batch, u, traces.get(batch), force, weights, false, dst + batch * cell_size);
    return power;
  }


  BoxOperator::Budget
  BoxOperator::evaluate_with_rates(Pack        *slope,
                                   const Pack  *u,
                                   const Pack  *force,
                                   const Terms &terms)
  {
    update_coefficients(u);
    traces.start_sweep(*kernels, u, speeds.data(), &boundary.offsets);

    Budget     budget;
    const auto add_terms = [&](const std::size_t batch) {
      const std::array<AxisTraces, 3> on_faces = traces.get(batch);
      Pack *const                     sum      = slope + batch * cell_size;
      const Pack *const               cell     = u + batch * cell_size;

      // The first term starts the sum.
      Pack *term = sum;
      for (const TermDefinition &definition : term_definitions)
        if (terms[definition.term] != 0)
          {
            const double power =
              -apply_on_batch(batch, u, on_faces, force, -1 * Terms{definition.term}, true, term);
            budget.boundary_power += power;
            budget.by_term[definition.term] +=
              power - sum_lanes(geometry[batch].volume * inner(cell, term, cell_size));
            if (std::exchange(term, derivative.data()) != sum)
              std::transform(sum, sum + cell_size, term, sum, std::plus<>());
          }
      budget.split.push_back(split.compute(geometry[batch], cell, on_faces));
    };
    double pressure_work = 0;
    projection.apply(
      slope,
      [&](const std::size_t batch) {
        add_terms(batch);
        pressure_work -= work_of_inflow(batch, u, slope);
      },
      [&](const std::size_t batch) { pressure_work += work_of_inflow(batch, u, slope); });
    budget.boundary_power += pressure_work;
    return budget;
  }


  double
  BoxOperator::work_of_inflow(const std::size_t batch, const Pack *u, const Pack *slope) const
  {
    const std::size_t first = batch * cell_size;
    return has_inflow ?
             sum_lanes(geometry[batch].volume * inner(u + first, slope + first, cell_size)) :
             0;
  }

  std::array<double, 2>
  BoxOperator::perform_stage(
    Pack *u, Pack *slope, const Pack *force, const Terms &weights, const double a, const double b)
  {
    update_coefficients(u);
    traces.start_sweep(*kernels, u, speeds.data(), &boundary.offsets);

    // The old slope and u are divergence-free. So the whole new slope may be projected, and the
    // power can be taken before the projection. With an inflow, the pressure adds to it.
    Pack       total = 0.;
    double     power = 0, pressure_work = 0;
    const auto add_slope = [&](const std::size_t batch) {
      const std::size_t n    = cell_size;
      Pack *const       f    = derivative.data();
      Pack *const       next = slope + batch * n;
      const Pack *const cell = u + batch * n;
      power -= apply_on_batch(batch, u, traces.get(batch), force, weights, true, f);

      Pack       sum  = 0.;
      const Pack keep = a;
      for (std::size_t i = 0; i < n; ++i)
        {
          sum += cell[i] * f[i];
          next[i] = keep * next[i] + f[i];
        }
      total += geometry[batch].volume * sum;
      pressure_work -= work_of_inflow(batch, u, slope);
    };
    const auto advance = [&](const std::size_t batch) {
      pressure_work += work_of_inflow(batch, u, slope);

      const Pack  step = b;
      const Pack *in   = slope + batch * cell_size;
      for (Pack *out = u + batch * cell_size, *end = out + cell_size; out != end; ++out, ++in)
        *out += step * *in;
    };
    projection.apply(slope, add_slope, advance);
    return {{-sum_lanes(total) - pressure_work, power + pressure_work}};
  }


  void
  BoxOperator::precondition_stiff_terms(Pack *u, const double factor)
  {
    // The stabilization needs no help: a convective step times its radius does not depend on h.
    if (factor * viscosity < 1)
      return;
    if (!viscous_inverse)
      viscous_inverse = std::make_unique<ViscousInverse>(grid, data);
    viscous_inverse->apply(u, factor);
    projection.apply(u);
  }


  std::vector<SplitIntegrals>
  BoxOperator::split_viscous_term(const Pack *u)
  {
    std::vector<SplitIntegrals> integrals;
    traces.start_sweep(*kernels, u, nullptr, &boundary.offsets);
    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      integrals.push_back(split.compute(geometry[batch], u + batch * cell_size, traces.get(batch)));
    return integrals;
  }


  Pack
  BoxOperator::stabilization_radius(const BatchGeometry &cells) const
  {
    Pack laplacian = 0., thinnest = 0.;
    for (unsigned int axis = 0; axis < grid.dim; ++axis)
      {
        laplacian += cells.inverse_h[axis] * cells.inverse_h[axis];
        thinnest = max(thinnest, cells.inverse_h[axis]);
      }

    // The squared jump of a polynomial of degree k is at most 2 (k+1) (k+2) times its norm.
    const SchemeSettings &scheme = data.scheme;
    const double          jump   = 2. * (scheme.degree + 1) * (scheme.degree + 2);
    const double sigma = *std::max_element(data.basis.sigma.begin(), data.basis.sigma.end());
    return scheme.divergence_penalty * sigma * sigma * cells.resolution * laplacian +
           scheme.normal_jump_penalty * jump * thinnest;
  }


  SpectralRadii
  BoxOperator::spectral_radii(const Pack *u) const
  {
    const std::size_t n_points = to_gauss_points.size;
    std::vector<Pack> values(3 * n_points);

    // A maximum can drop a NaN, and a sum cannot.
    Pack rate = 0., sum = 0., varying = 0.;
    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      {
        const BatchGeometry &cells = geometry[batch];
        to_gauss_points.velocity_to_points(u + batch * cell_size, values.data());
        for (std::size_t q = 0; q < n_points; ++q)
          {
            Pack local = 0.;
            for (unsigned int axis = 0; axis < 3; ++axis)
              local += cells.inverse_h[axis] * abs(values[axis * n_points + q]);
            rate = max(rate, local);
            sum += local;
          }

        // The stress of the model has twice the strain, and the lifted flux is bounded by a_h.
        const Pack eddies = model ? 2. * model->largest_viscosity(batch) : 0.;
        varying =
          max(varying, speeds[batch] * stabilization_radius(cells) + eddies * cells.viscous_radius);
      }
    return {std::isfinite(sum_lanes(sum)) ? advection * largest_lane(rate) :
                                            std::numeric_limits<double>::infinity(),
            viscosity + largest_lane(varying)};
  }
} // namespace DGDissipation::internal::box
