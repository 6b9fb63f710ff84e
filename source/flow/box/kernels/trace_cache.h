#ifndef dg_dissipation_flow_box_kernels_trace_cache_h
#define dg_dissipation_flow_box_kernels_trace_cache_h

#include <functional>
#include <vector>

#include "flow/box/cells/box_grid.h"
#include "flow/box/kernels/kernels.h"
#include "flow/box/simd/exchange.h"
#include "flow/box/simd/lane_map.h"

namespace DGDissipation::internal::box
{
  /**
   * Hands each batch the traces of its neighbors during a sweep over the batches.
   *
   * All traces together are larger than the field. So those of a batch along an axis are computed
   * when the sweep first needs them, and their place is used again after it last does. What is
   * alive at any time is a few planes of cells, which stay in the cache.
   */
  class TraceCache
  {
  public:
    /// Where the traces of a velocity component are on one side of a cell.
    struct Range
    {
      int component, start, size;
    };

    /// Writes the traces of a batch on both sides of an axis.
    using Source = std::function<void(std::size_t batch, unsigned int axis, Pack *traces)>;

    /// A side has @p side_size entries. Those outside the @p ranges of an axis are scalars.
    TraceCache(const BoxGrid                                     &grid,
               int                                                side_size,
               const std::function<std::vector<Range>(int axis)> &ranges = {});

    /// For the traces of Kernels.
    TraceCache(const BoxGrid &grid, const CellLayout &layout);

    /// Exchanges traces with other ranks. What @p traces refers to must last for the sweep.
    void
    start_sweep(Source traces);

    /**
     * With the traces of Kernels. @p speeds has the U_K of each batch, if needed. The @p offsets
     * are added to the image behind the boundary.
     */
    void
    start_sweep(const Kernels    &kernels,
                const Pack       *u,
                const Pack       *speeds  = nullptr,
                const SideValues *offsets = nullptr);

    /// Must be called for every batch in turn. The result holds until the next batch.
    AxisTraces
    get(std::size_t batch, unsigned int axis);

    /// The same for all axes.
    std::array<AxisTraces, 3>
    get(std::size_t batch);

  private:
    /// The traces of a batch on both sides of an axis, and where they are kept. Half a side follows
    /// them, for AxisTraces::for_above.
    struct Block
    {
      std::size_t batch;
      std::size_t start;
    };

    struct Step
    {
      std::vector<Block> new_blocks;
      std::size_t        inside = 0;

      /// The block of the batch for AxisTraces::from_below.
      std::optional<std::size_t> below;

      std::array<LaneMap, 2> outside;

      /// At a wall the outside is the mirror image of the inside. If that changes the sign of a
      /// trace, these lanes are -1.
      std::array<std::optional<Pack>, 2> signs;
    };

    /// The lanes of a batch whose traces on one face go to other ranks.
    struct Packing
    {
      std::size_t  batch;
      unsigned int face;
      LaneMap      lanes;
    };

    struct Neighbor;
    using Neighbors = std::vector<std::array<Neighbor, 6>>;

    Neighbors
    find_neighbors() const;

    void
    plan_messages(Neighbors &neighbors);

    void
    plan_sweep(const Neighbors &neighbors, unsigned int axis);

    const BoxGrid    &grid;
    const std::size_t side_size;
    std::size_t       cell_size = 0;

    /// For each side of the box, the traces whose sign a mirror changes.
    std::array<std::vector<Range>, 6> odd_traces;

    std::vector<std::array<Step, 3>> steps;
    std::vector<Packing>             packings;
    Exchange                         exchange;

    /// What other ranks send, then the blocks. The first and the last entry are padding.
    std::vector<Pack> storage;
    std::vector<Pack> outgoing;
    std::vector<Pack> scratch;

    Source            source;
    const SideValues *shifts = nullptr;
  };
} // namespace DGDissipation::internal::box

#endif
