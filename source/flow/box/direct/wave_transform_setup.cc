// Who holds which values of a WaveTransform, and what is sent where.

#include <deal.II/base/mpi.h>

#include <boost/serialization/map.hpp>
#include <boost/serialization/vector.hpp>

#include <algorithm>

#include "flow/box/direct/wave_transform.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    /// The vectors that one value of a layer takes. An odd number spreads them over the cache.
    std::size_t
    row_size(const std::vector<unsigned int> &points)
    {
      return (points.size() + n_lanes - 1) / n_lanes | 1U;
    }

    std::vector<unsigned int>
    select_axes(const unsigned int dim, const std::array<bool, 3> &is_dense, const bool of_columns)
    {
      const bool                has_dense = is_dense != std::array<bool, 3>{};
      std::vector<unsigned int> axes;
      for (unsigned int axis = 0; axis < dim; ++axis)
        if ((has_dense ? is_dense[axis] : axis == dim - 1) == of_columns)
          axes.push_back(axis);
      return axes;
    }
  } // namespace


  WaveTransform::WaveTransform(const BoxGrid                      &grid,
                               const std::array<bool, 3>          &is_dense,
                               std::vector<std::array<Pattern, 3>> value_patterns,
                               const Symbol                       &symbol)
    : grid(grid)
    , patterns(std::move(value_patterns))
    , is_dense(is_dense)
    , plane_axes(select_axes(grid.dim, is_dense, false))
    , column_axes(select_axes(grid.dim, is_dense, true))
    , n_values(patterns.size())
    , n_planes(n_values * n_points_on(column_axes))
    , n_columns(n_points_on(plane_axes))
    , row_length(plane_axes.empty() ? 1 : grid.axes[plane_axes[0]].n_faces())
    , symbols(grid.dim)
  {
    for (unsigned int axis = 0; axis < grid.dim; ++axis)
      {
        AxisWaves &on_axis = waves.emplace_back(is_dense[axis] ? Axis() : grid.axes[axis]);
        for (std::size_t wave = 0; wave < on_axis.angles.size() && !is_dense[axis]; ++wave)
          symbols[axis].push_back(symbol(axis, on_axis.angles[wave]));

        // The products read whole vectors past the end of the last row.
        for (auto *matrices : {&on_axis.forward, &on_axis.backward})
          for (SmallMatrix &matrix : *matrices)
            matrix.entries.resize(matrix.entries.size() + n_lanes);
      }

    connect_planes(connect_cells());
    connect_columns();

    const std::size_t padded_plane = (row_length / n_lanes + 1) * (n_columns / row_length);
    scratch[0].resize(std::max(n_planes, padded_plane + 1));
    scratch[1].resize(has_dense_axes() ? padded_plane + 1 : scratch[0].size());
  }


  std::size_t
  WaveTransform::index_on(const std::vector<unsigned int> &axes,
                          const BoxGrid::Position         &position) const
  {
    std::size_t index = 0;
    for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis)
      index = index * grid.axes[*axis].n_faces() + position[*axis];
    return index;
  }


  std::size_t
  WaveTransform::n_points_on(const std::vector<unsigned int> &axes) const
  {
    std::size_t product = 1;
    for (const unsigned int axis : axes)
      product *= grid.axes[axis].n_faces();
    return product;
  }


  WaveTransform::Field
  WaveTransform::make_field(const int                 first,
                            const Shape              &shape,
                            const std::array<int, 3> &strides,
                            const unsigned int        face_axis) const
  {
    Field field{shape, {}};
    for (unsigned int d = 0; d < grid.dim; ++d)
      if (is_dense[d])
        field.shape.extents[d] *=
          static_cast<int>(d == face_axis ? grid.axes[d].n_faces() : grid.axes[d].n_cells());

    for (int entry = 0; entry < field.shape.size(); ++entry)
      {
        BoxGrid::Position position{};
        int               value = first;
        for (int d = 0; d < 3; ++d)
          {
            position[d] = field.shape.index(entry, d) / shape.extents[d];
            value += field.shape.index(entry, d) % shape.extents[d] * strides[d];
          }
        field.places.push_back((has_dense_axes() ? index_on(column_axes, position) * n_values : 0) +
                               value);
      }
    return field;
  }


  WaveTransform::Layers
  WaveTransform::connect_cells()
  {
    // Calls function(cell, which of its points, layer, point in the layer).
    const auto for_each_point = [&](const auto &function) {
      for (std::size_t c = 0; c < grid.cells.size(); ++c)
        for (unsigned int point = 0; point <= own_point; ++point)
          {
            BoxGrid::Position position = grid.cells[c].position;
            if (point < grid.dim)
              position[point] = grid.axes[point].upper_face(position[point]);
            function(c, point, index_on(column_axes, position), index_on(plane_axes, position));
          }
    };

    Layers layers;
    for_each_point([&](auto, auto, auto layer, auto index) { layers[layer].push_back(index); });

    std::map<unsigned int, std::size_t> layer_starts;
    std::size_t                         size = 1;
    for (auto &[layer, points] : layers)
      {
        std::sort(points.begin(), points.end());
        points.erase(std::unique(points.begin(), points.end()), points.end());
        layer_starts[layer] = size;
        size += n_values * row_size(points);
      }
    cell_data.resize(size + 1);

    lane_maps.resize(grid.n_batches());
    for_each_point([&](auto c, auto point, auto layer, auto index) {
      const std::vector<unsigned int> &points = layers[layer];
      const std::size_t                place =
        std::lower_bound(points.begin(), points.end(), index) - points.begin();
      lane_maps[c / n_lanes][point].connect(
        c % n_lanes, layer_starts[layer] * n_lanes + place, row_size(points) * n_lanes);
    });
    return layers;
  }


  void
  WaveTransform::connect_planes(const Layers &layers)
  {
    // The planes of a layer that belong to a rank, as a first plane and a count.
    const auto share = [&](const unsigned int rank, const std::size_t layer) {
      const std::size_t begin = std::max(first_plane(rank), layer * n_values);
      const std::size_t end   = std::min(first_plane(rank + 1), (layer + 1) * n_values);
      return std::pair(begin, std::max(begin, end) - begin);
    };
    const auto message_size = [&](const unsigned int rank, const Layers &parts) {
      std::size_t size = 0;
      for (const auto &[layer, points] : parts)
        size += share(rank, layer).second * row_size(points);
      return size;
    };

    // The cell data are ordered as the planes are, so each rank gets one piece of them.
    std::map<unsigned int, Layers> offers;
    Pack                          *piece = &cell_data[1], *own_piece = nullptr;
    for (unsigned int rank = 0; rank < grid.n_ranks; ++rank)
      {
        for (const auto &[layer, points] : layers)
          if (share(rank, layer).second > 0)
            offers[rank][layer] = points;
        if (offers.count(rank) == 0)
          continue;
        const std::size_t size = message_size(rank, offers[rank]);
        if (rank == grid.rank)
          own_piece = piece;
        else
          cells_to_planes.sources.push_back({rank, piece, size});
        piece += size;
      }

    const auto  received = dealii::Utilities::MPI::some_to_some(grid.communicator, offers);
    std::size_t size     = 0;
    for (const auto &[rank, parts] : received)
      size += rank == grid.rank ? 0 : message_size(grid.rank, parts);
    patch_data.resize(size);

    piece = patch_data.data();
    for (const auto &[rank, parts] : received)
      {
        Pack *&next = rank == grid.rank ? own_piece : piece;
        if (rank != grid.rank)
          cells_to_planes.targets.push_back({rank, next, message_size(grid.rank, parts)});
        for (const auto &[layer, points] : parts)
          {
            const auto [first, count] = share(grid.rank, layer);
            Patch patch{first, row_size(points) * n_lanes, {}};
            for (std::size_t i = 0; i < points.size(); ++i)
              if (i > 0 && points[i] == points[i - 1] + 1)
                ++patch.segments.back().length;
              else
                patch.segments.push_back({reinterpret_cast<double *>(next) + i, points[i], 1});
            patches[layer].push_back(patch);
            next += count * row_size(points);
          }
      }
  }


  void
  WaveTransform::connect_columns()
  {
    const auto n_planes_of = [&](const unsigned int rank) {
      return first_plane(rank + 1) - first_plane(rank);
    };
    const std::size_t own_planes = n_planes_of(grid.rank), own_chunks = n_chunks(grid.rank);

    std::size_t other_chunks = 0;
    for (unsigned int rank = 0; rank < grid.n_ranks; ++rank)
      other_chunks += rank == grid.rank ? 0 : n_chunks(rank);
    plane_data.resize(other_chunks * own_planes);
    column_data.resize(own_chunks * n_planes);

    Pack *next = plane_data.data();
    for (unsigned int rank = 0; rank < grid.n_ranks; ++rank)
      {
        Pack *const from_rank = column_data.data() + first_plane(rank) * own_chunks;
        Pack *const to_rank   = rank == grid.rank ? from_rank : next;
        for (std::size_t chunk = 0; chunk < n_chunks(rank); ++chunk)
          chunks.push_back({first_column(rank) + chunk * n_lanes, to_rank + chunk * own_planes});
        if (rank == grid.rank)
          continue;

        if (const std::size_t size = n_chunks(rank) * own_planes; size > 0)
          planes_to_columns.sources.push_back({rank, to_rank, size});
        if (const std::size_t size = own_chunks * n_planes_of(rank); size > 0)
          planes_to_columns.targets.push_back({rank, from_rank, size});
        next += n_chunks(rank) * own_planes;
      }
  }
} // namespace DGDissipation::internal::box
