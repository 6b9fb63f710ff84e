#include "budget/profile_grid.h"

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>
#include <numeric>

#include "base/collective.h"
#include "viscous/stress_law.h"

namespace DGDissipation::internal
{
  namespace
  {
    using Frame = dealii::Tensor<2, 3>;

    std::vector<unsigned int>
    axes_to_keep(const Lattice &lattice)
    {
      std::vector<unsigned int> axes;
      for (unsigned int d = 0; d < lattice.dim; ++d)
        if (!lattice.axes[d].is_uniform)
          axes.push_back(d);
      return axes;
    }

    Frame
    orthonormal(Frame rows)
    {
      for (unsigned int i = 0; i < 3; ++i)
        {
          for (unsigned int j = 0; j < i; ++j)
            rows[i] -= (rows[i] * rows[j]) * rows[j];
          rows[i] /= rows[i].norm();
        }
      return rows;
    }
  } // namespace


  ProfileGrid::ProfileGrid(const Lattice           &lattice,
                           const double             viscosity,
                           const Stress             stress,
                           std::vector<std::string> terms,
                           const bool               has_pressure)
    : lattice(lattice)
    , viscosity(viscosity)
    , stress(stress)
    , terms(std::move(terms))
    , has_pressure(has_pressure)
    , kept_axes(axes_to_keep(lattice))
    , n_points_1d(kept_axes.size() == 1 && !lattice.is_mapped ? 2 * lattice.space.n_nodes_1d() - 1 :
                                                                lattice.space.n_nodes_1d())
    , points(stride(2) * extent(2))
    , dim(lattice.dim)
    , n_nodes(lattice.space.n_nodes_1d())
    , to_points(interpolation_matrix(n_nodes, gauss_points(n_points_1d)))
    , node_weights(dealii::QGauss<1>(n_nodes).get_weights())
    , point_weights(dealii::QGauss<1>(n_points_1d).get_weights())
  {
    if (lattice.is_mapped)
      place_points_on_mapped_box();
    else
      place_points_on_bricks();
  }


  void
  ProfileGrid::place_points_on_bricks()
  {
    const dealii::QGauss<1> rule(n_points_1d);
    volume = lattice.axes[0].length() * lattice.axes[1].length() * lattice.axes[2].length();
    for (std::size_t place = 0; place < points.size(); ++place)
      {
        Point &point = points[place];
        point.weight = 1;
        for (unsigned int d = 0; d < 3; ++d)
          {
            const LatticeAxis &axis  = lattice.axes[d];
            const unsigned int index = place / stride(d) % extent(d), cell = index / n_points_1d,
                               q = index % n_points_1d;
            point.edges[d][d]    = axis.cell_size(cell);
            point.x[d]           = !axis.is_uniform ? axis.coordinate(cell, rule.point(q)[0]) :
                                   d < dim          ? axis.vertices[0] + axis.length() / 2 :
                                                      0;
            point.weight *=
              axis.is_uniform ? 1 : rule.weight(q) * axis.cell_size(cell) / axis.length();
          }
      }
  }


  void
  ProfileGrid::place_points_on_mapped_box()
  {
    // For each point its volume, its position and its edges.
    constexpr std::size_t            size     = 13;
    const dealii::FullMatrix<double> to_start = interpolation_matrix(n_nodes, {0.});
    std::vector<double>              sums(size * points.size());
    for (const Lattice::Cell &cell : lattice.cells)
      {
        const CellRule rule = rule_of(cell);
        for (std::size_t q = 0; q < cell.nodes.size(); ++q)
          {
            double factor = 1;
            for (std::size_t d = 0, rest = q; d < dim; ++d, rest /= n_nodes)
              if (lattice.axes[d].is_uniform)
                factor *= cell.position[d] == 0 ? to_start(0, rest % n_nodes) : 0;

            double *const own = &sums[size * rule.places[q]];
            own[0] += rule.volumes[q];
            for (unsigned int e = 0; e < 12; ++e)
              own[1 + e] +=
                factor * (e < 3 ? cell.nodes[q].x : cell.nodes[q].edges[e / 3 - 1])[e % 3];
          }
      }
    sums = summed_over_ranks(sums, lattice.communicator);

    for (std::size_t place = 0; place < points.size(); ++place)
      volume += sums[size * place];
    for (std::size_t place = 0; place < points.size(); ++place)
      {
        points[place].weight = sums[size * place] / volume;
        for (unsigned int e = 0; e < 12; ++e)
          (e < 3 ? points[place].x : points[place].edges[e / 3 - 1])[e % 3] =
            sums[size * place + 1 + e];
      }
  }


  ProfileGrid::CellRule
  ProfileGrid::rule_of(const Lattice::Cell &cell) const
  {
    CellRule rule{{0}, {lattice.is_mapped ? 1 : lattice.volume(cell)}, {}};
    bool     turns = false;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const LatticeAxis         &axis    = lattice.axes[d];
        const std::vector<double> &weights = axis.is_uniform ? node_weights : point_weights;
        CellRule                   more;
        for (std::size_t q = 0; q < weights.size(); ++q)
          for (std::size_t i = 0; i < rule.places.size(); ++i)
            {
              more.places.push_back(
                rule.places[i] + (axis.is_uniform ?
                                    0 :
                                    (std::size_t{cell.position[d]} * n_points_1d + q) * stride(d)));
              more.volumes.push_back(rule.volumes[i] * weights[q]);
            }
        rule  = std::move(more);
        turns = turns || axis.turns;
      }

    for (std::size_t q = 0; q < cell.nodes.size(); ++q)
      {
        rule.volumes[q] *= determinant(cell.nodes[q].edges);
        if (turns && volume > 0)
          rule.rotations.push_back(transpose(orthonormal(points[rule.places[q]].edges)) *
                                   orthonormal(cell.nodes[q].edges));
      }
    return rule;
  }


  std::vector<dealii::Tensor<1, 3>>
  ProfileGrid::read(const Lattice::Cell &cell,
                    const NodalVector   &field,
                    const bool           is_physical) const
  {
    std::vector<dealii::Tensor<1, 3>> vectors;
    std::vector<double>               nodes(lattice.nodes_per_cell());
    CellValues                        values;
    for (unsigned int i = 0; i < dim; ++i)
      {
        lattice.read(cell, field, i, nodes.data(), is_physical);
        values.assign(dim, n_nodes, nodes.data());
        if (n_points_1d != n_nodes)
          values.transform(kept_axes[0], to_points);
        vectors.resize(values.values.size());
        for (std::size_t q = 0; q < vectors.size(); ++q)
          vectors[q][i] = values.values[q];
      }
    return vectors;
  }


  std::vector<double>
  ProfileGrid::average(const NodalVector &u, const ProfileSample &sample) const
  {
    std::vector<double> sums(sample_size());
    const auto          physical_by_cell = sample.losses.find("physical");
    for (const Lattice::Cell &cell : lattice.cells)
      {
        const CellRule rule = rule_of(cell);
        const auto     add = [&](const std::size_t start, const std::size_t q, const double value) {
          sums[start + rule.places[q]] += rule.volumes[q] * value;
        };

        const auto                                     velocity = read(cell, u, false);
        std::vector<std::vector<dealii::Tensor<1, 3>>> columns;
        for (const NodalVector &column : sample.lifted_flux)
          columns.push_back(read(cell, column, true));

        std::vector<double> physical(velocity.size());
        for (std::size_t q = 0; q < velocity.size(); ++q)
          {
            dealii::Tensor<1, 3> value = velocity[q];
            Frame                flux;
            for (std::size_t j = 0; j < columns.size(); ++j)
              flux[j] = columns[j][q];
            if (!rule.rotations.empty())
              {
                value = rule.rotations[q] * value;
                flux  = rule.rotations[q] * flux * transpose(rule.rotations[q]);
              }

            std::array<double, 9> entries{};
            for (unsigned int e = 0; e < entries.size(); ++e)
              add(offset(Profile::lifted_flux + e), q, entries[e] = flux[e / 3][e % 3]);
            for (unsigned int i = 0; i < dim; ++i)
              add(offset(Profile::velocity + i), q, value[i]);
            for (std::size_t p = 0; p < Profile::pairs.size(); ++p)
              add(offset(Profile::products + p),
                  q,
                  value[Profile::pairs[p][0]] * value[Profile::pairs[p][1]]);
            physical[q] = dissipation_of(entries);
          }

        // A given integral replaces that of the flux, and keeps its shape.
        if (physical_by_cell != sample.losses.end())
          {
            if (*std::max_element(physical.begin(), physical.end()) == 0)
              std::fill(physical.begin(), physical.end(), 1);
            const double factor =
              physical_by_cell->second[cell.active_index] /
              std::inner_product(physical.begin(), physical.end(), rule.volumes.begin(), 0.);
            std::for_each(physical.begin(), physical.end(), [&](double &rate) { rate *= factor; });
          }
        for (std::size_t q = 0; q < physical.size(); ++q)
          add(offset(Profile::physical), q, physical[q]);

        if (has_pressure && sample.pressure.size() > 0)
          {
            const auto pressure = read(cell, sample.pressure, true);
            for (std::size_t q = 0; q < pressure.size(); ++q)
              add(pressure_offset, q, pressure[q][0]);
          }
      }
    sums = summed_over_ranks(sums, lattice.communicator);
    for (std::size_t i = pressure_offset; i < sums.size(); ++i)
      sums[i] /= volume * points[(i - pressure_offset) % points.size()].weight;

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


  std::vector<double>
  ProfileGrid::average(const dealii::Vector<double> &integrals) const
  {
    std::vector<double> rates(points.size());
    for (const Lattice::Cell &cell : lattice.cells)
      {
        std::vector<std::size_t> places{0};
        for (const unsigned int d : kept_axes)
          {
            const std::size_t n = places.size();
            for (std::size_t i = 0; i < n * (n_points_1d - 1); ++i)
              places.push_back(places[i] + stride(d));
            for (std::size_t &place : places)
              place += std::size_t{cell.position[d]} * n_points_1d * stride(d);
          }

        double share = 0;
        for (const std::size_t place : places)
          share += points[place].weight;
        for (const std::size_t place : places)
          rates[place] += integrals[cell.active_index] / (share * volume);
      }
    return summed_over_ranks(rates, lattice.communicator);
  }


  void
  ProfileGrid::spread_velocity(const std::vector<double> &sample, NodalVector &u) const
  {
    const dealii::FullMatrix<double> to_nodes =
      interpolation_matrix(n_points_1d, gauss_points(n_nodes));
    std::array<std::size_t, 3> extents{{n_nodes, n_nodes, dim == 3 ? n_nodes : 1}};
    for (const unsigned int d : kept_axes)
      extents[d] = n_points_1d;

    u = 0;
    CellValues nodes;
    for (const Lattice::Cell &cell : lattice.cells)
      {
        const CellRule rule = rule_of(cell);
        for (unsigned int i = 0; i < dim; ++i)
          {
            std::vector<double> values(rule.places.size());
            for (std::size_t q = 0; q < values.size(); ++q)
              for (unsigned int j = 0; j < dim; ++j)
                values[q] += (rule.rotations.empty() ? i == j : rule.rotations[q][j][i]) *
                             sample[offset(Profile::velocity + j) + rule.places[q]];
            nodes.assign(extents, values.data());
            if (n_points_1d != n_nodes)
              nodes.transform(kept_axes[0], to_nodes);
            lattice.add(cell, nodes.values.data(), i, u);
          }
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


} // namespace DGDissipation::internal
