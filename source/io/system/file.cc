#include "io/system/file.h"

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
  File::append(const std::string_view bytes)
  {
    const std::uint64_t old_size = size();
    seek(old_size);
    try
      {
        write(bytes);
      }
    catch (const RunError &)
      {
        if (::ftruncate(descriptor, old_size) != 0)
          fail();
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
    ::posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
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
  commit_temporary(const std::string &path)
  {
    std::error_code error;
    std::filesystem::rename(temporary_name(path), path, error);
    if (error)
      throw RunError("Cannot write " + path + ": " + error.message() + ".");
    File(folder_of(path), File::Mode::read).synchronize();
  }


  void
  replace_file(const std::string &path, const std::string_view contents)
  {
    File file(temporary_name(path), File::Mode::create);
    try
      {
        file.write(contents);
        file.synchronize();
        commit_temporary(path);
      }
    catch (const RunError &)
      {
        std::remove(temporary_name(path).c_str());
        throw;
      }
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
