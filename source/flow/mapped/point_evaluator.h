#ifndef dg_dissipation_flow_mapped_point_evaluator_h
#define dg_dissipation_flow_mapped_point_evaluator_h

#include <utility>

#include "base/piola.h"
#include "flow/mapped/mapped_box.h"

namespace DGDissipation::internal::mapped
{
  /// A direction in the coordinates of the unit cell, and the derivative of Piola::matrix in it.
  template <int dim>
  struct Direction
  {
    Vector<dim> on_cell;
    Matrix<dim> bending;
  };

  /// A quadrature point of each cell of a batch.
  template <int dim>
  struct Point : Piola<dim, Matrix<dim>>, PointValues::Place
  {
    Point(const PointValues &geometry, const std::ptrdiff_t q)
      : Piola<dim, Matrix<dim>>(columns(geometry, q, PointValues::none))
      , PointValues::Place(geometry.places[q])
      , geometry(geometry)
      , q(q)
    {}

    /// The Jacobian, or its derivative along an @p axis of the unit cell.
    static Matrix<dim>
    columns(const PointValues &geometry, const std::ptrdiff_t q, const int axis)
    {
      return transpose(
        make_matrix<dim>([&](const int d) { return read<dim>(geometry(d, axis) + dim * q, 1); }));
    }

    /// The derivative of Piola::matrix along that axis.
    Matrix<dim>
    bending(const int axis) const
    {
      return this->derivative(columns(geometry, q, axis));
    }

    Pack
    JxW() const
    {
      return weight * this->volume;
    }

    /// The derivative of the Jacobian in a direction on the unit cell.
    Matrix<dim>
    change(const Vector<dim> &direction) const
    {
      return transpose(make_matrix<dim>(
        [&](const int d) { return direction * transpose(columns(geometry, q, d)); }));
    }

    /// Of a vector in space.
    Direction<dim>
    direction(const Vector<dim> &vector) const
    {
      const Vector<dim> on_cell = this->inverse_jacobian * vector;
      return {on_cell, this->derivative(change(on_cell))};
    }

    /// On a face: the outward normal times the area, over those on the unit cell.
    Vector<dim>
    area_vector() const
    {
      const auto unit =
        make_line<dim>([&](const int d) { return d == geometry.face_axis ? 2. * side - 1 : 0.; });
      return this->volume * (unit * this->inverse_jacobian);
    }

    const PointValues   &geometry;
    const std::ptrdiff_t q;
  };

  /**
   * What FEEvaluation is to the general system: a velocity on a mapped batch, with or without the
   * @p piola map. An order is that of its derivatives. The caller multiplies by the weights.
   */
  template <int dim, bool piola>
  class PointEvaluator
  {
  public:
    PointEvaluator(const MappedBox<dim> &box,
                   const int             n_points,
                   const int             face_axis = PointValues::none)
      : field(dim, dim, box.layout.n.along, n_points, face_axis, 1)
      , geometry(dim, 1, box.n_mapped_1d, n_points, face_axis, piola ? 2 : 1, dim)
      , box(box)
    {}

    /// One for each axis.
    static std::vector<PointEvaluator>
    on_faces(const MappedBox<dim> &box, const int n_points)
    {
      std::vector<PointEvaluator> faces;
      faces.reserve(dim);
      for (int axis = 0; axis < dim; ++axis)
        faces.emplace_back(box, n_points, axis);
      return faces;
    }

    void
    reinit(const std::size_t batch, const int order)
    {
      const std::pair wanted(batch, piola ? order + 1 : 1);
      if (std::exchange(present, wanted) != wanted)
        geometry.evaluate(&box.nodes[batch * (box.nodes.size() / box.n_batches)], wanted.second);
    }

    void
    evaluate(const Pack *nodal, const int order)
    {
      field.evaluate(nodal, order);
    }

    void
    integrate(Pack *nodal, const int order)
    {
      field.integrate(nodal, order);
    }

    /// Calls function(point). All is inlined, so only those parts of a point are computed that it
    /// reads.
    template <typename Function>
    [[gnu::flatten, gnu::noinline]] void
    for_each_point(const Function &function) const
    {
      for (std::ptrdiff_t q = 0; q < size; ++q)
        function(Point<dim>(geometry, q));
    }

    /// The position, from MappedBox::origins.
    Vector<dim>
    get_offset(const Point<dim> &point) const
    {
      return read<dim>(geometry() + dim * point.q, 1);
    }

    Vector<dim>
    get_value(const Point<dim> &point) const
    {
      return piola ? point.matrix * stored(point) : stored(point);
    }

    /// det(J) J^-1 u, the flow through the faces of the unit cell.
    Vector<dim>
    get_flow(const Point<dim> &point) const
    {
      return piola ? stored(point) : point.volume * (point.inverse_jacobian * stored(point));
    }

    Vector<dim>
    get_derivative(const Direction<dim> &along, const Point<dim> &point) const
    {
      const Vector<dim> slope =
        along.on_cell * make_matrix<dim>([&](const int d) { return stored(point, d); });
      return piola ? point.matrix * slope + along.bending * stored(point) : slope;
    }

    /// Row i is the gradient of component i.
    template <typename AnyPoint>
    Matrix<dim>
    get_gradient(const AnyPoint &point) const
    {
      const auto slopes = make_matrix<dim>([&](const int d) {
        return piola ? point.matrix * stored(point, d) + point.bending(d) * stored(point) :
                       stored(point, d);
      });
      return transpose(slopes) * point.inverse_jacobian;
    }

    void
    submit_value(const Vector<dim> &value, const Point<dim> &point)
    {
      write(piola ? value * point.matrix : value, field() + point.q, size);
    }

    void
    submit_value_and_derivative(const Vector<dim>    &value,
                                const Vector<dim>    &derivative,
                                const Direction<dim> &along,
                                const Point<dim>     &point)
    {
      const Vector<dim> slope = piola ? derivative * point.matrix : derivative;
      write(
        piola ? value * point.matrix + derivative * along.bending : value, field() + point.q, size);
      static_for<dim>(
        [&](const int d) { write(along.on_cell[d] * slope, field(d) + point.q, size); });
    }

    template <typename AnyPoint>
    void
    submit_gradient(const Matrix<dim> &tensor, const AnyPoint &point)
    {
      const Matrix<dim> slopes = point.inverse_jacobian * transpose(tensor);
      Vector<dim>       value{};
      if constexpr (piola)
        static_for<dim>([&](const int d) { value = value + slopes[d] * point.bending(d); });
      write(value, field() + point.q, size);
      static_for<dim>([&](const int d) {
        write(piola ? slopes[d] * point.matrix : slopes[d], field(d) + point.q, size);
      });
    }

  private:
    template <typename AnyPoint>
    Vector<dim>
    stored(const AnyPoint &point, const int axis = PointValues::none) const
    {
      return read<dim>(field(axis) + point.q, size);
    }

    PointValues           field, geometry;
    const MappedBox<dim> &box;
    const std::ptrdiff_t  size = static_cast<std::ptrdiff_t>(field.places.size());

    /// The batch and the order that #geometry has.
    std::pair<std::size_t, int> present{0, 0};
  };
} // namespace DGDissipation::internal::mapped

#endif
