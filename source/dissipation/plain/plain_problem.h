#ifndef dg_dissipation_dissipation_plain_plain_problem_h
#define dg_dissipation_dissipation_plain_plain_problem_h

#include <dg_dissipation/dissipation/lifting_space.h>

#include <memory>
#include <vector>

#include "base/semidefinite_factor.h"
#include "dissipation/plain/plain_mesh.h"

namespace DGDissipation::internal
{
  /**
   * The problem (nu C L, T)_K = l(T) on a cell of a PlainMesh, with dense matrices. The tensors T
   * are e_c (x) t_a, and L has a vector of coefficients for each t_a.
   */
  template <int dim>
  class PlainProblem
  {
  public:
    using Cell         = typename PlainMesh<dim>::Cell;
    using Coefficients = typename PointSet<dim>::Coefficients;

    /// Without a @p lifting, the t_a are the shape functions times the e_j, and the weight nu C is
    /// left out.
    PlainProblem(const std::optional<LiftingSpace> lifting,
                 const Stress                      stress,
                 const bool                        has_viscosity)
      : lifting(lifting)
      , stress(lifting ? stress : Stress::gradient)
      , has_viscosity(lifting && has_viscosity)
    {}

    /// The number of the t_a.
    unsigned int
    size(const Cell &cell) const
    {
      return (lifting == LiftingSpace::gradient ? 1 : dim) * cell.shapes->n_functions();
    }

    /// Adds the weight of point @p q times nu C @p tensor : T to a @p load.
    void
    add_load(const PointSet<dim>          &set,
             unsigned int                  q,
             const dealii::Tensor<2, dim> &tensor,
             Coefficients                 &load) const;

    /// Cells that are translations of each other share one, unless the viscosity counts.
    std::shared_ptr<const SemidefiniteFactor>
    factorize(const Cell &cell);

    void
    solve(const SemidefiniteFactor &factor, Coefficients &load) const;

    dealii::Tensor<2, dim>
    evaluate(const Cell &cell, const Coefficients &x, unsigned int q) const;

    /// C_K.
    double
    trace_constant(const Cell &cell);

  private:
    /// The t_a in one point.
    void
    tabulate(const PointSet<dim> &set, unsigned int q, Coefficients &basis) const;

    /// Of the t_a, or of all T if the stress couples the components. With a @p face_weight, of C T
    /// n on that face.
    void
    add_products(const PointSet<dim>        &set,
                 std::optional<double>       face_weight,
                 dealii::FullMatrix<double> &matrix) const;

    unsigned int
    matrix_size(const Cell &cell) const
    {
      return lifting ? size(cell) * (stress == Stress::gradient ? 1 : dim) :
                       cell.shapes->n_functions();
    }

    const std::optional<LiftingSpace> lifting;
    const Stress                      stress;
    const bool                        has_viscosity;
    std::map<std::pair<const ShapeTable<dim> *, std::vector<double>>,
             std::shared_ptr<const SemidefiniteFactor>>
      known;
  };

  /// Collective. trace_constants() on a PlainMesh.
  template <int dim>
  dealii::Vector<double>
  plain_trace_constants(const Mappings<dim>           &mappings,
                        const dealii::DoFHandler<dim> &dof_handler,
                        const ViscousForm<dim>        &form,
                        LiftingSpace                   lifting);
} // namespace DGDissipation::internal

#endif
