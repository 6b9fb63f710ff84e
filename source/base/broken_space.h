#ifndef dg_dissipation_base_broken_space_h
#define dg_dissipation_base_broken_space_h

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/mapping.h>

#include <deal.II/lac/la_parallel_vector.h>

#include <dg_dissipation/base/compatibility.h>

#include <memory>
#include <type_traits>
#include <vector>

#include "base/simd.h"

DEAL_II_NAMESPACE_OPEN
template <int, typename, typename>
class MatrixFree;
DEAL_II_NAMESPACE_CLOSE

namespace DGDissipation::internal
{
  template <int dim>
  class PiolaMap;

  using NodalVector = dealii::LinearAlgebra::distributed::Vector<double>;

  /// The polynomials on one cell: Q_k with one or dim components, or RT_[k].
  struct LocalSpace
  {
    unsigned int degree         = 1;
    unsigned int n_components   = 1;
    bool         raviart_thomas = false;

    /// The number p + 1 of nodes per axis.
    unsigned int
    n_nodes_1d() const
    {
      return degree + (raviart_thomas ? 2 : 1);
    }

    unsigned int
    degree_along(const unsigned int component, const unsigned int axis) const
    {
      return degree + (raviart_thomas && component == axis ? 1 : 0);
    }
  };

  /// Calls @p function with the number of components as a std::integral_constant.
  template <int dim, typename Function>
  auto
  dispatch_components(const LocalSpace &space, const Function &function)
  {
    if (space.n_components == 1)
      return function(std::integral_constant<int, 1>());
    return function(std::integral_constant<int, dim>());
  }

  /// The Gauss or the Gauss-Lobatto rule.
  dealii::Quadrature<1>
  make_rule(unsigned int n_points, bool is_lobatto);

  /// Distributes FESystem(FE_DGQArbitraryNodes(QGauss<1>(p + 1)), n_components).
  template <int dim>
  void
  distribute_nodal_dofs(dealii::DoFHandler<dim> &dof_handler, const LocalSpace &space);

  /// The number of a locally owned cell in a nodal vector of its DoFHandler.
  template <typename CellIterator>
  std::size_t
  place_of(const CellIterator &cell)
  {
    return cell->get_dof_handler().locally_owned_dofs().index_within_set(cell->dof_index(0)) /
           cell->get_fe().n_dofs_per_cell();
  }

  /**
   * Holds a field cell by cell, as its values in the (p+1)^dim Gauss points. RT_[k] is a subspace
   * of this for p = k + 1, and is held by its components on the unit cell, det(J) J^-1 u.
   *
   * The entries of a cell are contiguous, by component and then lexicographically.
   */
  template <int dim>
  class BrokenSpace
  {
  public:
    using MatrixFreeType = dealii::MatrixFree<dim, double, Simd>;

    struct AdditionalData
    {
      /// The sizes of the rules of matrix_free(). Rule 0 serves a_h. Zero stands for p + 1.
      std::vector<unsigned int> n_q_points_1d = {0};

      /// Unconstrained spaces that matrix_free() gets with the numbers 1, 2, ...
      std::vector<const dealii::DoFHandler<dim> *> other_dof_handlers;

      /// For quadrature_point(). deal.II then stores the points of all faces, the inner ones too.
      bool with_points = false;

      /// Without them there are no face batches.
      bool with_faces = true;

      /// The result of distribute_nodal_dofs(), if the caller has it already.
      std::shared_ptr<dealii::DoFHandler<dim>> nodal_dofs = nullptr;

      /// For the rules only. The nodes are Gauss points all the same.
      bool is_lobatto = false;
    };

    /// Collective. Throws InputError on a mesh that is not supported.
    BrokenSpace(const dealii::Mapping<dim>       &given_mapping,
                const dealii::Triangulation<dim> &triangulation,
                const LocalSpace                 &local_space,
                const AdditionalData             &data = {});

    ~BrokenSpace();

    /// Throws InputError if deal.II cannot number so many fields of this space in one vector.
    void
    check_size(unsigned int n_fields) const;

    /// Every nodal vector must come from here, since face integrals rely on its ghost entries.
    void
    initialize_vector(NodalVector &vector) const;

    /// A vector of this space with the entries of @p nodal, which may have other ghosts.
    NodalVector
    copy_of(const NodalVector &nodal) const;

    /// A vector with one entry per locally owned and ghost cell. See cell_slot().
    void
    initialize_cell_vector(NodalVector &vector) const;

    /// The local index in a cell vector of the cell `batch * n_lanes + lane` of matrix_free().
    unsigned int
    cell_slot(const unsigned int cell) const
    {
      return cell_slots[cell];
    }

    /// Adds one value per lane to the cells on the interior (0) or exterior (1) side of faces.
    void
    add_to_cells(NodalVector &cell_vector,
                 unsigned int face_batch,
                 unsigned int side,
                 const Simd  &values) const;

    /// The values of those cells. Unused lanes repeat the first.
    Simd
    read_from_cells(const NodalVector &cell_vector,
                    unsigned int       face_batch,
                    unsigned int       side) const;

    /// Inner and boundary faces together.
    unsigned int
    n_face_batches() const;

    unsigned int
    n_sides(unsigned int face_batch) const;

    const MatrixFreeType &
    matrix_free() const
    {
      return *loops;
    }

    /// Null unless the space is Raviart-Thomas.
    const PiolaMap<dim> *
    piola_map(const unsigned int quadrature) const
    {
      return piola_maps.empty() ? nullptr : piola_maps[quadrature].get();
    }

    /// Whether every cell on every rank is a parallelepiped.
    bool
    is_affine() const
    {
      return affine;
    }

    /// Whether every cell on every rank is a brick whose axes are those of the coordinates.
    bool
    is_cartesian() const
    {
      return cartesian;
    }

    /// One of the rules along an axis.
    const dealii::Quadrature<1> &
    rule(unsigned int quadrature = 0) const;

    /// Whether the points of rule 0 are the nodes.
    bool
    is_collocated() const
    {
      return !has_lobatto_rules && rule().size() == local_space.n_nodes_1d();
    }

    /// Whether rule 0 has p + 1 Gauss-Lobatto points, and so is not exact for the mass matrix of a
    /// brick.
    bool
    is_lumped() const
    {
      return has_lobatto_rules && rule().size() == local_space.n_nodes_1d();
    }

    /// Like is_cartesian(), for one batch.
    bool
    is_cartesian(unsigned int batch) const;

    MPI_Comm
    communicator() const
    {
      return compatibility::communicator(dof_handler);
    }

    /// Replaces a mapping that FEValues would get wrong.
    const std::unique_ptr<const dealii::Mapping<dim>> raised_mapping;

    const dealii::Mapping<dim> &mapping;
    const LocalSpace            local_space;

    /// See distribute_nodal_dofs().
    const std::shared_ptr<dealii::DoFHandler<dim>> nodal_dofs;
    const dealii::DoFHandler<dim>                 &dof_handler = *nodal_dofs;

  private:
    const bool                                                 has_lobatto_rules;
    std::unique_ptr<MatrixFreeType>                            loops;
    std::vector<std::unique_ptr<const PiolaMap<dim>>>          piola_maps;
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> cell_partitioner;
    std::vector<unsigned int>                                  cell_slots;
    bool                                                       affine    = true;
    bool                                                       cartesian = true;
  };

  /// Makes the ghost entries of a vector readable for a while, and leaves the vector as it was.
  class ScopedGhosts
  {
  public:
    explicit ScopedGhosts(const NodalVector &vector)
      : vector(vector)
      , had_ghosts(vector.has_ghost_elements())
    {
      vector.update_ghost_values();
    }

    ScopedGhosts(const ScopedGhosts &) = delete;

    ScopedGhosts &
    operator=(const ScopedGhosts &) = delete;

    ~ScopedGhosts()
    {
      if (!had_ghosts)
        vector.zero_out_ghost_values();
    }

  private:
    const NodalVector &vector;
    const bool         had_ghosts;
  };
} // namespace DGDissipation::internal

#endif
