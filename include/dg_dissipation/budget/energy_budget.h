#ifndef dg_dissipation_budget_energy_budget_h
#define dg_dissipation_budget_energy_budget_h

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/mapping.h>

#include <deal.II/hp/mapping_collection.h>

#include <dg_dissipation/base/operator_access.h>
#include <dg_dissipation/budget/budget_row.h>
#include <dg_dissipation/budget/loss_form.h>
#include <dg_dissipation/budget/verdict.h>
#include <dg_dissipation/dissipation/lifting_space.h>
#include <dg_dissipation/viscous/viscous_form.h>

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace DGDissipation
{
  /// What an operator of the caller writes into its result.
  enum class TermVector
  {
    /// @f$r_i = c(u, \varphi_i)@f$. Constrained entries must be zero.
    integrals,

    /// @f$M^{-1} r@f$. Constrained entries must hold their values.
    field
  };

  /**
   * Keeps the energy budget of a solver for
   * @f[ M \frac{du}{dt} + \nu a_h(u, \cdot) + \sum_j r_j(u) = f @f]
   * by term, by wave number and by distance from the wall, and writes it into a folder that
   * `taylor_green_plot` draws:
   * @code
   * EnergyBudget<dim> budget(mapping, dof_handler, form, "results/mine");
   * budget.add_term("convective", [&](auto &r, const auto &u) { apply_convection(r, u); });
   * budget.record(time, solution); // In the time loop.
   * pcout << budget.verdict();
   * @endcode
   * The terms @f$r_j@f$ are optional. What is not given stays in BudgetRow::remainder, and
   * BudgetRow::numerical_total and the verdict count it all the same.
   *
   * The files are complete after each call. The first call that writes moves those of an earlier
   * run into the subfolder `earlier_1`, `earlier_2` and so on.
   *
   * Elements, vectors and errors are as for DissipationPostprocessor, in two or three dimensions
   * and without Scheme::hdg. A call that is refused changes nothing. All functions but rows() and
   * verdict() are collective, and one thread at a time may call them.
   */
  template <int dim>
  class EnergyBudget
  {
    static_assert(dim == 2 || dim == 3, "EnergyBudget needs two or three dimensions.");

  public:
    /// The vector class that operators take, unless another is named.
    using DefaultVector = dealii::LinearAlgebra::distributed::Vector<double>;

    /// The first three arguments and the last are those of DissipationPostprocessor.
    EnergyBudget(const dealii::Mapping<dim>    &mapping,
                 const dealii::DoFHandler<dim> &dof_handler,
                 const ViscousForm<dim>        &form,
                 const std::string             &directory,
                 LiftingSpace                   lifting = LiftingSpace::gradient);

    /// The same with a mapping for each element.
    EnergyBudget(const dealii::hp::MappingCollection<dim> &mappings,
                 const dealii::DoFHandler<dim>            &dof_handler,
                 const ViscousForm<dim>                   &form,
                 const std::string                        &directory,
                 LiftingSpace                              lifting = LiftingSpace::gradient);

    /// Takes over the data of @p other.
    EnergyBudget(EnergyBudget &&other) noexcept;

    /// Takes over the data of @p other.
    EnergyBudget &
    operator=(EnergyBudget &&other) noexcept;

    ~EnergyBudget();

    /// Goes on with the same terms and rows after the mesh or the element has changed.
    void
    reinit(const dealii::Mapping<dim>    &mapping,
           const dealii::DoFHandler<dim> &dof_handler,
           const ViscousForm<dim>        &form);

    /// The same with a mapping for each element.
    void
    reinit(const dealii::hp::MappingCollection<dim> &mappings,
           const dealii::DoFHandler<dim>            &dof_handler,
           const ViscousForm<dim>                   &form);

    /**
     * Adds a column with the loss @f$u \cdot r@f$. `apply(r, u)` gets the recorded solution and a
     * vector of zeros, both of the class @p VectorType. Only the velocity's entries count. With a
     * @p loss, the term also has a place in losses_per_cell() and in the profiles.
     *
     * A @p name has letters, digits and underscores, and is none of BudgetRow's. Three have a
     * meaning. The verdict does not hold `model` against the scheme. By wave number, `convective`
     * is parted from the transfer. And `viscous`, your own viscous operator, gives the column
     * `viscous_remainder`: what it takes beyond the form. Terms come before the first record, or
     * load().
     */
    template <typename VectorType = DefaultVector>
    void
    add_term(const std::string                      &name,
             const internal::OperatorOn<VectorType> &apply,
             const std::optional<LossForm<dim>>     &loss   = std::nullopt,
             const TermVector                        result = TermVector::integrals)
    {
      add(name, internal::erase_vector_type<VectorType>(apply), loss, result);
    }

    /// The same without a loss by cell.
    template <typename VectorType = DefaultVector>
    void
    add_term(const std::string                      &name,
             const internal::OperatorOn<VectorType> &apply,
             const TermVector                        result)
    {
      add_term<VectorType>(name, apply, std::nullopt, result);
    }

    /// Adds a term that is all in its @p loss, as a penalty is, and so needs no operator.
    void
    add_term(const std::string &name, const LossForm<dim> &loss);

    /**
     * Adds @f$u \cdot f@f$ to BudgetRow::power_input, where `apply(f, u)` is as for add_term().
     * The power of ViscousForm::dirichlet_values needs no call.
     */
    template <typename VectorType = DefaultVector>
    void
    add_force(const internal::OperatorOn<VectorType> &apply,
              const TermVector                        result = TermVector::integrals)
    {
      add(std::nullopt, internal::erase_vector_type<VectorType>(apply), std::nullopt, result);
    }

    /**
     * Makes each row from @p start_time on a sample of `statistics.csv`, which averages over time
     * and over the periodic axes along which the geometry does not change. The mesh must be a box,
     * which may be graded and mapped. If more is left than a profile between plane walls, there are
     * also `statistics.vtu` and `walls.csv`. Spectra from then on are averaged in
     * `mean_spectral_budget.csv`. Another start time than that of the present averages drops them.
     */
    void
    average_from(double start_time);

    /// Makes the next record write the averages at these values of x to `stations.csv`.
    void
    set_stations(const std::vector<double> &stations);

    /**
     * Adds a pressure to the averages: this @p component of a vector on the same mesh, which may be
     * the solution. Each sample reads it, so both objects must last. Call it before the first
     * sample.
     */
    template <typename VectorType>
    void
    average_pressure(const dealii::DoFHandler<dim> &dof_handler,
                     const VectorType              &pressure,
                     const unsigned int             component = 0)
    {
      set_pressure(dof_handler, internal::reader_of(pressure), component);
    }

    /**
     * Adds a row to `dissipation.csv`. The times must rise. @f$dK/dt@f$ is the slope of the
     * parabola through this row and its two neighbors, so the next call improves it, and a single
     * row has none.
     */
    template <typename VectorType>
    void
    record(const double time, const VectorType &solution)
    {
      add_row(time, internal::SolutionView(solution), {});
    }

    /// The same with @f$dK/dt = (u, du/dt)@f$, from the field @p time_derivative.
    template <typename VectorType>
    void
    record(const double time, const VectorType &solution, const VectorType &time_derivative)
    {
      add_row(time, internal::SolutionView(solution), internal::reader_of(time_derivative));
    }

    /**
     * Adds the budget by wave number to `spectral_budget.csv` and `spectral_remainder.csv`. The
     * mesh must be a box of equal cells, periodic or between free-slip walls, and the times must
     * rise. On a continuous or Raviart-Thomas element each operator must give a TermVector::field.
     */
    template <typename VectorType>
    void
    record_spectrum(const double time, const VectorType &solution)
    {
      add_shells(time, internal::SolutionView(solution));
    }

    /**
     * The integrals over each cell of `physical`, `numerical` and each term that has a LossForm,
     * by name and then by CellAccessor::active_cell_index(). They are zero on cells of other ranks.
     */
    template <typename VectorType>
    std::map<std::string, dealii::Vector<double>>
    losses_per_cell(const VectorType &solution) const
    {
      return compute_losses(internal::reader_of(solution));
    }

    /// All rows so far, on every rank.
    std::vector<BudgetRow>
    rows() const;

    /// Of all rows so far, on every rank.
    Verdict
    verdict() const;

    /// Stores the rows, the shells and the averages in one file. Call it with your checkpoint.
    void
    save(const std::string &filename) const;

    /**
     * Goes on from save(), on any number of ranks and with the same terms. Later results in the
     * folder are set aside. A record at the time of the last stored one is skipped.
     */
    void
    load(const std::string &filename);

  private:
    /// A force has no name.
    void
    add(const std::optional<std::string>   &name,
        const internal::ErasedOperator     &apply,
        const std::optional<LossForm<dim>> &loss,
        TermVector                          result);

    void
    add_row(double                        time,
            const internal::SolutionView &solution,
            const internal::VectorReader &time_derivative);

    void
    set_pressure(const dealii::DoFHandler<dim> &dof_handler,
                 const internal::VectorReader  &reader,
                 unsigned int                   component);

    void
    add_shells(double time, const internal::SolutionView &solution);

    std::map<std::string, dealii::Vector<double>>
    compute_losses(const internal::VectorReader &solution) const;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace DGDissipation

#endif
