#include "curved_cells.h"

#include <deal.II/distributed/tria.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <dg_dissipation/dissipation/postprocessor.h>
#include <dg_dissipation/viscous/viscous_operator.h>

#include <cmath>

#include "timing.h"

namespace Benchmark
{
  void
  time_library_on_ball(const unsigned int degree)
  {
    using namespace DGDissipation;

    dealii::parallel::distributed::Triangulation<3> ball(MPI_COMM_WORLD);
    dealii::GridGenerator::hyper_ball(ball);
    ball.refine_global(2);
    const dealii::MappingQ<3> mapping(degree);
    dealii::DoFHandler<3>     dofs(ball);
    dofs.distribute_dofs(dealii::FESystem<3>(dealii::FE_DGQ<3>(degree), 3));

    ViscousForm<3> form;
    form.scheme        = Scheme::sip;
    form.penalty       = PenaltyOverH{degree * (degree + 1.)};
    form.boundaries[0] = BoundaryType::dirichlet;

    dealii::LinearAlgebra::distributed::Vector<double> src(dofs.locally_owned_dofs(),
                                                           MPI_COMM_WORLD),
      dst(src);
    for (unsigned int i = 0; i < src.locally_owned_size(); ++i)
      src.local_element(i) = std::sin(i);

    const ViscousOperator<3>          viscous(mapping, dofs, form);
    const DissipationPostprocessor<3> postprocessor(mapping, dofs, form);
    ViscousForm<3>                    adapted = form;
    adapted.penalty                           = ShapeAdaptedPenalty{degree * (degree + 1.)};
    const auto time                           = [](const auto &work) {
      return best_time(work, MPI_COMM_WORLD);
    };
    const std::vector<Timing> timings{
      {"ViscousOperator::vmult", time([&] { viscous.vmult(dst, src); })},
      {"set-up of the postprocessor",
       time([&] { const DissipationPostprocessor<3> fresh(mapping, dofs, form); })},
      {"the same, ShapeAdaptedPenalty",
       time([&] { const DissipationPostprocessor<3> fresh(mapping, dofs, adapted); })},
      {"compute", time([&] { postprocessor.compute(src); })},
      {"lifted_flux", time([&] { postprocessor.lifted_flux(src); })}};

    if (is_root())
      {
        const double n_unknowns = dofs.n_dofs();
        std::printf("\nA ball at degree %u, %.0f unknowns.\n", degree, n_unknowns);
        print_timings(timings, n_unknowns, "vmults");
      }
  }
} // namespace Benchmark
