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
  {
    const auto &shape    = this->get_shape_info().data.front();
    has_compiled_kernels = Base::fast_evaluation_supported(shape.fe_degree, shape.n_q_points_1d);
  }

  template <int dim, int n_components, bool is_face>
  void
  Evaluator<dim, n_components, is_face>::reinit(const unsigned int batch)
  {
    Base::reinit(batch);
    is_cartesian = this->get_cell_type() == dealii::internal::MatrixFreeFunctions::cartesian;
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
  Evaluator<dim, n_components, is_face>::evaluate(const Flags       flags,
                                                  const Simd       *nodal_values,
                                                  const Derivatives derivatives)
  {
    const Simd *const source = nodal_values != nullptr ? nodal_values : begin_dof_values();
    const Derivatives needed = unit_derivatives(derivatives);
    if (!prefers_point_kernels(needed))
      Base::evaluate(source, unit_flags(flags));
    else
      PointKernels<dim, is_face>::evaluate(*this, n_components, unit_flags(flags), needed, source);
  }

  template <int dim, int n_components, bool is_face>
  void
  Evaluator<dim, n_components, is_face>::integrate(const Flags       flags,
                                                   Simd             *nodal_values,
                                                   const Derivatives derivatives)
  {
    // deal.II 9.4 tests with the values on a face in one dimension even if it is not asked to.
    if (is_face && dim == 1 && (flags & dealii::EvaluationFlags::values) == 0)
      this->begin_values()[0] = 0.;

    Simd *const       target = nodal_values != nullptr ? nodal_values : begin_dof_values();
    const Derivatives needed = unit_derivatives(derivatives);
    if (!prefers_point_kernels(needed))
      Base::integrate(unit_flags(flags), target);
    else
      PointKernels<dim, is_face>::integrate(*this, n_components, unit_flags(flags), needed, target);
  }

  template <int dim, int n_components, bool is_face>
  typename Evaluator<dim, n_components, is_face>::Flags
  Evaluator<dim, n_components, is_face>::unit_flags(const Flags flags) const
  {
    return piola.gradients != nullptr ? flags | dealii::EvaluationFlags::values : flags;
  }

  template <int dim, int n_components, bool is_face>
  Derivatives
  Evaluator<dim, n_components, is_face>::unit_derivatives(const Derivatives derivatives) const
  {
    return is_face && is_cartesian && piola.gradients == nullptr ? derivatives : Derivatives::all;
  }

  template <int dim, int n_components, bool is_face>
  bool
  Evaluator<dim, n_components, is_face>::prefers_point_kernels(const Derivatives needed) const
  {
    return (!has_compiled_kernels || needed == Derivatives::normal) &&
           PointKernels<dim, is_face>::can_serve(*this);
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
