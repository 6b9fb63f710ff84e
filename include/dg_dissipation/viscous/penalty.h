#ifndef dg_dissipation_viscous_penalty_h
#define dg_dissipation_viscous_penalty_h

#include <deal.II/grid/tria.h>

#include <functional>
#include <variant>

namespace DGDissipation
{
  /**
   * The penalty @f$\lambda/h@f$, with @f$h = |K|/|F|@f$ for face @f$F@f$ of cell @f$K@f$.
   *
   * For SIP, NIP and LDG the coefficient of @f$[u]\cdot[v]@f$ is @f$\lambda (1/h^+ + 1/h^-)/2@f$,
   * and that of @f$u\cdot v@f$ on the boundary is @f$2\lambda/h@f$. For HDG, each cell weighs
   * @f$|u-\hat u|^2@f$ with @f$\lambda/h@f$.
   */
  struct PenaltyOverH
  {
    /// @f$\lambda@f$.
    double lambda;
  };

  /**
   * Like PenaltyOverH, but each cell scales @f$\lambda@f$ by @f$C_K/(k(k+1))@f$, with the constant
   * of trace_constants(). With LiftingSpace::gradient, a value that is safe for Stress::gradient on
   * a box is then safe for any mesh, stress and viscosity. When a variable viscosity has changed,
   * the constants are computed anew. If the cells have several degrees, @f$k@f$ is the highest.
   */
  struct ShapeAdaptedPenalty
  {
    /// @f$\lambda@f$ on a box.
    double lambda;
  };

  /// The same coefficient on every face, in the sense of FacePenalty.
  struct ConstantPenalty
  {
    /// The coefficient, an inverse length. For BR2 it is the number @f$\eta@f$.
    double coefficient;
  };

  /**
   * Like PenaltyOverH, but with the @f$h@f$ that matrix-free codes take, as step-59 does:
   * @f$1/h = |n \cdot \nabla\xi|@f$ in the first quadrature point of the face, where @f$\xi@f$ is
   * the coordinate of the unit cell across it. The two agree on parallelepipeds. Not for simplices.
   */
  struct InverseJacobianPenalty
  {
    /// @f$\lambda@f$.
    double lambda;
  };

  /// A face, seen from one of its cells. At a hanging node it is the face of the finer cell.
  template <int dim>
  struct Face
  {
    /// An active cell, locally owned or ghost.
    typename dealii::Triangulation<dim>::cell_iterator cell;
    /// The number of the face within #cell.
    unsigned int face_no;
    /// The active cell on the other side, periodic or not. On the boundary it is #cell.
    typename dealii::Triangulation<dim>::cell_iterator neighbor;
    /// The number of the face within #neighbor.
    unsigned int neighbor_face_no;
    /// Whether the face has only one side.
    bool at_boundary;
  };

  /**
   * The caller's own penalty, face by face.
   *
   * For SIP, NIP and LDG the function returns the coefficient of @f$[u]\cdot[v]@f$, or of
   * @f$u\cdot v@f$ on the boundary, and is called for one side of each face. For HDG it returns
   * the coefficient @f$\tau@f$ of @f$|u-\hat u|^2@f$ on Face::cell, and is called for both sides.
   * It is called during construction only.
   */
  template <int dim>
  using FacePenalty = std::function<double(const Face<dim> &)>;

  /// One of the ways to state a penalty. There is no default: the initial state is "not given".
  template <int dim>
  using Penalty = std::variant<std::monostate,
                               PenaltyOverH,
                               ShapeAdaptedPenalty,
                               ConstantPenalty,
                               FacePenalty<dim>,
                               InverseJacobianPenalty>;
} // namespace DGDissipation

#endif
