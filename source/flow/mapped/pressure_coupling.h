#ifndef dg_dissipation_flow_mapped_pressure_coupling_h
#define dg_dissipation_flow_mapped_pressure_coupling_h

#include "flow/box/cells/batch_tensor.h"
#include "flow/iterative/multiplier_projection.h"
#include "flow/mapped/point_evaluator.h"

namespace DGDissipation::internal::mapped
{
  /**
   * The Constraint of Method::dg on a mapped box. A pressure is held in the modes of the plain box,
   * whose direct solver is the preconditioner. Each iteration needs the geometry, so it is stored.
   */
  template <int dim>
  class PressureCoupling final : public Constraint
  {
  public:
    explicit PressureCoupling(const MappedBox<dim> &box)
      : box(box)
      , partitioner(box.cells.make_partitioner(n_modes))
      , to_nodes(n, box.layout.n.pressure, box.cells.data.basis.across.nodal_values)
      , to_modes(transpose(to_nodes))
      , cell(dim, 1, n, n, PointValues::none, 1)
      , traces(box.cells.grid, static_cast<int>(n_on_face))
      , nodal(box.n_batches * box.n_nodes)
      , field(box.n_batches * box.layout.cell_size())
    {
      PointEvaluator<dim, false> points(box, n);
      auto                       on_faces = PointEvaluator<dim, false>::on_faces(box, n);
      cofactors.reserve(box.n_batches * box.n_nodes);
      areas.reserve(box.n_batches * dim * 2 * n_on_face);
      for (std::size_t batch = 0; batch < box.n_batches; ++batch)
        {
          points.reinit(batch, 0);
          points.for_each_point([&](const Point<dim> &point) {
            cofactors.push_back(point.JxW() * point.inverse_jacobian);
          });
          for (PointEvaluator<dim, false> &face : on_faces)
            {
              face.reinit(batch, 0);
              face.for_each_point([&](const Point<dim> &point) {
                areas.push_back(point.weight * point.area_vector());
              });
            }
        }
      for (int axis = 0; axis < dim; ++axis)
        {
          scalar_faces.emplace_back(dim, 1, n, n, axis, 0);
          velocity_faces.emplace_back(dim, dim, n, n, axis, 0);
        }
    }

    void
    initialize_multiplier(NodalVector &pressure) const override
    {
      pressure.reinit(partitioner);
    }

    [[gnu::flatten]] void
    apply_gradient(NodalVector &dst, const NodalVector &pressure) const override
    {
      for (std::size_t batch = 0; batch < box.n_batches; ++batch)
        tensor.transform(dim,
                         {{&to_nodes, &to_nodes, &to_nodes}},
                         batches(pressure) + batch * n_modes,
                         &nodal[batch * box.n_nodes]);

      traces.start_sweep([this](const std::size_t batch, const unsigned int axis, Pack *out) {
        scalar_faces[axis].evaluate(&nodal[batch * box.n_nodes], 0);
        for_each_face_point(
          batch, axis, [&](auto q, auto trace, auto &) { out[trace] = scalar_faces[axis]()[q]; });
      });
      for (std::size_t batch = 0; batch < box.n_batches; ++batch)
        {
          Pack *const result = batches(dst) + batch * box.size;
          cell.evaluate(&nodal[batch * box.n_nodes], 1);
          for (std::ptrdiff_t q = 0; q < box.n_nodes; ++q)
            {
              Vector<dim> slopes;
              static_for<dim>([&](const int d) { slopes[d] = cell(d)[q]; });
              write(slopes * cofactors[batch * box.n_nodes + q], result + q, box.n_nodes);
            }
          for (unsigned int axis = 0; axis < dim; ++axis)
            {
              const auto rise = half_differences(batch, axis);
              for_each_face_point(batch, axis, [&](auto q, auto trace, const Vector<dim> &area) {
                write(rise(trace) * area, velocity_faces[axis]() + q, 2 * n_on_face);
              });
              velocity_faces[axis].integrate(result, 0);
            }
        }
    }

    [[gnu::flatten]] void
    apply_divergence(NodalVector          &dst,
                     const NodalVector    &u,
                     const BoundaryValues *inflow) const override
    {
      const box::SideValues given =
        inflow == nullptr ?
          box::SideValues() :
          box.cells.collect_sides(
            *inflow, n_on_face, [](const FaceValues &face, auto &entries, auto lane) {
              for (std::size_t q = 0; q < entries.size(); ++q)
                entries[q][lane] = face.flux.values[q];
            });

      // The traces are the outward flow through the area of a point.
      traces.start_sweep([&](const std::size_t batch, const unsigned int axis, Pack *out) {
        velocity_faces[axis].evaluate(batches(u) + batch * box.size, 0);
        for_each_face_point(batch, axis, [&](auto q, auto trace, const Vector<dim> &area) {
          out[trace] = inner(read<dim>(velocity_faces[axis]() + q, 2 * n_on_face), area);
        });
      });
      for (std::size_t batch = 0; batch < box.n_batches; ++batch)
        {
          for (std::ptrdiff_t q = 0; q < box.n_nodes; ++q)
            {
              const Vector<dim> flow = cofactors[batch * box.n_nodes + q] *
                                       read<dim>(batches(u) + batch * box.size + q, box.n_nodes);
              static_for<dim>([&](const int d) { cell(d)[q] = flow[d]; });
              cell()[q] = nodal[q] = 0.;
            }
          cell.integrate(nodal.data(), 1);
          for (unsigned int axis = 0; axis < dim; ++axis)
            {
              PointValues &face   = scalar_faces[axis];
              const auto   intake = half_differences(batch, axis);
              for_each_face_point(batch, axis, [&](auto q, auto trace, auto &) {
                const auto [weight, side, on_face] = face.places[q];
                face()[q]                          = intake(trace);
                if (!given.empty() && !given[batch][2 * axis + side].empty())
                  face()[q] -= weight * given[batch][2 * axis + side][on_face];
              });
              face.integrate(nodal.data(), 0);
            }
          tensor.transform(
            dim, {{&to_modes, &to_modes, &to_modes}}, nodal.data(), batches(dst) + batch * n_modes);
        }
    }

    LinearMap
    make_preconditioner(const LinearMap & /*matrix*/) const override
    {
      return [this](NodalVector &dst, const NodalVector &src) {
        for (std::size_t batch = 0, a = 0; batch < box.n_batches; ++batch)
          for (const Pack density = 1. / box.cells.sweeps.geometry[batch].volume;
               a < (batch + 1) * n_modes;
               ++a)
            batches(dst)[a] = density * batches(src)[a];
        std::fill(field.begin(), field.end(), Pack(0.));
        box.cells.sweeps.projection.solve(field.data(), batches(dst));
      };
    }

    void
    write_pressure(NodalVector       &values,
                   const NodalVector &pressure,
                   const NodalVector & /*gradient*/) const override
    {
      box.cells.write_pressure(batches(pressure), values, box.determinants.data());
    }

  private:
    /// Calls function(number of the point, that of its trace, its area vector) on both faces of an
    /// axis.
    template <typename Function>
    void
    for_each_face_point(const std::size_t  batch,
                        const unsigned int axis,
                        const Function    &function) const
    {
      const Vector<dim> *area = &areas[(batch * dim + axis) * 2 * n_on_face];
      std::ptrdiff_t     q    = 0;
      for (const PointValues::Place &place : scalar_faces[axis].places)
        function(q++, place.side * n_on_face + place.on_face, *area++);
    }

    /// For each trace, half of what the outside exceeds it by. Behind an outflow lies its negative.
    auto
    half_differences(const std::size_t batch, const unsigned int axis) const
    {
      std::array<Pack, 2> factors{{0.5, 0.5}};
      for (unsigned int side = 0; side < 2; ++side)
        if (box.cells.grid.axes[axis].end(side) == BoundaryKind::outflow)
          factors[side] -= box.cells.grid.lanes_on_boundary(batch, 2 * axis + side);
      return [factors, both = traces.get(batch, axis), this](const std::ptrdiff_t trace) {
        const int side = trace < n_on_face ? 0 : 1;
        return factors[side] * both.outside[side][trace - side * n_on_face] -
               0.5 * both.inside[trace];
      };
    }

    const MappedBox<dim> &box;
    const int             n         = box.layout.n.along;
    const std::size_t     n_modes   = box.layout.cube(box.layout.n.pressure).size();
    const std::ptrdiff_t  n_on_face = box.n_nodes / n;

    const std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
    const box::SmallMatrix                                           to_nodes, to_modes;
    std::vector<Matrix<dim>>                                         cofactors;
    std::vector<Vector<dim>>                                         areas;

    mutable PointValues              cell;
    mutable std::vector<PointValues> scalar_faces, velocity_faces;
    mutable box::TraceCache          traces;
    mutable box::BatchTensor         tensor;

    /// A pressure in the nodes, and a velocity in the modes.
    mutable std::vector<Pack> nodal, field;
  };
} // namespace DGDissipation::internal::mapped

#endif
