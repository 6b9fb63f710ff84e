#include "plain_cells.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <deal.II/hp/fe_values.h>

#include <deal.II/lac/full_matrix.h>

#include <dg_dissipation/dissipation/postprocessor.h>

#include <malloc.h>

#include <cstdio>

#include "timing.h"

namespace Benchmark
{
  namespace
  {
    using namespace dealii;

    /**
     * The local matrices of SIP for the Laplacian, without storing them. It skips the pairs of
     * different components, so that it is no slower than a user's assembly.
     */
    template <int dim>
    double
    assemble_locally(const hp::MappingCollection<dim> &mappings, const DoFHandler<dim> &dofs)
    {
      hp::QCollection<dim>     rules;
      hp::QCollection<dim - 1> face_rules;
      for (unsigned int i = 0; i < dofs.get_fe_collection().size(); ++i)
        {
          const FiniteElement<dim> &element = dofs.get_fe(i);
          if (element.reference_cell().is_hyper_cube())
            {
              rules.push_back(QGauss<dim>(element.degree + 1));
              face_rules.push_back(QGauss<dim - 1>(element.degree + 1));
            }
          else
            {
              rules.push_back(QGaussSimplex<dim>(element.degree + 1));
              face_rules.push_back(QGaussSimplex<dim - 1>(element.degree + 1));
            }
        }
      const UpdateFlags flags =
        update_values | update_gradients | update_JxW_values | update_normal_vectors;
      hp::FEValues<dim> on_cell(
        mappings, dofs.get_fe_collection(), rules, update_gradients | update_JxW_values);
      hp::FEFaceValues<dim> inside(mappings, dofs.get_fe_collection(), face_rules, flags),
        outside(mappings, dofs.get_fe_collection(), face_rules, flags);

      double             checksum = 0;
      FullMatrix<double> matrix;
      const auto add_block = [&](const auto &test, const auto &trial, const auto &integrand) {
        matrix.reinit(test.dofs_per_cell, trial.dofs_per_cell);
        for (const unsigned int i : test.dof_indices())
          for (const unsigned int j : trial.dof_indices())
            if (test.get_fe().system_to_component_index(i).first ==
                trial.get_fe().system_to_component_index(j).first)
              for (const unsigned int q : test.quadrature_point_indices())
                matrix(i, j) += test.JxW(q) * integrand(i, j, q);
        checksum += matrix(0, 0);
      };
      for (const auto &cell : dofs.active_cell_iterators())
        {
          on_cell.reinit(cell);
          const FEValues<dim> &values = on_cell.get_present_fe_values();
          add_block(values, values, [&](auto i, auto j, auto q) {
            return values.shape_grad(i, q) * values.shape_grad(j, q);
          });
          for (const unsigned int f : cell->face_indices())
            if (cell->at_boundary(f) || cell->neighbor(f) < cell)
              {
                const auto other =
                  cell->at_boundary(f) ?
                    cell :
                    typename DoFHandler<dim>::active_cell_iterator(cell->neighbor(f));
                const unsigned int rule =
                  std::max(cell->active_fe_index(), other->active_fe_index());
                inside.reinit(cell, f, rule);
                std::vector<const FEFaceValues<dim> *> sides{&inside.get_present_fe_values()};
                if (other != cell)
                  {
                    outside.reinit(other, cell->neighbor_of_neighbor(f), rule);
                    sides.push_back(&outside.get_present_fe_values());
                  }
                for (const FEFaceValues<dim> *test : sides)
                  for (const FEFaceValues<dim> *trial : sides)
                    add_block(*test, *trial, [&](auto i, auto j, auto q) {
                      const Tensor<1, dim> v = test->shape_value(i, q) * test->normal_vector(q),
                                           u = trial->shape_value(j, q) * trial->normal_vector(q);
                      return 100 * (v * u) -
                             (v * trial->shape_grad(j, q) + u * test->shape_grad(i, q)) /
                               static_cast<double>(sides.size());
                    });
              }
        }
      return checksum;
    }

    double
    heap_bytes()
    {
      const auto heap = mallinfo2();
      return static_cast<double>(heap.uordblks + heap.hblkhd);
    }

    /// Simplices of degree two, or else degrees one to three in turn. No two cells have the same
    /// shape.
    template <int dim>
    void
    time_cells(const char *name, const bool has_simplices, const unsigned int n)
    {
      Triangulation<dim>         mesh;
      hp::FECollection<dim>      elements;
      hp::MappingCollection<dim> mappings;
      if (has_simplices)
        {
          GridGenerator::subdivided_hyper_cube_with_simplices(mesh, n);
          elements.push_back(FESystem<dim>(FE_SimplexDGP<dim>(2), dim));
          mappings.push_back(MappingFE<dim>(FE_SimplexP<dim>(1)));
        }
      else
        {
          GridGenerator::subdivided_hyper_cube(mesh, n);
          for (unsigned int k = 1; k <= 3; ++k)
            elements.push_back(FESystem<dim>(FE_DGQ<dim>(k), dim));
          mappings.push_back(MappingQ<dim>(1));
        }
      GridTools::transform([](const Point<dim> &x) { return x * (1 + 0.1 * std::sin(x.square())); },
                           mesh);
      DoFHandler<dim> dofs(mesh);
      for (const auto &cell : dofs.active_cell_iterators())
        cell->set_active_fe_index(cell->index() % elements.size());
      dofs.distribute_dofs(elements);

      Vector<double> u(dofs.n_dofs());
      for (unsigned int i = 0; i < u.size(); ++i)
        u[i] = std::sin(i);
      DGDissipation::ViscousForm<dim> form;
      form.penalty       = DGDissipation::PenaltyOverH{20};
      form.boundaries[0] = DGDissipation::BoundaryType::dirichlet;

      const double                                       before = heap_bytes(), start = MPI_Wtime();
      const DGDissipation::DissipationPostprocessor<dim> postprocessor(mappings, dofs, form);
      const double setup = MPI_Wtime() - start, bytes = heap_bytes() - before,
                   n_cells               = mesh.n_active_cells();
      volatile double           checksum = 0;
      const std::vector<Timing> times =
        best_times({{"call",
                     [&] {
                       postprocessor.compute(u);
                     }},
                    {"assembly",
                     [&] {
                       checksum = checksum + assemble_locally(mappings, dofs);
                     }}},
                   MPI_COMM_SELF);
      const double call = times[0].seconds, assembly = times[1].seconds;
      std::printf("  %-20s %8.0f %10.1f %10.1f %12.2f %12.2f\n",
                  name,
                  n_cells,
                  1e6 * call / n_cells,
                  1e-3 * bytes / n_cells,
                  call / assembly,
                  setup / assembly);
    }
  } // namespace


  void
  time_plain_back_end()
  {
    std::printf("\nThe split of a vector, with its call and its set-up in assemblies of the "
                "matrix\n  %-20s %8s %10s %10s %12s %12s\n",
                "",
                "cells",
                "us/cell",
                "kB/cell",
                "call",
                "set-up");
    for (const unsigned int n : {30, 95})
      time_cells<2>("triangles, P_2", true, n);
    for (const unsigned int n : {6, 13})
      time_cells<3>("tetrahedra, P_2", true, n);
    for (const unsigned int n : {6, 13})
      time_cells<3>("hexahedra, Q_1-Q_3", false, n);
  }
} // namespace Benchmark
