#ifndef dg_dissipation_flow_time_low_storage_schemes_h
#define dg_dissipation_flow_time_low_storage_schemes_h

#include <array>

namespace DGDissipation::internal
{
  /// An explicit method of order four in Williamson's form, which needs one vector besides u.
  struct LowStorageScheme
  {
    unsigned int n_stages;

    /// The semi-axes of a half ellipse inside the region of stability.
    double imaginary_limit, real_limit;

    std::array<double, 8> a, b;
  };

  /**
   * The 2s - 1 coefficients of s stages come from a numerical optimization. Eight meet the order
   * conditions, s - 4 make room for the half ellipse, and the others minimize the error terms of
   * order five. The ellipses are tall, which suits central convection with little viscosity. The
   * first method has the widest one and the smallest error, and takes the fixed steps.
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
    {6, 4.8, 1.9,
     {{0, -0.7904819119647462, -2.386368368330819, -0.3975874310444714, -0.9244894352459748,
       -1.5954675001573413}},
     {{0.23674771995493366, 0.5654906577624127, 0.24396723751571153, 0.39470837978311,
       0.4498129162101539, 0.1533495948863183}}},
    {5, 3.37, 2,
     {{0, -0.44410790656279353, -1.2980549610474257, -1.9043649935814537, -1.0961652609320613}},
     {{0.12762095608373386, 0.6221095215187722, 0.7239965321588627, 0.49601568101457727,
       0.18958655582516876}}}}};
  // clang-format on
} // namespace DGDissipation::internal

#endif
