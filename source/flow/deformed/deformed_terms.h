#ifndef dg_dissipation_flow_deformed_deformed_terms_h
#define dg_dissipation_flow_deformed_deformed_terms_h

#include "base/errors.h"
#include "flow/box/cells/symbols.h"
#include "flow/deformed/deformed_lifting.h"
#include "terms/convection.h"
#include "terms/penalties.h"

namespace DGDissipation::internal::box
{
  /**
   * Convection, viscosity and the stabilization on a deformed box, with the integrals of the
   * general system, and the split of the viscous term. A wall is a mirror. Functions are
   * collective.
   */
  template <int dim, bool piola>
  class DeformedTerms
  {
    using Evaluator = PointEvaluator<dim, dim, piola>;
    using Vector    = Line<dim>;

  public:
    explicit DeformedTerms(const DeformedBox<dim> &box)
      : box(box)
      , cell(geometry, geometry.nodes)
      , fine_cell(geometry, geometry.for_convection)
      , faces(Evaluator::on_faces(geometry, geometry.nodes))
      , fine_faces(Evaluator::on_faces(geometry, geometry.for_convection))
      , lifting(box)
      , traces(geometry.grid,
               side_size,
               [this](int /*axis*/) {
                 std::vector<TraceCache::Range> ranges;
                 ranges.reserve(dim);
                 for (int i = 0; i < dim; ++i)
                   ranges.push_back({i, i * component_size, component_size});
                 return ranges;
               })
      , coefficients(box.n_batches)
    {
      bool converged = true;
      for (std::size_t batch = 0; batch < box.n_batches; ++batch)
        {
          lifting.reinit(batch);
          const Pack    factor = unit_tau(scheme) * lifting.shape_factor(converged);
          Coefficients &own    = coefficients[batch];
          own.tau              = lifting.inverse_lengths();
          for (auto &sides : own.tau)
            sides = {{factor * sides[0], factor * sides[1]}};

          cell.reinit(batch);
          cell.for_each_point([&](const Point<dim> &point) { own.volume += point.volume(); });
          for (unsigned int lane = 0; lane < n_lanes; ++lane)
            own.resolution[lane] = resolved_length(own.volume[lane], dim, scheme.degree);
        }
      require(converged, "The trace constant of a cell was not found. It is too distorted.");
    }

    /// Takes U_K from @p u. Until then it is one.
    void
    update_speeds(const Pack *u)
    {
      for (std::size_t batch = 0; batch < box.n_batches; ++batch, u += box.size)
        {
          Pack square = 0.;
          cell.reinit(batch);
          cell.for_each_point([&](const Point<dim> &point) {
            const Vector value = Evaluator::push_forward(point, cell.read(u, point.q));
            square += point.volume() * inner(value, value);
          });
          coefficients[batch].speed = sqrt(square / coefficients[batch].volume);
        }
    }

    double
    largest_speed() const
    {
      Pack largest = 0.;
      for (const Coefficients &own : coefficients)
        largest = max(largest, own.speed);
      return dealii::Utilities::MPI::max(largest_lane(largest), geometry.grid.communicator);
    }

    /// The maximum over the nodes of sum_d |(J^-1 u)_d|.
    double
    largest_crossing_rate(const Pack *u)
    {
      Pack largest = 0.;
      for (std::size_t batch = 0; batch < box.n_batches; ++batch, u += box.size)
        {
          const std::array<Pack, 3> inverse_h = geometry.bricks[batch].inverse_h;
          cell.reinit(batch);
          cell.for_each_point([&](const Point<dim> &point) {
            const Vector wind =
              point.inverse_times(Evaluator::push_forward(point, cell.read(u, point.q)));
            Pack rate = 0.;
            static_for<dim>([&](auto d) { rate += inverse_h[d] * abs(wind[d]); });
            largest = max(largest, rate);
          });
        }
      return dealii::Utilities::MPI::max(largest_lane(largest), geometry.grid.communicator);
    }

    /// dst = the weighted sum of the terms, tested with the nodal basis.
    void
    integrate(Pack *dst, const Pack *u, const Terms &weights)
    {
      const double convection = weights[Term::convective];
      const bool   is_stiff   = weights[Term::viscous] != 0 || weights[Term::stabilization] != 0;
      start_sweep(u, is_stiff, convection != 0);
      for (std::size_t batch = 0; batch < box.n_batches; ++batch, dst += box.size)
        {
          std::fill_n(dst, box.size, Pack(0.));
          if (is_stiff)
            add_stiff_cell_terms(batch, u + batch * box.size, weights, dst);
          if (convection != 0)
            add_cell_convection(batch, u + batch * box.size, convection, dst);
          for (int axis = 0; axis < dim; ++axis)
            {
              const AxisTraces both = traces.get(batch, axis);
              if (is_stiff)
                add_stiff_face_terms(batch, axis, both, weights, dst);
              if (convection != 0)
                add_face_convection(batch, axis, both, convection, dst);
            }
        }
    }

    /// By batch.
    std::vector<SplitIntegrals>
    split_viscous_term(const Pack *u)
    {
      std::vector<SplitIntegrals> integrals(box.n_batches);
      std::vector<Pack>           load(box.size);
      bool                        converged = true;
      start_sweep(u, true, false);
      for (std::size_t batch = 0; batch < box.n_batches; ++batch)
        {
          SplitIntegrals &sums = integrals[batch];
          std::fill(load.begin(), load.end(), Pack(0.));
          for (int axis = 0; axis < dim; ++axis)
            {
              const AxisTraces both = traces.get(batch, axis);
              submit_on_faces(batch, axis, both, load.data(), [&](const Crossing &at) {
                const Vector weighted = at.normal.area * at.defect;
                sums.penalty += at.tau * inner(weighted, at.defect);
                return test_along({}, weighted, at.normal.on_box);
              });
            }
          add_gradient_norms(batch, u + batch * box.size, sums);

          // The product of L and grad u is the load tested with u.
          sums.product = inner(load.data(), u + batch * box.size, box.size);
          lifting.reinit(batch);
          for (std::size_t start = 0; start < box.size; start += lifting.size)
            sums.lifting += lifting.squared_norm_of_solution(&load[start], converged);
        }
      require(converged, "The lifting did not converge on a cell, which is too distorted.");
      return integrals;
    }

  private:
    struct Coefficients
    {
      typename DeformedLifting<dim, piola>::OnFaces tau{};

      /// |K|, |K|^(1/d) / (k+1) and U_K.
      Pack volume = 0., resolution = 0., speed = 1.;
    };

    /// What the viscous form has in a point of a face, seen from the cell. See FaceFlux.
    struct Crossing
    {
      FaceNormal<dim> normal;
      Vector          jump, defect, flux;
      Pack            tau, mean_speed;
    };

    void
    require(const bool holds, const char *message) const
    {
      if (dealii::Utilities::MPI::min(holds ? 1 : 0, geometry.grid.communicator) == 0)
        throw RunError(message);
    }

    Vector
    read_trace(const Pack *side, const int place) const
    {
      return make_line<dim>([&](const int i) { return side[i * component_size + place]; });
    }

    void
    write_trace(const Vector &value, Pack *side, const int place) const
    {
      static_for<dim>([&](auto i) { side[i * component_size + place] = value[i]; });
    }

    void
    start_sweep(const Pack *u, const bool in_nodes, const bool for_convection)
    {
      traces.start_sweep([=](const std::size_t batch, const unsigned int axis, Pack *out) {
        const std::array<Pack *, 2> sides{{out, out + side_size}};
        for (unsigned int side = 0; side < 2; ++side)
          {
            sides[side][side_size - 2] = coefficients[batch].tau[axis][side];
            sides[side][side_size - 1] = coefficients[batch].speed;
          }
        if (Evaluator &face = faces[axis]; in_nodes)
          {
            face.reinit(batch);
            face.evaluate(u + batch * box.size, true);
            face.for_each_point([&](const Point<dim> &point) {
              const Jet<dim, dim> jet = face.get_jet(point);
              write_trace(jet.value, sides[point.side], point.on_face);
              write_trace(derivative_along(jet, FaceNormal<dim>(point).on_box),
                          sides[point.side],
                          n_on_face + point.on_face);
            });
          }
        if (Evaluator &face = fine_faces[axis]; for_convection)
          {
            face.reinit(batch);
            face.evaluate(u + batch * box.size, false);
            face.for_each_point([&](const Point<dim> &point) {
              write_trace(face.get_value(point), sides[point.side], 2 * n_on_face + point.on_face);
            });
          }
      });
    }

    /// Tests with the Jet that function(crossing) returns in each node of the faces of an axis.
    template <typename Function>
    void
    submit_on_faces(const std::size_t batch,
                    const int         axis,
                    const AxisTraces &both,
                    Pack             *dst,
                    const Function   &function)
    {
      std::array<FaceFlux<Pack>, 2> rules;
      for (int side = 0; side < 2; ++side)
        {
          const Pack own   = coefficients[batch].tau[axis][side],
                     other = both.outside[side][side_size - 2];
          rules[side]      = piola ? FaceFlux<Pack>::hybrid(own, other, 1. / (own + other)) :
                                     FaceFlux<Pack>::interior_penalty(own, other);
        }

      Evaluator &face = faces[axis];
      face.reinit(batch);
      face.for_each_point([&](const Point<dim> &point) {
        const Pack *const inside = both.inside + point.side * side_size, *const outside =
                                                                           both.outside[point.side];
        const Vector jump  = read_trace(inside, point.on_face) - read_trace(outside, point.on_face);
        const Vector own   = read_trace(inside, n_on_face + point.on_face);
        const Vector other = read_trace(outside, n_on_face + point.on_face);

        const FaceNormal<dim> normal(point);
        const auto            penalized = [&](const Vector &v) {
          return piola ? normal.tangential_part(v) : v;
        };
        face.submit_jet(function(Crossing{normal,
                                          jump,
                                          penalized(rules[point.side].defect(jump, own, other)),
                                          penalized(rules[point.side].flux(jump, own, other)),
                                          inside[side_size - 2],
                                          0.5 * (inside[side_size - 1] + outside[side_size - 1])}),
                        point);
      });
      face.integrate(dst, true);
    }

    void
    add_stiff_face_terms(const std::size_t batch,
                         const int         axis,
                         const AxisTraces &both,
                         const Terms      &weights,
                         Pack             *dst)
    {
      const Pack nu   = weights[Term::viscous] * scheme.viscosity;
      const Pack zeta = weights[Term::stabilization] * scheme.normal_jump_penalty;
      submit_on_faces(batch, axis, both, dst, [&](const Crossing &at) {
        Vector flux = nu * at.flux;
        if constexpr (!piola)
          flux =
            flux + (zeta * at.mean_speed * inner(at.jump, at.normal.normal)) * at.normal.normal;
        return test_along(
          at.normal.area * flux, (-1. * nu * at.normal.area) * at.defect, at.normal.on_box);
      });
    }

    void
    add_stiff_cell_terms(const std::size_t batch, const Pack *u, const Terms &weights, Pack *dst)
    {
      const Pack nu   = weights[Term::viscous] * scheme.viscosity;
      const Pack zeta = weights[Term::stabilization] * scheme.divergence_penalty *
                        coefficients[batch].speed * coefficients[batch].resolution;
      cell.reinit(batch);
      cell.evaluate(u, true);
      cell.for_each_point([&](const Point<dim> &point) {
        auto       stress   = gradient_of(cell.get_jet(point), point);
        const Pack pressure = zeta * trace_of(stress);
        static_for<dim>([&](auto i) {
          stress[i] = nu * stress[i];
          if (!piola)
            stress[i][i] += pressure;
        });
        cell.submit_jet(test_gradient(point.volume(), stress, point), point);
      });
      cell.integrate(dst, true);
    }

    void
    add_cell_convection(const std::size_t batch, const Pack *u, const double weight, Pack *dst)
    {
      fine_cell.reinit(batch);
      fine_cell.evaluate(u, true);
      fine_cell.for_each_point([&](const Point<dim> &point) {
        const Jet<dim, dim> jet  = fine_cell.get_jet(point);
        const Vector        wind = (0.5 * weight * point.volume()) * point.inverse_times(jet.value);
        fine_cell.submit_jet(test_along(derivative_along(jet, wind), Pack(-1.) * jet.value, wind),
                             point);
      });
      fine_cell.integrate(dst, true);
    }

    void
    add_face_convection(const std::size_t batch,
                        const int         axis,
                        const AxisTraces &both,
                        const double      weight,
                        Pack             *dst)
    {
      Evaluator &face = fine_faces[axis];
      face.reinit(batch);
      face.for_each_point([&](const Point<dim> &point) {
        const int    place = 2 * n_on_face + point.on_face;
        const Vector own   = read_trace(both.inside + point.side * side_size, place);
        const Vector other = read_trace(both.outside[point.side], place);
        const Pack   wind  = 0.5 * inner(own + other, point.area_vector());
        face.submit_value(Pack(weight) * convective_flux(wind, scheme.upwind_factor, own, other),
                          point);
      });
      face.integrate(dst, false);
    }

    void
    add_gradient_norms(const std::size_t batch, const Pack *u, SplitIntegrals &sums)
    {
      cell.reinit(batch);
      cell.evaluate(u, true);
      cell.for_each_point([&](const Point<dim> &point) {
        const auto gradient = gradient_of(cell.get_jet(point), point);
        sums.gradient += point.volume() * squared_norm(gradient);
        sums.divergence += point.volume() * trace_of(gradient) * trace_of(gradient);
        for (int i = 0; i < dim; ++i)
          for (int j = 0; j < i; ++j)
            sums.curl += point.volume() * (gradient[i][j] - gradient[j][i]) *
                         (gradient[i][j] - gradient[j][i]);
      });
    }

    const DeformedBox<dim> &box;
    const DeformedGeometry &geometry = box.geometry;
    const SchemeSettings   &scheme   = box.cells.data.scheme;

    /// In the nodes, and in the points for convection.
    Evaluator              cell, fine_cell;
    std::vector<Evaluator> faces, fine_faces;

    /**
     * The traces on a side are, for each component, its values and its normal derivatives in the
     * nodes and its values in the points for convection. tau and U_K follow.
     */
    const int n_on_face      = static_cast<int>(faces[0].size / 2);
    const int component_size = 2 * n_on_face + static_cast<int>(fine_faces[0].size / 2);
    const int side_size      = dim * component_size + 2;

    DeformedLifting<dim, piola> lifting;
    TraceCache                  traces;
    std::vector<Coefficients>   coefficients;
  };
} // namespace DGDissipation::internal::box

#endif
