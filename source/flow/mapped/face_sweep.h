#ifndef dg_dissipation_flow_mapped_face_sweep_h
#define dg_dissipation_flow_mapped_face_sweep_h

#include "flow/equations/face_points.h"
#include "flow/mapped/point_evaluator.h"
#include "terms/convection.h"
#include "viscous/face_flux.h"
#include "viscous/numerical_trace.h"

namespace DGDissipation::internal::mapped
{
  /// The unit normal in a point of a face, and the weight for an integral over that.
  template <int dim>
  struct FaceNormal
  {
    explicit FaceNormal(const Point<dim> &point)
      : area(point.weight * sqrt(inner(point.area_vector(), point.area_vector())))
      , normal((point.weight / area) * point.area_vector())
      , along(point.direction(normal))
    {}

    Pack           area;
    Vector<dim>    normal;
    Direction<dim> along;
  };

  /// What the viscous form has in such a point, seen from the cell. See FaceFlux.
  template <int dim>
  struct Crossing : FaceNormal<dim>
  {
    Vector<dim> jump, defect, flux, given;

    /// Of the cell, and the U_K of both sides.
    Pack tau, speed, other_speed;
  };

  /**
   * Visits the faces of one batch after another, with the values from both sides. Behind a
   * boundary lies the image u - 2 (u - g), in the components that its BoundaryTrace prescribes.
   */
  template <int dim, bool piola>
  class FaceSweep
  {
    using Evaluator = PointEvaluator<dim, piola>;

  public:
    FaceSweep(const MappedBox<dim> &box, const ViscousForm<dim> &form)
      : faces(Evaluator::on_faces(box, box.layout.n.along))
      , fine_faces(Evaluator::on_faces(box, box.layout.n.points))
      , tau(box.n_batches)
      , speeds(box.n_batches, 1.)
      , box(box)
      , traces(box.cells.grid, static_cast<int>(side_size))
    {
      for (unsigned int face = 0; face < 2 * dim; ++face)
        conditions[face] = BoundaryTrace<dim>::of(form, face, false);
    }

    void
    take_boundary_values(const BoundaryData &boundary)
    {
      const auto to_nodes =
                   interpolation_matrix(box.layout.n.across, gauss_points(box.layout.n.along)),
                 to_fine =
                   interpolation_matrix(box.layout.n.across, gauss_points(box.layout.n.points));
      given = box.cells.collect_sides(
        boundary.values, side_size, [&](const FaceValues &face, auto &entries, auto lane) {
          for (unsigned int i = 0; i < dim; ++i)
            for (const bool is_fine : {false, true})
              {
                CellValues g = face.velocity[i];
                transform_on_face(g, dim, face.face_no, is_fine ? to_fine : to_nodes);
                for (std::size_t q = 0; q < g.values.size(); ++q)
                  entries[dim * (q + (is_fine ? fine_start : 0)) + i][lane] = g.values[q];
              }
        });
      for (const BoundaryData::Id face : boundary.crossed)
        is_crossed[face] = true;
    }

    /// Collective. For the faces in the nodes, in the points for convection, or both.
    void
    start(const Pack *u, const bool in_nodes, const bool for_convection, const bool with_data)
    {
      has_data = with_data && !given.empty();
      traces.start_sweep([this, u, in_nodes, for_convection](
                           const std::size_t batch, const unsigned int axis, Pack *out) {
        for (unsigned int side = 0; side < 2; ++side)
          write(Vector<2>{{{tau[batch][2 * axis + side], speeds[batch]}}},
                out + (side + 1) * side_size - 2,
                1);

        if (Evaluator &face = faces[axis]; in_nodes)
          {
            face.reinit(batch, 1);
            face.evaluate(u + batch * box.size, 1);
            face.for_each_point([&](const Point<dim> &point) {
              Pack *const       place = out + point.side * side_size + dim * point.on_face;
              const Vector<dim> value = face.get_value(point);
              write(face.get_derivative(FaceNormal<dim>(point).along, point),
                    place + dim * slope_start,
                    1);
              write(value, place, 1);
            });
          }
        if (Evaluator &face = fine_faces[axis]; for_convection)
          {
            face.reinit(batch, 0);
            face.evaluate(u + batch * box.size, 0);
            face.for_each_point([&](const Point<dim> &point) {
              write(face.get_value(point),
                    out + point.side * side_size + dim * (fine_start + point.on_face),
                    1);
            });
          }
      });
    }

    /// Must be called for each axis of every batch in turn, before the functions below.
    void
    reinit(const std::size_t batch, const unsigned int axis)
    {
      const box::AxisTraces both = traces.get(batch, axis);
      present                    = {batch, axis};
      for (unsigned int side = 0, face = 2 * axis; side < 2; ++side, ++face)
        {
          const Pack lanes = box.cells.grid.lanes_on_boundary(batch, face);
          sides[side]      = {both.inside + side * side_size,
                              both.outside[side],
                         has_data && !given[batch][face].empty() ? given[batch][face].data() :
                                                                        zeros.data(),
                              lanes,
                              !is_zero(lanes),
                              is_crossed[face],
                              conditions[face]};
        }
    }

    /**
     * Tests the first of the two vectors that function(crossing) returns with v, and the second
     * with its normal derivative. The jump of u has the factor @p on_jump.
     */
    template <typename Function>
    void
    integrate(Pack *dst, const Pack on_jump, const Function &function)
    {
      std::array<FaceFlux<Pack>, 2> rules;
      std::transform(sides.begin(), sides.end(), rules.begin(), [&](const Side &side) {
        const Pack own = side.inside[side_size - 2], other = side.outside[side_size - 2];
        return piola ? FaceFlux<Pack>::hybrid(own, other, 1. / (own + other)) :
                       FaceFlux<Pack>::interior_penalty(own, other);
      });

      Evaluator &face = faces[present.second];
      face.reinit(present.first, 1);
      face.for_each_point([&](const Point<dim> &point) {
        const Side           &side = sides[point.side];
        const FaceNormal<dim> at(point);
        const auto [u, outside, g] = side.values(point.on_face);
        auto [own, other, unused]  = side.values(slope_start + point.on_face);
        Vector<dim> jump           = u - outside;
        if (side.has_boundary)
          {
            jump  = jump + (2. * side.lanes) * side.condition.penalized_part(u - g, at.normal);
            other = other - (2. * side.lanes) * side.condition.penalized_part(own, at.normal);
          }
        jump = on_jump * jump;

        const auto penalized = [&](const Vector<dim> &v) {
          return piola ? tangential_part(v, at.normal) : v;
        };
        const auto [value, derivative] =
          function(Crossing<dim>{at,
                                 jump,
                                 penalized(rules[point.side].defect(jump, own, other)),
                                 penalized(rules[point.side].flux(jump, own, other)),
                                 g,
                                 side.inside[side_size - 2],
                                 side.inside[side_size - 1],
                                 side.outside[side_size - 1]});
        face.submit_value_and_derivative(at.area * value, at.area * derivative, at.along, point);
      });
      face.integrate(dst, 1);
    }

    /// Adds the face terms of convection. Returns the energy that they bring in, both times the @p
    /// weight.
    Pack
    add_convection(Pack *dst, const Pack weight)
    {
      Pack       input = 0.;
      Evaluator &face  = fine_faces[present.second];
      face.reinit(present.first, 0);
      face.for_each_point([&](const Point<dim> &point) {
        const Side &side           = sides[point.side];
        const auto [u, outside, g] = side.values(fine_start + point.on_face);
        const Vector<dim> area     = point.weight * point.area_vector();
        Vector<dim> flux = convective_flux((0.5 - 0.5 * side.lanes) * inner(u + outside, area),
                                           box.scheme.upwind_factor,
                                           u,
                                           outside);
        if (side.has_boundary && (side.is_crossed || side.condition.type == BoundaryType::neumann))
          {
            const OpenFlux<Pack> open(side.lanes * inner(side.is_crossed ? g : u, area));
            flux = flux + open.flux(u, g);
            input += open.input(inner(u, u), inner(g, g));
          }
        face.submit_value(weight * flux, point);
      });
      face.integrate(dst, 0);
      return weight * input;
    }

    /// In the nodes, and in the points for convection.
    std::vector<Evaluator> faces, fine_faces;

    /// By batch: the penalty of each face, and U_K.
    std::vector<std::array<Pack, 2 * std::size_t{dim}>> tau;
    std::vector<Pack>                                   speeds;

  private:
    struct Side
    {
      /// Inside, outside and g. On the boundary the first two are the same.
      std::array<Vector<dim>, 3>
      values(const std::ptrdiff_t place) const
      {
        return {{read<dim>(inside + dim * place, 1),
                 read<dim>(outside + dim * place, 1),
                 read<dim>(given + dim * place, 1)}};
      }

      const Pack *inside = nullptr, *outside = nullptr, *given = nullptr;

      /// One where the face is on the boundary.
      Pack               lanes        = 0.;
      bool               has_boundary = false, is_crossed = false;
      BoundaryTrace<dim> condition;
    };

    const MappedBox<dim> &box;

    /// A side has the values and the normal derivatives in the nodes, the values in the points for
    /// convection, tau and U_K.
    const std::ptrdiff_t slope_start = box.n_nodes / box.layout.n.along,
                         fine_start  = 2 * slope_start,
                         side_size   = dim * (fine_start +
                                            dealii::Utilities::pow(box.layout.n.points, dim - 1)) +
                                     2;

    box::TraceCache                      traces;
    box::SideValues                      given;
    const std::vector<Pack>              zeros = std::vector<Pack>(side_size, 0.);
    std::array<BoundaryTrace<dim>, 6>    conditions;
    std::array<bool, 6>                  is_crossed{};
    bool                                 has_data = false;
    std::pair<std::size_t, unsigned int> present;
    std::array<Side, 2>                  sides;
  };
} // namespace DGDissipation::internal::mapped

#endif
