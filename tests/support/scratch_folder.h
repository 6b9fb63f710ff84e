#ifndef dg_dissipation_tests_support_scratch_folder_h
#define dg_dissipation_tests_support_scratch_folder_h

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <string>

#include "base/collective.h"
#include "files/file.h"

namespace DGDissipation::internal
{
  /// A test with an empty folder that all ranks share. Its name has a space and an accent.
  class ScratchFolder : public testing::Test
  {
  protected:
    void
    SetUp() override
    {
      folder = std::filesystem::temp_directory_path() / "dg dissipation é XXXXXX";
      run_on_root(MPI_COMM_WORLD, [&] { ASSERT_NE(mkdtemp(folder.data()), nullptr); });
      folder = broadcast(folder, MPI_COMM_WORLD);
    }

    void
    TearDown() override
    {
      MPI_Barrier(MPI_COMM_WORLD);
      run_on_root(MPI_COMM_WORLD, [&] { std::filesystem::remove_all(folder); });
    }

    /// Returns the path.
    std::string
    write(const std::string &name, const std::string &contents) const
    {
      std::string path = folder + "/" + name;
      MPI_Barrier(MPI_COMM_WORLD);
      run_on_root(MPI_COMM_WORLD, [&] { File(path, File::Mode::create).write(contents); });
      return path;
    }

    std::string
    contents_of(const std::string &name) const
    {
      File file(folder + "/" + name, File::Mode::read);
      return file.read(file.size());
    }

    std::string folder;
  };

  /// Checks that @p action throws an @p Error whose message has all of @p parts.
  template <typename Error, typename Action>
  void
  expect_error(const Action &action, const std::vector<std::string> &parts)
  {
    std::string message = "nothing was thrown";
    try
      {
        action();
      }
    catch (const Error &error)
      {
        message = error.what();
      }
    for (const auto &part : parts)
      EXPECT_NE(message.find(part), std::string::npos) << "'" << part << "' is not in: " << message;
  }

} // namespace DGDissipation::internal

#endif
