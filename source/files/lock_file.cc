#include "files/lock_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>
#include <random>
#include <sstream>
#include <utility>

#include "base/collective.h"
#include "base/errors.h"
#include "base/text.h"

namespace DGDissipation::internal
{
  namespace
  {
    [[noreturn]] void
    fail_to_lock(const std::string &path, const int error)
    {
      throw RunError("Cannot use the lock file " + path + ": " + std::strerror(error) + ".");
    }

    double
    steady_seconds()
    {
      return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
    }

    std::string
    first_line_of(const std::string &path)
    {
      std::string   line;
      std::ifstream file(path);
      std::getline(file, line);
      return line;
    }

    /// Equal for processes that know each other's ids. Empty if the system does not tell.
    std::string
    process_space()
    {
      std::error_code   error;
      const std::string ids  = std::filesystem::read_symlink("/proc/self/ns/pid", error);
      const std::string boot = first_line_of("/proc/sys/kernel/random/boot_id");
      return error || boot.empty() ? "" : host_name() + " " + boot + " " + ids;
    }

    std::string
    new_signature()
    {
      return "process " + std::to_string(getpid()) + " on " + host_name() + "\n" + process_space() +
             "\n" + std::to_string(std::random_device()()) + "\n";
    }

    bool
    has_ended_on_this_node(const std::string &signature)
    {
      std::istringstream lines(signature);
      std::string        word, rest, space;
      pid_t              id = 0;
      if (!(lines >> word >> id) || id <= 0 || !std::getline(lines, rest) ||
          !std::getline(lines, space) || space.empty() || space != process_space())
        return false;

      const bool is_zombie =
        first_line_of("/proc/" + std::to_string(id) + "/stat").find(") Z ") != std::string::npos;
      return is_zombie || (::kill(id, 0) != 0 && errno == ESRCH);
    }

    /**
     * Takes the file system's lock, or asks whether another has it. It is on a byte past the text,
     * since on SMB it would keep readers out.
     */
    bool
    use_marker([[maybe_unused]] const int file, [[maybe_unused]] const bool take)
    {
#ifdef F_OFD_SETLK
      struct flock range = {};
      range.l_type       = F_WRLCK;
      range.l_whence     = SEEK_SET;
      range.l_start      = 1 << 20;
      range.l_len        = 1;
      return ::fcntl(file, take ? F_OFD_SETLK : F_OFD_GETLK, &range) == 0 &&
             range.l_type != F_UNLCK;
#else
      return false;
#endif
    }

    struct LockState
    {
      std::string text;

      /// The file system knows that the holder is alive. Otherwise it may be alive too.
      bool is_marked = false;
    };

    /// Nothing if there is no file. Opening it anew makes an NFS client ask the server.
    std::optional<LockState>
    inspect_lock(const std::string &path)
    {
      const int file = ::open(path.c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);

      std::array<char, 1024> text;
      const auto             size      = file < 0 ? -1 : ::read(file, text.data(), text.size());
      const int              error     = errno;
      const bool             is_marked = size >= 0 && use_marker(file, false);
      if (file >= 0)
        ::close(file);

      if (size >= 0)
        return LockState{std::string(text.data(), size), is_marked};
      if (error != ENOENT && error != ESTALE)
        fail_to_lock(path, error);
      return std::nullopt;
    }

    bool
    publish(const int file, const std::string &text)
    {
      errno = ENOSPC;
      return ::pwrite(file, text.data(), text.size(), 0) == static_cast<ssize_t>(text.size()) &&
             (::fsync(file) == 0 || errno == EINVAL);
    }

    /// The open file, or -1 if it exists.
    int
    create_lock(const std::string &path, const std::string &signature)
    {
      const int file = ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      if (file < 0 && errno != EEXIST)
        fail_to_lock(path, errno);
      if (file < 0)
        return file;

      // Where this works, it speaks for a holder that is suspended. Nothing else depends on it.
      use_marker(file, true);

      if (!publish(file, signature))
        {
          const int error = errno;
          ::close(file);
          ::unlink(path.c_str());
          fail_to_lock(path, error);
        }
      return file;
    }
  } // namespace


  LockFile::LockFile(std::string name, const LockTiming &timing)
    : path(std::move(name))
    , timing(timing)
    , signature(new_signature())
    , descriptor(acquire(path))
    , heart([this, released = release.get_future()] {
      // A beat that fails is no error by itself. confirm() finds out if it has cost the lock.
      const std::chrono::duration<double> pause(this->timing.heartbeat);
      for (std::uint64_t n = 1; released.wait_for(pause) == std::future_status::timeout; ++n)
        publish(descriptor, signature + std::to_string(n) + "\n");
    })
  {}


  LockFile::~LockFile()
  {
    release.set_value();
    heart.join();
    ::close(descriptor);
    if (!failure_of([&] { confirm(); }))
      ::unlink(path.c_str());
  }


  void
  LockFile::confirm() const
  {
    const auto state = inspect_lock(path);
    if (!state || state->text.rfind(signature, 0) != 0)
      throw RunError("This run has lost its lock " + path +
                     ": it was removed, or another run took it over while this one stood still.");
  }


  int
  LockFile::acquire(const std::string &name) const
  {
    const double               start       = steady_seconds();
    double                     last_change = start;
    std::optional<std::string> last_text;
    for (;; std::this_thread::sleep_for(std::chrono::duration<double>(timing.heartbeat / 20)))
      {
        if (const int file = create_lock(name, signature); file >= 0)
          return file;
        const auto state = inspect_lock(name);
        if (!state)
          continue;

        const bool has_changed = last_text && *last_text != state->text;
        last_text              = state->text;
        if (has_changed || state->is_marked)
          {
            last_change = steady_seconds();
            if (last_change > start + timing.patience)
              throw RunError(
                "Another run, " + quote(state->text.substr(0, state->text.find('\n'))) +
                ", holds the lock " + path + ". Stop it, or choose another directory.");
          }
        else if (has_ended_on_this_node(state->text) ||
                 steady_seconds() > last_change + timing.lease)
          {
            // Of all who have found the holder dead, only one at a time holds the second lock.
            const std::string successor = name + ".next";
            const int         file      = acquire(successor);
            const auto        now       = inspect_lock(name);
            const bool        is_same   = now && now->text == state->text && !now->is_marked;
            if (is_same && std::rename(successor.c_str(), name.c_str()) == 0)
              return file;

            const int error = errno;
            ::close(file);
            ::unlink(successor.c_str());
            if (is_same)
              fail_to_lock(name, error);
          }
      }
  }
} // namespace DGDissipation::internal
