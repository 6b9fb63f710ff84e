#ifndef dg_dissipation_tests_viscous_test_problem_h
#define dg_dissipation_tests_viscous_test_problem_h

#include <deal.II/dofs/dof_renumbering.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_system.h>

#include <dg_dissipation/dissipation/minimal_penalty.h>
#include <gtest/gtest.h>

#include <random>

#include "reference_matrix.h"
#include "test_mesh.h"

namespace DGDissipation::Testing
{
  /// The same on every rank.
  inline Vector<double>
  random_vector(const std::size_t size, const unsigned int seed)
  {
    std::mt19937                           engine(seed);
    std::uniform_real_distribution<double> uniform(-1, 1);
    Vector<double>                         vector(size);
    std::generate(vector.begin(), vector.end(), [&] { return uniform(engine); });
    return vector;
  }

  inline Vector<double>
  sum_over_ranks(Vector<double> vector)
  {
    const ArrayView<double> view(vector.begin(), vector.size());
    Utilities::MPI::sum(ArrayView<const double>(view), MPI_COMM_WORLD, view);
    return vector;
  }

  /// Jumps by a factor of up to 30 between cells, and varies by one of 4 within them.
  template <int dim>
  double
  rough_viscosity(const ViscosityPoint<dim> &p)
  {
    const auto seed = static_cast<double>(std::hash<std::string>()(p.cell->id().to_string()) % 100);
    return (1 + 0.3 * seed) *
           (1 + 0.6 * std::sin(seed + 11 * p.position[0] + 7 * p.position[dim - 1]));
  }

  /// A space and a form on a mesh, with the smallest safe penalty.
  template <int dim>
  struct TestProblem
  {
    /// With a @p first component other than zero, the velocity is the next dim components.
    TestProblem(const TestMesh<dim>      &mesh,
                const FiniteElement<dim> &element,
                const Scheme              scheme,
                const unsigned int        extra_points = 0,
                const unsigned int        first        = 0)
      : mapping(*mesh.mapping)
      , dofs(*mesh.triangulation)
    {
      dofs.distribute_dofs(element);
      if (first > 0)
        {
          form.components = element.component_mask(FEValuesExtractors::Vector(first));
          DoFRenumbering::component_wise(dofs);
        }
      const bool is_piola = element.get_name().find("Raviart") != std::string::npos;
      degree              = element.degree - (is_piola ? 1 : 0);
      form.scheme         = scheme;
      form.viscosity      = 0.3;
      form.boundaries     = mesh.boundaries();
      form.n_q_points_1d  = element.degree + 1 + extra_points;

      lambda       = minimal_penalty(scheme == Scheme::nip ? Scheme::sip : scheme, degree);
      form.penalty = ShapeAdaptedPenalty{lambda};
    }

    Vector<double>
    constants_of(const LiftingSpace lifting) const
    {
      return trace_constants(mapping, dofs, form, lifting);
    }

    /// This rank's part of the matrix, with #lambda for a box.
    FullMatrix<double>
    assemble() const
    {
      const auto          &triangulation = dofs.get_triangulation();
      const Vector<double> constants     = constants_of(LiftingSpace::gradient);
      Vector<double>       factors(triangulation.n_global_active_cells());
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          factors[cell->global_active_cell_index()] =
            constants[cell->active_cell_index()] / (degree * (degree + 1));
      factors = sum_over_ranks(factors);

      const auto cell_lambda = [&](const auto &cell) {
        return lambda * factors[cell->global_active_cell_index()];
      };
      return ReferenceMatrix<dim>(mapping, dofs, form, cell_lambda).matrix;
    }

    const Mapping<dim> &mapping;
    DoFHandler<dim>     dofs;
    ViscousForm<dim>    form;
    unsigned int        degree;
    double              lambda;
  };

  /// Calls @p check with every supported combination of mesh, element and scheme.
  template <int dim, typename Check>
  void
  for_all_problems(const Check &check)
  {
    const unsigned int k = dim == 3 ? 2 : 3;
    for (const Topology topology :
         {Topology::regular, Topology::hanging, Topology::rotated, Topology::rotated_hanging})
      for (const Shape shape :
           {Shape::cartesian, Shape::stretched, Shape::skewed, Shape::curved, Shape::flat_curved})
        {
          if (dim == 1 && topology != Topology::regular)
            continue;
          const TestMesh<dim> mesh(shape, topology);
          const auto          run = [&](const FiniteElement<dim> &element, const auto... rest) {
            TestProblem<dim> problem(mesh, element, rest...);
            SCOPED_TRACE(testing::Message()
                         << element.get_name() << ", scheme " << int(problem.form.scheme)
                         << ", shape " << int(shape) << ", topology " << int(topology));
            check(problem, shape, topology);
          };

          run(FE_DGQ<dim>(k), Scheme::sip);
          run(FE_DGQLegendre<dim>(k - 1), Scheme::nip, 1U);
          run(FESystem<dim>(FE_DGQHermite<dim>(dim == 3 ? 1 : 4), dim), Scheme::sip, 1U);
          run(FE_Q<dim>(k), Scheme::conforming);
          if (shape == Shape::curved)
            run(FESystem<dim>(FE_Q<dim>(1), 1, FESystem<dim>(FE_DGQ<dim>(1), dim), 1),
                Scheme::sip,
                0U,
                1U);
          if constexpr (dim > 1)
            if (!has_hanging_nodes(topology))
              {
                run(FE_RaviartThomasNodal<dim>(dim == 3 ? 1 : 3), Scheme::hdiv_hdg);
                if (dim == 2)
                  run(FESystem<dim>(FE_DGQ<dim>(1), 1, FE_RaviartThomasNodal<dim>(1), 1),
                      Scheme::hdiv_hdg,
                      2U,
                      1U);
              }
        }
  }
} // namespace DGDissipation::Testing

#endif
