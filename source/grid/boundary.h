#ifndef dg_dissipation_grid_boundary_h
#define dg_dissipation_grid_boundary_h

#include <string>

#include "grid/given_field.h"

namespace DGDissipation::internal
{
  enum class BoundaryKind
  {
    /// No boundary at all: the side is joined to the opposite one.
    periodic,
    /// A wall that acts as a mirror.
    free_slip,
    /// A wall at rest.
    no_slip,
    /// u = g, for a moving wall or an inflow.
    velocity,
    /// nu du/dn - p n = 0 where the flow leaves.
    outflow
  };

  /// The name of a side of the box, from 2 axis + side. That number is also its boundary id.
  inline std::string
  side_name(const unsigned int id)
  {
    return "xyz"[id / 2] + std::string(id % 2 == 0 ? "min" : "max");
  }

  /// The physical groups of a mesh file have the boundary ids from this one on.
  constexpr unsigned int n_side_ids = 6;

  /// A part of the boundary with its condition.
  struct Boundary
  {
    /// A side_name() or a physical group of the mesh file. Letter case does not count.
    std::string name;

    BoundaryKind kind = BoundaryKind::no_slip;

    /// g, for BoundaryKind::velocity.
    GivenField velocity = {};
  };
} // namespace DGDissipation::internal

#endif
