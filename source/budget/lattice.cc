#include "budget/lattice.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_accessor.h>

#include <algorithm>
#include <cmath>

#include "base/collective.h"
#include "base/piola.h"
#include "budget/mapped_lattice.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Relative to the size of a cell. Mesh files give the vertices with fewer digits than a double
    /// has.
    constexpr double lattice_tolerance = 1e-7;

    /// The two corners of a brick.
    template <int dim>
    using Corners = std::pair<dealii::Point<dim>, dealii::Point<dim>>;

    /// Nothing unless the edges are straight and along the coordinates. Sets the orientation of @p
    /// entry.
    template <int dim>
    std::optional<Corners<dim>>
    as_brick(const dealii::Mapping<dim>                               &mapping,
             const typename dealii::Triangulation<dim>::cell_iterator &cell,
             Lattice::Cell                                            &entry)
    {
      const auto                   vertices = mapping.get_vertices(cell);
      const dealii::Tensor<1, dim> diagonal = vertices[vertices.size() - 1] - vertices[0];
      Corners<dim>                 corners;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const auto reach = [&](const unsigned int a) {
            return std::abs(vertices[1U << a][d] - vertices[0][d]);
          };
          entry.unit_axis[d] = 0;
          for (unsigned int a = 1; a < dim; ++a)
            if (reach(a) > reach(entry.unit_axis[d]))
              entry.unit_axis[d] = a;
          entry.is_reversed[d] = diagonal[d] < 0;
          corners.first[d]     = vertices[0][d] + std::min(diagonal[d], 0.);
          corners.second[d]    = vertices[0][d] + std::max(diagonal[d], 0.);
        }

      const auto fits = [&](const dealii::Point<dim> &unit, const dealii::Point<dim> &real) {
        for (unsigned int d = 0; d < dim; ++d)
          if (!(std::abs(vertices[0][d] + unit[entry.unit_axis[d]] * diagonal[d] - real[d]) <
                lattice_tolerance * std::abs(diagonal[d]) + 1e-14 * std::abs(real[d])))
            return false;
        return true;
      };
      for (unsigned int v = 0; v < vertices.size(); ++v)
        if (!fits(dealii::GeometryInfo<dim>::unit_cell_vertex(v), vertices[v]))
          return std::nullopt;

      // Only a point inside shows a mapping that bends the cell.
      dealii::Point<dim> inside;
      for (unsigned int d = 0; d < dim; ++d)
        inside[d] = 0.31 + 0.13 * d;
      if (!fits(inside, mapping.transform_unit_to_real_cell(cell, inside)))
        return std::nullopt;
      return corners;
    }

    /// In ascending order, and only the lowest of those that lie close together.
    std::vector<double>
    distinct(std::vector<double> values, const double tolerance)
    {
      std::sort(values.begin(), values.end());
      values.erase(std::unique(values.begin(),
                               values.end(),
                               [&](const double a, const double b) { return b - a <= tolerance; }),
                   values.end());
      return values;
    }

    /// Collective. Finds the vertices along an axis, and the positions of the cells. False if a
    /// cell skips one.
    template <int dim>
    bool
    place_cells(const std::vector<Corners<dim>> &bricks, const unsigned int d, Lattice &lattice)
    {
      std::vector<double> ends;
      double              thinnest = std::numeric_limits<double>::max();
      for (const auto &[lower, upper] : bricks)
        {
          ends.insert(ends.end(), {lower[d], upper[d]});
          thinnest = std::min(thinnest, upper[d] - lower[d]);
        }
      const double tolerance =
        100 * lattice_tolerance * dealii::Utilities::MPI::min(thinnest, lattice.communicator);
      std::vector<double> &vertices = lattice.axes[d].vertices;
      vertices =
        distinct(gathered_from_ranks(distinct(ends, tolerance), lattice.communicator), tolerance);

      const auto number_of = [&](const double x) {
        return std::upper_bound(vertices.begin(), vertices.end(), x) - vertices.begin() - 1;
      };
      bool fits = true;
      for (std::size_t c = 0; c < bricks.size(); ++c)
        {
          lattice.cells[c].position[d] = number_of(bricks[c].first[d]);
          fits = fits && number_of(bricks[c].second[d]) == lattice.cells[c].position[d] + 1;
        }
      return fits;
    }

    /// Whether the periodic neighbor lies straight across the box along the axis @p d.
    template <int dim, typename Iterator>
    bool
    has_opposite_neighbor(const dealii::Mapping<dim> &mapping,
                          const Iterator             &cell,
                          const unsigned int          face,
                          const unsigned int          d,
                          const Lattice              &lattice,
                          const Lattice::Cell        &entry)
    {
      if (!cell->periodic_neighbor(face)->is_active())
        return false;
      dealii::Tensor<1, dim> shift;
      for (const auto &vertex : mapping.get_vertices(cell->periodic_neighbor(face)))
        shift += vertex / cell->n_vertices();
      for (const auto &vertex : mapping.get_vertices(cell))
        shift -= vertex / cell->n_vertices();
      for (unsigned int other = 0; other < dim; ++other)
        if (other != d &&
            std::abs(shift[other]) > 1e-3 * lattice.axes[other].cell_size(entry.position[other]))
          return false;
      return true;
    }

    /// Collective. Finds what lies at the ends of an axis. False if the faces are not those of a
    /// box.
    template <int dim, typename Iterator>
    bool
    find_ends(const dealii::Mapping<dim>                               &mapping,
              const std::vector<Iterator>                              &cells,
              const std::map<dealii::types::boundary_id, BoundaryType> &boundaries,
              const unsigned int                                        d,
              Lattice                                                  &lattice)
    {
      // The kinds of a face are the values of BoundaryType, and these two.
      constexpr unsigned int periodic = 3, untyped = 4;
      LatticeAxis           &axis = lattice.axes[d];
      bool                   fits = true;
      for (unsigned int side = 0; side < 2; ++side)
        {
          std::vector<double> counts(untyped + 1);
          for (std::size_t c = 0; c < cells.size(); ++c)
            {
              const Lattice::Cell &entry = lattice.cells[c];
              const unsigned int   face =
                2 * entry.unit_axis[d] + (entry.is_reversed[d] ? 1 - side : side);
              const bool is_end = entry.position[d] == side * (axis.n_cells() - 1);
              if (lattice.is_mapped && is_end && !cells[c]->at_boundary(face))
                ++counts[periodic];
              else if (is_end != cells[c]->at_boundary(face))
                fits = fits && lattice.is_mapped;
              else if (is_end && cells[c]->has_periodic_neighbor(face))
                {
                  ++counts[periodic];
                  fits =
                    fits && (lattice.is_mapped ||
                             has_opposite_neighbor(mapping, cells[c], face, d, lattice, entry));
                }
              else if (is_end)
                {
                  axis.ids[side]  = std::max(axis.ids[side], cells[c]->face(face)->boundary_id());
                  const auto type = boundaries.find(cells[c]->face(face)->boundary_id());
                  ++counts[type == boundaries.end() ? untyped :
                                                      static_cast<unsigned int>(type->second)];
                }
            }
          counts              = summed_over_ranks(counts, lattice.communicator);
          axis.ids[side]      = dealii::Utilities::MPI::max(axis.ids[side], lattice.communicator);
          const auto kind     = std::max_element(counts.begin(), counts.end()) - counts.begin();
          const bool is_alike = std::count(counts.begin(), counts.end(), 0.) == untyped;
          axis.is_uniform = axis.is_periodic = axis.is_periodic && is_alike && kind == periodic;
          if (is_alike && kind < periodic)
            axis.walls[side] = static_cast<BoundaryType>(kind);
        }
      return fits;
    }
  } // namespace


  bool
  LatticeAxis::has_equal_cells() const
  {
    for (unsigned int cell = 0; cell < n_cells(); ++cell)
      if (std::abs(cell_size(cell) * n_cells() - length()) > lattice_tolerance * length())
        return false;
    return true;
  }


  bool
  LatticeAxis::is_symmetric() const
  {
    for (unsigned int cell = 0; cell < n_cells(); ++cell)
      if (std::abs(cell_size(cell) - cell_size(n_cells() - 1 - cell)) >
          lattice_tolerance * length())
        return false;
    return true;
  }


  template <int mesh_dim>
  Lattice::Lattice(const dealii::Mapping<mesh_dim>                          &mapping,
                   const dealii::DoFHandler<mesh_dim>                       &nodal_dofs,
                   const LocalSpace                                         &space,
                   const std::map<dealii::types::boundary_id, BoundaryType> &boundaries,
                   const std::string                                        &purpose)
    : dim(mesh_dim)
    , space(space)
    , communicator(compatibility::communicator(nodal_dofs))
  {
    const auto require = [&](const bool holds, const std::string &fault) {
      throw_on_all_ranks(holds ? "" : purpose + " needs a box, but " + fault, communicator);
    };

    std::vector<typename dealii::Triangulation<mesh_dim>::cell_iterator> own;
    std::vector<Corners<mesh_dim>>                                       bricks;
    for (const auto &cell : nodal_dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          Cell &entry        = cells.emplace_back();
          entry.active_index = cell->active_cell_index();
          entry.first_entry  = nodal_dofs.locally_owned_dofs().index_within_set(cell->dof_index(0));
          if (const auto brick = as_brick(mapping, own.emplace_back(cell), entry))
            bricks.push_back(*brick);
        }
    is_mapped =
      dealii::Utilities::MPI::max(bricks.size() < cells.size() ? 1 : 0, communicator) == 1;
    if (is_mapped)
      require(place_by_neighbors(mapping, nodal_dofs, *this),
              "the curved cells do not form rows and columns.");

    double n_places = 1;
    for (unsigned int d = 0; d < dim; ++d)
      {
        require(is_mapped || place_cells(bricks, d, *this),
                "the cells do not line up, as after local refinement.");
        n_places *= axes[d].n_cells();
      }
    require(n_places == nodal_dofs.get_triangulation().n_global_active_cells(),
            "the cells do not fill a box.");
    for (unsigned int d = 0; d < dim; ++d)
      require(find_ends(mapping, own, boundaries, d, *this),
              "the mesh has a boundary inside, or periodic sides that are shifted.");
    if (is_mapped)
      measure_cells(mapping, own, *this);
  }


  double
  Lattice::volume(const Cell &cell) const
  {
    double product = 1;
    for (unsigned int d = 0; d < dim; ++d)
      product *= axes[d].cell_size(cell.position[d]);
    return product;
  }


  template <typename Function>
  void
  Lattice::for_each_node(const Cell        &cell,
                         const unsigned int stored_component,
                         const Function    &function) const
  {
    const std::ptrdiff_t          n     = space.n_nodes_1d();
    std::ptrdiff_t                start = cell.first_entry + stored_component * nodes_per_cell();
    std::array<std::ptrdiff_t, 3> steps{};
    for (unsigned int d = 0; d < dim; ++d)
      {
        const std::ptrdiff_t stride = dealii::Utilities::pow(space.n_nodes_1d(), cell.unit_axis[d]);
        steps[d]                    = cell.is_reversed[d] ? -stride : stride;
        start += cell.is_reversed[d] ? (n - 1) * stride : 0;
      }
    for (std::ptrdiff_t k = 0, q = 0; k < (dim == 3 ? n : 1); ++k)
      for (std::ptrdiff_t j = 0; j < n; ++j)
        for (std::ptrdiff_t i = 0; i < n; ++i)
          function(start + i * steps[0] + j * steps[1] + k * steps[2], q++);
  }


  template <typename Function>
  void
  Lattice::for_each_factor(const Cell        &cell,
                           const unsigned int component,
                           const bool         is_physical,
                           const bool         is_inverse,
                           const Function    &function) const
  {
    if (is_physical || !space.raviart_thomas)
      return for_each_node(cell, component, [&](auto index, auto q) { function(index, q, 1.); });

    dealii::Tensor<2, 3> brick;
    for (unsigned int d = 0; d < 3; ++d)
      brick[d][d] = axes[d].cell_size(cell.position[d]);
    for (unsigned int d = 0; d < dim; ++d)
      {
        const auto factor = [&](const dealii::Tensor<2, 3> &edges) {
          const Piola<3> piola(transpose(edges));
          return (cell.is_reversed[d] ? -1 : 1) *
                 (is_inverse ? piola.volume * piola.inverse_jacobian[d][component] :
                               piola.matrix[component][d]);
        };
        if (is_mapped || d == component)
          for_each_node(cell, cell.unit_axis[d], [&, on_brick = factor(brick)](auto index, auto q) {
            function(index, q, is_mapped ? factor(cell.nodes[q].edges) : on_brick);
          });
      }
  }


  void
  Lattice::read(const Cell        &cell,
                const NodalVector &field,
                const unsigned int component,
                double            *values,
                const bool         is_physical) const
  {
    std::fill_n(values, nodes_per_cell(), 0.);
    for_each_factor(
      cell, component, is_physical, false, [&](auto index, auto q, const double factor) {
        values[q] += factor * field.local_element(index);
      });
  }


  void
  Lattice::add(const Cell        &cell,
               const double      *values,
               const unsigned int component,
               NodalVector       &field) const
  {
    for_each_factor(cell, component, false, true, [&](auto index, auto q, const double factor) {
      field.local_element(index) += factor * values[q];
    });
  }


  void
  Lattice::divide_by_mass(NodalVector &integrals) const
  {
    const unsigned int        n = space.n_nodes_1d();
    const std::vector<double> weights =
      dim == 2 ? dealii::QGauss<2>(n).get_weights() : dealii::QGauss<3>(n).get_weights();
    for (const Cell &cell : cells)
      for (unsigned int component = 0; component < dim; ++component)
        {
          const double size = volume(cell);
          for_each_factor(
            cell, component, false, false, [&](auto index, auto q, const double factor) {
              integrals.local_element(index) /= weights[q] * size * factor * factor;
            });
        }
  }


  template Lattice::Lattice(const dealii::Mapping<2> &,
                            const dealii::DoFHandler<2> &,
                            const LocalSpace &,
                            const std::map<dealii::types::boundary_id, BoundaryType> &,
                            const std::string &);
  template Lattice::Lattice(const dealii::Mapping<3> &,
                            const dealii::DoFHandler<3> &,
                            const LocalSpace &,
                            const std::map<dealii::types::boundary_id, BoundaryType> &,
                            const std::string &);
} // namespace DGDissipation::internal
