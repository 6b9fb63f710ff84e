#ifndef dg_dissipation_budget_lattice_h
#define dg_dissipation_budget_lattice_h

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/mapping.h>

#include <dg_dissipation/viscous/viscous_form.h>

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/broken_space.h"

namespace DGDissipation::internal
{
  /**
   * The cells along one axis of a box. By default it is the third axis of a box in two dimensions.
   * On a mapped box the vertices measure the chords along one edge.
   */
  struct LatticeAxis
  {
    unsigned int
    n_cells() const
    {
      return vertices.size() - 1;
    }

    double
    length() const
    {
      return vertices.back() - vertices.front();
    }

    double
    cell_size(const unsigned int cell) const
    {
      return vertices[cell + 1] - vertices[cell];
    }

    /// The point of a cell that has the coordinate @p unit on the unit cell.
    double
    coordinate(const unsigned int cell, const double unit) const
    {
      return vertices[cell] + unit * cell_size(cell);
    }

    bool
    has_equal_cells() const;

    /// Whether the cells are the same from either end.
    bool
    is_symmetric() const;

    bool
    has_two_walls(const BoundaryType type) const
    {
      return walls[0] == type && walls[1] == type;
    }

    std::vector<double> vertices    = {0, 1};
    bool                is_periodic = true;

    /// Whether the geometry stays the same all the way round, and whether it turns as it does so.
    bool is_uniform = true, turns = false;

    /// The largest boundary id at each end.
    std::array<dealii::types::boundary_id, 2> ids{};

    /// At the lower and the upper end. Nothing if that is periodic, or has several types or none.
    std::array<std::optional<BoundaryType>, 2> walls;
  };

  /**
   * A mesh that is a box. Bricks, graded or not, are placed by their geometry, and the cells of a
   * mapped box by their neighbors. The cells may have any numbers and orientations.
   */
  class Lattice
  {
  public:
    /// In two dimensions the third edge is the unit vector.
    struct Node
    {
      dealii::Tensor<1, 3> x;

      /// Row d is the derivative along axis d, across one cell.
      dealii::Tensor<2, 3> edges;
    };

    struct Cell
    {
      std::array<unsigned int, 3> position{};

      /// Which axis of the unit cell lies along each of the box, and whether it runs against it.
      std::array<unsigned int, 3> unit_axis{{0, 1, 2}};
      std::array<bool, 3>         is_reversed{};

      unsigned int active_index = 0;

      /// Where it starts in a nodal vector.
      std::size_t first_entry = 0;

      /// In the order of read(). A brick has none.
      std::vector<Node> nodes;
    };

    /**
     * Collective. @p nodal_dofs are those of a BrokenSpace with @p space. For any other mesh it
     * throws InputError, which starts with @p purpose.
     */
    template <int mesh_dim>
    Lattice(const dealii::Mapping<mesh_dim>                          &mapping,
            const dealii::DoFHandler<mesh_dim>                       &nodal_dofs,
            const LocalSpace                                         &space,
            const std::map<dealii::types::boundary_id, BoundaryType> &boundaries,
            const std::string                                        &purpose);

    /**
     * Copies one Cartesian component on a cell out of a nodal vector, with the first axis running
     * fastest. A field that @p is_physical has no Piola map, whatever the space is.
     */
    void
    read(const Cell        &cell,
         const NodalVector &field,
         unsigned int       component,
         double            *values,
         bool               is_physical = false) const;

    /// The inverse of read(), for a @p field that starts as zero.
    void
    add(const Cell &cell, const double *values, unsigned int component, NodalVector &field) const;

    /// On bricks, takes the integrals of a field with the nodal basis to the field itself.
    void
    divide_by_mass(NodalVector &integrals) const;

    unsigned int
    nodes_per_cell() const
    {
      return dealii::Utilities::pow(space.n_nodes_1d(), dim);
    }

    /// Of a brick.
    double
    volume(const Cell &cell) const;

    const unsigned int dim;
    const LocalSpace   space;
    const MPI_Comm     communicator;

    std::array<LatticeAxis, 3> axes;

    /// Whether the cells are no bricks, and whether each axis runs along its coordinate all the
    /// same.
    bool is_mapped = false, is_rectilinear = true;

    /// Those of this rank.
    std::vector<Cell> cells;

  private:
    /// Calls function(index in a nodal vector, number of the node) in the order of read().
    template <typename Function>
    void
    for_each_node(const Cell &cell, unsigned int stored_component, const Function &function) const;

    /**
     * The same with a third argument, for each entry that a physical @p component depends on: the
     * factor to the physical value, or with @p is_inverse from it.
     */
    template <typename Function>
    void
    for_each_factor(const Cell     &cell,
                    unsigned int    component,
                    bool            is_physical,
                    bool            is_inverse,
                    const Function &function) const;
  };
} // namespace DGDissipation::internal

#endif
