#ifndef dg_dissipation_dissipation_nodal_back_end_h
#define dg_dissipation_dissipation_nodal_back_end_h

#include <memory>
#include <optional>

#include "dissipation/back_end.h"
#include "dissipation/conserved_fields.h"
#include "dissipation/nodal_postprocessor.h"
#include "viscous/user_form.h"

namespace DGDissipation::internal
{
  /// The BackEnd on FEEvaluation, for lines, quadrilaterals and hexahedra with one element.
  template <int dim>
  class NodalBackEnd final : public BackEnd<dim>
  {
  public:
    NodalBackEnd(const dealii::Mapping<dim>    &mapping,
                 const dealii::DoFHandler<dim> &dof_handler,
                 const ViscousForm<dim>        &form,
                 LiftingSpace                   lifting);

    void
    import(const VectorReader &solution) override;

    FullSplit
    split(const SuppliedTrace<dim> &trace) override;

    LiftedFlux<dim>
    lifted_flux(const SuppliedTrace<dim> &trace) override;

    double
    work() override
    {
      return postprocessor.tested_with(user.nodal, user.nodal);
    }

    double
    volume() const override;

    double
    kinetic_energy() const override;

    GhostedField &
    field() override
    {
      return *user.field;
    }

    std::optional<double>
    energy_rate(bool are_integrals) override;

    UserForm<dim>                 user;
    const LiftingSpace            lifting;
    const NodalPostprocessor<dim> postprocessor;

  private:
    FullSplit
    compute(const SuppliedTrace<dim> &trace, std::vector<NodalVector> *flux);

    std::optional<ConservedFields<dim>> conserved;

    /// Both are made on first use.
    std::shared_ptr<dealii::DoFHandler<dim>> flux_dofs;
    NodalVector                              buffer;
  };
} // namespace DGDissipation::internal

#endif
