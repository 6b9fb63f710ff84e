#include "budget/mapped_lattice.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_accessor.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "base/collective.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// For each axis of one cell, 2 a + r: it lies along axis a of another, against it if r is one.
    using Turn = std::array<unsigned int, 3>;

    /// The mean of the edges along an @p axis of the cell that lie on a @p face.
    template <int dim, typename Vertices>
    dealii::Tensor<1, dim>
    edge_on_face(const Vertices &vertices, const unsigned int face, const unsigned int axis)
    {
      dealii::Tensor<1, dim> sum;
      for (unsigned int v = 0; v < vertices.size(); ++v)
        if ((v >> face / 2) % 2 == face % 2)
          sum += ((v >> axis) % 2 == 0 ? -1. : 1.) * vertices[v];
      return sum;
    }

    /// The number of the cell behind a face, and the Turn to it, as one number. -1 at a boundary,
    /// and -2 at a hanging node.
    template <int dim, typename Iterator>
    double
    link_behind(const dealii::Mapping<dim> &mapping, const Iterator &cell, const unsigned int face)
    {
      const bool is_periodic = cell->has_periodic_neighbor(face);
      if (cell->at_boundary(face) && !is_periodic)
        return -1;
      const auto other = cell->neighbor_or_periodic_neighbor(face);
      if (!other->is_active() || (is_periodic ? cell->periodic_neighbor_is_coarser(face) :
                                                cell->neighbor_is_coarser(face)))
        return -2;

      const unsigned int other_face =
        is_periodic ? cell->periodic_neighbor_face_no(face) : cell->neighbor_face_no(face);
      const auto    own = mapping.get_vertices(cell), others = mapping.get_vertices(other);
      std::uint64_t link = other->dof_index(0) / cell->get_fe().n_dofs_per_cell();
      for (unsigned int axis = dim; axis-- > 0;)
        {
          std::pair<double, unsigned int> best(std::numeric_limits<double>::max(),
                                               other_face / 2 * 2 +
                                                 (other_face % 2 == face % 2 ? 1 : 0));
          for (unsigned int turn = 0; turn < 2 * dim && axis != face / 2; ++turn)
            if (turn / 2 != other_face / 2)
              best = std::min(
                best,
                {(edge_on_face<dim>(own, face, axis) -
                  (turn % 2 == 0 ? 1. : -1.) * edge_on_face<dim>(others, other_face, turn / 2))
                   .norm(),
                 turn});
          link = 6 * link + best.second;
        }
      return static_cast<double>(link);
    }

    /// A cell by its number, and how the axes of the box lie in it.
    struct Walker
    {
      bool
      operator==(const Walker &other) const
      {
        return cell == other.cell && axes == other.axes;
      }

      std::uint64_t cell;
      Turn          axes;
    };

    /// The links of all faces of all cells. Those of periodic faces have one half added.
    struct Links
    {
      /// Nothing at a boundary, and unless it @p wraps at a periodic one.
      std::optional<Walker>
      step(const Walker      &from,
           const unsigned int d,
           const unsigned int side,
           const bool         wraps = false) const
      {
        const double entry = entries[2 * dim * from.cell + (from.axes[d] ^ side)];
        if (entry < 0 || (!wraps && entry != std::floor(entry)))
          return std::nullopt;

        Walker to{static_cast<std::uint64_t>(entry), from.axes};
        Turn   turn{};
        for (unsigned int axis = 0; axis < dim; ++axis, to.cell /= 6)
          turn[axis] = to.cell % 6;
        for (unsigned int e = 0; e < dim; ++e)
          to.axes[e] = turn[from.axes[e] / 2] ^ from.axes[e] % 2;
        return to;
      }

      /// From @p start to the end of the mesh, or once around a ring.
      std::vector<Walker>
      row(const Walker &start, const unsigned int d, const unsigned int side) const
      {
        std::vector<Walker> cells{start};
        for (auto next = step(start, d, side);
             next && next->cell != start.cell && cells.size() < entries.size();
             next = step(*next, d, side))
          cells.push_back(*next);
        return cells;
      }

      std::size_t         dim;
      std::vector<double> entries;
    };

    /// All cells in lexicographic order, or nothing if they are no box around the @p first.
    std::vector<Walker>
    walk_through(const Links &links, Walker first, std::array<std::size_t, 3> &extents)
    {
      for (unsigned int d = 0; d < links.dim; ++d)
        if (const Walker last = links.row(first, d, 0).back(); !links.step(last, d, 0))
          first = last;

      std::vector<Walker> cells{first};
      for (unsigned int d = 0; d < links.dim; ++d)
        {
          extents[d]               = links.row(first, d, 1).size();
          const std::size_t stride = cells.size();
          for (std::size_t c = 0; c < stride * (extents[d] - 1) && c < links.entries.size(); ++c)
            cells.push_back(links.step(cells[c], d, 1).value_or(first));
        }

      bool fits = 2 * links.dim * cells.size() == links.entries.size();
      for (std::size_t d = 0, stride = 1; d < links.dim && fits; stride *= extents[d++])
        for (std::size_t c = 0; c < cells.size(); ++c)
          {
            const bool is_last = c / stride % extents[d] + 1 == extents[d];
            const auto next    = links.step(cells[c], d, 1, is_last);
            fits               = fits &&
                   (next ? *next == cells[is_last ? c + stride - stride * extents[d] : c + stride] :
                           is_last);
          }
      return fits ? cells : std::vector<Walker>();
    }

    /// By how much the geometry changes along an axis.
    struct Variation
    {
      /// Of the edges, and of their products in the same node of other cells, and in any node.
      double edges = 0, between_cells = 0, within_cells = 0;
    };

    Variation
    variation_along(const Lattice &lattice, const unsigned int d)
    {
      const std::size_t n = lattice.space.n_nodes_1d();

      // In the units of LatticeAxis::vertices, so that grading does not count.
      const auto edges_of = [&](const Lattice::Cell &cell, const std::size_t q) {
        dealii::Tensor<2, 3> edges = cell.nodes[q].edges;
        edges[d] /= lattice.axes[d].cell_size(cell.position[d]);
        return edges;
      };
      const auto start_of = [&](const Lattice::Cell &cell) {
        const unsigned int a = (d + 1) % 3, b = (d + 2) % 3;
        return (std::size_t{cell.position[a]} * lattice.axes[b].n_cells() + cell.position[b]) *
               lattice.nodes_per_cell();
      };

      std::vector<double> first(9UL * lattice.nodes_per_cell() *
                                lattice.axes[(d + 1) % 3].n_cells() *
                                lattice.axes[(d + 2) % 3].n_cells());
      for (const Lattice::Cell &cell : lattice.cells)
        for (std::size_t q = 0; q < cell.nodes.size() && cell.position[d] == 0; ++q)
          for (unsigned int e = 0; e < 9; ++e)
            first[9 * (start_of(cell) + q) + e] = edges_of(cell, q)[e / 3][e % 3];
      first = summed_over_ranks(first, lattice.communicator);

      Variation         result;
      const std::size_t stride = dealii::Utilities::pow(lattice.space.n_nodes_1d(), d);
      for (const Lattice::Cell &cell : lattice.cells)
        for (std::size_t q = 0; q < cell.nodes.size(); ++q)
          {
            const dealii::Tensor<2, 3> own = edges_of(cell, q);
            dealii::Tensor<2, 3>       same, start;
            for (unsigned int e = 0; e < 9; ++e)
              {
                same[e / 3][e % 3]  = first[9 * (start_of(cell) + q) + e];
                start[e / 3][e % 3] = first[9 * (start_of(cell) + q - q / stride % n * stride) + e];
              }
            for (unsigned int e = 0; e < 9; ++e)
              {
                const unsigned int a = e / 3, b = e % 3;
                const auto         change = [&](const dealii::Tensor<2, 3> &other) {
                  return std::abs(own[a] * own[b] - other[a] * other[b]) /
                         (own[a].norm() * own[b].norm());
                };
                result = {std::max(result.edges, std::abs(own[a][b] - start[a][b]) / own[a].norm()),
                          std::max(result.between_cells, change(same)),
                          std::max(result.within_cells, change(start))};
              }
          }
      for (double *value : {&result.edges, &result.between_cells, &result.within_cells})
        *value = dealii::Utilities::MPI::max(*value, lattice.communicator);
      return result;
    }
  } // namespace


  template <int dim>
  bool
  place_by_neighbors(const dealii::Mapping<dim>    &mapping,
                     const dealii::DoFHandler<dim> &nodal_dofs,
                     Lattice                       &lattice)
  {
    const auto number_of = [&](const auto &cell) {
      return cell->dof_index(0) / nodal_dofs.get_fe().n_dofs_per_cell();
    };

    // Each entry starts with the number of its cell, and with whether that is the first of the
    // mesh.
    std::vector<double> own;
    for (const auto &cell : nodal_dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const dealii::CellId id   = cell->id();
          const auto           path = id.get_child_indices();
          own.push_back(number_of(cell));
          own.push_back(
            id.get_coarse_cell_id() == 0 &&
            std::all_of(path.begin(), path.end(), [](const auto child) { return child == 0; }));
          for (const unsigned int face : cell->face_indices())
            own.push_back(link_behind(mapping, cell, face) +
                          (cell->has_periodic_neighbor(face) ? 0.5 : 0));
        }
    const std::vector<double> all = gathered_from_ranks(own, lattice.communicator);

    constexpr std::size_t size = 2 * dim + 2;
    Links                 links{dim, std::vector<double>(all.size() / size * (size - 2))};
    Walker                first{0, {{0, 2, 4}}};
    for (std::size_t i = 0; i < all.size(); i += size)
      {
        const auto number = static_cast<std::uint64_t>(all[i]);
        std::copy_n(&all[i + 2], size - 2, &links.entries[number * (size - 2)]);
        first.cell = all[i + 1] != 0 ? number : first.cell;
      }

    std::array<std::size_t, 3> extents{{1, 1, 1}};
    const std::vector<Walker>  cells = walk_through(links, first, extents);
    if (cells.empty() || *std::min_element(links.entries.begin(), links.entries.end()) < -1)
      return false;

    std::vector<std::size_t> index_of(cells.size());
    for (std::size_t index = 0; index < cells.size(); ++index)
      index_of[cells[index].cell] = index;
    for (std::size_t c = 0; c < lattice.cells.size(); ++c)
      {
        const std::size_t index = index_of[static_cast<std::size_t>(own[c * size])];
        for (std::size_t d = 0, rest = index; d < dim; rest /= extents[d++])
          {
            lattice.cells[c].position[d]    = rest % extents[d];
            lattice.cells[c].unit_axis[d]   = cells[index].axes[d] / 2;
            lattice.cells[c].is_reversed[d] = cells[index].axes[d] % 2 == 1;
          }
      }
    for (unsigned int d = 0; d < dim; ++d)
      lattice.axes[d].vertices.assign(extents[d] + 1, 0);
    return true;
  }


  template <int dim>
  void
  measure_cells(const dealii::Mapping<dim>                                            &mapping,
                const std::vector<typename dealii::Triangulation<dim>::cell_iterator> &cells,
                Lattice                                                               &lattice)
  {
    constexpr double              tolerance = 1e-7;
    const unsigned int            n         = lattice.space.n_nodes_1d();
    const dealii::FE_Nothing<dim> element;
    dealii::FEValues<dim>         values(mapping,
                                 element,
                                 dealii::QGauss<dim>(n),
                                 dealii::update_quadrature_points | dealii::update_jacobians);

    bool is_rectilinear = true;
    for (std::size_t c = 0; c < cells.size(); ++c)
      {
        Lattice::Cell &cell = lattice.cells[c];
        values.reinit(cells[c]);
        for (unsigned int q = 0; q < values.n_quadrature_points; ++q)
          {
            unsigned int on_cell = 0;
            for (unsigned int d = 0, rest = q; d < dim; ++d, rest /= n)
              on_cell += (cell.is_reversed[d] ? n - 1 - rest % n : rest % n) *
                         dealii::Utilities::pow(n, cell.unit_axis[d]);

            Lattice::Node &node = cell.nodes.emplace_back();
            node.edges[2][2]    = 1;
            for (unsigned int d = 0; d < dim; ++d)
              {
                node.x[d] = values.quadrature_point(on_cell)[d];
                for (unsigned int i = 0; i < dim; ++i)
                  node.edges[d][i] =
                    (cell.is_reversed[d] ? -1 : 1) * values.jacobian(on_cell)[i][cell.unit_axis[d]];
                is_rectilinear =
                  is_rectilinear &&
                  (node.edges[d] - std::abs(node.edges[d][d]) * dealii::Point<3>::unit_vector(d))
                      .norm() < tolerance * node.edges[d].norm();
              }
          }

        // The cells along the edges that start in the first corner.
        const auto   corners = mapping.get_vertices(cells[c]);
        unsigned int corner  = 0;
        for (unsigned int d = 0; d < dim; ++d)
          corner += cell.is_reversed[d] ? 1U << cell.unit_axis[d] : 0;
        for (unsigned int d = 0; d < dim; ++d)
          if (cell.position[0] + cell.position[1] + cell.position[2] == cell.position[d])
            {
              std::vector<double> &vertices = lattice.axes[d].vertices;
              vertices[0] += cell.position[d] == 0 ? corners[corner][d] : 0;
              vertices[cell.position[d] + 1] =
                corners[corner].distance(corners[corner ^ 1U << cell.unit_axis[d]]);
            }
      }
    lattice.is_rectilinear =
      dealii::Utilities::MPI::min(is_rectilinear ? 1 : 0, lattice.communicator) == 1;

    for (unsigned int d = 0; d < dim; ++d)
      {
        std::vector<double> &vertices = lattice.axes[d].vertices;
        vertices                      = summed_over_ranks(vertices, lattice.communicator);
        std::partial_sum(vertices.begin(), vertices.end(), vertices.begin());
      }

    // Polynomials only come close to the arcs of a ring.
    for (unsigned int d = 0; d < dim && !lattice.is_rectilinear; ++d)
      if (LatticeAxis &axis = lattice.axes[d]; axis.is_periodic)
        {
          const Variation variation = variation_along(lattice, d);
          axis.turns                = axis.n_cells() > 2 && variation.edges > 0.5 &&
                       variation.between_cells < tolerance && variation.within_cells < 0.1;
          axis.is_uniform = axis.turns || variation.edges < tolerance;
        }
  }


  template bool
  place_by_neighbors(const dealii::Mapping<2> &, const dealii::DoFHandler<2> &, Lattice &);
  template bool
  place_by_neighbors(const dealii::Mapping<3> &, const dealii::DoFHandler<3> &, Lattice &);
  template void
  measure_cells<2>(const dealii::Mapping<2> &,
                   const std::vector<dealii::Triangulation<2>::cell_iterator> &,
                   Lattice &);
  template void
  measure_cells<3>(const dealii::Mapping<3> &,
                   const std::vector<dealii::Triangulation<3>::cell_iterator> &,
                   Lattice &);
} // namespace DGDissipation::internal
