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
              const Cell         cell  = points[0].cell;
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
        for (unsigned int q = 0; q < face.n_q_points; ++q)
          sides[lane].push_back({users_cell(own.first),
                                 Point<dim>(lane_of<dim>(face.quadrature_point(q), lane)) + period,
                                 0,
                                 own.second});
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
              sides[lane][q].index += stride * (nearest - rule.begin());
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
        for (const ViscosityPoint<dim> &point : side)
          {
            std::vector<double> &message = messages[owner];
            message.push_back(point.cell->global_active_cell_index());
            for (unsigned int d = 0; d < dim; ++d)
              message.push_back(point.position[d]);
            message.push_back(point.index);
            message.push_back(point.face_no);
          }

    std::map<types::global_cell_index, Cell> cells;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        cells[cell->global_active_cell_index()] = cell;

    for (const auto &[other, message] :
         Utilities::MPI::some_to_some(space.communicator(), messages))
      for (auto number = message.begin(); number != message.end();)
        for (ViscosityPoint<dim> &point :
             requests[other].emplace_back(space.matrix_free().get_n_q_points_face()))
          {
            point.cell = cells.at(static_cast<types::global_cell_index>(*number++));
            for (unsigned int d = 0; d < dim; ++d)
              point.position[d] = *number++;
            point.index   = static_cast<unsigned int>(*number++);
            point.face_no = static_cast<unsigned int>(*number++);
          }
  }

  template <int dim>
  void
  ViscositySampler<dim>::sample_cells(Material &material, std::string &error) const
  {
    const auto           &loops = space.matrix_free();
    CellEvaluator<dim, 1> cell(space);
    for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
      {
        cell.reinit(batch);
        for (unsigned int lane = 0; lane < loops.n_active_entries_per_cell_batch(batch); ++lane)
          for (ViscosityPoint<dim> point{users_cell(loops.get_cell_iterator(batch, lane)),
                                         {},
                                         0,
                                         numbers::invalid_unsigned_int};
               point.index < cell.n_q_points;
               ++point.index)
            {
              point.position = Point<dim>(lane_of<dim>(cell.quadrature_point(point.index), lane));
              material.on_cells[batch * material.n_cell_points + point.index][lane] =
                ask_viscosity(form, point, error);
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
  Material
  ViscositySampler<dim>::sample() const
  {
    const auto &loops = space.matrix_free();
    Material    material{form.stress,
                      loops.get_n_q_points(),
                      space.n_face_batches() > 0 ? loops.get_n_q_points_face() : 0};
    material.on_cells.resize(loops.n_cell_batches() * material.n_cell_points, Simd(1.));
    material.on_faces.resize(2 * material.n_face_points * space.n_face_batches(), Simd(1.));

    std::string                                 error;
    std::map<unsigned int, std::vector<double>> values;
    call_user(space.communicator(), [&] {
      sample_cells(material, error);
      for (const auto &[other, sides] : requests)
        {
          std::vector<double> &list = values[other];
          for (const Side &side : sides)
            for (const ViscosityPoint<dim> &point : side)
              list.push_back(ask_viscosity(form, point, error));
        }
    });
    throw_on_all_ranks(error, space.communicator());

    if (!is_serial(space.communicator()))
      {
        auto own = values.extract(rank);
        values   = Utilities::MPI::some_to_some(space.communicator(), values);
        values.insert(std::move(own));
      }
    for (const auto &[owner, targets] : slots)
      {
        const double *value = values.at(owner).data();
        for (const Slot slot : targets)
          for (std::size_t q = 0; q < material.n_face_points; ++q)
            material.on_faces[slot / n_lanes * material.n_face_points + q][slot % n_lanes] =
              *value++;
      }
    take_face_means(material);
    return material;
  }

  template class ViscositySampler<1>;
  template class ViscositySampler<2>;
  template class ViscositySampler<3>;
} // namespace DGDissipation::internal
