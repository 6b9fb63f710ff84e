#ifndef dg_dissipation_run_random_field_h
#define dg_dissipation_run_random_field_h

#include <deal.II/base/tensor.h>

#include <complex>

#include "run/separable_field.h"
#include "run/spectrum.h"

namespace DGDissipation::internal
{
  /**
   * A divergence-free field with a given energy spectrum and random phases, in a periodic box of
   * equal cells. It has the shells up to cutoff_wavenumber(), and depends on the seed alone.
   *
   * The projection into the cells takes energy from the short waves. So the caller measures what is
   * left, and has the amplitudes corrected.
   */
  class RandomField
  {
  public:
    /// Throws InputError if the @p spectrum is negative or not finite in a shell, or zero in all.
    RandomField(const Parameters &parameters, const std::function<double(double)> &spectrum);

    void
    write(FlowState &state) const;

    /// Moves the amplitudes towards the goal. Returns the wave numbers at which @p measured has
    /// missed it by more than this @p share.
    std::vector<double>
    correct(const Spectrum &measured, double share);

  private:
    using Wave = std::array<long, 3>;

    dealii::Tensor<1, 3>
    wave_vector(const Wave &wave) const;

    std::size_t
    shell_of(const Wave &wave) const;

    /// That of -wave is its conjugate.
    std::array<std::complex<double>, 3>
    coefficient(Wave wave) const;

    /// That of the product of one function of project_waves() along each axis.
    dealii::Tensor<1, 3>
    real_coefficient(const std::array<std::size_t, 3> &functions) const;

    const Parameters          &parameters;
    double                     shell_width = 0;
    std::vector<AxisFunctions> waves;

    /// By shell: E, the size of a coefficient that has it, and the factor on that.
    std::vector<double> energies, amplitudes, gains;
  };
} // namespace DGDissipation::internal

#endif
