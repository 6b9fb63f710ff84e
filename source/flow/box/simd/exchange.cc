#include "flow/box/simd/exchange.h"

#include <deal.II/base/exceptions.h>

#include <limits>

namespace DGDissipation::internal::box
{
  namespace
  {
    Traffic traffic;

    int
    n_doubles(const Exchange::Buffer &buffer)
    {
      AssertThrow(buffer.size <= std::numeric_limits<int>::max() / n_lanes,
                  dealii::ExcMessage("A message is too long for MPI. Use more ranks."));
      return static_cast<int>(buffer.size * n_lanes);
    }

    void
    transfer(const std::vector<Exchange::Buffer> &outgoing,
             const std::vector<Exchange::Buffer> &incoming,
             const MPI_Comm                       communicator)
    {
      // MPI keeps the order of the messages between two ranks, so one tag serves all exchanges.
      constexpr int tag = 3141;

      std::vector<MPI_Request> requests(outgoing.size() + incoming.size());
      MPI_Request             *request = requests.data();
      for (const Exchange::Buffer &buffer : incoming)
        MPI_Irecv(buffer.data,
                  n_doubles(buffer),
                  MPI_DOUBLE,
                  static_cast<int>(buffer.rank),
                  tag,
                  communicator,
                  request++);
      for (const Exchange::Buffer &buffer : outgoing)
        {
          MPI_Isend(buffer.data,
                    n_doubles(buffer),
                    MPI_DOUBLE,
                    static_cast<int>(buffer.rank),
                    tag,
                    communicator,
                    request++);
          ++traffic.n_messages;
          traffic.n_bytes += buffer.size * sizeof(Pack);
        }
      const int error =
        MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
      AssertThrowMPI(error);
    }
  } // namespace


  void
  Exchange::forward(const MPI_Comm communicator) const
  {
    transfer(sources, targets, communicator);
  }


  void
  Exchange::backward(const MPI_Comm communicator) const
  {
    transfer(targets, sources, communicator);
  }


  Traffic
  total_traffic()
  {
    return traffic;
  }
} // namespace DGDissipation::internal::box
