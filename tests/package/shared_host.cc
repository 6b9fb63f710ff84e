#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <dg_dissipation/budget/energy_budget.h>

#include <cmath>
#include <filesystem>

// The flow (a, a) slows down from a = 2 to 1, and all its loss is numerical. The program never
// starts MPI.
bool
budget_is_right()
{
  dealii::Triangulation<2> mesh;
  dealii::GridGenerator::subdivided_hyper_cube(mesh, 2, 0, 1, true);
  std::vector<dealii::GridTools::PeriodicFacePair<dealii::Triangulation<2>::cell_iterator>> pairs;
  for (unsigned int d = 0; d < 2; ++d)
    dealii::GridTools::collect_periodic_faces(mesh, 2 * d, 2 * d + 1, d, pairs);
  mesh.add_periodicity(pairs);
  const dealii::MappingQ<2> mapping(1);
  dealii::DoFHandler<2>     dofs(mesh);
  dofs.distribute_dofs(dealii::FESystem<2>(dealii::FE_DGQ<2>(2), 2));

  DGDissipation::ViscousForm<2> form;
  form.penalty = DGDissipation::PenaltyOverH{6};
  std::filesystem::remove_all("shared_host_results");
  DGDissipation::EnergyBudget<2> budget(mapping, dofs, form, "shared_host_results");
  budget.add_term("convective", DGDissipation::upwind_loss<2>());
  budget.average_from(0);

  dealii::Vector<double> u(dofs.n_dofs());
  for (const double time : {0, 1})
    {
      u = 2 - time;
      budget.record(time, u);
      budget.record_spectrum(time, u);
    }
  budget.save("shared_host_results/state");
  budget.load("shared_host_results/state");
  return std::abs(budget.rows().at(1).numerical_total - 3) < 1e-12;
}
