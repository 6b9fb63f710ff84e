#ifndef dg_dissipation_flow_box_simd_exchange_h
#define dg_dissipation_flow_box_simd_exchange_h

#include <mpi.h>

#include <cstddef>
#include <vector>

#include "flow/box/simd/pack.h"

namespace DGDissipation::internal::box
{
  /// What one rank sends.
  struct Traffic
  {
    std::size_t n_messages = 0;
    std::size_t n_bytes    = 0;
  };

  /// A fixed pattern of messages between two sets of buffers, which can run in either direction.
  struct Exchange
  {
    struct Buffer
    {
      /// The other rank. It appears at most once among the sources and once among the targets.
      unsigned int rank;
      Pack        *data;
      std::size_t  size;
    };

    void
    forward(MPI_Comm communicator) const;

    void
    backward(MPI_Comm communicator) const;

    std::vector<Buffer> sources, targets;
  };

  /// All that this rank has sent through any Exchange.
  Traffic
  total_traffic();
} // namespace DGDissipation::internal::box

#endif
