#ifndef dg_dissipation_budget_host_losses_h
#define dg_dissipation_budget_host_losses_h

#include <dg_dissipation/budget/loss_form.h>

#include <map>
#include <utility>

#include "dissipation/nodal_back_end.h"
#include "dissipation/plain/plain_back_end.h"
#include "terms/penalty_form.h"

namespace DGDissipation::internal
{
  /// Evaluates a LossForm for the solution of a BackEnd. Functions are collective.
  template <int dim>
  class HostLosses
  {
  public:
    explicit HostLosses(BackEnd<dim> &back_end)
      : back_end(back_end)
    {}

    /// Throws InputError unless this @p loss can be evaluated here.
    void
    check(const LossForm<dim> &loss);

    /// By active cell index.
    dealii::Vector<double>
    by_cell(const LossForm<dim> &loss);

    /// For a NodalBackEnd: the form with its coefficients, and the solution as a vector of its
    /// space.
    std::pair<PenaltyForm<dim>, NodalVector>
    tabulate(const LossForm<dim> &loss);

  private:
    /// The viscous form, with the points of @p loss.
    ViscousForm<dim>
    form_for(const LossForm<dim> &loss) const;

    const BrokenSpace<dim> &
    space_for(const NodalBackEnd<dim> &nodal, const LossForm<dim> &loss);

    const PlainMesh<dim> &
    mesh_for(const PlainBackEnd<dim> &plain, const LossForm<dim> &loss);

    BackEnd<dim> &back_end;

    /// By their numbers of points. They are built on first use.
    std::map<unsigned int, BrokenSpace<dim>> spaces;
    std::map<unsigned int, PlainMesh<dim>>   meshes;
  };
} // namespace DGDissipation::internal

#endif
