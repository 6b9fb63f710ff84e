#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/matrix_free/fe_evaluation.h>

#include <dg_dissipation/dissipation/minimal_penalty.h>
#include <dg_dissipation/dissipation/postprocessor.h>
#include <dg_dissipation/viscous/viscous_operator.h>

// The library uses this class too. The copies in this program, with their assertions, must not
// replace those in the library, which do not keep the flags that the assertions read.
template class dealii::FEEvaluation<2, -1, 0, 2, double>;

// Uses every public class on curved cells. With deal.II's debug library this runs its assertions.
int
main()
{
  using namespace DGDissipation;

  dealii::Triangulation<2> triangulation;
  dealii::GridGenerator::hyper_ball(triangulation);
  const dealii::MappingQ<2> mapping(3);
  dealii::DoFHandler<2>     dof_handler(triangulation);
  dof_handler.distribute_dofs(dealii::FE_RaviartThomasNodal<2>(2));

  ViscousForm<2> form;
  form.scheme        = Scheme::hdiv_hdg;
  form.penalty       = ShapeAdaptedPenalty{minimal_penalty(form.scheme, 2)};
  form.boundaries[0] = BoundaryType::dirichlet;

  dealii::Vector<double> u(dof_handler.n_dofs());
  dealii::Vector<double> image(dof_handler.n_dofs());
  u = 1;
  ViscousOperator<2>(mapping, dof_handler, form).vmult(image, u);
  const Dissipation split = DissipationPostprocessor<2>(mapping, dof_handler, form).compute(u);
  return std::abs((split.physical + split.numerical) / (u * image) - 1) < 1e-11 ? 0 : 1;
}
