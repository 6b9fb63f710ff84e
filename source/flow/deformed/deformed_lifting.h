#ifndef dg_dissipation_flow_deformed_deformed_lifting_h
#define dg_dissipation_flow_deformed_deformed_lifting_h

#include "flow/box/cells/batch_tensor.h"
#include "flow/deformed/deformed_box.h"
#include "viscous/rayleigh_ascent.h"
#include "viscous/trace_constants.h"

namespace DGDissipation::internal::box
{
  /**
   * The CellProblem of the gradient lifting on a deformed batch, for RT_[k] with @p piola and for
   * one component of Q_k without.
   */
  template <int dim, bool piola>
  class DeformedLifting final : public CellSolver<Pack>
  {
    static constexpr int n = piola ? dim : 1;
    using Evaluator        = PointEvaluator<dim, n, piola>;

  public:
    /// A number for each face, by axis and side.
    using OnFaces = std::array<std::array<Pack, 2>, dim>;

    explicit DeformedLifting(const DeformedBox<dim> &box)
      : CellSolver(n * n_nodes_of(box))
      , geometry(box.geometry)
      , data(box.cells.data)
      , n_nodes(n_nodes_of(box))
      , cell(box.geometry, box.geometry.nodes)
      , faces(Evaluator::on_faces(box.geometry, box.geometry.nodes))
      , to_modes{{transpose(data.modes_across.values), transpose(data.modes_along.values)}}
      , modes(n_nodes)
    {}

    void
    reinit(const std::size_t batch)
    {
      cell.reinit(batch);
      for (Evaluator &face : faces)
        face.reinit(batch);
      const BatchGeometry &bricks = geometry.bricks[batch];
      diagonalize(bricks);
      if constexpr (piola)
        find_translations(bricks);
    }

    void
    vmult(Pack *dst, const Pack *src) override
    {
      cell.evaluate(src, true);
      cell.for_each_point([&](const Point<dim> &point) {
        cell.submit_jet(
          test_gradient(point.volume(), gradient_of(cell.get_jet(point), point), point), point);
      });
      std::fill_n(dst, size, Pack(0.));
      cell.integrate(dst, true);
    }

    /// See internal::compute_inverse_lengths().
    OnFaces
    inverse_lengths() const
    {
      Pack volume = 0.;
      cell.for_each_point([&](const Point<dim> &point) { volume += point.volume(); });
      OnFaces result{};
      for (int axis = 0; axis < dim; ++axis)
        faces[axis].for_each_point([&](const Point<dim> &point) {
          result[axis][point.side] += FaceNormal<dim>(point).area / volume;
        });
      return result;
    }

    /// See internal::compute_shape_factors(). Sets @p converged to false if the iteration fails.
    Pack
    shape_factor(bool &converged)
    {
      using Ascent             = RayleighAscent<Pack>;
      const OnFaces     over_h = inverse_lengths();
      std::vector<Pack> p(size), b_p(size), s_p(size);
      Ascent            ascent(size, shape_factor_tolerance);
      Ascent::start(*this, p.data(), b_p.data());
      for (unsigned int step = 0; step < Ascent::max_steps && !is_zero(ascent.active); ++step)
        {
          apply_trace_form(over_h, b_p.data(), p.data());
          vmult(s_p.data(), p.data());
          ascent.step(p.data(), b_p.data(), s_p.data());
          ascent.turn(*this, p.data(), b_p.data(), s_p.data());
        }
      converged = converged && is_zero(ascent.active);

      Pack factor =
        ascent.quotient() / brick_trace_constant(data.scheme.degree, LiftingSpace::gradient);
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        factor[lane] = round_shape_factor(factor[lane], 1);
      return factor;
    }

  private:
    static std::size_t
    n_nodes_of(const DeformedBox<dim> &box)
    {
      return box.cells.layout.n_nodes();
    }

    /// Whether a component has the degree k + 1 along an axis.
    static bool
    is_along(const int i, const int axis)
    {
      return piola && i == axis;
    }

    /// (x, dst) = sum_F h (grad x n, grad src n)_F, with the tangential parts for RT_[k].
    void
    apply_trace_form(const OnFaces &over_h, Pack *dst, const Pack *src)
    {
      std::fill_n(dst, size, Pack(0.));
      for (int axis = 0; axis < dim; ++axis)
        {
          Evaluator                &face = faces[axis];
          const std::array<Pack, 2> h{{1. / over_h[axis][0], 1. / over_h[axis][1]}};
          face.evaluate(src, true);
          face.for_each_point([&](const Point<dim> &point) {
            const FaceNormal<dim> normal(point);
            Line<n>               traction = derivative_along(face.get_jet(point), normal.on_box);
            if constexpr (piola)
              traction = normal.tangential_part(traction);
            face.submit_jet(test_along({}, (h[point.side] * normal.area) * traction, normal.on_box),
                            point);
          });
          face.integrate(dst, true);
        }
    }

    /// The principal part is the Laplacian of a brick with the mean factors of the cell.
    void
    diagonalize(const BatchGeometry &bricks)
    {
      std::array<Line<dim>, n> weights{};
      cell.for_each_point([&](const Point<dim> &point) {
        const Line<dim> axes = squared_axes(point, bricks);
        static_for<n>([&](auto i) {
          const Line<n> direction = Evaluator::push_forward(point, unit_vector<n>(i));
          weights[i] = weights[i] + (point.volume() * inner(direction, direction)) * axes;
        });
      });

      for (int i = 0; i < n; ++i)
        for (int a = 0; a < shape(i).size(); ++a)
          {
            Pack sum = 0.;
            for (int axis = 0; axis < dim; ++axis)
              sum += weights[i][axis] *
                     data.stiffness_modes(is_along(i, axis)).eigenvalues[shape(i).index(a, axis)];
            diagonal[i * n_nodes + a] = quotient_or_zero(1., sum);
          }
    }

    /// The squared gradients of the coordinates on the unit cell.
    static Line<dim>
    squared_axes(const Point<dim> &point, const BatchGeometry &bricks)
    {
      return make_line<dim>([&](const int d) {
        const Line<dim> axis =
          bricks.inverse_h[d] * point.inverse_transpose_times(unit_vector<dim>(d));
        return inner(axis, axis);
      });
    }

    /// A varying Piola map bends the constants, so the translations are soft modes.
    void
    find_translations(const BatchGeometry &bricks)
    {
      const auto stiffness = [&](const Point<dim> &point) {
        const Line<dim> axes = squared_axes(point, bricks);
        Pack            sum  = 0.;
        static_for<dim>([&](auto d) { sum += axes[d]; });
        return point.volume() * sum;
      };
      const auto project = [&](const std::size_t m, Pack *mode) {
        Pack extent = 0.;
        cell.for_each_point([&](const Point<dim> &point) {
          extent += stiffness(point);
          cell.write((point.volume() / bricks.volume) *
                       point.inverse_times(unit_vector<dim>(static_cast<int>(m))),
                     mode,
                     point.q);
        });
        pass_through_modes(mode, mode, nullptr);
        return extent;
      };
      const auto measure = [&](const Pack *mode, Pack *image) {
        SoftModes<Pack>::Measures sums{0., 0.};
        cell.evaluate(mode, true);
        cell.for_each_point([&](const Point<dim> &point) {
          const Jet<dim, n> u = cell.get_jet(point);
          sums.extent += stiffness(point) * inner(u.value, u.value);
          sums.energy += point.volume() * squared_norm(gradient_of(u, point));
        });
        vmult(image, mode);
        return sums;
      };
      translations = SoftModes<Pack>(size, dim, project, measure);
    }

    Shape
    shape(const int i) const
    {
      return piola ? data.layout.shape(i) : data.layout.cube(data.layout.n.across);
    }

    /// dst = V diag(factors) V^T src, where V has the StiffnessModes in the nodes. Null is the
    /// identity.
    void
    pass_through_modes(Pack *dst, const Pack *src, const Pack *factors) const
    {
      for (int i = 0; i < n; ++i)
        {
          std::array<const SmallMatrix *, 3> forth{}, back{};
          for (int axis = 0; axis < dim; ++axis)
            {
              forth[axis] = &to_modes[int{is_along(i, axis)}];
              back[axis]  = &data.stiffness_modes(is_along(i, axis)).values;
            }
          tensor.transform(dim, forth, src + i * n_nodes, modes.data());
          for (int a = 0, end = shape(i).size(); a < end && factors != nullptr; ++a)
            modes[a] *= factors[i * n_nodes + a];
          tensor.transform(dim, back, modes.data(), dst + i * n_nodes);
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

    const DeformedGeometry &geometry;
    const KernelData       &data;
    const std::size_t       n_nodes;
    Evaluator               cell;
    std::vector<Evaluator>  faces;
    SoftModes<Pack>         translations;

    /// By is_along().
    const std::array<SmallMatrix, 2> to_modes;

    mutable BatchTensor       tensor;
    mutable std::vector<Pack> modes;
  };
} // namespace DGDissipation::internal::box

#endif
