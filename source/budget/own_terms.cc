#include "budget/own_terms.h"

#include "dissipation/lifted_form.h"
#include "terms/convection.h"
#include "terms/convective_form.h"
#include "terms/penalty_form.h"

namespace DGDissipation::internal
{
  template <int dim>
  NodalVector
  integrate_transfer(const BrokenSpace<dim> &space, const NodalVector &u)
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

    return space.copy_of(integrals);
  }


  template <int dim>
  NodalVector
  integrate_physical(const NodalPostprocessor<dim> &postprocessor,
                     const LiftingSpace             lifting,
                     const NodalVector             &u)
  {
    const NodalForm<dim> &form = postprocessor.form;
    NodalVector           result;
    form.space.initialize_vector(result);
    if (form.traits.has_own_lifting())
      {
        std::vector<NodalVector> flux;
        postprocessor.compute(u, nullptr, &flux, true);
        test_with_own_flux(form, flux, result);
      }
    else
      LiftedForm<dim>(form, lifting).apply_add(result, u, [](auto, const auto &, auto &) {});
    result *= form.form.viscosity;
    return result;
  }


  template <int dim>
  NodalVector
  integrate_numerical(const NodalForm<dim> &form, const NodalVector &u, const NodalVector &physical)
  {
    NodalVector result;
    form.space.initialize_vector(result);
    if (!form.traits.has_own_lifting())
      {
        form.apply_add(result, u, 1);
        return result -= physical;
      }

    // The penalty of LDG. A boundary face is half a face with twice the jump.
    PenaltyForm<dim>   penalty(form.space, form.form);
    const unsigned int n_points = form.space.matrix_free().get_n_q_points_face();
    penalty.jump.reinit(form.tau.size(), n_points);
    penalty.normal_jump.reinit(form.tau.size(), n_points);
    for (unsigned int batch = 0; batch < form.tau.size(); ++batch)
      for (unsigned int q = 0, n_sides = form.space.n_sides(batch); q < n_points; ++q)
        {
          for (unsigned int side = 0; side < n_sides; ++side)
            penalty.jump(batch, q) +=
              form.material.on_face(batch, side).weigh(form.tau[batch][side], q) * (0.5 / n_sides);
          penalty.normal_jump(batch, q) =
            (form.form.normal_penalty_factor - 1) * penalty.jump(batch, q);
        }
    penalty.apply_add(result, u, form.form.viscosity);
    return result;
  }


  template <int dim>
  ProfileSample
  sample_split(const NodalPostprocessor<dim> &postprocessor, const NodalVector &u)
  {
    ProfileSample   sample;
    const FullSplit split      = postprocessor.compute(u, nullptr, &sample.lifted_flux);
    sample.losses["numerical"] = split.numerical_per_cell;
    if (postprocessor.form.material.is_variable() || postprocessor.form.space.is_lumped())
      sample.losses["physical"] = split.physical_per_cell;
    return sample;
  }


  template NodalVector
  integrate_transfer(const BrokenSpace<2> &, const NodalVector &);
  template NodalVector
  integrate_physical(const NodalPostprocessor<2> &, LiftingSpace, const NodalVector &);
  template NodalVector
  integrate_numerical(const NodalForm<2> &, const NodalVector &, const NodalVector &);
  template ProfileSample
  sample_split(const NodalPostprocessor<2> &, const NodalVector &);
  template NodalVector
  integrate_transfer(const BrokenSpace<3> &, const NodalVector &);
  template NodalVector
  integrate_physical(const NodalPostprocessor<3> &, LiftingSpace, const NodalVector &);
  template NodalVector
  integrate_numerical(const NodalForm<3> &, const NodalVector &, const NodalVector &);
  template ProfileSample
  sample_split(const NodalPostprocessor<3> &, const NodalVector &);
} // namespace DGDissipation::internal
