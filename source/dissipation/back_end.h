#ifndef dg_dissipation_dissipation_back_end_h
#define dg_dissipation_dissipation_back_end_h

#include <dg_dissipation/base/mappings.h>
#include <dg_dissipation/dissipation/postprocessor.h>

#include <memory>
#include <vector>

#include "base/ghosted_field.h"
#include "dissipation/split_sums.h"

namespace DGDissipation::internal
{
  /// A caller's HDG trace, or none.
  template <int dim>
  struct SuppliedTrace
  {
    const dealii::DoFHandler<dim> *dof_handler = nullptr;
    VectorReader                   reader      = {};
    dealii::ComponentMask          components  = {};
  };

  /// Computes the split of a caller's vector. Functions are collective.
  template <int dim>
  class BackEnd
  {
  public:
    BackEnd(const dealii::DoFHandler<dim> &dof_handler, const ViscousForm<dim> &form)
      : dof_handler(dof_handler)
      , form(form)
    {}

    virtual ~BackEnd() = default;

    /// Takes the solution that the other functions refer to. Throws InputError if the mesh has
    /// changed.
    virtual void
    import(const VectorReader &solution) = 0;

    virtual FullSplit
    split(const SuppliedTrace<dim> &trace) = 0;

    virtual LiftedFlux<dim>
    lifted_flux(const SuppliedTrace<dim> &trace) = 0;

    /// u.(Au - b) of a symmetric form, without a wall stress.
    virtual double
    work() = 0;

    virtual double
    volume() const = 0;

    /// The integral over the domain.
    virtual double
    kinetic_energy() const = 0;

    /// Holds the solution after import(). Other vectors of the caller may be read into it.
    virtual GhostedField &
    field() = 0;

    /// The rate at which field() changes the kinetic energy. Nothing for integrals r if that is
    /// u.r.
    virtual std::optional<double>
    energy_rate(bool are_integrals) = 0;

    const dealii::DoFHandler<dim> &dof_handler;
    const ViscousForm<dim>         form;
  };

  /**
   * Collective. Whether MatrixFree cannot serve: on simplices, with several elements, or with
   * hanging nodes on periodic faces. Throws InputError if the mappings do not match the elements.
   */
  template <int dim>
  bool
  needs_plain_back_end(const Mappings<dim> &mappings, const dealii::DoFHandler<dim> &dof_handler);

  template <int dim>
  std::unique_ptr<BackEnd<dim>>
  make_back_end(const Mappings<dim>           &mappings,
                const dealii::DoFHandler<dim> &dof_handler,
                const ViscousForm<dim>        &form,
                LiftingSpace                   lifting);

  /// A field of zeros with ghost entries.
  template <int dim>
  LiftedFlux<dim>
  allocate_flux(const std::shared_ptr<const dealii::DoFHandler<dim>> &flux_dofs);
} // namespace DGDissipation::internal

#endif
