#include <dg_dissipation/dissipation/minimal_penalty.h>

#include "base/errors.h"
#include "base/velocity_element.h"
#include "viscous/trace_constants.h"

namespace DGDissipation
{
  using namespace dealii;

  double
  minimal_penalty(const Scheme scheme, const unsigned int degree, const LiftingSpace lifting)
  {
    if (scheme == Scheme::nip || scheme == Scheme::conforming)
      return 0;
    return internal::brick_trace_constant(degree, lifting) / (scheme == Scheme::sip ? 2 : 1);
  }

  template <int dim>
  Vector<double>
  trace_constants(const Mapping<dim>    &mapping,
                  const DoFHandler<dim> &dof_handler,
                  const LiftingSpace     lifting,
                  const ComponentMask   &components,
                  const unsigned int     n_q_points_1d)
  {
    const internal::VelocityElement<dim> element(dof_handler, components);
    const double on_bricks = internal::brick_trace_constant(element.local_space.degree, lifting);
    if (on_bricks == 0)
      throw internal::InputError(
        "The trace constants of the gradient lifting need a degree of at least 1.");

    const auto                      &triangulation = dof_handler.get_triangulation();
    const internal::BrokenSpace<dim> space(
      mapping, triangulation, element.local_space, element.space_data(n_q_points_1d));
    const auto factors =
      internal::compute_shape_factors(space, internal::compute_inverse_lengths(space), lifting);

    Vector<double> constants(triangulation.n_active_cells());
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        constants[cell->active_cell_index()] =
          on_bricks * factors(cell->global_active_cell_index());
    return constants;
  }

  template Vector<double>
  trace_constants(
    const Mapping<1> &, const DoFHandler<1> &, LiftingSpace, const ComponentMask &, unsigned int);
  template Vector<double>
  trace_constants(
    const Mapping<2> &, const DoFHandler<2> &, LiftingSpace, const ComponentMask &, unsigned int);
  template Vector<double>
  trace_constants(
    const Mapping<3> &, const DoFHandler<3> &, LiftingSpace, const ComponentMask &, unsigned int);
} // namespace DGDissipation
