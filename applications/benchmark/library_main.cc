// Times the public classes of the library beside a plain FEEvaluation loop. It needs no flow
// solver.

#include <deal.II/distributed/tria.h>

#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include "plain_cells.h"
#include "public_classes.h"

namespace Benchmark
{
  void
  time_library_on_cube()
  {
    using namespace dealii;
    constexpr unsigned int degree = 4, n_refinements = 4;

    parallel::distributed::Triangulation<3> triangulation(MPI_COMM_WORLD);
    GridGenerator::hyper_cube(triangulation, 0, 2 * numbers::PI, true);
    std::vector<GridTools::PeriodicFacePair<decltype(triangulation)::cell_iterator>> pairs;
    for (unsigned int d = 0; d < 3; ++d)
      GridTools::collect_periodic_faces(triangulation, 2 * d, 2 * d + 1, d, pairs);
    triangulation.add_periodicity(pairs);
    triangulation.refine_global(n_refinements);

    std::vector<Timing> timings = time_public_classes(MappingQ<3>(1), triangulation, degree, true);
    std::rotate(timings.begin(), timings.end() - 1, timings.end());
    if (!is_root())
      return;
    std::printf("Degree %u, %u^3 cells, %u lanes\n",
                degree,
                1U << n_refinements,
                DGDissipation::internal::n_lanes);
    print_timings(timings, 3 * std::pow((degree + 1) << n_refinements, 3), "loops");
  }
} // namespace Benchmark


int
main(int argc, char **argv)
{
  using namespace Benchmark;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  const std::string argument = argc == 2 ? argv[1] : "";
  if (argument == "cube")
    time_library_on_cube();
  else if (argument == "plain" && is_root())
    time_plain_back_end();
  else if (is_root())
    std::fputs(
      "Usage: mpirun -np N library_benchmark cube|plain\n"
      "cube times the public classes at degree 4 on 16^3 cells, and plain on simplices and hp.\n",
      argument == "--help" ? stdout : stderr);
  return argument == "cube" || argument == "plain" || argument == "--help" ? 0 : 2;
}
