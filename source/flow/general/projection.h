#ifndef dg_dissipation_flow_general_projection_h
#define dg_dissipation_flow_general_projection_h

#include <memory>

#include "base/broken_space.h"
#include "flow/general/iteration_control.h"
#include "flow/general/linear_solvers.h"
#include "flow/general/mass_matrix.h"
#include "flow/scheme_settings.h"
#include "grid/mesh.h"

namespace DGDissipation::internal
{
  /// The L2 projection P onto the discretely divergence-free space, by an iteration.
  class Projection
  {
  public:
    /**
     * The residual, relative to the field, at which a projection counts as exact. It keeps the
     * energy that the pressure adds or removes well below 1e-8 of the dissipation.
     */
    static constexpr double full_accuracy = 1e-12;

    virtual ~Projection() = default;

    /// u = P u. A field that is not finite stays so, for the time stepper to report.
    virtual void
    project(NodalVector &u, double tolerance) const = 0;

    /// Writes the pressure that project() would remove, up to a constant, to the first component.
    virtual void
    compute_pressure(NodalVector &nodal, const NodalVector &force) const = 0;

    /**
     * Applies an approximation of (1 + factor P M^-1 A)^-1 to a divergence-free field, where A is
     * the matrix of the stiff terms and @p radius bounds the eigenvalues of M^-1 A.
     */
    virtual void
    precondition(NodalVector     &u,
                 const LinearMap &stiff_matrix,
                 double           radius,
                 double           factor) const = 0;
  };

  /// The MatrixFree of @p space must know the DoFHandler of @p pressure_space by the number 1.
  template <int dim>
  std::unique_ptr<Projection>
  make_dg_projection(const BrokenSpace<dim> &space,
                     const BrokenSpace<dim> &pressure_space,
                     const MassMatrix<dim>  &mass,
                     const MeshSettings     &mesh_settings,
                     IterationControl       &control);

  /// For RT_[k] on a structured mesh.
  template <int dim>
  std::unique_ptr<Projection>
  make_piola_projection(const Mesh<dim>        &mesh,
                        const BrokenSpace<dim> &space,
                        const MassMatrix<dim>  &mass,
                        const SchemeSettings   &scheme,
                        IterationControl       &control);
} // namespace DGDissipation::internal

#endif
