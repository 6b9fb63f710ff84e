#include <deal.II/fe/mapping_q.h>

#include <sstream>

#include "mesh_checks.h"
#include "run_gmsh.h"

namespace
{
  using namespace DGDissipation::test_meshes;

  /// A box of 2^dim cells from Gmsh, with each node at its image under @p move.
  template <typename Move>
  std::string
  moved_box(const unsigned int dim, const std::string &options, const Move &move)
  {
    const std::string text = run_gmsh("box.geo", dim, "-format msh22 -setnumber cells 2" + options);
    const std::size_t start = text.find('\n', text.find("$Nodes") + 7) + 1;
    const std::size_t end   = text.find("$EndNodes");
    std::istringstream in(text.substr(start, end - start));
    std::ostringstream out;
    out.precision(17);

    Point<3> x;
    for (int tag = 0; in >> tag >> x;)
      out << tag << ' ' << move(x) << '\n';
    return text.substr(0, start) + out.str() + text.substr(end);
  }

  /**
   * A periodic map that moves no vertex of that box. On each cell it is a polynomial without
   * symmetries, which the elements of the given kind contain and those of a lower order do not.
   */
  template <int dim>
  Point<3>
  bend(Point<3> x, const unsigned int order, const bool is_complete)
  {
    std::array<double, dim> bubble{}, hat{};
    for (unsigned int d = 0; d < dim; ++d)
      {
        const double s = x[d] / numbers::PI, t = s - std::floor(s);
        bubble[d] = t * (1 - std::pow(t, order - 1));
        hat[d]    = 1 + std::abs(s - 1);
      }
    for (unsigned int d = 0; d < dim; ++d)
      {
        x[d] += (0.1 + 0.02 * d) * bubble[(d + 1) % dim] * hat[d];
        if (is_complete)
          x[d] += 0.3 * bubble[0] * bubble[1] * (dim == 2 ? 1 : 1 + bubble[dim - 1]);
      }
    return x;
  }

  template <int dim>
  void
  expect_exact_shape(const unsigned int order, const bool is_complete)
  {
    SCOPED_TRACE(std::to_string(dim) + "D," + order_options(order, is_complete));

    // The reflection makes all cells left-handed, so that their nodes must be renumbered.
    const MeshFile file(moved_box(dim, order_options(order, is_complete), [&](Point<3> x) {
      x[1] = two_pi - x[1];
      return bend<dim>(x, order, is_complete);
    }));
    MeshSettings   settings    = settings_for(file.name);
    settings.local_refinements = dim == 2 ? 2 : 1;
    settings.refinement_region = [](const auto &x) {
      return 3 - std::max(x[0], x[1]);
    };
    const Mesh<dim> mesh(settings, 1, MPI_COMM_WORLD);

    EXPECT_EQ(mesh.geometry_degree, order);
    EXPECT_NEAR(mesh.volume, std::pow(two_pi, dim), 1e-10);

    const MappingQ<dim> straight(1);
    Point<dim>          unit;
    for (unsigned int d = 0; d < dim; ++d)
      unit[d] = 0.13 + 0.29 * d;
    for (const auto &cell : mesh.triangulation.active_cell_iterators())
      {
        Point<3> x;
        for (unsigned int d = 0; d < dim; ++d)
          x[d] = straight.transform_unit_to_real_cell(cell, unit)[d];
        const Point<3>   expected = bend<dim>(x, order, is_complete);
        const Point<dim> actual   = mesh.mapping->transform_unit_to_real_cell(cell, unit);
        for (unsigned int d = 0; d < dim; ++d)
          EXPECT_NEAR(actual[d], expected[d], 1e-9);
      }
  }

  TEST(CurvedCells, PolynomialShapesAreExactUnderRefinement)
  {
    for (const bool is_complete : {true, false})
      for (const unsigned int order : {2, 3, 5})
        {
          expect_exact_shape<2>(order, is_complete);
          expect_exact_shape<3>(order, is_complete);
        }
  }

  /// The area of the cross section of the cells inside the circle of disc_in_box.geo.
  template <int dim>
  double
  disc_area(const unsigned int order, const bool is_complete, const unsigned int n_refinements)
  {
    const MeshFile file(run_gmsh("disc_in_box.geo", dim, order_options(order, is_complete)));
    MeshSettings   settings    = settings_for(file.name);
    settings.local_refinements = n_refinements;
    settings.refinement_region = [](const auto &x) {
      return x[0] - x[1] - 0.5;
    };
    const Mesh<dim> mesh(settings, 1, MPI_COMM_WORLD);

    const FE_Nothing<dim> element;
    FEValues<dim>         values(*mesh.mapping, element, QGauss<dim>(order + 1), update_JxW_values);

    double volume = 0;
    for (const auto &cell : mesh.triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const Point<dim> x = (cell->level() > 0 ? cell->parent()->center() : cell->center());
          values.reinit(cell);
          if (std::hypot(x[0] - numbers::PI, x[1] - numbers::PI) < 2)
            for (const double weight : values.get_JxW_values())
              volume += weight;
        }
    return Utilities::MPI::sum(volume, MPI_COMM_WORLD) / (dim == 2 ? 1 : two_pi);
  }

  TEST(CurvedCells, DiscHasItsArea)
  {
    const double radius = 2, arc = two_pi / 8;

    // Archimedes: a segment of a parabola has two thirds of the area of the rectangle around it.
    const double octagon = 8 * radius * radius * std::sin(arc) / 2;
    const double segments =
      8 * (2 * radius * std::sin(arc / 2)) * radius * (1 - std::cos(arc / 2)) * 2 / 3;
    EXPECT_NEAR(disc_area<2>(1, true, 0), octagon, 1e-10);
    for (const bool is_complete : {true, false})
      {
        EXPECT_NEAR(disc_area<2>(2, is_complete, 0), octagon + segments, 1e-10);
        EXPECT_NEAR(disc_area<3>(2, is_complete, 1), octagon + segments, 1e-10);
      }

    // The circumference times the bound on the error of equidistant interpolation.
    for (const unsigned int order : {3, 4, 6})
      EXPECT_NEAR(disc_area<2>(order, true, 1),
                  numbers::PI * radius * radius,
                  two_pi * radius * radius * std::pow(arc / order, order + 1) / (4 * (order + 1)));
  }

  /// A box of second order in which the node at (pi / 2, @p y) has moved up by @p shift.
  std::string
  box_with_moved_node(const unsigned int dim, const double y, const double shift)
  {
    return moved_box(dim, " -order 2", [&](Point<3> x) {
      if (x.distance(Point<3>(numbers::PI_2, y, dim == 2 ? 0 : numbers::PI_2)) < 1e-6)
        x[1] += shift;
      return x;
    });
  }

  TEST(CurvedCells, RefinementRegionSeesTheCurvedCenter)
  {
    const MeshFile file(box_with_moved_node(2, numbers::PI_2, 0.4));
    MeshSettings   settings    = settings_for(file.name);
    settings.local_refinements = 1;
    settings.refinement_region = [](const auto &x) {
      return 0.1 - std::abs(x[1] - dealii::numbers::PI / 2 - 0.4);
    };
    settings.ends.fill(BoundaryKind::free_slip);
    EXPECT_EQ(measure<2>(settings).n_cells, 3 + 4);
  }

  TEST(CurvedCells, BadShapesAreRefused)
  {
    for (const unsigned int dim : {2, 3})
      {
        const auto expect = dim == 2 ? expect_refusal<2> : expect_refusal<3>;

        const MeshFile folded(box_with_moved_node(dim, numbers::PI_2, 1));
        expect(settings_for(folded.name), "inverted");

        const MeshFile bulging(box_with_moved_node(dim, 0, 0.1));
        MeshSettings   settings = settings_for(bulging.name);
        expect(settings, "curved differently from its partner");
        settings.ends[1] = BoundaryKind::free_slip;
        expect(settings, "without a type");
      }

    // Two quadrilaterals, whose common edge has the middle node 8 or 9.
    const auto two_cells = [](const std::string &second) {
      return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n14\n"
             "1 0 0 0\n2 2 0 0\n3 4 0 0\n4 0 2 0\n5 2 2 0\n6 4 2 0\n7 0 1 0\n8 2.1 1 0\n9 2.2 1 0\n"
             "10 4 1 0\n11 1 0 0\n12 3 0 0\n13 1 2 0\n14 3 2 0\n$EndNodes\n"
             "$Elements\n2\n1 16 0 1 2 5 4 11 8 13 7\n2 " +
             second + "\n$EndElements\n";
    };
    const MeshFile file(two_cells("16 0 2 3 6 5 12 10 14 8"));
    EXPECT_NEAR(measure<2>(settings_for(file.name)).volume_ratio, (30. + 1) / (30 - 1), 1e-13);
    expect_file_refusal<2>(two_cells("16 0 2 3 6 5 12 10 14 9"), "curve it differently");
    expect_file_refusal<2>(two_cells("3 0 2 3 6 5"), "mixes cells of 8 and 4 nodes");
  }
} // namespace
