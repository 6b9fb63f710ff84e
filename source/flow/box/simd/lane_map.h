#ifndef dg_dissipation_flow_box_simd_lane_map_h
#define dg_dissipation_flow_box_simd_lane_map_h

#include <algorithm>
#include <cstddef>
#include <vector>

#include "flow/box/simd/pack.h"

namespace DGDissipation::internal::box
{
  /**
   * Connects each lane of a batch with a strided sequence in an array of doubles. Cells that follow
   * each other mostly have their data next to each other too, so a few unaligned and masked
   * accesses do the work of a gather. These touch up to n_lanes - 1 entries on either side of the
   * data, which the array must provide.
   */
  class LaneMap
  {
  public:
    /// Value i of the lane is array[position + i stride].
    void
    connect(const unsigned int lane, const std::size_t position, const std::size_t stride)
    {
      const Run wanted{
        0., static_cast<std::ptrdiff_t>(position) - lane, static_cast<std::ptrdiff_t>(stride)};
      auto run = std::find_if(runs.begin(), runs.end(), [&](const Run &other) {
        return other.offset == wanted.offset && other.stride == wanted.stride;
      });
      if (run == runs.end())
        run = runs.insert(run, wanted);
      run->mask[lane] = 1;
      ++n_connected;
    }

    /// The values in place, if they already form an array of whole vectors, or else null.
    const Pack *
    view(const Pack *array) const
    {
      const bool is_whole = n_connected == n_lanes && runs.size() == 1 &&
                            runs[0].offset % n_lanes == 0 && runs[0].stride == n_lanes;
      return is_whole ? array + runs[0].offset / n_lanes : nullptr;
    }

    /// Reads @p count values from value @p first on. Lanes that are not connected become zero.
    void
    read(const Pack *array, const int first, const int count, Pack *values) const
    {
      // The usual case along the axis of the lanes needs one pass only.
      if (n_connected == n_lanes && runs.size() == 2 && runs[0].stride == runs[1].stride)
        return for_each_value(runs[0],
                              reinterpret_cast<const double *>(array),
                              first,
                              count,
                              [values, shift = runs[1].offset - runs[0].offset](
                                int i, const Pack &mask, const double *data) {
                                Pack own, other;
                                own.load(data);
                                other.load(data + shift);
                                values[i] = where_zero(mask, other, own);
                              });

      for (const Run &run : runs)
        {
          const bool is_first = &run == runs.data();
          for_each_value(run,
                         reinterpret_cast<const double *>(array),
                         first,
                         count,
                         [&](int i, const Pack &mask, const double *data) {
                           Pack loaded;
                           loaded.load(data);
                           values[i] = where_zero(mask, is_first ? Pack(0.) : values[i], loaded);
                         });
        }
    }

    /// The transpose of read().
    void
    add(const Pack *values, const int first, const int count, Pack *array) const
    {
      for (const Run &run : runs)
        for_each_value(run,
                       reinterpret_cast<double *>(array),
                       first,
                       count,
                       [&](int i, const Pack &mask, double *data) {
                         Pack sum;
                         sum.load(data);
                         where_zero(mask, sum, sum + values[i]).store(data);
                       });
    }

  private:
    /// Lanes that can be moved together.
    struct Run
    {
      /// One in those lanes, zero in the others.
      Pack           mask;
      std::ptrdiff_t offset;
      std::ptrdiff_t stride;
    };

    /// Takes the run by value, so that the compiler can keep it in registers.
    template <typename Pointer, typename Function>
    static void
    for_each_value(
      const Run run, Pointer data, const int first, const int count, const Function &function)
    {
      data += run.offset + first * run.stride;
      for (int i = 0; i < count; ++i, data += run.stride)
        function(i, run.mask, data);
    }

    std::vector<Run> runs;
    unsigned int     n_connected = 0;
  };
} // namespace DGDissipation::internal::box

#endif
