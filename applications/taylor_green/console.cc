#include "console.h"

#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <iomanip>
#include <iostream>
#include <sstream>

#include "base/collective.h"
#include "base/text.h"
#include "system/stop_request.h"

namespace DGDissipation::internal
{
  namespace
  {
    std::string
    standard_output_of(const pid_t process)
    {
      std::error_code ignored;
      return std::filesystem::read_symlink("/proc/" + std::to_string(process) + "/fd/1", ignored);
    }

    bool
    writes_to_terminal()
    {
      if (isatty(STDOUT_FILENO) == 0)
        return false;
      if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr)
        return true;

      // Open MPI always gives its ranks a pseudo-terminal. What counts is where mpirun writes.
      const std::string device = standard_output_of(getppid());
      return device != standard_output_of(getpid()) &&
             (device.rfind("/dev/pts/", 0) == 0 || device.rfind("/dev/tty", 0) == 0);
    }
  } // namespace


  Console::Console(MPI_Comm communicator)
    : is_active(is_root(communicator))
    , is_terminal(writes_to_terminal())
  {}


  Console::~Console()
  {
    erase_progress();
  }


  void
  Console::print(const std::string &text)
  {
    erase_progress();
    if (is_active)
      std::cout << text << std::endl;
  }


  void
  Console::warn(const std::vector<std::string> &warnings)
  {
    erase_progress();
    for (const auto &warning : warnings)
      if (is_active)
        std::cerr << "Warning: " + warning + "\n";
  }


  void
  Console::start_progress(const double time, const double end_time)
  {
    first_time      = time;
    last_time       = end_time;
    wall_time_start = wall_time_shown = wall_time();
    tenths_shown                      = end_time > 0 ? static_cast<int>(10 * time / end_time) : 0;
  }


  void
  Console::show_progress(const double time)
  {
    const double now    = wall_time();
    const int    tenths = static_cast<int>(10 * time / last_time);
    const double pause  = is_terminal ? 0.2 : wall_time_shown == wall_time_start ? 5 : 60;
    if (!is_active || (tenths == tenths_shown && now < wall_time_shown + pause))
      return;
    tenths_shown    = tenths;
    wall_time_shown = now;

    const double       left = (now - wall_time_start) * (last_time - time) / (time - first_time);
    std::ostringstream line;
    line << std::setw(3) << static_cast<int>(100 * time / last_time) << "%  t = " << std::left
         << std::setw(7) << to_text(time, 4) << " " << format_duration(now) << " elapsed, "
         << format_duration(left) << " left";

    erase_progress();
    std::cout << line.str() << (is_terminal ? "" : "\n") << std::flush;
    has_open_line = is_terminal;
  }


  void
  Console::erase_progress()
  {
    if (has_open_line)
      std::cout << "\r\033[K" << std::flush;
    has_open_line = false;
  }


  std::string
  format_duration(const double seconds)
  {
    std::ostringstream text;
    text << std::fixed << std::setfill('0');
    const long whole = std::lround(seconds);
    if (whole < 60)
      text << std::setprecision(1) << seconds << " s";
    else if (whole < 3600)
      text << whole / 60 << " min " << std::setw(2) << whole % 60 << " s";
    else
      text << whole / 3600 << " h " << std::setw(2) << whole / 60 % 60 << " min";
    return text.str();
  }
} // namespace DGDissipation::internal
