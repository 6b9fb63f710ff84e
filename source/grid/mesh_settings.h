#ifndef dg_dissipation_grid_mesh_settings_h
#define dg_dissipation_grid_mesh_settings_h

#include <array>
#include <memory>
#include <string>

#include "grid/axis.h"

namespace DGDissipation::internal
{
  struct LoadedMeshFile;

  /// Describes a mesh. In two dimensions the third entry of each array is ignored.
  struct MeshSettings
  {
    std::array<unsigned int, 3> cells{{8, 8, 8}};

    /// The box starts at the origin.
    std::array<double, 3> lengths{{6.283185307179586, 6.283185307179586, 6.283185307179586}};

    /// An axis that is not periodic ends in two free-slip walls.
    std::array<bool, 3> periodic{{true, true, true}};

    /// Amplitude of a smooth periodic displacement, as a fraction of the box length.
    double deformation = 0;

    /// A Gmsh file that replaces #cells and #lengths, unless empty.
    std::string file;

    /// How often the cells whose center lies in #refinement_region are refined.
    unsigned int local_refinements = 0;

    /// An expression in x, y, z and pi that is positive inside the region.
    std::string refinement_region = "1";

    /// Set by load_coarse_mesh(), so that these settings and their copies read #file only once.
    mutable std::shared_ptr<const LoadedMeshFile> loaded_file;

    /// Of the box before any deformation or refinement. With a #file, only its ends have a meaning.
    Axis
    axis(const unsigned int d) const
    {
      return {cells[d], lengths[d], periodic[d] ? Axis::Ends::periodic : Axis::Ends::mirrors};
    }

    /// Whether the cells form a logically Cartesian grid, deformed or not.
    bool
    is_structured() const
    {
      return file.empty() && local_refinements == 0;
    }

    /// Whether the cells are equal, axis-parallel bricks.
    bool
    is_box() const
    {
      return is_structured() && deformation == 0;
    }
  };
} // namespace DGDissipation::internal

#endif
