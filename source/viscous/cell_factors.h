#ifndef dg_dissipation_viscous_cell_factors_h
#define dg_dissipation_viscous_cell_factors_h

#include <deal.II/base/aligned_vector.h>

#include <vector>

#include "base/broken_space.h"

namespace DGDissipation::internal
{
  /**
   * The Cholesky factors of (grad u, grad v)_K for a scalar in Q_k, on the cells that are no
   * bricks. One solve replaces some twenty iterations, for all components alike.
   */
  template <int dim>
  class CellFactors
  {
  public:
    /// A factor of n nodes takes 4 n^2 bytes, so larger cells stay matrix-free.
    static constexpr std::size_t max_nodes = 125;

    CellFactors() = default;

    /// Has none for RT_[k], or if the quadrature points are not the nodes.
    explicit CellFactors(const BrokenSpace<dim> &space);

    bool
    has(const unsigned int batch) const
    {
      return batch < factors.size() && !factors[batch].empty();
    }

    /// For a @p load that vanishes on constants. The constant in @p x is arbitrary.
    void
    solve(unsigned int batch, Simd *x, const Simd *load) const;

  private:
    std::size_t n_nodes = 0;

    /// By batch, the lower triangle row by row, with the reciprocals of the diagonal entries.
    std::vector<dealii::AlignedVector<Simd>> factors;
  };
} // namespace DGDissipation::internal

#endif
