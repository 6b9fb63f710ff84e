#ifndef dg_dissipation_terms_convection_h
#define dg_dissipation_terms_convection_h

#include <cmath>

// The convective term in skew-symmetric form, with [v] = v+ - v- and n pointing from + to -:
//   c_h(u; u, v) = 1/2 sum_K (u.grad u, v)_K - (u.grad v, u)_K
//                + 1/2 sum_F ({u}.n, u- . v+ - u+ . v-)_F + theta (|{u}.n| [u], [v])_F.
// Without upwinding, c_h(u; u, u) is zero in each quadrature point, and so on any mesh. A wall has
// no term, since {u}.n is zero between a cell and its mirror image.
//
// Where the flow can cross the boundary, the flux is the upwind one with the state g outside. That
// is the given velocity, with the wind g.n, or zero at an outflow, with the wind u.n.

namespace DGDissipation::internal
{
  /// The size of the smallest Gauss rule that integrates convection exactly on a box.
  constexpr int
  n_convection_points(const bool raviart_thomas, const int degree)
  {
    return (3 * degree + (raviart_thomas ? 4 : 2)) / 2;
  }

  /// The flux on one side of a face is #own times that side's value plus #other times the other's.
  template <typename Number>
  struct ConvectiveWeights
  {
    /// This is also the factor on |[u]|^2 in the loss of the face.
    Number own;
    Number other;
  };

  /// From {u}.n / 2 with the outward normal of that side, and the upwind factor @p theta.
  template <typename Number>
  [[gnu::always_inline]] inline ConvectiveWeights<Number>
  convective_weights(const Number &half_wind, const double theta)
  {
    // For VectorizedArray, its header must come before this one.
    using std::abs;
    const Number upwind = theta * abs(half_wind);
    return {upwind, half_wind - upwind};
  }

  /// What multiplies the test function of that side, where @p wind is {u}.n.
  template <typename Number, typename Value>
  [[gnu::always_inline]] inline Value
  convective_flux(const Number &wind, const double theta, const Value &own, const Value &other)
  {
    const auto weights = convective_weights<Number>(0.5 * wind, theta);
    return weights.own * own + weights.other * other;
  }

  /// Convection in a point of an open boundary. Times u, the flux is loss() less input().
  template <typename Number>
  struct OpenFlux
  {
    /// From the wind along the outward normal.
    explicit OpenFlux(const Number &wind)
      : weights(convective_weights<Number>(0.5 * wind, 1))
    {}

    template <typename Value>
    Value
    flux(const Value &u, const Value &g) const
    {
      return weights.own * u + weights.other * g;
    }

    /// From |u - g|^2. It is zero where the flow leaves.
    Number
    loss(const Number &squared_defect) const
    {
      return -0.5 * weights.other * squared_defect;
    }

    /// The kinetic energy that the flow brings in, less what it takes out, from |u|^2 and |g|^2.
    Number
    input(const Number &u_squared, const Number &g_squared) const
    {
      return -0.5 * weights.other * (g_squared + u_squared) - weights.own * u_squared;
    }

    ConvectiveWeights<Number> weights;
  };
} // namespace DGDissipation::internal

#endif
