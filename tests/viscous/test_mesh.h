#ifndef dg_dissipation_tests_viscous_test_mesh_h
#define dg_dissipation_tests_viscous_test_mesh_h

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>

#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/fe/mapping_q_cache.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <dg_dissipation/viscous/viscous_form.h>

#include <memory>

namespace DGDissipation::Testing
{
  using namespace dealii;

  enum class Shape
  {
    cartesian,
    /// Graded, with an aspect ratio of 100 and more.
    stretched,
    skewed,
    curved,
    /// Stretched and curved at once.
    flat_curved
  };

  enum class Topology
  {
    /// Periodic along x.
    regular,
    /// Periodic along x, with a refined cell.
    hanging,
    /// Neighbors disagree about their axes.
    rotated,
    rotated_hanging
  };

  inline bool
  has_hanging_nodes(const Topology topology)
  {
    return topology == Topology::hanging || topology == Topology::rotated_hanging;
  }

  template <int dim>
  void
  make_periodic(Triangulation<dim> &triangulation, const unsigned int n_axes)
  {
    std::vector<GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>> pairs;
    for (unsigned int d = 0; d < n_axes; ++d)
      GridTools::collect_periodic_faces(triangulation, 2 * d, 2 * d + 1, d, pairs);
    triangulation.add_periodicity(pairs);
  }

  /// A small distributed mesh with every type of boundary.
  template <int dim>
  class TestMesh
  {
  public:
    TestMesh(const Shape shape, const Topology topology, MPI_Comm communicator = MPI_COMM_WORLD)
    {
      // deal.II gives p4est an invalid connectivity if hexahedra disagree about the way of an edge.
      const bool is_rotated =
        topology == Topology::rotated || topology == Topology::rotated_hanging;
      const bool is_shared = dim == 1 || (dim == 3 && is_rotated);
      if (is_shared)
        triangulation = std::make_unique<parallel::shared::Triangulation<dim>>(
          communicator,
          Triangulation<dim>::none,
          dim > 1,
          parallel::shared::Triangulation<dim>::partition_zorder);
      else if constexpr (dim > 1)
        triangulation = std::make_unique<parallel::distributed::Triangulation<dim>>(communicator);

      Triangulation<dim> coarse;
      if (is_rotated)
        make_rotated(coarse);
      else
        GridGenerator::subdivided_hyper_rectangle(
          coarse, cells_per_axis(), Point<dim>(), corner(), true);

      const bool is_curved = shape == Shape::curved || shape == Shape::flat_curved;
      const auto move      = [shape](const Point<dim> &p) {
        return deform(shape, p);
      };
      if (!is_curved)
        GridTools::transform(move, coarse);
      triangulation->copy_triangulation(coarse);

      if (topology == Topology::regular || topology == Topology::hanging)
        make_periodic(*triangulation, 1);
      if (has_hanging_nodes(topology))
        {
          // This cell does not touch the periodic faces.
          const auto cell = std::next(triangulation->begin_active());
          if (is_shared || cell->is_locally_owned())
            cell->set_refine_flag();
          triangulation->execute_coarsening_and_refinement();
        }

      if (is_curved)
        {
          auto cache = std::make_unique<MappingQCache<dim>>(3);
          cache->initialize(
            MappingQ<dim>(1),
            *triangulation,
            [&](const auto & /*cell*/, const Point<dim> &p) { return move(p); },
            false);
          mapping = std::move(cache);
        }
      else if (shape == Shape::cartesian && topology == Topology::hanging)
        mapping = std::make_unique<MappingCartesian<dim>>();
      else
        mapping = std::make_unique<MappingQ<dim>>(1);
    }

    static std::map<types::boundary_id, BoundaryType>
    boundaries()
    {
      return {{0, BoundaryType::dirichlet},
              {1, BoundaryType::neumann},
              {2, BoundaryType::dirichlet},
              {3, BoundaryType::free_slip},
              {4, BoundaryType::neumann},
              {5, BoundaryType::free_slip}};
    }

    std::unique_ptr<Triangulation<dim>> triangulation;
    std::unique_ptr<Mapping<dim>>       mapping;

  private:
    static std::vector<unsigned int>
    cells_per_axis()
    {
      std::vector<unsigned int> cells(dim, 2);
      cells[0] = dim == 1 ? 11 : 3;
      return cells;
    }

    static Point<dim>
    corner()
    {
      Point<dim> point;
      for (unsigned int d = 0; d < dim; ++d)
        point[d] = 1;
      return point;
    }

    /// Cubic, so that a mapping of degree 3 leaves no gaps, and it commutes with the shift by e_x.
    static Point<dim>
    deform(const Shape shape, const Point<dim> &p)
    {
      Point<dim> x = p;
      for (unsigned int d = 0; d < dim; ++d)
        if (shape == Shape::skewed && d + 1 < dim)
          x[d] += (0.6 - 0.9 * d) * p[dim - 1];
        else if (shape == Shape::stretched)
          x[d] *= 0.4 + 0.6 * std::abs(p[d]);
        else if (shape == Shape::curved || shape == Shape::flat_curved)
          x[d] += 0.3 * p[0] * (1 - p[0]) * (p[(d + 1) % dim] - 0.3 * d) +
                  (dim > 1 ? 0.1 * std::pow(p[1 + d % std::max(dim - 1, 1)], 3) : 0);
      if (shape == Shape::stretched || shape == Shape::flat_curved)
        x[dim - 1] /= 150;
      return x;
    }

    static void
    make_rotated(Triangulation<dim> &result)
    {
      if constexpr (dim == 2)
        {
          GridGenerator::hyper_ball(result, 0.5 * corner(), 0.6);
          result.reset_all_manifolds();
          result.set_all_manifold_ids(numbers::flat_manifold_id);
        }
      else
        {
          Triangulation<dim> box;
          GridGenerator::subdivided_hyper_rectangle(box, cells_per_axis(), Point<dim>(), corner());
          auto [vertices, cells, faces] = GridTools::get_coarse_mesh_description(box);
          if constexpr (dim == 3)
            for (unsigned int c = 0; c < cells.size(); ++c)
              for (unsigned int turn = 0; turn < c; ++turn)
                {
                  // Quarter turns about the z and the x axis, in an irregular order.
                  const std::array<unsigned int, 8> about_z{{1, 3, 0, 2, 5, 7, 4, 6}};
                  const std::array<unsigned int, 8> about_x{{2, 3, 6, 7, 0, 1, 4, 5}};
                  const auto                        old = cells[c].vertices;
                  for (unsigned int v = 0; v < 8; ++v)
                    cells[c].vertices[v] =
                      old[(turn * turn + c) % 3 == 0 ? about_x[v] : about_z[v]];
                }
          result.create_triangulation(vertices, cells, {});
        }

      unsigned int count = 0;
      for (const auto &cell : result.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->at_boundary(f))
            cell->face(f)->set_boundary_id(count++ % 6);
    }
  };
} // namespace DGDissipation::Testing

#endif
