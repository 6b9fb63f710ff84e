#ifndef dg_dissipation_tests_grid_mesh_checks_h
#define dg_dissipation_tests_grid_mesh_checks_h

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "base/errors.h"
#include "grid/mesh.h"
#include "mesh_file.h"

namespace DGDissipation::test_meshes
{
  using namespace dealii;
  using namespace DGDissipation::internal;

  constexpr double two_pi = 2 * numbers::PI;

  struct Measures
  {
    double n_cells   = 0;
    double volume    = 0;
    double wall_area = 0;

    /// The volume of the largest cell, divided by that of the smallest.
    double volume_ratio = 0;
  };

  template <int dim>
  Measures
  measure(const MeshSettings &settings)
  {
    const Mesh<dim>       mesh(settings, 3, MPI_COMM_WORLD);
    const FE_Nothing<dim> element;
    FEValues<dim>         values(*mesh.mapping, element, QGauss<dim>(5), update_JxW_values);

    double volume = 0, wall_area = 0, smallest = 1e300, largest = 0;
    for (const auto &cell : mesh.triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(cell);
          double cell_volume = 0;
          for (const double weight : values.get_JxW_values())
            cell_volume += weight;
          volume += cell_volume;
          smallest = std::min(smallest, cell_volume);
          largest  = std::max(largest, cell_volume);

          for (const unsigned int f : cell->face_indices())
            if (cell->at_boundary(f) && !cell->has_periodic_neighbor(f))
              wall_area += cell->face(f)->measure();
        }
    return {double(mesh.triangulation.n_global_active_cells()),
            Utilities::MPI::sum(volume, MPI_COMM_WORLD),
            Utilities::MPI::sum(wall_area, MPI_COMM_WORLD),
            Utilities::MPI::max(largest, MPI_COMM_WORLD) /
              Utilities::MPI::min(smallest, MPI_COMM_WORLD)};
  }

  template <int dim>
  void
  expect_refusal(const MeshSettings &settings, const std::string &cause)
  {
    try
      {
        const Mesh<dim> mesh(settings, 3, MPI_COMM_WORLD);
        ADD_FAILURE() << "Accepted a mesh that should fail with: " << cause;
      }
    catch (const InputError &error)
      {
        EXPECT_PRED_FORMAT2(::testing::IsSubstring, cause, error.what());
      }
  }

  inline MeshSettings
  settings_for(const std::string &file_name)
  {
    MeshSettings settings;
    settings.file = file_name;
    return settings;
  }

  template <int dim>
  void
  expect_file_refusal(const std::string &text, const std::string &cause)
  {
    const MeshFile file(text);
    expect_refusal<dim>(settings_for(file.name), cause);
  }
} // namespace DGDissipation::test_meshes

#endif
