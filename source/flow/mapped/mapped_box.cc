#include "flow/mapped/mapped_box.h"

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <deal.II/lac/vector.h>

#include "base/errors.h"
#include "flow/mapped/point_evaluator.h"
#include "terms/penalties.h"

namespace DGDissipation::internal::mapped
{
  template <int dim>
  MappedBox<dim>::MappedBox(const Discretization<dim> &discretization)
    : cells(discretization.mesh, discretization.dofs(), discretization.scheme)
    , n_mapped_1d(static_cast<int>(discretization.mesh.geometry_degree) + 1)
    , origins(n_batches)
    , weights(dealii::QGauss<dim>(layout.n.along).get_weights())
  {
    const dealii::FE_Nothing<dim>  element;
    dealii::FEValues<dim>          images(*discretization.mesh.mapping,
                                 element,
                                 dealii::QGauss<dim>(n_mapped_1d),
                                 dealii::update_quadrature_points);
    const std::size_t              n     = images.n_quadrature_points;
    const std::vector<std::size_t> slots = cells.slots();
    nodes.resize(n_batches * dim * n);
    for (const auto &cell : discretization.dofs().active_cell_iterators())
      if (cell->is_locally_owned())
        {
          // The lanes without a cell repeat the last one.
          const std::size_t slot = slots[place_of(cell)], batch = slot / n_lanes,
                            first = slot % n_lanes;
          images.reinit(typename dealii::Triangulation<dim>::cell_iterator(cell));
          for (std::size_t lane = first; lane < (slot + 1 == slots.size() ? n_lanes : first + 1);
               ++lane)
            for (unsigned int i = 0; i < dim; ++i)
              {
                origins[batch][i][lane] = images.quadrature_point(0)[i];
                for (unsigned int q = 0; q < n; ++q)
                  nodes[(batch * n + q) * dim + i][lane] =
                    images.quadrature_point(q)[i] - images.quadrature_point(0)[i];
              }
        }

    PointEvaluator<dim, false> points(*this, layout.n.along);
    determinants.reserve(n_batches * n_nodes);
    metrics.reserve(layout.is_dg ? 0 : n_batches * n_nodes * dim * (dim + 1) / 2);
    for (std::size_t batch = 0; batch < n_batches; ++batch)
      {
        Pack &volume = volumes.emplace_back(0.), &resolution = resolutions.emplace_back();
        points.reinit(batch, 0);
        points.for_each_point([&](const Point<dim> &point) {
          determinants.push_back(point.volume);
          volume += point.JxW();
          for (int i = 0; i < dim && !layout.is_dg; ++i)
            for (int j = i; j < dim; ++j)
              metrics.push_back(point.metric()[i][j]);
        });
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          resolution[lane] = resolved_length(volume[lane], dim, scheme.degree);
      }
  }

  template <int dim>
  void
  MappedBox<dim>::project_function(NodalVector &u, const dealii::Function<dim> &function) const
  {
    PointEvaluator<dim, false> points(*this, n_function_points(static_cast<int>(scheme.degree)));
    dealii::Vector<double>     value(dim);

    u = 0;
    for (std::size_t batch = 0; batch < n_batches; ++batch)
      {
        points.reinit(batch, 0);
        points.for_each_point([&](const Point<dim> &point) {
          const Vector<dim> x = origins[batch] + points.get_offset(point);
          Vector<dim>       f{};
          for (unsigned int lane = 0; lane < cells.n_cells(batch); ++lane)
            {
              function.vector_value(dealii::Point<dim>(lane_of<dim>(x, lane)), value);
              for (int i = 0; i < dim; ++i)
                f[i][lane] = value[i];
            }
          points.submit_value(point.JxW() * (layout.is_dg ? f : f * point.matrix), point);
        });
        points.integrate(batches(u) + batch * size, 0);
      }
    apply_inverse(u, u);
  }

  template <int dim>
  template <typename Function>
  [[gnu::flatten]] void
  MappedBox<dim>::for_each_mass(const std::size_t batch, const Function &function) const
  {
    for (std::ptrdiff_t q = 0; q < n_nodes && layout.is_dg; ++q)
      function(q, Pack(weights[q]), determinants[batch * n_nodes + q]);

    const Pack *entry = metrics.data() + batch * (metrics.size() / n_batches);
    for (std::ptrdiff_t q = 0; q < n_nodes && !layout.is_dg; ++q)
      {
        Matrix<dim> metric;
        static_for<dim * dim>([&](const int e) {
          if (e / dim <= e % dim)
            metric[e / dim][e % dim] = metric[e % dim][e / dim] = *entry++;
        });
        function(q, Pack(weights[q]), metric);
      }
  }

  template <int dim>
  void
  MappedBox<dim>::apply_metric(const std::size_t  batch,
                               const Vector<dim> &factors,
                               Pack              *values) const
  {
    for_each_mass(batch,
                  [factors, values, n = n_nodes](const auto q, const Pack &, const auto &mass) {
                    write(factors * (mass * (factors * read<dim>(values + q, n))), values + q, n);
                  });
  }

  template <int dim>
  template <typename Function>
  void
  MappedBox<dim>::transform(NodalVector       &dst,
                            const NodalVector &src,
                            const Function    &function) const
  {
    for (std::size_t batch = 0; batch < n_batches; ++batch)
      for_each_mass(batch,
                    [&, in = batches(src) + batch * size, out = batches(dst) + batch * size](
                      const auto q, const Pack &weight, const auto &mass) {
                      write(function(weight, mass, read<dim>(in + q, n_nodes)), out + q, n_nodes);
                    });
  }

  template <int dim>
  void
  MappedBox<dim>::vmult(NodalVector &dst, const NodalVector &src) const
  {
    transform(dst, src, [](const Pack &weight, const auto &mass, const auto &u) {
      return weight * (mass * u);
    });
  }

  template <int dim>
  void
  MappedBox<dim>::apply_inverse(NodalVector &dst, const NodalVector &src) const
  {
    transform(dst, src, [](const Pack &weight, const auto &mass, const auto &u) {
      if constexpr (std::is_same_v<decltype(mass), const Pack &>)
        return (1. / (weight * mass)) * u;
      else
        return (1. / weight) * (invert(mass) * u);
    });
  }

  template <int dim>
  Pack
  MappedBox<dim>::inner_product(const std::size_t batch, const Pack *u, const Pack *v) const
  {
    Pack sum = 0.;
    for_each_mass(batch, [&](const auto q, const Pack &weight, const auto &mass) {
      sum += weight * inner(read<dim>(u + q, n_nodes), mass * read<dim>(v + q, n_nodes));
    });
    return sum;
  }

  template <int dim>
  double
  MappedBox<dim>::inner_product(const NodalVector &u, const NodalVector &v) const
  {
    Pack total = 0.;
    for (std::size_t batch = 0; batch < n_batches; ++batch)
      total += inner_product(batch, batches(u) + batch * size, batches(v) + batch * size);
    return dealii::Utilities::MPI::sum(sum_lanes(total), cells.grid.communicator);
  }

  template <int dim>
  void
  MappedBox<dim>::require(const bool solved) const
  {
    if (dealii::Utilities::MPI::min(solved ? 1 : 0, cells.grid.communicator) == 0)
      throw RunError("The lifting did not converge on a cell, which is too distorted.");
  }

  template class MappedBox<2>;
  template class MappedBox<3>;
} // namespace DGDissipation::internal::mapped
