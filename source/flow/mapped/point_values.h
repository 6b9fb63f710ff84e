#ifndef dg_dissipation_flow_mapped_point_values_h
#define dg_dissipation_flow_mapped_point_values_h

#include <memory>
#include <vector>

#include "flow/box/box_cells.h"
#include "flow/box/simd/lines.h"

namespace DGDissipation::internal::mapped
{
  using box::batches, box::n_lanes, box::Pack, box::static_for;

  /**
   * Sum factorization between the Gauss nodes of a batch of cells and a lattice of Gauss points,
   * which lie in the cells or on both of their faces across one axis. Derivatives are on the unit
   * cell. It serves the geometry as well as the fields.
   */
  class PointValues
  {
  public:
    static constexpr int none = -1;

    /// An array has @p n_components one after the other, each with @p n_inner numbers in a point.
    PointValues(int dim,
                int n_components,
                int n_nodes,
                int n_points,
                int face_axis,
                int max_order,
                int n_inner = 1);

    /// With the derivatives up to this @p order.
    void
    evaluate(const Pack *nodal, int order);

    /// Adds the transpose of evaluate() to @p nodal, and leaves the points undefined.
    void
    integrate(Pack *nodal, int order);

    /// The values, or their derivative along one or two axes.
    Pack *
    operator()(const int first = none, const int second = none) const
    {
      return results[std::min(first, second) + 1][std::max(first, second) + 1];
    }

    struct Place
    {
      double weight;

      /// Of the cell, and the number of the point on that face.
      int side, on_face;
    };

    const int          dim, n_components, face_axis;
    std::vector<Place> places;

  private:
    /// A matrix that a half turn leaves as it is, but for a #sign. Each row of its upper half has
    /// the factors on the sums of mirrored entries, and then those on their differences.
    struct HalfMatrix
    {
      explicit HalfMatrix(const box::SmallMatrix &matrix, double sign);

      /// Along the middle index of an array [outer][n_columns][inner].
      template <int n, bool add>
      void
      multiply(std::ptrdiff_t inner, int outer, const Pack *in, Pack *out) const;

      void
      multiply(std::ptrdiff_t inner, int outer, const Pack *in, Pack *out, bool add) const;

      int                 n_rows, n_columns;
      double              sign;
      std::vector<double> entries;
    };

    /// A null source is the nodal array. Its #order counts all derivatives so far.
    struct Sweep
    {
      HalfMatrix forward, backward;
      int        inner, outer, order;
      bool       differentiates;
      Pack      *source, *target;
    };

    /// Adds the sweeps from a @p step on, for a @p source that has @p derivatives along some axes.
    void
    plan(int                     step,
         Pack                   *source,
         box::Shape              extents,
         const std::vector<int> &derivatives,
         int                     max_order);

    Pack *
    allocate();

    const int                                       n_nodes, n_points, n_inner;
    std::vector<Sweep>                              sweeps;
    std::vector<std::unique_ptr<std::vector<Pack>>> buffers;
    std::array<Pack *, 2>                           scratch{};
    std::array<std::array<Pack *, 4>, 4>            results{};
  };
} // namespace DGDissipation::internal::mapped

#endif
