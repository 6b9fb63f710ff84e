#ifndef dg_dissipation_files_lock_file_h
#define dg_dissipation_files_lock_file_h

#include <future>
#include <string>
#include <thread>

namespace DGDissipation::internal
{
  /// In seconds.
  struct LockTiming
  {
    /// How often the holder changes the file.
    double heartbeat = 2;

    /// How long a holder that is alive gets to finish, as it may just have been told to.
    double patience = 5;

    /// A holder that shows no sign of life for this long is dead.
    double lease = 30;
  };

  /**
   * A lock between processes on any nodes. It is held by having created the file, which is atomic
   * on NFS and Lustre however they are mounted, whereas their locks may be missing or local to a
   * node. The file of a dead holder is taken over. No two clocks are compared.
   */
  class LockFile
  {
  public:
    /// Throws RunError if another process holds the lock, or the file cannot be written.
    explicit LockFile(std::string name, const LockTiming &timing = {});

    LockFile(const LockFile &) = delete;

    LockFile &
    operator=(const LockFile &) = delete;

    ~LockFile();

    /// Throws RunError if the lock is no longer ours.
    void
    confirm() const;

  private:
    /// Returns the open file.
    int
    acquire(const std::string &name) const;

    const std::string path;
    const LockTiming  timing;

    /// The start of the file. The number of heartbeats follows.
    const std::string signature;

    const int          descriptor;
    std::promise<void> release;
    std::thread        heart;
  };
} // namespace DGDissipation::internal

#endif
