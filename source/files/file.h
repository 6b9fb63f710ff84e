#ifndef dg_dissipation_files_file_h
#define dg_dissipation_files_file_h

#include <cstdint>
#include <string>
#include <string_view>

namespace DGDissipation::internal
{
  /// An open file of one rank. Every failure is a RunError that names the file and the cause.
  class File
  {
  public:
    enum class Mode
    {
      read,
      /// Writes into a file that exists.
      update,
      /// Creates the file, or empties it.
      create
    };

    File(std::string name, Mode mode);

    File(const File &) = delete;

    File &
    operator=(const File &) = delete;

    ~File();

    std::uint64_t
    size() const;

    /// The next @p n_bytes, or as many as are left. Works on pipes, too.
    std::string
    read(std::size_t n_bytes);

    void
    write(std::string_view bytes);

    /// Puts @p bytes in the place of @p old_end, and leaves the file as it was if they do not fit.
    void
    replace_end(std::string_view old_end, std::string_view bytes);

    void
    seek(std::uint64_t offset);

    /// Returns when the contents are on the disk.
    void
    synchronize();

    /// Asks the kernel to drop its copy of the file, so that reads come from the disk or server.
    void
    drop_cache() const;

    /// A short path that leads this process to the file while it is open.
    std::string
    alias() const;

  private:
    [[noreturn]] void
    fail() const;

    const std::string path;
    const Mode        mode;
    const int         descriptor;
  };

  /// The folder that holds @p path.
  std::string
  folder_of(const std::string &path);

  /// The name under which a file is written until it is complete.
  std::string
  temporary_name(const std::string &path);

  /// Puts the complete temporary file in the place of @p path, in one step.
  void
  commit_temporary(const std::string &path, bool must_last = true);

  /**
   * After a crash at any moment, @p path has either its old or its new contents. For a crash of the
   * whole machine that takes @p must_last, which waits for the disk.
   */
  void
  replace_file(const std::string &path, std::string_view contents, bool must_last = true);

  /// Empty if there is no such file.
  std::string
  contents_or_nothing(const std::string &path);

  /// Creates the folder and its parents, unless they exist.
  void
  create_folder(const std::string &path);
} // namespace DGDissipation::internal

#endif
