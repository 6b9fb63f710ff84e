#ifndef dg_dissipation_base_fast_diagonalization_h
#define dg_dissipation_base_fast_diagonalization_h

#include <array>
#include <vector>

#include "base/broken_space.h"
#include "base/tensor_product.h"

namespace DGDissipation::internal
{
  /**
   * The eigenfunctions of the Laplacian with natural boundary conditions on the unit cell, in one
   * component of a LocalSpace. They are products of 1D functions, and orthonormal in L2. So with
   * their nodal values as the columns of V, V V^T inverts the mass matrix and V D^-1 V^T the
   * Laplacian. Either maps into the component's own space, which for RT_[k] is less than Q_p.
   */
  class FastDiagonalization
  {
  public:
    /// See BrokenSpace::is_lumped().
    FastDiagonalization(const LocalSpace &space, unsigned int dim, bool is_lumped = false);

    /// D^-1 for the form sum_d weights[d] (d_d u, d_d v). It is zero for the constant.
    void
    invert_eigenvalues(unsigned int component, const Simd *weights, Simd *diagonal) const;

    /// out = V diag(diagonal) V^T in. A null pointer stands for the identity.
    void
    apply(unsigned int component, const Simd *diagonal, const Simd *in, Simd *out) const;

    /// in . V diag(diagonal) V^T in, which takes half the work of apply().
    Simd
    quadratic_form(unsigned int component,
                   const Simd  *diagonal,
                   const Simd  *in,
                   Simd        *scratch) const;

    /// out = V in, or V^T in.
    void
    transform(unsigned int component, bool to_modes, const Simd *in, Simd *out) const;

    /// Whether a 1D function changes its sign in the mirror.
    bool
    is_odd(unsigned int component, unsigned int axis, unsigned int mode) const;

  private:
    /// For one degree. Zero columns fill the matrix up to a square.
    struct Basis1D
    {
      std::vector<double> eigenvalues;
      std::vector<double> nodal_values;
    };

    const Basis1D &
    basis(unsigned int component, unsigned int axis) const;

    LocalSpace             space;
    unsigned int           dim;
    std::array<Basis1D, 2> bases;
  };
} // namespace DGDissipation::internal

#endif
