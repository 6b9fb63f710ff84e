#include "grid/gmsh_reader.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>
#include <unordered_map>

#include "base/errors.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// Gmsh's numbers for its first-order elements.
    enum GmshElement : long
    {
      gmsh_line          = 1,
      gmsh_triangle      = 2,
      gmsh_quadrilateral = 3,
      gmsh_tetrahedron   = 4,
      gmsh_hexahedron    = 5,
      gmsh_prism         = 6,
      gmsh_pyramid       = 7,
      gmsh_point         = 15
    };

    /// Whether an element is a cell, and not a part of the boundary. Refuses all others.
    bool
    is_cell(const long type, const int dim)
    {
      const std::string remedy =
        dim == 2 ? "Only quadrilaterals are supported." : "Only hexahedra are supported.";
      switch (type)
        {
          case gmsh_point:
          case gmsh_line:
            return false;
          case gmsh_triangle:
            if (dim == 2)
              throw InputError("It has triangles. " + remedy);
            return false;
          case gmsh_quadrilateral:
            return dim == 2;
          case gmsh_hexahedron:
            if (dim == 2)
              throw InputError("It has hexahedra, but the dimension is set to 2.");
            return true;
          case gmsh_tetrahedron:
            throw InputError("It has tetrahedra. " + remedy);
          case gmsh_prism:
          case gmsh_pyramid:
            throw InputError("It has prisms or pyramids. " + remedy);
          default:
            throw InputError("It has elements of Gmsh's type " + std::to_string(type) +
                             ", which are not of first order. " + remedy);
        }
    }

    /// Allocates for what it has read only, so a wrong count in the file costs no memory.
    template <int dim>
    class GmshParser
    {
    public:
      explicit GmshParser(const std::string &text)
        : text(text)
        , input(text)
      {}

      CoarseMesh<dim>
      parse()
      {
        read_format();
        read_section("Nodes", [this] { has_blocks ? read_node_block() : read_node(); });
        read_section("Elements", [this] { has_blocks ? read_element_block() : read_element(); });
        if (mesh.cells.empty())
          throw InputError(dim == 2 ? "It has no quadrilaterals." :
                                      "It has no hexahedra, but the dimension is set to 3.");
        return std::move(mesh);
      }

    private:
      struct Node
      {
        Point<3>     position;
        unsigned int vertex = numbers::invalid_unsigned_int;
      };

      [[noreturn]] void
      fail(const std::string &cause)
      {
        if (input.eof())
          throw InputError("It ends too early: " + cause + ".");
        input.clear();
        const auto line = 1 + std::count(text.begin(), text.begin() + input.tellg(), '\n');
        throw InputError("It is malformed in line " + std::to_string(line) + ": " + cause + ".");
      }

      long
      read_integer()
      {
        long value = 0;
        if (!(input >> value))
          fail("an integer is expected");
        return value;
      }

      double
      read_real()
      {
        double value = 0;
        if (!(input >> value))
          fail("a number is expected");
        return value;
      }

      void
      skip_integers(const long n)
      {
        for (long i = 0; i < n; ++i)
          read_integer();
      }

      void
      skip_line()
      {
        input.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
      }

      void
      read_format()
      {
        std::string word;
        if (!(input >> word) || word != "$MeshFormat")
          throw InputError("It is not a Gmsh file: it does not start with $MeshFormat.");

        const long version = std::lround(10 * read_real());
        has_blocks         = version == 41;
        if (!has_blocks && version / 10 != 2)
          throw InputError("Only the versions 2 and 4.1 of Gmsh's format are supported.");
        if (read_integer() != 0)
          throw InputError("It is binary. Let Gmsh write it as text.");
      }

      /// The entries are blocks in version 4.1, and single nodes or elements in version 2.
      template <typename Reader>
      void
      read_section(const std::string &name, const Reader &read_entry)
      {
        std::string word;
        while (word != "$" + name)
          if (!(input >> word))
            fail("the section $" + name + " is missing");

        const long n_entries = read_integer();
        skip_integers(has_blocks ? 3 : 0);
        for (long i = 0; i < n_entries; ++i)
          read_entry();

        if (!(input >> word) || word != "$End" + name)
          fail("$End" + name + " is expected");
      }

      void
      read_position(const long tag)
      {
        Node node;
        for (unsigned int d = 0; d < 3; ++d)
          node.position[d] = read_real();
        if (!nodes.emplace(tag, node).second)
          fail("node " + std::to_string(tag) + " is defined twice");
        // Parametric coordinates may follow.
        skip_line();
      }

      void
      read_node()
      {
        read_position(read_integer());
      }

      void
      read_node_block()
      {
        skip_integers(3);
        std::vector<long> tags;
        for (long n = read_integer(); n > 0; --n)
          tags.push_back(read_integer());
        for (const long tag : tags)
          read_position(tag);
      }

      /// Only the nodes of cells become vertices.
      unsigned int
      read_vertex()
      {
        const long tag   = read_integer();
        const auto entry = nodes.find(tag);
        if (entry == nodes.end())
          fail("node " + std::to_string(tag) + " is not defined");

        Node &node = entry->second;
        if (node.vertex == numbers::invalid_unsigned_int)
          {
            if (mesh.vertices.empty())
              height = node.position[2];
            if (dim == 2 && std::abs(node.position[2] - height) > 1e-9 * node.position.norm())
              throw InputError("Its quadrilaterals do not lie in one plane z = const.");

            node.vertex        = mesh.vertices.size();
            Point<dim> &vertex = mesh.vertices.emplace_back();
            for (unsigned int d = 0; d < dim; ++d)
              vertex[d] = node.position[d];
          }
        return node.vertex;
      }

      void
      read_element_nodes(const long type)
      {
        if (is_cell(type, dim))
          {
            // Gmsh goes round each quadrilateral, where deal.II counts lexicographically.
            typename CoarseMesh<dim>::Cell cell{};
            for (unsigned int v = 0; v < cell.size(); ++v)
              cell[v ^ (v / 2 % 2)] = read_vertex();
            mesh.cells.push_back(cell);
          }
        else
          skip_line();
      }

      void
      read_element()
      {
        skip_integers(1);
        const long type = read_integer();
        skip_integers(read_integer());
        read_element_nodes(type);
      }

      void
      read_element_block()
      {
        skip_integers(2);
        const long type = read_integer();
        for (long n = read_integer(); n > 0; --n)
          {
            skip_integers(1);
            read_element_nodes(type);
          }
      }

      const std::string             &text;
      std::istringstream             input;
      bool                           has_blocks = false;
      double                         height     = 0;
      std::unordered_map<long, Node> nodes;
      CoarseMesh<dim>                mesh;
    };
  } // namespace

  template <int dim>
  CoarseMesh<dim>
  parse_gmsh(const std::string &text)
  {
    return GmshParser<dim>(text).parse();
  }

  template CoarseMesh<2>
  parse_gmsh(const std::string &);
  template CoarseMesh<3>
  parse_gmsh(const std::string &);
} // namespace DGDissipation::internal
