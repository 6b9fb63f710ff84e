#include "grid/mesh_size.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <random>
#include <sstream>

#include "base/errors.h"
#include "grid/box_map.h"
#include "grid/mesh_loading.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    constexpr unsigned int max_sample_size = 1U << 15;

    /// Cells that stand for #n_cells cells. Each is taken as a parallelepiped.
    template <int dim>
    struct CellSample
    {
      struct Cell
      {
        Point<dim> center;

        /// One row per axis of the cell.
        Tensor<2, dim> edges;
      };

      std::vector<Cell> cells;
      double            n_cells = 1;
    };

    template <int dim>
    CellSample<dim>
    sample_box(const MeshSettings &settings)
    {
      CellSample<dim> sample;
      for (unsigned int d = 0; d < dim; ++d)
        sample.n_cells *= settings.cells[d];

      const bool      is_complete = sample.n_cells <= max_sample_size;
      std::mt19937_64 random;
      sample.cells.resize(is_complete ? sample.n_cells : max_sample_size);
      for (unsigned int c = 0; c < sample.cells.size(); ++c)
        {
          std::uint64_t index = is_complete ? c : random();
          for (unsigned int d = 0; d < dim; ++d)
            {
              const Axis axis             = settings.axis(d);
              sample.cells[c].center[d]   = axis.coordinate(index % axis.n_cells(), 0.5);
              sample.cells[c].edges[d][d] = axis.cell_size(index % axis.n_cells());
              index /= axis.n_cells();
            }
        }
      return sample;
    }

    template <int dim>
    CellSample<dim>
    sample_file(const CoarseMesh<dim> &mesh)
    {
      CellSample<dim> sample;
      sample.n_cells = mesh.cells.size();
      for (const auto &vertices : mesh.cells)
        {
          auto &cell = sample.cells.emplace_back();
          for (unsigned int v = 0; v < vertices.size(); ++v)
            {
              const Point<dim> share = mesh.vertices[vertices[v]] / double(vertices.size());
              cell.center += share;
              for (unsigned int d = 0; d < dim; ++d)
                cell.edges[d] += ((v >> d) % 2 == 0 ? -2. : 2.) * share;
            }
        }
      return sample;
    }

    /// The children of those cells whose center lies in the refinement region.
    template <int dim>
    CellSample<dim>
    sample_children(const CellSample<dim> &sample, const MeshSettings &settings)
    {
      auto parents = sample.cells;
      parents.erase(std::remove_if(parents.begin(),
                                   parents.end(),
                                   [&](const auto &cell) {
                                     return !settings.is_in_refinement_region(cell.center);
                                   }),
                    parents.end());

      CellSample<dim> children;
      children.n_cells = sample.n_cells * (1U << dim) * parents.size() / sample.cells.size();

      std::shuffle(parents.begin(), parents.end(), std::mt19937_64());
      parents.resize(std::min<std::size_t>(parents.size(), max_sample_size >> dim));
      for (const auto &parent : parents)
        for (unsigned int c = 0; c < (1U << dim); ++c)
          {
            auto &child = children.cells.emplace_back(parent);
            child.edges /= 2;
            for (unsigned int d = 0; d < dim; ++d)
              child.center += ((c >> d) % 2 - 0.5) * child.edges[d];
          }
      return children;
    }
  } // namespace

  template <int dim>
  double
  estimate_n_cells(const MeshSettings &settings, const MPI_Comm communicator)
  {
    auto   sample  = settings.file.empty() ?
                       sample_box<dim>(settings) :
                       sample_file(load_coarse_mesh<dim>(settings, communicator));
    double n_cells = sample.n_cells;
    if (settings.local_refinements == 0)
      return n_cells;

    const double n_if_all_refined = n_cells * std::pow(1U << dim, settings.local_refinements);

    for (unsigned int level = 0; level < settings.local_refinements; ++level)
      {
        if (sample.cells.empty() || !std::isfinite(n_cells))
          break;
        sample = sample_children(sample, settings);

        // Neighbors are refined too, so that they differ by one level at most. Around a large
        // region they are fewer than the cells inside, and around a small one at most 3^dim.
        n_cells += 2 * sample.n_cells + std::pow(6, dim);
      }
    return std::min(n_cells, n_if_all_refined);
  }

  void
  check_stretching(const Axis &axis)
  {
    // The projection loses about as many digits as this ratio has.
    constexpr double smallest_share = 1e-6;
    if (!axis.is_graded() || axis.cell_size(0) >= smallest_share * axis.length())
      return;

    std::ostringstream message;
    message << std::setprecision(2) << "The stretching collapses the outermost of "
            << axis.n_cells() << " cells to " << axis.cell_size(0) / axis.length()
            << " of the length, and the limit is " << smallest_share
            << ". Values between 1 and 3 are usual.";
    throw InputError(message.str());
  }

  template <int dim>
  std::array<AxisExtent, dim>
  domain_extent(const MeshSettings &settings, const MPI_Comm communicator)
  {
    if (!settings.file.empty())
      return load_coarse_mesh<dim>(settings, communicator).extent;

    std::array<AxisExtent, dim> extent;
    for (unsigned int d = 0; d < dim; ++d)
      extent[d] = {settings.origin[d], settings.lengths[d]};
    if (settings.mapping)
      {
        const BoxMap<dim> map(settings);
        for (unsigned int d = 0; d < dim; ++d)
          extent[d] = {map.bounds.lower_bound(d),
                       map.periods[d][d] != 0 ? std::abs(map.periods[d][d]) :
                                                map.bounds.side_length(d)};
      }
    return extent;
  }

  template double
  estimate_n_cells<2>(const MeshSettings &, MPI_Comm);
  template double
  estimate_n_cells<3>(const MeshSettings &, MPI_Comm);
  template std::array<AxisExtent, 2>
  domain_extent<2>(const MeshSettings &, MPI_Comm);
  template std::array<AxisExtent, 3>
  domain_extent<3>(const MeshSettings &, MPI_Comm);
} // namespace DGDissipation::internal
