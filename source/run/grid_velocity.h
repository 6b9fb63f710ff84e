#ifndef dg_dissipation_run_grid_velocity_h
#define dg_dissipation_run_grid_velocity_h

#include "io/input/grid_file.h"
#include "run/separable_field.h"

namespace DGDissipation::internal
{
  /**
   * The velocity of Flow/Initial grid. A periodic axis has its points at equal distances from the
   * first corner on, with or without the first again at the end, and is interpolated by waves. Any
   * other has a point at each end, and is interpolated by cubics.
   */
  class GridVelocity
  {
  public:
    /// Throws InputError for a bad file, and for a value that is not finite.
    explicit GridVelocity(const Parameters &parameters);

    /// Its L2 projection into the cells of a box.
    void
    write(FlowState &state) const;

    /// What was taken, for the user to check.
    std::string
    summary() const;

    /// The CRC-32 of all files, one after the other.
    std::uint64_t
    checksum() const;

  private:
    double
    value(const unsigned int component, const std::array<std::size_t, 3> &index) const
    {
      return files.size() == 1 ? files[0](component, index) : files[component](0, index);
    }

    AxisFunctions
    functions_of(unsigned int d) const;

    const Parameters     &parameters;
    std::vector<GridFile> files;

    /// Without a repeated end.
    std::array<std::size_t, 3> n_points{};
  };
} // namespace DGDissipation::internal

#endif
