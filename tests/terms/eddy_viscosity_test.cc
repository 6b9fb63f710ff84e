#include <gtest/gtest.h>

#include "terms/eddy_viscosity.h"

namespace DGDissipation::internal
{
  namespace
  {
    void
    expect_rates(const VelocityGradient<double> &g,
                 const double                    smagorinsky,
                 const double                    wale,
                 const double                    vreman)
    {
      EXPECT_NEAR(EddyViscosity::Smagorinsky::rate(g), smagorinsky, 1e-14);
      EXPECT_NEAR(EddyViscosity::Wale::rate(g), wale, 1e-14);
      EXPECT_NEAR(EddyViscosity::IsotropicVreman::rate(g), vreman, 1e-14);
    }
  } // namespace


  TEST(EddyViscosityModels, AllVanishAtRest)
  {
    expect_rates({}, 0, 0, 0);
  }


  TEST(EddyViscosityModels, WaleAndVremanVanishInPureShear)
  {
    expect_rates({{{{0, 3, 0}}, {}, {}}}, 3, 0, 0);

    // The flow along (1, 2, 2) varies along (2, 1, -2).
    expect_rates({{{{2, 1, -2}}, {{4, 2, -4}}, {{4, 2, -4}}}}, 9, 0, 0);
  }


  TEST(EddyViscosityModels, HaveTheirClosedFormsInRotationAndInStrain)
  {
    // g g = diag(-1, -1, 0), so T:T = 2/3.
    expect_rates({{{{0, -1, 0}}, {{1, 0, 0}}, {}}}, 0, std::pow(2. / 3, 0.25), std::sqrt(0.5));

    // S:S = T:T = 6, and g g^T = diag(4, 1, 1) has the second invariant 9.
    expect_rates({{{{2, 0, 0}}, {{0, -1, 0}}, {{0, 0, -1}}}},
                 std::sqrt(12.),
                 std::pow(6, 1.5) / (std::pow(6, 2.5) + std::pow(6, 1.25)),
                 std::sqrt(1.5));
  }


  // In Vreman's notation beta = diag(4 * 1, 1 * 4, 1 * 1/16), so that B = 16 + 1/4 + 1/4.
  TEST(EddyViscosityModels, VremanAsPublishedHasAWidthForEachAxis)
  {
    const struct
    {
      double       model_constant = EddyViscosity::AnisotropicVreman::constant;
      unsigned int degree         = 3;
    } scheme;

    // The widths are 1, 2 and 1/4, so the edges of the cell are four times that.
    const VelocityGradient<double> g{{{{2, 0, 0}}, {{0, -1, 0}}, {{0, 0, -1}}}},
      on_cell{{{{8, 0, 0}}, {{0, -8, 0}}, {{0, 0, -1}}}};
    EXPECT_NEAR(EddyViscosity::viscosity<3>(
                  EddyViscosity::AnisotropicVreman(), scheme, std::cbrt(0.5), g, on_cell),
                0.07 * std::sqrt(16.5 / 6),
                1e-14);
  }
} // namespace DGDissipation::internal
