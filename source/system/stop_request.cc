#include "system/stop_request.h"

#include <array>
#include <atomic>
#include <chrono>
#include <csignal>

namespace DGDissipation::internal
{
  namespace
  {
    const auto program_start = std::chrono::steady_clock::now();

    std::atomic<int> received_signal{0};
  } // namespace


  void
  catch_signals()
  {
    struct sigaction action = {};
    action.sa_handler       = [](const int number) {
      received_signal = number;
    };
    action.sa_flags = SA_RESTART;
    for (const int number : {SIGTERM, SIGUSR1, SIGINT})
      sigaction(number, &action, nullptr);

    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
  }


  double
  wall_time()
  {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - program_start).count();
  }


  std::string
  reason_to_stop(const double wall_time_limit, MPI_Comm communicator)
  {
    std::array<int, 2> state{
      {received_signal, wall_time_limit > 0 && wall_time() >= wall_time_limit}};
    MPI_Allreduce(MPI_IN_PLACE, state.data(), state.size(), MPI_INT, MPI_MAX, communicator);

    const auto [number, is_out_of_time] = state;
    if (number != 0)
      return number == SIGTERM ? "SIGTERM" : number == SIGUSR1 ? "SIGUSR1" : "SIGINT";
    return is_out_of_time != 0 ? "the wall-time limit" : "";
  }
} // namespace DGDissipation::internal
