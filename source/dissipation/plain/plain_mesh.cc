#include "dissipation/plain/plain_mesh.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <utility>

#include "base/collective.h"
#include "base/index_range.h"
#include "base/supported_mesh.h"
#include "viscous/form_checks.h"
#include "viscous/variable_viscosity.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  /// Makes the cells of a PlainMesh. It does not communicate.
  template <int dim>
  class PlainMesh<dim>::Builder
  {
  public:
    Builder(PlainMesh &mesh, const Mappings<dim> &mappings, const ViscousForm<dim> &form)
      : mesh(mesh)
      , mappings(mappings)
      , form(form)
    {}

    void
    add_cells()
    {
      for (const auto &cell : mesh.dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            if (const std::string misfit =
                  find_cell_misfit<dim>(mappings[cell->active_fe_index()], cell);
                !misfit.empty())
              throw InputError(misfit);
            entry_of(cell);
            mesh.cells.emplace_back().iterator = cell;
          }

      for (Cell &cell : mesh.cells)
        {
          cell.shapes = &table_of(cell.iterator, n_points(cell.iterator), nullptr);
          cell.points = map_points(cell.iterator, *cell.shapes, nullptr);
          for (const FacePiece<dim> &piece : find_face_pieces<dim>(cell.iterator))
            cell.sides.push_back(make_side(piece));
        }
    }

    /// For each entry of PlainMesh::unknowns.
    std::vector<std::vector<types::global_dof_index>> indices;

  private:
    using Iterator = typename FacePiece<dim>::Cell;
    using Corners  = std::array<Point<dim>, dim>;
    using Points   = std::vector<typename PointSet<dim>::Entry>;

    unsigned int
    entry_of(const Iterator &cell)
    {
      const auto [entry, is_new] = entries.try_emplace(cell->active_cell_index(), indices.size());
      if (!is_new)
        return entry->second;

      const auto &[first, count, base] = mesh.elements[cell->active_fe_index()];
      std::vector<types::global_dof_index> all(cell->get_fe().n_dofs_per_cell());
      cell->get_dof_indices(all);
      auto &own = indices.emplace_back(base->n_dofs_per_cell() * count);
      for (unsigned int i = 0; i < all.size(); ++i)
        if (cell->get_fe().is_primitive(i))
          if (const auto [c, function] = cell->get_fe().system_to_component_index(i);
              c >= first && c < first + count)
            own[function * count + c - first] = all[i];
      return entry->second;
    }

    unsigned int
    n_points(const Iterator &cell) const
    {
      return std::max(form.n_q_points_1d, mesh.elements[cell->active_fe_index()].base->degree + 1);
    }

    template <int rank>
    Quadrature<rank>
    rule_of(const Iterator &cell, const unsigned int n) const
    {
      if (cell->reference_cell().is_hyper_cube())
        return Quadrature<rank>(make_rule(n, form.quadrature == QuadratureFamily::gauss_lobatto));
      return rank == 1 ? Quadrature<rank>(QGauss<rank>(n)) : QGaussSimplex<rank>(n);
    }

    /// On the cell, or on the face with these @p corners.
    const ShapeTable<dim> &
    table_of(const Iterator &cell, const unsigned int n, const Corners *corners)
    {
      std::vector<double> key{double(cell->active_fe_index()), double(n)};
      for (unsigned int i = 0; i < dim * dim && corners != nullptr; ++i)
        key.push_back((*corners)[i / dim][i % dim]);
      if (const auto known = mesh.tables.find(key); known != mesh.tables.end())
        return known->second;

      const Quadrature<dim> inside = rule_of<dim>(cell, n_points(cell));
      ShapeTable<dim>       table{inside};
      if (corners != nullptr)
        {
          const Quadrature<dim - 1> rule = rule_of<dim - 1>(cell, n);
          std::vector<Point<dim>>   points(rule.size(), (*corners)[0]);
          for (unsigned int q = 0; q < rule.size(); ++q)
            for (unsigned int a = 1; a < dim; ++a)
              points[q] += rule.point(q)[a - 1] * ((*corners)[a] - (*corners)[0]);
          table.rule = Quadrature<dim>(points, rule.get_weights());
        }

      const FiniteElement<dim> &element = *mesh.elements[cell->active_fe_index()].base;
      table.values.reinit(table.rule.size(), element.n_dofs_per_cell());
      table.gradients.reinit(table.rule.size(), element.n_dofs_per_cell());
      for (unsigned int q = 0; q < table.rule.size(); ++q)
        {
          const Point<dim> &point = table.rule.point(q);
          for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i)
            {
              table.values(q, i)    = element.shape_value(i, point);
              table.gradients(q, i) = element.shape_grad(i, point);
            }

          // The margin keeps round-off from deciding between two points that are equally near.
          unsigned int &nearest = table.nearest.emplace_back(0);
          for (unsigned int p = 1; p < inside.size(); ++p)
            if (inside.point(p).distance(point) < inside.point(nearest).distance(point) - 1e-9)
              nearest = p;
        }
      return mesh.tables.emplace(key, std::move(table)).first->second;
    }

    Points
    map_points(const Iterator &cell, const ShapeTable<dim> &table, const Corners *corners)
    {
      // FEValues takes a cell that is a translation of the last one for one, wherever a mapping has
      // moved it.
      const Mapping<dim>             &mapping = mappings[cell->active_fe_index()];
      std::unique_ptr<FEValues<dim>> &values  = evaluators[&table];
      if (!values || !mapping.preserves_vertex_locations())
        values = std::make_unique<FEValues<dim>>(
          mapping,
          cell->reference_cell().is_hyper_cube() ? on_cubes : on_simplices,
          table.rule,
          update_quadrature_points | update_jacobians);
      values->reinit(typename Triangulation<dim>::cell_iterator(cell));

      Points points;
      for (unsigned int q = 0; q < table.rule.size(); ++q)
        {
          const Tensor<2, dim> jacobian = values->jacobian(q);
          if (!(determinant(jacobian) > 0))
            throw InputError(
              "The mesh has an inverted or degenerate cell: a Jacobian is not positive.");
          auto &point = points.emplace_back(
            typename Points::value_type{values->quadrature_point(q),
                                        invert(jacobian),
                                        table.rule.weight(q) * determinant(jacobian)});
          if (corners != nullptr)
            {
              const Tensor<1, dim> area =
                point.weight * (unit_area(*corners) * point.inverse_jacobian);
              point.weight = area.norm();
              point.normal = area / point.weight;
            }
        }
      return points;
    }

    /// The outward normal of a face of the unit cell, times its size relative to the unit face.
    static Tensor<1, dim>
    unit_area(const Corners &corners)
    {
      Tensor<1, dim> area;
      if constexpr (dim == 2)
        area = cross_product_2d(corners[1] - corners[0]);
      else
        area = cross_product_3d(corners[1] - corners[0], corners[2] - corners[0]);

      // This point lies inside both kinds of unit cell.
      Point<dim> inside;
      for (unsigned int d = 0; d < dim; ++d)
        inside[d] = 0.25;
      return area * (corners[0] - inside) > 0 ? area : -area;
    }

    Side
    make_side(const FacePiece<dim> &piece)
    {
      const unsigned int n = std::max(n_points(piece.cells[0]), n_points(piece.cells[1]));
      Side               side;
      side.piece  = piece;
      side.shapes = &table_of(piece.cells[0], n, &piece.corners.front());
      side.points = map_points(piece.cells[0], *side.shapes, &piece.corners.front());
      if (piece.at_boundary)
        return side;

      side.other_shapes = &table_of(piece.cells[1], n, &piece.corners.back());
      side.other        = entry_of(piece.cells[1]);
      if (piece.leader == 0)
        return side;

      // Both sides take the leader's surface. At a curved hanging node the two may differ.
      const Points others = map_points(piece.cells[1], *side.other_shapes, &piece.corners.back());
      for (unsigned int q = 0; q < others.size(); ++q)
        {
          if (piece.cells[0]->level() == piece.cells[1]->level() &&
              (side.points[q].normal + others[q].normal).norm() > 1e-3 &&
              piece.cells[0]->at_boundary(piece.face_numbers[0]))
            throw InputError("Two periodic faces are not translations of each other. Rotational "
                             "periodicity is not supported.");
          side.points[q].weight = others[q].weight;
          side.points[q].normal = -others[q].normal;
        }
      return side;
    }

    PlainMesh              &mesh;
    const Mappings<dim>    &mappings;
    const ViscousForm<dim> &form;

    const FE_Nothing<dim> on_cubes{ReferenceCells::get_hypercube<dim>()},
      on_simplices{ReferenceCells::get_simplex<dim>()};
    std::map<const ShapeTable<dim> *, std::unique_ptr<FEValues<dim>>> evaluators;

    /// By active cell index.
    std::map<unsigned int, unsigned int> entries;
  };


  template <int dim>
  double
  PlainMesh<dim>::Cell::inverse_length(const unsigned int face_no) const
  {
    double area = 0;
    for (const Side &side : sides)
      area += side.piece.face_numbers[0] == face_no ? side.measure() : 0;
    return area / this->measure();
  }


  template <int dim>
  PlainMesh<dim>::PlainMesh(const Mappings<dim>    &mappings,
                            const DoFHandler<dim>  &dof_handler,
                            const ViscousForm<dim> &form)
    : dof_handler(dof_handler)
    , communicator(compatibility::communicator(dof_handler))
    , elements(dof_handler.get_fe_collection().size())
  {
    bool has_simplices = false;
    for (const unsigned int index : find_elements_in_use(dof_handler))
      {
        const auto &[first, count, base] = elements[index] =
          find_velocity(dof_handler.get_fe(index), form.components);
        if (base->n_components() > 1)
          throw InputError("Raviart-Thomas elements are not supported beside other elements, or on "
                           "meshes with hanging nodes.");
        space         = {std::max(space.degree, base->degree), count, false};
        has_simplices = has_simplices || !base->reference_cell().is_hyper_cube();
      }
    check_n_points(form.n_q_points_1d, space.n_nodes_1d(), dim);
    if (has_simplices && form.quadrature != QuadratureFamily::gauss)
      throw InputError("Simplices have no Gauss-Lobatto points.");
    if (has_simplices && form.n_q_points_1d > 4)
      throw InputError("n_q_points_1d is " + std::to_string(form.n_q_points_1d) +
                       ", but QGaussSimplex ends at 4.");
    throw_on_all_ranks(find_stress_misfit(space, form.stress), communicator);

    Builder builder(*this, mappings, form);
    run_on_all_ranks(communicator, [&] { builder.add_cells(); });

    std::vector<types::global_dof_index> needed;
    for (const auto &indices : builder.indices)
      needed.insert(needed.end(), indices.begin(), indices.end());
    field = std::make_unique<GhostedField>(
      dof_handler.locally_owned_dofs(), std::move(needed), communicator);
    for (const auto &indices : builder.indices)
      {
        std::vector<unsigned int> &places = unknowns.emplace_back(indices.size());
        for (std::size_t i = 0; i < indices.size(); ++i)
          places[i] = field->local_index(indices[i]);
      }
  }


  template <int dim>
  void
  PlainMesh<dim>::gather(const unsigned int entry,
                         const double      *values,
                         Coefficients      &coefficients) const
  {
    coefficients.assign(unknowns[entry].size() / space.n_components, {});
    const unsigned int *place = unknowns[entry].data();
    for (Tensor<1, dim> &coefficient : coefficients)
      for (unsigned int c = 0; c < space.n_components; ++c)
        coefficient[c] = values[*place++];
  }


  template <int dim>
  void
  PlainMesh<dim>::exchange(const unsigned int                                         size,
                           const std::function<void(Cell &, double *)>               &put,
                           const std::function<void(Cell &, Side &, const double *)> &get)
  {
    const auto start = [size](const auto &cell) {
      return types::global_dof_index{size} * cell->global_active_cell_index();
    };
    if (blocks.count(size) == 0)
      {
        const auto n_cells = dof_handler.get_triangulation().n_global_active_cells();
        check_index_range(double(size) * n_cells,
                          is_serial(communicator) ? 1 :
                                                    Utilities::MPI::n_mpi_processes(communicator));
        IndexSet                             owned(size * n_cells);
        std::vector<types::global_dof_index> needed;
        for (const Cell &cell : cells)
          {
            owned.add_range(start(cell.iterator), start(cell.iterator) + size);
            for (const Side &side : cell.sides)
              for (unsigned int i = 0; i < size && !side.piece.cells[1]->is_locally_owned(); ++i)
                needed.push_back(start(side.piece.cells[1]) + i);
          }
        owned.compress();
        blocks.try_emplace(size, owned, std::move(needed), communicator);
      }

    // The entries of a block stay together, on a ghost cell too.
    GhostedField &numbers = blocks.at(size);
    numbers.values.zero_out_ghost_values();
    for (Cell &cell : cells)
      put(cell, numbers.values.begin() + numbers.local_index(start(cell.iterator)));
    numbers.values.update_ghost_values();
    for (Cell &cell : cells)
      for (Side &side : cell.sides)
        if (!side.piece.at_boundary)
          get(cell, side, numbers.values.begin() + numbers.local_index(start(side.piece.cells[1])));
  }


  template <int dim>
  bool
  PlainMesh<dim>::sample_viscosity(const ViscousForm<dim> &form)
  {
    const auto all_values = [&] {
      std::vector<double> values;
      for (const Cell &cell : cells)
        {
          for (const auto &point : cell.points)
            values.push_back(point.viscosity);
          for (const Side &side : cell.sides)
            for (const auto &point : side.points)
              values.push_back(point.viscosity);
        }
      return values;
    };
    const std::vector<double> before = all_values();

    std::string  error;
    unsigned int most_points = 0;
    call_user(communicator, [&] {
      for (Cell &cell : cells)
        {
          const auto sample = [&](PointSet<dim> &set, const unsigned int face_no) {
            for (unsigned int q = 0; q < set.points.size(); ++q)
              set.points[q].viscosity = ask_viscosity<dim>(
                form,
                {cell.iterator, set.points[q].position, set.shapes->nearest[q], face_no},
                error);
          };
          sample(cell, numbers::invalid_unsigned_int);
          for (Side &side : cell.sides)
            {
              sample(side, side.piece.face_numbers[0]);
              most_points = std::max<unsigned int>(most_points, side.points.size());
            }
        }
    });
    throw_on_all_ranks(error, communicator);
    if (form.face_viscosity == FaceViscosity::own)
      return all_values() != before;

    constexpr unsigned int n_subfaces = GeometryInfo<dim>::max_children_per_face;
    most_points                       = Utilities::MPI::max(most_points, communicator);
    const auto offset                 = [&](const Side &side, const unsigned int s) {
      return (side.piece.face_numbers[s] * n_subfaces + side.piece.subface) * most_points;
    };
    exchange(
      GeometryInfo<dim>::faces_per_cell * n_subfaces * most_points,
      [&](const Cell &cell, double *block) {
        for (const Side &side : cell.sides)
          for (unsigned int q = 0; q < side.points.size(); ++q)
            block[offset(side, 0) + q] = side.points[q].viscosity;
      },
      [&](const Cell & /*cell*/, Side &side, const double *block) {
        for (unsigned int q = 0; q < side.points.size(); ++q)
          side.points[q].viscosity = viscosity_on_face(
            form.face_viscosity, side.points[q].viscosity, block[offset(side, 1) + q]);
      });
    return all_values() != before;
  }


  template class PlainMesh<2>;
  template class PlainMesh<3>;
} // namespace DGDissipation::internal
