#ifndef dg_dissipation_viscous_nodal_form_h
#define dg_dissipation_viscous_nodal_form_h

#include <deal.II/base/aligned_vector.h>

#include <dg_dissipation/viscous/viscous_form.h>

#include <array>

#include "base/broken_space.h"

namespace DGDissipation::internal
{
  /// The form nu a_h on a BrokenSpace, with the penalty of every face worked out.
  template <int dim>
  class NodalForm
  {
  public:
    /**
     * Collective. Throws InputError if @p form does not fit the space or the mesh. It does not
     * read `n_q_points_1d`, which the space has settled.
     */
    NodalForm(const BrokenSpace<dim> &space, const ViscousForm<dim> &form);

    /// dst = nu a_h(src, .), with zero Dirichlet data. The test functions are all of Q_p.
    void
    vmult(NodalVector &dst, const NodalVector &src) const;

    /// dst += factor nu a_h(src, .), with zero or with the given Dirichlet data.
    void
    apply_add(NodalVector       &dst,
              const NodalVector &src,
              double             factor,
              bool               with_dirichlet_values = false) const;

    const BrokenSpace<dim> &space;
    const ViscousForm<dim>  form;

    /// tau on the interior and the exterior side of each face batch. Empty without face terms.
    dealii::AlignedVector<std::array<Simd, 2>> tau;
  };
} // namespace DGDissipation::internal

#endif
