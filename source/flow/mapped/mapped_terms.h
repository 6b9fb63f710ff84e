#ifndef dg_dissipation_flow_mapped_mapped_terms_h
#define dg_dissipation_flow_mapped_mapped_terms_h

#include "flow/mapped/face_sweep.h"
#include "terms/penalties.h"

namespace DGDissipation::internal::mapped
{
  /// The loops of convection, viscosity and the stabilization on a mapped box. Functions are
  /// collective.
  template <int dim, bool piola>
  class MappedTerms
  {
  public:
    MappedTerms(const MappedBox<dim> &box, FaceSweep<dim, piola> &faces)
      : box(box)
      , faces(faces)
      , cell(box, box.layout.n.along)
      , fine_cell(box, box.layout.n.points)
    {}

    /// The factors on a_h, j_h and c_h, and within a_h on the jump of u.
    struct Weights
    {
      double viscosity = 0, stabilization = 0, convection = 0, jump = 1;
    };

    /// Takes U_K from @p u, and returns the largest.
    double
    update_speeds(const Pack *u)
    {
      Pack largest = 0.;
      for (std::size_t batch = 0; batch < box.n_batches; ++batch, u += box.size)
        largest = max(
          largest, faces.speeds[batch] = sqrt(box.inner_product(batch, u, u) / box.volumes[batch]));
      return dealii::Utilities::MPI::max(largest_lane(largest), box.cells.grid.communicator);
    }

    /// The maximum over the nodes of sum_d |(J^-1 u)_d|.
    double
    largest_crossing_rate(const Pack *u)
    {
      Pack largest = 0.;
      for (std::size_t batch = 0; batch < box.n_batches; ++batch, u += box.size)
        {
          cell.reinit(batch, 0);
          cell.evaluate(u, 0);
          cell.for_each_point([&](const Point<dim> &point) {
            Pack rate = 0.;
            static_for<dim>([&](const int d) { rate += abs(cell.get_flow(point)[d]); });
            largest = max(largest, rate / point.volume);
          });
        }
      return dealii::Utilities::MPI::max(largest_lane(largest), box.cells.grid.communicator);
    }

    /// Adds the terms, tested with the nodal basis. Returns the work of the boundary of this rank.
    double
    add(Pack *dst, const Pack *u, const Weights &weights, const bool with_data)
    {
      const bool is_stiff = weights.viscosity != 0 || weights.stabilization != 0;
      Pack       power    = 0.;
      faces.start(u, is_stiff, weights.convection != 0, with_data);
      for (std::size_t batch = 0; batch < box.n_batches; ++batch, dst += box.size, u += box.size)
        {
          if (is_stiff)
            add_stiff_cell_terms(batch, u, weights, dst);
          if (weights.convection != 0)
            add_cell_convection(batch, u, weights.convection, dst);
          for (unsigned int axis = 0; axis < dim; ++axis)
            {
              faces.reinit(batch, axis);
              if (is_stiff)
                power += add_stiff_face_terms(weights, dst);
              if (weights.convection != 0)
                power += faces.add_convection(dst, weights.convection);
            }
        }
      return sum_lanes(power);
    }

  private:
    Pack
    add_stiff_face_terms(const Weights &weights, Pack *dst)
    {
      const Pack   nu    = weights.viscosity;
      const double zeta  = weights.stabilization * box.scheme.normal_jump_penalty;
      Pack         power = 0.;
      faces.integrate(dst, weights.jump, [&](const Crossing<dim> &at) {
        Vector<dim> flux = nu * at.flux;
        if constexpr (!piola)
          flux = flux +
                 (normal_jump_weight(zeta, at.speed, at.other_speed) * inner(at.jump, at.normal)) *
                   at.normal;
        power -= at.area * inner(flux, at.given);
        return std::pair(flux, -nu * at.defect);
      });
      return power;
    }

    void
    add_stiff_cell_terms(const std::size_t batch, const Pack *u, const Weights &weights, Pack *dst)
    {
      const Pack nu   = weights.viscosity;
      const Pack beta = divergence_weight(weights.stabilization * box.scheme.divergence_penalty,
                                          faces.speeds[batch],
                                          box.resolutions[batch]);
      cell.reinit(batch, 1);
      cell.evaluate(u, 1);
      cell.for_each_point([&](const Point<dim> &point) {
        const Matrix<dim> gradient = cell.get_gradient(point);
        Matrix<dim>       stress   = (nu * point.JxW()) * gradient;
        if constexpr (!piola)
          static_for<dim>(
            [&](const int i) { stress[i][i] += beta * point.JxW() * trace(gradient); });
        cell.submit_gradient(stress, point);
      });
      cell.integrate(dst, 1);
    }

    void
    add_cell_convection(const std::size_t batch, const Pack *u, const double weight, Pack *dst)
    {
      fine_cell.reinit(batch, 1);
      fine_cell.evaluate(u, 1);
      fine_cell.for_each_point([&](const Point<dim> &point) {
        // The change of det(J) scales u and v alike, and so drops out of the skew-symmetric form.
        const Vector<dim>    flow = Pack(0.5 * weight * point.weight) * fine_cell.get_flow(point);
        const Direction<dim> wind{flow, point.change((1. / point.volume) * flow)};
        fine_cell.submit_value_and_derivative(
          fine_cell.get_derivative(wind, point), -1. * fine_cell.get_value(point), wind, point);
      });
      fine_cell.integrate(dst, 1);
    }

    const MappedBox<dim>      &box;
    FaceSweep<dim, piola>     &faces;
    PointEvaluator<dim, piola> cell, fine_cell;
  };
} // namespace DGDissipation::internal::mapped

#endif
