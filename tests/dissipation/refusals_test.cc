#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/mapping_manifold.h>

#include <deal.II/grid/manifold_lib.h>

#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/trilinos_vector.h>

#include <dg_dissipation/dissipation/postprocessor.h>
#include <dg_dissipation/viscous/viscous_operator.h>

#include "../viscous/test_problem.h"
#include "base/broken_space.h"

namespace DGDissipation::Testing
{
  namespace
  {
    void
    expect_refusal(const std::string &cause, const std::function<void()> &action)
    {
      try
        {
          action();
          ADD_FAILURE() << "Nothing was thrown for: " << cause;
        }
      catch (const std::runtime_error &error)
        {
          EXPECT_NE(std::string(error.what()).find(cause), std::string::npos) << error.what();
        }
    }

    template <int dim>
    void
    expect_refusal(const std::string      &cause,
                   const TestProblem<dim> &problem,
                   const LiftingSpace      lifting = LiftingSpace::gradient)
    {
      expect_refusal(cause, [&] {
        DissipationPostprocessor<dim>(problem.mapping, problem.dofs, problem.form, lifting);
      });
    }
  } // namespace

  TEST(Refusals, NameTheElement)
  {
    const TestMesh<2> mesh(Shape::curved, Topology::regular);
    const FE_DGQ<2>   scalar(1);
    expect_refusal("FE_DGP<2>(2)", TestProblem<2>(mesh, FE_DGP<2>(2), Scheme::sip));
    expect_refusal("1 or dim components",
                   TestProblem<2>(mesh, FESystem<2>(scalar, 3), Scheme::sip));
    expect_refusal("different elements",
                   TestProblem<2>(mesh, FESystem<2>(scalar, 1, FE_DGQ<2>(2), 1), Scheme::sip));
    expect_refusal("FE_RaviartThomasNodal", TestProblem<2>(mesh, scalar, Scheme::hdiv_hdg));
    expect_refusal("FE_Q", TestProblem<2>(mesh, scalar, Scheme::conforming));
    expect_refusal("tensor-product lifting",
                   TestProblem<2>(mesh, FE_RaviartThomasNodal<2>(1), Scheme::hdiv_hdg),
                   LiftingSpace::tensor_product);
  }

  TEST(Refusals, NameTheMesh)
  {
    const TestMesh<2> hanging(Shape::cartesian, Topology::hanging);
    expect_refusal("hanging nodes",
                   TestProblem<2>(hanging, FE_RaviartThomasNodal<2>(1), Scheme::hdiv_hdg));

    const TestMesh<2> periodic(Shape::cartesian, Topology::regular);
    if (periodic.triangulation->begin_active()->is_locally_owned())
      periodic.triangulation->begin_active()->set_refine_flag();
    periodic.triangulation->execute_coarsening_and_refinement();
    const TestProblem<2> seam(periodic, FE_DGQ<2>(1), Scheme::sip);
    expect_refusal("periodic", [&] { ViscousOperator<2>(seam.mapping, seam.dofs, seam.form); });
    expect_refusal("hanging nodes",
                   TestProblem<2>(periodic, FE_RaviartThomasNodal<2>(1), Scheme::hdiv_hdg));

    Triangulation<2> triangulation;
    DoFHandler<2>    dofs(triangulation);
    ViscousForm<2>   form;
    form.penalty         = PenaltyOverH{1};
    form.boundaries[0]   = BoundaryType::dirichlet;
    const auto construct = [&] {
      DissipationPostprocessor<2>(MappingQ<2>(1), dofs, form);
    };

    GridGenerator::hyper_cube(triangulation);
    expect_refusal("distribute_dofs", construct);
    dofs.distribute_dofs(FE_DGQ<2>(1));
#ifndef DEBUG // There MatrixFree stops first, with an assertion that names the cell.
    triangulation.begin_active()->vertex(3) = Point<2>(0.1, 0.1);
    expect_refusal("inverted", construct);
    triangulation.begin_active()->vertex(3) = Point<2>(1, 1);
#endif

    triangulation.begin_active()->set_refine_flag(RefinementCase<2>::cut_x);
    triangulation.execute_coarsening_and_refinement();
    dofs.distribute_dofs(FE_DGQ<2>(1));
    expect_refusal("Anisotropically", construct);
  }

  // A shared triangulation finds its ghost cells before it learns of the periodicity.
  TEST(Refusals, NameAnArtificialNeighbor)
  {
    if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) == 1)
      GTEST_SKIP() << "One rank has no artificial cells.";

    TestMesh<1> mesh(Shape::cartesian, Topology::regular);
    mesh.triangulation = std::make_unique<parallel::shared::Triangulation<1>>(
      MPI_COMM_WORLD,
      Triangulation<1>::none,
      true,
      parallel::shared::Triangulation<1>::partition_zorder);
    GridGenerator::subdivided_hyper_cube(*mesh.triangulation, 12, 0, 1, true);
    make_periodic(*mesh.triangulation, 1);
    expect_refusal("artificial", TestProblem<1>(mesh, FE_DGQ<1>(1), Scheme::sip));
  }

  TEST(Refusals, NameTheEntryOfTheForm)
  {
    const TestMesh<2> mesh(Shape::cartesian, Topology::regular);
    const auto        expect = [&](const std::string &cause, const auto &change) {
      TestProblem<2> problem(mesh, FE_DGQ<2>(2), Scheme::sip);
      change(problem.form);
      expect_refusal(cause, problem);
    };

    const Functions::ZeroFunction<2> scalar(1);
    const Functions::ZeroFunction<2> vector(2);
    expect("penalty is not set", [](auto &form) { form.penalty = std::monostate(); });
    expect("negative", [](auto &form) { form.penalty = PenaltyOverH{-1}; });
    expect("viscosity", [](auto &form) { form.viscosity = -1; });
    expect("free_slip or neumann", [](auto &form) {
      form.wall_stress[2] = [](const auto &p) {
        return p.velocity;
      };
    });
    expect("empty function", [](auto &form) { form.wall_stress[3] = nullptr; });
    expect("select the momentum", [](auto &form) { form.conserved = ConservedVariables(); });
    expect("boundary id 3", [](auto &form) { form.boundaries.erase(3); });
    expect("no boundary of the type", [&](auto &form) { form.dirichlet_values[3] = &scalar; });
    expect("has 2 components", [&](auto &form) { form.dirichlet_values[2] = &vector; });
    expect("at least 3", [](auto &form) { form.n_q_points_1d = 2; });
    expect("more than a cell", [](auto &form) { form.n_q_points_1d = -1; });
    expect("mask has 2", [](auto &form) { form.components = ComponentMask(2, true); });

    // Only one rank meets this face.
    expect("not finite", [](auto &form) {
      form.penalty = [](const Face<2> &face) {
        return face.at_boundary && face.cell->center().norm() < 0.4 ? HUGE_VAL : 1.;
      };
    });
    expect("no value here", [](auto &form) {
      form.penalty = [](const Face<2> &face) {
        if (face.at_boundary && face.cell->center().norm() < 0.4)
          throw std::runtime_error("There is no value here.");
        return 1.;
      };
    });
  }

  TEST(Refusals, NameACombination)
  {
    const TestMesh<2>              mesh(Shape::cartesian, Topology::regular);
    const FE_DGQ<2>                scalar(1);
    const FESystem<2>              vector(scalar, 2);
    const FE_RaviartThomasNodal<2> piola(1);
    const auto                     expect = [&](const std::string                           &cause,
                            const FiniteElement<2>                      &element,
                            const Scheme                                 scheme,
                            const std::function<void(ViscousForm<2> &)> &change,
                            const LiftingSpace lifting = LiftingSpace::gradient) {
      TestProblem<2> problem(mesh, element, Scheme::sip);
      problem.form.scheme = scheme;
      change(problem.form);
      expect_refusal(cause, problem, lifting);
    };
    const auto nothing = [](auto & /*form*/) {
    };
    const auto symmetric = [](auto &form) {
      form.stress = Stress::symmetric;
    };
    const auto doubled = [](auto &form) {
      form.normal_penalty_factor = 2;
    };
    const auto one_sided = [](auto &form) {
      form.trace_weight = [](const Face<2> &) {
        return 1.;
      };
    };
    const auto by_component = [](auto &form) {
      form.component_boundaries[2] = {{BoundaryType::dirichlet, BoundaryType::neumann}};
    };

    expect("A scalar has no stress", scalar, Scheme::sip, symmetric);
    expect(
      "only for Stress::gradient", vector, Scheme::sip, symmetric, LiftingSpace::tensor_product);
    expect("needs Q_k", piola, Scheme::ldg, nothing);
    expect("Gauss-Lobatto", piola, Scheme::hdiv_hdg, [](auto &form) {
      form.quadrature = QuadratureFamily::gauss_lobatto;
    });
    expect("ConstantPenalty", vector, Scheme::br2, nothing);
    expect("normal_penalty_factor", scalar, Scheme::sip, doubled);
    expect("normal_penalty_factor", piola, Scheme::hdiv_hdg, doubled);
    expect("belongs to Scheme::ldg", scalar, Scheme::sip, one_sided);
    expect("add up to one", scalar, Scheme::ldg, one_sided);
    expect("boundaries too", vector, Scheme::sip, by_component);
    expect("another scheme", piola, Scheme::hdiv_hdg, by_component);

    const TestProblem<2> hybrid(mesh, scalar, Scheme::hdg);
    expect_refusal("ViscousOperator does not",
                   [&] { ViscousOperator<2>(hybrid.mapping, hybrid.dofs, hybrid.form); });
    expect_refusal("needs the trace", [&] {
      DissipationPostprocessor<2>(hybrid.mapping, hybrid.dofs, hybrid.form)
        .compute(Vector<double>(hybrid.dofs.n_dofs()));
    });

    TestProblem<2> mixed(mesh, scalar, Scheme::sip);
    DoFHandler<2>  dofs(*mesh.triangulation);
    if (dofs.begin_active()->is_locally_owned())
      dofs.begin_active()->set_active_fe_index(1);
    dofs.distribute_dofs(hp::FECollection<2>(scalar, FE_DGQ<2>(2)));
    mixed.form.n_q_points_1d = 0;
    expect_refusal("(hp)", [&] { ViscousOperator<2>(mixed.mapping, dofs, mixed.form); });
    mixed.form.scheme = Scheme::hdg;
    expect_refusal("several elements",
                   [&] { DissipationPostprocessor<2>(mixed.mapping, dofs, mixed.form); });
  }

  // Only one rank meets the corner of the first cell.
  TEST(Refusals, NameThePlaceOfABadViscosity)
  {
    const TestMesh<2> mesh(Shape::cartesian, Topology::regular);
    TestProblem<2>    problem(mesh, FE_DGQ<2>(2), Scheme::sip);
    double            value         = 1;
    problem.form.variable_viscosity = [&](const ViscosityPoint<2> &p) {
      return p.position.distance(Point<2>(1. / 6, 0.25)) < 1e-9 ? value : 1;
    };
    const DissipationPostprocessor<2> postprocessor(problem.mapping, problem.dofs, problem.form);
    for (const double bad : {-1., HUGE_VAL, std::nan("")})
      {
        value = bad;
        expect_refusal("at (0.166667 0.25), on cell 0_0:",
                       [&] { postprocessor.compute(Vector<double>(problem.dofs.n_dofs())); });
      }
  }

  TEST(Refusals, NameAnArgumentThatDoesNotFit)
  {
    const TestMesh<2>                 mesh(Shape::cartesian, Topology::regular);
    TestProblem<2>                    problem(mesh, FE_DGQ<2>(1), Scheme::sip);
    const DissipationPostprocessor<2> postprocessor(problem.mapping, problem.dofs, problem.form);
    const Vector<double>              u(problem.dofs.n_dofs());

    expect_refusal("does not fit", [&] { postprocessor.compute(Vector<double>(3)); });
    expect_refusal("only for Scheme::hdiv_hdg", [&] { postprocessor.compute(u, problem.dofs, u); });
    problem.dofs.distribute_dofs(FE_DGQ<2>(2));
    expect_refusal("has changed", [&] { postprocessor.compute(u); });
    problem.dofs.distribute_dofs(FE_DGQ<2>(1));
    EXPECT_EQ(postprocessor.compute(u).total(), 0);
    mesh.triangulation->refine_global();
    expect_refusal("has changed", [&] { postprocessor.compute(u); });
  }

  TEST(Refusals, NameWhatHasChanged)
  {
    using Change = std::function<void(DoFHandler<2> &, MappingQCache<2> &)>;
    Triangulation<2> triangulation;
    const auto       expect = [&](const std::string &cause, const Change &change) {
      triangulation.clear();
      GridGenerator::subdivided_hyper_cube(triangulation, 9);
      DoFHandler<2> dofs(triangulation);
      dofs.distribute_dofs(FE_DGQ<2>(2));
      MappingQCache<2> mapping(2);
      mapping.initialize(MappingQ<2>(2), triangulation);

      ViscousForm<2> form;
      form.penalty       = PenaltyOverH{6};
      form.boundaries[0] = BoundaryType::dirichlet;
      const DissipationPostprocessor<2> postprocessor(mapping, dofs, form);
      const ViscousOperator<2>          matrix(mapping, dofs, form);
      Vector<double>                    u(dofs.n_dofs());

      change(dofs, mapping);
      expect_refusal(cause, [&] { postprocessor.compute(u); });
      expect_refusal(cause, [&] { matrix.vmult(u, u); });
    };

    const auto cell = [&] {
      return std::next(triangulation.begin_active(), 4);
    };
    expect("vertex", [&](auto &, auto &) { cell()->vertex(3)[0] += 0.01; });
    expect("boundary id", [&](auto &, auto &) { cell()->face(2)->set_boundary_id(1); });
    expect("manifold", [&](auto &, auto &) {
      cell()->face(2)->set_manifold_id(1);
      triangulation.set_manifold(1, FlatManifold<2>());
    });
    expect("element", [](auto &dofs, auto &) { dofs.distribute_dofs(FE_DGQLegendre<2>(2)); });
    expect("numbering", [](auto &dofs, auto &) {
      std::vector<types::global_dof_index> numbers(dofs.n_dofs());
      std::iota(numbers.begin(), numbers.end(), 0);
      std::swap(numbers[40], numbers[42]);
      dofs.renumber_dofs(numbers);
    });

    // Only the middle of one cell moves.
    expect("mapping", [&](auto &, auto &mapping) {
      const Point<2> middle = cell()->center();
      mapping.initialize(
        MappingQ<2>(2),
        triangulation,
        [&](const auto &, const Point<2> &p) {
          return p.distance(middle) < 1e-3 ? Point<2>(1.01 * p) : p;
        },
        false);
    });
  }

  TEST(Refusals, NameAVectorWithAnotherPartition)
  {
    const unsigned int rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);
    if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) == 1)
      GTEST_SKIP() << "One rank has one partition.";

    const TestMesh<2>                 mesh(Shape::cartesian, Topology::regular);
    const TestProblem<2>              problem(mesh, FE_DGQ<2>(1), Scheme::sip);
    const DissipationPostprocessor<2> postprocessor(problem.mapping, problem.dofs, problem.form);

    IndexSet owned(problem.dofs.n_dofs());
    owned.add_range(0, rank == 0 ? owned.size() : 0);
    IndexSet relevant = owned;
    relevant.add_index(0);

    LinearAlgebra::distributed::BlockVector<double> blocks({owned}, {relevant}, MPI_COMM_WORLD);
    blocks.update_ghost_values();
    expect_refusal("does not fit", [&] { postprocessor.compute(blocks); });
    expect_refusal("does not fit", [&] { postprocessor.compute(blocks.block(0)); });
#ifdef DEAL_II_WITH_TRILINOS
    const TrilinosWrappers::MPI::Vector trilinos(owned, relevant, MPI_COMM_WORLD);
    expect_refusal("does not fit", [&] { postprocessor.compute(trilinos); });
#endif
  }

  TEST(Refusals, NameWhatDoesNotFitTheMesh)
  {
    Triangulation<2>  triangulation;
    DoFHandler<2>     dofs(triangulation);
    const MappingQ<2> linear(1);
    ViscousForm<2>    form;
    form.penalty = PenaltyOverH{6};
    for (const types::boundary_id id : {0, 1, 2, 3})
      form.boundaries[id] = BoundaryType::neumann;
    const auto expect = [&](const std::string               &cause,
                            const Mapping<2>                &mapping,
                            const AffineConstraints<double> &constraints =
                              AffineConstraints<double>()) {
      expect_refusal(cause, [&] { ViscousOperator<2>(mapping, dofs, form, constraints); });
    };

    GridGenerator::non_standard_orientation_mesh(triangulation, 1);
    dofs.distribute_dofs(FE_DGQ<2>(2));
    expect("opposite directions", linear);

    triangulation.clear();
    GridGenerator::hyper_ball(triangulation);
    dofs.distribute_dofs(FE_DGQ<2>(1));
    expect("MappingCartesian", MappingCartesian<2>());
    AffineConstraints<double> constraints;
    constraints.add_line(dofs.n_dofs());
    constraints.close();
    expect("another DoFHandler", linear, constraints);

    dofs.distribute_dofs(FE_RaviartThomasNodal<2>(1));
    expect("second derivatives", MappingManifold<2>());

    for (const auto &element : {FE_Q<2>(1).clone(), FE_DGQ<2>(1).clone()})
      {
        dofs.distribute_dofs(*element);
        triangulation.refine_global();
        expect("since distribute_dofs()", linear);
      }

    // A quarter turn takes the left edge to the lower one.
    triangulation.clear();
    GridGenerator::hyper_cube(triangulation, 0, 1, true);
    std::vector<GridTools::PeriodicFacePair<Triangulation<2>::cell_iterator>> pairs;
    GridTools::collect_periodic_faces(triangulation, 0, 1, 0, pairs);
    pairs[0].face_idx[1] = 2;
    triangulation.add_periodicity(pairs);
    dofs.distribute_dofs(FE_DGQ<2>(1));
    expect("Rotational periodicity", linear);
  }

  TEST(Refusals, NameLocalRefinementInOneDimension)
  {
    const TestMesh<1> mesh(Shape::cartesian, Topology::hanging, MPI_COMM_SELF);
    expect_refusal("one dimension", TestProblem<1>(mesh, FE_DGQ<1>(1), Scheme::sip));
  }

#ifndef DEAL_II_WITH_64BIT_INDICES
  // 12 cells of 3 x 493^3 entries are just over 2^32.
  TEST(Refusals, NameTheRangeOfTheIndices)
  {
    const TestMesh<3> mesh(Shape::cartesian, Topology::regular);
    expect_refusal("DEAL_II_WITH_64BIT_INDICES", [&] {
      internal::BrokenSpace<3>(*mesh.mapping, *mesh.triangulation, {492, 3, false});
    });
  }
#endif
} // namespace DGDissipation::Testing
