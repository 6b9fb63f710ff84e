#include "flow/box/box_system.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/lac/vector.h>

#include "flow/box/box_cells.h"
#include "flow/box/box_terms.h"
#include "flow/box/cells/cell_transfer.h"
#include "flow/box/cells/symbols.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    template <int dim>
    class BoxSystem final : public FlowSystem<dim>
    {
    public:
      using VectorType = typename FlowSystem<dim>::VectorType;

      BoxSystem(const Mesh<dim>               &mesh,
                const dealii::DoFHandler<dim> &nodal_dofs,
                const SchemeSettings          &scheme)
        : FlowSystem<dim>(ActiveTerms(scheme), {mesh, nodal_dofs, scheme.degree})
        , cells(mesh, nodal_dofs, scheme)
      {}

      void
      initialize_vector(VectorType &u) const override
      {
        u.reinit(partitioner);
      }

      void
      project_function(VectorType &u, const dealii::Function<dim> &function) const override
      {
        const unsigned int n_points = n_function_points(static_cast<int>(cells.data.scheme.degree));
        const dealii::QGauss<1> gauss(n_points);
        CellTransfer            transfer(cells.data, n_points);
        dealii::Vector<double>  value(dim);
        for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
          {
            std::vector<Pack> values(dim * transfer.size);
            for (unsigned int lane = 0; lane < cells.n_cells(batch); ++lane)
              {
                // A graded axis has a tanh in each coordinate.
                std::array<std::vector<double>, dim> lines;
                for (unsigned int d = 0; d < dim; ++d)
                  for (unsigned int q = 0; q < n_points; ++q)
                    lines[d].push_back(grid.axes[d].coordinate(
                      grid.cells[batch * n_lanes + lane].position[d], gauss.point(q)[0]));
                for (unsigned int q = 0; q < transfer.size; ++q)
                  {
                    dealii::Point<dim> x;
                    for (unsigned int d = 0, rest = q; d < dim; ++d, rest /= n_points)
                      x[d] = lines[d][rest % n_points];
                    function.vector_value(x, value);
                    for (unsigned int i = 0; i < dim; ++i)
                      values[i * transfer.size + q][lane] = value[i];
                  }
              }
            transfer.velocity_to_modes(values.data(), batches(u) + batch * cell_size);
          }
      }

      void
      to_nodal(VectorType &nodal, const VectorType &u) const override
      {
        std::vector<Pack> values(cells.layout.nodal_size());
        for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
          {
            sweeps.kernels->to_nodes(batches(u) + batch * cell_size, values.data());
            cells.scale(batch, values.data(), true);
            cells.write_velocity(batch, values.data(), nodal);
          }
      }

      void
      from_nodal(VectorType &u, const VectorType &nodal) const override
      {
        std::vector<Pack> values(cells.layout.nodal_size());
        for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
          {
            cells.read_velocity(batch, nodal, values.data());
            cells.scale(batch, values.data(), false);
            sweeps.kernels->from_nodes(values.data(), batches(u) + batch * cell_size);
          }
      }

      double
      inner_product(const VectorType &u, const VectorType &v) const override
      {
        return dealii::Utilities::MPI::sum(sweeps.dot(batches(u), batches(v)), grid.communicator);
      }

      void
      update_coefficients(const VectorType &u, const double time) override
      {
        this->set_state(u, time);
        sweeps.update_coefficients(batches(u));
      }

      double
      apply(VectorType &dst, const VectorType &u, const Terms &weights) const override
      {
        return boundary_sum(sweeps.apply(batches(dst), batches(u), force(), supported(weights)));
      }

      void
      apply_linear_part(VectorType &dst, const VectorType &u, const Terms &weights) const override
      {
        sweeps.apply(batches(dst), batches(u), nullptr, supported(weights), false);
      }

      void
      project(VectorType &u) const override
      {
        sweeps.projection.apply(batches(u));
      }

      void
      project_with_inflow(VectorType &u, const BoundaryValues &g) const override
      {
        sweeps.projection.apply(batches(u), cells.inflow_modes(g));
      }

      void
      compute_pressure(VectorType &nodal, const VectorType &force) const override
      {
        cells.write_pressure(cells.find_pressure(force).data(), nodal);
      }

      std::optional<ViscousSplit>
      split_viscous_term(const VectorType &u) const override
      {
        return cells.collect_split(sweeps.split_viscous_term(batches(u)));
      }

      SpectralRadii
      spectral_radii(const VectorType &u) const override
      {
        const SpectralRadii local = sweeps.spectral_radii(batches(u));
        const double convective = dealii::Utilities::MPI::max(local.convective, grid.communicator);
        return {convective,
                dealii::Utilities::MPI::max(local.stiff, grid.communicator),
                upwind * convective};
      }

      void
      precondition_stiff_terms(VectorType &u, const double factor) const override
      {
        sweeps.precondition_stiff_terms(batches(u), factor);
      }

      LossRates
      evaluate_with_rates(VectorType &dst, const VectorType &u, const double time) override
      {
        this->set_state(u, time);
        const BoxOperator::Budget budget =
          sweeps.evaluate_with_rates(batches(dst), batches(u), force(), supported(this->terms.all));

        LossRates rates;
        for (const TermDefinition &definition : term_definitions)
          rates.by_term[definition.term] =
            dealii::Utilities::MPI::sum(budget.by_term[definition.term], grid.communicator);
        rates.boundary_power = boundary_sum(budget.boundary_power);
        rates.by_term[Term::force] -= this->driving.hold_flow_rate(dst);
        rates.total = -inner_product(u, dst);
        rates.split = cells.collect_split(budget.split);
        return rates;
      }

      EnergyFlow
      perform_stage(VectorType  &u,
                    VectorType  &slope,
                    const double time,
                    const double a,
                    const double b) override
      {
        this->set_state(u, time);
        const Terms           weights = -1 * supported(this->terms.all);
        const double          input   = this->driving.power(u);
        std::array<double, 2> rates =
          sweeps.perform_stage(batches(u), batches(slope), force(), weights, a, b);
        MPI_Allreduce(MPI_IN_PLACE, rates.data(), 2, MPI_DOUBLE, MPI_SUM, grid.communicator);
        const double held = this->driving.hold_flow_rate(slope, &u, b);
        return {rates[0] - held, input + held + rates[1]};
      }

    private:
      void
      take_boundary_values() override
      {
        sweeps.boundary.offsets = cells.ghost_offsets(this->boundary.values);
        sweeps.has_inflow       = this->boundary.has_inflow();
        for (const BoundaryData::Id side : this->boundary.crossed)
          sweeps.boundary.is_open[side] = true;
      }

      /// Over all ranks, of a power that only some boundaries have.
      double
      boundary_sum(const double power) const
      {
        return this->boundary.does_work() ? dealii::Utilities::MPI::sum(power, grid.communicator) :
                                            0;
      }


      const Pack *
      force() const
      {
        const VectorType *field = this->driving.force();
        return field != nullptr ? batches(*field) : nullptr;
      }

      static Terms
      supported(const Terms &weights)
      {
        AssertThrow(has_kernels_for(weights),
                    dealii::ExcMessage("The box kernels lack one of the terms."));
        return weights;
      }

      const BoxCells    cells;
      BoxOperator      &sweeps    = cells.sweeps;
      const BoxGrid    &grid      = cells.grid;
      const std::size_t cell_size = cells.layout.cell_size();
      const double      upwind    = upwind_ratio(cells.data.scheme);

      const std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner =
        cells.make_partitioner(cell_size);
    };
  } // namespace
} // namespace DGDissipation::internal::box


namespace DGDissipation::internal
{
  template <int dim>
  std::unique_ptr<FlowSystem<dim>>
  make_box_system(const Mesh<dim>               &mesh,
                  const dealii::DoFHandler<dim> &nodal_dofs,
                  const SchemeSettings          &scheme)
  {
    return std::make_unique<box::BoxSystem<dim>>(mesh, nodal_dofs, scheme);
  }

  template std::unique_ptr<FlowSystem<2>>
  make_box_system(const Mesh<2> &, const dealii::DoFHandler<2> &, const SchemeSettings &);
  template std::unique_ptr<FlowSystem<3>>
  make_box_system(const Mesh<3> &, const dealii::DoFHandler<3> &, const SchemeSettings &);
} // namespace DGDissipation::internal
