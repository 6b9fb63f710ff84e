#ifndef dg_dissipation_grid_mesh_h
#define dg_dissipation_grid_mesh_h

#include <deal.II/distributed/tria.h>

#include <deal.II/fe/mapping.h>

#include <array>
#include <map>
#include <memory>

#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  using Periods = std::array<std::array<double, 3>, 3>;

  /// Whether a unit vector is a combination of the @p periods.
  bool
  is_spanned(const std::array<double, 3> &direction, const Periods &periods);

  /// Throws InputError unless it is. Only then can a uniform force along it hold a flow rate.
  void
  check_held_direction(const std::array<double, 3> &direction,
                       const Periods               &periods,
                       const MeshSettings          &settings);

  /**
   * A distributed hexahedral mesh with its mapping. Periodic faces are connected, and every face
   * that is left belongs to one of #boundaries.
   */
  template <int dim>
  class Mesh
  {
  public:
    /**
     * Throws InputError if the mesh is invalid. The mapping of a mapped box has the degree
     * @p mapping_degree, and that of a file the order of its cells.
     */
    Mesh(const MeshSettings &settings, unsigned int mapping_degree, MPI_Comm communicator);

    /// The index of a cell along each axis of a structured mesh, whose axes are the cell's own.
    std::array<unsigned int, dim>
    position(const typename dealii::Triangulation<dim>::cell_iterator &cell) const;

    /// BoundaryKind::periodic for any face with a neighbor.
    BoundaryKind
    kind_of_face(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                 const unsigned int                                        face_no) const
    {
      const auto found = boundaries.find(cell->face(face_no)->boundary_id());
      return found != boundaries.end() ? found->second.kind : BoundaryKind::periodic;
    }

    const MeshSettings settings;

    dealii::parallel::distributed::Triangulation<dim> triangulation;

    std::unique_ptr<dealii::Mapping<dim>> mapping;

    /// The polynomial degree of #mapping.
    unsigned int geometry_degree = 1;

    double volume = 1;

    /// Whether an axis has periodic faces.
    std::array<bool, 3> periodic{};

    /// By axis, the direction in which the mesh repeats itself. Zero if it ends, or closes a ring.
    Periods periods{};

    /// Whether a coordinate axis is one of those directions.
    bool
    repeats_along(const unsigned int d) const
    {
      std::array<double, 3> unit{};
      unit[d] = 1;
      return is_spanned(unit, periods);
    }

    /// See BoxMap::Image::stretch.
    std::array<double, 3> stretch{{1, 1, 1}};

    /// By boundary id, the same on all ranks. The walls of MeshSettings::ends are among them.
    std::map<dealii::types::boundary_id, Boundary> boundaries;
  };
} // namespace DGDissipation::internal

#endif
