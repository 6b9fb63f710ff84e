#include <deal.II/dofs/dof_tools.h>

#include <dg_dissipation/dissipation/form_check.h>
#include <dg_dissipation/viscous/viscous_operator.h>

#include "../viscous/test_problem.h"

namespace DGDissipation::Testing
{
  TEST(FormChecks, SayWhatDiffers)
  {
    const TestMesh<2> mesh(Shape::curved, Topology::hanging);
    TestProblem<2>    problem(mesh, FESystem<2>(FE_DGQ<2>(2), 2), Scheme::sip);
    problem.form.penalty       = PenaltyOverH{20};
    problem.form.n_q_points_1d = 0;
    const LinearAlgebra::distributed::Vector<double> model(problem.dofs.locally_owned_dofs(),
                                                           MPI_COMM_WORLD);

    // The host has boundary data, which must not matter.
    const auto check = [&](const auto &change) {
      ViscousForm<2> own = problem.form;
      change(own);
      const ViscousOperator<2> matrix(problem.mapping, problem.dofs, own);
      return check_form(
        problem.mapping, problem.dofs, problem.form, model, [&](auto &r, const auto &u) {
          matrix.vmult(r, u);
          r.add(3);
        });
    };
    const auto expect = [&](const std::string &end, const auto &change) {
      const FormCheck result = check(change);
      EXPECT_FALSE(result.agrees);
      EXPECT_NE(result.message.find(end), std::string::npos) << result.message;
    };

    EXPECT_TRUE(check([](auto &) {}).agrees);
    EXPECT_NEAR(check([](auto &own) { own.viscosity *= 2; }).difference, -0.5, 1e-12);
    expect("has 2 times the viscosity.", [](auto &own) { own.viscosity *= 2; });
    expect("has 1.5 times the penalty.", [](auto &own) { own.penalty = PenaltyOverH{30}; });
    expect("ConstantPenalty{1}, and 10 times the penalty on inner faces, and 60 times the penalty "
           "on the boundary.",
           [](auto &own) {
             own.penalty =
               FacePenalty<2>([](const Face<2> &face) { return face.at_boundary ? 60 : 10; });
           });
    expect("has 0 times the consistency terms.", [](auto &own) { own.scheme = Scheme::nip; });
    expect("has QuadratureFamily::gauss_lobatto and n_q_points_1d = 3.",
           [](auto &own) { own.quadrature = QuadratureFamily::gauss_lobatto; });
    expect("has Stress::deviatoric.", [](auto &own) { own.stress = Stress::deviatoric; });
    expect("has InverseJacobianPenalty{1}, and 20 times the penalty.",
           [](auto &own) { own.penalty = InverseJacobianPenalty{20}; });
    expect("has BoundaryType::dirichlet for id 3.",
           [](auto &own) { own.boundaries[3] = BoundaryType::dirichlet; });
    expect("No factors", [](auto &own) { own.variable_viscosity = rough_viscosity<2>; });

    problem.form.penalty   = PenaltyOverH{0.1};
    const FormCheck unsafe = check([](auto &) {});
    EXPECT_TRUE(unsafe.agrees);
    EXPECT_NE(unsafe.message.find("not safe"), std::string::npos) << unsafe.message;
  }


  TEST(FormChecks, ObeyTheConstraintsAndLeaveOutThePressure)
  {
    const TestMesh<2>    mesh(Shape::skewed, Topology::hanging);
    const TestProblem<2> problem(
      mesh, FESystem<2>(FE_Q<2>(1), 1, FE_Q<2>(2), 2), Scheme::conforming);
    ViscousForm<2> form = problem.form;
    form.components     = problem.dofs.get_fe().component_mask(FEValuesExtractors::Vector(1));
    AffineConstraints<double> constraints;
    internal::compatibility::reinit_constraints(
      constraints,
      problem.dofs.locally_owned_dofs(),
      DoFTools::extract_locally_relevant_dofs(problem.dofs));
    DoFTools::make_hanging_node_constraints(problem.dofs, constraints);
    constraints.close();

    const ViscousOperator<2> matrix(problem.mapping, problem.dofs, form, constraints);
    const LinearAlgebra::distributed::Vector<double> model(problem.dofs.locally_owned_dofs(),
                                                           MPI_COMM_WORLD);
    const auto                                       apply = [&](auto &r, const auto &u) {
      matrix.vmult(r, u);
    };
    EXPECT_TRUE(check_form(problem.mapping, problem.dofs, form, model, apply, constraints).agrees);
    EXPECT_FALSE(check_form(problem.mapping, problem.dofs, form, model, apply).agrees);
  }
} // namespace DGDissipation::Testing
