#ifndef dg_dissipation_flow_general_pressure_gradient_h
#define dg_dissipation_flow_general_pressure_gradient_h

#include "base/evaluator.h"
#include "flow/equations/discretization.h"
#include "flow/equations/face_points.h"
#include "flow/general/pressure_multigrid.h"
#include "flow/general/sparse_inverse.h"
#include "flow/iterative/multiplier_projection.h"
#include "terms/loops.h"

namespace DGDissipation::internal
{
  /// The Constraint of Method::dg on any mesh.
  template <int dim>
  class PressureGradient final : public Constraint
  {
  public:
    explicit PressureGradient(const Discretization<dim> &discretization)
      : space(discretization.space())
      , pressure_space(discretization.pressure_space())
      , mesh(discretization.mesh)
    {}

    void
    initialize_multiplier(NodalVector &pressure) const override
    {
      space.matrix_free().initialize_dof_vector(pressure, pressure_index);
    }

    void
    apply_gradient(NodalVector &dst, const NodalVector &pressure) const override
    {
      dst = 0;
      add_integrals(
        space,
        dst,
        pressure,
        [&](const BatchRange &cells) { gradient_on_cells(dst, pressure, cells); },
        [&](const BatchRange &faces) { gradient_on_faces(dst, pressure, faces); },
        [&](const BatchRange &faces) { gradient_on_outflows(dst, pressure, faces); });
    }

    void
    apply_divergence(NodalVector          &dst,
                     const NodalVector    &u,
                     const BoundaryValues *inflow) const override
    {
      dst = 0;
      add_integrals(
        space,
        dst,
        u,
        [&](const BatchRange &cells) { divergence_on_cells(dst, u, cells); },
        [&](const BatchRange &faces) { divergence_on_faces(dst, u, faces); },
        [&](const BatchRange &faces) { divergence_on_outflows(dst, u, faces); });
      if (inflow != nullptr)
        subtract_inflow(dst, *inflow);

      // Conjugate gradients could never remove this round-off.
      if (!mesh.settings.has_boundary(BoundaryKind::outflow))
        dst.add(-dst.mean_value());
    }

    LinearMap
    make_preconditioner(const LinearMap &matrix) const override
    {
      // In a plane the factors stay sparse.
      if (dim == 2 && pressure_space.dof_handler.n_dofs() <= most_factored_unknowns)
        {
          NodalVector pressure;
          initialize_multiplier(pressure);
          return make_sparse_inverse(
            matrix, pressure, !mesh.settings.has_boundary(BoundaryKind::outflow));
        }
      return [multigrid = std::make_shared<PressureMultigrid<dim>>(pressure_space, mesh)](
               NodalVector &dst, const NodalVector &src) {
        multigrid->vmult(dst, src);
      };
    }

    void
    write_pressure(NodalVector       &nodal,
                   const NodalVector &pressure,
                   const NodalVector & /*gradient*/) const override
    {
      NodalVector result;
      space.initialize_vector(result);
      CellEvaluator<dim> v(space);
      CellPressure       p(space.matrix_free(), pressure_index);
      for (unsigned int batch = 0; batch < space.matrix_free().n_cell_batches(); ++batch)
        {
          v.reinit(batch);
          evaluate(p, batch, pressure, Flags::values);
          for (unsigned int i = 0; i < v.dofs_per_cell; ++i)
            v.begin_dof_values()[i] = i < p.n_q_points ? p.get_value(i) : Simd(0.);
          v.set_dof_values(result);
        }
      nodal.copy_locally_owned_data_from(result);
    }

  private:
    using Flags        = dealii::EvaluationFlags::EvaluationFlags;
    using CellPressure = UnmappedEvaluator<dim, 1, false>;
    using FacePressure = UnmappedEvaluator<dim, 1, true>;

    static constexpr unsigned int pressure_index         = 1;
    static constexpr unsigned int most_factored_unknowns = 5000;

    template <typename Evaluation>
    static void
    evaluate(Evaluation &p, const unsigned int batch, const NodalVector &src, const Flags flags)
    {
      p.reinit(batch);
      p.read_dof_values(src);
      p.evaluate(flags);
    }

    template <typename Evaluation>
    static void
    integrate(Evaluation &q, const Flags flags, NodalVector &dst)
    {
      q.integrate(flags);
      q.distribute_local_to_global(dst);
    }

    void
    gradient_on_cells(NodalVector &dst, const NodalVector &pressure, const BatchRange &cells) const
    {
      CellEvaluator<dim> v(space);
      CellPressure       p(space.matrix_free(), pressure_index);
      for (unsigned int batch = cells.first; batch < cells.second; ++batch)
        {
          v.reinit(batch);
          evaluate(p, batch, pressure, Flags::gradients);
          for (unsigned int i = 0; i < v.n_q_points; ++i)
            v.submit_value(p.get_gradient(i), i);
          v.integrate_scatter(Flags::values, dst);
        }
    }

    void
    divergence_on_cells(NodalVector &dst, const NodalVector &src, const BatchRange &cells) const
    {
      CellEvaluator<dim> u(space);
      CellPressure       q(space.matrix_free(), pressure_index);
      for (unsigned int batch = cells.first; batch < cells.second; ++batch)
        {
          q.reinit(batch);
          u.reinit(batch);
          u.gather_evaluate(src, Flags::values);
          for (unsigned int i = 0; i < u.n_q_points; ++i)
            q.submit_gradient(u.get_value(i), i);
          integrate(q, Flags::gradients, dst);
        }
    }

    void
    gradient_on_faces(NodalVector &dst, const NodalVector &pressure, const BatchRange &faces) const
    {
      FaceEvaluator<dim> v_plus(space, 0, true), v_minus(space, 0, false);
      FacePressure       p_plus(space.matrix_free(), true, pressure_index);
      FacePressure       p_minus(space.matrix_free(), false, pressure_index);
      for (unsigned int batch = faces.first; batch < faces.second; ++batch)
        {
          v_plus.reinit(batch);
          v_minus.reinit(batch);
          evaluate(p_plus, batch, pressure, Flags::values);
          evaluate(p_minus, batch, pressure, Flags::values);
          for (unsigned int i = 0; i < v_plus.n_q_points; ++i)
            {
              const auto flux =
                0.5 * (p_minus.get_value(i) - p_plus.get_value(i)) * v_plus.normal_vector(i);
              v_plus.submit_value(flux, i);
              v_minus.submit_value(flux, i);
            }
          v_plus.integrate_scatter(Flags::values, dst);
          v_minus.integrate_scatter(Flags::values, dst);
        }
    }

    void
    divergence_on_faces(NodalVector &dst, const NodalVector &src, const BatchRange &faces) const
    {
      FaceEvaluator<dim> u_plus(space, 0, true), u_minus(space, 0, false);
      FacePressure       q_plus(space.matrix_free(), true, pressure_index);
      FacePressure       q_minus(space.matrix_free(), false, pressure_index);
      for (unsigned int batch = faces.first; batch < faces.second; ++batch)
        {
          q_plus.reinit(batch);
          q_minus.reinit(batch);
          for (auto *u : {&u_plus, &u_minus})
            {
              u->reinit(batch);
              u->gather_evaluate(src, Flags::values);
            }
          for (unsigned int i = 0; i < u_plus.n_q_points; ++i)
            {
              const Simd flux =
                0.5 * ((u_plus.get_value(i) + u_minus.get_value(i)) * u_plus.normal_vector(i));
              q_plus.submit_value(-flux, i);
              q_minus.submit_value(flux, i);
            }
          integrate(q_plus, Flags::values, dst);
          integrate(q_minus, Flags::values, dst);
        }
    }

    bool
    is_outflow(const unsigned int batch) const
    {
      return mesh.boundaries.at(space.matrix_free().get_boundary_id(batch)).kind ==
             BoundaryKind::outflow;
    }

    void
    gradient_on_outflows(NodalVector       &dst,
                         const NodalVector &pressure,
                         const BatchRange  &faces) const
    {
      for (unsigned int batch = faces.first; batch < faces.second; ++batch)
        if (is_outflow(batch))
          {
            FaceEvaluator<dim> v(space);
            FacePressure       p(space.matrix_free(), true, pressure_index);
            v.reinit(batch);
            evaluate(p, batch, pressure, Flags::values);
            for (unsigned int i = 0; i < v.n_q_points; ++i)
              v.submit_value(-p.get_value(i) * v.normal_vector(i), i);
            v.integrate_scatter(Flags::values, dst);
          }
    }

    void
    divergence_on_outflows(NodalVector &dst, const NodalVector &src, const BatchRange &faces) const
    {
      for (unsigned int batch = faces.first; batch < faces.second; ++batch)
        if (is_outflow(batch))
          {
            FaceEvaluator<dim> u(space);
            FacePressure       q(space.matrix_free(), true, pressure_index);
            q.reinit(batch);
            u.reinit(batch);
            u.gather_evaluate(src, Flags::values);
            for (unsigned int i = 0; i < u.n_q_points; ++i)
              q.submit_value(-(u.get_value(i) * u.normal_vector(i)), i);
            integrate(q, Flags::values, dst);
          }
    }

    void
    subtract_inflow(NodalVector &dst, const BoundaryValues &inflow) const
    {
      const unsigned int               n    = space.local_space.degree;
      const dealii::FullMatrix<double> test = integration_matrix(n, n + 1),
                                       ends = interpolation_matrix(n, {0., 1.});
      for (const FaceValues &face : inflow)
        {
          CellValues          load = face.flux;
          const double *const end  = &ends(face.face_no % 2, 0);
          transform_on_face(load, dim, face.face_no, test);
          extend_from_face(load, face.face_no, {end, end + n});
          for (std::size_t i = 0; i < load.values.size(); ++i)
            dst.local_element(face.place * load.values.size() + i) -= load.values[i];
        }
    }

    const BrokenSpace<dim> &space, &pressure_space;
    const Mesh<dim>        &mesh;
  };
} // namespace DGDissipation::internal

#endif
