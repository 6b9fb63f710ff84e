#ifndef dg_dissipation_grid_mesh_settings_h
#define dg_dissipation_grid_mesh_settings_h

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "base/text.h"
#include "grid/axis.h"

namespace DGDissipation::internal
{
  struct LoadedMeshFile;

  /// Describes a mesh. In two dimensions the third entry of each array is ignored.
  struct MeshSettings
  {
    std::array<unsigned int, 3> cells{{8, 8, 8}};

    /// The first corner of the box.
    std::array<double, 3> origin{};

    std::array<double, 3> lengths{{6.283185307179586, 6.283185307179586, 6.283185307179586}};

    /// What lies at both ends of an axis, unless #boundaries say otherwise.
    std::array<BoundaryKind, 3> ends{
      {BoundaryKind::periodic, BoundaryKind::periodic, BoundaryKind::periodic}};

    /// Whether a user has asked for #ends. If not, no physical group is taken to be periodic
    /// beside named #boundaries: more likely its type was forgotten.
    bool has_chosen_ends = true;

    /// Those that a user has named.
    std::vector<Boundary> boundaries;

    /// Null if none of #boundaries has this name.
    const Boundary *
    find_boundary(const std::string &name) const
    {
      const auto found =
        std::find_if(boundaries.begin(), boundaries.end(), [&](const Boundary &boundary) {
          return fold(boundary.name) == fold(name);
        });
      return found != boundaries.end() ? &*found : nullptr;
    }

    bool
    has_boundary(const BoundaryKind kind) const
    {
      return std::any_of(boundaries.begin(), boundaries.end(), [&](const Boundary &boundary) {
        return boundary.kind == kind;
      });
    }

    /// Whether a boundary has a given velocity or is an outflow.
    bool
    can_be_crossed() const
    {
      return has_boundary(BoundaryKind::velocity) || has_boundary(BoundaryKind::outflow);
    }

    /// Of the side 2 axis + side.
    BoundaryKind
    kind_of_side(const unsigned int id) const
    {
      const Boundary *named = boundaries.empty() ? nullptr : find_boundary(side_name(id));
      return named != nullptr ? named->kind : ends[id / 2];
    }

    /// Grades the cells of a box towards the ends of each axis. See Axis.
    std::array<double, 3> stretching{};

    /// Amplitude of a smooth periodic displacement, as a fraction of the box length.
    double deformation = 0;

    /// Where a point of the box goes, after any #deformation.
    std::function<std::array<double, 3>(const std::array<double, 3> &)> mapping;

    bool
    is_mapped() const
    {
      return deformation != 0 || mapping;
    }

    /// A point by #mapping alone. A deformation only bends the cells within the same domain.
    std::array<double, 3>
    in_domain(const std::array<double, 3> &x) const
    {
      return mapping ? mapping(x) : x;
    }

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
      return !refinement_region || refinement_region(in_domain(as_array(point))) > 0;
    }

    /// Set by load_coarse_mesh(), so that these settings and their copies read #file only once.
    mutable std::shared_ptr<const LoadedMeshFile> loaded_file;

    /// Of the box before any map or refinement.
    Axis
    axis(const unsigned int d) const
    {
      return {cells[d],
              lengths[d],
              {{kind_of_side(2 * d), kind_of_side(2 * d + 1)}},
              stretching[d],
              origin[d]};
    }

    /// The axes of a #file are periodic only if it has faces left for that. See Mesh::periods.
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

    /// Whether the cells form a logically Cartesian grid, mapped or not.
    bool
    is_structured() const
    {
      return file.empty() && local_refinements == 0;
    }

    /// Whether the cells are axis-parallel bricks, graded or not.
    bool
    is_box() const
    {
      return is_structured() && !is_mapped();
    }
  };
} // namespace DGDissipation::internal

#endif
