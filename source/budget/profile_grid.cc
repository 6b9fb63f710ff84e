#include "budget/profile_grid.h"

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>
#include <numeric>

#include "base/collective.h"
#include "viscous/stress_law.h"

namespace DGDissipation::internal
{
  ProfileGrid::ProfileGrid(const Lattice           &lattice,
                           const double             viscosity,
                           const Stress             stress,
                           std::vector<std::string> terms)
    : lattice(lattice)
    , viscosity(viscosity)
    , stress(stress)
    , terms(std::move(terms))
    , points{{{}, 1}}
    , dim(lattice.dim)
    , n_nodes(lattice.space.n_nodes_1d())
    , to_mean(1, n_nodes, dealii::QGauss<1>(n_nodes).get_weights().data())
  {
    for (unsigned int d = 0; d < dim; ++d)
      if (const LatticeAxis &axis = lattice.axes[d]; axis.is_periodic)
        points[0].x[d] = axis.vertices[0] + axis.length() / 2;
      else
        wall_axes.push_back(d);
    if (wall_axes.size() == dim)
      throw InputError("A profile needs a periodic axis to average over. If the mesh has one, call "
                       "Triangulation::add_periodicity().");

    n_points_1d = wall_axes.size() == 1 ? 2 * n_nodes - 1 : n_nodes;
    to_points   = interpolation_matrix(n_nodes, gauss_points(n_points_1d));

    const dealii::QGauss<1> rule(n_points_1d);
    points_to_mean = dealii::FullMatrix<double>(1, n_points_1d, rule.get_weights().data());
    for (const unsigned int d : wall_axes)
      {
        const LatticeAxis &axis = lattice.axes[d];
        std::vector<Point> more;
        for (unsigned int cell = 0; cell < axis.n_cells(); ++cell)
          for (unsigned int q = 0; q < n_points_1d; ++q)
            for (Point point : points)
              {
                point.x[d] = axis.coordinate(cell, rule.point(q)[0]);
                point.weight *= rule.weight(q) * axis.cell_size(cell) / axis.length();
                more.push_back(point);
              }
        points = std::move(more);
      }
  }


  std::vector<std::size_t>
  ProfileGrid::places_of(const Position &position) const
  {
    std::vector<std::size_t> places{0};
    std::size_t              stride = 1;
    for (const unsigned int d : wall_axes)
      {
        std::vector<std::size_t> more;
        for (std::size_t q = 0; q < n_points_1d; ++q)
          for (const std::size_t place : places)
            more.push_back(place + (std::size_t{position[d]} * n_points_1d + q) * stride);
        places = std::move(more);
        stride *= std::size_t{lattice.axes[d].n_cells()} * n_points_1d;
      }
    return places;
  }


  void
  ProfileGrid::add_mean(CellValues                     &values,
                        const Position                 &position,
                        const std::vector<std::size_t> &places,
                        double                         *profile) const
  {
    // The last axis has the longest contiguous lines.
    double share = 1;
    for (unsigned int d = dim; d-- > 0;)
      if (const LatticeAxis &axis = lattice.axes[d]; axis.is_periodic)
        {
          values.transform(d, to_mean);
          share *= axis.cell_size(position[d]) / axis.length();
        }
    for (std::size_t i = 0; i < places.size(); ++i)
      profile[places[i]] += share * values.values[i];
  }


  std::vector<double>
  ProfileGrid::average(const NodalVector &u, const ProfileSample &sample) const
  {
    std::vector<double>       sums(sample_size()), nodes(lattice.nodes_per_cell());
    std::array<CellValues, 3> velocity;
    std::array<CellValues, 9> flux;
    CellValues                work;
    for (const Lattice::Cell &cell : lattice.cells)
      {
        const auto places = places_of(cell.position);
        const auto load = [&](CellValues &values, const NodalVector &field, const unsigned int i) {
          lattice.read(cell, field, i, nodes.data(), &field != &u);
          values.assign(dim, n_nodes, nodes.data());
          for (const unsigned int d : wall_axes)
            values.transform(d, to_points);
        };
        const auto add = [&](CellValues &values, const std::size_t quantity) {
          add_mean(values, cell.position, places, &sums[offset(quantity)]);
        };

        for (unsigned int i = 0; i < dim; ++i)
          {
            load(velocity[i], u, i);
            add(work = velocity[i], Profile::velocity + i);
          }
        for (std::size_t p = 0; p < Profile::pairs.size(); ++p)
          if (const auto [i, j] = Profile::pairs[p]; j < dim)
            {
              work = velocity[i];
              std::transform(work.values.begin(),
                             work.values.end(),
                             velocity[j].values.begin(),
                             work.values.begin(),
                             std::multiplies<>());
              add(work, Profile::products + p);
            }

        for (std::size_t j = 0; j < dim; ++j)
          for (unsigned int i = 0; i < dim; ++i)
            {
              load(flux[3 * j + i], sample.lifted_flux[j], i);
              add(work = flux[3 * j + i], Profile::lifted_flux + 3 * j + i);
            }
        work = flux[0];
        for (std::size_t q = 0; q < work.values.size(); ++q)
          {
            std::array<double, 9> entries{};
            for (std::size_t e = 0; e < entries.size(); ++e)
              entries[e] = flux[e].values.empty() ? 0 : flux[e].values[q];
            work.values[q] = dissipation_of(entries);
          }
        if (const auto physical = sample.losses.find("physical"); physical != sample.losses.end())
          scale_to_mean(work, physical->second[cell.active_index] / lattice.volume(cell));
        add(work, Profile::physical);
      }
    sums = summed_over_ranks(sums, lattice.communicator);

    const auto insert = [&](const std::size_t quantity, const std::string &name) {
      if (sample.losses.count(name) == 0)
        return;
      const std::vector<double> rates = average(sample.losses.at(name));
      std::copy(rates.begin(), rates.end(), &sums[offset(quantity)]);
    };
    insert(Profile::numerical, "numerical");
    for (std::size_t t = 0; t < terms.size(); ++t)
      insert(Profile::terms + t, terms[t]);
    std::copy(sample.wall_force.begin(), sample.wall_force.end(), sums.begin());
    return sums;
  }


  void
  ProfileGrid::scale_to_mean(CellValues &values, const double mean) const
  {
    CellValues present = values;
    for (unsigned int d = 0; d < dim; ++d)
      present.transform(d, lattice.axes[d].is_periodic ? to_mean : points_to_mean);
    for (double &value : values.values)
      value = present.values[0] > 0 ? value * mean / present.values[0] : mean;
  }


  std::vector<double>
  ProfileGrid::average(const dealii::Vector<double> &integrals) const
  {
    std::vector<double> rates(points.size());
    for (const Lattice::Cell &cell : lattice.cells)
      {
        double volume = 1;
        for (unsigned int d = 0; d < dim; ++d)
          volume *= lattice.axes[d].is_periodic ? lattice.axes[d].length() :
                                                  lattice.axes[d].cell_size(cell.position[d]);
        for (const std::size_t place : places_of(cell.position))
          rates[place] += integrals[cell.active_index] / volume;
      }
    return summed_over_ranks(rates, lattice.communicator);
  }


  void
  ProfileGrid::spread_velocity(const std::vector<double> &sample, NodalVector &u) const
  {
    const dealii::FullMatrix<double> to_nodes =
      interpolation_matrix(n_points_1d, gauss_points(n_nodes));
    const dealii::FullMatrix<double> repeat = interpolation_matrix(1, gauss_points(n_nodes));
    std::array<std::size_t, 3>       extents{{1, 1, 1}};
    for (const unsigned int d : wall_axes)
      extents[d] = n_points_1d;

    CellValues nodes;
    for (const Lattice::Cell &cell : lattice.cells)
      for (unsigned int i = 0; i < dim; ++i)
        {
          std::vector<double> values;
          for (const std::size_t place : places_of(cell.position))
            values.push_back(sample[offset(Profile::velocity + i) + place]);
          nodes.assign(extents, values.data());
          for (unsigned int d = 0; d < dim; ++d)
            nodes.transform(d, lattice.axes[d].is_periodic ? repeat : to_nodes);
          lattice.write(cell, nodes.values.data(), i, u);
        }
  }


  double
  ProfileGrid::dissipation_of(const std::array<double, 9> &flux) const
  {
    return viscosity *
           energy_of_flux(stress,
                          std::inner_product(flux.begin(), flux.end(), flux.begin(), 0.),
                          flux[0] + flux[4] + flux[8]);
  }


  double
  ProfileGrid::integrate(const double *profile) const
  {
    double sum = 0;
    for (const Point &point : points)
      sum += point.weight * *profile++;
    return sum;
  }


  double
  ProfileGrid::value_in_middle(const std::vector<double> &profile) const
  {
    const std::size_t n_cells = lattice.axes[wall_axes[0]].n_cells();
    CellValues        line;
    line.assign({{n_points_1d, 1, 1}}, &profile[n_cells / 2 * n_points_1d]);
    line.transform(0, interpolation_matrix(n_points_1d, {n_cells % 2 == 0 ? 0 : 0.5}));
    return line.values[0];
  }
} // namespace DGDissipation::internal
