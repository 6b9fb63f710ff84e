#include "io/system/collective.h"

#include <cstdint>
#include <limits>

#include "base/errors.h"

namespace DGDissipation::internal
{
  bool
  is_root(MPI_Comm communicator)
  {
    int rank = 0;
    MPI_Comm_rank(communicator, &rank);
    return rank == 0;
  }


  std::string
  broadcast(std::string text, MPI_Comm communicator, const int root)
  {
    std::uint64_t size = text.size();
    MPI_Bcast(&size, 1, MPI_UINT64_T, root, communicator);
    text.resize(size);
    MPI_Bcast(text.data(), static_cast<int>(size), MPI_CHAR, root, communicator);
    return text;
  }


  void
  run_on_all_ranks(MPI_Comm communicator, const std::function<void()> &action)
  {
    constexpr int nobody = std::numeric_limits<int>::max();

    int         failed_rank    = nobody;
    int         is_input_error = 0;
    std::string message;
    try
      {
        action();
      }
    catch (const std::exception &error)
      {
        MPI_Comm_rank(communicator, &failed_rank);
        is_input_error = dynamic_cast<const InputError *>(&error) != nullptr;
        message        = error.what();
      }

    MPI_Allreduce(MPI_IN_PLACE, &failed_rank, 1, MPI_INT, MPI_MIN, communicator);
    if (failed_rank == nobody)
      return;

    MPI_Bcast(&is_input_error, 1, MPI_INT, failed_rank, communicator);
    message = broadcast(message, communicator, failed_rank);
    if (is_input_error != 0)
      throw InputError(message);
    throw RunError(message);
  }


  void
  run_on_root(MPI_Comm communicator, const std::function<void()> &action)
  {
    run_on_all_ranks(communicator, [&] {
      if (is_root(communicator))
        action();
    });
  }
} // namespace DGDissipation::internal
