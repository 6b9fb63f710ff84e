#ifndef dg_dissipation_viscous_user_form_h
#define dg_dissipation_viscous_user_form_h

#include <boost/signals2/connection.hpp>

#include "base/batch_transfer.h"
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

    /// Collective. Throws InputError if the mesh or the numbering has changed.
    void
    check_is_current() const;

    /// Collective. Reads a caller's vector into #field, and from there into #nodal.
    void
    import(const VectorReader &reader);

    /// Collective. Sets #field to the transposed transfer of @p integrals.
    void
    export_integrals(const NodalVector &integrals);

    const dealii::DoFHandler<dim> &dof_handler;
    const VelocityElement<dim>     element;
    const BrokenSpace<dim>         space;
    const NodalForm<dim>           form;

    std::unique_ptr<GhostedField> field;
    NodalVector                   nodal;

  private:
    /// A checksum of the numbering on some cells.
    std::size_t
    sample_numbering() const;

    /// Between #field and each batch of cells.
    std::vector<BatchTransfer<dim>> transfers;

    std::size_t                        numbering    = 0;
    bool                               mesh_changed = false;
    boost::signals2::scoped_connection mesh_listener;
  };
} // namespace DGDissipation::internal

#endif
