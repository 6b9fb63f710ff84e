#include "viscous/viscosity_sampler.h"

#include <deal.II/base/quadrature_lib.h>

#include <boost/serialization/vector.hpp>

#include "base/collective.h"
#include "base/evaluator.h"
#include "viscous/variable_viscosity.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// The mean of the vertices of a face.
    template <int dim, typename CellAndFace>
    Tensor<1, dim>
    middle_of(const Mapping<dim> &mapping, const CellAndFace &face)
    {
      const auto     vertices = mapping.get_vertices(face.first);
      Tensor<1, dim> sum;
      for (unsigned int v = 0; v < GeometryInfo<dim>::vertices_per_face; ++v)
        sum += vertices[GeometryInfo<dim>::face_to_cell_vertices(face.second, v)];
      return sum / GeometryInfo<dim>::vertices_per_face;
    }
  } // namespace

  template <int dim>
  ViscositySampler<dim>::ViscositySampler(const BrokenSpace<dim> &space,
                                          const DoFHandler<dim>  &dof_handler,
                                          const ViscousForm<dim> &form)
    : space(space)
    , dof_handler(dof_handler)
    , form(form)
  {
    const bool is_parallel = !is_serial(space.communicator());
    if (is_parallel)
      rank = Utilities::MPI::this_mpi_process(space.communicator());

    std::map<unsigned int, std::vector<Side>> ghost_sides;
    for (unsigned int batch = 0; batch < space.n_face_batches(); ++batch)
      for (unsigned int side = 0; side < space.n_sides(batch); ++side)
        {
          Slot slot = (2 * Slot{batch} + side) * n_lanes;
          for (Side &points : find_sides(batch, side))
            {
              const Cell         cell  = points.cell;
              const unsigned int owner = cell->is_locally_owned() ? rank : cell->subdomain_id();
              slots[owner].push_back(slot++);
              (owner == rank ? requests : ghost_sides)[owner].push_back(std::move(points));
            }
        }
    if (is_parallel)
      ask_owners(ghost_sides);
  }

  template <int dim>
  typename ViscositySampler<dim>::Cell
  ViscositySampler<dim>::users_cell(const typename Triangulation<dim>::cell_iterator &cell) const
  {
    return Cell(&cell->get_triangulation(), cell->level(), cell->index(), &dof_handler);
  }

  template <int dim>
  std::vector<typename ViscositySampler<dim>::Side>
  ViscositySampler<dim>::find_sides(const unsigned int batch, const unsigned int side) const
  {
    const auto           &loops = space.matrix_free();
    FaceEvaluator<dim, 1> face(space, 0, side == 0);
    face.reinit(batch);

    std::vector<Side> sides(loops.n_active_entries_per_face_batch(batch));
    for (unsigned int lane = 0; lane < sides.size(); ++lane)
      {
        // MatrixFree has the points of the interior side only.
        const auto     own = loops.get_face_iterator(batch, lane, side == 0);
        Tensor<1, dim> period;
        if (side == 1 && own.first->at_boundary(own.second))
          period = middle_of(space.mapping, own) -
                   middle_of(space.mapping, loops.get_face_iterator(batch, lane, true));
        sides[lane] = {users_cell(own.first), own.second};
        sides[lane].points.resize(face.n_q_points);
        for (unsigned int q = 0; q < face.n_q_points; ++q)
          sides[lane].points[q].first =
            Point<dim>(lane_of<dim>(face.quadrature_point(q), lane)) + period;
      }

    // Interpolating the unit-cell coordinates finds the points on any subface, in any orientation.
    const QGauss<dim> nodes(space.local_space.n_nodes_1d());
    const auto       &rule = loops.get_shape_info().data.front().quadrature.get_points();
    for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= rule.size())
      {
        for (unsigned int i = 0; i < nodes.size(); ++i)
          face.begin_dof_values()[i] = nodes.point(i)[d];
        face.evaluate(EvaluationFlags::values);
        for (unsigned int lane = 0; lane < sides.size(); ++lane)
          for (unsigned int q = 0; q < face.n_q_points; ++q)
            {
              // The margin keeps round-off from deciding between two points that are equally near.
              const double x = face.get_value(q)[lane] - 1e-9;
              const auto   nearest =
                std::min_element(rule.begin(), rule.end(), [x](auto &a, auto &b) {
                  return std::abs(a[0] - x) < std::abs(b[0] - x);
                });
              sides[lane].points[q].second += stride * (nearest - rule.begin());
            }
      }
    return sides;
  }

  template <int dim>
  void
  ViscositySampler<dim>::ask_owners(const std::map<unsigned int, std::vector<Side>> &ghost_sides)
  {
    std::map<unsigned int, std::vector<double>> messages;
    for (const auto &[owner, sides] : ghost_sides)
      for (const Side &side : sides)
        {
          std::vector<double> &message = messages[owner];
          message.push_back(side.cell->global_active_cell_index());
          message.push_back(side.face_no);
          for (const auto &[position, index] : side.points)
            {
              for (unsigned int d = 0; d < dim; ++d)
                message.push_back(position[d]);
              message.push_back(index);
            }
        }

    std::map<types::global_cell_index, Cell> cells;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        cells[cell->global_active_cell_index()] = cell;

    for (const auto &[other, message] :
         Utilities::MPI::some_to_some(space.communicator(), messages))
      for (auto number = message.begin(); number != message.end();)
        {
          Side &side   = requests[other].emplace_back();
          side.cell    = cells.at(static_cast<types::global_cell_index>(*number++));
          side.face_no = static_cast<unsigned int>(*number++);
          side.points.resize(Utilities::pow(space.rule().size(), dim - 1));
          for (auto &[position, index] : side.points)
            {
              for (unsigned int d = 0; d < dim; ++d)
                position[d] = *number++;
              index = static_cast<unsigned int>(*number++);
            }
        }
  }

  template <int dim>
  void
  ViscositySampler<dim>::sample_side(const Side       &side,
                                     double           *values,
                                     const std::size_t stride,
                                     std::string      &error) const
  {
    ViscosityPoint<dim> point{side.cell, {}, 0, side.face_no};
    for (std::size_t q = 0; q < side.points.size(); ++q)
      {
        std::tie(point.position, point.index) = side.points[q];
        values[q * stride]                    = ask_viscosity(form, point, error);
      }
  }

  template <int dim>
  void
  ViscositySampler<dim>::sample_cells(Material &material, std::string &error) const
  {
    const auto                      &loops = space.matrix_free();
    CellEvaluator<dim, 1>            cell(space);
    std::vector<ViscosityPoint<dim>> points;
    for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
      {
        cell.reinit(batch);
        points.clear();
        for (unsigned int lane = 0; lane < loops.n_active_entries_per_cell_batch(batch); ++lane)
          points.push_back({users_cell(loops.get_cell_iterator(batch, lane)),
                            {},
                            0,
                            numbers::invalid_unsigned_int});

        Simd *const values = &material.on_cells[batch * material.n_cell_points];
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          {
            const Point<dim, Simd> positions = cell.quadrature_point(q);
            for (unsigned int lane = 0; lane < points.size(); ++lane)
              {
                points[lane].index    = q;
                points[lane].position = Point<dim>(lane_of<dim>(positions, lane));
                values[q][lane]       = ask_viscosity(form, points[lane], error);
              }
          }
      }
  }

  template <int dim>
  void
  ViscositySampler<dim>::take_face_means(Material &material) const
  {
    if (form.face_viscosity == FaceViscosity::own)
      return;
    const std::size_t n = material.n_face_points;
    for (std::size_t batch = 0; batch < space.matrix_free().n_inner_face_batches(); ++batch)
      for (std::size_t q = 0; q < n; ++q)
        {
          Simd &a = material.on_faces[2 * batch * n + q],
               &b = material.on_faces[(2 * batch + 1) * n + q];
          a = b = viscosity_on_face(form.face_viscosity, a, b);
        }
  }

  template <int dim>
  void
  ViscositySampler<dim>::sample(Material &material) const
  {
    const auto       &loops = space.matrix_free();
    const std::size_t n     = Utilities::pow(space.rule().size(), dim - 1);
    material.stress         = form.stress;
    material.n_cell_points  = loops.get_n_q_points();
    material.n_face_points  = n;
    material.on_cells.resize(loops.n_cell_batches() * material.n_cell_points, Simd(1.));
    material.on_faces.resize(2 * n * space.n_face_batches(), Simd(1.));
    const auto place_of = [&](const Slot slot) {
      return &material.on_faces[slot / n_lanes * n][slot % n_lanes];
    };

    std::string                                 error;
    std::map<unsigned int, std::vector<double>> messages;
    call_user(space.communicator(), [&] {
      sample_cells(material, error);
      for (const auto &[other, sides] : requests)
        {
          if (other != rank)
            messages[other].resize(sides.size() * n);
          for (std::size_t i = 0; i < sides.size(); ++i)
            if (other == rank)
              sample_side(sides[i], place_of(slots.at(rank)[i]), n_lanes, error);
            else
              sample_side(sides[i], &messages[other][i * n], 1, error);
        }
    });
    throw_on_all_ranks(error, space.communicator());

    if (!is_serial(space.communicator()))
      for (const auto &[owner, values] :
           Utilities::MPI::some_to_some(space.communicator(), messages))
        for (std::size_t i = 0; i < values.size(); ++i)
          place_of(slots.at(owner)[i / n])[i % n * n_lanes] = values[i];
    take_face_means(material);
  }

  template class ViscositySampler<1>;
  template class ViscositySampler<2>;
  template class ViscositySampler<3>;
} // namespace DGDissipation::internal
