#ifndef dg_dissipation_grid_given_field_h
#define dg_dissipation_grid_given_field_h

#include <array>
#include <functional>
#include <vector>

namespace DGDissipation::internal
{
  /// A vector field that a user prescribes: a force per unit mass, or the velocity of a boundary.
  struct GivenField
  {
    /// Functions of the point and the time. A field without any is zero.
    std::vector<std::function<double(const std::array<double, 3> &, double)>> components;

    /// A field that is known to lack one of these is cheaper.
    bool varies_in_space = true, varies_in_time = true;

    bool
    is_unsteady() const
    {
      return !components.empty() && varies_in_time;
    }
  };

  /// A point or a vector of deal.II, as such functions take it.
  template <typename Point>
  std::array<double, 3>
  as_array(const Point &point)
  {
    std::array<double, 3> x{};
    for (unsigned int d = 0; d < Point::dimension; ++d)
      x[d] = point[d];
    return x;
  }
} // namespace DGDissipation::internal

#endif
