#include "budget/own_terms.h"
#include "base/evaluator.h"
#include "base/lanes.h"
#include "dissipation/lifted_form.h"
#include "terms/convection.h"
#include "terms/convective_form.h"

namespace DGDissipation::internal
{
  template <int dim>
  double
  integrate_product(const BrokenSpace<dim> &space, const NodalVector *a, const NodalVector *b)
  {
    const auto &loops = space.matrix_free();
    double      sum   = 0;
    dispatch_components<dim>(space.local_space, [&](const auto n_components) {
      CellEvaluator<dim, decltype(n_components)::value> first(space), other(space);
      auto                                             &second = a == b ? first : other;
      for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
        {
          first.reinit(batch);
          if (a != nullptr)
            first.gather_evaluate(*a, dealii::EvaluationFlags::values);
          if (a != b)
            {
              second.reinit(batch);
              second.gather_evaluate(*b, dealii::EvaluationFlags::values);
            }
          Simd product = 0.;
          for (unsigned int q = 0; q < first.n_q_points; ++q)
            product += a != nullptr ?
                         first.JxW(q) * inner(first.get_value(q), second.get_value(q)) :
                         first.JxW(q);
          sum += sum_lanes(product, loops.n_active_entries_per_cell_batch(batch));
        }
    });
    return dealii::Utilities::MPI::sum(sum, space.communicator());
  }


  template <int dim>
  NodalVector
  transfer_field(const BrokenSpace<dim> &space, const Lattice &lattice, const NodalVector &u)
  {
    typename BrokenSpace<dim>::AdditionalData data;
    data.n_q_points_1d = {static_cast<unsigned int>(
      n_convection_points(space.local_space.raviart_thomas, space.local_space.degree))};
    data.nodal_dofs    = space.nodal_dofs;
    const BrokenSpace<dim> fine(
      space.mapping, space.dof_handler.get_triangulation(), space.local_space, data);

    NodalVector integrals;
    fine.initialize_vector(integrals);
    ConvectiveForm<dim>{fine, 0, 0}.apply_add(integrals, fine.copy_of(u), -1);
    lattice.divide_by_mass(integrals);
    return space.copy_of(integrals);
  }


  template <int dim>
  NodalVector
  physical_field(const NodalForm<dim> &form,
                 const LiftingSpace    lifting,
                 const Lattice        &lattice,
                 const NodalVector    &u)
  {
    NodalVector result;
    form.space.initialize_vector(result);
    LiftedForm<dim>(form, lifting).apply_add(result, u, [](auto, const auto &, auto &) {});
    lattice.divide_by_mass(result);
    result *= form.form.viscosity;
    return result;
  }


  template <int dim>
  ProfileSample
  sample_split(const NodalPostprocessor<dim> &postprocessor, const NodalVector &u)
  {
    ProfileSample          sample;
    const NodalDissipation split = postprocessor.compute(u, nullptr, &sample.lifted_flux);
    sample.losses["numerical"]   = split.numerical_per_cell;
    if (postprocessor.form.material.is_variable())
      sample.losses["physical"] = split.physical_per_cell;
    return sample;
  }


  template double
  integrate_product(const BrokenSpace<2> &, const NodalVector *, const NodalVector *);
  template NodalVector
  transfer_field(const BrokenSpace<2> &, const Lattice &, const NodalVector &);
  template NodalVector
  physical_field(const NodalForm<2> &, LiftingSpace, const Lattice &, const NodalVector &);
  template ProfileSample
  sample_split(const NodalPostprocessor<2> &, const NodalVector &);
  template double
  integrate_product(const BrokenSpace<3> &, const NodalVector *, const NodalVector *);
  template NodalVector
  transfer_field(const BrokenSpace<3> &, const Lattice &, const NodalVector &);
  template NodalVector
  physical_field(const NodalForm<3> &, LiftingSpace, const Lattice &, const NodalVector &);
  template ProfileSample
  sample_split(const NodalPostprocessor<3> &, const NodalVector &);
} // namespace DGDissipation::internal
