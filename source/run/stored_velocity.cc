#include "run/stored_velocity.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/lac/vector.h>

#include <cmath>
#include <filesystem>
#include <numeric>

#include "base/collective.h"
#include "base/errors.h"
#include "base/text.h"
#include "grid/mesh_size.h"
#include "io/input/entry_names.h"
#include "io/output/output_directory.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Which boundaries are named decides which axes are periodic, but their data do not count.
    Entries
    entries_of_space(const Entries &entries)
    {
      Entries result;
      for (const auto &[name, value] : entries)
        if (section_of(name) == "Mesh" || name == "Discretization/Method" ||
            name == "Discretization/Degree")
          result[name] = value;
        else if (section_of(name) == "Boundaries" && leaf_of(name) == "Type")
          result[name] = "no-slip";
      return result;
    }

    Parameters
    read_space(const CheckpointReader &checkpoint, MPI_Comm communicator)
    {
      std::vector<std::string> overrides;
      for (const auto &[name, value] : entries_of_space(checkpoint.get_header().record.parameters))
        overrides.push_back(std::string(name).append("=").append(value));
      try
        {
          return read_parameters("", overrides, communicator);
        }
      catch (const InputError &error)
        {
          checkpoint.refuse(std::string("this program does not know its mesh. ") + error.what());
        }
    }
  } // namespace


  CheckpointReader
  open_initial_state(const Parameters &parameters, MPI_Comm communicator)
  {
    std::filesystem::path path = parameters.initial_state;
    run_on_root(communicator, [&] {
      if (std::filesystem::is_directory(path))
        path /= OutputDirectory::checkpoint;
      if (!std::filesystem::exists(path))
        throw InputError("Flow/Initial state: " + path.string() + " does not exist.");
    });
    return {broadcast(path, communicator), communicator, "start"};
  }


  bool
  has_same_space(const CheckpointReader &checkpoint,
                 const Entries          &identity,
                 const Entries          &defaults)
  {
    return describe_differences(entries_of_space(checkpoint.get_header().record.parameters),
                                entries_of_space(identity),
                                defaults)
      .empty();
  }


  template <int dim>
  StoredVelocity<dim>::StoredVelocity(const CheckpointReader &checkpoint,
                                      const Parameters       &parameters,
                                      MPI_Comm                communicator)
    : dealii::Function<dim>(dim)
    , checkpoint(checkpoint)
    , parameters(parameters)
    , communicator(communicator)
    , source(read_space(checkpoint, communicator))
    , basis(dealii::Polynomials::generate_complete_Lagrange_basis(
        dealii::QGauss<1>(source.scheme.velocity_degree() + 1).get_points()))
  {
    if (source.dim != dim)
      checkpoint.refuse("it has " + std::to_string(source.dim) + " dimensions.");
    if (!source.mesh.is_box())
      checkpoint.refuse(
        "only the field of a box, graded or not, can be taken to another mesh, method or degree. "
        "That of a mapped or deformed box, a mesh file or local refinement needs the same ones.");

    const auto extent  = domain_extent<dim>(parameters.mesh, communicator);
    double     n_cells = 1;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const Axis   axis    = source.mesh.axis(d);
        const double repeats = extent[d].length / axis.length();
        const bool   fits =
          axis.is_periodic() ?
              std::abs(repeats - std::round(repeats)) < 1e-6 * repeats :
              std::abs(repeats - 1) + std::abs(extent[d].start - axis.start()) / axis.length() < 1e-6;
        if (!fits)
          checkpoint.refuse("its box reaches from " + to_text(axis.start(), 7) + " to " +
                            to_text(axis.start() + axis.length(), 7) + " along " + "xyz"[d] +
                            ", and this mesh from " + to_text(extent[d].start, 7) + " to " +
                            to_text(extent[d].start + extent[d].length, 7) +
                            ". Only a periodic axis may grow, and by a whole factor.");
        n_cells *= axis.n_cells();
      }

    const CheckpointHeader &header = checkpoint.get_header();
    if (static_cast<double>(header.n_cells) != n_cells ||
        header.values_per_cell != dim * dealii::Utilities::fixed_power<dim>(basis.size()))
      checkpoint.refuse("it is damaged: its size is not that of its mesh and degree.");
    if (!checkpoint.is_intact())
      checkpoint.refuse("it is damaged: the checksum of its velocity is wrong.");
  }


  template <int dim>
  const std::vector<double> &
  StoredVelocity<dim>::cell(const std::array<unsigned int, 3> &position) const
  {
    if (const auto known = cache.find(position); known != cache.end())
      return known->second;

    // The points come cell by cell of the new mesh, so few of the old ones are needed at a time.
    constexpr std::size_t max_cached_cells = 1000;
    if (cache.size() == max_cached_cells)
      cache.clear();

    // A rank that threw here would leave the others waiting.
    const auto          &n      = source.mesh.cells;
    std::vector<double> &values = cache[position];
    failure_of([&] {
      values = checkpoint.read_cell((std::uint64_t{position[2]} * n[1] + position[1]) * n[0] +
                                    position[0]);
    });
    has_failed = has_failed || values.empty();
    values.resize(checkpoint.get_header().values_per_cell);

    for (std::size_t i = 0, size = values.size() / dim;
         i < dim && source.scheme.method == Method::hdiv_hdg;
         ++i)
      for (std::size_t q = i * size; q < (i + 1) * size; ++q)
        values[q] /= source.mesh.face_area(dim, position, i);
    return values;
  }


  template <int dim>
  void
  StoredVelocity<dim>::vector_value(const dealii::Point<dim> &point,
                                    dealii::Vector<double>   &values) const
  {
    const std::size_t                                                 n = basis.size();
    std::array<unsigned int, 3>                                       position{};
    std::array<std::array<double, SchemeSettings::max_degree + 2>, 3> factors{{{}, {}, {{1}}}};
    for (unsigned int d = 0; d < dim; ++d)
      {
        const Axis   axis = source.mesh.axis(d);
        const double x =
          point[d] - (axis.is_periodic() ?
                        axis.length() * std::floor((point[d] - axis.start()) / axis.length()) :
                        0);
        position[d]       = axis.cell_at(x);
        const double unit = axis.unit_coordinate(position[d], x);
        for (std::size_t j = 0; j < n; ++j)
          factors[d][j] = basis[j].value(unit);
      }

    const double *line = cell(position).data();
    for (unsigned int i = 0; i < dim; ++i)
      {
        double sum = 0;
        for (std::size_t k = 0; k < (dim == 3 ? n : 1); ++k)
          for (std::size_t j = 0; j < n; ++j, line += n)
            sum += factors[2][k] * factors[1][j] *
                   std::inner_product(line, line + n, factors[0].begin(), 0.);
        values[i] = sum;
      }
  }


  template <int dim>
  double
  StoredVelocity<dim>::mean_along_x() const
  {
    const dealii::QGauss<dim> gauss(basis.size());
    double                    sum = 0;
    for (std::uint64_t index = dealii::Utilities::MPI::this_mpi_process(communicator);
         index < checkpoint.get_header().n_cells;
         index += dealii::Utilities::MPI::n_mpi_processes(communicator))
      {
        std::array<unsigned int, 3> position{};
        double                      share = 1;
        for (std::uint64_t d = 0, rest = index; d < dim; rest /= source.mesh.cells[d++])
          {
            position[d] = rest % source.mesh.cells[d];
            share *= source.mesh.axis(d).cell_size(position[d]) / source.mesh.lengths[d];
          }
        sum += share * std::inner_product(gauss.get_weights().begin(),
                                          gauss.get_weights().end(),
                                          cell(position).begin(),
                                          0.);
      }
    return dealii::Utilities::MPI::sum(sum, communicator);
  }


  template <int dim>
  void
  StoredVelocity<dim>::check_reads() const
  {
    if (dealii::Utilities::MPI::max(has_failed ? 1 : 0, communicator) > 0 ||
        open_initial_state(parameters, communicator).get_header().velocity_checksum !=
          checkpoint.get_header().velocity_checksum)
      checkpoint.refuse("it changed or became unreadable while it was read.");
  }


  template class StoredVelocity<2>;
  template class StoredVelocity<3>;
} // namespace DGDissipation::internal
