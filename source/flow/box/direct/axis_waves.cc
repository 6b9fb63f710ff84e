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

    // Of a wave over the length of the axis. The pressure is even about a wall, and odd about an
    // outflow.
    const bool starts_odd    = axis.end(0) == BoundaryKind::outflow;
    const bool are_unlike    = starts_odd != (axis.end(1) == BoundaryKind::outflow);
    const auto quarter_turns = [&](const std::size_t wave) {
      return periodic ? 4 * wave : 2 * wave + (are_unlike ? 1 : 0);
    };
    const double phase = periodic ? PI / 4 : starts_odd ? PI / 2 : 0;

    for (unsigned int wave = 0; wave < n; ++wave)
      angles.push_back(PI * static_cast<double>(quarter_turns(wave)) / (2 * n_cells));

    for (const Pattern pattern : {Pattern::cosine, Pattern::sine, Pattern::face})
      {
        const bool is_face = pattern == Pattern::face;
        const auto entry   = [&](const std::size_t wave, const std::size_t point) {
          if ((!is_face && point == n_cells) || (are_unlike && wave == n_cells))
            return 0.;
          // Whole turns are taken out in integers, which keeps long axes accurate.
          const std::size_t steps = quarter_turns(wave) * (2 * point + (is_face ? 0 : 1));
          const double      angle =
            PI * static_cast<double>(steps % (8UL * n_cells)) / (4 * n_cells) - phase;
          const bool is_end = !periodic && !are_unlike && wave % n_cells == 0;
          return std::sqrt((is_end ? 1. : 2.) / n_cells) *
                 (pattern == Pattern::sine ? std::sin(angle) : std::cos(angle));
        };
        const auto index = static_cast<std::size_t>(pattern);
        forward[index]   = SmallMatrix(n, n, entry);
        backward[index]  = transpose(forward[index]);
      }
  }
} // namespace DGDissipation::internal::box
