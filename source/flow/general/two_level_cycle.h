#ifndef dg_dissipation_flow_general_two_level_cycle_h
#define dg_dissipation_flow_general_two_level_cycle_h

#include <algorithm>

#include "flow/general/coarse_correction.h"
#include "flow/iterative/linear_solvers.h"

namespace DGDissipation::internal
{
  /// A V-cycle for a matrix that acts as a Laplacian: Chebyshev smoothing around a
  /// CoarseCorrection.
  template <int dim>
  class TwoLevelCycle
  {
  public:
    /// @p noise is any rough vector of the fine level.
    TwoLevelCycle(PreconditionedMatrix                         matrix,
                  std::unique_ptr<const CoarseCorrection<dim>> coarse,
                  const NodalVector                           &noise,
                  const unsigned int                           smoothing_degree,
                  const double                                 smoothing_range)
      : fine(std::move(matrix))
      , coarse(std::move(coarse))
      , rhs(noise)
      , solution(noise)
      , residual(noise)
    {
      // The smoothers invert blocks, so the eigenvalue is below one only if the matrix is zero.
      const double highest = std::max(1., fine.largest_eigenvalue(noise));
      smoothing            = {smoothing_degree, highest / smoothing_range, highest};
    }

    /// The vectors may have other ghost entries than those of the fine level.
    void
    vmult(NodalVector &dst, const NodalVector &src) const
    {
      rhs.copy_locally_owned_data_from(src);
      fine.relax(solution, rhs, smoothing, true);
      fine.matrix(residual, solution);
      residual.sadd(-1, 1, rhs);
      coarse->add_to(solution, residual);
      fine.relax(solution, rhs, smoothing, false);
      dst.copy_locally_owned_data_from(solution);
    }

  private:
    const PreconditionedMatrix                         fine;
    const std::unique_ptr<const CoarseCorrection<dim>> coarse;
    PreconditionedMatrix::Chebyshev                    smoothing;

    mutable NodalVector rhs, solution, residual;
  };
} // namespace DGDissipation::internal

#endif
