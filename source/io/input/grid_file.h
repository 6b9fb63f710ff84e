#ifndef dg_dissipation_io_input_grid_file_h
#define dg_dissipation_io_input_grid_file_h

#include <array>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace DGDissipation::internal
{
  /// Where a velocity on a uniform grid is stored.
  struct GridSettings
  {
    /// One for all components, or one for each.
    std::vector<std::string> files;

    /// The indices from the slowest to the fastest, with c for the component. Empty for the usual
    /// ones.
    std::string layout;

    /// By axis. A raw file needs them, and zero takes those of a .npy file.
    std::array<std::size_t, 3> n_points{};
  };

  /// An array of floating-point numbers in a .npy file or a raw one, mapped into memory.
  class GridFile
  {
  public:
    /// Throws InputError unless the file holds this many components on a grid of @p dim axes.
    GridFile(const std::string  &path,
             const GridSettings &settings,
             unsigned int        dim,
             unsigned int        n_components);

    double
    operator()(unsigned int component, const std::array<std::size_t, 3> &index) const;

    std::string_view
    bytes() const
    {
      return {data.get(), size};
    }

    std::array<std::size_t, 3> n_points{{1, 1, 1}};
    std::string                layout;

  private:
    /// Returns the shape, and whether the first index is the fastest.
    std::pair<std::vector<std::size_t>, bool>
    read_npy_header();

    [[noreturn]] void
    refuse(const std::string &cause) const;

    std::string                 path;
    std::shared_ptr<const char> data;
    std::size_t                 size = 0, start = 0, width = 0;
    bool                        is_big_endian = false;

    /// In bytes, along x, y, z and the components.
    std::array<std::size_t, 4> strides{};
  };
} // namespace DGDissipation::internal

#endif
