#ifndef dg_dissipation_dissipation_plain_plain_mesh_h
#define dg_dissipation_dissipation_plain_plain_mesh_h

#include <deal.II/base/quadrature.h>
#include <deal.II/base/table.h>

#include <dg_dissipation/base/mappings.h>
#include <dg_dissipation/viscous/viscous_form.h>

#include <map>
#include <memory>
#include <vector>

#include "base/broken_space.h"
#include "base/caller_elements.h"
#include "base/ghosted_field.h"
#include "dissipation/plain/face_pieces.h"

namespace DGDissipation::internal
{
  /// The shape functions of one component in some points of the unit cell. Many cells share a
  /// table.
  template <int dim>
  struct ShapeTable
  {
    unsigned int
    n_functions() const
    {
      return values.n_cols();
    }

    /// For a face, the weights are those of the unit face.
    dealii::Quadrature<dim> rule;

    /// By point and function.
    dealii::Table<2, double>                 values    = {};
    dealii::Table<2, dealii::Tensor<1, dim>> gradients = {};

    /// ViscosityPoint::index.
    std::vector<unsigned int> nearest = {};
  };

  /// The points of a cell, or of a piece of one of its faces.
  template <int dim>
  struct PointSet
  {
    struct Entry
    {
      dealii::Point<dim> position;

      /// The rows are the gradients of the coordinates of the unit cell.
      dealii::Tensor<2, dim> inverse_jacobian;
      double                 weight;

      /// Outward, on a face.
      dealii::Tensor<1, dim> normal = {};

      /// The variable factor of nu, or of nu_F.
      double viscosity = 1;
    };

    /// For each shape function, its factors in all components. A scalar is the first component.
    using Coefficients = std::vector<dealii::Tensor<1, dim>>;

    dealii::Tensor<1, dim>
    value(const Coefficients &u, const unsigned int q) const
    {
      return value_in(*shapes, u, q);
    }

    dealii::Tensor<2, dim>
    gradient(const Coefficients &u, const unsigned int q) const
    {
      dealii::Tensor<2, dim> sum;
      for (unsigned int i = 0; i < u.size(); ++i)
        for (unsigned int c = 0; c < dim; ++c)
          sum[c] += u[i][c] * shapes->gradients(q, i);
      return sum * points[q].inverse_jacobian;
    }

    static dealii::Tensor<1, dim>
    value_in(const ShapeTable<dim> &table, const Coefficients &u, const unsigned int q)
    {
      dealii::Tensor<1, dim> sum;
      for (unsigned int i = 0; i < u.size(); ++i)
        sum += table.values(q, i) * u[i];
      return sum;
    }

    double
    measure() const
    {
      double sum = 0;
      for (const Entry &point : points)
        sum += point.weight;
      return sum;
    }

    const ShapeTable<dim> *shapes = nullptr;
    std::vector<Entry>     points;
  };

  /**
   * A caller's cells with the geometry that FEValues gives, for any element on each. A cell has all
   * pieces of its faces, so an inner face is there twice. Functions are collective.
   */
  template <int dim>
  class PlainMesh
  {
  public:
    using Coefficients = typename PointSet<dim>::Coefficients;

    struct Side : PointSet<dim>
    {
      FacePiece<dim> piece;

      /// Those of the neighbor in the same points, and its entry in #unknowns.
      const ShapeTable<dim> *other_shapes = nullptr;
      unsigned int           other        = 0;
    };

    struct Cell : PointSet<dim>
    {
      /// |F| / |K| for a whole face.
      double
      inverse_length(unsigned int face_no) const;

      typename dealii::DoFHandler<dim>::active_cell_iterator iterator;
      std::vector<Side>                                      sides;
    };

    /// It reads the components and the quadrature of @p form. Throws InputError for what is not
    /// supported.
    PlainMesh(const Mappings<dim>           &mappings,
              const dealii::DoFHandler<dim> &dof_handler,
              const ViscousForm<dim>        &form);

    /// Of an entry of #unknowns, from the @p values of #field.
    void
    gather(unsigned int entry, const double *values, Coefficients &coefficients) const;

    /// Sets the viscosity in all points. Returns whether any has changed on this rank.
    bool
    sample_viscosity(const ViscousForm<dim> &form);

    /**
     * Each cell puts up to @p size numbers into a block by `put(cell, block)`. Then `get(cell,
     * side, block)` is called with the neighbor's block, for each side that has one.
     */
    void
    exchange(unsigned int                                               size,
             const std::function<void(Cell &, double *)>               &put,
             const std::function<void(Cell &, Side &, const double *)> &get);

    const dealii::DoFHandler<dim> &dof_handler;
    const MPI_Comm                 communicator;

    /// By the index of the element. The base is null for one that no cell has.
    std::vector<VelocityComponents<dim>> elements;

    /// With the highest degree.
    LocalSpace space{0, 1, false};

    std::vector<Cell>             cells;
    std::unique_ptr<GhostedField> field;

  private:
    class Builder;

    /// For #cells and then for their ghost neighbors: the places in #field, by function and
    /// component.
    std::vector<std::vector<unsigned int>> unknowns;

    /// By the element, the size of the rule, and the corners of a face.
    std::map<std::vector<double>, ShapeTable<dim>> tables;

    /// By the size of their blocks.
    std::map<unsigned int, GhostedField> blocks;
  };
} // namespace DGDissipation::internal

#endif
