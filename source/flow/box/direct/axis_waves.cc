#include "flow/box/direct/axis_waves.h"

#include <deal.II/base/numbers.h>

#include <cmath>

namespace DGDissipation::internal::box
{
  AxisWaves::AxisWaves(const Axis &axis)
  {
    using dealii::numbers::PI;
    const unsigned int n = axis.n_faces(), n_cells = axis.n_cells();
    const bool         periodic = axis.is_periodic();

    // Of the longest wave, over the length of the axis.
    const unsigned int half_turns = 2 / axis.lengths_per_period();
    for (unsigned int wave = 0; wave < n; ++wave)
      angles.push_back(half_turns * PI * wave / n_cells);

    for (const Pattern pattern : {Pattern::cosine, Pattern::sine, Pattern::face})
      {
        const bool is_face = pattern == Pattern::face;
        const auto entry   = [&](const std::size_t wave, const std::size_t point) {
          if (!is_face && point == n_cells)
            return 0.;
          // Whole turns are taken out in integers, which keeps long axes accurate.
          const std::size_t steps = half_turns * wave * (2 * point + (is_face ? 0 : 1));
          const double angle = PI * static_cast<double>(steps % (4UL * n_cells)) / (2 * n_cells) -
                               (periodic ? PI / 4 : 0);
          const bool is_end = !periodic && wave % n_cells == 0;
          return std::sqrt((is_end ? 1. : 2.) / n_cells) *
                 (pattern == Pattern::sine ? std::sin(angle) : std::cos(angle));
        };
        const auto index = static_cast<std::size_t>(pattern);
        forward[index]   = SmallMatrix(n, n, entry);
        backward[index]  = transpose(forward[index]);
      }
  }
} // namespace DGDissipation::internal::box
