#ifndef dg_dissipation_tests_dissipation_plain_meshes_h
#define dg_dissipation_tests_dissipation_plain_meshes_h

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/manifold.h>

#include <deal.II/hp/mapping_collection.h>

#include "../viscous/test_problem.h"

namespace DGDissipation::Testing
{
  /// A quadratic map, which a mapping of degree two follows without gaps. It commutes with the
  /// shift by e_x.
  template <int dim>
  struct Bend : ChartManifold<dim>
  {
    Point<dim>
    push_forward(const Point<dim> &p) const override
    {
      Point<dim> x = p;
      for (unsigned int d = 0; d + 1 < dim; ++d)
        x[d] += 0.3 * p[d + 1] * p[d + 1];
      return x;
    }

    Point<dim>
    pull_back(const Point<dim> &x) const override
    {
      Point<dim> p = x;
      for (unsigned int d = dim - 1; d-- > 0;)
        p[d] -= 0.3 * p[d + 1] * p[d + 1];
      return p;
    }

    std::unique_ptr<Manifold<dim>>
    clone() const override
    {
      return std::make_unique<Bend>();
    }
  };

  enum class Cells
  {
    simplices,
    /// Triangles and quadrilaterals.
    mixed,
    /// Periodic along x, with three degrees.
    hp,
    /// Periodic along x, with one degree.
    seam
  };

  /// A curved and refined mesh with a random field, which do not depend on the partition.
  template <int dim>
  struct PlainProblem
  {
    PlainProblem(const Cells kind, const unsigned int n_components, const MPI_Comm communicator)
    {
      const bool has_simplices = kind == Cells::simplices || kind == Cells::mixed;
      make_mesh(kind, has_simplices, communicator);

      // Cells take turns with the degrees. Simplices have the even elements.
      hp::FECollection<dim> elements;
      for (unsigned int k = 1; k <= 3; ++k)
        {
          elements.push_back(FESystem<dim>(FE_SimplexDGP<dim>(std::min(k, 2U)), n_components));
          mappings.push_back(MappingFE<dim>(FE_SimplexP<dim>(2)));
          elements.push_back(FESystem<dim>(FE_DGQ<dim>(dim == 2 ? k : k - 1), n_components));
          mappings.push_back(MappingQ<dim>(2));
        }
      dofs.reinit(*mesh);
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          cell->set_active_fe_index(2 * (kind == Cells::seam ? 1 : seed_of(cell) % 3) +
                                    (cell->reference_cell().is_hyper_cube() ? 1 : 0));
      dofs.distribute_dofs(elements);

      u.reinit(dofs.n_dofs());
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          cell->set_dof_values(random_vector(cell->get_fe().n_dofs_per_cell(), seed_of(cell)), u);
    }

    template <typename Iterator>
    static unsigned int
    seed_of(const Iterator &cell)
    {
      return std::hash<std::string>()(cell->id().to_string()) % 1000;
    }

    void
    make_mesh(const Cells kind, const bool has_simplices, const MPI_Comm communicator)
    {
      Triangulation<dim> coarse;
      if (kind == Cells::simplices)
        GridGenerator::subdivided_hyper_cube_with_simplices(coarse, dim == 2 ? 3 : 1);
      else if (kind != Cells::mixed)
        GridGenerator::subdivided_hyper_cube(coarse, dim == 2 ? 3 : 2);
      else if constexpr (dim == 2)
        make_sample_mesh(coarse, 2);
      for (const auto &face : coarse.active_face_iterators())
        for (unsigned int id = 0; id < 2 * dim && face->at_boundary(); ++id)
          if (std::abs(face->center()[id / 2] - id % 2) < 1e-12)
            face->set_boundary_id(id);
      GridTools::transform([](const Point<dim> &p) { return Bend<dim>().push_forward(p); }, coarse);
      coarse.set_all_manifold_ids(1);
      coarse.set_manifold(1, Bend<dim>());

      if (has_simplices)
        mesh = std::make_unique<parallel::shared::Triangulation<dim>>(
          communicator,
          Triangulation<dim>::none,
          true,
          parallel::shared::Triangulation<dim>::partition_zorder);
      else
        mesh = std::make_unique<parallel::distributed::Triangulation<dim>>(communicator);
      mesh->copy_triangulation(coarse);
      if (!has_simplices)
        make_periodic(*mesh, 1);

      // deal.II refines tetrahedra only all at once.
      for (const auto &cell : mesh->active_cell_iterators())
        if ((has_simplices || cell->is_locally_owned()) &&
            (cell->id().get_coarse_cell_id() == 0 || (dim == 3 && has_simplices)))
          cell->set_refine_flag();
      mesh->execute_coarsening_and_refinement();
    }

    /// Four rectangles, of which the first @p n_cut are cut into triangles.
    static void
    make_sample_mesh(Triangulation<2> &result, const unsigned int n_cut, const double shear = 0)
    {
      std::vector<Point<2>> vertices;
      for (const double y : {0., 0.3, 1.})
        for (const double x : {0., 0.4, 1.})
          vertices.emplace_back(x + shear * y, y);

      std::vector<CellData<2>> cells;
      const auto               add = [&](const std::vector<unsigned int> &corners) {
        cells.emplace_back().vertices.assign(corners.begin(), corners.end());
      };
      for (unsigned int n = 0; n < 4; ++n)
        if (const unsigned int v = n + n / 2; n < n_cut)
          {
            add({v, v + 1, v + 4});
            add({v, v + 4, v + 3});
          }
        else
          add({v, v + 1, v + 3, v + 4});
      result.create_triangulation(vertices, cells, {});
    }

    std::unique_ptr<Triangulation<dim>> mesh;
    hp::MappingCollection<dim>          mappings;
    DoFHandler<dim>                     dofs;
    Vector<double>                      u;
  };
} // namespace DGDissipation::Testing

#endif
