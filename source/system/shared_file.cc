#include "system/shared_file.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <optional>
#include <vector>

#include "base/collective.h"
#include "base/errors.h"
#include "files/file.h"

namespace DGDissipation::internal
{
  namespace
  {
    // Open MPI's component "sm" names a semaphore after the file, without its folder. One that a
    // killed job leaves would stand in the way of all users of the node. This precedes MPI_Init().
    [[maybe_unused]] const int without_named_semaphores = ::setenv("OMPI_MCA_sharedfp", "^sm", 0);

    /// MPI's error classes seldom name the cause, so errno, cleared before the call, comes first.
    [[noreturn]] void
    fail_to_write(const std::string &path, const int code)
    {
      std::array<char, MPI_MAX_ERROR_STRING> text{};
      int                                    length = 0;
      const int                              error  = errno;
      MPI_Error_string(code == MPI_SUCCESS ? MPI_ERR_IO : code, text.data(), &length);
      throw RunError("Cannot write " + path + ": " +
                     (error != 0 ? std::strerror(error) : text.data()) + ".");
    }

    void
    write_whole(MPI_File file, const std::string &path, MPI_Offset offset, std::string_view bytes)
    {
      // On a full disk Open MPI reports success, and fewer bytes.
      while (!bytes.empty())
        {
          const int  size = std::min<std::size_t>(bytes.size(), 1 << 30);
          MPI_Status status;
          errno           = 0;
          const int code  = MPI_File_write_at(file, offset, bytes.data(), size, MPI_BYTE, &status);
          int       count = 0;
          if (code == MPI_SUCCESS)
            MPI_Get_count(&status, MPI_BYTE, &count);
          if (count <= 0)
            fail_to_write(path, code);
          offset += count;
          bytes.remove_prefix(count);
        }
    }

    /// Also removes the files that MPI keeps beside it, of which a killed job leaves some.
    void
    remove_with_companions(const std::filesystem::path &path)
    {
      std::vector<std::filesystem::path> files;
      const std::string                  name = path.filename();
      for (const auto &entry : std::filesystem::directory_iterator(folder_of(path)))
        if (entry.path().filename().string().rfind(name, 0) == 0)
          files.push_back(entry.path());

      std::error_code ignored;
      for (const auto &file : files)
        std::filesystem::remove(file, ignored);
    }
  } // namespace


  void
  write_shared_file(const std::string                          &path,
                    MPI_Comm                                    communicator,
                    const std::function<void(const WriteAt &)> &write_parts)
  {
    // Ranks of a killed run may still hold the old file open, so this must be a new one.
    run_on_root(communicator, [&] {
      remove_with_companions(path);
      File(path, File::Mode::create).synchronize();
    });
    require_shared_file(path, 0, communicator);

    // ROMIO takes a colon for the end of a driver's name, and OMPIO has 256 bytes for the path and
    // a suffix. Such a path is replaced by one through the open folder.
    std::optional<File> folder;
    std::string         name = path;
    if (path.find(':') != std::string::npos || path.size() > 200)
      run_on_all_ranks(communicator, [&] {
        name = folder.emplace(folder_of(path), File::Mode::read).alias() /
               std::filesystem::path(path).filename();
      });

    // Ranks for which this fails cannot count on meeting the others again.
    MPI_File file = MPI_FILE_NULL;
    if (const int code =
          MPI_File_open(communicator, name.c_str(), MPI_MODE_WRONLY, MPI_INFO_NULL, &file);
        code != MPI_SUCCESS)
      {
        errno = 0;
        fail_to_write(path, code);
      }

    // The writes are independent, since a collective one may hang if it fails on one rank.
    const auto failure = failure_of([&] {
      write_parts([&](const std::uint64_t offset, const std::string_view bytes) {
        write_whole(file, path, offset, bytes);
      });
    });

    errno             = 0;
    const int flushed = MPI_File_sync(file);
    const int cause   = errno;
    const int closed  = MPI_File_close(&file);
    run_on_all_ranks(communicator, [&] {
      if (failure)
        throw RunError(failure->message);

      // EINVAL: this kind of file has nothing to synchronize.
      const bool is_flushed = flushed == MPI_SUCCESS || cause == EINVAL;
      errno                 = is_flushed ? 0 : cause;
      if (!is_flushed || closed != MPI_SUCCESS)
        fail_to_write(path, is_flushed ? closed : flushed);
    });
  }


  void
  require_shared_file(const std::string &path, const std::uint64_t size, MPI_Comm communicator)
  {
    run_on_all_ranks(communicator, [&] {
      const auto failure = failure_of([&] {
        // Opening the folder makes an NFS client check the names that it remembers.
        const File folder(folder_of(path), File::Mode::read);
        if (File(path, File::Mode::read).size() != size)
          throw RunError("It finds another file of that name.");
      });
      if (failure)
        throw RunError("All ranks must share " + path + ", but " + describe_rank(communicator) +
                       " does not see it. " + failure->message);
    });
  }
} // namespace DGDissipation::internal
