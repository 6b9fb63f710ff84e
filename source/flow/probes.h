#ifndef dg_dissipation_flow_probes_h
#define dg_dissipation_flow_probes_h

#include <array>
#include <vector>

#include "flow/equations/discretization.h"

namespace DGDissipation::internal
{
  /// Evaluates the solution in fixed points. On a face it takes the mean of the cells that meet
  /// there.
  template <int dim>
  class Probes
  {
  public:
    /// Collective. Throws InputError for a point outside the domain.
    Probes(const Discretization<dim>                &discretization,
           const std::vector<std::array<double, 3>> &points);

    /// Collective. See Measurements::probes, and FlowSystem for the two nodal vectors.
    std::vector<std::array<double, 4>>
    evaluate(const NodalVector &velocity, const NodalVector &pressure) const;

  private:
    /// A point in one cell of this rank.
    struct Hit
    {
      std::size_t probe, place;

      /// The nodal basis there, and the Piola map or the identity.
      std::vector<double>    basis;
      dealii::Tensor<2, dim> to_physical;
    };

    const MPI_Comm   communicator;
    std::vector<Hit> hits;

    /// By probe, over all ranks.
    std::vector<double> n_hits;
  };
} // namespace DGDissipation::internal

#endif
