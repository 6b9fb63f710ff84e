#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/matrix_free/fe_evaluation.h>

#include <dg_dissipation/dissipation/minimal_penalty.h>
#include <dg_dissipation/dissipation/postprocessor.h>
#include <dg_dissipation/viscous/viscous_operator.h>

// The library uses this class too. The copies in this program, with their assertions, must not
// replace those in the library, which do not keep the flags that the assertions read.
template class dealii::FEEvaluation<2, -1, 0, 2, double>;

// Uses the operator and both back ends of the split. With deal.II's debug library this runs its
// assertions.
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
  if (std::abs((split.physical + split.numerical) / (u * image) - 1) > 1e-11)
    return 1;

  // On triangles, the field one has nothing but the penalty on the boundary of the unit square.
  dealii::Triangulation<2> triangles;
  dealii::GridGenerator::subdivided_hyper_cube_with_simplices(triangles, 2);
  const dealii::MappingFE<2> linear(dealii::FE_SimplexP<2>(1));
  dealii::DoFHandler<2>      simplex_dofs(triangles);
  simplex_dofs.distribute_dofs(dealii::FE_SimplexDGP<2>(2));
  form.scheme  = Scheme::sip;
  form.penalty = ConstantPenalty{100};
  u.reinit(simplex_dofs.n_dofs());
  u = 1;
  return std::abs(DissipationPostprocessor<2>(linear, simplex_dofs, form).compute(u).total() -
                  400) < 1e-10 ?
           0 :
           1;
}
