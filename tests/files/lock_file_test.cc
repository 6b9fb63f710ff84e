#include <atomic>
#include <chrono>
#include <filesystem>
#include <future>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "../support/scratch_folder.h"
#include "base/errors.h"
#include "files/lock_file.h"
#include "system/stop_request.h"

namespace DGDissipation::internal
{
  namespace
  {
    using Locks = ScratchFolder;

    constexpr LockTiming quick_timing{0.01, 0.05, 1};

    /// No process of this node has the id, which says nothing about another node.
    const std::string remote_holder = "process 2000000000 on elsewhere\nanother node\n7\n";
  } // namespace


  TEST_F(Locks, HeartbeatAloneKeepsOthersOut)
  {
    // A copy of a holder's file is what another node sees of it where locks are local or missing.
    const LockFile    holder(folder + "/original", quick_timing);
    std::atomic<bool> is_done{false};
    const std::string path   = write("lock", contents_of("original"));
    auto              mirror = std::async(std::launch::async, [&] {
      for (; !is_done; std::this_thread::sleep_for(std::chrono::milliseconds(5)))
        File(path, File::Mode::update).write(contents_of("original"));
    });
    expect_error<RunError>([&] { LockFile(path, quick_timing); }, {"Another run", host_name()});
    is_done = true;
  }


  TEST_F(Locks, SuspendedHolderKeepsOthersOutWhereTheFileSystemHasLocks)
  {
    const LockFile holder(folder + "/lock", {1000, 0, 0});
    expect_error<RunError>([&] { LockFile(folder + "/lock", {0.01, 0.05, 0}); }, {"Another run"});
    EXPECT_NO_THROW(holder.confirm());
  }


  TEST_F(Locks, SilentHolderOnAnotherNodeIsWaitedOut)
  {
    const std::string path  = write("lock", remote_holder);
    const double      start = wall_time();
    LockFile(path, quick_timing).confirm();
    EXPECT_GE(wall_time() - start, quick_timing.lease);
    EXPECT_TRUE(std::filesystem::is_empty(folder));
  }


  TEST_F(Locks, OneAtATimeSucceedsADeadHolder)
  {
    // The second file is of a process that was killed while taking over.
    const std::string path = write("lock", remote_holder);
    write("lock.next", "");

    std::atomic<int>               n_holders{0};
    std::vector<std::future<void>> contenders(6);
    for (auto &contender : contenders)
      contender = std::async(std::launch::async, [&] {
        const LockFile lock(path, {0.01, 100, 0.5});
        EXPECT_EQ(++n_holders, 1);
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
        lock.confirm();
        --n_holders;
      });
    for (auto &contender : contenders)
      EXPECT_NO_THROW(contender.get());
    EXPECT_TRUE(std::filesystem::is_empty(folder));
  }


  TEST_F(Locks, DisplacedHolderLeavesTheNewLockAlone)
  {
    std::optional<LockFile> first(folder + "/lock");
    std::filesystem::remove(folder + "/lock");
    const LockFile second(folder + "/lock");
    expect_error<RunError>([&] { first->confirm(); }, {"lost its lock"});
    first.reset();
    EXPECT_NO_THROW(second.confirm());
  }


  TEST_F(Locks, FailureIsNotTakenForSuccess)
  {
    expect_error<RunError>([&] { LockFile(folder + "/missing/lock", quick_timing); },
                           {"No such file"});
    std::filesystem::create_symlink("nowhere", folder + "/link");
    expect_error<RunError>([&] { LockFile(folder + "/link", quick_timing); }, {"Cannot use"});
  }
} // namespace DGDissipation::internal
