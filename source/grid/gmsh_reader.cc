#include "grid/gmsh_reader.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <unordered_map>
#include <utility>

#include "base/errors.h"
#include "grid/gmsh_elements.h"
#include "grid/gmsh_input.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// Allocates for what it has read only, so a wrong count in the file costs no memory.
    template <int dim>
    class GmshParser
    {
    public:
      explicit GmshParser(std::string contents)
        : input(std::move(contents))
      {}

      CoarseMesh<dim>
      parse()
      {
        bool has_format = false, has_elements = false;
        for (std::string name = input.next_section(); !name.empty(); name = input.next_section())
          if (name == "MeshFormat")
            {
              read_format();
              has_format = true;
            }
          else if (name == "NOD")
            refuse_version();
          else if (has_format && (name == "Nodes" || name == "ParametricNodes"))
            read_nodes(name);
          else if (has_format && name == "PhysicalNames")
            mesh.group_faults += input.try_section(name, [&] { read_group_names(); });
          else if (has_blocks && (name == "Entities" || name == "PartitionedEntities"))
            mesh.group_faults +=
              input.try_section(name, [&] { read_entities(name != "Entities"); });
          else if (has_format && name == "Elements")
            {
              read_elements();
              has_elements = true;
            }
          else
            input.skip_section(name);

        if (!has_format)
          throw InputError("It is not a Gmsh file: it has no $MeshFormat. A .geo script must be "
                           "meshed first, with gmsh -" +
                           std::to_string(dim) + ".");
        if (!has_elements)
          input.fail("the section $Elements is missing");
        if (mesh.cells.empty())
          throw InputError(std::string(dim == 2 ?
                                         "It has no quadrilaterals." :
                                         "It has no hexahedra, but the dimension is set to 3.") +
                           " If there are physical groups, Gmsh saves only their elements.");
        if (dim == 2 && highest - lowest > 2e-9 * largest_norm)
          throw InputError("Its quadrilaterals do not lie in one plane z = const.");
        collect_groups();
        return std::move(mesh);
      }

    private:
      using FaceTags = std::array<std::int64_t, (1U << (dim - 1))>;

      struct Node
      {
        Point<3> position;

        /// The indices in CoarseMesh::vertices and CoarseMesh::nodes.
        unsigned int vertex = CoarseMesh<dim>::none;
        unsigned int index  = CoarseMesh<dim>::none;
      };

      [[noreturn]] static void
      refuse_version()
      {
        throw InputError("Only the versions 2 and 4.1 of Gmsh's format are supported. Convert it "
                         "with gmsh -save -format msh41.");
      }

      void
      read_format()
      {
        input.start_text();
        const double version = std::round(10 * input.read_real());
        has_blocks           = version == 41;
        if (!has_blocks && (version < 20 || version > 29))
          refuse_version();

        if (input.read_int() != 0)
          {
            // The width of a size_t in version 4.1, and of a real number in version 2.
            const std::int64_t width = input.read_int();
            if (width != 8 && (width != 4 || !has_blocks))
              input.fail("a data size of " + std::to_string(width) + " is not supported");
            input.start_binary(has_blocks ? width : 4);
          }
      }

      /// The number of blocks in version 4.1, and that of nodes or elements in version 2.
      std::int64_t
      read_n_entries()
      {
        // Version 2 gives it as text even in a binary file. The binary part starts on a new line.
        std::int64_t n = has_blocks ? 0 : input.read_text_integer();
        if (input.is_binary())
          input.skip_line();
        if (has_blocks)
          {
            n = input.read_size();
            skip_sizes(3);
          }
        return n;
      }

      void
      skip_sizes(const std::int64_t n)
      {
        for (std::int64_t i = 0; i < n; ++i)
          input.read_size();
      }

      /// This section is text even in a binary file.
      void
      read_group_names()
      {
        for (std::int64_t n = input.read_text_integer(); n > 0; --n)
          {
            const std::int64_t group_dim = input.read_text_integer(),
                               tag       = input.read_text_integer();
            if (std::string name = input.read_quoted(); group_dim == dim - 1 && !name.empty())
              group_names[tag] = std::move(name);
          }
      }

      /// A count, and then so many numbers.
      std::vector<std::int64_t>
      read_tags()
      {
        std::vector<std::int64_t> tags;
        for (std::int64_t n = input.read_size(); n > 0; --n)
          tags.push_back(input.read_int());
        return tags;
      }

      /// In version 4.1, an element has the groups of the point, curve or surface that it lies on.
      void
      read_entities(const bool is_partitioned)
      {
        if (input.is_binary())
          input.skip_line();
        if (is_partitioned)
          input.read_size();
        for (std::int64_t n_ghosts = is_partitioned ? input.read_size() : 0; n_ghosts > 0;
             --n_ghosts)
          {
            input.read_int();
            input.read_int();
          }

        std::array<std::int64_t, 4> counts{};
        for (std::int64_t &count : counts)
          count = input.read_size();
        for (unsigned int d = 0; d < dim; ++d)
          for (; counts[d] > 0; --counts[d])
            {
              const std::int64_t tag = input.read_int();

              // A face between two partitions has the groups of the cells that it came from.
              const std::int64_t parent_dim = is_partitioned ? input.read_int() : d;
              if (is_partitioned)
                {
                  input.read_int();
                  read_tags();
                }
              input.skip_reals(d == 0 ? 3 : 6);
              if (auto groups = read_tags(); d == dim - 1 && parent_dim == d)
                entity_groups[tag] = std::move(groups);
              if (d > 0)
                read_tags();
            }
      }

      void
      read_position(const std::int64_t tag)
      {
        Node node;
        for (unsigned int d = 0; d < 3; ++d)
          node.position[d] = input.read_real();
        if (nodes.emplace(tag, node).first->second.position != node.position)
          input.fail("node " + std::to_string(tag) + " is defined twice");
      }

      /// Skips the @p n parametric coordinates of a node.
      void
      finish_node(const std::int64_t n)
      {
        if (input.is_binary())
          input.skip_reals(n);
        else
          input.skip_line();
      }

      void
      read_node(const bool is_parametric)
      {
        read_position(input.read_size());
        std::int64_t entity_dim = 0;
        if (is_parametric)
          {
            entity_dim = input.read_int();
            input.read_int();
          }
        finish_node(entity_dim == 3 ? 0 : entity_dim);
      }

      void
      read_node_block()
      {
        const std::int64_t entity_dim = input.read_int();
        input.read_int();
        const bool is_parametric = input.read_int() != 0;

        std::vector<std::int64_t> tags;
        for (std::int64_t n = input.read_size(); n > 0; --n)
          tags.push_back(input.read_size());
        for (const std::int64_t tag : tags)
          {
            read_position(tag);
            finish_node(is_parametric ? entity_dim : 0);
          }
      }

      void
      read_nodes(const std::string &section)
      {
        for (std::int64_t n = read_n_entries(); n > 0; --n)
          if (has_blocks)
            read_node_block();
          else
            read_node(section == "ParametricNodes");
        input.end_section(section);
      }

      /// Adds @p node to @p points unless it has an @p index there. So only nodes of cells count.
      unsigned int
      use(const Node &node, unsigned int &index, std::vector<Point<dim>> &points)
      {
        if (index == CoarseMesh<dim>::none)
          {
            index             = points.size();
            Point<dim> &point = points.emplace_back();
            for (unsigned int d = 0; d < dim; ++d)
              point[d] = node.position[d];

            lowest       = std::min(lowest, node.position[2]);
            highest      = std::max(highest, node.position[2]);
            largest_norm = std::max(largest_norm, node.position.norm());
          }
        return index;
      }

      void
      read_cell(const GmshElement &element)
      {
        if (mesh.cells.empty())
          {
            mesh.order = element.order;
            lattice    = lattice_indices(element);
          }
        if (element.order != mesh.order || element.n_nodes != lattice.size())
          throw InputError("It mixes cells of " + std::to_string(lattice.size()) + " and " +
                           std::to_string(element.n_nodes) + " nodes. Give all the same order.");

        std::vector<std::int64_t> tags(element.n_nodes);
        for (std::int64_t &tag : tags)
          if (nodes.count(tag = input.read_size()) == 0)
            input.fail("node " + std::to_string(tag) + " is not defined");

        // Version 2 lists a cell once for each of its physical groups, reversed or not.
        std::vector<std::int64_t> sorted_tags = tags;
        std::sort(sorted_tags.begin(), sorted_tags.end());
        if (!known_cells.insert(std::move(sorted_tags)).second)
          return;

        // Gmsh goes round each quadrilateral, where deal.II counts lexicographically.
        auto &cell = mesh.cells.emplace_back();
        for (unsigned int v = 0; v < cell.size(); ++v)
          {
            Node &node            = nodes.at(tags[v]);
            cell[v ^ (v / 2 % 2)] = use(node, node.vertex, mesh.vertices);
          }
        if (mesh.order == 1)
          return;

        auto &cell_nodes =
          mesh.cell_nodes.emplace_back(lattice_size(mesh.order + 1, dim), CoarseMesh<dim>::none);
        for (unsigned int i = 0; i < tags.size(); ++i)
          {
            Node &node             = nodes.at(tags[i]);
            cell_nodes[lattice[i]] = use(node, node.index, mesh.nodes);
          }
      }

      void
      read_element_nodes(const GmshElement &element, const std::vector<std::int64_t> &groups)
      {
        if (element.dim == dim)
          return read_cell(element);

        // The corners come first.
        FaceTags   corners{};
        const bool is_wanted =
          element.dim == dim - 1 && element.n_nodes >= corners.size() && !groups.empty();
        for (std::size_t v = 0; v < corners.size() && is_wanted; ++v)
          corners[v] = input.read_size();
        for (std::size_t i = 0; i < groups.size() && is_wanted; ++i)
          group_faces[std::abs(groups[i])].push_back(corners);

        if (input.is_binary())
          skip_sizes(element.n_nodes - (is_wanted ? corners.size() : 0));
        else
          input.skip_line();
      }

      /// In version 2, the first of the @p n tags of an element is its group, or zero.
      std::vector<std::int64_t>
      read_own_group(const std::int64_t n)
      {
        const std::int64_t group = n > 0 ? input.read_int() : 0;
        skip_sizes(n - 1);
        return std::vector<std::int64_t>(group != 0 ? 1 : 0, group);
      }

      /// A face with a corner that no cell has is left out.
      void
      collect_groups()
      {
        for (const auto &[tag, faces] : group_faces)
          for (const FaceTags &corners : faces)
            {
              typename CoarseMesh<dim>::Face face{};
              for (std::size_t v = 0; v < face.size(); ++v)
                face[v] = nodes.count(corners[v]) > 0 ? nodes.at(corners[v]).vertex : mesh.none;
              if (face = mesh.sorted(face); face.back() != mesh.none)
                mesh.groups[group_names.count(tag) > 0 ? group_names.at(tag) : std::to_string(tag)]
                  .insert(face);
            }
      }


      /// Returns how many of the entries of the section it has read.
      std::int64_t
      read_element_entries()
      {
        if (has_blocks)
          {
            input.read_int();
            const std::vector<std::int64_t> &groups  = entity_groups[input.read_int()];
            const GmshElement                element = gmsh_element(input.read_int(), dim);
            for (std::int64_t n = input.read_size(); n > 0; --n)
              {
                input.read_size();
                read_element_nodes(element, groups);
              }
            return 1;
          }
        if (input.is_binary())
          {
            const GmshElement  element = gmsh_element(input.read_int(), dim);
            const std::int64_t n       = input.read_int();
            if (n < 0)
              input.fail("a number of elements is expected");
            const std::int64_t n_tags = input.read_int();
            for (std::int64_t i = 0; i < n; ++i)
              {
                input.read_size();
                read_element_nodes(element, read_own_group(n_tags));
              }
            return n;
          }

        input.read_int();
        const GmshElement element = gmsh_element(input.read_int(), dim);
        read_element_nodes(element, read_own_group(input.read_int()));
        return 1;
      }

      void
      read_elements()
      {
        for (std::int64_t n = read_n_entries(); n > 0;)
          n -= read_element_entries();
        input.end_section("Elements");
      }

      GmshInput input;
      bool      has_blocks = false;

      std::unordered_map<std::int64_t, Node> nodes;
      std::set<std::vector<std::int64_t>>    known_cells;

      /// By the number of a group of faces, or of an entity of their dimension.
      std::map<std::int64_t, std::string>               group_names;
      std::map<std::int64_t, std::vector<FaceTags>>     group_faces;
      std::map<std::int64_t, std::vector<std::int64_t>> entity_groups;

      /// The result of lattice_indices() for the cells.
      std::vector<unsigned int> lattice;

      /// The range of z, and the scale on which it must vanish in two dimensions.
      double lowest = HUGE_VAL, highest = -HUGE_VAL, largest_norm = 0;

      CoarseMesh<dim> mesh;
    };
  } // namespace

  template <int dim>
  CoarseMesh<dim>
  parse_gmsh(std::string contents)
  {
    return GmshParser<dim>(std::move(contents)).parse();
  }

  template CoarseMesh<2> parse_gmsh(std::string);
  template CoarseMesh<3> parse_gmsh(std::string);
} // namespace DGDissipation::internal
