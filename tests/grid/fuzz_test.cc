#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <vector>

#include "../support/mutations.h"
#include "grid/mesh_loading.h"
#include "run_gmsh.h"

namespace
{
  template <int dim>
  void
  fuzz_mesh_reader()
  {
    using namespace DGDissipation::internal;
    using namespace DGDissipation::test_meshes;

    // A physical group leaves out the boundary elements, so that more mutations hit the cells.
    const std::string        cells_only = " -setnumber groups 2";
    std::vector<std::string> seeds;
    for (const std::string format :
         {"-format msh22", "-format msh41", "-format msh22 -bin", "-format msh41 -bin"})
      {
        seeds.push_back(run_gmsh("box.geo", dim, format + cells_only + " -setnumber cells 2"));
        seeds.push_back(run_gmsh(
          "box.geo", dim, format + cells_only + " -setnumber cells 1" + order_options(3, true)));
        seeds.push_back(
          run_gmsh("box.geo", dim, format + cells_only + " -setnumber cells 1 -setnumber names 1"));
        seeds.push_back(
          run_gmsh("disc_in_box.geo",
                   dim,
                   format + " -save_parametric -setnumber cells 1" + order_options(2, false)));
      }

    const auto counts = DGDissipation::testing::fuzz(seeds, [](const std::string &bytes) {
      // The size of the file picks the boundaries.
      MeshSettings settings;
      for (unsigned int d = 0; d < 3; ++d)
        settings.ends[d] =
          (bytes.size() >> d) % 2 == 0 ? BoundaryKind::periodic : BoundaryKind::free_slip;
      if (bytes.find("inlet") != std::string::npos)
        settings.boundaries = {{"inlet"}};
      const auto mesh = make_coarse_mesh<dim>(bytes, settings);
      EXPECT_TRUE(std::isfinite(mesh.volume) && mesh.volume > 0);
    });
    EXPECT_GT(counts.accepted, 0U);
    EXPECT_GT(counts.refused, 0U);
  }

  TEST(MeshFuzzing, ReaderSurvivesDamagedFilesIn2D)
  {
    fuzz_mesh_reader<2>();
  }

  TEST(MeshFuzzing, ReaderSurvivesDamagedFilesIn3D)
  {
    fuzz_mesh_reader<3>();
  }
} // namespace
