#ifndef dg_dissipation_flow_iterative_mass_h
#define dg_dissipation_flow_iterative_mass_h

#include "base/broken_space.h"

namespace DGDissipation::internal
{
  /**
   * The mass matrix of a velocity, integrated in the nodes. It is diagonal, except that the Piola
   * map couples the components in each node.
   */
  class Mass
  {
  public:
    virtual ~Mass() = default;

    /// The two vectors may be the same.
    virtual void
    vmult(NodalVector &dst, const NodalVector &src) const = 0;

    virtual void
    apply_inverse(NodalVector &dst, const NodalVector &src) const = 0;

    virtual double
    inner_product(const NodalVector &u, const NodalVector &v) const = 0;
  };
} // namespace DGDissipation::internal

#endif
