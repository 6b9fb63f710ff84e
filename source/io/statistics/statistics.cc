#include "io/statistics/statistics.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/output/time_series.h"
#include "io/text.h"

namespace DGDissipation::internal
{
  Statistics::Statistics(const ProfileGrid  &grid,
                         const BatchMeans   &averages,
                         std::vector<double> numerical_mean)
    : grid(grid)
    , averages(averages)
    , numerical_mean(std::move(numerical_mean))
  {
    const auto bulk = [&](const Profiles &means, const unsigned int axis) {
      return grid.integrate(&means[grid.offset(Profile::velocity + axis)]);
    };

    // A flow without a mean has round-off in its place, which must not choose the axis.
    const Profiles all     = averages.means();
    double         fastest = -1;
    for (unsigned int d = 0; d < grid.dim; ++d)
      if (const Axis axis = grid.mesh.axis(d); axis.is_no_slip())
        half_height = std::min(half_height.value_or(axis.length()), axis.length() / 2);
      else if (axis.is_periodic() && std::abs(bulk(all, d)) > fastest)
        {
          streamwise_axis = d;
          fastest         = std::abs(bulk(all, d)) +
                    1e-10 * std::sqrt(grid.integrate(&all[grid.offset(Profile::products + d)]));
        }

    Figures    values;
    const auto estimates = averages.estimate([&](const Profiles &means) {
      values = {{"bulk_velocity", bulk(means, streamwise_axis)}};
      if (half_height)
        add_wall_figures(means, values);
      add_shares(means, values);

      std::vector<double> numbers(values.size());
      std::transform(values.begin(), values.end(), numbers.begin(), [](const auto &entry) {
        return entry.second;
      });
      return numbers;
    });

    // A flow at rest has neither shares nor wall units.
    for (std::size_t i = 0; i < values.size(); ++i)
      if (std::isfinite(estimates[i].value))
        figures.emplace_back(values[i].first, estimates[i]);
  }


  std::optional<Estimate>
  Statistics::find(const std::string &name) const
  {
    for (const auto &[own, estimate] : figures)
      if (own == name)
        return estimate;
    return std::nullopt;
  }


  std::vector<double>
  Statistics::covariance(const Profiles &means, const std::size_t pair) const
  {
    const auto [i, j] = Profile::pairs[pair];
    std::vector<double> profile(grid.points.size());
    for (std::size_t q = 0; q < profile.size(); ++q)
      {
        profile[q] = means[grid.offset(Profile::products + pair) + q] -
                     means[grid.offset(Profile::velocity + i) + q] *
                       means[grid.offset(Profile::velocity + j) + q];

        // Round-off can take the variance of a laminar flow below zero.
        if (i == j)
          profile[q] = std::max(profile[q], 0.);
      }
    return profile;
  }


  std::vector<double>
  Statistics::physical_mean(const Profiles &means) const
  {
    std::vector<double> profile(grid.points.size());
    for (std::size_t entry = Profile::lifted_flux; entry < Profile::physical; ++entry)
      for (std::size_t q = 0; q < profile.size(); ++q)
        profile[q] += grid.scheme.viscosity * std::pow(means[grid.offset(entry) + q], 2);
    return profile;
  }


  void
  Statistics::add_wall_figures(const Profiles &means, Figures &values) const
  {
    double area = 0;
    for (unsigned int d = 0; d < grid.dim; ++d)
      if (grid.mesh.axis(d).is_no_slip())
        area += 2 * grid.mesh.lengths[(d + 1) % grid.dim] *
                (grid.dim == 3 ? grid.mesh.lengths[(d + 2) % 3] : 1);
    const double u_tau = std::sqrt(std::abs(means[streamwise_axis]) / area);
    values.emplace_back("friction_velocity", u_tau);
    values.emplace_back("re_tau", u_tau * *half_height / grid.scheme.viscosity);
    if (grid.wall_axes.size() != 1)
      return;

    // The mean of a profile and its mirror image.
    const auto folded = [](std::vector<double> profile) {
      const std::vector<double> image(profile.rbegin(), profile.rend());
      for (std::size_t q = 0; q < profile.size(); ++q)
        profile[q] = (profile[q] + image[q]) / 2;
      return profile;
    };

    const double *velocity = &means[grid.offset(Profile::velocity + streamwise_axis)];
    const double  centre = grid.value_in_middle(folded({velocity, velocity + grid.points.size()}));
    values.emplace_back("centre_velocity_plus", std::abs(centre) / u_tau);

    const std::vector<double> variance = folded(covariance(means, streamwise_axis));
    const double              peak     = *std::max_element(variance.begin(), variance.end());
    values.emplace_back("peak_u_rms_plus", std::sqrt(peak) / u_tau);
  }


  void
  Statistics::add_shares(const Profiles &means, Figures &values) const
  {
    const auto mean = [&](const std::size_t quantity) {
      return grid.integrate(&means[grid.offset(quantity)]);
    };

    Figures parts{{"physical", mean(Profile::physical)}, {"numerical", mean(Profile::numerical)}};
    for (const TermDefinition &definition : term_definitions)
      if (definition.is_other_loss())
        parts.emplace_back(definition.column,
                           mean(Profile::terms + static_cast<std::size_t>(definition.term)));

    double total = 0;
    for (const auto &[name, part] : parts)
      total += part;
    parts.emplace_back("mean_flow",
                       grid.integrate(physical_mean(means).data()) +
                         grid.integrate(numerical_mean.data()));
    for (const auto &[name, part] : parts)
      values.emplace_back("share_" + name, part / total);
  }


  std::string
  Statistics::table() const
  {
    const Profiles    means = averages.means();
    const std::size_t n     = grid.points.size();

    std::vector<std::string>         names;
    std::vector<std::vector<double>> rows(n);
    const auto                       add = [&](const std::string &name, const auto &value_at) {
      names.push_back(name);
      for (std::size_t q = 0; q < n; ++q)
        rows[q].push_back(value_at(q));
    };
    const auto stored = [&](const std::size_t quantity) {
      return [first = &means[grid.offset(quantity)]](const std::size_t q) {
        return first[q];
      };
    };

    // To the nearest no-slip wall, or else to the nearest wall of any kind.
    const auto wall_distance = [&](const std::size_t q) {
      double distance = grid.wall_axes.empty() ? 0 : std::numeric_limits<double>::infinity();
      for (const unsigned int d : grid.wall_axes)
        if (grid.mesh.axis(d).is_no_slip() || !half_height)
          distance =
            std::min({distance, grid.points[q].x[d], grid.mesh.lengths[d] - grid.points[q].x[d]});
      return distance;
    };
    const double u_tau = find("friction_velocity").value_or(Estimate()).value;

    const std::string axes = "xyz", components = "uvw";
    for (unsigned int d = 0; d < 3; ++d)
      add({axes[d]}, [&](auto q) { return grid.points[q].x[d]; });
    add("weight", [&](auto q) { return grid.points[q].weight; });
    add("wall_distance", wall_distance);
    add("y_plus", [&](auto q) { return wall_distance(q) * u_tau / grid.scheme.viscosity; });
    for (unsigned int d = 0; d < 3; ++d)
      add({components[d]}, stored(Profile::velocity + d));
    std::size_t p = 0;
    for (const auto &[i, j] : Profile::pairs)
      add({components[i], components[j]},
          [stress = covariance(means, p++)](auto q) { return stress[q]; });

    const auto physical = stored(Profile::physical), numerical = stored(Profile::numerical);
    add("physical", physical);
    add("numerical", numerical);
    const auto add_term = [&](const TermDefinition &definition) {
      add(definition.column, stored(Profile::terms + static_cast<std::size_t>(definition.term)));
    };
    for (const TermDefinition &definition : term_definitions)
      if (definition.is_other_loss() && definition.term <= Term::model)
        add_term(definition);

    const std::vector<double> of_mean = physical_mean(means);
    add("physical_mean", [&](auto q) { return of_mean[q]; });
    add("numerical_mean", [&](auto q) { return numerical_mean[q]; });
    add("physical_fluctuation", [&](auto q) { return physical(q) - of_mean[q]; });
    add("numerical_fluctuation", [&](auto q) { return numerical(q) - numerical_mean[q]; });

    // Released columns keep their places.
    for (const TermDefinition &definition : term_definitions)
      if (definition.is_other_loss() && definition.term > Term::model)
        add_term(definition);

    std::string text = join(names, ",") + "\n";
    for (const std::vector<double> &row : rows)
      text += csv_line(row);
    return text;
  }
} // namespace DGDissipation::internal
