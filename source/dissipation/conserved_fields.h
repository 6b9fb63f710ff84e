#ifndef dg_dissipation_dissipation_conserved_fields_h
#define dg_dissipation_dissipation_conserved_fields_h

#include <deque>
#include <memory>
#include <vector>

#include "base/node_transfer.h"
#include "dissipation/nodal_postprocessor.h"
#include "viscous/user_form.h"

namespace DGDissipation::internal
{
  /// What ConservedVariables add to a UserForm. Functions are collective.
  template <int dim>
  class ConservedFields
  {
  public:
    /// Throws InputError if the element or the scheme does not fit.
    explicit ConservedFields(UserForm<dim> &user);

    /// After UserForm::import(), takes its nodal vector from the momentum to the velocity.
    void
    divide_by_density();

    /**
     * The rate at which the field of the UserForm, now w = M^-1 r or r, changes the kinetic energy:
     * its product with the interpolant of (-|u|^2 / 2, u).
     */
    double
    energy_rate(bool are_integrals);

    CompressibleParts
    compute_parts() const;

    /// The sum of w |m|^2 / (2 rho).
    double kinetic_energy = 0;

  private:
    /// One component of the caller's element.
    struct Component
    {
      Component(const UserForm<dim> &user, unsigned int number);

      const VelocityElement<dim>      element;
      std::vector<BatchTransfer<dim>> transfers;
    };

    /// Sets #state to a component of the field, in the points of rule 1.
    void
    read(unsigned int batch, unsigned int component, bool are_integrals);

    UserForm<dim>            &user;
    const BrokenSpace<dim>   &space     = user.space;
    const ConservedVariables &variables = *user.form.form.conserved;
    std::deque<Component>     components;

    /// The scheme of Bassi and Rebay with the same trace, for its flux.
    const NodalForm<dim>          lifted_form;
    const NodalPostprocessor<dim> lifting;

    const unsigned int n_nodes;
    NodeTransfer       transfer;

    /// By component and point, for one batch.
    dealii::AlignedVector<Simd> state;

    /// By batch and node.
    dealii::AlignedVector<Simd> pressures;
  };
} // namespace DGDissipation::internal

#endif
