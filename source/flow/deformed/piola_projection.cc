#include "flow/deformed/piola_projection.h"

#include <cmath>

#include "flow/deformed/metric_projection.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    template <int dim>
    class PiolaProjection final : public Projection
    {
    public:
      PiolaProjection(const DeformedBox<dim> &box, IterationControl &control)
        : box(box)
        , control(control)
        , iteration(sweeps, [&box](auto batch, auto values) { box.apply_metric(batch, values); })
        , load(box.cells.make_partitioner(cell_size))
        , solution(load)
      {}

      void
      project(NodalVector &u, const double tolerance, const BoundaryValues *inflow) const override
      {
        AssertThrow(inflow == nullptr, dealii::ExcNotImplemented());
        set_load(u);
        const double target =
          tolerance * std::sqrt(dealii::Utilities::MPI::sum(
                        sweeps.dot(batches(load), batches(load)), sweeps.grid.communicator));
        if (!std::isfinite(target))
          return;

        // This guess is the solution if u is divergence-free, or if the box is not deformed.
        sweeps.projection.apply(batches(solution), [&](const std::size_t batch) {
          sweeps.kernels->from_nodes(batches(u) + batch * box.size,
                                     batches(solution) + batch * cell_size);
        });

        unsigned int n_iterations = 0;
        iteration.solve(batches(solution), batches(load), [&](const double residual) {
          control.last_n_iterations = n_iterations;
          if (residual <= target)
            return true;
          if (n_iterations == control.max_iterations)
            report_no_convergence("projection on the deformed box", n_iterations, residual, target);
          ++n_iterations;
          return false;
        });
        to_nodes(u, solution);
      }

      /// The margin of an estimated radius covers this tolerance.
      void
      project_roughly(NodalVector &u) const override
      {
        project(u, 1e-3, nullptr);
      }

      bool
      has_exact_iterates() const override
      {
        return true;
      }

      void
      compute_pressure(NodalVector &nodal, const NodalVector &force) const override
      {
        NodalVector gradient(force);
        project(gradient, full_accuracy, nullptr);
        gradient.sadd(-1, 1, force);
        set_load(gradient);
        box.write_pressure(box.cells.find_pressure(load).data(), nodal);
      }

      void
      precondition(NodalVector &u, const LinearMap &, double radius, double factor) const override
      {
        // The undeformed box leaves a condition number of this order, so it has to remove more.
        constexpr double useful_stiffness = 10;
        if (factor * radius < useful_stiffness)
          return;

        set_load(u);
        sweeps.projection.apply(batches(load));
        sweeps.precondition_stiff_terms(batches(load), factor);
        to_nodes(u, load);
      }

    private:
      /// load = W^-1 M u.
      void
      set_load(const NodalVector &u) const
      {
        std::vector<Pack> values(box.size);
        for (std::size_t batch = 0; batch < box.n_batches; ++batch)
          {
            std::copy_n(batches(u) + batch * box.size, box.size, values.begin());
            box.apply_metric(batch, values.data());
            sweeps.kernels->from_nodes(values.data(), batches(load) + batch * cell_size);
          }
      }

      void
      to_nodes(NodalVector &u, const NodalVector &modes) const
      {
        for (std::size_t batch = 0; batch < box.n_batches; ++batch)
          sweeps.kernels->to_nodes(batches(modes) + batch * cell_size,
                                   batches(u) + batch * box.size);
      }

      const DeformedBox<dim> &box;
      BoxOperator            &sweeps    = box.cells.sweeps;
      const std::size_t       cell_size = box.cells.layout.cell_size();
      IterationControl       &control;

      mutable MetricProjection iteration;

      /// In the modes of the box.
      mutable NodalVector load, solution;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Projection>
  make_piola_projection(const DeformedBox<dim> &box, IterationControl &control)
  {
    return std::make_unique<PiolaProjection<dim>>(box, control);
  }

  template std::unique_ptr<Projection>
  make_piola_projection(const DeformedBox<2> &, IterationControl &);
  template std::unique_ptr<Projection>
  make_piola_projection(const DeformedBox<3> &, IterationControl &);
} // namespace DGDissipation::internal::box
