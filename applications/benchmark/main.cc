// Times the kernels of the flow solver and the postprocessor beside three baselines.

#include <cmath>
#include <cstdio>

#include "baselines.h"
#include "curved_cells.h"
#include "dissipation/nodal_postprocessor.h"
#include "flow/box/box_system.h"
#include "flow/box/simd/exchange.h"
#include "flow/equations/discretization.h"
#include "public_classes.h"
#include "timing.h"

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
    for (const Timing &timing :
         time_public_classes(*mesh.mapping, mesh.triangulation, size.degree, with_baselines))
      timings.push_back(timing);
    const box::Traffic traffic = measure_traffic(stage);

    const unsigned int n = size.cells * (size.degree + 1);
    if (with_baselines && is_root())
      timings.push_back({"pseudo-spectral FFTs, one core", time_spectral_stage(n)});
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
