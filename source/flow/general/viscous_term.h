#ifndef dg_dissipation_flow_general_viscous_term_h
#define dg_dissipation_flow_general_viscous_term_h

#include "flow/general/general_term.h"
#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  /// nu a_h, from the form that the postprocessor splits.
  template <int dim>
  class ViscousTerm final : public GeneralTerm
  {
  public:
    explicit ViscousTerm(const NodalForm<dim> &form)
      : form(form)
    {}

    void
    apply_add(NodalVector &dst, const NodalVector &u, const double factor) const override
    {
      form.apply_add(dst, u, factor);
    }

  private:
    const NodalForm<dim> &form;
  };
} // namespace DGDissipation::internal

#endif
