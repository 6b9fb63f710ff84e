#include "grid/mesh_size.h"
#include "mesh_checks.h"

namespace
{
  using namespace DGDissipation::test_meshes;

  TEST(Meshes, BoxHasItsCellsVolumeAndWalls)
  {
    for (const auto &cells : {std::array<unsigned int, 3>{{1, 1, 1}}, {{3, 1, 2}}, {{4, 8, 12}}})
      {
        MeshSettings settings;
        settings.cells   = cells;
        settings.lengths = {{1, 2, 5}};
        settings.ends[1] = BoundaryKind::free_slip;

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
        settings.refinement_region = [](const auto &x) {
          return 3 - x[0] - x[1] / 2;
        };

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
    settings.refinement_region = [](const auto &x) {
      return dealii::numbers::PI / 4 - x[0];
    };
    settings.local_refinements = 2;

    // One column is refined twice, and its right neighbor once. The one across the period is
    // refined once, and its nearer half twice.
    EXPECT_EQ(measure<2>(settings).n_cells, 8 * (16 + 4 + (8 + 2) + 5));
    EXPECT_GE(estimate_n_cells<2>(settings), 8 * (16 + 4 + (8 + 2) + 5));
    EXPECT_LT(estimate_n_cells<2>(settings), 64 * 16 / 2);

    settings.refinement_region = nullptr;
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
    expect("no cell", [](auto &s) {
      s.local_refinements = 1, s.refinement_region = [](const auto &x) {
        return -x[0];
      };
    });
  }
} // namespace
