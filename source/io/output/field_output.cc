#include "io/output/field_output.h"

#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/data_postprocessor.h>

#include <dg_dissipation/base/compatibility.h>

#include <algorithm>
#include <sstream>

#include "base/collective.h"
#include "files/file.h"
#include "flow/flow_fields.h"

namespace DGDissipation::internal
{
  namespace
  {
    using namespace dealii;

    /// The velocity, the vorticity (a scalar in 2D) and Q = (|Omega|^2 - |S|^2) / 2.
    template <int dim>
    class VelocityQuantities : public DataPostprocessor<dim>
    {
    public:
      std::vector<std::string>
      get_names() const override
      {
        std::vector<std::string> names(dim, "velocity");
        names.insert(names.end(), n_rotations, "vorticity");
        names.emplace_back("q_criterion");
        return names;
      }

      std::vector<DataComponentInterpretation::DataComponentInterpretation>
      get_data_component_interpretation() const override
      {
        std::vector kinds(dim == 3 ? 6 : 2,
                          DataComponentInterpretation::component_is_part_of_vector);
        kinds.resize(dim + n_rotations + 1, DataComponentInterpretation::component_is_scalar);
        return kinds;
      }

      UpdateFlags
      get_needed_update_flags() const override
      {
        return update_values | update_gradients;
      }

      void
      evaluate_vector_field(const DataPostprocessorInputs::Vector<dim> &input,
                            std::vector<Vector<double>>                &output) const override
      {
        for (unsigned int q = 0; q < output.size(); ++q)
          {
            const auto &gradient        = input.solution_gradients[q];
            double      trace_of_square = 0;
            for (unsigned int i = 0; i < dim; ++i)
              {
                output[q][i] = input.solution_values[q][i];
                for (unsigned int j = 0; j < dim; ++j)
                  trace_of_square += gradient[i][j] * gradient[j][i];
              }
            for (unsigned int r = 0; r < n_rotations; ++r)
              {
                const unsigned int i = dim == 2 ? 0 : (r + 1) % 3, j = (i + 1) % dim;
                output[q][dim + r] = gradient[j][i] - gradient[i][j];
              }
            output[q][dim + n_rotations] = -trace_of_square / 2;
          }
      }

    private:
      static constexpr unsigned int n_rotations = dim == 3 ? 3 : 1;
    };


    template <int dim>
    class Pressure : public DataPostprocessorScalar<dim>
    {
    public:
      Pressure()
        : DataPostprocessorScalar<dim>("pressure", update_values)
      {}

      void
      evaluate_vector_field(const DataPostprocessorInputs::Vector<dim> &input,
                            std::vector<Vector<double>>                &output) const override
      {
        for (unsigned int q = 0; q < output.size(); ++q)
          output[q][0] = input.solution_values[q][0];
      }
    };


    std::string
    snapshot_name(const unsigned int number)
    {
      return OutputDirectory::field_prefix + Utilities::int_to_string(number, 5);
    }
  } // namespace


  template <int dim>
  void
  write_fields(const FlowFields<dim>     &fields,
               const std::vector<double> &times,
               const OutputDirectory     &directory)
  {
    const auto &triangulation = fields.mesh->triangulation;
    MPI_Comm    communicator  = compatibility::communicator(triangulation);

    DataOutBase::VtkFlags flags(times.back(), times.size() - 1, /*print_date_and_time=*/false);
    flags.compression_level        = decltype(flags.compression_level)::best_speed;
    flags.write_higher_order_cells = true;

    const VelocityQuantities<dim> velocity_quantities;
    const Pressure<dim>           pressure;
    DataOut<dim>                  data_out;
    data_out.set_flags(flags);
    data_out.attach_dof_handler(*fields.dof_handler);
    data_out.add_data_vector(fields.velocity, velocity_quantities);
    data_out.add_data_vector(fields.pressure, pressure);
    data_out.add_data_vector(
      fields.physical_dissipation, "physical_dissipation", DataOut<dim>::type_cell_data);
    data_out.add_data_vector(
      fields.numerical_dissipation, "numerical_dissipation", DataOut<dim>::type_cell_data);
    for (const auto &[name, rates] : fields.other_dissipation)
      data_out.add_data_vector(rates, name + "_dissipation", DataOut<dim>::type_cell_data);
    data_out.build_patches(
      *fields.mesh->mapping,
      std::max(fields.dof_handler->get_fe().degree, fields.mesh->geometry_degree),
      DataOut<dim>::curved_inner_cells);

    const std::string folder   = OutputDirectory::field_folder + std::string("/");
    const std::string snapshot = snapshot_name(times.size() - 1);
    const auto        piece    = [&](const unsigned int rank) {
      return snapshot + "." + std::to_string(rank) + ".vtu";
    };
    const unsigned int n_cells = triangulation.n_locally_owned_active_cells();

    directory.confirm_claim();
    run_on_root(communicator, [&] { create_folder(directory.path(folder)); });
    run_on_all_ranks(communicator, [&] {
      if (n_cells == 0)
        return;
      std::ostringstream vtu;
      data_out.write_vtu(vtu);
      replace_file(directory.path(folder + piece(triangulation.locally_owned_subdomain())),
                   vtu.str());
    });

    std::vector<unsigned int> cells_by_rank(Utilities::MPI::n_mpi_processes(communicator));
    MPI_Gather(&n_cells, 1, MPI_UNSIGNED, cells_by_rank.data(), 1, MPI_UNSIGNED, 0, communicator);
    std::vector<std::string> pieces;
    for (unsigned int rank = 0; rank < cells_by_rank.size(); ++rank)
      if (cells_by_rank[rank] > 0)
        pieces.push_back(piece(rank));

    std::ostringstream pvtu;
    data_out.write_pvtu_record(pvtu, pieces);
    directory.replace(folder + snapshot + ".pvtu", pvtu.str());
    directory.replace(OutputDirectory::field_index, field_index(times));
  }


  std::string
  field_index(const std::vector<double> &times)
  {
    std::vector<std::pair<double, std::string>> snapshots;
    for (unsigned int i = 0; i < times.size(); ++i)
      snapshots.emplace_back(times[i],
                             OutputDirectory::field_folder + ("/" + snapshot_name(i)) + ".pvtu");

    std::ostringstream pvd;
    DataOutBase::write_pvd_record(pvd, snapshots);
    return pvd.str();
  }


  template void
  write_fields(const FlowFields<2> &, const std::vector<double> &, const OutputDirectory &);

  template void
  write_fields(const FlowFields<3> &, const std::vector<double> &, const OutputDirectory &);
} // namespace DGDissipation::internal
