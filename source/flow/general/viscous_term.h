#ifndef dg_dissipation_flow_general_viscous_term_h
#define dg_dissipation_flow_general_viscous_term_h

#include "flow/general/general_term.h"
#include "viscous/face_terms.h"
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
    apply_add(NodalVector       &dst,
              const NodalVector &u,
              const double       factor,
              BoundaryExchange  *exchange) const override
    {
      form.apply_add(dst, u, factor, exchange != nullptr);
      if (exchange == nullptr)
        return;

      FaceTerms<dim, dim> terms(form, true);
      for (unsigned int batch = form.space.matrix_free().n_inner_face_batches();
           batch < form.space.n_face_batches();
           ++batch)
        {
          terms.reinit(batch);
          terms.evaluate(&u);
          exchange->add(form.space,
                        batch,
                        factor * form.form.viscosity,
                        terms.boundary_power(),
                        terms.boundary_force());
        }
    }

  private:
    const NodalForm<dim> &form;
  };
} // namespace DGDissipation::internal

#endif
