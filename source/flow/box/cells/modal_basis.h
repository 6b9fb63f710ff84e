#ifndef dg_dissipation_flow_box_cells_modal_basis_h
#define dg_dissipation_flow_box_cells_modal_basis_h

#include <vector>

#include "flow/box/cells/small_matrix.h"
#include "flow/equations/scheme_settings.h"

namespace DGDissipation::internal::box
{
  /// The numbers of functions and points per axis of a cell.
  struct BasisSizes
  {
    constexpr BasisSizes(const Method method, const int degree)
      : pressure(method == Method::dg ? degree : degree + 1)
      , along(pressure + 1)
      , across(degree + 1)
      , points(n_convection_points(method, degree))
    {}

    int pressure;

    /// Of a velocity component along its own axis. Also the number of nodes of a nodal vector.
    int along;

    /// Of a velocity component along the other axes.
    int across;

    /// The Gauss points that integrate convection exactly.
    int points;
  };

  /**
   * Orthonormal polynomials on [0, 1], of which those with an even index are symmetric about the
   * midpoint and the others antisymmetric. Tables have a row per point and a column per function.
   */
  struct Polynomials
  {
    Polynomials() = default;

    /// Column a of the matrix holds the Legendre coefficients of function a.
    Polynomials(const SmallMatrix &legendre_coefficients, const BasisSizes &sizes);

    /// The values or derivatives at Gauss points, times the weights if asked for.
    SmallMatrix
    at_gauss_points(unsigned int n_points, bool weighted, unsigned int derivative = 0) const;

    SmallMatrix legendre_coefficients;

    /// At the quadrature points, without and with the weights.
    SmallMatrix values, weighted_values;

    /// The same at the nodes.
    SmallMatrix nodal_values, weighted_nodal_values;

    /// The values and the outward derivatives at 0 and 1.
    SmallMatrix end_values, end_slopes;

    /// The integrals of the products of two derivatives.
    SmallMatrix stiffness;
  };

  /**
   * The eigenfunctions of the stiffness matrix of a family, in which the lifting of a cell is a
   * division. They alternate in parity as the family does, and the first is the constant.
   */
  struct StiffnessModes
  {
    StiffnessModes(const Polynomials &family, const BasisSizes &sizes);

    std::vector<double> eigenvalues;

    /// Take coefficients from the family to these functions, and back.
    SmallMatrix forward, backward;

    /// At the nodes, without and with the weights. The slopes leave out the constant.
    SmallMatrix values, weighted_values, slopes, weighted_slopes;
  };

  /**
   * The basis of the box kernels. A velocity component is expanded in the functions phi_a along
   * its own axis and in psi_a along the others; the pressure in the first psi_a alone. They are the
   * singular vectors of the derivative,
   *   phi_0 = 1,   phi_{a+1}' = sigma_a psi_a,
   * that is, polynomial cosines and sines. So both the mass matrix and the divergence of a cell are
   * diagonal. For Method::dg, a last Legendre polynomial completes the psi_a to degree k.
   */
  struct ModalBasis
  {
    ModalBasis(Method method, unsigned int degree);

    const Polynomials &
    family(const bool is_along) const
    {
      return is_along ? along : across;
    }

    Method     method;
    BasisSizes sizes;

    Polynomials along, across;

    std::vector<double> sigma;

    /// Entry (b, a) is the integral of psi_b' phi_a.
    SmallMatrix weak_derivative;
  };
} // namespace DGDissipation::internal::box

#endif
