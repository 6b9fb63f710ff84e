#include "base/collective.h"

#include <unistd.h>

#include <array>
#include <cstdint>
#include <exception>
#include <limits>
#include <new>
#include <numeric>

namespace DGDissipation::internal
{
  bool
  is_serial(MPI_Comm communicator)
  {
    return !dealii::Utilities::MPI::job_supports_mpi() ||
           dealii::Utilities::MPI::n_mpi_processes(communicator) == 1;
  }


  bool
  is_root(MPI_Comm communicator)
  {
    return is_serial(communicator) || dealii::Utilities::MPI::this_mpi_process(communicator) == 0;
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
    if (is_serial(communicator))
      return text;

    std::uint64_t size = text.size();
    MPI_Bcast(&size, 1, MPI_UINT64_T, root, communicator);
    text.resize(size);
    MPI_Bcast(text.data(), static_cast<int>(size), MPI_CHAR, root, communicator);
    return text;
  }


  std::vector<double>
  summed_over_ranks(std::vector<double> values, MPI_Comm communicator)
  {
    dealii::Utilities::MPI::sum(values, communicator, values);
    return values;
  }


  std::vector<double>
  gathered_from_ranks(std::vector<double> values, MPI_Comm communicator)
  {
    if (is_serial(communicator))
      return values;

    const int        size = static_cast<int>(values.size());
    std::vector<int> sizes(dealii::Utilities::MPI::n_mpi_processes(communicator)),
      starts(sizes.size() + 1);
    MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, communicator);
    std::partial_sum(sizes.begin(), sizes.end(), starts.begin() + 1);
    std::vector<double> all(starts.back());
    MPI_Allgatherv(values.data(),
                   size,
                   MPI_DOUBLE,
                   all.data(),
                   sizes.data(),
                   starts.data(),
                   MPI_DOUBLE,
                   communicator);
    return all;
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
    std::optional<Failure> failure = failure_of(action);
    if (!is_serial(communicator))
      {
        constexpr int nobody      = std::numeric_limits<int>::max();
        int           failed_rank = nobody;
        if (failure)
          MPI_Comm_rank(communicator, &failed_rank);
        MPI_Allreduce(MPI_IN_PLACE, &failed_rank, 1, MPI_INT, MPI_MIN, communicator);
        if (failed_rank == nobody)
          return;

        int is_input_error = failure && failure->is_input_error;
        MPI_Bcast(&is_input_error, 1, MPI_INT, failed_rank, communicator);
        failure = {broadcast(failure ? failure->message : "", communicator, failed_rank),
                   is_input_error != 0};
      }
    if (failure && failure->is_input_error)
      throw InputError(failure->message);
    if (failure)
      throw RunError(failure->message);
  }


  void
  run_on_root(MPI_Comm communicator, const std::function<void()> &action)
  {
    run_on_all_ranks(communicator, [&] {
      if (is_root(communicator))
        action();
    });
  }


  void
  throw_on_all_ranks(const std::string &message, MPI_Comm communicator)
  {
    run_on_all_ranks(communicator, [&] {
      if (!message.empty())
        throw InputError(message);
    });
  }


  void
  call_user(MPI_Comm communicator, const std::function<void()> &work, const std::string &form)
  {
    if (is_serial(communicator))
      return work();

    const std::optional<Failure> failure = failure_of(work);
    throw_on_all_ranks(failure ? "A function of the " + form + " has thrown: " + failure->message :
                                 "",
                       communicator);
  }
} // namespace DGDissipation::internal
