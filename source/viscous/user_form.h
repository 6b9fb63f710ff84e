#ifndef dg_dissipation_viscous_user_form_h
#define dg_dissipation_viscous_user_form_h

#include <mutex>

#include "base/batch_transfer.h"
#include "base/fingerprint.h"
#include "base/ghosted_field.h"
#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  /// A NodalForm for a caller's DoFHandler, and the transfer of vectors between the two.
  template <int dim>
  class UserForm
  {
  public:
    UserForm(const dealii::Mapping<dim>              &mapping,
             const dealii::DoFHandler<dim>           &dof_handler,
             const ViscousForm<dim>                  &viscous_form,
             const dealii::AffineConstraints<double> &constraints);

    /**
     * Collective. Starts a use: takes the viscosity of the moment, and throws InputError if the
     * mesh, the mapping or the DoFHandler has changed.
     */
    void
    prepare();

    /// Collective. Reads a caller's vector into #field, and from there into #nodal.
    void
    import(const VectorReader &reader);

    /// Takes #field to a nodal vector. For FE_DGQ, both may hold integrals with their bases
    /// instead.
    void
    to_nodal(NodalVector &target, bool are_integrals = false) const;

    /// Collective. Like import(), and sets @p integrals to nu a_h(#nodal, .) with zero Dirichlet
    /// data.
    void
    import_and_apply(const VectorReader &reader, NodalVector &integrals);

    /// Sets @p entries, which are numbered as those of #field, to the transposed transfer of @p
    /// integrals.
    void
    export_integrals(const NodalVector &integrals, double *entries) const;

    const dealii::DoFHandler<dim> &dof_handler;
    const VelocityElement<dim>     element;
    const BrokenSpace<dim>         space;
    NodalForm<dim>                 form;

    std::unique_ptr<GhostedField> field;
    NodalVector                   nodal;

    /// The public functions are const but share these buffers, so each holds this lock.
    mutable std::mutex mutex;

  private:
    /// Calls @p use with an evaluator that holds the nodal values of #field, and with its batch.
    template <typename Use>
    void
    for_each_batch(bool are_integrals, const Use &use) const;

    /// Whether each of the caller's unknowns is one coefficient of the velocity on one cell.
    const bool is_one_to_one;

    /// Between #field and each batch of cells.
    std::vector<BatchTransfer<dim>> transfers;

    const Fingerprint<dim> fingerprint;
  };
} // namespace DGDissipation::internal

#endif
