#ifndef dg_dissipation_flow_box_trace_cache_h
#define dg_dissipation_flow_box_trace_cache_h

#include <vector>

#include "flow/box/box_grid.h"
#include "flow/box/exchange.h"
#include "flow/box/kernels.h"
#include "flow/box/lane_map.h"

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
    TraceCache(const BoxGrid &grid, const CellLayout &layout, const Kernels &kernels);

    /// Exchanges the traces of @p u with other ranks. @p speeds has the U_K of each batch, if
    /// needed.
    void
    start_sweep(const Simd *u, const Simd *speeds = nullptr);

    /// Must be called for every batch in turn. The result holds until the next call.
    AxisTraces
    get(std::size_t batch, unsigned int axis);

  private:
    /// The traces of a batch on both sides of an axis, and where they are kept.
    struct Block
    {
      std::size_t batch;
      std::size_t start;
    };

    struct Step
    {
      std::vector<Block> new_blocks;
      std::size_t        inside = 0;

      std::array<LaneMap, 2> outside;

      /// At a wall the outside is the mirror image of the inside. If that changes the sign of a
      /// trace, these lanes are -1.
      std::array<std::optional<Simd>, 2> signs;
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

    Simd
    speed(const std::size_t batch) const
    {
      return speeds != nullptr ? speeds[batch] : 0.;
    }

    const BoxGrid    &grid;
    const CellLayout  layout;
    const Kernels    &kernels;
    const std::size_t side_size;

    /// For each axis, where the traces start whose sign a mirror changes.
    std::array<std::vector<int>, 3> odd_traces;

    std::vector<std::array<Step, 3>> steps;
    std::vector<Packing>             packings;
    Exchange                         exchange;

    /// What other ranks send, then the blocks. The first and the last entry are padding.
    std::vector<Simd> storage;
    std::vector<Simd> outgoing;
    std::vector<Simd> scratch;

    const Simd *field  = nullptr;
    const Simd *speeds = nullptr;
  };
} // namespace DGDissipation::internal::box

#endif
