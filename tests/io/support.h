#ifndef dg_dissipation_tests_io_support_h
#define dg_dissipation_tests_io_support_h

#include <cstdint>
#include <vector>

#include "../support/scratch_folder.h"

namespace DGDissipation::internal
{
  /// Deals the cells out to the ranks in pairs, starting at rank @p shift, in descending order.
  inline std::vector<std::uint64_t>
  deal_cells(const std::uint64_t n_cells, const unsigned int shift = 0)
  {
    int rank = 0, n_ranks = 1;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &n_ranks);

    std::vector<std::uint64_t> cells;
    for (std::uint64_t cell = n_cells; cell-- > 0;)
      if (static_cast<int>((cell / 2 + shift) % n_ranks) == rank)
        cells.push_back(cell);
    return cells;
  }
} // namespace DGDissipation::internal

#endif
