#ifndef dg_dissipation_flow_viscous_split_h
#define dg_dissipation_flow_viscous_split_h

namespace DGDissipation::internal
{
  /// What a row of the energy budget takes from the gradient of u, as integrals over the domain.
  struct ViscousSplit
  {
    /// As in Dissipation.
    double physical = 0, numerical = 0, physical_broken = 0;

    /// These two exclude nu.
    double curl_squared = 0, divergence_squared = 0;
  };
} // namespace DGDissipation::internal

#endif
