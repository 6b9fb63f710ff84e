#ifndef dg_dissipation_viscous_nodal_form_h
#define dg_dissipation_viscous_nodal_form_h

#include <deal.II/base/aligned_vector.h>

#include <dg_dissipation/viscous/viscous_form.h>

#include <array>
#include <memory>

#include "base/broken_space.h"
#include "base/caller_elements.h"
#include "viscous/material.h"
#include "viscous/scheme_traits.h"

namespace DGDissipation::internal
{
  template <int dim>
  class ViscositySampler;

  /// What the BrokenSpace of a form needs. Throws InputError if its number of points is out of
  /// range.
  template <int dim>
  typename BrokenSpace<dim>::AdditionalData
  space_data_of(const ViscousForm<dim> &form, const LocalSpace &space)
  {
    check_n_points(form.n_q_points_1d, space.n_nodes_1d(), dim);
    typename BrokenSpace<dim>::AdditionalData data;
    data.n_q_points_1d = {form.n_q_points_1d};
    data.is_lobatto    = form.quadrature == QuadratureFamily::gauss_lobatto;
    data.with_faces    = traits_of(form.scheme).has_faces() || !form.wall_stress.empty();
    data.with_points   = !form.dirichlet_values.empty() || form.variable_viscosity ||
                       form.stress != Stress::gradient || !form.wall_stress.empty();

    // Rule 1 has the points in which the momentum is divided by the density.
    if (form.conserved)
      data.n_q_points_1d.push_back(0);
    return data;
  }

  /// Values by boundary batch, then by quadrature point. Empty for zeros.
  template <int dim>
  using BoundaryTable = dealii::AlignedVector<dealii::Tensor<1, dim, Simd>>;

  /// The form nu a_h on a BrokenSpace, with the penalty of every face worked out.
  template <int dim>
  class NodalForm
  {
  public:
    /**
     * Collective. Throws InputError if @p form does not fit the space or the mesh. It does not
     * read `n_q_points_1d`, which the space has settled. A variable viscosity is asked for on the
     * cells of @p dof_handler, by default that of the space.
     */
    NodalForm(const BrokenSpace<dim>        &space,
              const ViscousForm<dim>        &form,
              const dealii::DoFHandler<dim> *dof_handler = nullptr);

    ~NodalForm();

    /// Collective. Evaluates a variable viscosity anew, and a penalty that depends on it.
    void
    update_viscosity();

    /// dst = nu a_h(src, .), with zero Dirichlet data. The test functions are all of Q_p.
    void
    vmult(NodalVector &dst, const NodalVector &src) const;

    /// dst += factor nu a_h(src, .), with zero or with the given Dirichlet data.
    void
    apply_add(NodalVector       &dst,
              const NodalVector &src,
              double             factor,
              bool               with_dirichlet_values = false) const;

    /// Replaces the nodal values in an evaluator on @p batch by the cell's part of that.
    template <typename Cell>
    void
    apply_on_cell(Cell &cell, const unsigned int batch, const double factor) const
    {
      cell.evaluate(dealii::EvaluationFlags::gradients);
      material.on_cell(batch).submit(cell, factor * form.viscosity);
      cell.integrate(dealii::EvaluationFlags::gradients);
    }

    /// Collective. Adds the part of the faces.
    void
    add_face_terms(NodalVector       &dst,
                   const NodalVector &src,
                   double             factor,
                   bool               with_dirichlet_values) const;

    const BrokenSpace<dim> &space;
    const ViscousForm<dim>  form;
    const SchemeTraits      traits;
    Material                material;

    /// tau on the interior and the exterior side of each face batch. Empty without face terms.
    dealii::AlignedVector<std::array<Simd, 2>> tau;

    /// See compute_trace_factors().
    dealii::AlignedVector<std::array<Simd, 2>> trace_factors;

    /// Unless empty, these Dirichlet data replace the functions of #form.
    BoundaryTable<dim> given_values;

  private:
    std::unique_ptr<const ViscositySampler<dim>> sampler;

    /// Takes the next sample, so that a refusal leaves #material as it was.
    Material spare;
  };
} // namespace DGDissipation::internal

#endif
