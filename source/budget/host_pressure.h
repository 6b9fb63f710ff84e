#ifndef dg_dissipation_budget_host_pressure_h
#define dg_dissipation_budget_host_pressure_h

#include <dg_dissipation/base/vector_access.h>

#include "base/broken_space.h"

namespace DGDissipation::internal
{
  /// A caller's pressure, which is read whenever a sample is taken.
  template <int dim>
  struct HostPressure
  {
    /// Throws InputError unless it lives on the mesh of the velocity.
    void
    check(const dealii::DoFHandler<dim> &velocity) const;

    /// Collective. Its values in the nodes of the @p space, as the first component of a nodal
    /// vector.
    NodalVector
    evaluate(const BrokenSpace<dim> &space) const;

    const dealii::DoFHandler<dim> *dof_handler;
    VectorReader                   reader;
    unsigned int                   component;
  };
} // namespace DGDissipation::internal

#endif
