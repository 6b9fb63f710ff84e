#include "flow/box/kernels/trace_cache.h"

#include <algorithm>
#include <map>
#include <tuple>

namespace DGDissipation::internal::box
{
  /// Where a cell finds the outside of one of its faces.
  struct TraceCache::Neighbor
  {
    enum class Kind
    {
      local,
      remote,
      mirror
    };

    Kind kind;

    /// The index of the local cell, or the position of a remote trace in the storage, in doubles.
    std::size_t place;
  };


  TraceCache::TraceCache(const BoxGrid &grid, const CellLayout &layout)
    : TraceCache(grid, layout.side_size(), [&](const int axis) {
      std::vector<Range> ranges;
      for (int i = 0; i < layout.dim; ++i)
        if (layout.can_jump(i, axis))
          ranges.push_back({i, layout.trace_offset(i, axis), 2 * layout.face_size()});
      return ranges;
    })
  {
    cell_size = layout.cell_size();
  }


  TraceCache::TraceCache(const BoxGrid                                &grid,
                         const int                                     side_size,
                         const std::function<std::vector<Range>(int)> &ranges)
    : grid(grid)
    , side_size(side_size)
    , steps(grid.n_batches())
    , storage(1)
    , scratch(6 * this->side_size)
  {
    for (int axis = 0; axis < static_cast<int>(grid.dim) && ranges; ++axis)
      for (const Range &range : ranges(axis))
        for (int side = 0; side < 2; ++side)
          if (grid.axes[axis].mirror_sign(side, range.component == axis) < 0)
            odd_traces[2 * axis + side].push_back(range);

    Neighbors neighbors = find_neighbors();
    plan_messages(neighbors);
    for (unsigned int axis = 0; axis < grid.dim; ++axis)
      plan_sweep(neighbors, axis);
    storage.resize(storage.size() + 1);

    // A message and its answer have the same length.
    Pack *sent = &outgoing[1], *received = &storage[1];
    for (Exchange::Buffer &message : exchange.sources)
      {
        message.data = sent;
        exchange.targets.push_back({message.rank, received, message.size});
        sent += message.size;
        received += message.size;
      }
  }


  TraceCache::Neighbors
  TraceCache::find_neighbors() const
  {
    const auto is_before = [&](const BoxGrid::Cell &cell, const std::uint64_t index) {
      return grid.index(cell.position) < index;
    };

    Neighbors neighbors(grid.cells.size());
    for (std::size_t c = 0; c < grid.cells.size(); ++c)
      for (unsigned int face = 0; face < 2 * grid.dim; ++face)
        {
          const auto position = grid.neighbor(grid.cells[c].position, face / 2, face % 2);
          if (!position)
            neighbors[c][face] = {Neighbor::Kind::mirror, c};
          else if (grid.cells[c].neighbor_ranks[face] != grid.rank)
            neighbors[c][face] = {Neighbor::Kind::remote, 0};
          else
            {
              const auto cell = std::lower_bound(
                grid.cells.begin(), grid.cells.end(), grid.index(*position), is_before);
              neighbors[c][face] = {Neighbor::Kind::local,
                                    static_cast<std::size_t>(cell - grid.cells.begin())};
            }
        }
    return neighbors;
  }


  void
  TraceCache::plan_messages(Neighbors &neighbors)
  {
    // Both ranks list their common faces by axis, by the cell on the lower side, and with the
    // faces that the smaller rank sees as upper ones first.
    using Key = std::tuple<unsigned int, bool, std::uint64_t>;
    std::map<unsigned int, std::map<Key, std::pair<std::size_t, unsigned int>>> common_faces;
    for (std::size_t c = 0; c < grid.cells.size(); ++c)
      for (unsigned int face = 0; face < 2 * grid.dim; ++face)
        if (neighbors[c][face].kind == Neighbor::Kind::remote)
          {
            const BoxGrid::Cell &cell = grid.cells[c];
            const unsigned int   rank = cell.neighbor_ranks[face], axis = face / 2, side = face % 2;
            const auto lower = side == 1 ? cell.position : *grid.neighbor(cell.position, axis, 0);
            common_faces[rank][{axis, (side == 0) == (grid.rank < rank), grid.index(lower)}] = {
              c, face};
          }

    std::size_t start = 0;
    for (const auto &[rank, faces] : common_faces)
      {
        const std::size_t first = start;
        unsigned int      lane  = 0;
        for (const auto &[key, cell_and_face] : faces)
          {
            const auto [c, face] = cell_and_face;
            if (lane == n_lanes)
              {
                lane = 0;
                start += side_size;
              }
            if (packings.empty() || packings.back().batch != c / n_lanes ||
                packings.back().face != face)
              packings.push_back({c / n_lanes, face, {}});
            packings.back().lanes.connect(c % n_lanes, (1 + start) * n_lanes + lane, n_lanes);
            neighbors[c][face].place = (1 + start) * n_lanes + lane;
            ++lane;
          }
        start += side_size;
        exchange.sources.push_back({rank, nullptr, start - first});
      }
    outgoing.resize(start + 2);
    storage.resize(start + 1);
  }


  void
  TraceCache::plan_sweep(const Neighbors &neighbors, const unsigned int axis)
  {
    const std::size_t n_batches = grid.n_batches();

    // The batches that use the traces of a batch.
    std::vector<std::size_t> first_use(n_batches, n_batches), last_use(n_batches, 0);
    const auto               record = [&](const std::size_t owner, const std::size_t user) {
      first_use[owner] = std::min(first_use[owner], user);
      last_use[owner]  = std::max(last_use[owner], user);
    };
    for (std::size_t c = 0; c < grid.cells.size(); ++c)
      {
        record(c / n_lanes, c / n_lanes);
        for (unsigned int side = 0; side < 2; ++side)
          if (const Neighbor &neighbor = neighbors[c][2 * axis + side];
              neighbor.kind == Neighbor::Kind::local)
            record(neighbor.place / n_lanes, c / n_lanes);
      }

    std::vector<std::vector<std::size_t>> released(n_batches);
    for (std::size_t batch = 0; batch < n_batches; ++batch)
      {
        steps[first_use[batch]][axis].new_blocks.push_back({batch, 0});
        released[last_use[batch]].push_back(batch);
      }

    std::vector<std::size_t> starts(n_batches), unused;
    for (std::size_t batch = 0; batch < n_batches; ++batch)
      {
        for (Block &block : steps[batch][axis].new_blocks)
          {
            if (unused.empty())
              {
                unused.push_back(storage.size());
                storage.resize(storage.size() + 2 * side_size + side_size / 2);
              }
            starts[block.batch] = block.start = unused.back();
            unused.pop_back();
          }
        for (const std::size_t owner : released[batch])
          unused.push_back(starts[owner]);
        steps[batch][axis].inside = starts[batch];
      }

    for (std::size_t c = 0; c < grid.cells.size(); ++c)
      for (unsigned int side = 0; side < 2; ++side)
        {
          Step &step               = steps[c / n_lanes][axis];
          const auto [kind, place] = neighbors[c][2 * axis + side];
          const bool is_mirror     = kind == Neighbor::Kind::mirror;

          std::size_t position = place;
          if (kind != Neighbor::Kind::remote)
            position =
              (starts[place / n_lanes] + (is_mirror ? side : 1 - side) * side_size) * n_lanes +
              place % n_lanes;
          step.outside[side].connect(c % n_lanes, position, n_lanes);

          if (side == 0 && kind == Neighbor::Kind::local && place < c - c % n_lanes &&
              step.outside[side].view(storage.data()) != nullptr)
            step.below = starts[place / n_lanes];

          if (is_mirror && !odd_traces[2 * axis + side].empty())
            {
              step.signs[side]                 = step.signs[side].value_or(Pack(1.));
              (*step.signs[side])[c % n_lanes] = -1;
            }
        }
  }


  void
  TraceCache::start_sweep(const Kernels    &kernels,
                          const Pack       *u,
                          const Pack       *speeds,
                          const SideValues *offsets)
  {
    start_sweep(
      [this, &kernels, u, speeds](const std::size_t batch, const unsigned int axis, Pack *traces) {
        kernels.compute_traces(
          axis, u + batch * cell_size, speeds != nullptr ? speeds[batch] : 0., traces);
      });
    shifts = offsets != nullptr && !offsets->empty() ? offsets : nullptr;
  }


  void
  TraceCache::start_sweep(Source traces)
  {
    source = std::move(traces);
    shifts = nullptr;
    std::fill(outgoing.begin(), outgoing.end(), Pack(0.));
    for (const Packing &packing : packings)
      {
        source(packing.batch, packing.face / 2, scratch.data());
        packing.lanes.add(
          &scratch[packing.face % 2 * side_size], 0, static_cast<int>(side_size), outgoing.data());
      }
    exchange.forward(grid.communicator);
  }


  AxisTraces
  TraceCache::get(const std::size_t batch, const unsigned int axis)
  {
    const Step &step = steps[batch][axis];
    for (const Block &block : step.new_blocks)
      source(block.batch, axis, &storage[block.start]);

    AxisTraces traces{&storage[step.inside],
                      {},
                      &storage[step.inside + 2 * side_size],
                      step.below ? &storage[*step.below + 2 * side_size] : nullptr};
    for (unsigned int side = 0; side < 2; ++side)
      {
        const std::optional<Pack> &sign = step.signs[side];

        traces.outside[side] = step.outside[side].view(storage.data());
        if (traces.outside[side] != nullptr && !sign)
          continue;

        Pack *outside        = &scratch[(2 * axis + side) * side_size];
        traces.outside[side] = outside;
        step.outside[side].read(storage.data(), 0, static_cast<int>(side_size), outside);
        if (sign)
          for (const Range &range : odd_traces[2 * axis + side])
            for (int i = 0; i < range.size; ++i)
              outside[range.start + i] *= *sign;
        if (shifts != nullptr)
          for (const Pack &shift : (*shifts)[batch][2 * axis + side])
            *outside++ += shift;
      }
    return traces;
  }


  std::array<AxisTraces, 3>
  TraceCache::get(const std::size_t batch)
  {
    std::array<AxisTraces, 3> traces{};
    for (unsigned int axis = 0; axis < grid.dim; ++axis)
      traces[axis] = get(batch, axis);
    return traces;
  }
} // namespace DGDissipation::internal::box
