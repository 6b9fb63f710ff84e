#include "flow/deformed/deformed_box.h"

#include <deal.II/lac/vector.h>

namespace DGDissipation::internal::box
{
  namespace
  {


    /// The mass matrix in a node over the weight on the undeformed box, times @p u.
    template <int dim>
    Line<dim>
    times_metric(const Frame<dim> &frame, const Line<dim> &u, const bool piola)
    {
      return piola ? frame.pull_back(frame.times(u)) : frame.determinant * u;
    }
  } // namespace


  template <int dim>
  DeformedBox<dim>::DeformedBox(const Mesh<dim>               &mesh,
                                const dealii::DoFHandler<dim> &nodal_dofs,
                                const SchemeSettings          &scheme)
    : cells(mesh, nodal_dofs, scheme)
    , geometry(cells.sweeps, mesh.settings, mesh.geometry_degree)
    , partitioner(cells.make_partitioner(size))
    , nodes(geometry, geometry.nodes)
  {}


  template <int dim>
  void
  DeformedBox<dim>::initialize_vector(NodalVector &u) const
  {
    u.reinit(partitioner);
  }


  template <int dim>
  void
  DeformedBox<dim>::to_nodal(NodalVector &nodal, const NodalVector &u) const
  {
    for (std::size_t batch = 0; batch < n_batches; ++batch)
      cells.write_velocity(batch, batches(u) + batch * size, nodal);
  }


  template <int dim>
  void
  DeformedBox<dim>::from_nodal(NodalVector &u, const NodalVector &nodal) const
  {
    for (std::size_t batch = 0; batch < n_batches; ++batch)
      cells.read_velocity(batch, nodal, batches(u) + batch * size);
  }


  template <int dim>
  void
  DeformedBox<dim>::project_function(NodalVector &u, const dealii::Function<dim> &function) const
  {
    const BoxGrid                  &grid  = cells.grid;
    const AxisPoints               &table = geometry.for_functions;
    const std::size_t               n     = table.coordinates.size();
    PointEvaluator<dim, dim, false> points(geometry, table);
    dealii::Vector<double>          value(dim);

    u = 0;
    for (std::size_t batch = 0; batch < n_batches; ++batch)
      {
        points.reinit(batch);
        points.for_each_point([&](const Point<dim> &point) {
          Line<dim> f{};
          for (unsigned int lane = 0; lane < cells.n_cells(batch); ++lane)
            {
              dealii::Point<dim> x;
              double             product = 1;
              for (unsigned int d = 0, rest = point.q; d < dim; ++d, rest /= n)
                {
                  const unsigned int cell = grid.cells[batch * n_lanes + lane].position[d];
                  x[d] = grid.axes[d].coordinate(cell, table.coordinates[rest % n]);
                  product *= table.sines[d][cell * n + rest % n][0];
                }
              for (unsigned int d = 0; d < dim; ++d)
                x[d] += geometry.amplitude[d] * product;
              function.vector_value(x, value);
              for (int i = 0; i < dim; ++i)
                f[i][lane] = value[i];
            }
          points.submit_value(point.volume() * (cells.layout.is_dg ? f : point.pull_back(f)),
                              point);
        });
        points.integrate(batches(u) + batch * size, false);
      }
    apply_inverse(u, u);
  }


  template <int dim>
  void
  DeformedBox<dim>::write_pressure(const Pack *modes, NodalVector &nodal) const
  {
    cells.write_pressure(modes, nodal, [&](const std::size_t batch, Pack *values) {
      nodes.reinit(batch);
      nodes.for_each_point([&](const Point<dim> &point) { values[point.q] *= point.determinant; });
    });
  }


  template <int dim>
  void
  DeformedBox<dim>::apply_metric(const std::size_t batch, Pack *values) const
  {
    nodes.reinit(batch);
    nodes.for_each_point([this, values](const Point<dim> &point) {
      nodes.write(times_metric<dim>(point, nodes.read(values, point.q), true), values, point.q);
    });
  }


  template <int dim>
  template <typename Function>
  void
  DeformedBox<dim>::transform(NodalVector       &dst,
                              const NodalVector &src,
                              const Function    &function) const
  {
    for (std::size_t batch = 0; batch < n_batches; ++batch)
      {
        const Pack *const in  = batches(src) + batch * size;
        Pack *const       out = batches(dst) + batch * size;
        nodes.reinit(batch);
        nodes.for_each_point([&](const Point<dim> &point) {
          nodes.write(function(point, nodes.read(in, point.q)), out, point.q);
        });
      }
  }


  template <int dim>
  void
  DeformedBox<dim>::vmult(NodalVector &dst, const NodalVector &src) const
  {
    transform(dst, src, [piola = !cells.layout.is_dg](const Point<dim> &point, const Line<dim> &u) {
      return point.weight * times_metric<dim>(point, u, piola);
    });
  }


  template <int dim>
  void
  DeformedBox<dim>::apply_inverse(NodalVector &dst, const NodalVector &src) const
  {
    transform(dst, src, [piola = !cells.layout.is_dg](const Point<dim> &point, const Line<dim> &u) {
      return piola ? (point.determinant / point.weight) *
                       point.inverse_times(point.inverse_transpose_times(u)) :
                     (1. / point.volume()) * u;
    });
  }


  template <int dim>
  double
  DeformedBox<dim>::inner_product(const NodalVector &u, const NodalVector &v) const
  {
    // Summing by batches keeps the round-off small.
    const bool piola = !cells.layout.is_dg;
    Pack       total = 0.;
    for (std::size_t batch = 0; batch < n_batches; ++batch)
      {
        const Pack *const left = batches(u) + batch * size, *const right =
                                                              batches(v) + batch * size;
        Pack sum = 0.;
        nodes.reinit(batch);
        nodes.for_each_point([&](const Point<dim> &point) {
          sum += point.weight * inner(nodes.read(left, point.q),
                                      times_metric<dim>(point, nodes.read(right, point.q), piola));
        });
        total += sum;
      }
    return dealii::Utilities::MPI::sum(sum_lanes(total), cells.grid.communicator);
  }


  template class DeformedBox<2>;
  template class DeformedBox<3>;
} // namespace DGDissipation::internal::box
