#include "grid/mesh.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <gtest/gtest.h>

#include <filesystem>

#include "base/errors.h"
#include "grid/mesh_size.h"
#include "mesh_file.h"

namespace
{
  using namespace dealii;
  using namespace DGDissipation::internal;
  using DGDissipation::test_meshes::MeshFile;
  using DGDissipation::test_meshes::TestMesh;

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
        EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, error.what());
      }
  }

  MeshSettings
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

  std::string
  replaced(std::string text, const std::string &old_part, const std::string &new_part)
  {
    return text.replace(text.find(old_part), old_part.size(), new_part);
  }

  TEST(Meshes, BoxHasItsCellsVolumeAndWalls)
  {
    for (const auto &cells : {std::array<unsigned int, 3>{{1, 1, 1}}, {{3, 1, 2}}, {{4, 8, 12}}})
      {
        MeshSettings settings;
        settings.cells    = cells;
        settings.lengths  = {{1, 2, 5}};
        settings.periodic = {{true, false, true}};

        const Measures box = measure<3>(settings);
        EXPECT_EQ(box.n_cells, cells[0] * cells[1] * cells[2]);
        EXPECT_EQ(box.n_cells, estimate_n_cells<3>(settings));
        EXPECT_NEAR(box.volume, 10, 1e-12);
        EXPECT_NEAR(box.wall_area, 2 * 5, 1e-12);

        const Measures rectangle = measure<2>(settings);
        EXPECT_EQ(rectangle.n_cells, cells[0] * cells[1]);
        EXPECT_NEAR(rectangle.wall_area, 2, 1e-12);
      }
  }

  TEST(Meshes, PartitionIsBalancedAndCompact)
  {
    MeshSettings settings;
    settings.cells = {{16, 16, 16}};
    const Mesh<3> mesh(settings, 1, MPI_COMM_WORLD);

    const unsigned int n_ranks = Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
    EXPECT_NEAR(mesh.triangulation.n_locally_owned_active_cells(), 4096. / n_ranks, 8);
    for (const auto &cell : mesh.triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const auto position = mesh.position(cell);
          for (unsigned int d = 0; d < 3; ++d)
            EXPECT_NEAR((position[d] + 0.5) * two_pi / 16, cell->center()[d], 1e-12);
          EXPECT_TRUE(n_ranks != 2 || position[2] / 8 == cell->subdomain_id());
        }
  }

  TEST(Meshes, DeformationLeavesNoGapsEvenAtHangingNodes)
  {
    MeshSettings settings;
    settings.cells       = {{3, 4, 3}};
    settings.deformation = 0.05;
    for (const unsigned int n_refinements : {0, 1})
      {
        settings.local_refinements = n_refinements;
        settings.refinement_region = "3 - x - y / 2";

        const Measures box = measure<3>(settings);
        EXPECT_NEAR(box.volume, std::pow(two_pi, 3), 1e-10);
        EXPECT_GT(box.volume_ratio, 1.2);
        EXPECT_NEAR(measure<2>(settings).volume, std::pow(two_pi, 2), 1e-11);
      }
  }

  TEST(Meshes, LocalRefinementFollowsTheRegion)
  {
    MeshSettings settings;
    settings.cells             = {{8, 8, 1}};
    settings.refinement_region = "pi / 4 - x";
    settings.local_refinements = 2;

    // One column is refined twice, and its right neighbor once. The one across the period is
    // refined once, and its nearer half twice.
    EXPECT_EQ(measure<2>(settings).n_cells, 8 * (16 + 4 + (8 + 2) + 5));
    EXPECT_GE(estimate_n_cells<2>(settings), 8 * (16 + 4 + (8 + 2) + 5));
    EXPECT_LT(estimate_n_cells<2>(settings), 64 * 16 / 2);

    settings.refinement_region = "1";
    settings.local_refinements = 12;
    EXPECT_EQ(estimate_n_cells<2>(settings), 64 * std::pow(4, 12));
  }

  TEST(Meshes, BadSettingsAreRefused)
  {
    const auto expect = [](const std::string &cause, const auto &change) {
      MeshSettings settings;
      settings.cells = {{4, 4, 4}};
      change(settings);
      expect_refusal<2>(settings, cause);
      expect_refusal<3>(settings, cause);
    };
    expect("at least one cell", [](auto &s) { s.cells[1] = 0; });
    expect("more cells", [](auto &s) { s.cells.fill(1U << 20); });
    expect("positive and finite", [](auto &s) { s.lengths[0] = -1; });
    expect("inverted", [](auto &s) { s.deformation = 0.2; });
    expect("inverted", [](auto &s) { s.deformation = -0.2; });
    expect("box only", [](auto &s) { s.deformation = 0.05, s.file = "any.msh"; });
    expect("at most", [](auto &s) { s.local_refinements = 40; });
    expect("no cell", [](auto &s) { s.local_refinements = 1, s.refinement_region = "-x"; });
    expect("expression", [](auto &s) { s.local_refinements = 1, s.refinement_region = "x +"; });
  }

  TEST(Meshes, FileWithRotatedCellsIsPeriodic)
  {
    const MeshFile file(TestMesh::unstructured(3, 2).rotate_cells().text());
    MeshSettings   settings = settings_for(file.name);

    const Measures periodic = measure<3>(settings);
    EXPECT_EQ(periodic.n_cells, 8 * 24);
    EXPECT_EQ(estimate_n_cells<3>(settings), 8 * 24);
    EXPECT_NEAR(periodic.volume, std::pow(two_pi, 3), 1e-10);
    EXPECT_EQ(periodic.wall_area, 0);

    settings.periodic[1] = false;
    EXPECT_NEAR(measure<3>(settings).wall_area, 2 * std::pow(two_pi, 2), 1e-10);
  }

  TEST(Meshes, PeriodicSidesMayBeCurvedAndRounded)
  {
    TestMesh mesh = TestMesh::lattice(2, 5);
    for (auto &x : mesh.nodes)
      x = {{x[0] + 0.3 * std::sin(x[1]), x[1] + 0.2 * std::cos(x[0]) + 1e-8 * x[0], 0}};
    const MeshFile file(mesh.text());

    const Measures measures = measure<2>(settings_for(file.name));
    EXPECT_NEAR(measures.volume, two_pi * two_pi, 1e-6);
    EXPECT_EQ(measures.wall_area, 0);
  }

  TEST(Meshes, ReadsVersion41WithClockwiseCells)
  {
    const MeshFile file("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
                        "$PhysicalNames\n1\n2 1 \"the fluid\"\n$EndPhysicalNames\n"
                        "$Nodes\n2 6 1 60\n"
                        "0 1 0 4\n1\n2\n3\n4\n0 0 0\n3 0 0\n3 1 0\n0 1 0\n"
                        "1 1 1 2\n50\n60\n1 0 0 0.3\n1 1 0 0.3\n$EndNodes\n"
                        "$Elements\n2 3 1 3\n1 1 1 1\n1 1 50\n"
                        "2 1 3 2\n2 1 4 60 50\n3 50 60 3 2\n$EndElements\n");

    const Measures measures = measure<2>(settings_for(file.name));
    EXPECT_NEAR(measures.volume, 3, 1e-13);
    EXPECT_NEAR(measures.volume_ratio, 2, 1e-13);
  }

  TEST(Meshes, BadGeometryIsRefused)
  {
    const auto expect = [](const std::string &cause, const auto &damage) {
      for (const unsigned int dim : {2, 3})
        {
          TestMesh mesh = TestMesh::lattice(dim, 3);
          damage(mesh);
          (dim == 2 ? expect_file_refusal<2> : expect_file_refusal<3>)(mesh.text(), cause);
        }
    };
    expect("inverted", [](TestMesh &mesh) { mesh.nodes[mesh.cells[0].back()][0] += 3; });
    expect("inverted", [](TestMesh &mesh) {
      for (unsigned int v = 0; v < mesh.cells[4].size(); v += 2)
        std::swap(mesh.cells[4][v], mesh.cells[4][v + 1]);
    });
    expect("do not match along x", [](TestMesh &mesh) { mesh.nodes[mesh.cells[0][2]][1] += 0.1; });
    expect("More than two cells", [](TestMesh &mesh) { mesh.cells.push_back(mesh.cells[4]); });
    expect("a gap",
           [](TestMesh &mesh) { mesh.cells.erase(mesh.cells.begin() + mesh.cells.size() / 2); });
  }

  TEST(Meshes, BadFilesAreRefused)
  {
    const std::string square = TestMesh::lattice(2, 1).text();
    const std::string cube   = TestMesh::lattice(3, 1).text();

    expect_file_refusal<3>(replaced(cube, "1 5 2 0 1", "1 4 2 0 1"), "tetrahedra");
    expect_file_refusal<3>(replaced(cube, "1 5 2 0 1", "1 6 2 0 1"), "prisms");
    expect_file_refusal<3>(replaced(cube, "1 5 2 0 1", "1 12 2 0 1"), "first order");
    expect_file_refusal<2>(replaced(square, "1 3 2 0 1", "1 2 2 0 1"), "triangles");
    expect_file_refusal<2>(cube, "dimension is set to 2");
    expect_file_refusal<3>(square, "dimension is set to 3");
    expect_file_refusal<2>(replaced(square, "1 0 0 0", "1 0 0 1"), "one plane");

    expect_file_refusal<3>("", "not a Gmsh file");
    expect_file_refusal<3>(replaced(cube, "2.2 0", "2.2 1"), "binary");
    expect_file_refusal<3>(replaced(cube, "2.2 0", "3.0 0"), "versions");
    expect_file_refusal<3>(replaced(cube, "1 0 0 0", "1 nan 0 0"), "line 6");
    expect_file_refusal<3>(replaced(cube, "1 0 0 0", "9 0 0 0"), "node 1 is not defined");
    expect_file_refusal<3>(replaced(cube, "1 0 0 0", "2 0 0 0"), "twice");
    expect_file_refusal<3>(replaced(cube, "$Nodes\n8", "$Nodes\n99999999999999"), "malformed");
    for (std::size_t length = 12; length + 1 < cube.size(); length += 13)
      expect_file_refusal<3>(cube.substr(0, length), "");

    expect_refusal<3>(settings_for("no such file.msh"), "does not exist");
    expect_refusal<3>(settings_for("."), "not a regular file");

    const MeshFile huge(cube);
    std::filesystem::resize_file(huge.name, 300U << 20);
    expect_refusal<3>(settings_for(huge.name), "larger than");
  }
} // namespace
