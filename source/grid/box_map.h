#ifndef dg_dissipation_grid_box_map_h
#define dg_dissipation_grid_box_map_h

#include <deal.II/base/bounding_box.h>

#include <deal.II/fe/mapping.h>

#include <deal.II/grid/tria.h>

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "grid/cell_geometry.h"
#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  /**
   * The map of a box: first MeshSettings::deformation a, which moves a point by
   *   d_i(x) = a L_i prod_j sin(2 pi x_j / L_j)
   * with x counted from the first corner, and then MeshSettings::mapping.
   */
  template <int dim>
  class BoxMap
  {
  public:
    explicit BoxMap(const MeshSettings &settings);

    dealii::Point<dim>
    operator()(const dealii::Point<dim> &x) const;

    /// From the lower to the upper side of a periodic axis. It is zero if the axis closes a ring.
    std::array<dealii::Tensor<1, dim>, dim> periods;

    /// Of the images of a lattice of points, as far as they are finite.
    dealii::BoundingBox<dim> bounds;

    /// What the map makes of a mesh.
    struct Image
    {
      std::unique_ptr<dealii::Mapping<dim>> mapping;
      double                                volume = 0;

      /// By how much it stretches each axis in the geometric mean, rounded.
      std::array<double, 3> stretch{{1, 1, 1}};
    };

    /**
     * Interpolates the map on each cell of the unrefined box by a polynomial of this @p degree.
     * Refined cells take their parts of that, and so leave no gaps. Collective. Throws InputError
     * with the place if the map is not finite, inverts a cell or has periodic sides that differ.
     */
    Image
    apply(const dealii::Triangulation<dim> &triangulation, unsigned int degree) const;

  private:
    /// The images of the tensor product of @p nodes in the cell at this @p position. An upper
    /// periodic side takes its shape from the lower one. A first fault goes into @p error.
    CellLattice<dim>
    map_cell(const std::array<unsigned int, dim> &position,
             const std::vector<double>           &nodes,
             std::string                         &error) const;

    /// Sets all of @p image but the mapping.
    void
    measure(const dealii::Triangulation<dim> &triangulation,
            unsigned int                      degree,
            Image                            &image) const;

    const MeshSettings   &settings;
    std::array<Axis, dim> axes;

    /// Positions this close are the same.
    double tolerance = 0;
  };
} // namespace DGDissipation::internal

#endif
