#ifndef dg_dissipation_flow_mapped_mapped_box_h
#define dg_dissipation_flow_mapped_mapped_box_h

#include <deal.II/base/function.h>

#include "flow/box/simd/matrix.h"
#include "flow/equations/discretization.h"
#include "flow/iterative/mass.h"
#include "flow/mapped/point_values.h"

namespace DGDissipation::internal::mapped
{
  template <int dim>
  using Vector = box::Line<dim>;

  using box::make_line, box::make_matrix, box::Matrix, box::read;

  /**
   * The cells of a mapped box, and the velocities on them with their mass matrix. A vector has the
   * entries of a nodal one, batch by batch.
   *
   * Only the mass matrix is stored. The terms need the Jacobian and its derivatives in several sets
   * of points, and compute them from the #nodes about as fast as the memory could deliver them.
   */
  template <int dim>
  class MappedBox final : public Mass
  {
  public:
    explicit MappedBox(const Discretization<dim> &discretization);

    /// See FlowSystem::project_function().
    void
    project_function(NodalVector &u, const dealii::Function<dim> &function) const;

    /// Multiplies the values of a batch by Piola::metric(), with @p factors on both sides.
    void
    apply_metric(std::size_t batch, const Vector<dim> &factors, Pack *values) const;

    void
    vmult(NodalVector &dst, const NodalVector &src) const override;

    void
    apply_inverse(NodalVector &dst, const NodalVector &src) const override;

    double
    inner_product(const NodalVector &u, const NodalVector &v) const override;

    /// The same on the cells of a batch, whose values start at @p u and @p v.
    Pack
    inner_product(std::size_t batch, const Pack *u, const Pack *v) const;

    /// Collective. Throws RunError unless the cell problems of all ranks are @p solved.
    void
    require(bool solved) const;

    const box::BoxCells    cells;
    const box::CellLayout &layout    = cells.layout;
    const SchemeSettings  &scheme    = cells.data.scheme;
    const std::size_t      n_batches = cells.grid.n_batches(), size = layout.nodal_size();
    const std::ptrdiff_t   n_nodes = layout.n_nodes();

    /// The images of this many Gauss points per axis, from the cell's first one. The component runs
    /// fastest.
    const int                n_mapped_1d;
    std::vector<Pack>        nodes;
    std::vector<Vector<dim>> origins;

    /// det(J) in the nodes of the velocity, and by batch |K| and resolved_length().
    std::vector<Pack> determinants, volumes, resolutions;

  private:
    /// Calls function(q, its weight, the mass matrix over that) in each node of a batch.
    template <typename Function>
    void
    for_each_mass(std::size_t batch, const Function &function) const;

    /// dst = function(weight, mass matrix, src) in each node.
    template <typename Function>
    void
    transform(NodalVector &dst, const NodalVector &src, const Function &function) const;

    /// The upper triangle of Piola::metric() in each node.
    std::vector<Pack>   metrics;
    std::vector<double> weights;
  };
} // namespace DGDissipation::internal::mapped

#endif
