#ifndef dg_dissipation_flow_box_direct_wave_transform_h
#define dg_dissipation_flow_box_direct_wave_transform_h

#include <functional>
#include <map>
#include <vector>

#include "flow/box/cells/batch_tensor.h"
#include "flow/box/cells/box_grid.h"
#include "flow/box/direct/axis_waves.h"
#include "flow/box/simd/exchange.h"
#include "flow/box/simd/lane_map.h"

namespace DGDissipation::internal::box
{
  /**
   * Applies an operator that is block-diagonal in the waves of AxisWaves to a set of values on each
   * point of the grid. A point stands for a cell and its lower faces.
   *
   * The values pass through three distributions. They start on the ranks of the cells. All axes but
   * the last are transformed in planes, one for each value and each layer, which is a point on the
   * last axis. That axis is transformed in columns, where the operator is applied too. Planes and
   * columns are each dealt out evenly, so in three dimensions both outnumber the cells along an
   * axis by far.
   *
   * Axes that are called dense have no waves. If there are any, they take the place of the last
   * axis together, and the operator gets whole columns.
   */
  class WaveTransform
  {
  public:
    /// Stands for the point of the cell itself, where an axis stands for the next point along it.
    static constexpr unsigned int own_point = 3;

    /// The numbers that describe the operator on the wave with an angle along an axis.
    using Symbol = std::function<std::vector<double>(unsigned int axis, double angle)>;

    /// Replaces the values of one wave vector or column per lane, given the symbols of its waves.
    using Operator = std::function<void(const std::array<const Pack *, 3> &symbols, Pack *values)>;

    /// @p patterns has an entry for each value, with its pattern along each axis.
    WaveTransform(const BoxGrid                      &grid,
                  const std::array<bool, 3>          &is_dense,
                  std::vector<std::array<Pattern, 3>> patterns,
                  const Symbol                       &symbol);

    /// Some values of each point, as one tensor over a whole column.
    struct Field
    {
      void
      read(const Pack *column, BatchTensor &tensor) const;

      void
      write(const BatchTensor &tensor, Pack *column) const;

      Shape                    shape;
      std::vector<std::size_t> places;
    };

    /**
     * The field that has the values first + sum_d index_d strides_d on a point, for the indices of
     * @p shape. It lies on the faces of @p face_axis, unless that is #own_point, and else on cells.
     */
    Field
    make_field(int                       first,
               const Shape              &shape,
               const std::array<int, 3> &strides,
               unsigned int              face_axis) const;

    bool
    has_dense_axes() const
    {
      return is_dense[column_axes[0]];
    }

    void
    set_zero();

    /// Adds to @p count values from value @p first on, at a point of each cell of a batch.
    void
    add(std::size_t batch, unsigned int point, int first, int count, const Pack *values)
    {
      lane_maps[batch][point].add(values, first, count, cell_data.data());
    }

    void
    apply(const Operator &apply_blocks);

    void
    read(std::size_t batch, unsigned int point, int first, int count, Pack *values) const
    {
      lane_maps[batch][point].read(cell_data.data(), first, count, values);
    }

  private:
    /// For each layer, the sorted points in its plane that a rank's cells touch.
    using Layers = std::map<unsigned int, std::vector<unsigned int>>;

    /// Consecutive points of a plane, as the cells of one rank hold them.
    struct Segment
    {
      double      *data;
      unsigned int start;
      unsigned int length;
    };

    /// What the cells of one rank hold of some consecutive planes of one layer.
    struct Patch
    {
      std::size_t          first_plane;
      std::size_t          stride;
      std::vector<Segment> segments;
    };

    /// Up to n_lanes columns, and the values that this rank's planes have in them.
    struct Chunk
    {
      std::size_t first_column;
      Pack       *data;
    };

    std::size_t
    first_plane(const unsigned int rank) const
    {
      return n_planes * rank / grid.n_ranks;
    }

    std::size_t
    first_column(const unsigned int rank) const
    {
      return n_columns * rank / grid.n_ranks;
    }

    std::size_t
    n_chunks(const unsigned int rank) const
    {
      return (first_column(rank + 1) - first_column(rank) + n_lanes - 1) / n_lanes;
    }

    /// The lexicographic index of a point over some axes.
    std::size_t
    index_on(const std::vector<unsigned int> &axes, const BoxGrid::Position &position) const;

    std::size_t
    n_points_on(const std::vector<unsigned int> &axes) const;

    Layers
    connect_cells();

    void
    connect_planes(const Layers &layers);

    void
    connect_columns();

    void
    transform_plane(std::size_t plane, bool forward);

    void
    process_columns(std::size_t chunk, const Operator &apply_blocks);

    const BoxGrid                            &grid;
    const std::vector<std::array<Pattern, 3>> patterns;
    const std::array<bool, 3>                 is_dense;
    const std::vector<unsigned int>           plane_axes, column_axes;
    const std::size_t                         n_values, n_planes, n_columns;

    /// The points along the first of the plane axes.
    const std::size_t row_length;

    /// By axis.
    std::vector<AxisWaves>                        waves;
    std::vector<std::vector<std::vector<double>>> symbols;

    /// By layer, then by value, then by point.
    std::vector<Pack>                   cell_data;
    std::vector<std::array<LaneMap, 4>> lane_maps;

    /// What other ranks send to this rank's planes, and by layer where all their data lie.
    std::vector<Pack>                         patch_data;
    std::map<std::size_t, std::vector<Patch>> patches;
    Exchange                                  cells_to_planes;

    /// By the rank of the columns or of the planes, respectively; then by chunk; then by plane.
    std::vector<Pack>  plane_data, column_data;
    std::vector<Chunk> chunks;
    Exchange           planes_to_columns;

    std::array<std::vector<Pack>, 2> scratch;
  };
} // namespace DGDissipation::internal::box

#endif
