#include <dg_dissipation/viscous/viscous_operator.h>

#include "viscous/operator_diagonal.h"

namespace DGDissipation
{
  using namespace dealii;

  template <int dim>
  struct ViscousOperator<dim>::Implementation
  {
    Implementation(const Mapping<dim>              &mapping,
                   const DoFHandler<dim>           &dof_handler,
                   const ViscousForm<dim>          &form,
                   const AffineConstraints<double> &given_constraints)
      : user(mapping, dof_handler, form, given_constraints)
    {
      if (user.form.traits.has_own_lifting())
        throw internal::InputError(std::string("ViscousOperator does not support ") +
                                   user.form.traits.name + ". DissipationPostprocessor does.");
      if (form.conserved || !form.wall_stress.empty())
        throw internal::InputError("ViscousOperator is linear, and so supports neither conserved "
                                   "variables nor a wall stress. DissipationPostprocessor does.");

      constraints.copy_from(given_constraints);
      for (const auto &line : constraints.get_lines())
        if (user.field->owned.is_element(line.index))
          constrained.push_back(user.field->local_index(line.index));
      user.space.initialize_vector(integrals);
    }

    internal::UserForm<dim>   user;
    AffineConstraints<double> constraints;

    /// The positions of the constrained unknowns among the locally owned ones.
    std::vector<unsigned int> constrained;
    internal::NodalVector     integrals;
  };

  template <int dim>
  ViscousOperator<dim>::ViscousOperator(const Mapping<dim>              &mapping,
                                        const DoFHandler<dim>           &dof_handler,
                                        const ViscousForm<dim>          &form,
                                        const AffineConstraints<double> &constraints)
    : implementation(std::make_unique<Implementation>(mapping, dof_handler, form, constraints))
  {}

  template <int dim>
  ViscousOperator<dim>::~ViscousOperator() = default;

  template <int dim>
  types::global_dof_index
  ViscousOperator<dim>::m() const
  {
    return implementation->user.field->owned.size();
  }

  template <int dim>
  types::global_dof_index
  ViscousOperator<dim>::n() const
  {
    return m();
  }

  template <int dim>
  void
  ViscousOperator<dim>::multiply(const internal::VectorWriter &dst,
                                 const internal::VectorReader &src) const
  {
    auto                 &user = implementation->user;
    const std::lock_guard lock(user.mutex);
    user.import_and_apply(src, implementation->integrals);

    std::vector<std::pair<unsigned int, double>> identity_rows;
    identity_rows.reserve(implementation->constrained.size());
    for (const unsigned int i : implementation->constrained)
      identity_rows.emplace_back(i, user.field->entries()[i]);

    user.field->assemble(dst, [&](double *entries) {
      user.export_integrals(implementation->integrals, entries);
      for (const auto &[i, value] : identity_rows)
        entries[i] = value;
    });
  }

  template <int dim>
  void
  ViscousOperator<dim>::write_diagonal(const internal::VectorWriter &dst) const
  {
    auto                 &user = implementation->user;
    const std::lock_guard lock(user.mutex);
    user.prepare();
    internal::dispatch_components<dim>(user.space.local_space, [&](const auto n_components) {
      internal::OperatorDiagonal<dim, decltype(n_components)::value> diagonal(
        user, implementation->constraints);
      for (const unsigned int i : implementation->constrained)
        diagonal.result().values.local_element(i) = 1;
      diagonal.result().write(dst);
    });
  }

  template <int dim>
  void
  ViscousOperator<dim>::write_boundary_load(const internal::VectorWriter &dst) const
  {
    auto                 &user = implementation->user;
    const std::lock_guard lock(user.mutex);
    user.prepare();
    user.nodal                = 0;
    implementation->integrals = 0;
    user.form.add_face_terms(implementation->integrals, user.nodal, -1, true);
    user.field->assemble(
      dst, [&](double *entries) { user.export_integrals(implementation->integrals, entries); });
  }

  template class ViscousOperator<1>;
  template class ViscousOperator<2>;
  template class ViscousOperator<3>;
} // namespace DGDissipation
