#include "flow/mapped/piola_projection.h"

#include <cmath>

namespace DGDissipation::internal::mapped
{
  namespace
  {
    /// The modes of the iteration are times the root of the volume, so that W is the identity.
    template <int dim>
    class PiolaProjection final : public Projection
    {
    public:
      PiolaProjection(const MappedBox<dim> &box, IterationControl &control)
        : box(box)
        , control(control)
        , values(box.size)
        , guess(box.cells.make_partitioner(cell_size))
        , load(guess)
        , correction(guess)
      {}

      void
      project(NodalVector &u, const double tolerance, const BoundaryValues *inflow) const override
      {
        // This guess is the solution if u is divergence-free, or if the box is not bent.
        for (std::size_t batch = 0; batch < box.n_batches; ++batch)
          {
            std::copy_n(batches(u) + batch * box.size, box.size, values.begin());
            box.cells.scale(batch, values.data(), false);
            sweeps.kernels->from_nodes(values.data(), modes_of(guess, batch));
          }
        double size = norm(guess);
        if (!std::isfinite(size))
          return;
        sweeps.projection.apply(
          batches(guess), inflow != nullptr ? box.cells.inflow_modes(*inflow) : box::SideValues());
        if (inflow != nullptr)
          size = std::max(size, norm(guess));

        project_image(load, [&](const std::size_t batch) {
          to_nodes(batch, guess, values.data());
          std::transform(values.begin(),
                         values.end(),
                         batches(u) + batch * box.size,
                         values.begin(),
                         [](const Pack &w, const Pack &given) { return given - w; });
          weigh(batch, false, 1., load);
        });
        const auto matrix = [&](NodalVector &dst, const NodalVector &src) {
          project_image(dst, [&](const std::size_t batch) {
            sweeps.kernels->to_nodes(batches(src) + batch * cell_size, values.data());
            weigh(batch, true, 1. / root_of_volume(batch), dst);
          });
        };
        correction = 0;
        PreconditionedMatrix{matrix, {}}.solve(
          correction, load, tolerance * size, control, "projection on the mapped box");

        for (std::size_t batch = 0; batch < box.n_batches; ++batch)
          {
            const Pack factor = 1. / root_of_volume(batch);
            for (std::size_t a = batch * cell_size; a < (batch + 1) * cell_size; ++a)
              batches(guess)[a] += factor * batches(correction)[a];
            to_nodes(batch, guess, batches(u) + batch * box.size);
          }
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
        set_load(gradient_part(force));
        box.cells.write_pressure(
          box.cells.find_pressure(load).data(), nodal, box.determinants.data());
      }

      void
      precondition(NodalVector &u, const LinearMap &, double radius, double factor) const override
      {
        // The plain box leaves a condition number of this order, so it has to remove more.
        constexpr double useful_stiffness = 10;
        if (factor * radius < useful_stiffness)
          return;

        set_load(u);
        sweeps.projection.apply(batches(load));
        sweeps.precondition_stiff_terms(batches(load), factor);
        for (std::size_t batch = 0; batch < box.n_batches; ++batch)
          to_nodes(batch, load, batches(u) + batch * box.size);
      }

    private:
      Pack *
      modes_of(NodalVector &field, const std::size_t batch) const
      {
        return batches(field) + batch * cell_size;
      }

      Pack
      root_of_volume(const std::size_t batch) const
      {
        return sqrt(sweeps.geometry[batch].volume);
      }

      double
      norm(const NodalVector &field) const
      {
        return std::sqrt(dealii::Utilities::MPI::sum(sweeps.dot(batches(field), batches(field)),
                                                     sweeps.grid.communicator));
      }

      void
      to_nodes(const std::size_t batch, NodalVector &field, Pack *nodal) const
      {
        sweeps.kernels->to_nodes(modes_of(field, batch), nodal);
        box.cells.scale(batch, nodal, true);
      }

      /// dst = factor W^-1 M #values, which are components on the box or those of a nodal vector.
      void
      weigh(const std::size_t batch,
            const bool        are_on_box,
            const Pack       &factor,
            NodalVector      &dst) const
      {
        Vector<dim> factors{};
        for (int i = 0; i < dim; ++i)
          factors[i] = sqrt(factor) / root_of_volume(batch) * box.cells.nodal_factor(batch, i);
        if (!are_on_box)
          box.cells.scale(batch, values.data(), false);
        box.apply_metric(batch, factors, values.data());
        sweeps.kernels->from_nodes(values.data(), modes_of(dst, batch));
      }

      /// Projects what @p fill writes to each batch of @p dst, and scales it for the iteration.
      void
      project_image(NodalVector &dst, const box::DirectProjection::Visitor &fill) const
      {
        sweeps.projection.apply(batches(dst), fill, [&](const std::size_t batch) {
          Pack *const modes = modes_of(dst, batch);
          std::for_each(
            modes, modes + cell_size, [root = root_of_volume(batch)](Pack &mode) { mode *= root; });
        });
      }

      /// load = W^-1 M u.
      void
      set_load(const NodalVector &u) const
      {
        for (std::size_t batch = 0; batch < box.n_batches; ++batch)
          {
            std::copy_n(batches(u) + batch * box.size, box.size, values.begin());
            weigh(batch, false, 1., load);
          }
      }

      const MappedBox<dim> &box;
      box::BoxOperator     &sweeps    = box.cells.sweeps;
      const std::size_t     cell_size = box.layout.cell_size();
      IterationControl     &control;

      /// A batch in the nodes, and fields in the modes of the box.
      mutable std::vector<Pack> values;
      mutable NodalVector       guess, load, correction;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Projection>
  make_piola_projection(const MappedBox<dim> &box, IterationControl &control)
  {
    return std::make_unique<PiolaProjection<dim>>(box, control);
  }

  template std::unique_ptr<Projection>
  make_piola_projection(const MappedBox<2> &, IterationControl &);
  template std::unique_ptr<Projection>
  make_piola_projection(const MappedBox<3> &, IterationControl &);
} // namespace DGDissipation::internal::mapped
