#ifndef dg_dissipation_flow_equations_viscous_split_h
#define dg_dissipation_flow_equations_viscous_split_h

#include <vector>

namespace DGDissipation::internal
{
  /// What a row of the energy budget takes from the gradient of u, as integrals over the domain.
  struct ViscousSplit
  {
    /// As in Dissipation.
    double physical = 0, numerical = 0, physical_broken = 0;

    /// These two exclude nu.
    double curl_squared = 0, divergence_squared = 0;

    /// The two parts on the cells of this rank, in the order of a nodal vector.
    std::vector<double> physical_by_cell, numerical_by_cell;
  };
} // namespace DGDissipation::internal

#endif
