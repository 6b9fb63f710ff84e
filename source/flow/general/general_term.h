#ifndef dg_dissipation_flow_general_general_term_h
#define dg_dissipation_flow_general_general_term_h

#include "base/broken_space.h"
#include "terms/boundary_exchange.h"

namespace DGDissipation::internal
{
  /// One Term, as the general system computes it.
  class GeneralTerm
  {
  public:
    virtual ~GeneralTerm() = default;

    /// See FlowSystem::update_coefficients(). Until the first call, the coefficients are one.
    virtual void
    update_coefficients(const NodalVector & /*u*/, double /*time*/)
    {}

    /**
     * dst += factor (the term, applied to u and tested with the nodal basis), and likewise for the
     * @p exchange. Without that, a stiff term has g = 0.
     */
    virtual void
    apply_add(NodalVector       &dst,
              const NodalVector &u,
              double             factor,
              BoundaryExchange  *exchange) const = 0;

    /**
     * Of a term with TermDefinition::is_other_loss(): adds what it takes from @p u on each cell to
     * a cell vector. The two cells of a face share its loss evenly. @p u has its ghost values.
     */
    virtual void
    add_cell_losses(NodalVector & /*losses*/, const NodalVector & /*u*/) const
    {}

    /// Of a stiff term. Its spectral radius is at most this times that for coefficients of one.
    virtual double
    largest_coefficient() const
    {
      return 1;
    }

    /// Of an explicit term: an upper estimate of the spectral radius of its linearization at @p u.
    virtual double
    explicit_radius(const NodalVector & /*u*/) const
    {
      return 0;
    }
  };
} // namespace DGDissipation::internal

#endif
