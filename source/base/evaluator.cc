#include "base/evaluator.h"

namespace DGDissipation::internal
{
  // The base class takes (interior, dof_no, quad_no) on faces and (dof_no, quad_no, component) on
  // cells.
  template <int dim, int n_components, bool is_face>
  Evaluator<dim, n_components, is_face>::Evaluator(const BrokenSpace<dim> &space,
                                                   const unsigned int      quadrature,
                                                   const bool              interior)
    : Base(space.matrix_free(),
           is_face && interior,
           is_face ? 0 : quadrature,
           is_face ? quadrature : 0)
    , map(space.piola_map(quadrature))
  {}

  template <int dim, int n_components, bool is_face>
  void
  Evaluator<dim, n_components, is_face>::reinit(const unsigned int batch)
  {
    Base::reinit(batch);
    if (map != nullptr)
      piola = is_face ? map->on_face(batch, this->is_interior_face()) : map->on_cell(batch);
  }

  template <int dim, int n_components, bool is_face>
  void
  Evaluator<dim, n_components, is_face>::read_dof_values(const NodalVector &src)
  {
    Base::read_dof_values(src);
  }

  template <int dim, int n_components, bool is_face>
  void
  Evaluator<dim, n_components, is_face>::distribute_local_to_global(NodalVector &dst) const
  {
    Base::distribute_local_to_global(dst);
  }

  template <int dim, int n_components, bool is_face>
  void
  Evaluator<dim, n_components, is_face>::set_dof_values(NodalVector &dst) const
  {
    Assert(!is_face, dealii::ExcMessage("Several faces share the values of a cell."));
    Base::set_dof_values(dst);
  }

  template <int dim, int n_components, bool is_face>
  void
  Evaluator<dim, n_components, is_face>::evaluate(const Flags flags, const Simd *nodal_values)
  {
    Base::evaluate(nodal_values != nullptr ? nodal_values : begin_dof_values(), unit_flags(flags));
  }

  template <int dim, int n_components, bool is_face>
  void
  Evaluator<dim, n_components, is_face>::integrate(const Flags flags, Simd *nodal_values)
  {
    // deal.II 9.4 tests with the values on a face in one dimension even if it is not asked to.
    if (is_face && dim == 1 && (flags & dealii::EvaluationFlags::values) == 0)
      this->begin_values()[0] = 0.;
    Base::integrate(unit_flags(flags), nodal_values != nullptr ? nodal_values : begin_dof_values());
  }

  template <int dim, int n_components, bool is_face>
  typename Evaluator<dim, n_components, is_face>::Flags
  Evaluator<dim, n_components, is_face>::unit_flags(const Flags flags) const
  {
    return piola.gradients != nullptr ? flags | dealii::EvaluationFlags::values : flags;
  }

  template class Evaluator<1, 1, false>;
  template class Evaluator<2, 1, false>;
  template class Evaluator<2, 2, false>;
  template class Evaluator<3, 1, false>;
  template class Evaluator<3, 3, false>;
  template class Evaluator<1, 1, true>;
  template class Evaluator<2, 1, true>;
  template class Evaluator<2, 2, true>;
  template class Evaluator<3, 1, true>;
  template class Evaluator<3, 3, true>;
} // namespace DGDissipation::internal
