#include "grid/vertex_search.h"

#include <algorithm>
#include <cmath>

namespace DGDissipation::internal
{
  using namespace dealii;

  template <int dim>
  VertexSearch<dim>::VertexSearch(const CoarseMesh<dim> &mesh)
    : lower(mesh.vertices[0])
    , upper(lower)
    , mesh(mesh)
  {
    for (const Point<dim> &x : mesh.vertices)
      for (unsigned int d = 0; d < dim; ++d)
        {
          lower[d] = std::min(lower[d], x[d]);
          upper[d] = std::max(upper[d], x[d]);
        }
  }

  template <int dim>
  void
  VertexSearch<dim>::insert(const unsigned int vertex)
  {
    entries.emplace(key(mesh.vertices[vertex]), vertex);
  }

  template <int dim>
  double
  VertexSearch<dim>::tolerance(const unsigned int axis) const
  {
    return 1e-6 * (upper[axis] - lower[axis]);
  }

  template <int dim>
  double
  VertexSearch<dim>::key(const Point<dim> &x) const
  {
    double sum = 0;
    for (unsigned int d = 0; d < dim; ++d)
      sum += (x[d] - lower[d]) / tolerance(d) / std::sqrt(d + 1.);
    return sum;
  }

  template <int dim>
  bool
  VertexSearch<dim>::coincide(const Point<dim> &x, const Point<dim> &y) const
  {
    for (unsigned int d = 0; d < dim; ++d)
      if (std::abs(x[d] - y[d]) > tolerance(d))
        return false;
    return true;
  }

  template <int dim>
  bool
  VertexSearch<dim>::nodes_coincide(const std::vector<unsigned int> &a,
                                    const std::vector<unsigned int> &b,
                                    const Tensor<1, dim>            &shift) const
  {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), [&](const auto i, const auto j) {
      return coincide(mesh.nodes[i] + shift, mesh.nodes[j]);
    });
  }

  template <int dim>
  unsigned int
  VertexSearch<dim>::find(const Point<dim> &x, const unsigned int except) const
  {
    const double center = key(x);
    const auto   end    = entries.upper_bound(center + dim);
    for (auto entry = entries.lower_bound(center - dim); entry != end; ++entry)
      if (entry->second != except && coincide(x, mesh.vertices[entry->second]))
        return entry->second;
    return CoarseMesh<dim>::none;
  }

  template class VertexSearch<2>;
  template class VertexSearch<3>;
} // namespace DGDissipation::internal
