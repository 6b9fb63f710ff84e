#ifndef dg_dissipation_flow_terms_h
#define dg_dissipation_flow_terms_h

namespace DGDissipation::internal
{
  /// Selects and weighs the terms c_h, nu a_h and j_h.
  struct Terms
  {
    double convective    = 0;
    double viscous       = 0;
    double stabilization = 0;
  };

  /// Upper estimates of the spectral radii of the linearized terms, in 1 / time.
  struct SpectralRadii
  {
    /// Of convection, including upwinding.
    double convective = 0;
    /// Of viscosity and stabilization together.
    double stiff = 0;
  };
} // namespace DGDissipation::internal

#endif
