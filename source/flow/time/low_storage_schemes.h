#ifndef dg_dissipation_flow_time_low_storage_schemes_h
#define dg_dissipation_flow_time_low_storage_schemes_h

#include <array>
#include <complex>

namespace DGDissipation::internal
{
  /// An explicit method of order four in Williamson's form, which needs one vector besides u.
  struct LowStorageScheme
  {
    /// A number for each stage, and one for the end of the step.
    using ByStage = std::array<double, 9>;

    /// What a step makes of u = 1 for du/dt = z u.
    std::complex<double>
    amplification(const std::complex<double> z) const
    {
      std::complex<double> u = 1, slope = 0;
      for (unsigned int i = 0; i < n_stages; ++i)
        {
          slope = a[i] * slope + z * u;
          u += b[i] * slope;
        }
      return u;
    }

    /// The values of u in a step from zero, where the stages find du/dt = @p f.
    ByStage
    integrate(const ByStage &f) const
    {
      ByStage u{};
      double  slope = 0;
      for (unsigned int i = 0; i < n_stages; ++i)
        {
          slope    = a[i] * slope + f[i];
          u[i + 1] = u[i] + b[i] * slope;
        }
      return u;
    }

    ByStage
    times() const
    {
      ByStage one;
      one.fill(1);
      return integrate(one);
    }

    unsigned int n_stages;

    /// The semi-axes of a half ellipse inside the region of stability.
    double imaginary_limit, real_limit;

    std::array<double, 8> a, b;
  };

  /**
   * The coefficients minimize the error terms of order five for the given half ellipse, as
   * scripts/find_runge_kutta.py does. The first method takes the fixed steps. The tall ellipses
   * suit central convection, and the last one upwinding or viscosity. It is the result of that
   * script for "8 4 8.5 --starts 6".
   */
  // clang-format off
  inline constexpr std::array<LowStorageScheme, 4> low_storage_schemes{{
    {7, 5.15, 3.5,
     {{0, -0.6018275983792108, -0.8220557271173541, -0.7526876983680142, -1.7280868668620113,
       -1.3645386162896438, -1.0676395671735974}},
     {{0.1549306641123522, 0.3441504711833109, 0.2659909224028716, 0.4168995769141033,
       0.4623038728356931, 0.3013238138625609, 0.09882367884564432}}},
    {8, 6.7, 2.7,
     {{0, -0.9305109292860838, -0.6317219194553602, -0.6459876511375703, -1.889601145883892,
       -0.7399242497414503, -0.9718753535830901, -1.457489403954163}},
     {{0.21948869607495552, 0.2351406483620072, 0.15554131294463575, 0.3001803325982797,
       0.26724309304375926, 0.33691714370927844, 0.3454308740287278, 0.1199359707449613}}},
    {5, 3.37, 2,
     {{0, -0.44410790656279353, -1.2980549610474257, -1.9043649935814537, -1.0961652609320613}},
     {{0.12762095608373386, 0.6221095215187722, 0.7239965321588627, 0.49601568101457727,
       0.18958655582516876}}},
    {8, 4, 8.5,
     {{0, -1.0954177407793155, 0.17916618446393798, -0.7043655236098254, -2.0365031832531195,
       -1.2955445390483633, -1.057491433000354, -0.9062919948517011}},
     {{0.19482780511262573, 0.10737856611848913, 0.2199264013580915, 0.5019511373389773,
       0.46693825089989915, 0.3108130938432568, 0.16965749719284456, 0.056012153077992614}}}}};
  // clang-format on
} // namespace DGDissipation::internal

#endif
