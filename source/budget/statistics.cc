#include "budget/statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text.h"
#include "budget/spectral_budget.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Nothing unless there are no-slip walls, all in pairs, and the others are mirrors.
    std::optional<double>
    half_height_of(const Lattice &lattice)
    {
      if (!lattice.is_rectilinear)
        return std::nullopt;

      std::optional<double> half;
      for (const LatticeAxis &axis : lattice.axes)
        if (axis.has_two_walls(BoundaryType::dirichlet))
          half = std::min(half.value_or(axis.length()), axis.length() / 2);
        else if (!axis.is_periodic && !axis.has_two_walls(BoundaryType::free_slip))
          return std::nullopt;
      return half;
    }

    using Vector3 = std::array<double, 3>;

    double
    dot(const Vector3 &a, const Vector3 &b)
    {
      return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
    }

    /// Along @p vector, or along the @p axis if the two differ by no more than sampling makes them.
    Vector3
    direction_of(const Vector3 &vector, const unsigned int axis)
    {
      const double norm = std::sqrt(dot(vector, vector));
      Vector3      unit{};
      if (std::abs(vector[axis]) >= 0.999 * norm)
        unit[axis] = 1;
      else
        std::transform(
          vector.begin(), vector.end(), unit.begin(), [&](double x) { return x / norm; });
      return unit;
    }

    template <typename Figures>
    double
    sum_of(const Figures &parts)
    {
      double sum = 0;
      for (const auto &[name, part] : parts)
        sum += part;
      return sum;
    }
  } // namespace


  Statistics::Statistics(
    const ProfileGrid                                                &grid,
    BatchMeans                                                        samples,
    NodalVector                                                       buffer,
    const std::function<dealii::Vector<double>(const NodalVector &)> &numerical_of,
    const std::optional<WallFrame>                                   &sliding)
    : grid(grid)
    , averages(std::move(samples))
    , walls(grid)
    , frame(sliding.value_or(WallFrame()))
    , half_height(sliding && grid.kept_axes.size() < grid.lattice.dim ?
                    half_height_of(grid.lattice) :
                    std::nullopt)
  {
    const Profiles all = averages.means();
    grid.spread_velocity(all, buffer);
    numerical_mean = grid.average(numerical_of(buffer));

    // Whether a mean flow can run along a coordinate.
    const auto is_open = [&](const unsigned int d) {
      return grid.lattice.axes[d].is_periodic || (has_fields() && !half_height &&
                                                  (!sliding || !grid.lattice.is_rectilinear ||
                                                   grid.kept_axes.size() == grid.lattice.dim));
    };
    const auto bulk = [&](const Profiles &means) {
      Vector3 velocity{};
      for (unsigned int d = 0; d < grid.lattice.dim; ++d)
        if (is_open(d))
          velocity[d] = mean(means, Profile::velocity + d) - frame.velocity[d];
      return velocity;
    };

    // A flow without a mean has round-off in its place, which must not choose the axis.
    const Vector3 velocity = bulk(all);
    const double  speed = std::sqrt(std::abs(mean_square(all) - 2 * dot(velocity, frame.velocity) -
                                            dot(frame.velocity, frame.velocity)));
    double        fastest = -1;
    for (unsigned int d = 0; d < grid.lattice.dim; ++d)
      if (is_open(d) && std::abs(velocity[d]) > fastest)
        {
          streamwise_axis = d;
          fastest         = std::abs(velocity[d]) + 1e-10 * speed;
        }
    const bool has_mean_flow = std::sqrt(dot(velocity, velocity)) > 0.1 * speed;
    streamwise               = direction_of(has_mean_flow ? velocity : Vector3(), streamwise_axis);

    const Vector3 along = half_height ? direction_of(wall_stress(all), streamwise_axis) : Vector3();

    Figures    values;
    const auto estimates = averages.estimate([&](const Profiles &means) {
      values = {{"bulk_velocity", dot(bulk(means), streamwise)}};
      if (half_height && has_mean_flow)
        add_wall_figures(means, along, values);
      if (has_fields())
        {
          const auto [separation, reattachment] = walls.largest_bubble(means);
          values.insert(values.end(), {{"separation", separation}, {"reattachment", reattachment}});
        }
      add_shares(means, values);
      if (grid.kept_axes.empty() && grid.lattice.dim == 3)
        add_scales(means, values);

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
    drift = describe_drift();
  }


  double
  Statistics::mean(const Profiles &means, const std::size_t quantity) const
  {
    return grid.integrate(&means[grid.offset(quantity)]);
  }


  double
  Statistics::mean_square(const Profiles &means) const
  {
    return mean(means, Profile::products) + mean(means, Profile::products + 1) +
           mean(means, Profile::products + 2);
  }


  Statistics::Figures
  Statistics::losses(const Profiles &means) const
  {
    Figures parts{{"physical", mean(means, Profile::physical)},
                  {"numerical", mean(means, Profile::numerical)}};
    for (std::size_t t = 0; t < grid.terms.size(); ++t)
      if (!grid.terms[t].empty())
        parts.emplace_back(grid.terms[t], mean(means, Profile::terms + t));
    if (means.size() > grid.sample_size())
      parts.emplace_back("without_place", means.back() - sum_of(parts));
    return parts;
  }


  std::array<double, 3>
  Statistics::wall_stress(const Profiles &means) const
  {
    const std::array<LatticeAxis, 3> &axes = grid.lattice.axes;
    double                            area = 0;
    for (unsigned int d = 0; d < 3; ++d)
      if (axes[d].has_two_walls(BoundaryType::dirichlet))
        area += 2 * axes[(d + 1) % 3].length() * axes[(d + 2) % 3].length();
    return {{means[0] / area, means[1] / area, means[2] / area}};
  }


  std::string
  Statistics::describe_drift() const
  {
    // A trend below this share is harmless, however certain it is.
    constexpr double harmless = 0.02;

    const Profiles all         = averages.means();
    const double   dissipation = sum_of(losses(all));
    if (!(dissipation > 1e-13 * std::pow(mean_square(all), 1.5)))
      return "";

    const auto percent = [](const double share) {
      return to_text(100 * std::abs(share), 3) + "%";
    };
    const double gain = averages.trend([&](const Profiles &means) {
      return mean_square(means) / 2;
    }) / (dissipation * (averages.last_time - averages.first_time));
    if (std::abs(gain) > harmless)
      return std::string("the kinetic energy ") + (gain > 0 ? "rises" : "falls") + " at " +
             percent(gain) + " of the rate of dissipation";

    const double change =
      averages.trend([&](const Profiles &means) { return sum_of(losses(means)); }) / dissipation;
    if (std::abs(change) > harmless)
      return std::string("the dissipation ") + (change > 0 ? "rises" : "falls") + " by " +
             percent(change);
    return "";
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
    for (std::size_t q = 0; q < profile.size(); ++q)
      {
        std::array<double, 9> flux{};
        for (std::size_t e = 0; e < flux.size(); ++e)
          flux[e] = means[grid.offset(Profile::lifted_flux + e) + q];
        profile[q] = grid.dissipation_of(flux);
      }
    return profile;
  }


  void
  Statistics::add_wall_figures(const Profiles &means, const Vector3 &along, Figures &values) const
  {
    const double u_tau = std::sqrt(std::abs(dot(wall_stress(means), along)));
    values.emplace_back("friction_velocity", u_tau);
    values.emplace_back("re_tau", u_tau * *half_height / grid.viscosity);
    if (grid.kept_axes.size() != 1 || !grid.lattice.axes[grid.kept_axes[0]].is_symmetric())
      return;

    // The mean of a profile and its mirror image, or the lower half twice.
    const auto folded = [&](std::vector<double> profile) {
      for (std::size_t q = 0, image = profile.size() - 1; q < image; ++q, --image)
        profile[q] = profile[image] =
          frame.is_lower_wall_only ? profile[q] : (profile[q] + profile[image]) / 2;
      return profile;
    };

    std::vector<double> velocity(grid.points.size()), variance(velocity);
    for (std::size_t pair = 0; pair < Profile::pairs.size(); ++pair)
      {
        const auto [i, j]                = Profile::pairs[pair];
        const std::vector<double> stress = covariance(means, pair);
        for (std::size_t q = 0; q < velocity.size(); ++q)
          {
            variance[q] += (i == j ? 1 : 2) * streamwise[i] * streamwise[j] * stress[q];
            velocity[q] += i == j ? streamwise[i] * (means[grid.offset(Profile::velocity + i) + q] -
                                                     frame.velocity[i]) :
                                    0;
          }
      }

    // If a face lies there, this is the value above it.
    const unsigned int n_cells = grid.lattice.axes[grid.kept_axes[0]].n_cells();
    const PlaceOnLine  middle(grid, grid.kept_axes[0], 0, n_cells / 2, n_cells % 2 == 0 ? 0 : 0.5);
    if (!frame.is_lower_wall_only)
      velocity = folded(velocity);
    values.emplace_back("centre_velocity_plus",
                        std::abs(middle([&](auto q) { return velocity[q]; })) / u_tau);

    variance          = folded(variance);
    const double peak = std::max(0., *std::max_element(variance.begin(), variance.end()));
    values.emplace_back("peak_u_rms_plus", std::sqrt(peak) / u_tau);
  }


  void
  Statistics::add_shares(const Profiles &means, Figures &values) const
  {
    Figures      parts = losses(means);
    const double total = sum_of(parts);
    parts.emplace_back("mean_flow",
                       grid.integrate(physical_mean(means).data()) +
                         grid.integrate(numerical_mean.data()));
    for (const auto &[name, part] : parts)
      values.emplace_back("share_" + name, part / total);
  }


  void
  Statistics::add_scales(const Profiles &means, Figures &values) const
  {
    double variance = 0, cell_size = 0;
    for (unsigned int d = 0; d < 3; ++d)
      {
        variance += covariance(means, d)[0] / 3;
        for (unsigned int cell = 0; cell < grid.lattice.axes[d].n_cells(); ++cell)
          cell_size = std::max(cell_size, grid.lattice.axes[d].cell_size(cell));
      }
    const double nu = grid.viscosity, rate = sum_of(losses(means)),
                 eta = std::pow(nu * nu * nu / rate, 0.25);
    values.emplace_back("re_lambda", variance * std::sqrt(15 / (nu * rate)));
    values.emplace_back("kolmogorov_length", eta);
    values.emplace_back("kolmogorov_by_cutoff",
                        eta * cutoff_wavenumber(grid.lattice.space.degree, cell_size));
  }


  CsvTable
  Statistics::errors() const
  {
    const std::size_t n         = grid.points.size();
    const auto        estimates = averages.estimate([&](const Profiles &means) {
      std::vector<double> values(&means[grid.offset(Profile::velocity)],
                                 &means[grid.offset(Profile::products)]);
      for (std::size_t pair = 0; pair < Profile::pairs.size(); ++pair)
        for (const double stress : covariance(means, pair))
          values.push_back(stress);
      return values;
    });

    CsvTable result{{"u", "v", "w", "uu", "vv", "ww", "uv", "uw", "vw"}};
    result.rows.resize(estimates[0].error ? n : 0);
    for (std::size_t i = 0; i < estimates.size() && !result.rows.empty(); ++i)
      result.rows[i % n].push_back(estimates[i].error.value_or(0));
    return result;
  }


  CsvTable
  Statistics::table() const
  {
    const Profiles    means = averages.means();
    const std::size_t n     = grid.points.size();

    CsvTable   result{{}, std::vector<std::vector<double>>(n)};
    const auto add = [&](const std::string &name, const auto &value_at) {
      result.names.push_back(name);
      for (std::size_t q = 0; q < n; ++q)
        result.rows[q].push_back(value_at(q));
    };
    const auto stored = [&](const std::size_t quantity) {
      return [first = &means[grid.offset(quantity)]](const std::size_t q) {
        return first[q];
      };
    };

    const double u_tau = find("friction_velocity").value_or(Estimate()).value;

    const std::string axes = "xyz", components = "uvw";
    for (unsigned int d = 0; d < 3; ++d)
      add({axes[d]}, [&](auto q) { return grid.points[q].x[d]; });
    add("weight", [&](auto q) { return grid.points[q].weight; });
    const std::vector<double> distances = walls.distances();
    add("wall_distance", [&](auto q) { return distances[q]; });
    add("y_plus", [&](auto q) { return distances[q] * u_tau / grid.viscosity; });
    for (unsigned int d = 0; d < 3; ++d)
      add({components[d]}, stored(Profile::velocity + d));
    std::size_t p = 0;
    for (const auto &[i, j] : Profile::pairs)
      add({components[i], components[j]},
          [stress = covariance(means, p++)](auto q) { return stress[q]; });

    const auto physical = stored(Profile::physical), numerical = stored(Profile::numerical);
    add("physical", physical);
    add("numerical", numerical);

    // Released columns keep their places, so the terms after the model go to the end.
    std::size_t term            = 0;
    const auto  add_terms_up_to = [&](const std::string &last) {
      for (bool is_done = false; term < grid.terms.size() && !is_done; ++term)
        if (!grid.terms[term].empty())
          {
            add(grid.terms[term], stored(Profile::terms + term));
            is_done = grid.terms[term] == last;
          }
    };
    add_terms_up_to("model");
    const std::vector<double> of_mean = physical_mean(means);
    add("physical_mean", [&](auto q) { return of_mean[q]; });
    add("numerical_mean", [&](auto q) { return numerical_mean[q]; });
    add("physical_fluctuation", [&](auto q) { return physical(q) - of_mean[q]; });
    add("numerical_fluctuation", [&](auto q) { return numerical(q) - numerical_mean[q]; });

    add_terms_up_to("");
    if (grid.has_pressure)
      add("p", [&](auto q) { return means[ProfileGrid::pressure_offset + q]; });
    return result;
  }
} // namespace DGDissipation::internal
