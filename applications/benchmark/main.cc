// Times the kernels of the flow solver and the postprocessor beside three baselines.

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>

#include <dg_dissipation/dissipation/postprocessor.h>
#include <dg_dissipation/viscous/viscous_operator.h>

#include <cmath>
#include <cstdio>

#include "base/collective.h"
#include "baselines.h"
#include "curved_cells.h"
#include "dissipation/nodal_postprocessor.h"
#include "flow/box/box_system.h"
#include "flow/box/simd/exchange.h"
#include "flow/equations/discretization.h"
#include "timing.h"
#include <dg_dissipation/budget/energy_budget.h>
#include <filesystem>
#include <unistd.h>

namespace Benchmark
{
  using namespace DGDissipation;
  using namespace DGDissipation::internal;

  constexpr const char *usage =
    "Usage: mpirun -np N benchmark [--no-baselines] [DEGREE:CELLS]... [ball]\n"
    "Times the method hdiv-hdg on a periodic box with CELLS^3 cells. DEGREE is 2, 4 or 8.\n"
    "ball times the library on curved cells at degree 4.\n";

  struct Case
  {
    unsigned int degree;
    unsigned int cells;
  };

  void
  fill_with_noise(NodalVector &vector)
  {
    for (unsigned int i = 0; i < vector.locally_owned_size(); ++i)
      vector.local_element(i) = 1e-3 * std::sin(i);
  }

  /// What the busiest rank sends in one call.
  box::Traffic
  measure_traffic(const std::function<void()> &work)
  {
    const box::Traffic before = box::total_traffic();
    work();
    const box::Traffic after = box::total_traffic();
    return {dealii::Utilities::MPI::max(after.n_messages - before.n_messages, MPI_COMM_WORLD),
            dealii::Utilities::MPI::max(after.n_bytes - before.n_bytes, MPI_COMM_WORLD)};
  }

  /// With its files. The operators do nothing, so that this is what a row costs besides them.
  double
  time_budget_row(const Mesh<3>               &mesh,
                  const dealii::DoFHandler<3> &dofs,
                  const ViscousForm<3>        &form,
                  const NodalVector           &u,
                  const unsigned int           n_terms)
  {
    const std::string folder =
      std::filesystem::temp_directory_path() /
      broadcast("dg_dissipation_benchmark_" + std::to_string(getpid()), MPI_COMM_WORLD);
    double seconds = 0;
    {
      EnergyBudget<3> budget(*mesh.mapping, dofs, form, folder);
      for (unsigned int i = 0; i < n_terms; ++i)
        budget.add_term("term_" + std::to_string(i), [](auto &, const auto &) {});
      double time = 0;
      seconds     = best_time([&] { budget.record(++time, u); }, MPI_COMM_WORLD);
    }
    run_on_root(MPI_COMM_WORLD, [&] { std::filesystem::remove_all(folder); });
    return seconds;
  }

  /// The public classes on the space of time_plain_laplacian(): with its form, and with that of an
  /// LES.
  std::vector<Timing>
  time_public_classes(const Mesh<3> &mesh, const unsigned int degree)
  {
    dealii::DoFHandler<3> dofs(mesh.triangulation);
    dofs.distribute_dofs(dealii::FESystem<3>(dealii::FE_DGQ<3>(degree), 3));

    ViscousForm<3> form;
    form.scheme  = Scheme::sip;
    form.penalty = PenaltyOverH{degree * (degree + 1.)};

    NodalVector src(dofs.locally_owned_dofs(), MPI_COMM_WORLD), dst(src);
    fill_with_noise(src);
    std::vector<Timing> timings;
    const auto          time_form = [&](const char *operator_name, const char *split_name) {
      const ViscousOperator<3>          viscous(*mesh.mapping, dofs, form);
      const DissipationPostprocessor<3> postprocessor(*mesh.mapping, dofs, form);
      timings.push_back(
        {operator_name, best_time([&] { viscous.vmult(dst, src); }, MPI_COMM_WORLD)});
      timings.push_back(
        {split_name, best_time([&] { postprocessor.compute(src); }, MPI_COMM_WORLD)});
    };
    time_form("ViscousOperator, SIP on Q_k", "DissipationPostprocessor on Q_k");
    timings.push_back(
      {"row of EnergyBudget, from u alone", time_budget_row(mesh, dofs, form, src, 0)});
    timings.push_back(
      {"the same with four idle operators", time_budget_row(mesh, dofs, form, src, 4)});

    // As in an LES: a table whose entries vary by a factor of three within each cell.
    dealii::Table<2, double> table(mesh.triangulation.n_active_cells(),
                                   dofs.get_fe().n_dofs_per_cell() / 3);
    for (std::size_t cell = 0; cell < table.size(0); ++cell)
      for (std::size_t q = 0; q < table.size(1); ++q)
        table(cell, q) = 2 + std::sin(static_cast<double>(cell + q * q));
    form.stress             = Stress::symmetric;
    form.face_viscosity     = FaceViscosity::harmonic;
    form.variable_viscosity = [&](const ViscosityPoint<3> &p) {
      return table(p.cell->active_cell_index(), p.index);
    };
    time_form("ViscousOperator, LES form", "DissipationPostprocessor, LES");
    return timings;
  }

  void
  run(const Case &size, const bool with_baselines)
  {
    SchemeSettings scheme;
    scheme.degree = size.degree;
    MeshSettings settings;
    settings.cells.fill(size.cells);

    const Mesh<3>               mesh(settings, 1, MPI_COMM_WORLD);
    const Discretization<3>     discretization(mesh, scheme, false);
    const BrokenSpace<3>       &space = discretization.space();
    const NodalPostprocessor<3> postprocessor(discretization.form(), LiftingSpace::gradient);
    const auto                  system = make_box_system(mesh, space.dof_handler, scheme);

    NodalVector u, slope, nodal, image;
    system->initialize_vector(u);
    system->initialize_vector(slope);
    space.initialize_vector(nodal);
    space.initialize_vector(image);
    fill_with_noise(nodal);
    system->from_nodal(u, nodal);
    system->project(u);
    system->to_nodal(nodal, u);

    const auto stage = [&] {
      system->perform_stage(u, slope, 0, 0.5, 1e-6);
    };
    const auto time = [](const auto &work) {
      return best_time(work, MPI_COMM_WORLD);
    };

    std::vector<Timing> timings = {
      {"whole stage", time(stage)},
      {"viscous operator", time([&] { system->apply(slope, u, {Term::viscous}); })},
      {"convection and viscosity", time([&] {
         system->apply(slope, u, {Term::convective, Term::viscous});
       })},
      {"projection", time([&] { system->project(slope); })},
      {"split", time([&] { system->split_viscous_term(u); })},
      {"general viscous operator", time([&] { discretization.form().vmult(image, nodal); })},
      {"postprocessor", time([&] { postprocessor.compute(nodal); })}};
    for (const Timing &timing : time_public_classes(mesh, size.degree))
      timings.push_back(timing);
    const box::Traffic traffic = measure_traffic(stage);

    const unsigned int n = size.cells * (size.degree + 1);
    if (with_baselines)
      {
        timings.push_back(
          {"plain FEEvaluation SIP on Q_k", time_plain_laplacian(mesh, size.degree)});
        if (is_root())
          timings.push_back({"pseudo-spectral FFTs, one core", time_spectral_stage(n)});
      }
    if (!is_root())
      return;

    const double n_unknowns = 3 * std::pow(n, 3);
    std::printf("\nDegree %u, %u^3 cells, %.0f unknowns. A stage sends up to %zu messages and %zu "
                "bytes per rank.\n",
                size.degree,
                size.cells,
                n_unknowns,
                traffic.n_messages,
                traffic.n_bytes);
    print_timings(timings, n_unknowns, "stages");
  }
} // namespace Benchmark


int
main(int argc, char **argv)
{
  using namespace Benchmark;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  bool              with_baselines = true, with_ball = false;
  std::vector<Case> cases;
  for (const std::string &argument : std::vector<std::string>(argv + 1, argv + argc))
    {
      Case size{};
      int  length = 0;
      if (argument == "--no-baselines")
        with_baselines = false;
      else if (argument == "ball")
        with_ball = true;
      else if (std::sscanf(argument.c_str(), "%1u:%4u%n", &size.degree, &size.cells, &length) ==
                 2 &&
               argument[length] == '\0' && size.cells >= 1 && size.cells <= 9999 &&
               (size.degree == 2 || size.degree == 4 || size.degree == 8))
        cases.push_back(size);
      else
        {
          const bool wants_help = argument == "--help";
          if (is_root() && !wants_help)
            std::fprintf(stderr, "Error: cannot read the argument '%s'.\n", argument.c_str());
          if (is_root())
            std::fputs(usage, wants_help ? stdout : stderr);
          return wants_help ? 0 : 2;
        }
    }
  if (cases.empty() && !with_ball)
    cases = {{2, 8}, {2, 16}, {2, 32}, {4, 8}, {4, 16}, {4, 18}, {8, 4}, {8, 8}, {8, 16}};

  if (is_root())
    std::printf("%u ranks, %u lanes on boxes and %u in deal.II, peak %.1f GFlop/s per core\n",
                dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD),
                box::n_lanes,
                n_lanes,
                measure_peak_rate());
  for (const Case &size : cases)
    run(size, with_baselines);
  if (with_ball)
    time_library_on_ball(4);
  return 0;
}
