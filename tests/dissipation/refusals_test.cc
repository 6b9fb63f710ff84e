#include <deal.II/fe/fe_dgp.h>

#include <dg_dissipation/dissipation/postprocessor.h>

#include "../viscous/test_problem.h"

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
    expect_refusal("periodic", TestProblem<2>(periodic, FE_DGQ<2>(1), Scheme::sip));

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
    triangulation.begin_active()->vertex(3) = Point<2>(0.1, 0.1);
    expect_refusal("inverted", construct);

    triangulation.begin_active()->vertex(3) = Point<2>(1, 1);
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
    expect("boundary id 3", [](auto &form) { form.boundaries.erase(3); });
    expect("no boundary of the type", [&](auto &form) { form.dirichlet_values[3] = &scalar; });
    expect("has 2 components", [&](auto &form) { form.dirichlet_values[2] = &vector; });
    expect("at least 3", [](auto &form) { form.n_q_points_1d = 2; });
    expect("mask has 2", [](auto &form) { form.components = ComponentMask(2, true); });

    // Only one rank meets this face.
    expect("not finite", [](auto &form) {
      form.penalty = [](const Face<2> &face) {
        return face.at_boundary && face.cell->center().norm() < 0.4 ? HUGE_VAL : 1.;
      };
    });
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
} // namespace DGDissipation::Testing
