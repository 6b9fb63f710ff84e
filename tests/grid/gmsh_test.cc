// The forms in which Gmsh saves one and the same box.

#include "mesh_checks.h"
#include "run_gmsh.h"

namespace
{
  using namespace DGDissipation::test_meshes;

  /// A node in the wrong place of its cell would make the box count as curved, or as inverted.
  template <int dim>
  void
  expect_straight_box(const std::string &options)
  {
    SCOPED_TRACE(std::to_string(dim) + "D, " + options);
    const MeshFile  file(run_gmsh("box.geo", dim, "-setnumber cells 2 " + options));
    const Mesh<dim> mesh(settings_for(file.name), 3, MPI_COMM_WORLD);

    EXPECT_EQ(mesh.triangulation.n_global_active_cells(), 1U << dim);
    EXPECT_EQ(mesh.geometry_degree, 1U);
    EXPECT_NEAR(mesh.volume, std::pow(two_pi, dim), 1e-10);
    for (const auto &cell : mesh.triangulation.active_cell_iterators())
      EXPECT_NEAR(cell->measure(), std::pow(numbers::PI, dim), 1e-9);
  }

  TEST(GmshFiles, EveryFormatIsRead)
  {
    for (const std::string format :
         {"-format msh22", "-format msh41", "-format msh22 -bin", "-format msh41 -bin"})
      for (const char *const options :
           {"", " -save_parametric -order 2", " -setnumber groups 3", " -part 2"})
        {
          expect_straight_box<2>(format + options);
          expect_straight_box<3>(format + options);
        }
  }

  template <int dim>
  void
  expect_named_sides(const std::string &options)
  {
    SCOPED_TRACE(std::to_string(dim) + "D, " + options);
    const MeshFile file(run_gmsh(
      "box.geo", dim, "-setnumber cells 2 -setnumber groups 1 -setnumber names 1 " + options));
    MeshSettings   settings = settings_for(file.name);
    settings.boundaries     = {{"17", BoundaryKind::no_slip},
                               {"Inlet", BoundaryKind::free_slip},
                               {"xmax", BoundaryKind::outflow}};

    const Mesh<dim> mesh(settings, 3, MPI_COMM_WORLD);
    for (const auto &cell : mesh.triangulation.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        {
          const Point<dim>   x        = cell->face(f)->center();
          const BoundaryKind expected = x[0] < 0.1               ? BoundaryKind::free_slip :
                                        x[0] > 6.2               ? BoundaryKind::outflow :
                                        x[1] < 0.1 || x[1] > 6.2 ? BoundaryKind::no_slip :
                                                                   BoundaryKind::periodic;
          EXPECT_EQ(mesh.kind_of_face(cell, f), expected) << x;
        }
    EXPECT_EQ(mesh.periodic, (std::array<bool, 3>{{false, false, dim == 3}}));
  }

  TEST(GmshFiles, GroupsNameTheBoundaryInEveryFormat)
  {
    for (const std::string format :
         {"-format msh22", "-format msh41", "-format msh22 -bin", "-format msh41 -bin"})
      for (const char *const options : {"", " -order 3", " -part 2"})
        {
          expect_named_sides<2>(format + options);
          expect_named_sides<3>(format + options);
        }
  }

  /// A binary file can be read only with the right number of nodes for the boundary elements, too.
  TEST(GmshFiles, EveryOrderIsRead)
  {
    for (const bool is_complete : {true, false})
      for (unsigned int order = 2; order <= 10; ++order)
        {
          expect_straight_box<2>("-bin" + order_options(order, is_complete));
          if (order < 10)
            expect_straight_box<3>("-bin" + order_options(order, is_complete));
        }
  }

  TEST(GmshFiles, OtherVersionsAndDimensionsAreRefused)
  {
    for (const std::string format : {"msh1", "msh3", "msh40"})
      expect_file_refusal<2>(run_gmsh("box.geo", 2, "-format " + format), "versions 2 and 4.1");
    expect_file_refusal<2>(run_gmsh("box.geo", 3, ""), "dimension is set to 2");
  }
} // namespace
