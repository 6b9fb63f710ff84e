#ifndef dg_dissipation_viscous_viscosity_h
#define dg_dissipation_viscous_viscosity_h

#include <deal.II/base/point.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>

namespace DGDissipation
{
  /// A quadrature point of a cell or of one of its faces, in which the viscosity is asked for.
  template <int dim>
  struct ViscosityPoint
  {
    /// A locally owned cell of the caller's DoFHandler. Each side of a face is asked by itself.
    typename dealii::DoFHandler<dim>::active_cell_iterator cell;

    /// On a periodic face it is the position on the side of #cell.
    dealii::Point<dim> position;

    /**
     * The number of the point in the cell's rule, such as `QGauss<dim>(n_q_points_1d)`, for a table
     * by cell and point. On a face it is that of the nearest such point.
     */
    unsigned int index;

    /// The number of the face within #cell, or `numbers::invalid_unsigned_int` inside the cell.
    unsigned int face_no;
  };

  /// The viscosity @f$\nu_F@f$ that a cell uses on an inner face. On the boundary it is its own.
  enum class FaceViscosity
  {
    /// Its own value, as in ASPECT.
    own,
    /// The harmonic mean of the two sides, as in ExaDG.
    harmonic,
    /// The arithmetic mean of the two sides.
    arithmetic
  };
} // namespace DGDissipation

#endif
