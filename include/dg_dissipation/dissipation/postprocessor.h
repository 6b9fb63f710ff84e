#ifndef dg_dissipation_dissipation_postprocessor_h
#define dg_dissipation_dissipation_postprocessor_h

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/mapping.h>

#include <deal.II/hp/mapping_collection.h>

#include <dg_dissipation/base/vector_access.h>
#include <dg_dissipation/dissipation/dissipation.h>
#include <dg_dissipation/dissipation/lifting_space.h>
#include <dg_dissipation/viscous/viscous_form.h>

#include <memory>

/// Splits the viscous dissipation of DG methods into a physical and a numerical part.
namespace DGDissipation
{
  /// The flux @f$C(\nabla_h u - L)@f$ as a discontinuous field, for DataOut for instance.
  template <int dim>
  struct LiftedFlux
  {
    /// Component `i * dim + j` of its element approximates @f$(C\nabla u)_{ij}@f$.
    std::shared_ptr<const dealii::DoFHandler<dim>> dof_handler;

    /// The coefficients. They can be read on locally owned and ghost cells.
    dealii::LinearAlgebra::distributed::Vector<double> values;
  };

  /**
   * Splits the viscous dissipation of a field as Lehrenfeld, Lube and Schroeder propose. On each
   * cell the lifting @f$L@f$ solves
   * @f[ (L, T)_K = \int_{\partial K} (u - \hat u)\cdot(T n) @f]
   * for all @f$T@f$ in the lifting space, and then
   * @f[
   *   a_h(u,u) = \sum_K \underbrace{\|\nabla u - L\|_K^2}_{\text{physical}}
   *     + \underbrace{\int_{\partial K} \tau |u-\hat u|^2 - \|L\|_K^2}_{\text{numerical}} .
   * @f]
   * Both parts are non-negative on every cell if the penalty is safe; see minimal_penalty().
   * With another stress or a variable viscosity, each product has the weight @f$\nu C@f$.
   *
   * The velocity may lie in FE_DGQ or a variant of it, in FE_RaviartThomasNodal, FE_Q,
   * FE_SimplexDGP or FE_SimplexP, alone or as part of an FESystem. Each cell may have its own
   * element. A vector may be of any serial, distributed or block class of deal.II, Trilinos
   * included. Only its locally owned entries are read. Constrained entries must hold their values,
   * as after AffineConstraints::distribute().
   *
   * All functions are collective. For anything that is not supported they throw a
   * `std::runtime_error` on all ranks, in Release mode too. Threads that call one object take
   * turns. On several ranks they must do so in the same order everywhere.
   */
  template <int dim>
  class DissipationPostprocessor
  {
  public:
    /**
     * The @p mapping and the @p dof_handler must outlive this object. Make a new one after the
     * mesh, the mapping, the element or the numbering has changed: this one then refuses to work.
     * LDG, BR2 and HDG on @f$Q_k@f$ have a lifting of their own, whatever @p lifting says.
     */
    DissipationPostprocessor(const dealii::Mapping<dim>    &mapping,
                             const dealii::DoFHandler<dim> &dof_handler,
                             const ViscousForm<dim>        &form,
                             LiftingSpace                   lifting = LiftingSpace::gradient);

    /// The same with a mapping for each element, as a mesh of triangles and quadrilaterals needs.
    DissipationPostprocessor(const dealii::hp::MappingCollection<dim> &mappings,
                             const dealii::DoFHandler<dim>            &dof_handler,
                             const ViscousForm<dim>                   &form,
                             LiftingSpace lifting = LiftingSpace::gradient);

    /// Takes over the data of @p other.
    DissipationPostprocessor(DissipationPostprocessor &&other) noexcept;

    /// Takes over the data of @p other.
    DissipationPostprocessor &
    operator=(DissipationPostprocessor &&other) noexcept;

    ~DissipationPostprocessor();

    /// The split of @p solution. For HDG the trace is the one that minimizes @f$a_h@f$.
    template <typename VectorType>
    Dissipation
    compute(const VectorType &solution) const
    {
      return split({internal::reader_of(solution)});
    }

    /**
     * The split for Scheme::hdiv_hdg or Scheme::hdg with the caller's own trace, on all faces. It
     * is the components @p trace_components of @p trace, typically in FE_FaceQ, and for
     * Scheme::hdiv_hdg their tangential part. The @p trace_dof_handler may be that of the solution.
     */
    template <typename VectorType, typename TraceVectorType>
    Dissipation
    compute(const VectorType              &solution,
            const dealii::DoFHandler<dim> &trace_dof_handler,
            const TraceVectorType         &trace,
            const dealii::ComponentMask   &trace_components = {}) const
    {
      return split({internal::reader_of(solution),
                    &trace_dof_handler,
                    internal::reader_of(trace),
                    trace_components});
    }

    /**
     * The flux without the viscosity. For Stress::gradient its squared norm, weighted with the
     * viscosity, is the physical dissipation. It is exact on affine cells, and projected to the
     * degree of the velocity on others.
     */
    template <typename VectorType>
    LiftedFlux<dim>
    lifted_flux(const VectorType &solution) const
    {
      return flux({internal::reader_of(solution)});
    }

    /// The flux with the caller's own HDG trace. The arguments are those of compute().
    template <typename VectorType, typename TraceVectorType>
    LiftedFlux<dim>
    lifted_flux(const VectorType              &solution,
                const dealii::DoFHandler<dim> &trace_dof_handler,
                const TraceVectorType         &trace,
                const dealii::ComponentMask   &trace_components = {}) const
    {
      return flux({internal::reader_of(solution),
                   &trace_dof_handler,
                   internal::reader_of(trace),
                   trace_components});
    }

  private:
    struct Input
    {
      internal::VectorReader         solution;
      const dealii::DoFHandler<dim> *trace_dof_handler = nullptr;
      internal::VectorReader         trace             = {};
      dealii::ComponentMask          trace_components  = {};
    };

    Dissipation
    split(const Input &input) const;

    LiftedFlux<dim>
    flux(const Input &input) const;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace DGDissipation

#endif
