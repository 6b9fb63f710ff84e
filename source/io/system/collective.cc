#include "io/system/collective.h"

#include <unistd.h>

#include <array>
#include <cstdint>
#include <exception>
#include <limits>
#include <new>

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
  host_name()
  {
    std::array<char, 256> name{};
    return ::gethostname(name.data(), name.size() - 1) == 0 ? name.data() : "an unknown host";
  }


  std::string
  describe_rank(MPI_Comm communicator)
  {
    int rank = 0;
    MPI_Comm_rank(communicator, &rank);
    return "rank " + std::to_string(rank) + " on " + host_name();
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


  std::optional<Failure>
  failure_of(const std::function<void()> &action)
  {
    try
      {
        action();
        return std::nullopt;
      }
    catch (const InputError &error)
      {
        return Failure{error.what(), true};
      }
    catch (const std::bad_alloc &)
      {
        return Failure{"Out of memory."};
      }
    catch (const std::exception &error)
      {
        return Failure{error.what()};
      }
    catch (...)
      {
        return Failure{"A library threw an exception of an unknown type."};
      }
  }


  void
  run_on_all_ranks(MPI_Comm communicator, const std::function<void()> &action)
  {
    constexpr int nobody = std::numeric_limits<int>::max();

    const auto failure     = failure_of(action);
    int        failed_rank = nobody;
    if (failure)
      MPI_Comm_rank(communicator, &failed_rank);
    MPI_Allreduce(MPI_IN_PLACE, &failed_rank, 1, MPI_INT, MPI_MIN, communicator);
    if (failed_rank == nobody)
      return;

    int is_input_error = failure && failure->is_input_error;
    MPI_Bcast(&is_input_error, 1, MPI_INT, failed_rank, communicator);
    const std::string message =
      broadcast(failure ? failure->message : "", communicator, failed_rank);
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
