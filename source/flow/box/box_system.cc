#include "flow/box/box_system.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_accessor.h>

#include <deal.II/lac/vector.h>

#include <dg_dissipation/base/compatibility.h>

#include <map>

#include "flow/box/box_operator.h"
#include "flow/box/box_terms.h"
#include "flow/box/cell_transfer.h"
#include "flow/box/lines.h"
#include "flow/box/metric_projection.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    /// Lets deal.II's meshes and vectors meet BoxOperator, which knows neither.
    template <int dim>
    class BoxSystem final : public BoxFlowSystem<dim>
    {
    public:
      using VectorType = typename FlowSystem<dim>::VectorType;

      BoxSystem(const Mesh<dim>               &mesh,
                const dealii::DoFHandler<dim> &nodal_dofs,
                const SchemeSettings          &scheme)
        : BoxFlowSystem<dim>(ActiveTerms(scheme))
        , sweeps(collect_cells(mesh, nodal_dofs), scheme)
        , partitioner(std::make_shared<dealii::Utilities::MPI::Partitioner>(
            grid.n_batches() * cell_size * n_lanes, 0, grid.communicator))
      {}

      void
      initialize_vector(VectorType &u) const override
      {
        u.reinit(partitioner);
      }

      void
      project_function(VectorType &u, const dealii::Function<dim> &function) const override
      {
        const unsigned int        n_points = data.scheme.degree + 8;
        const dealii::QGauss<dim> gauss(n_points);
        CellTransfer              transfer(data, n_points);
        dealii::Vector<double>    value(dim);
        for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
          {
            std::vector<Simd> values(dim * transfer.size);
            for (unsigned int lane = 0; lane < n_cells(batch); ++lane)
              for (unsigned int q = 0; q < gauss.size(); ++q)
                {
                  dealii::Point<dim> x = gauss.point(q);
                  for (unsigned int d = 0; d < dim; ++d)
                    x[d] =
                      grid.axes[d].coordinate(grid.cells[batch * n_lanes + lane].position[d], x[d]);
                  function.vector_value(x, value);
                  for (unsigned int i = 0; i < dim; ++i)
                    values[i * transfer.size + q][lane] = value[i];
                }
            transfer.velocity_to_modes(values.data(), batches(u) + batch * cell_size);
          }
      }

      void
      to_nodal(VectorType &nodal, const VectorType &u) const override
      {
        std::vector<Simd> values(dim * n_nodes);
        for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
          {
            sweeps.kernels->to_nodes(batches(u) + batch * cell_size, values.data());
            scale_components(batch, values, true);
            write_cells(batch, values, nodal);
          }
      }

      void
      from_nodal(VectorType &u, const VectorType &nodal) const override
      {
        std::vector<Simd> values(dim * n_nodes);
        for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
          {
            read_cells(batch, nodal, values);
            scale_components(batch, values, false);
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
        this->driving.update(time);
        sweeps.update_coefficients(batches(u));
      }

      void
      apply(VectorType &dst, const VectorType &u, const Terms &weights) const override
      {
        sweeps.apply(batches(dst), batches(u), force(), supported(weights));
      }

      void
      project(VectorType &u) const override
      {
        sweeps.projection.apply(batches(u));
      }

      void
      set_metric(const VectorType &diagonal, const VectorType &coupling) override
      {
        std::vector<Simd> metric, values(dim * n_nodes);
        metric.reserve(2 * values.size() * grid.n_batches());
        for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
          for (const VectorType *entries : {&diagonal, &coupling})
            {
              read_cells(batch, *entries, values);
              metric.insert(metric.end(), values.begin(), values.end());
            }
        metric_projection = std::make_unique<MetricProjection>(sweeps, std::move(metric));
      }

      void
      project_with_metric(VectorType                        &w,
                          VectorType                        &load,
                          const std::function<bool(double)> &is_done) const override
      {
        metric_projection->solve(batches(w), batches(load), is_done);
      }

      void
      compute_pressure(VectorType &nodal, const VectorType &force) const override
      {
        CellTransfer      transfer(data, data.layout.n.along);
        const std::size_t n_modes = data.layout.cube(data.layout.n.pressure).size();

        // The multiplier of the projection is minus the pressure.
        std::vector<Simd> pressure(grid.n_batches() * n_modes);
        const auto        collect = [&](const std::size_t batch, const Simd *p) {
          for (std::size_t a = 0; a < n_modes; ++a)
            pressure[batch * n_modes + a] -= p[a];
        };
        VectorType copy = force;
        sweeps.projection.apply(batches(copy), {}, collect, collect);

        const dealii::QGauss<dim> gauss(data.layout.n.along);
        std::vector<Simd>         values(dim * n_nodes);
        double                    sum = 0;
        for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
          {
            transfer.pressure_to_points(&pressure[batch * n_modes], values.data());
            write_cells(batch, values, nodal);
            for (unsigned int q = 0; q < n_nodes; ++q)
              sum += gauss.weight(q) * sum_lanes(sweeps.geometry[batch].volume * values[q]);
          }

        double mean = dealii::Utilities::MPI::sum(sum, grid.communicator);
        for (const Axis &axis : grid.axes)
          mean /= axis.length();
        for (const unsigned int first : first_dofs)
          for (unsigned int q = 0; q < n_nodes; ++q)
            nodal.local_element(first + q) -= mean;
      }

      std::optional<ViscousSplit>
      split_viscous_term(const VectorType &u) const override
      {
        const auto [physical, numerical, broken, curl, divergence] =
          sweeps.split_viscous_term(batches(u));
        std::vector<double> sums{physical, numerical, broken, curl, divergence};
        dealii::Utilities::MPI::sum(sums, grid.communicator, sums);
        return ViscousSplit{sums[0], sums[1], sums[2], sums[3], sums[4]};
      }

      SpectralRadii
      spectral_radii(const VectorType &u) const override
      {
        const SpectralRadii local = sweeps.spectral_radii(batches(u));
        return {dealii::Utilities::MPI::max(local.convective, grid.communicator),
                dealii::Utilities::MPI::max(local.stiff, grid.communicator)};
      }

      void
      precondition_stiff_terms(VectorType &u, const double factor) const override
      {
        sweeps.precondition_stiff_terms(batches(u), factor);
      }

      double
      perform_stage(VectorType  &u,
                    VectorType  &slope,
                    const double time,
                    const double a,
                    const double b) override
      {
        this->driving.update(time);
        const Terms  weights = -1 * supported(this->terms.all);
        const double loss    = dealii::Utilities::MPI::sum(
          sweeps.perform_stage(batches(u), batches(slope), force(), weights, a, b),
          grid.communicator);
        return loss - this->driving.hold_flow_rate(slope, &u, b);
      }

    private:
      static Simd *
      batches(VectorType &u)
      {
        return reinterpret_cast<Simd *>(u.begin());
      }

      static const Simd *
      batches(const VectorType &u)
      {
        return reinterpret_cast<const Simd *>(u.begin());
      }

      const Simd *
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

      /// Also fills first_dofs.
      BoxGrid
      collect_cells(const Mesh<dim> &mesh, const dealii::DoFHandler<dim> &nodal_dofs)
      {
        BoxGrid box;
        box.dim          = dim;
        box.communicator = compatibility::communicator(mesh.triangulation);
        box.rank         = dealii::Utilities::MPI::this_mpi_process(box.communicator);
        box.n_ranks      = dealii::Utilities::MPI::n_mpi_processes(box.communicator);
        for (unsigned int d = 0; d < dim; ++d)
          box.axes[d] = mesh.settings.axis(d);

        std::map<std::uint64_t, std::pair<BoxGrid::Cell, unsigned int>> sorted;
        for (const auto &cell : nodal_dofs.active_cell_iterators())
          if (cell->is_locally_owned())
            {
              BoxGrid::Cell entry{};
              std::copy_n(mesh.position(cell).begin(), dim, entry.position.begin());
              for (const unsigned int face : cell->face_indices())
                if (box.neighbor(entry.position, face / 2, face % 2))
                  entry.neighbor_ranks[face] =
                    cell->neighbor_or_periodic_neighbor(face)->subdomain_id();
              sorted[box.index(entry.position)] = {
                entry, nodal_dofs.locally_owned_dofs().index_within_set(cell->dof_index(0))};
            }
        for (const auto &[index, cell] : sorted)
          {
            box.cells.push_back(cell.first);
            first_dofs.push_back(cell.second);
          }
        return box;
      }

      unsigned int
      n_cells(const std::size_t batch) const
      {
        return std::min<std::size_t>(n_lanes, grid.cells.size() - batch * n_lanes);
      }

      /// Between physical components and those on the unit cell, which Method::hdiv_hdg stores.
      void
      scale_components(const std::size_t  batch,
                       std::vector<Simd> &values,
                       const bool         to_unit_cell) const
      {
        for (unsigned int i = 0; i < dim && !data.layout.is_dg; ++i)
          {
            const Simd area   = sweeps.geometry[batch].volume * sweeps.geometry[batch].inverse_h[i];
            const Simd factor = to_unit_cell ? area : 1. / area;
            std::for_each_n(
              &values[i * n_nodes], n_nodes, [factor](Simd &value) { value *= factor; });
          }
      }

      void
      write_cells(const std::size_t batch, const std::vector<Simd> &values, VectorType &nodal) const
      {
        for (unsigned int lane = 0; lane < n_cells(batch); ++lane)
          {
            double *entry = nodal.begin() + first_dofs[batch * n_lanes + lane];
            for (const Simd &value : values)
              *entry++ = value[lane];
          }
      }

      /// The lanes without a cell become zero.
      void
      read_cells(const std::size_t batch, const VectorType &nodal, std::vector<Simd> &values) const
      {
        const unsigned int                  n_used = n_cells(batch);
        std::array<const double *, n_lanes> entries{};
        for (unsigned int lane = 0; lane < n_used; ++lane)
          entries[lane] = nodal.begin() + first_dofs[batch * n_lanes + lane];
        for (std::size_t i = 0; i < values.size(); ++i)
          {
            Simd::Lanes lanes{};
            DG_DISSIPATION_UNROLL
            for (unsigned int lane = 0; lane < n_lanes; ++lane)
              lanes[lane] = lane < n_used ? entries[lane][i] : 0;
            values[i] = lanes;
          }
      }

      /// Where each cell starts in a nodal vector.
      std::vector<unsigned int> first_dofs;

      /// Holds buffers, which even the functions that change no field write to.
      mutable BoxOperator               sweeps;
      std::unique_ptr<MetricProjection> metric_projection;

      const BoxGrid    &grid      = sweeps.grid;
      const KernelData &data      = sweeps.data;
      const std::size_t cell_size = data.layout.cell_size();
      const std::size_t n_nodes   = data.layout.cube(data.layout.n.along).size();

      const std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
    };
  } // namespace
} // namespace DGDissipation::internal::box


namespace DGDissipation::internal
{
  template <int dim>
  std::unique_ptr<BoxFlowSystem<dim>>
  make_box_system(const Mesh<dim>               &mesh,
                  const dealii::DoFHandler<dim> &nodal_dofs,
                  const SchemeSettings          &scheme)
  {
    return std::make_unique<box::BoxSystem<dim>>(mesh, nodal_dofs, scheme);
  }

  template std::unique_ptr<BoxFlowSystem<2>>
  make_box_system(const Mesh<2> &, const dealii::DoFHandler<2> &, const SchemeSettings &);
  template std::unique_ptr<BoxFlowSystem<3>>
  make_box_system(const Mesh<3> &, const dealii::DoFHandler<3> &, const SchemeSettings &);
} // namespace DGDissipation::internal
