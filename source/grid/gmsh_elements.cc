#include "grid/gmsh_elements.h"

#include <algorithm>
#include <array>
#include <string>

#include "base/errors.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Gmsh's numbers for the elements of one shape, from order 1 on.
    struct ElementFamily
    {
      unsigned int     dim;
      bool             is_simplex;
      unsigned int     n_corners;
      unsigned int     n_edges;
      std::vector<int> complete;
      std::vector<int> incomplete;

      unsigned int
      n_complete_nodes(const unsigned int order) const
      {
        unsigned int n = 1;
        for (unsigned int d = 1; d <= dim; ++d)
          n = is_simplex ? n * (order + d) / d : n * (order + 1);
        return n;
      }
    };

    const std::vector<ElementFamily> element_families{
      {0, false, 1, 0, {15}, {}},
      {1, false, 2, 1, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}, {}},
      {2,
       true,
       3,
       3,
       {2, 9, 21, 23, 25, 42, 43, 44, 45, 46},
       {2, 9, 20, 22, 24, 52, 53, 54, 55, 56}},
      {2,
       false,
       4,
       4,
       {3, 10, 36, 37, 38, 47, 48, 49, 50, 51},
       {3, 16, 39, 40, 41, 57, 58, 59, 60, 61}},
      {3,
       true,
       4,
       6,
       {4, 11, 29, 30, 31, 71, 72, 73, 74, 75},
       {4, 11, 137, 32, 33, 79, 80, 81, 82, 83}},
      {3,
       false,
       8,
       12,
       {5, 12, 92, 93, 94, 95, 96, 97, 98},
       {5, 17, 99, 100, 101, 102, 103, 104, 105}}};

    bool
    is_prism_or_pyramid(const std::int64_t type)
    {
      constexpr std::array<int, 8> lowest{{6, 7, 13, 14, 18, 19, 90, 91}};
      return std::count(lowest.begin(), lowest.end(), type) > 0 || (type >= 106 && type <= 131);
    }

    [[noreturn]] void
    refuse_elements(const std::string &name, const unsigned int dim)
    {
      throw InputError("It has " + name + ". Only " + (dim == 2 ? "quadrilaterals" : "hexahedra") +
                       " are supported.");
    }

    /// The edges and faces in Gmsh's order, each as a corner and its neighbors along the part's
    /// axes.
    using CornerLists = std::vector<std::vector<unsigned int>>;
    const CornerLists quadrilateral_parts{{0, 1}, {1, 2}, {2, 3}, {3, 0}};
    const CornerLists hexahedron_parts{{0, 1},
                                       {0, 3},
                                       {0, 4},
                                       {1, 2},
                                       {1, 5},
                                       {2, 3},
                                       {2, 6},
                                       {3, 7},
                                       {4, 5},
                                       {4, 7},
                                       {5, 6},
                                       {6, 7},
                                       {0, 3, 1},
                                       {0, 1, 4},
                                       {0, 4, 3},
                                       {1, 2, 5},
                                       {2, 3, 6},
                                       {4, 5, 7}};

    /**
     * Appends the lattice points origin + sum_d i_d steps[d] with 0 <= i_d <= order. Gmsh lists the
     * corners, then the inside of each edge and face, then the inside of the cell, and it numbers
     * each inside as an element of the order less two.
     */
    void
    append_nodes(std::vector<unsigned int> &indices,
                 const int                  origin,
                 const std::vector<int>    &steps,
                 const int                  order)
    {
      if (order <= 0 || steps.size() == 1)
        {
          for (int i = 0; i <= order; ++i)
            indices.push_back(origin + i * steps[0]);
          return;
        }

      // Gmsh goes round each quadrilateral.
      std::vector<int> corners(1U << steps.size(), origin);
      for (unsigned int v = 0; v < corners.size(); ++v)
        for (unsigned int d = 0; d < steps.size(); ++d)
          if (((v ^ (v / 2 % 2)) >> d) % 2 == 1)
            corners[v] += order * steps[d];
      indices.insert(indices.end(), corners.begin(), corners.end());

      const auto append_inside = [&](const std::vector<unsigned int> &part) {
        int              first = corners[part[0]];
        std::vector<int> part_steps;
        for (unsigned int d = 1; d < part.size(); ++d)
          first += part_steps.emplace_back((corners[part[d]] - corners[part[0]]) / order);
        append_nodes(indices, first, part_steps, order - 2);
      };
      for (const auto &part : steps.size() == 2 ? quadrilateral_parts : hexahedron_parts)
        append_inside(part);
      if (steps.size() == 2)
        append_inside({0, 1, 3});
      else
        append_inside({0, 1, 3, 4});
    }
  } // namespace

  GmshElement
  gmsh_element(const std::int64_t type, const unsigned int dim)
  {
    for (const ElementFamily &family : element_families)
      for (const std::vector<int> *types : {&family.complete, &family.incomplete})
        if (const auto entry = std::find(types->begin(), types->end(), type); entry != types->end())
          {
            if (family.is_simplex && family.dim >= dim)
              refuse_elements(family.dim == 2 ? "triangles" : "tetrahedra", dim);
            if (family.dim > dim)
              throw InputError("It has hexahedra, but the dimension is set to 2.");

            const unsigned int order = 1 + (entry - types->begin());
            return {family.dim,
                    order,
                    types == &family.complete ? family.n_complete_nodes(order) :
                                                family.n_corners + family.n_edges * (order - 1)};
          }
    refuse_elements(is_prism_or_pyramid(type) ? "prisms or pyramids" :
                                                "elements of Gmsh's type " + std::to_string(type),
                    dim);
  }

  std::vector<unsigned int>
  lattice_indices(const GmshElement &element)
  {
    const int        order = element.order;
    std::vector<int> steps{1};
    while (steps.size() < element.dim)
      steps.push_back(steps.back() * (order + 1));

    std::vector<unsigned int> indices;
    append_nodes(indices, 0, steps, order);
    indices.resize(element.n_nodes);
    return indices;
  }
} // namespace DGDissipation::internal
