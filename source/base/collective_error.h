#ifndef dg_dissipation_base_collective_error_h
#define dg_dissipation_base_collective_error_h

#include <deal.II/base/mpi.h>

#include <string>

#include "base/errors.h"

namespace DGDissipation::internal
{
  /// True also for a serial program that never starts MPI, where deal.II 9.4 cannot count ranks.
  inline bool
  is_serial(const MPI_Comm communicator)
  {
    return !dealii::Utilities::MPI::job_supports_mpi() ||
           dealii::Utilities::MPI::n_mpi_processes(communicator) == 1;
  }

  /// Collective. If any rank has a message, all ranks throw that of the first such rank.
  template <typename Error = InputError>
  void
  throw_on_all_ranks(std::string message, const MPI_Comm communicator)
  {
    namespace MPI = dealii::Utilities::MPI;

    if (!is_serial(communicator))
      {
        const unsigned int n_ranks = MPI::n_mpi_processes(communicator);
        const unsigned int first =
          MPI::min(message.empty() ? n_ranks : MPI::this_mpi_process(communicator), communicator);
        if (first == n_ranks)
          return;

        int length = static_cast<int>(message.size());
        MPI_Bcast(&length, 1, MPI_INT, static_cast<int>(first), communicator);
        message.resize(length);
        MPI_Bcast(message.data(), length, MPI_CHAR, static_cast<int>(first), communicator);
      }
    if (!message.empty())
      throw Error(message);
  }

  /// Collective. Runs code of the caller, whose exception on one rank must not strand the others.
  template <typename Work>
  void
  call_user(const MPI_Comm communicator, const Work &work)
  {
    if (is_serial(communicator))
      return work();

    std::string message;
    try
      {
        work();
      }
    catch (const std::exception &error)
      {
        message = std::string("A function of the ViscousForm has thrown: ") + error.what();
      }
    throw_on_all_ranks(message, communicator);
  }
} // namespace DGDissipation::internal

#endif
