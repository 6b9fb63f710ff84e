#include "public_classes.h"

#include <deal.II/base/table.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>

#include <dg_dissipation/budget/energy_budget.h>
#include <dg_dissipation/dissipation/postprocessor.h>
#include <dg_dissipation/viscous/viscous_operator.h>

#include <unistd.h>

#include <filesystem>

#include "base/collective.h"
#include "plain_laplacian.h"

namespace Benchmark
{
  namespace
  {
    std::vector<Timing>
    time_in_folder(const dealii::Mapping<3>       &mapping,
                   const dealii::Triangulation<3> &triangulation,
                   const unsigned int              degree,
                   const bool                      with_baseline,
                   const std::string              &folder)
    {
      using namespace DGDissipation;
      dealii::DoFHandler<3> dofs(triangulation);
      dofs.distribute_dofs(dealii::FESystem<3>(dealii::FE_DGQ<3>(degree), 3));
      DGDissipation::internal::NodalVector src(dofs.locally_owned_dofs(), MPI_COMM_WORLD), dst(src);
      fill_with_noise(src);

      ViscousForm<3> form;
      form.penalty = PenaltyOverH{degree * (degree + 1.)};
      std::vector<Task> tasks;
      const auto        add_operator = [&](const char *name) {
        tasks.push_back(
          {name, [&, matrix = std::make_shared<ViscousOperator<3>>(mapping, dofs, form)] {
             matrix->vmult(dst, src);
           }});
      };
      const auto add_split = [&](const char *name) {
        tasks.push_back(
          {name, [&, split = std::make_shared<DissipationPostprocessor<3>>(mapping, dofs, form)] {
             split->compute(src);
           }});
      };
      add_operator("ViscousOperator, SIP on Q_k");
      add_split("DissipationPostprocessor on Q_k");

      // With their files. The operators do nothing, so that this is what a row costs besides them.
      double time = 0;
      for (const unsigned int n_terms : {0, 4})
        {
          const auto budget = std::make_shared<EnergyBudget<3>>(
            mapping, dofs, form, folder + "/" + std::to_string(n_terms));
          for (unsigned int i = 0; i < n_terms; ++i)
            budget->add_term("term_" + std::to_string(i), [](auto &, const auto &) {});
          tasks.push_back(
            {n_terms == 0 ? "a row of EnergyBudget" : "a row with four idle operators",
             [&, budget] {
               budget->record(++time, src);
             }});
        }

      form.stress = Stress::deviatoric;
      add_split("postprocessor, deviatoric stress");

      // As in an LES: a table whose entries vary by a factor of three within each cell.
      dealii::Table<2, double> table(triangulation.n_active_cells(),
                                     dofs.get_fe().n_dofs_per_cell() / 3);
      for (std::size_t cell = 0; cell < table.size(0); ++cell)
        for (std::size_t q = 0; q < table.size(1); ++q)
          table(cell, q) = 2 + std::sin(static_cast<double>(cell + q * q));
      form.stress             = Stress::symmetric;
      form.face_viscosity     = FaceViscosity::harmonic;
      form.variable_viscosity = [&](const ViscosityPoint<3> &p) {
        return table(p.cell->active_cell_index(), p.index);
      };
      add_operator("ViscousOperator, LES form");
      add_split("DissipationPostprocessor, LES");

      if (!with_baseline)
        return best_times(tasks, MPI_COMM_WORLD);
      std::vector<Timing> timings;
      with_plain_laplacian(
        mapping, triangulation, degree, [&](const std::function<void()> &baseline) {
          tasks.push_back({"plain FEEvaluation SIP on Q_k", baseline});
          timings = best_times(tasks, MPI_COMM_WORLD);
        });
      return timings;
    }
  } // namespace


  std::vector<Timing>
  time_public_classes(const dealii::Mapping<3>       &mapping,
                      const dealii::Triangulation<3> &triangulation,
                      const unsigned int              degree,
                      const bool                      with_baseline)
  {
    const std::string folder =
      std::filesystem::temp_directory_path() /
      DGDissipation::internal::broadcast("dg_dissipation_benchmark_" + std::to_string(getpid()),
                                         MPI_COMM_WORLD);
    std::vector<Timing> timings =
      time_in_folder(mapping, triangulation, degree, with_baseline, folder);
    DGDissipation::internal::run_on_root(MPI_COMM_WORLD,
                                         [&] { std::filesystem::remove_all(folder); });
    return timings;
  }
} // namespace Benchmark
