#ifndef dg_dissipation_grid_mesh_settings_h
#define dg_dissipation_grid_mesh_settings_h

#include <array>
#include <cstdint>
#include <functional>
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

    std::array<Axis::Ends, 3> ends{
      {Axis::Ends::periodic, Axis::Ends::periodic, Axis::Ends::periodic}};

    /// Grades the cells of a box towards the ends of each axis. See Axis.
    std::array<double, 3> stretching{};

    /// Amplitude of a smooth periodic displacement, as a fraction of the box length.
    double deformation = 0;

    /// A Gmsh file that replaces #cells and #lengths, unless empty.
    std::string file;

    /// How often the cells whose center lies in #refinement_region are refined.
    unsigned int local_refinements = 0;

    /// Positive inside the region. Without it, that is the whole domain.
    std::function<double(const std::array<double, 3> &)> refinement_region;

    template <typename Point>
    bool
    is_in_refinement_region(const Point &point) const
    {
      std::array<double, 3> x{};
      for (unsigned int d = 0; d < Point::dimension; ++d)
        x[d] = point[d];
      return !refinement_region || refinement_region(x) > 0;
    }

    /// Set by load_coarse_mesh(), so that these settings and their copies read #file only once.
    mutable std::shared_ptr<const LoadedMeshFile> loaded_file;

    /// Of the box before any deformation or refinement. With a #file, only its ends have a meaning.
    Axis
    axis(const unsigned int d) const
    {
      return {cells[d], lengths[d], ends[d], stretching[d]};
    }

    std::array<bool, 3>
    periodic() const
    {
      return {{axis(0).is_periodic(), axis(1).is_periodic(), axis(2).is_periodic()}};
    }

    bool
    is_graded() const
    {
      return axis(0).is_graded() || axis(1).is_graded() || axis(2).is_graded();
    }

    /// Of a cell of a structured mesh, from its lexicographic index.
    std::array<unsigned int, 3>
    position_of(std::uint64_t index) const
    {
      std::array<unsigned int, 3> position{};
      for (unsigned int d = 0; d < 3; index /= cells[d++])
        position[d] = index % cells[d];
      return position;
    }

    /// Of a brick, across the axis @p normal. The Piola map divides that component by it.
    double
    face_area(const unsigned int                 dim,
              const std::array<unsigned int, 3> &position,
              const unsigned int                 normal) const
    {
      double area = 1;
      for (unsigned int d = 0; d < dim; ++d)
        if (d != normal)
          area *= axis(d).cell_size(position[d]);
      return area;
    }

    /// Whether the cells form a logically Cartesian grid, deformed or not.
    bool
    is_structured() const
    {
      return file.empty() && local_refinements == 0;
    }

    /// Whether the cells are axis-parallel bricks, graded or not.
    bool
    is_box() const
    {
      return is_structured() && deformation == 0;
    }
  };
} // namespace DGDissipation::internal

#endif
