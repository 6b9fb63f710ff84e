#include "io/statistics/profile_grid.h"

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>

namespace DGDissipation::internal
{
  namespace
  {
    std::vector<double>
    summed_over_ranks(std::vector<double> values, MPI_Comm communicator)
    {
      MPI_Allreduce(MPI_IN_PLACE,
                    values.data(),
                    static_cast<int>(values.size()),
                    MPI_DOUBLE,
                    MPI_SUM,
                    communicator);
      return values;
    }
  } // namespace


  ProfileGrid::ProfileGrid(const Parameters &parameters)
    : dim(parameters.dim)
    , mesh(parameters.mesh)
    , scheme(parameters.scheme)
    , points{{{}, 1}}
    , n_nodes(scheme.velocity_degree() + 1)
    , to_mean(1, n_nodes, dealii::QGauss<1>(n_nodes).get_weights().data())
  {
    for (unsigned int d = 0; d < dim; ++d)
      if (mesh.axis(d).is_periodic())
        points[0].x[d] = mesh.lengths[d] / 2;
      else
        wall_axes.push_back(d);
    n_points_1d = wall_axes.size() == 1 ? 2 * n_nodes - 1 : n_nodes;
    to_points   = interpolation_matrix(n_nodes, gauss_points(n_points_1d));

    const dealii::QGauss<1> rule(n_points_1d);
    for (const unsigned int d : wall_axes)
      {
        const Axis         axis = mesh.axis(d);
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
        stride *= std::size_t{mesh.cells[d]} * n_points_1d;
      }
    return places;
  }


  double
  ProfileGrid::scale(const Position &position, const unsigned int component) const
  {
    return scheme.method == Method::dg ? 1 : 1 / mesh.face_area(dim, position, component);
  }


  void
  ProfileGrid::add_mean(CellValues                     &values,
                        const Position                 &position,
                        const std::vector<std::size_t> &places,
                        double                         *profile) const
  {
    double share = 1;
    for (unsigned int d = 0; d < dim; ++d)
      if (const Axis axis = mesh.axis(d); axis.is_periodic())
        {
          values.transform(d, to_mean);
          share *= axis.cell_size(position[d]) / axis.length();
        }
    for (std::size_t i = 0; i < places.size(); ++i)
      profile[places[i]] += share * values.values[i];
  }


  std::vector<double>
  ProfileGrid::average(const FlowSample &sample, MPI_Comm communicator) const
  {
    const FlowState  &state = sample.velocity;
    const std::size_t size  = state.values_per_cell / dim;

    std::vector<double>       sums(sample_size());
    std::array<CellValues, 3> velocity;
    CellValues                work, squares;
    for (std::size_t c = 0; c < state.cell_indices.size(); ++c)
      {
        const Position position = mesh.position_of(state.cell_indices[c]);
        const auto     places   = places_of(position);
        const auto     load = [&](CellValues &values, const double *field, const unsigned int i) {
          values.assign(dim, n_nodes, field + (c * dim + i) * size);
          for (const unsigned int d : wall_axes)
            values.transform(d, to_points);
        };
        const auto add = [&](CellValues &values, const std::size_t quantity) {
          add_mean(values, position, places, &sums[offset(quantity)]);
        };

        for (unsigned int i = 0; i < dim; ++i)
          {
            load(velocity[i], state.values.data(), i);
            const double factor = scale(position, i);
            for (double &value : velocity[i].values)
              value *= factor;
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

        squares = velocity[0];
        std::fill(squares.values.begin(), squares.values.end(), 0.);
        for (std::size_t j = 0; j < dim; ++j)
          for (unsigned int i = 0; i < dim; ++i)
            {
              load(work, sample.lifted_flux[j].data(), i);
              for (std::size_t q = 0; q < work.values.size(); ++q)
                squares.values[q] += scheme.viscosity * work.values[q] * work.values[q];
              add(work, Profile::lifted_flux + 3 * j + i);
            }
        add(squares, Profile::physical);
      }
    sums = summed_over_ranks(sums, communicator);

    const auto insert = [&](const std::size_t quantity, const std::vector<double> &integrals) {
      const std::vector<double> rates = average(state, integrals, communicator);
      std::copy(rates.begin(), rates.end(), &sums[offset(quantity)]);
    };
    insert(Profile::numerical, sample.numerical);
    for (const TermDefinition &definition : term_definitions)
      {
        std::vector<double> losses(sample.losses.size());
        for (std::size_t c = 0; c < losses.size(); ++c)
          losses[c] = sample.losses[c][definition.term];
        insert(Profile::terms + static_cast<std::size_t>(definition.term), losses);
      }
    std::copy(sample.wall_force.begin(), sample.wall_force.end(), sums.begin());
    return sums;
  }


  std::vector<double>
  ProfileGrid::average(const FlowState           &state,
                       const std::vector<double> &integrals,
                       MPI_Comm                   communicator) const
  {
    std::vector<double> rates(points.size());
    for (std::size_t c = 0; c < integrals.size(); ++c)
      {
        const Position position = mesh.position_of(state.cell_indices[c]);
        double         volume   = 1;
        for (unsigned int d = 0; d < dim; ++d)
          volume *=
            mesh.axis(d).is_periodic() ? mesh.lengths[d] : mesh.axis(d).cell_size(position[d]);
        for (const std::size_t place : places_of(position))
          rates[place] += integrals[c] / volume;
      }
    return summed_over_ranks(rates, communicator);
  }


  void
  ProfileGrid::spread_velocity(const std::vector<double> &sample, FlowState &state) const
  {
    const dealii::FullMatrix<double> to_nodes =
      interpolation_matrix(n_points_1d, gauss_points(n_nodes));
    const dealii::FullMatrix<double> repeat = interpolation_matrix(1, gauss_points(n_nodes));
    std::array<std::size_t, 3>       extents{{1, 1, 1}};
    for (const unsigned int d : wall_axes)
      extents[d] = n_points_1d;

    CellValues cell;
    double    *entry = state.values.data();
    for (const std::uint64_t index : state.cell_indices)
      for (unsigned int i = 0; i < dim; ++i)
        {
          const Position      position = mesh.position_of(index);
          std::vector<double> values;
          for (const std::size_t place : places_of(position))
            values.push_back(sample[offset(Profile::velocity + i) + place] / scale(position, i));
          cell.assign(extents, values.data());
          for (unsigned int d = 0; d < dim; ++d)
            cell.transform(d, mesh.axis(d).is_periodic() ? repeat : to_nodes);
          entry = std::copy(cell.values.begin(), cell.values.end(), entry);
        }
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
    const std::size_t n_cells = mesh.cells[wall_axes[0]];
    CellValues        line;
    line.assign({{n_points_1d, 1, 1}}, &profile[n_cells / 2 * n_points_1d]);
    line.transform(0, interpolation_matrix(n_points_1d, {n_cells % 2 == 0 ? 0 : 0.5}));
    return line.values[0];
  }
} // namespace DGDissipation::internal
