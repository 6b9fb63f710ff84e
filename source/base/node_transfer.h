#ifndef dg_dissipation_base_node_transfer_h
#define dg_dissipation_base_node_transfer_h

#include <deal.II/base/aligned_vector.h>
#include <deal.II/base/quadrature.h>

#include <deal.II/lac/full_matrix.h>

#include "base/simd.h"

namespace DGDissipation::internal
{
  /// Between the values of one component in the nodes of a cell and in the points of a rule.
  class NodeTransfer
  {
  public:
    NodeTransfer(unsigned int dim, unsigned int n_nodes, const dealii::Quadrature<1> &rule);

    /// Interpolates.
    void
    to_points(const Simd *in, Simd *out);

    /// Projects on the unit cell with that rule. With as many points as nodes it is the inverse of
    /// to_points().
    void
    to_nodes(const Simd *in, Simd *out);

    /// The transpose of to_nodes().
    void
    integrals_to_points(const Simd *in, Simd *out);

  private:
    void
    apply(const dealii::FullMatrix<double> &matrix, bool transpose, const Simd *in, Simd *out);

    const unsigned int          dim;
    const bool                  is_identity;
    dealii::FullMatrix<double>  interpolation, projection;
    dealii::AlignedVector<Simd> scratch;
  };
} // namespace DGDissipation::internal

#endif
