#ifndef dg_dissipation_base_index_range_h
#define dg_dissipation_base_index_range_h

#include <deal.II/base/types.h>

#include <limits>
#include <sstream>

#include "base/errors.h"

namespace DGDissipation::internal
{
  /**
   * Throws InputError if deal.II cannot number the entries of a vector that @p n_ranks share. Its
   * own sums wrap around without a word.
   */
  inline void
  check_index_range(const double n_entries, const unsigned int n_ranks)
  {
    // The largest number of each type marks an invalid index.
    constexpr auto global_limit =
      static_cast<double>(std::numeric_limits<dealii::types::global_dof_index>::max());
    constexpr double local_limit = std::numeric_limits<unsigned int>::max();
    if (n_entries < global_limit && n_entries < local_limit * n_ranks)
      return;

    std::ostringstream message;
    message.precision(3);
    message << "The problem needs vectors of " << n_entries << " entries, but ";
    if (n_entries >= global_limit && global_limit == local_limit)
      message << "the 32-bit indices of this deal.II end at " << global_limit
              << ". Use fewer cells, a lower degree, or a deal.II built with "
                 "DEAL_II_WITH_64BIT_INDICES=ON.";
    else
      message << "deal.II's indices end at " << local_limit
              << " on each rank. Use fewer cells, a lower degree, or more ranks.";
    throw InputError(message.str());
  }
} // namespace DGDissipation::internal

#endif
