#ifndef dg_dissipation_flow_deformed_deformed_coupling_h
#define dg_dissipation_flow_deformed_deformed_coupling_h

#include "flow/box/cells/batch_tensor.h"
#include "flow/deformed/deformed_box.h"
#include "flow/iterative/multiplier_projection.h"

namespace DGDissipation::internal::box
{
  /**
   * The Constraint on a deformed box. A pressure is held in the modes of the undeformed box,
   * whose direct solver is the preconditioner.
   */
  template <int dim>
  class DeformedCoupling final : public Constraint
  {
    using Scalar   = PointEvaluator<dim, 1, false>;
    using Velocity = PointEvaluator<dim, dim, false>;

  public:
    explicit DeformedCoupling(const DeformedBox<dim> &box)
      : box(box)
      , partitioner(box.cells.make_partitioner(n_modes))
      , to_nodes(layout.n.along, layout.n.pressure, box.cells.data.basis.across.nodal_values)
      , to_modes(transpose(to_nodes))
      , cell(box.geometry, box.geometry.nodes)
      , velocity_nodes(box.geometry, box.geometry.nodes)
      , scalar_faces(Scalar::on_faces(box.geometry, box.geometry.nodes))
      , velocity_faces(Velocity::on_faces(box.geometry, box.geometry.nodes))
      , traces(box.cells.grid, n_on_face, [](int) { return std::vector<TraceCache::Range>(); })
      , fluxes(box.cells.grid,
               n_on_face,
               [&](const int axis) {
                 return std::vector<TraceCache::Range>{{axis, 0, n_on_face}};
               })
      , nodal(box.n_batches * layout.n_nodes())
      , field(box.n_batches * layout.cell_size())
    {}

    void
    initialize_multiplier(NodalVector &pressure) const override
    {
      pressure.reinit(partitioner);
    }

    void
    apply_gradient(NodalVector &dst, const NodalVector &pressure) const override
    {
      for (std::size_t batch = 0; batch < box.n_batches; ++batch)
        change_basis(to_nodes, batches(pressure) + batch * n_modes, in_nodes(batch));

      traces.start_sweep([this](const std::size_t batch, const unsigned int axis, Pack *out) {
        Scalar &face = scalar_faces[axis];
        face.evaluate(in_nodes(batch), false);
        face.for_each_point([&](const Point<dim> &point) {
          out[point.side * n_on_face + point.on_face] = face.get_value(point)[0];
        });
      });
      for (std::size_t batch = 0; batch < box.n_batches; ++batch)
        {
          Pack *const result = batches(dst) + batch * box.size;
          cell.reinit(batch);
          cell.evaluate(in_nodes(batch), true);
          cell.for_each_point([&](const Point<dim> &point) {
            velocity_nodes.write(
              point.volume() * gradient_of(cell.get_jet(point), point)[0], result, point.q);
          });
          for (unsigned int axis = 0; axis < dim; ++axis)
            {
              const AxisTraces p    = traces.get(batch, axis);
              Velocity        &face = velocity_faces[axis];
              face.reinit(batch);
              face.for_each_point([&](const Point<dim> &point) {
                const Pack rise = p.outside[point.side][point.on_face] -
                                  p.inside[point.side * n_on_face + point.on_face];
                face.submit_value((0.5 * rise) * point.area_vector(), point);
              });
              face.integrate(result, false);
            }
        }
    }

    void
    apply_divergence(NodalVector          &dst,
                     const NodalVector    &u,
                     const BoundaryValues *inflow) const override
    {
      AssertThrow(inflow == nullptr, dealii::ExcNotImplemented());


      // The traces are the flow along the axis, through the area of a point.
      fluxes.start_sweep([&](const std::size_t batch, const unsigned int axis, Pack *out) {
        Velocity &face = velocity_faces[axis];
        face.reinit(batch);
        face.evaluate(batches(u) + batch * box.size, false);
        face.for_each_point([&](const Point<dim> &point) {
          out[point.side * n_on_face + point.on_face] =
            (2. * point.side - 1) * inner(face.get_value(point), point.area_vector());
        });
      });
      for (std::size_t batch = 0; batch < box.n_batches; ++batch)
        {
          const Pack *const velocity = batches(u) + batch * box.size;
          Pack *const       result   = nodal.data();
          std::fill_n(result, layout.n_nodes(), Pack(0.));
          cell.reinit(batch);
          cell.for_each_point([&](const Point<dim> &point) {
            const std::array<Line<dim>, 1> value{{velocity_nodes.read(velocity, point.q)}};
            cell.submit_jet(test_gradient(point.volume(), value, point), point);
          });
          cell.integrate(result, true);
          for (unsigned int axis = 0; axis < dim; ++axis)
            {
              const AxisTraces flow = fluxes.get(batch, axis);
              Scalar          &face = scalar_faces[axis];
              face.for_each_point([&](const Point<dim> &point) {
                const Pack sum = flow.outside[point.side][point.on_face] +
                                 flow.inside[point.side * n_on_face + point.on_face];
                face.submit_value({{{(0.5 - point.side) * sum}}}, point);
              });
              face.integrate(result, false);
            }
          change_basis(to_modes, result, batches(dst) + batch * n_modes);
        }
    }

    void
    precondition(NodalVector &dst, const NodalVector &src) const override
    {
      for (std::size_t batch = 0, a = 0; batch < box.n_batches; ++batch)
        for (const Pack density = 1. / box.geometry.bricks[batch].volume; a < (batch + 1) * n_modes;
             ++a)
          batches(dst)[a] = density * batches(src)[a];
      std::fill(field.begin(), field.end(), Pack(0.));
      box.cells.sweeps.projection.solve(field.data(), batches(dst));
    }

    void
    write_pressure(NodalVector       &values,
                   const NodalVector &pressure,
                   const NodalVector & /*gradient*/) const override
    {
      box.write_pressure(batches(pressure), values);
    }

  private:
    Pack *
    in_nodes(const std::size_t batch) const
    {
      return &nodal[batch * layout.n_nodes()];
    }

    void
    change_basis(const SmallMatrix &matrix, const Pack *in, Pack *out) const
    {
      tensor.transform(dim, {{&matrix, &matrix, &matrix}}, in, out);
    }

    const DeformedBox<dim> &box;
    const CellLayout        layout    = box.cells.layout;
    const std::size_t       n_modes   = layout.cube(layout.n.pressure).size();
    const int               n_on_face = layout.n_nodes() / layout.n.along;

    const std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
    const SmallMatrix                                                to_nodes, to_modes;

    mutable Scalar                cell;
    const Velocity                velocity_nodes;
    mutable std::vector<Scalar>   scalar_faces;
    mutable std::vector<Velocity> velocity_faces;
    mutable TraceCache            traces, fluxes;
    mutable BatchTensor           tensor;

    /// A pressure in the nodes, and a velocity in the modes.
    mutable std::vector<Pack> nodal, field;
  };
} // namespace DGDissipation::internal::box

#endif
