// Adds the energy budget to a solver that was written without it. README.md has the introduction
// and the results.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/mpi.h>

#include <dg_dissipation/budget/energy_budget.h>

#include <iostream>

#include "flow_solver.h"

int
main(int argc, char **argv)
{
  using namespace DGDissipation;
  constexpr int dim = FlowSolver::dim;

  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const dealii::ConditionalOStream               pcout(
    std::cout, dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);

  FlowSolver solver;

  // Step 1: describe the viscous term, and say which components are the velocity.
  ViscousForm<dim> form;
  form.scheme        = Scheme::sip;
  form.penalty       = PenaltyOverH{FlowSolver::penalty_factor};
  form.viscosity     = FlowSolver::viscosity;
  form.boundaries[2] = BoundaryType::free_slip;
  form.boundaries[3] = BoundaryType::free_slip;
  form.components    = solver.element.component_mask(dealii::FEValuesExtractors::Vector(0));

  // Step 2: the budget from u alone. This line and one in the time loop tell how much the scheme
  // takes, though not by which term.
  EnergyBudget<dim> plain(solver.mapping, solver.dof_handler, form, "results/from_u_alone");

  // Step 3: the budget by term. You need only one budget; here are two, to compare them.
  EnergyBudget<dim> budget(solver.mapping, solver.dof_handler, form, "results/by_term");

  // The solver's own operator tells how much a term takes. A LossForm tells where, and by wave
  // number it parts the loss of `convective` from the transfer between scales.
  const auto term = [&](const FlowSolver::Term which) {
    return [&solver, which](auto &r, const auto &w) {
      solver.apply(r, w, which);
    };
  };
  budget.add_term("convective", term(FlowSolver::convection), lax_friedrichs_loss<dim>());
  budget.add_term("pressure", term(FlowSolver::pressure));

  // A penalty is all loss, so its coefficients are enough.
  LossForm<dim> penalties;
  penalties.normal_jump = [](const auto &) {
    return FlowSolver::normal_penalty;
  };
  penalties.divergence = [](const auto &) {
    return FlowSolver::divergence_penalty;
  };
  budget.add_term("penalty", penalties);

  // Step 4: average over x, and over the rows from the roll-up on.
  budget.average_from(2);

  const unsigned int rows_per_unit_time = 20, end_time = 8;
  for (unsigned int row = 0; row <= end_time * rows_per_unit_time; ++row)
    {
      if (row > 0)
        solver.advance_by(1. / rows_per_unit_time);
      const double time = static_cast<double>(row) / rows_per_unit_time;

      // Step 5: record. Without du/dt, the rate comes from differences of the kinetic energy.
      plain.record(time, solver.solution);
      budget.record(time, solver.solution, solver.time_derivative(solver.solution));
      if (row == 3 * rows_per_unit_time)
        budget.record_spectrum(time, solver.solution);
    }

  // Step 6: read the result. The files are complete already.
  double numerical = 0, viscous = 0;
  for (const BudgetRow &row : plain.rows())
    {
      numerical += row.numerical;
      viscous += row.viscous;
    }
  pcout.get_stream().precision(2);
  pcout << "Of the viscous term alone, " << 100 * numerical / viscous << "% is numerical.\n"
        << "\nFrom u alone:\n"
        << plain.verdict() << "\nBy term:\n"
        << budget.verdict();
}
