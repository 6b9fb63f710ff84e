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

    // p(0)^2 + p(1)^2 <= (m+1)(m+2) |p|^2 on (0,1), where p is a normal derivative of degree m.
    const double m_plus_one = degree + (lifting == LiftingSpace::gradient ? 0 : 1);
    return m_plus_one * (m_plus_one + 1) / (scheme == Scheme::sip ? 2 : 1);
  }

  template <int dim>
  Vector<double>
  trace_constants(const Mapping<dim>    &mapping,
                  const DoFHandler<dim> &dof_handler,
                  const ComponentMask   &components,
                  const unsigned int     n_q_points_1d)
  {
    const internal::VelocityElement<dim> element(dof_handler, components);
    const double                         k = element.local_space.degree;
    if (k == 0)
      throw internal::InputError("The trace constants need a degree of at least 1.");

    const auto                      &triangulation = dof_handler.get_triangulation();
    const internal::BrokenSpace<dim> space(
      mapping, triangulation, element.local_space, element.space_data(n_q_points_1d));
    const auto factors =
      internal::compute_shape_factors(space, internal::compute_inverse_lengths(space));

    Vector<double> constants(triangulation.n_active_cells());
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        constants[cell->active_cell_index()] =
          k * (k + 1) * factors(cell->global_active_cell_index());
    return constants;
  }

  template Vector<double>
  trace_constants(const Mapping<1> &, const DoFHandler<1> &, const ComponentMask &, unsigned int);
  template Vector<double>
  trace_constants(const Mapping<2> &, const DoFHandler<2> &, const ComponentMask &, unsigned int);
  template Vector<double>
  trace_constants(const Mapping<3> &, const DoFHandler<3> &, const ComponentMask &, unsigned int);
} // namespace DGDissipation
