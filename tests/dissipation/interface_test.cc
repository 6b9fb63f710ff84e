#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_face.h>

#include <deal.II/lac/block_vector.h>
#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/trilinos_parallel_block_vector.h>

#include <dg_dissipation/dissipation/postprocessor.h>

#include "../viscous/test_problem.h"

namespace DGDissipation::Testing
{
  namespace
  {
    template <typename VectorType>
    VectorType
    filled(VectorType vector, const Vector<double> &values)
    {
      for (const auto i : vector.locally_owned_elements())
        vector(i) = values[i];
      vector.compress(VectorOperation::insert);
      return vector;
    }

    /// a_h(u,u) of the HDG method with a given trace, straight from its definition.
    double
    hybrid_energy(const TestProblem<2> &problem,
                  const Vector<double> &solution,
                  const DoFHandler<2>  &trace_dofs,
                  const Vector<double> &trace)
    {
      const auto       &element = problem.dofs.get_fe();
      const UpdateFlags flags   = update_values | update_gradients | update_JxW_values;
      FEValues<2>       on_cell(problem.mapping, element, QGauss<2>(element.degree + 1), flags);
      FEFaceValues<2>   on_face(
        problem.mapping, element, QGauss<1>(element.degree + 1), flags | update_normal_vectors);
      FEFaceValues<2> on_trace(
        problem.mapping, trace_dofs.get_fe(), on_face.get_quadrature(), update_values);
      const FEValuesExtractors::Vector velocity(0);

      double energy = 0;
      for (const auto &cell : problem.dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            on_cell.reinit(cell);
            std::vector<Tensor<2, 2>> gradients(on_cell.n_quadrature_points);
            on_cell[velocity].get_function_gradients(solution, gradients);
            for (const unsigned int q : on_cell.quadrature_point_indices())
              energy += on_cell.JxW(q) * gradients[q].norm_square();

            gradients.resize(on_face.n_quadrature_points);
            std::vector<Tensor<1, 2>> values(gradients.size());
            std::vector<Tensor<1, 2>> traces(gradients.size());
            for (const unsigned int f : cell->face_indices())
              {
                on_face.reinit(cell, f);
                on_face[velocity].get_function_gradients(solution, gradients);
                on_face[velocity].get_function_values(solution, values);
                on_trace.reinit(
                  DoFHandler<2>::active_cell_iterator(
                    &cell->get_triangulation(), cell->level(), cell->index(), &trace_dofs),
                  f);
                on_trace[velocity].get_function_values(trace, traces);
                for (const unsigned int q : on_face.quadrature_point_indices())
                  {
                    const Tensor<1, 2> normal  = on_face.normal_vector(q);
                    const Tensor<1, 2> tangent = cross_product_2d(normal);
                    const double       defect  = (values[q] - traces[q]) * tangent;
                    const double       tau     = 200 + 10 * cell->center()[0];
                    energy += on_face.JxW(q) * defect *
                              (tau * defect - 2 * tangent * gradients[q] * normal);
                  }
              }
          }
      return problem.form.viscosity * Utilities::MPI::sum(energy, MPI_COMM_WORLD);
    }

    /// Calls @p visit with the flux and the weight of each quadrature point.
    template <int dim, typename Visit>
    void
    visit_flux(const Mapping<dim> &mapping, const LiftedFlux<dim> &flux, const Visit &visit)
    {
      const auto   &element = flux.dof_handler->get_fe();
      FEValues<dim> values(
        mapping, element, QGauss<dim>(element.degree + 1), update_values | update_JxW_values);
      std::vector<Vector<double>> samples(values.n_quadrature_points,
                                          Vector<double>(element.n_components()));
      for (const auto &cell : flux.dof_handler->active_cell_iterators())
        if (cell->is_locally_owned())
          {
            values.reinit(cell);
            values.get_function_values(flux.values, samples);
            for (const unsigned int q : values.quadrature_point_indices())
              visit(samples[q], values.JxW(q));
          }
    }
  } // namespace

  TEST(Interface, TakesEveryKindOfVector)
  {
    const TestMesh<2>    mesh(Shape::skewed, Topology::hanging);
    const TestProblem<2> problem(
      mesh, FESystem<2>(FE_DGQ<2>(1), 1, FE_DGQ<2>(2), 2), Scheme::sip, 0, 1);
    const DissipationPostprocessor<2> postprocessor(problem.mapping, problem.dofs, problem.form);

    const Vector<double> u           = random_vector(problem.dofs.n_dofs(), 3);
    const double         expected    = postprocessor.compute(u).physical;
    const auto           expect_same = [&](const auto &vector, const double tolerance = 1e-13) {
      const bool had_ghosts = vector.has_ghost_elements();
      EXPECT_NEAR(postprocessor.compute(vector).physical, expected, tolerance * expected);
      EXPECT_EQ(vector.has_ghost_elements(), had_ghosts);
    };

    // The unknowns are numbered by component, so each rank owns one range of each block.
    const IndexSet owned           = problem.dofs.locally_owned_dofs();
    const IndexSet relevant        = DoFTools::extract_locally_relevant_dofs(problem.dofs);
    const auto     sizes           = DoFTools::count_dofs_per_fe_component(problem.dofs);
    const auto     owned_blocks    = owned.split_by_block(sizes);
    const auto     relevant_blocks = relevant.split_by_block(sizes);

    expect_same(Vector<float>(u), 1e-6);
    expect_same(filled(BlockVector<double>(sizes), u));

    auto blocks = filled(LinearAlgebra::distributed::BlockVector<double>(
                           owned_blocks, relevant_blocks, MPI_COMM_WORLD),
                         u);
    expect_same(blocks);
    blocks.update_ghost_values();
    expect_same(blocks);

#ifdef DEAL_II_WITH_TRILINOS
    const auto trilinos = filled(TrilinosWrappers::MPI::Vector(owned, MPI_COMM_WORLD), u);
    TrilinosWrappers::MPI::Vector ghosted(owned, relevant, MPI_COMM_WORLD);
    ghosted = trilinos;
    expect_same(trilinos);
    expect_same(ghosted);
    expect_same(filled(TrilinosWrappers::MPI::BlockVector(owned_blocks, MPI_COMM_WORLD), u));
#endif
  }

  TEST(Interface, LeavesADistributedVectorAsItWas)
  {
    const TestMesh<2>                 mesh(Shape::cartesian, Topology::regular);
    const TestProblem<2>              problem(mesh, FE_RaviartThomasNodal<2>(1), Scheme::hdiv_hdg);
    const DissipationPostprocessor<2> postprocessor(problem.mapping, problem.dofs, problem.form);
    const Vector<double>              u = random_vector(problem.dofs.n_dofs(), 4);

    const IndexSet &owned = problem.dofs.locally_owned_dofs();
    auto            vector =
      filled(LinearAlgebra::distributed::Vector<double>(
               owned, DoFTools::extract_locally_relevant_dofs(problem.dofs), MPI_COMM_WORLD),
             u);
    for (const bool ghosted : {false, true})
      {
        if (ghosted)
          vector.update_ghost_values();
        const double expected = postprocessor.compute(u).numerical;
        EXPECT_NEAR(postprocessor.compute(vector).numerical, expected, 1e-13 * expected);
        EXPECT_EQ(vector.has_ghost_elements(), ghosted);
        for (const auto i : owned)
          EXPECT_EQ(vector(i), u[i]);
      }
  }

  TEST(Interface, TakesTheCallersTraceAndPenalty)
  {
    const TestMesh<2> mesh(Shape::curved, Topology::regular);
    TestProblem<2>    problem(mesh, FE_RaviartThomasNodal<2>(2), Scheme::hdiv_hdg);
    problem.form.penalty = [](const Face<2> &face) {
      return 200 + 10 * face.cell->center()[0];
    };
    DoFHandler<2> trace_dofs(*mesh.triangulation);
    trace_dofs.distribute_dofs(FESystem<2>(FE_FaceQ<2>(2), 2));

    const Vector<double> u             = random_vector(problem.dofs.n_dofs(), 5);
    const Vector<double> trace         = random_vector(trace_dofs.n_dofs(), 6);
    const double         expected      = hybrid_energy(problem, u, trace_dofs, trace);
    const auto           expect_energy = [&](const Dissipation &split) {
      EXPECT_NEAR(split.physical + split.numerical, expected, 1e-11 * expected);
      EXPECT_TRUE(split.numerical_per_cell.is_non_negative());
    };
    expect_energy(DissipationPostprocessor<2>(problem.mapping, problem.dofs, problem.form)
                    .compute(u, trace_dofs, trace));

    // The same in one system, whose first block is the trace.
    const FESystem<2> element(trace_dofs.get_fe(), 1, problem.dofs.get_fe(), 1);
    DoFHandler<2>     system(*mesh.triangulation);
    system.distribute_dofs(element);
    Vector<double> both(system.n_dofs());
    for (auto cell   = system.begin_active(),
              facets = trace_dofs.begin_active(),
              inside = problem.dofs.begin_active();
         cell != system.end();
         ++cell, ++facets, ++inside)
      if (cell->is_locally_owned())
        {
          std::array<Vector<double>, 2> parts{{Vector<double>(facets->get_fe().n_dofs_per_cell()),
                                               Vector<double>(inside->get_fe().n_dofs_per_cell())}};
          facets->get_dof_values(trace, parts[0]);
          inside->get_dof_values(u, parts[1]);
          std::vector<types::global_dof_index> indices(element.n_dofs_per_cell());
          cell->get_dof_indices(indices);
          for (unsigned int i = 0; i < indices.size(); ++i)
            both[indices[i]] = parts[element.system_to_base_index(i).first.first]
                                    [element.system_to_base_index(i).second];
        }
    problem.form.components = element.component_mask(FEValuesExtractors::Vector(2));
    expect_energy(
      DissipationPostprocessor<2>(problem.mapping, system, problem.form)
        .compute(both, system, both, element.component_mask(FEValuesExtractors::Vector(0))));
  }

  // A face coefficient that is just safe must be shared out so that no cell goes negative.
  TEST(Interface, SharesAFacePenaltyBetweenUnequalCells)
  {
    const TestMesh<2> mesh(Shape::stretched, Topology::regular);
    TestProblem<2>    problem(mesh, FE_DGQ<2>(2), Scheme::sip);
    const auto        split = [&] {
      return DissipationPostprocessor<2>(problem.mapping, problem.dofs, problem.form)
        .compute(random_vector(problem.dofs.n_dofs(), 6));
    };
    Dissipation expected = split();

    problem.form.penalty = [](const Face<2> &face) {
      const double sum = 1 / face.cell->extent_in_direction(face.face_no / 2) +
                         1 / face.neighbor->extent_in_direction(face.neighbor_face_no / 2);
      return 3 * sum / (face.at_boundary ? 1 : 2);
    };
    expected.numerical_per_cell -= split().numerical_per_cell;
    EXPECT_LE(expected.numerical_per_cell.linfty_norm(), 1e-13 * expected.numerical);
  }

  TEST(Interface, FluxHasThePhysicalDissipationAsItsNorm)
  {
    const TestMesh<3>    mesh(Shape::skewed, Topology::regular);
    const TestProblem<3> problem(mesh, FE_RaviartThomasNodal<3>(1), Scheme::hdiv_hdg, 1);
    const DissipationPostprocessor<3> postprocessor(problem.mapping, problem.dofs, problem.form);
    const Vector<double>              u = random_vector(problem.dofs.n_dofs(), 7);

    double norm = 0;
    visit_flux(problem.mapping, postprocessor.lifted_flux(u), [&](auto &flux, double weight) {
      norm += problem.form.viscosity * weight * flux.norm_sqr();
    });
    norm = Utilities::MPI::sum(norm, MPI_COMM_WORLD);
    EXPECT_NEAR(postprocessor.compute(u).physical, norm, 1e-11 * norm);
  }

  TEST(Interface, LinearFieldWithItsDirichletDataHasNoNumericalPart)
  {
    const auto linear = [](const Point<2> &p, const unsigned int c) {
      return c == 0 ? 1 + p[0] + 2 * p[1] : 3 * p[0] + 4 * p[1];
    };
    const FunctionFromFunctionObjects<2> data({[&](const Point<2> &p) { return linear(p, 0); },
                                               [&](const Point<2> &p) {
                                                 return linear(p, 1);
                                               }});

    const TestMesh<2> mesh(Shape::curved, Topology::rotated);
    const FESystem<2> element(FE_DGQ<2>(3), 2);
    TestProblem<2>    problem(mesh, element, Scheme::sip);
    for (auto &[id, type] : problem.form.boundaries)
      {
        type                              = BoundaryType::dirichlet;
        problem.form.dirichlet_values[id] = &data;
      }

    Vector<double>                       u(problem.dofs.n_dofs());
    std::vector<types::global_dof_index> indices(element.n_dofs_per_cell());
    for (const auto &cell : problem.dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(indices);
          for (unsigned int i = 0; i < indices.size(); ++i)
            u[indices[i]] = linear(
              problem.mapping.transform_unit_to_real_cell(cell, element.unit_support_point(i)),
              element.system_to_component_index(i).first);
        }

    const DissipationPostprocessor<2> postprocessor(problem.mapping, problem.dofs, problem.form);
    EXPECT_NEAR(postprocessor.compute(u).numerical, 0, 1e-22);
    visit_flux(problem.mapping, postprocessor.lifted_flux(u), [](auto &flux, double /*weight*/) {
      for (unsigned int c = 0; c < 4; ++c)
        EXPECT_NEAR(flux[c], c + 1, 1e-11);
    });
  }
} // namespace DGDissipation::Testing
