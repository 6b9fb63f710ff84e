#include <dg_dissipation/dissipation/minimal_penalty.h>

#include "base/collective.h"
#include "base/velocity_element.h"
#include "dissipation/back_end.h"
#include "dissipation/plain/plain_problem.h"
#include "viscous/form_checks.h"
#include "viscous/nodal_form.h"
#include "viscous/trace_constants.h"
#include "viscous/viscosity_sampler.h"

namespace DGDissipation
{
  using namespace dealii;

  double
  minimal_penalty(const Scheme scheme, const unsigned int degree, const LiftingSpace lifting)
  {
    const internal::SchemeTraits traits = internal::traits_of(scheme);
    if (traits.lifting == internal::SchemeTraits::Lifting::own_by_face)
      throw internal::InputError(
        std::string("The penalty of ") + traits.name +
        " depends on the dimension. Call minimal_penalty<dim>() with a stress.");
    return traits.safe_penalty * internal::brick_trace_constant(degree, lifting);
  }

  template <int dim>
  double
  minimal_penalty(const Scheme       scheme,
                  const unsigned int degree,
                  const Stress       stress,
                  const LiftingSpace lifting)
  {
    const internal::SchemeTraits traits = internal::traits_of(scheme);
    const internal::LocalSpace   space{
      degree, dim, traits.trace == internal::SchemeTraits::Trace::tangential};
    if (const std::string misfit = internal::find_stress_misfit(space, stress); !misfit.empty())
      throw internal::InputError(misfit);

    // The square of a sum of n liftings is at most n times the sum of their squares.
    if (traits.lifting == internal::SchemeTraits::Lifting::own_by_face)
      return 2 * dim;
    if (traits.safe_penalty == 0)
      return 0;
    return traits.safe_penalty * internal::cube_trace_constant<dim>(space, lifting, stress);
  }

  namespace
  {
    template <int dim>
    Vector<double>
    compute_trace_constants(const internal::Mappings<dim> &mappings,
                            const DoFHandler<dim>         &dof_handler,
                            const ViscousForm<dim>        &form,
                            const LiftingSpace             lifting)
    {
      [[maybe_unused]] const bool is_plain = internal::needs_plain_back_end(mappings, dof_handler);
      if constexpr (dim > 1)
        if (is_plain)
          return internal::plain_trace_constants(mappings, dof_handler, form, lifting);

      const internal::VelocityElement<dim> element(dof_handler, form.components);
      const double on_bricks = internal::brick_trace_constant(element.local_space.degree, lifting);
      if (on_bricks == 0)
        throw internal::InputError(
          "The trace constants of the gradient lifting need a degree of at least 1.");

      const auto &triangulation = dof_handler.get_triangulation();
      auto        data          = internal::space_data_of(form, element.local_space);
      data.with_faces           = true;
      const internal::BrokenSpace<dim> space(
        mappings[element.fe_index], triangulation, element.local_space, data);
      internal::throw_on_all_ranks(internal::find_stress_misfit(element.local_space, form.stress),
                                   space.communicator());
      internal::Material material{form.stress};
      if (form.variable_viscosity)
        internal::ViscositySampler<dim>(space, dof_handler, form).sample(material);
      const auto factors = internal::compute_shape_factors(
        space, internal::compute_inverse_lengths(space), lifting, material);

      Vector<double> constants(triangulation.n_active_cells());
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          constants[cell->active_cell_index()] =
            on_bricks * factors(cell->global_active_cell_index());
      return constants;
    }
  } // namespace

  template <int dim>
  Vector<double>
  trace_constants(const Mapping<dim>     &mapping,
                  const DoFHandler<dim>  &dof_handler,
                  const ViscousForm<dim> &form,
                  const LiftingSpace      lifting)
  {
    return compute_trace_constants(internal::Mappings<dim>(mapping), dof_handler, form, lifting);
  }

  template <int dim>
  Vector<double>
  trace_constants(const hp::MappingCollection<dim> &mappings,
                  const DoFHandler<dim>            &dof_handler,
                  const ViscousForm<dim>           &form,
                  const LiftingSpace                lifting)
  {
    return compute_trace_constants(internal::Mappings<dim>(mappings), dof_handler, form, lifting);
  }

  template <int dim>
  Vector<double>
  trace_constants(const Mapping<dim>    &mapping,
                  const DoFHandler<dim> &dof_handler,
                  const LiftingSpace     lifting,
                  const ComponentMask   &components,
                  const unsigned int     n_q_points_1d)
  {
    ViscousForm<dim> form;
    form.components    = components;
    form.n_q_points_1d = n_q_points_1d;
    return trace_constants(mapping, dof_handler, form, lifting);
  }

#define DG_DISSIPATION_INSTANTIATE_PUBLIC_CONSTANTS(dim)                                    \
  template double         minimal_penalty<dim>(Scheme, unsigned int, Stress, LiftingSpace); \
  template Vector<double> trace_constants(                                                  \
    const Mapping<dim> &, const DoFHandler<dim> &, const ViscousForm<dim> &, LiftingSpace); \
  template Vector<double> trace_constants(const hp::MappingCollection<dim> &,               \
                                          const DoFHandler<dim> &,                          \
                                          const ViscousForm<dim> &,                         \
                                          LiftingSpace);                                    \
  template Vector<double> trace_constants(const Mapping<dim> &,                             \
                                          const DoFHandler<dim> &,                          \
                                          LiftingSpace,                                     \
                                          const ComponentMask &,                            \
                                          unsigned int)

  DG_DISSIPATION_INSTANTIATE_PUBLIC_CONSTANTS(1);
  DG_DISSIPATION_INSTANTIATE_PUBLIC_CONSTANTS(2);
  DG_DISSIPATION_INSTANTIATE_PUBLIC_CONSTANTS(3);
} // namespace DGDissipation
