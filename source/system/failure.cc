#include "system/failure.h"

#include <chrono>
#include <iostream>
#include <string>
#include <thread>

#include "base/collective.h"
#include "system/stop_request.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// How long a rank that has failed waits for the others, and for a message, in seconds.
    constexpr double time_to_fail    = 3;
    constexpr double time_to_deliver = 1;

    /// False if @p condition has not come true after @p seconds.
    bool
    poll_for(const double seconds, const std::function<bool()> &condition)
    {
      for (const double end = wall_time() + seconds; !condition();
           std::this_thread::sleep_for(std::chrono::milliseconds(1)))
        if (wall_time() > end)
          return false;
      return true;
    }

    bool
    all_ranks_arrive(MPI_Comm failures)
    {
      // A latecomer passes the first barrier after others have given up on it, but not the second.
      for (unsigned int round = 0; round < 2; ++round)
        {
          MPI_Request request = MPI_REQUEST_NULL;
          MPI_Ibarrier(failures, &request);
          if (!poll_for(time_to_fail, [&] {
                int is_done = 0;
                MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
                return is_done != 0;
              }))
            return false;
        }
      return true;
    }

    /**
     * Elects one of the ranks that call this, without help from the rest. A rank stands unless it
     * has heard of a candidate, and the lowest candidate wins.
     */
    bool
    is_elected(MPI_Comm failures)
    {
      int rank = 0, n_ranks = 1;
      MPI_Comm_rank(failures, &rank);
      MPI_Comm_size(failures, &n_ranks);

      const auto has_heard_of_rank_below = [&](const int limit) {
        int        has_message = 0;
        MPI_Status status;
        MPI_Iprobe(MPI_ANY_SOURCE, 0, failures, &has_message, &status);
        if (has_message != 0)
          MPI_Recv(nullptr, 0, MPI_BYTE, status.MPI_SOURCE, 0, failures, MPI_STATUS_IGNORE);
        return has_message != 0 && status.MPI_SOURCE < limit;
      };

      // Taking turns keeps the candidates few.
      if (poll_for(time_to_deliver * (rank + 1) / n_ranks,
                   [&] { return has_heard_of_rank_below(n_ranks); }))
        return false;
      for (int other = 0; other < n_ranks; ++other)
        if (other != rank)
          {
            MPI_Request request = MPI_REQUEST_NULL;
            MPI_Isend(nullptr, 0, MPI_BYTE, other, 0, failures, &request);
            MPI_Request_free(&request);
          }
      return !poll_for(time_to_deliver, [&] { return has_heard_of_rank_below(rank); });
    }

    int
    report_failure(const Failure &failure, MPI_Comm failures)
    {
      const int status = failure.is_input_error ? 2 : 1;
      if (all_ranks_arrive(failures))
        {
          if (is_root(failures))
            std::cerr << "Error: " + failure.message + "\n";
          return status;
        }

      if (is_elected(failures))
        std::cerr << "Error: " + failure.message + "\nThis happened on " + describe_rank(failures) +
                       ", but not on all ranks. The job is aborted.\n";
      else
        std::this_thread::sleep_for(std::chrono::seconds(30));
      MPI_Abort(failures, status);
      return status;
    }
  } // namespace


  int
  run_and_report(MPI_Comm communicator, const std::function<void()> &program)
  {
    // What is sent here cannot be taken for the message that another rank is waiting for.
    MPI_Comm failures = MPI_COMM_NULL;
    MPI_Comm_dup(communicator, &failures);

    const auto failure = failure_of(program);
    const int  status  = failure ? report_failure(*failure, failures) : 0;
    MPI_Comm_free(&failures);
    return status;
  }
} // namespace DGDissipation::internal
