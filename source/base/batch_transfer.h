#ifndef dg_dissipation_base_batch_transfer_h
#define dg_dissipation_base_batch_transfer_h

#include <array>
#include <vector>

#include "base/cell_gather.h"

namespace DGDissipation::internal
{
  /// Moves the coefficients of a VelocityElement on one batch of cells from and to a caller's
  /// field.
  template <int dim>
  class BatchTransfer
  {
  public:
    /// The indices of @p list are local to the field. The object refers to @p element.
    BatchTransfer(const VelocityElement<dim> &element, std::vector<GatherEntry> list)
      : functions(element.shape_functions)
      , size(element.local_space.n_components *
             dealii::Utilities::pow(element.local_space.n_nodes_1d(), dim))
      , is_contiguous(!element.is_continuous && has_one_block_per_lane(list))
    {
      if (is_contiguous)
        for (std::size_t lane = 0; lane < n_lanes; ++lane)
          block_starts[lane] = list[lane * size].index;
      else
        entries = std::move(list);
    }

    void
    read(const double *field, Simd *coefficients) const
    {
      if (is_contiguous)
        {
          dealii::vectorized_load_and_transpose(size, field, block_starts.data(), coefficients);
          scale(coefficients);
          return;
        }
      std::fill_n(coefficients, size, Simd(0.));
      for (const GatherEntry &entry : entries)
        entry.in(coefficients) += entry.weight * field[entry.index];
    }

    /// Adds the transpose of read(), or sets its entries to that. It may overwrite @p coefficients.
    void
    write_transposed(const bool add, Simd *coefficients, double *field) const
    {
      if (is_contiguous)
        {
          scale(coefficients);
          dealii::vectorized_transpose_and_store(
            add, size, coefficients, block_starts.data(), field);
          return;
        }
      for (const GatherEntry &entry : entries)
        field[entry.index] = (add ? field[entry.index] : 0) + entry.weight * entry.in(coefficients);
    }

  private:
    /// True for a full batch of FE_DGQ in deal.II's own numbering, which then needs no list.
    bool
    has_one_block_per_lane(const std::vector<GatherEntry> &list) const
    {
      if (functions.size() != size || list.size() != size * n_lanes)
        return false;
      for (std::size_t lane = 0; lane < n_lanes; ++lane)
        for (std::size_t i = 0; i < size; ++i)
          if (const GatherEntry &entry = list[lane * size + i];
              entry.index != list[lane * size].index + i || entry.slot != i * n_lanes + lane ||
              entry.weight != functions[i].value)
            return false;
      return true;
    }

    void
    scale(Simd *coefficients) const
    {
      for (std::size_t i = 0; i < size; ++i)
        coefficients[i] *= functions[i].value;
    }

    const std::vector<typename VelocityElement<dim>::ShapeFunction> &functions;

    const std::size_t size;
    const bool        is_contiguous;

    std::array<unsigned int, n_lanes> block_starts{};
    std::vector<GatherEntry>          entries;
  };
} // namespace DGDissipation::internal

#endif
