#include "files/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>

#include "base/errors.h"

namespace DGDissipation::internal
{
  namespace
  {
    int
    open_flags(const File::Mode mode)
    {
      if (mode == File::Mode::read)
        return O_RDONLY;
      return mode == File::Mode::update ? O_WRONLY : O_WRONLY | O_CREAT | O_TRUNC;
    }
  } // namespace


  File::File(std::string name, const Mode mode)
    : path(std::move(name))
    , mode(mode)
    , descriptor(::open(path.c_str(), open_flags(mode) | O_CLOEXEC, 0666))
  {
    if (descriptor < 0)
      fail();
  }


  File::~File()
  {
    ::close(descriptor);
  }


  std::uint64_t
  File::size() const
  {
    struct stat status = {};
    if (::fstat(descriptor, &status) != 0)
      fail();
    return status.st_size;
  }


  std::string
  File::read(const std::size_t n_bytes)
  {
    std::string bytes(n_bytes, '\0');
    std::size_t n_read = 0;
    while (n_read < n_bytes)
      {
        const auto count = ::read(descriptor, &bytes[n_read], n_bytes - n_read);
        if (count < 0)
          fail();
        if (count == 0)
          break;
        n_read += count;
      }
    bytes.resize(n_read);
    return bytes;
  }


  void
  File::write(std::string_view bytes)
  {
    while (!bytes.empty())
      {
        const auto count = ::write(descriptor, bytes.data(), bytes.size());
        if (count < 0)
          fail();
        bytes.remove_prefix(count);
      }
  }


  void
  File::replace_end(const std::string_view old_end, const std::string_view bytes)
  {
    const std::uint64_t old_size = size();
    if (old_size < old_end.size())
      throw RunError("Cannot write " + path + ": another program has shortened it.");
    const auto put = [&](const std::string_view end) {
      seek(old_size - old_end.size());
      write(end);
      if (::ftruncate(descriptor, old_size - old_end.size() + end.size()) != 0)
        fail();
    };
    try
      {
        put(bytes);
      }
    catch (const RunError &)
      {
        put(old_end);
        throw;
      }
  }


  void
  File::seek(const std::uint64_t offset)
  {
    if (::lseek(descriptor, offset, SEEK_SET) < 0)
      fail();
  }


  void
  File::synchronize()
  {
    // EINVAL: this kind of file has nothing to synchronize.
    if (::fsync(descriptor) != 0 && errno != EINVAL)
      fail();
  }


  void
  File::drop_cache() const
  {
#ifdef POSIX_FADV_DONTNEED
    ::posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
#endif
  }


  std::string
  File::alias() const
  {
    return "/proc/self/fd/" + std::to_string(descriptor);
  }


  void
  File::fail() const
  {
    const std::string cause = std::strerror(errno);
    throw RunError((mode == Mode::read ? "Cannot read " : "Cannot write ") + path + ": " + cause +
                   ".");
  }


  std::string
  folder_of(const std::string &path)
  {
    const std::string folder = std::filesystem::path(path).parent_path();
    return folder.empty() ? "." : folder;
  }


  std::string
  temporary_name(const std::string &path)
  {
    return path + ".incomplete";
  }


  void
  commit_temporary(const std::string &path, const bool must_last)
  {
    std::error_code error;
    std::filesystem::rename(temporary_name(path), path, error);
    if (error)
      throw RunError("Cannot write " + path + ": " + error.message() + ".");
    if (must_last)
      File(folder_of(path), File::Mode::read).synchronize();
  }


  void
  replace_file(const std::string &path, const std::string_view contents, const bool must_last)
  {
    File file(temporary_name(path), File::Mode::create);
    try
      {
        file.write(contents);
        if (must_last)
          file.synchronize();
        commit_temporary(path, must_last);
      }
    catch (const RunError &)
      {
        std::remove(temporary_name(path).c_str());
        throw;
      }
  }


  std::string
  contents_or_nothing(const std::string &path)
  {
    if (!std::filesystem::exists(path))
      return "";
    File file(path, File::Mode::read);
    return file.read(file.size());
  }


  void
  create_folder(const std::string &path)
  {
    std::error_code error;
    std::filesystem::create_directories(path, error);
    if (error)
      throw RunError("Cannot create the directory " + path + ": " + error.message() + ".");
  }
} // namespace DGDissipation::internal
