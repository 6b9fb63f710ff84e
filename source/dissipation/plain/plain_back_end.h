#ifndef dg_dissipation_dissipation_plain_plain_back_end_h
#define dg_dissipation_dissipation_plain_plain_back_end_h

#include <functional>
#include <memory>
#include <vector>

#include "base/fingerprint.h"
#include "dissipation/back_end.h"
#include "dissipation/plain/plain_problem.h"
#include "viscous/numerical_trace.h"

namespace DGDissipation::internal
{
  /// The BackEnd for any cell and any element on each. It takes one cell at a time.
  template <int dim>
  class PlainBackEnd final : public BackEnd<dim>
  {
  public:
    PlainBackEnd(const Mappings<dim>           &mappings,
                 const dealii::DoFHandler<dim> &dof_handler,
                 const ViscousForm<dim>        &form,
                 LiftingSpace                   lifting);

    void
    import(const VectorReader &reader) override;

    FullSplit
    split(const SuppliedTrace<dim> &trace) override;

    LiftedFlux<dim>
    lifted_flux(const SuppliedTrace<dim> &trace) override;

    double
    work() override;

    double
    volume() const override;

    double
    kinetic_energy() const override;

    GhostedField &
    field() override
    {
      return *mesh.field;
    }

    std::optional<double>
    energy_rate(bool are_integrals) override;

    /// The solution in one point of a side.
    struct FaceValues
    {
      dealii::Tensor<1, dim> inside;

      /// u+ - u-. On the boundary it is u - g, in the components that have a condition.
      dealii::Tensor<1, dim> jump;

      dealii::Tensor<1, dim> dirichlet_value;
    };

    /// For a side of @p on, which is #mesh or has other points on the same cells. It calls the
    /// caller's functions.
    std::vector<FaceValues>
    face_values(const PlainMesh<dim>                        &on,
                const typename PlainMesh<dim>::Side         &side,
                const typename PlainMesh<dim>::Coefficients &u) const;

    const Mappings<dim> mappings;

    /// The entries of field() at the last import(), with the ghosts.
    std::vector<double> solution;

  private:
    using Cell         = typename PlainMesh<dim>::Cell;
    using Side         = typename PlainMesh<dim>::Side;
    using Coefficients = typename PlainMesh<dim>::Coefficients;

    /// Gets C sigma in the points of a cell.
    using FluxVisitor =
      std::function<void(const Cell &, const std::vector<dealii::Tensor<2, dim>> &)>;

    struct SideCoefficients
    {
      double tau = 0, trace_factor = 1;
    };

    void
    compute_penalties();

    BoundaryTrace<dim>
    boundary_of(const Side &side) const;

    FullSplit
    compute(const SuppliedTrace<dim> &trace, const FluxVisitor &visitor);

    /// Adds the terms of one side to @p sums and to the @p load of the lifting. Returns its penalty
    /// and consistency term.
    std::array<double, 2>
    add_side(const Side             &side,
             const SideCoefficients &coefficients,
             const Coefficients     &u,
             Coefficients           &load,
             SplitSums              &sums) const;

    /// Returns whether the lifting was found.
    bool
    add_cell(unsigned int number, SplitSums &sums, const FluxVisitor &visitor);

    double
    product_with(const double *values) const;

    using BackEnd<dim>::form;
    const SchemeTraits     traits;
    PlainMesh<dim>         mesh;
    const Fingerprint<dim> fingerprint;
    PlainProblem<dim>      problem;

    /// By cell. The factors are null if they change with the viscosity.
    std::vector<std::vector<SideCoefficients>>             side_coefficients;
    std::vector<std::shared_ptr<const SemidefiniteFactor>> factors;

    /// Made on first use.
    std::shared_ptr<dealii::DoFHandler<dim>> flux_dofs;
  };
} // namespace DGDissipation::internal

#endif
