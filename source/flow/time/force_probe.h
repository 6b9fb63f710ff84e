#ifndef dg_dissipation_flow_time_force_probe_h
#define dg_dissipation_flow_time_force_probe_h

#include <deal.II/grid/tria.h>

#include <cmath>

#include "flow/equations/force.h"
#include "flow/time/time_stepper.h"

namespace DGDissipation::internal
{
  /// Watches a force between the stages, where no estimate from them can see what it does.
  class ForceProbe
  {
  public:
    ForceProbe() = default;

    /// The points are spread over the coarse mesh, which every rank has.
    template <int dim>
    ForceProbe(Force given, const dealii::Triangulation<dim> &mesh)
      : force(std::move(given))
    {
      // The multiples of these fill a cube evenly.
      constexpr std::array<double, 4> irrational{{0.85667488, 0.73389186, 0.62870672, 0.53859726}};
      for (unsigned int i = 1; varies_in_time() && i <= (force.varies_in_space ? 16 : 1); ++i)
        {
          const auto fraction = [&](const unsigned int d) {
            return std::fmod(i * irrational[d], 1.);
          };
          const auto cell =
            std::next(mesh.begin(0), static_cast<long>(fraction(3) * mesh.n_cells(0)));
          const auto box = cell->bounding_box();
          points.emplace_back();
          for (unsigned int d = 0; d < dim; ++d)
            points.back()[d] = box.lower_bound(d) + fraction(d) * box.side_length(d);
        }
    }

    bool
    varies_in_time() const
    {
      return !force.components.empty() && force.varies_in_time;
    }

    /**
     * Whether the stages give the impulse of the force within the @p tolerance. An error that is
     * that small twice over, beside the speed of a flow with this @p mean_energy, does not count.
     */
    template <int dim>
    bool
    is_resolved(const TimeStepper<dim> &stepper,
                const double            time,
                const double            step,
                const double            tolerance,
                const double            mean_energy) const
    {
      constexpr unsigned int n_samples = 256;

      double error = 0, size = 0;
      for (const auto &x : points)
        for (const auto &component : force.components)
          {
            double difference = 0, magnitude = 0;
            for (unsigned int i = 0; i < n_samples; ++i)
              {
                const double value = component(x, time + (i + 0.5) * step / n_samples) / n_samples;
                difference += value;
                magnitude += std::abs(value);
              }
            for (unsigned int i = 0; i < stepper.n_stages(); ++i)
              difference -=
                stepper.stage_weight(i) * component(x, time + stepper.stage_time(i) * step);

            // A point may lie outside a curved cell, where the force need not exist.
            if (std::isfinite(difference))
              {
                error += step * std::abs(difference);
                size += step * magnitude + tolerance * std::sqrt(2 * mean_energy);
              }
          }
      return error <= tolerance * size;
    }

  private:
    Force                              force;
    std::vector<std::array<double, 3>> points;
  };
} // namespace DGDissipation::internal

#endif
