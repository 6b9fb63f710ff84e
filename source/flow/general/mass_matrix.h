#ifndef dg_dissipation_flow_general_mass_matrix_h
#define dg_dissipation_flow_general_mass_matrix_h

#include <deal.II/base/function.h>

#include <vector>

#include "flow/iterative/mass.h"

namespace DGDissipation::internal
{
  /// The Mass on nodal vectors.
  template <int dim>
  class MassMatrix final : public Mass
  {
  public:
    explicit MassMatrix(const BrokenSpace<dim> &space);

    void
    vmult(NodalVector &dst, const NodalVector &src) const override;

    void
    apply_inverse(NodalVector &dst, const NodalVector &src) const override;

    double
    inner_product(const NodalVector &u, const NodalVector &v) const override;

    /// dst = M src for the entries of the cell at this @p place of a nodal vector.
    void
    vmult_on_cell(const std::size_t place, double *dst, const double *src) const
    {
      multiply_on_cell(forward, place, dst, src);
    }

    /// u = M^-1 (f, .), with k + 8 Gauss points per axis.
    void
    project_function(NodalVector &u, const dealii::Function<dim> &f) const;

    /// Shifts the first component of @p nodal so that its mean over the domain is zero.
    void
    remove_mean_of_first_component(NodalVector &nodal) const;

  private:
    /**
     * The factor in each node: a number, or a symmetric matrix under the Piola map. That has the
     * order of a nodal vector, in which #coupling joins each component to the next one, cyclically.
     */
    struct Factors
    {
      std::vector<double> numbers, diagonal, coupling;
    };

    void
    multiply(const Factors &factors, NodalVector &dst, const NodalVector &src) const;

    void
    multiply_on_cell(const Factors &factors,
                     std::size_t    place,
                     double        *out,
                     const double  *in) const;

    const BrokenSpace<dim> &space;
    const unsigned int      n_nodes_per_cell;

    /// Its numbers are det(J) times the weight, with or without the Piola map.
    Factors forward;
    Factors inverse;
  };

} // namespace DGDissipation::internal

#endif
