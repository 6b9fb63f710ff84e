#ifndef dg_dissipation_taylor_green_console_h
#define dg_dissipation_taylor_green_console_h

#include <mpi.h>

#include <string>
#include <vector>

namespace DGDissipation::internal
{
  /// What a run tells its user. Only rank zero prints.
  class Console
  {
  public:
    explicit Console(MPI_Comm communicator);

    ~Console();

    void
    print(const std::string &text);

    void
    warn(const std::vector<std::string> &warnings);

    void
    start_progress(double time, double end_time);

    /**
     * Shows the time reached and the wall time left. A terminal gets one line that is redrawn;
     * anything else gets a plain line for each tenth of the run, and at least one per minute.
     */
    void
    show_progress(double time);

  private:
    void
    erase_progress();

    const bool is_active;
    const bool is_terminal;
    bool       has_open_line = false;

    double first_time      = 0;
    double last_time       = 0;
    double wall_time_start = 0;
    double wall_time_shown = 0;
    int    tenths_shown    = 0;
  };

  /// As "12.3 s", "5 min 07 s" or "2 h 05 min".
  std::string
  format_duration(double seconds);
} // namespace DGDissipation::internal

#endif
