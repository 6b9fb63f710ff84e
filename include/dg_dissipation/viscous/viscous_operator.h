#ifndef dg_dissipation_viscous_viscous_operator_h
#define dg_dissipation_viscous_viscous_operator_h

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/mapping.h>

#include <deal.II/lac/affine_constraints.h>

#include <dg_dissipation/base/compatibility.h>
#include <dg_dissipation/base/vector_access.h>
#include <dg_dissipation/viscous/viscous_form.h>

#include <memory>

namespace DGDissipation
{
  /**
   * The matrix @f$A_{ij} = \nu a_h(\varphi_j, \varphi_i)@f$ of a ViscousForm with zero Dirichlet
   * data, applied without storing it. For HDG it is the Schur complement that remains when the
   * trace is eliminated. It is symmetric except for NIP, and works in deal.II's solvers.
   * LDG, BR2 and HDG on @f$Q_k@f$ are refused, and so are simplices, cells with different elements,
   * hanging nodes on periodic faces, ViscousForm::wall_stress and ConservedVariables.
   *
   * Otherwise, elements, vectors and errors are as for DissipationPostprocessor. Rows and columns
   * of components other than the velocity are zero. All functions but m() and n() are collective.
   */
  template <int dim>
  class ViscousOperator : public internal::compatibility::Observable
  {
  public:
    /**
     * The @p mapping and the @p dof_handler must outlive this object. The @p constraints must be
     * closed and cover the locally relevant unknowns. They are applied without their
     * inhomogeneities, and a constrained row is that of the identity.
     */
    ViscousOperator(
      const dealii::Mapping<dim>              &mapping,
      const dealii::DoFHandler<dim>           &dof_handler,
      const ViscousForm<dim>                  &form,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

    ~ViscousOperator() override;

    /// The number of rows.
    dealii::types::global_dof_index
    m() const;

    /// The number of columns.
    dealii::types::global_dof_index
    n() const;

    /// Sets @p dst to @f$A@f$ times @p src.
    template <typename VectorType>
    void
    vmult(VectorType &dst, const VectorType &src) const
    {
      multiply(internal::writer_of(dst), internal::reader_of(src));
    }

    /// Fills a vector that has its size already with the diagonal of @f$A@f$.
    template <typename VectorType>
    void
    compute_diagonal(VectorType &diagonal) const
    {
      write_diagonal(internal::writer_of(diagonal));
    }

    /**
     * Fills a vector that has its size already with what ViscousForm::dirichlet_values add to the
     * right-hand side of a linear system.
     */
    template <typename VectorType>
    void
    compute_boundary_load(VectorType &load) const
    {
      write_boundary_load(internal::writer_of(load));
    }

  private:
    void
    multiply(const internal::VectorWriter &dst, const internal::VectorReader &src) const;

    void
    write_diagonal(const internal::VectorWriter &dst) const;

    void
    write_boundary_load(const internal::VectorWriter &dst) const;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace DGDissipation

#endif
