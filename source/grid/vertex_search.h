#ifndef dg_dissipation_grid_vertex_search_h
#define dg_dissipation_grid_vertex_search_h

#include <deal.II/base/point.h>

#include <map>
#include <vector>

#include "grid/coarse_mesh.h"

namespace DGDissipation::internal
{
  /// Compares points within a tolerance, and finds the vertices of a mesh by their position.
  template <int dim>
  class VertexSearch
  {
  public:
    /// At first no vertex can be found.
    explicit VertexSearch(const CoarseMesh<dim> &mesh);

    void
    insert(unsigned int vertex);

    /// Wide enough for coordinates that were written with seven digits.
    double
    tolerance(unsigned int axis) const;

    bool
    coincide(const dealii::Point<dim> &x, const dealii::Point<dim> &y) const;

    /// Whether each node in @p a, moved by @p shift, coincides with its counterpart in @p b.
    bool
    nodes_coincide(const std::vector<unsigned int> &a,
                   const std::vector<unsigned int> &b,
                   const dealii::Tensor<1, dim>    &shift = {}) const;

    /// A vertex other than @p except that coincides with @p x, or CoarseMesh::none.
    unsigned int
    find(const dealii::Point<dim> &x, unsigned int except = CoarseMesh<dim>::none) const;

    /// The corners of the bounding box of all vertices.
    dealii::Point<dim> lower, upper;

    /// The inserted vertices by their key().
    std::multimap<double, unsigned int> entries;

  private:
    /// The position along a direction that few vertices share, in units of the tolerance.
    double
    key(const dealii::Point<dim> &x) const;

    const CoarseMesh<dim> &mesh;
  };
} // namespace DGDissipation::internal

#endif
