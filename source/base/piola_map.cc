#include "base/piola_map.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_manifold.h>

#include <deal.II/matrix_free/matrix_free.h>

#include "base/collective.h"
#include "base/piola.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// For each of the @p points, the nearest of their translated @p images.
    template <int dim>
    std::vector<unsigned int>
    match_images(const std::vector<Point<dim>> &points, const std::vector<Point<dim>> &images)
    {
      Tensor<1, dim> shift;
      for (std::size_t q = 0; q < points.size(); ++q)
        shift += (images[q] - points[q]) / static_cast<double>(points.size());

      std::vector<unsigned int> order(points.size());
      std::transform(points.begin(), points.end(), order.begin(), [&](const Point<dim> &point) {
        return std::min_element(images.begin(),
                                images.end(),
                                [&](const auto &a, const auto &b) {
                                  return a.distance_square(point + shift) <
                                         b.distance_square(point + shift);
                                }) -
               images.begin();
      });
      return order;
    }
  } // namespace

  template <int dim>
  void
  PiolaMap<dim>::Table::resize(const unsigned int n_batches,
                               const unsigned int n_q_points,
                               const bool         affine)
  {
    n_points = n_q_points;

    // Unused lanes keep the identity, so that the matrix can always be inverted.
    Tensor<2, dim, Simd> identity;
    for (unsigned int d = 0; d < dim; ++d)
      identity[d][d] = 1.;
    matrices.resize(std::size_t{n_batches} * n_points, identity);
    gradients.resize(affine ? 0 : matrices.size());
  }

  template <int dim>
  template <typename Values>
  void
  PiolaMap<dim>::Table::fill(const unsigned int               batch,
                             const unsigned int               lane,
                             const Values                    &values,
                             const std::vector<unsigned int> &order)
  {
    for (unsigned int q = 0; q < n_points; ++q)
      {
        const std::size_t  index = std::size_t{batch} * n_points + q;
        const unsigned int point = order.empty() ? q : order[q];
        const Piola<dim>   piola(values.jacobian(point));
        for (unsigned int i = 0; i < dim; ++i)
          for (unsigned int j = 0; j < dim; ++j)
            matrices[index][i][j][lane] = piola.matrix[i][j];

        for (unsigned int k = 0; k < dim && !gradients.empty(); ++k)
          {
            const Tensor<2, dim> slope = piola.derivative(
              Tensor<3, dim>(values.jacobian_grad(point)) * transpose(piola.inverse_jacobian)[k]);
            for (unsigned int i = 0; i < dim; ++i)
              for (unsigned int j = 0; j < dim; ++j)
                gradients[index][j][i][k][lane] = slope[i][j];
          }
      }
  }

  template <int dim>
  PiolaMap<dim>::PiolaMap(const BrokenSpace<dim> &space, const unsigned int quadrature)
    : is_diagonal(space.is_cartesian())
  {
    using CellIterator = typename Triangulation<dim>::cell_iterator;

    const auto        &loops  = space.matrix_free();
    const bool         affine = space.is_affine();
    const unsigned int n = affine ? 1 : loops.get_shape_info(0, quadrature).data[0].n_q_points_1d;
    const UpdateFlags  flags = affine ? update_jacobians : update_jacobians | update_jacobian_grads;
    const FE_Nothing<dim> element;

    // A Debug deal.II aborts if this mapping is asked for them.
    const char *const lacks_derivatives = "The mapping has no second derivatives, which "
                                          "Raviart-Thomas elements need on curved cells. Use a "
                                          "MappingQ.";
    if (!affine && dynamic_cast<const MappingManifold<dim> *>(&space.mapping) != nullptr)
      throw InputError(lacks_derivatives);

    FEValues<dim> on_cell(space.mapping, element, QGauss<dim>(n), flags);
    cells.resize(loops.n_cell_batches(), on_cell.n_quadrature_points, affine);
    for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
      for (unsigned int lane = 0; lane < loops.n_active_entries_per_cell_batch(batch); ++lane)
        {
          on_cell.reinit(CellIterator(loops.get_cell_iterator(batch, lane)));
          cells.fill(batch, lane, on_cell);
        }

    // FEFaceValues and MatrixFree both order the points by the face's own orientation. But the two
    // sides of a periodic face are two faces, and MatrixFree takes the order of the interior one.
    FEFaceValues<dim> on_face(
      space.mapping, element, QGauss<dim - 1>(n), flags | update_quadrature_points);
    faces[0].resize(space.n_face_batches(), on_face.n_quadrature_points, affine);
    faces[1].resize(loops.n_inner_face_batches(), on_face.n_quadrature_points, affine);
    for (unsigned int batch = 0; batch < space.n_face_batches(); ++batch)
      for (unsigned int lane = 0; lane < loops.n_active_entries_per_face_batch(batch); ++lane)
        {
          std::vector<Point<dim>> interior;
          for (unsigned int side = 0; side < space.n_sides(batch); ++side)
            {
              const auto [cell, face_no] = loops.get_face_iterator(batch, lane, side == 0);
              on_face.reinit(CellIterator(cell), face_no);
              faces[side].fill(
                batch, lane, on_face, match_images(interior, on_face.get_quadrature_points()));
              if (cell->has_periodic_neighbor(face_no))
                interior = on_face.get_quadrature_points();
            }
        }

    // Another mapping that does not compute them leaves them undefined.
    const bool is_defined =
      std::all_of(cells.gradients.begin(), cells.gradients.end(), [](const auto &gradient) {
        return std::isfinite(sum_lanes(inner(gradient, gradient)));
      });
    throw_on_all_ranks(is_defined ? "" : lacks_derivatives, space.communicator());
  }

  template class PiolaMap<1>;
  template class PiolaMap<2>;
  template class PiolaMap<3>;
} // namespace DGDissipation::internal
