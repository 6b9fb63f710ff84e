// Adds the split of the dissipation to a solver that was written without it, and refines the mesh
// where the numerical part is largest. That is the re-entrant corner, as adaptive_sip.vtu shows.

#include <deal.II/grid/grid_refinement.h>

#include <deal.II/numerics/data_out.h>

#include <dg_dissipation/dissipation/postprocessor.h>

#include <cstdio>
#include <fstream>

#include "poisson_solver.h"

int
main()
{
  PoissonSolver solver(2);

  // Step 1: say which bilinear form the solver uses.
  DGDissipation::ViscousForm<2> form;
  form.scheme        = DGDissipation::Scheme::sip;
  form.penalty       = DGDissipation::PenaltyOverH{solver.penalty_factor};
  form.boundaries[0] = DGDissipation::BoundaryType::dirichlet;

  std::puts("cells            u.Au        physical       numerical");
  const unsigned int n_cycles = 10;
  for (unsigned int cycle = 1; cycle <= n_cycles; ++cycle)
    {
      const double energy = solver.solve();

      // Step 2: hand over the solver's own mapping, DoFHandler and vector.
      const DGDissipation::DissipationPostprocessor<2> postprocessor(
        solver.mapping, solver.dof_handler, form);
      const DGDissipation::Dissipation split = postprocessor.compute(solver.solution);

      std::printf("%5u %15.10f %15.10f %15.3e\n",
                  solver.triangulation.n_active_cells(),
                  energy,
                  split.physical,
                  split.numerical);

      // The parts add up only if the form is the solver's. This check is worth keeping.
      if (!(std::abs(split.physical + split.numerical - energy) < 1e-10 * energy))
        {
          std::fputs("The form does not describe the solver's matrix.\n", stderr);
          return 1;
        }

      // Step 3: use the values per cell like any other cell data.
      if (cycle < n_cycles)
        {
          dealii::GridRefinement::refine_and_coarsen_fixed_number(
            solver.triangulation, split.numerical_per_cell, 0.15, 0);
          solver.triangulation.execute_coarsening_and_refinement();
        }
      else
        {
          const auto         flux = postprocessor.lifted_flux(solver.solution);
          dealii::DataOut<2> output;
          output.attach_dof_handler(solver.dof_handler);
          output.add_data_vector(solver.solution, "u");
          output.add_data_vector(split.physical_per_cell, "physical");
          output.add_data_vector(split.numerical_per_cell, "numerical");
          output.add_data_vector(*flux.dof_handler, flux.values, "flux");
          output.build_patches(solver.mapping, 2);
          std::ofstream file("adaptive_sip.vtu");
          output.write_vtu(file);
        }
    }
}
