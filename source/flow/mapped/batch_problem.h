#ifndef dg_dissipation_flow_mapped_batch_problem_h
#define dg_dissipation_flow_mapped_batch_problem_h

#include "flow/box/cells/batch_tensor.h"
#include "flow/mapped/point_evaluator.h"
#include "viscous/cell_solver.h"

namespace DGDissipation::internal::mapped
{
  /// The matrix of CellProblem, for the gradient lifting on a mapped batch, and its preconditioner.
  template <int dim, bool piola>
  class BatchProblem final : public CellSolver<Pack>
  {
  public:
    explicit BatchProblem(const MappedBox<dim> &box)
      : CellSolver(box.size)
      , cell(box, box.layout.n.along)
      , box(box)
      , to_modes{{transpose(data.modes_across.values), transpose(data.modes_along.values)}}
      , modes(box.n_nodes)
      , points(box.n_nodes)
    {}

    void
    reinit(const std::size_t batch)
    {
      cell.reinit(batch, 1);
      diagonalize();
      if constexpr (piola)
        find_translations();
    }

    void
    vmult(Pack *dst, const Pack *src) override
    {
      cell.evaluate(src, 1);
      weigh_gradients();
      std::fill_n(dst, size, Pack(0.));
      cell.integrate(dst, 1);
    }

    PointEvaluator<dim, piola> cell;

  private:
    /// What a gradient needs of a Point, kept for the iterations on one batch.
    struct KeptPoint
    {
      const Matrix<dim> &
      bending(const int axis) const
      {
        return bendings[axis];
      }

      Matrix<dim>    matrix, inverse_jacobian, bendings[dim];
      Pack           JxW;
      std::ptrdiff_t q;
    };

    [[gnu::flatten]] void
    weigh_gradients()
    {
      for (const KeptPoint &point : points)
        cell.submit_gradient(point.JxW * cell.get_gradient(point), point);
    }

    /// The principal part is the Laplacian of a brick with the mean factors of the cell.
    void
    diagonalize()
    {
      Matrix<dim> weights{};
      cell.for_each_point([&](const Point<dim> &point) {
        KeptPoint &kept =
          points[point.q] = {point.matrix, point.inverse_jacobian, {}, point.JxW(), point.q};
        static_for<piola ? dim : 0>([&](const int d) { kept.bendings[d] = point.bending(d); });

        const Matrix<dim> metric = point.metric();
        static_for<dim * dim>([&](const int e) {
          const Vector<dim> &axis = point.inverse_jacobian[e % dim];
          weights[e / dim][e % dim] +=
            (piola ? point.weight * metric[e / dim][e / dim] : point.JxW()) * inner(axis, axis);
        });
      });

      for (int i = 0; i < dim; ++i)
        for (int a = 0; a < box.layout.shape(i).size(); ++a)
          {
            Pack sum = 0.;
            for (int axis = 0; axis < dim; ++axis)
              sum +=
                weights[i][axis] *
                data.stiffness_modes(i == axis).eigenvalues[box.layout.shape(i).index(a, axis)];
            diagonal[i * box.n_nodes + a] = quotient_or_zero(1., sum);
          }
    }

    /// A varying Piola map bends the constants, so the translations are soft modes.
    void
    find_translations()
    {
      const auto stiffness = [](const Point<dim> &point) {
        return point.JxW() * inner(point.inverse_jacobian, point.inverse_jacobian);
      };
      const auto project = [&](const std::size_t m, Pack *mode) {
        Pack extent = 0.;
        cell.for_each_point([&](const Point<dim> &point) {
          extent += stiffness(point);
          write(point.JxW() * (point.inverse_jacobian * make_line<dim>([&](const std::size_t d) {
                                 return d == m ? 1. : 0.;
                               })),
                mode + point.q,
                box.n_nodes);
        });
        pass_through_modes(mode, mode, nullptr);
        return extent;
      };
      const auto measure = [&](const Pack *mode, Pack *image) {
        SoftModes<Pack>::Measures sums{0., 0.};
        cell.evaluate(mode, 1);
        cell.for_each_point([&](const Point<dim> &point) {
          const Matrix<dim> gradient = cell.get_gradient(point);
          sums.extent += stiffness(point) * inner(cell.get_value(point), cell.get_value(point));
          sums.energy += point.JxW() * inner(gradient, gradient);
        });
        vmult(image, mode);
        return sums;
      };
      translations = SoftModes<Pack>(size, dim, project, measure);
    }

    /// dst = V diag(factors) V^T src, where V has the StiffnessModes in the nodes. Null is the
    /// identity.
    void
    pass_through_modes(Pack *dst, const Pack *src, const Pack *factors) const
    {
      for (int i = 0; i < dim; ++i)
        {
          std::array<const box::SmallMatrix *, 3> forth{}, back{};
          for (int axis = 0; axis < dim; ++axis)
            {
              forth[axis] = &to_modes[int{i == axis}];
              back[axis]  = &data.stiffness_modes(i == axis).values;
            }
          tensor.transform(dim, forth, src + i * box.n_nodes, modes.data());
          for (int a = 0, end = box.layout.shape(i).size(); a < end && factors != nullptr; ++a)
            modes[a] *= factors[i * box.n_nodes + a];
          tensor.transform(dim, back, modes.data(), dst + i * box.n_nodes);
        }
    }

    void
    invert_principal_part(Pack *dst, const Pack *src) const override
    {
      pass_through_modes(dst, src, diagonal.data());
    }

    const SoftModes<Pack> &
    soft_modes() const override
    {
      return translations;
    }

    const MappedBox<dim>  &box;
    const box::KernelData &data = box.cells.data;
    SoftModes<Pack>        translations;

    /// By whether a component lies along the axis.
    const std::array<box::SmallMatrix, 2> to_modes;

    mutable box::BatchTensor  tensor;
    mutable std::vector<Pack> modes;
    std::vector<KeptPoint>    points;
  };
} // namespace DGDissipation::internal::mapped

#endif
