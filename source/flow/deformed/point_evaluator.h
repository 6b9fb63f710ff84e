#ifndef dg_dissipation_flow_deformed_point_evaluator_h
#define dg_dissipation_flow_deformed_point_evaluator_h

#include "flow/deformed/frame.h"
#include "flow/deformed/point_values.h"

namespace DGDissipation::internal::box
{
  /// A quadrature point of each cell of a batch.
  template <int dim>
  struct Point : Frame<dim>
  {
    /// For an integral over the deformed cell.
    Pack
    volume() const
    {
      return weight * this->determinant;
    }

    /// On a face: the outward normal times the weight for an integral over the deformed face.
    Line<dim>
    area_vector() const
    {
      return weight * (this->determinant * box_normal - inner(this->a, box_normal) * this->g);
    }

    /// The number of the point in the lattice, the side of its face, and its number on that.
    int q, side, on_face;

    /// On the undeformed box.
    Pack      weight;
    Line<dim> box_normal;
  };

  /// The unit normal of a Point on a face.
  template <int dim>
  struct FaceNormal
  {
    explicit FaceNormal(const Point<dim> &point)
      : area(sqrt(inner(point.area_vector(), point.area_vector())))
      , normal((1. / area) * point.area_vector())
      , on_box(point.inverse_times(normal))
    {}

    Line<dim>
    tangential_part(const Line<dim> &v) const
    {
      return v - inner(v, normal) * normal;
    }

    /// For an integral over the face.
    Pack area;

    /// The derivative along #normal is that along #on_box before the deformation.
    Line<dim> normal, on_box;
  };

  /**
   * What FEEvaluation is to the general system: a field with @p n components on a deformed batch.
   * With @p piola its nodal values are the components on the undeformed box. Unlike there, the
   * caller multiplies by the weights.
   */
  template <int dim, int n, bool piola>
  class PointEvaluator : public PointValues
  {
  public:
    PointEvaluator(const DeformedGeometry &geometry,
                   const AxisPoints       &points,
                   const int               face_axis = in_cell)
      : PointValues(geometry, points, n, face_axis)
      , size(shape.size())
    {}

    /// One for each axis.
    static std::vector<PointEvaluator>
    on_faces(const DeformedGeometry &geometry, const AxisPoints &points)
    {
      std::vector<PointEvaluator> faces;
      faces.reserve(dim);
      for (int axis = 0; axis < dim; ++axis)
        faces.emplace_back(geometry, points, axis);
      return faces;
    }

    /// Calls function(point). All is inlined, so only those parts of a point are computed that it
    /// reads.
    template <typename Function>
    [[gnu::flatten, gnu::noinline]] void
    for_each_point(const Function &function) const
    {
      Point<dim> point;
      point.a = make_line<dim>([&](const int d) { return geometry.amplitude[d]; });
      point.q = 0;

      std::array<int, 2> n_on_face{};
      const Line<dim>    axis = unit_vector<dim>(face_axis);
      for (int k = 0; k < shape.extents[2]; ++k)
        for (int j = 0; j < shape.extents[1]; ++j)
          {
            const Factor y = factors[1][j], z = factors[2][k];
            for (int i = 0; i < shape.extents[0]; ++i, ++point.q)
              {
                const Factor &x = factors[0][i];

                // The derivative of the product along two axes, of which -1 is none.
                const auto derivative = [&](const int c, const int d) {
                  const auto order = [&](const int e) {
                    return int{c == e} + int{d == e};
                  };
                  return x.sine[order(0)] * (y.sine[order(1)] * z.sine[order(2)]);
                };
                static_for<dim>([&](auto c) {
                  point.g[c] = derivative(c, -1);
                  static_for<dim>([&](auto d) { point.hessian[c][d] = derivative(c, d); });
                });
                point.determinant         = 1. + inner(point.a, point.g);
                point.inverse_determinant = 1. / point.determinant;
                point.weight              = x.weight * (y.weight * z.weight);

                point.side       = face_axis == 0 ? i : face_axis == 1 ? j : face_axis == 2 ? k : 0;
                point.on_face    = n_on_face[point.side]++;
                point.box_normal = Pack(2. * point.side - 1) * axis;
                function(static_cast<const Point<dim> &>(point));
              }
          }
    }

    Line<n>
    get_value(const Point<dim> &point) const
    {
      return push_forward(point, read(values.data(), point.q));
    }

    Jet<dim, n>
    get_jet(const Point<dim> &point) const
    {
      Jet<dim, n> jet;
      jet.value = read(values.data(), point.q);
      static_for<dim>(
        [&](auto d) { jet.slopes[d] = inverse_h[d] * read(slopes[d].data(), point.q); });
      return push_forward(point, jet);
    }

    void
    submit_value(const Line<n> &value, const Point<dim> &point)
    {
      write(pull_back(point, value), values.data(), point.q);
    }

    void
    submit_jet(const Jet<dim, n> &tested, const Point<dim> &point)
    {
      const Jet<dim, n> jet = pull_back(point, tested);
      write(jet.value, values.data(), point.q);
      static_for<dim>(
        [&](auto d) { write(inverse_h[d] * jet.slopes[d], slopes[d].data(), point.q); });
    }

    /// Point @p q of an array with the layout of the lattice, as it is stored.
    Line<n>
    read(const Pack *array, const int q) const
    {
      return make_line<n>([&](const int i) { return array[i * size + q]; });
    }

    void
    write(const Line<n> &value, Pack *array, const int q) const
    {
      static_for<n>([&](auto i) { array[i * size + q] = value[i]; });
    }

    template <typename Value>
    static Value
    push_forward([[maybe_unused]] const Point<dim> &point, const Value &value)
    {
      if constexpr (piola)
        return point.push_forward(value);
      else
        return value;
    }

    template <typename Value>
    static Value
    pull_back([[maybe_unused]] const Point<dim> &point, const Value &value)
    {
      if constexpr (piola)
        return point.pull_back(value);
      else
        return value;
    }

    /// The number of points.
    const std::ptrdiff_t size;
  };
} // namespace DGDissipation::internal::box

#endif
