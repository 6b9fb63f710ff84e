#ifndef dg_dissipation_viscous_viscous_form_h
#define dg_dissipation_viscous_viscous_form_h

#include <deal.II/base/function.h>

#include <deal.II/fe/component_mask.h>

#include <dg_dissipation/viscous/conserved_variables.h>
#include <dg_dissipation/viscous/face_point.h>
#include <dg_dissipation/viscous/penalty.h>
#include <dg_dissipation/viscous/scheme.h>
#include <dg_dissipation/viscous/stress.h>
#include <dg_dissipation/viscous/viscosity.h>

#include <array>
#include <functional>
#include <map>
#include <optional>

namespace DGDissipation
{
  /// How the numerical trace @f$\hat u@f$ is chosen on a boundary face.
  enum class BoundaryType
  {
    /// @f$\hat u = g@f$. For HDG this holds for the tangential part.
    dirichlet,
    /// A no-stress wall that acts as a mirror: @f$\hat u\cdot n = 0@f$. For a scalar, `neumann`.
    free_slip,
    /// The natural condition, or an outflow. SIP and NIP have no terms on such a face.
    neumann
  };

  /// The quadrature rule along each axis, in all integrals of a form.
  enum class QuadratureFamily
  {
    /// QGauss, or QGaussSimplex on triangles and tetrahedra.
    gauss,

    /// QGaussLobatto, as in collocated spectral elements. Not for simplices or Raviart-Thomas
    /// elements.
    gauss_lobatto
  };

  /**
   * Describes the bilinear form of a solver,
   * @f[
   *   \sum_K (\nu C\nabla u, \nabla u)_K
   *     - 2 \int_{\partial K} \nu_F (C\nabla u\, n)\cdot(u-\hat u)
   *     + \int_{\partial K} \nu_F \tau |u-\hat u|^2 ,
   * @f]
   * which is written @f$\nu a_h(u,u)@f$ elsewhere. LDG, BR2 and HDG on @f$Q_k@f$ are defined by
   * their liftings instead.
   */
  template <int dim>
  struct ViscousForm
  {
    /// Determines the numerical trace @f$\hat u@f$.
    Scheme scheme = Scheme::sip;

    /// Determines @f$\tau@f$. Every scheme but Scheme::conforming needs it.
    Penalty<dim> penalty;

    /// @f$\nu@f$.
    double viscosity = 1;

    /**
     * Has an entry for each boundary id of the mesh that #component_boundaries lacks, unless
     * the scheme is Scheme::conforming. Faces that Triangulation::add_periodicity() has connected
     * need none.
     */
    std::map<dealii::types::boundary_id, BoundaryType> boundaries;

    /**
     * The data @f$g@f$ of Dirichlet boundaries, zero where there is no entry. A function has as
     * many components as the velocity, or as the whole element. It is evaluated at each use, so it
     * may depend on time and must stay alive. It may override any of the methods for values.
     */
    std::map<dealii::types::boundary_id, const dealii::Function<dim> *> dirichlet_values;

    /// The components of the element that form the velocity: one or `dim`. By default, all.
    dealii::ComponentMask components;

    /**
     * Quadrature points per axis, on cells and faces. Zero stands for the least allowed number,
     * which is FiniteElement::degree + 1 of the velocity. A face between two degrees then has the
     * rule of the higher.
     */
    unsigned int n_q_points_1d = 0;

    /// @f$C@f$.
    Stress stress = Stress::gradient;

    /**
     * A factor on #viscosity in each quadrature point, finite and not negative. It is evaluated at
     * each use, so what it refers to may change between two calls, and must stay alive.
     */
    std::function<double(const ViscosityPoint<dim> &)> variable_viscosity = {};

    /// Determines @f$\nu_F@f$.
    FaceViscosity face_viscosity = FaceViscosity::own;

    /**
     * The factor on the penalty of the normal part of the jump, for SIP, NIP and LDG. It is 2 in
     * ExaDG's divergence form.
     */
    double normal_penalty_factor = 1;

    /**
     * Boundaries with a type for each Cartesian component of a vector: BoundaryType::dirichlet or
     * BoundaryType::neumann. Not for Scheme::hdiv_hdg.
     */
    std::map<dealii::types::boundary_id, std::array<BoundaryType, dim>> component_boundaries = {};

    /**
     * For Scheme::ldg, the weight of the value on Face::cell in @f$\hat u@f$. It is called for both
     * sides of each inner face, during construction only, and the two must add up to one. By
     * default each is one half.
     */
    std::function<double(const Face<dim> &)> trace_weight = {};

    /// The family of the #n_q_points_1d points.
    QuadratureFamily quadrature = QuadratureFamily::gauss;

    /**
     * The stress @f$t@f$ with which a wall holds the flow back, so that the form gains
     * @f$\int t \cdot v@f$. A Robin condition is @f$t = \beta (u - g)@f$, and a wall model gives
     * any other. The id has the type `free_slip` or `neumann` as well. The function is evaluated at
     * each use.
     */
    std::map<dealii::types::boundary_id,
             std::function<dealii::Tensor<1, dim>(const FacePoint<dim> &)>>
      wall_stress = {};

    /// For a solver whose unknowns are the density and the momentum.
    std::optional<ConservedVariables> conserved = std::nullopt;
  };
} // namespace DGDissipation

#endif
