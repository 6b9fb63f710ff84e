#include "base/mirror_parts.h"
#include <algorithm>
#include <deal.II/base/utilities.h>

namespace DGDissipation::internal
{
  namespace
  {
    /// The Walsh-Hadamard transform.
    template <std::size_t n>
    inline DEAL_II_ALWAYS_INLINE void
    add_and_subtract(std::array<Simd, n> &values)
    {
#pragma GCC unroll 3
      for (std::size_t bit = 1; bit < n; bit *= 2)
#pragma GCC unroll 8
        for (std::size_t i = 0; i < n; ++i)
          if ((i & bit) == 0)
            {
              const Simd difference = values[i] - values[i + bit];
              values[i] += values[i + bit];
              values[i + bit] = difference;
            }
    }
  } // namespace

  template <int dim>
  MirrorParts<dim>::MirrorParts(const unsigned int n)
  {
    // For each orbit, its component and the axes along which it lies in the middle, as bits.
    std::vector<std::array<unsigned int, 2>> kinds;
    const unsigned int half = (n + 1) / 2, n_nodes = dealii::Utilities::fixed_power<dim>(n);
    for (unsigned int c = 0; c < dim; ++c)
      for (unsigned int i = 0; i < dealii::Utilities::fixed_power<dim>(half); ++i)
        {
          Orbit       &orbit  = orbits.emplace_back();
          unsigned int middle = 0;
          orbit.nodes.fill(c * n_nodes);
          orbit.entries.fill(dim * n_nodes);
          for (unsigned int axis = 0, rest = i, stride = 1; axis < dim;
               ++axis, rest /= half, stride *= n)
            {
              const unsigned int low = rest % half, high = n - 1 - low;
              middle |= low == high ? 1U << axis : 0;
              for (unsigned int image = 0; image < n_parts; ++image)
                orbit.nodes[image] += stride * ((image >> axis) % 2 == 0 ? low : high);
            }
          kinds.push_back({{c, middle}});
        }

    // An odd function vanishes in the middle.
    for (unsigned int part = 0; part < n_parts; ++part)
      {
        for (std::size_t i = 0; i < orbits.size(); ++i)
          if (const unsigned int odd_axes = part ^ (1U << kinds[i][0]);
              (odd_axes & kinds[i][1]) == 0)
            {
              orbits[i].entries[odd_axes] = multiplicities.size();
              multiplicities.push_back(
                std::count(orbits[i].nodes.begin(), orbits[i].nodes.end(), orbits[i].nodes[0]));
            }
        starts[part + 1] = multiplicities.size();
      }
  }

  template <int dim>
  void
  MirrorParts<dim>::split(const Simd *field, Simd *parts) const
  {
    std::array<Simd, n_parts> values;
    for (const Orbit &orbit : orbits)
      {
        for (unsigned int i = 0; i < n_parts; ++i)
          values[i] = field[orbit.nodes[i]];
        add_and_subtract(values);
        for (unsigned int i = 0; i < n_parts; ++i)
          parts[orbit.entries[i]] = values[i];
      }
  }

  template <int dim>
  void
  MirrorParts<dim>::join(Simd *parts, Simd *field) const
  {
    parts[starts.back()] = 0.;
    std::array<Simd, n_parts> values;
    for (const Orbit &orbit : orbits)
      {
        for (unsigned int i = 0; i < n_parts; ++i)
          values[i] = parts[orbit.entries[i]];
        add_and_subtract(values);
        for (unsigned int i = 0; i < n_parts; ++i)
          field[orbit.nodes[i]] = values[i];
      }
  }

  template class MirrorParts<1>;
  template class MirrorParts<2>;
  template class MirrorParts<3>;
} // namespace DGDissipation::internal
