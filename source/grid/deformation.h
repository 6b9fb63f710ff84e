#ifndef dg_dissipation_grid_deformation_h
#define dg_dissipation_grid_deformation_h

#include <deal.II/base/polynomial.h>

#include <deal.II/fe/mapping.h>

#include <deal.II/grid/tria.h>

#include <mpi.h>

#include <array>
#include <memory>
#include <vector>

#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  /**
   * The interpolant of sin(2 pi x / L) on the cells of an axis. Refined cells that take their
   * shape from it, and not from the sine itself, leave no gaps at hanging nodes.
   */
  class PiecewiseSine
  {
  public:
    PiecewiseSine(const Axis &axis, unsigned int degree);

    double
    value(double x) const;

    /// The value and the first two derivatives along x, at a @p unit coordinate of a cell.
    std::array<double, 3>
    derivatives(unsigned int cell, double unit) const;

  private:
    Axis                                                 axis;
    std::vector<dealii::Polynomials::Polynomial<double>> basis;

    /// By cell.
    std::vector<double> nodal_values;
  };

  /**
   * A mapping of degree @p degree that moves the point x of a box by
   *   d_i(x) = a L_i prod_j sin(2 pi x_j / L_j),
   * where a is MeshSettings::deformation, and x counts from the first corner. The boundary of the
   * box stays in place. Collective. Throws InputError if a cell is inverted.
   */
  template <int dim>
  std::unique_ptr<dealii::Mapping<dim>>
  make_deformed_mapping(const dealii::Triangulation<dim> &triangulation,
                        const MeshSettings               &settings,
                        unsigned int                      degree,
                        MPI_Comm                          communicator);
} // namespace DGDissipation::internal

#endif
