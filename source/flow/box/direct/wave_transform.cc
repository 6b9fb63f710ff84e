#include "flow/box/direct/wave_transform.h"

#include "flow/box/simd/matrix_product.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    double *
    as_doubles(std::vector<Pack> &vectors)
    {
      return reinterpret_cast<double *>(vectors.data());
    }

    /// A vectorized loop for short ranges, where a call of memcpy would cost more than the work.
    template <bool accumulate>
    void
    move_range(const double *from, double *to, const unsigned int length)
    {
      unsigned int i = 0;
      for (; i + n_lanes <= length; i += n_lanes)
        {
          Pack value, old = 0.;
          value.load(from + i);
          if (accumulate)
            old.load(to + i);
          (accumulate ? value + old : value).store(to + i);
        }
      for (; i < length; ++i)
        to[i] = accumulate ? to[i] + from[i] : from[i];
    }
  } // namespace


  void
  WaveTransform::Field::read(const Pack *column, BatchTensor &tensor) const
  {
    tensor.reshape(shape);
    Pack *entry = tensor.entries.data();
    for (const std::size_t place : places)
      *entry++ = column[place];
  }


  void
  WaveTransform::Field::write(const BatchTensor &tensor, Pack *column) const
  {
    const Pack *entry = tensor.entries.data();
    for (const std::size_t place : places)
      column[place] = *entry++;
  }


  void
  WaveTransform::set_zero()
  {
    std::fill(cell_data.begin(), cell_data.end(), Pack(0.));
  }


  void
  WaveTransform::apply(const Operator &apply_blocks)
  {
    const std::size_t begin = first_plane(grid.rank), end = first_plane(grid.rank + 1);
    double           *plane = as_doubles(scratch[0]);

    const auto for_each_segment = [&](const std::size_t p, const auto &function) {
      // No cell touches the layer where the upper walls of two dense axes meet.
      for (const Patch &patch : patches[p / n_values])
        for (const Segment &segment : patch.segments)
          function(segment.data + (p - patch.first_plane) * patch.stride,
                   plane + segment.start,
                   segment.length);
    };

    cells_to_planes.forward(grid.communicator);
    for (std::size_t p = begin; p < end; ++p)
      {
        std::fill_n(scratch[0].begin(), n_columns / n_lanes + 1, Pack(0.));
        for_each_segment(p, [](double *cells, double *points, unsigned int length) {
          move_range<true>(cells, points, length);
        });
        transform_plane(p, true);
        for (const Chunk &chunk : chunks)
          chunk.data[p - begin].load(plane + chunk.first_column);
      }

    planes_to_columns.forward(grid.communicator);
    for (std::size_t chunk = 0; chunk < n_chunks(grid.rank); ++chunk)
      process_columns(chunk, apply_blocks);
    planes_to_columns.backward(grid.communicator);

    for (std::size_t p = begin; p < end; ++p)
      {
        for (const Chunk &chunk : chunks)
          chunk.data[p - begin].store(plane + chunk.first_column);
        transform_plane(p, false);
        for_each_segment(p, [](double *cells, double *points, unsigned int length) {
          move_range<false>(points, cells, length);
        });
      }
    cells_to_planes.backward(grid.communicator);
  }


  void
  WaveTransform::transform_plane(const std::size_t plane, const bool forward)
  {
    const auto matrix = [&](const unsigned int axis, const bool use_forward) -> Rows<const double> {
      const auto         pattern = static_cast<std::size_t>(patterns[plane % n_values][axis]);
      const SmallMatrix &entries =
        (use_forward ? waves[axis].forward : waves[axis].backward)[pattern];
      return {entries.data(), entries.n_columns};
    };

    if (plane_axes.empty())
      return;

    const std::size_t nx = row_length, ny = n_columns / nx;
    const std::size_t padded = (nx + n_lanes - 1) / n_lanes * n_lanes;
    double           *values = as_doubles(scratch[0]), *half_way = as_doubles(scratch[1]);

    multiply_matrices(
      {values, nx}, matrix(plane_axes[0], !forward), {half_way, padded}, ny, nx, nx);
    if (plane_axes.size() == 2)
      multiply_matrices(
        matrix(plane_axes[1], forward), {half_way, padded}, {values, nx}, ny, ny, nx);
    else
      std::copy_n(half_way, nx, values);
  }


  void
  WaveTransform::process_columns(const std::size_t chunk, const Operator &apply_blocks)
  {
    // The values of all planes in these columns come in one piece from each rank.
    const auto for_each_piece = [&](const auto &function) {
      for (unsigned int rank = 0; rank < grid.n_ranks; ++rank)
        {
          const std::size_t first = first_plane(rank), size = first_plane(rank + 1) - first;
          function(column_data.data() + first * n_chunks(grid.rank) + chunk * size,
                   scratch[0].data() + first,
                   size);
        }
    };

    const unsigned int last_axis = column_axes[0];
    const std::size_t  nz = grid.axes[last_axis].n_faces(), stride = n_values * n_lanes;
    const auto         transform =
      [&](const std::array<SmallMatrix, 3> &matrices, const double *in, double *out) {
        for (std::size_t v = 0; v < n_values; ++v)
          multiply_matrices({matrices[static_cast<std::size_t>(patterns[v][last_axis])].data(), nz},
                            {in + v * n_lanes, stride},
                            {out + v * n_lanes, stride},
                            nz,
                            nz,
                            n_lanes);
      };

    const std::size_t symbol_size = plane_axes.empty() ? 0 : symbols[plane_axes[0]][0].size();
    std::vector<Pack> lane_symbols(grid.dim * symbol_size);
    std::array<const Pack *, 3> axis_symbols{};
    for (unsigned int axis = 0; axis < grid.dim; ++axis)
      axis_symbols[axis] = lane_symbols.data() + axis * symbol_size;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      {
        std::size_t column =
          std::min(first_column(grid.rank) + chunk * n_lanes + lane, n_columns - 1);
        for (const unsigned int axis : plane_axes)
          {
            const std::vector<double> &symbol = symbols[axis][column % grid.axes[axis].n_faces()];
            for (std::size_t i = 0; i < symbol_size; ++i)
              lane_symbols[axis * symbol_size + i][lane] = symbol[i];
            column /= grid.axes[axis].n_faces();
          }
      }

    for_each_piece(
      [](Pack *piece, Pack *column, std::size_t size) { std::copy_n(piece, size, column); });
    if (has_dense_axes())
      apply_blocks(axis_symbols, scratch[0].data());
    else
      {
        transform(waves[last_axis].forward, as_doubles(scratch[0]), as_doubles(scratch[1]));
        for (std::size_t z = 0; z < nz; ++z)
          {
            std::copy_n(
              symbols[last_axis][z].data(), symbol_size, &lane_symbols[last_axis * symbol_size]);
            apply_blocks(axis_symbols, &scratch[1][z * n_values]);
          }
        transform(waves[last_axis].backward, as_doubles(scratch[1]), as_doubles(scratch[0]));
      }
    for_each_piece(
      [](Pack *piece, Pack *column, std::size_t size) { std::copy_n(column, size, piece); });
  }
} // namespace DGDissipation::internal::box
