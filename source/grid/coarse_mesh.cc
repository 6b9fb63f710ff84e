#include "grid/coarse_mesh.h"

#include <algorithm>
#include <sstream>

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    template <typename Cell>
    unsigned int
    corner_number(const Cell &cell, const unsigned int vertex)
    {
      return std::find(cell.begin(), cell.end(), vertex) - cell.begin();
    }

    /// The lattice of a face of cell @p c, or of the whole cell, along the axes of @p corners.
    template <int dim, std::size_t n_corners>
    std::vector<unsigned int>
    nodes_between(const CoarseMesh<dim>                     &mesh,
                  const unsigned int                         c,
                  const std::array<unsigned int, n_corners> &corners)
    {
      // The lattice index of a corner, divided by the order.
      const auto offset = [&](const unsigned int v) {
        int sum = 0;
        for (unsigned int d = 0; d < dim; ++d)
          sum +=
            (corner_number(mesh.cells[c], corners[v]) >> d) % 2 * lattice_size(mesh.order + 1, d);
        return sum;
      };

      std::vector<unsigned int> result{mesh.order * offset(0)};
      for (unsigned int v = 1; v < n_corners; v *= 2)
        {
          const int         step = offset(v) - offset(0);
          const std::size_t n    = result.size();
          for (std::size_t i = 0; i < mesh.order * n; ++i)
            result.push_back(result[i] + step);
        }
      for (unsigned int &index : result)
        index = mesh.cell_nodes[c][index];
      return result;
    }

    template <int dim, std::size_t n_corners>
    std::string
    describe_center(const CoarseMesh<dim> &mesh, const std::array<unsigned int, n_corners> &corners)
    {
      Point<dim> center;
      for (const unsigned int v : corners)
        center += mesh.vertices[v] / double(n_corners);
      return describe_point(center);
    }
  } // namespace

  template <int dim>
  std::string
  describe_point(const Point<dim> &x)
  {
    std::ostringstream text;
    text << '(' << x << ')';
    return text.str();
  }

  template <int dim>
  typename CoarseMesh<dim>::Face
  CoarseMesh<dim>::face(const Cell &cell, const unsigned int face_no)
  {
    const unsigned int step = 1U << (face_no / 2);

    Face result{};
    for (unsigned int v = 0; v < result.size(); ++v)
      result[v] = cell[v % step + (2 * (v / step) + face_no % 2) * step];
    return result;
  }

  template <int dim>
  typename CoarseMesh<dim>::Face
  CoarseMesh<dim>::sorted(Face face)
  {
    std::sort(face.begin(), face.end());
    return face;
  }

  template <int dim>
  typename CoarseMesh<dim>::Cell
  CoarseMesh<dim>::mirrored(const Cell &cell, const unsigned int axis)
  {
    Cell result{};
    for (unsigned int v = 0; v < cell.size(); ++v)
      result[v] = cell[v ^ (1U << axis)];
    return result;
  }

  template <int dim>
  int
  CoarseMesh<dim>::handedness(const unsigned int c, const Face &face) const
  {
    const unsigned int first = corner_number(cells[c], face[0]);

    // Each direction as the bit of its axis. The last one is the axis that the face leaves over.
    std::array<unsigned int, dim> axes{};
    axes.back() = (1U << dim) - 1;
    for (unsigned int d = 0; d + 1 < dim; ++d)
      {
        axes[d] = first ^ corner_number(cells[c], face[1U << d]);
        if ((axes[d] & (axes[d] - 1)) != 0)
          return 0;
        axes.back() ^= axes[d];
      }

    int sign = 1;
    for (unsigned int d = 0; d < dim; ++d)
      {
        if ((first & axes[d]) != 0)
          sign = -sign;
        for (unsigned int e = 0; e < d; ++e)
          if (axes[e] > axes[d])
            sign = -sign;
      }
    return sign;
  }

  template <int dim>
  std::vector<unsigned int>
  CoarseMesh<dim>::face_nodes(const unsigned int c, const Face &face) const
  {
    if (order == 1)
      return {};
    std::vector<unsigned int> result = nodes_between(*this, c, face);
    result.erase(std::remove(result.begin(), result.end(), none), result.end());
    return result;
  }

  template <int dim>
  void
  CoarseMesh<dim>::renumber(const unsigned int c, const Cell &cell)
  {
    if (order > 1)
      cell_nodes[c] = nodes_between(*this, c, cell);
    cells[c] = cell;
  }

  template <int dim>
  std::string
  CoarseMesh<dim>::describe(const Cell &cell) const
  {
    return "the cell at " + describe_center(*this, cell);
  }

  template <int dim>
  std::string
  CoarseMesh<dim>::describe(const Face &face) const
  {
    return "the face at " + describe_center(*this, face);
  }

  template std::string
  describe_point(const Point<2> &);
  template std::string
  describe_point(const Point<3> &);
  template struct CoarseMesh<2>;
  template struct CoarseMesh<3>;
} // namespace DGDissipation::internal
