#ifndef dg_dissipation_flow_time_given_signals_h
#define dg_dissipation_flow_time_given_signals_h

#include <array>
#include <cmath>
#include <vector>

#include "flow/time/time_stepper.h"
#include "grid/mesh.h"

namespace DGDissipation::internal
{
  /**
   * Watches the force and the velocities of the boundary between the stages, where no estimate from
   * those can see what they do.
   */
  class GivenSignals
  {
  public:
    GivenSignals() = default;

    /// The points are spread over the coarse mesh, which every rank has.
    template <int dim>
    GivenSignals(const GivenField &force, const Mesh<dim> &mesh)
    {
      const dealii::Triangulation<dim> &coarse = mesh.triangulation;
      watch<dim>(mesh.settings, force, true, coarse.n_cells(0), [&](const std::size_t i) {
        return std::next(coarse.begin(0), i)->bounding_box();
      });

      for (const auto &[id, boundary] : mesh.boundaries)
        {
          std::vector<dealii::BoundingBox<dim>> faces;
          for (const auto &cell : coarse.cell_iterators_on_level(0))
            for (const auto &face : cell->face_iterators())
              if (face->boundary_id() == id)
                faces.push_back(face->bounding_box());
          watch<dim>(
            mesh.settings, boundary.velocity, false, faces.size(), [&](const std::size_t i) {
              return faces[i];
            });
        }
    }

    bool
    vary_in_time() const
    {
      return !signals.empty();
    }

    /**
     * Whether the stages give the mean of each signal over a step within the @p tolerance. An error
     * that is that small twice over, beside the speed of a flow with this @p mean_energy, does not
     * count.
     */
    template <int dim>
    bool
    are_resolved(const TimeStepper<dim> &stepper,
                 const double            time,
                 const double            step,
                 const double            tolerance,
                 const double            mean_energy) const
    {
      constexpr unsigned int n_samples = 256;
      for (const Signal &signal : signals)
        {
          const double to_speed = signal.is_force ? step : 1;
          double       error = 0, size = 0;
          for (const auto &x : signal.points)
            for (const auto &component : signal.field.components)
              {
                double difference = 0, magnitude = 0;
                for (unsigned int i = 0; i < n_samples; ++i)
                  {
                    const double value =
                      component(x, time + (i + 0.5) * step / n_samples) / n_samples;
                    difference += value;
                    magnitude += std::abs(value);
                  }
                for (unsigned int i = 0; i < stepper.n_stages(); ++i)
                  difference -=
                    stepper.stage_weight(i) * component(x, time + stepper.stage_time(i) * step);

                // A point may lie outside a curved cell, where the field need not exist.
                if (std::isfinite(difference))
                  {
                    error += to_speed * std::abs(difference);
                    size += to_speed * magnitude + tolerance * std::sqrt(2 * mean_energy);
                  }
              }
          if (error > tolerance * size)
            return false;
        }
      return true;
    }

  private:
    struct Signal
    {
      GivenField                         field;
      bool                               is_force;
      std::vector<std::array<double, 3>> points = {};
    };

    /// In points of some of @p n_boxes, which @p box_of gives.
    template <int dim, typename Boxes>
    void
    watch(const MeshSettings &settings,
          const GivenField   &field,
          const bool          is_force,
          const std::size_t   n_boxes,
          const Boxes        &box_of)
    {
      if (!field.is_unsteady())
        return;

      // The multiples of these fill a cube evenly.
      constexpr std::array<double, 4> irrational{{0.85667488, 0.73389186, 0.62870672, 0.53859726}};
      signals.push_back({field, is_force});
      for (unsigned int i = 1; i <= (field.varies_in_space ? 16 : 1); ++i)
        {
          const auto fraction = [&](const unsigned int d) {
            return std::fmod(i * irrational[d], 1.);
          };
          const dealii::BoundingBox<dim> box =
            box_of(static_cast<std::size_t>(fraction(3) * n_boxes));
          std::array<double, 3> &point = signals.back().points.emplace_back();
          for (unsigned int d = 0; d < dim; ++d)
            point[d] = box.lower_bound(d) + fraction(d) * box.side_length(d);
          point = settings.in_domain(point);
        }
    }

    std::vector<Signal> signals;
  };
} // namespace DGDissipation::internal

#endif
