#include "flow/equations/boundary_data.h"


#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <dg_dissipation/base/compatibility.h>

#include <cmath>
#include <numeric>

#include "base/broken_space.h"
#include "base/collective.h"
#include "base/text.h"
#include "flow/equations/face_points.h"
#include "flow/equations/scheme_settings.h"

namespace DGDissipation::internal
{
  namespace
  {
    double
    dot(const std::array<double, 3> &a, const std::array<double, 3> &b)
    {
      return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
    }


  } // namespace

  template <int mesh_dim>
  BoundaryData::BoundaryData(const Mesh<mesh_dim>               &mesh,
                             const dealii::DoFHandler<mesh_dim> &nodal_dofs,
                             const unsigned int                  degree)
    : boundaries(mesh.boundaries)
    , dim(mesh_dim)
    , volume(mesh.volume)
    , communicator(compatibility::communicator(mesh.triangulation))
  {
    for (const auto &[id, boundary] : boundaries)
      {
        has_velocity = has_velocity || boundary.kind == BoundaryKind::velocity;
        is_unsteady  = is_unsteady || boundary.velocity.is_unsteady();
        if (boundary.kind == BoundaryKind::outflow)
          outflows.insert(id);
      }

    const dealii::QGauss<1> rule(n_function_points(static_cast<int>(degree)));
    projector = projection_matrix(degree + 1, rule.size());
    weights   = rule_on_face<mesh_dim>(rule, 0).get_weights();

    const dealii::FE_Nothing<mesh_dim> element;
    for (unsigned int f = 0; f < 2 * dim && has_velocity; ++f)
      {
        dealii::FEValues<mesh_dim> geometry(*mesh.mapping,
                                            element,
                                            rule_on_face<mesh_dim>(rule, f),
                                            dealii::update_quadrature_points |
                                              dealii::update_jacobians);
        for (const auto &cell : nodal_dofs.active_cell_iterators())
          if (cell->is_locally_owned() && mesh.kind_of_face(cell, f) == BoundaryKind::velocity)
            {
              geometry.reinit(typename dealii::Triangulation<mesh_dim>::cell_iterator(cell));
              values.push_back({place_of(cell), f});
              FacePoints &points = faces.emplace_back();
              points.id          = cell->face(f)->boundary_id();
              for (const unsigned int q : geometry.quadrature_point_indices())
                {
                  points.positions.push_back(as_array(geometry.quadrature_point(q)));
                  points.areas.push_back(as_array(area_vector<mesh_dim>(geometry.jacobian(q), f)));
                }
            }
      }
  }

  std::vector<std::vector<std::array<double, 3>>>
  BoundaryData::evaluate(const double time) const
  {
    std::vector<std::vector<std::array<double, 3>>> result;
    std::string                                     error;
    for (const FacePoints &face : faces)
      {
        const Boundary &boundary = boundaries.at(face.id);
        auto           &g        = result.emplace_back(face.positions.size());
        for (std::size_t q = 0; q < g.size(); ++q)
          {
            for (std::size_t i = 0; i < boundary.velocity.components.size(); ++i)
              g[q][i] = boundary.velocity.components[i](face.positions[q], time);
            if (!std::isfinite(dot(g[q], g[q])) && error.empty())
              error = "The velocity of the boundary " + quote(boundary.name) +
                      " is not finite at " + describe_point(face.positions[q], dim) +
                      " and t = " + to_text(time, 6) + ".";
          }
      }
    throw_on_all_ranks(error, communicator);
    return result;
  }

  void
  BoundaryData::project(FaceValues                               &face,
                        const FacePoints                         &points,
                        const std::vector<std::array<double, 3>> &g) const
  {
    const auto projected = [&](const auto &value) {
      CellValues result = values_on_face(dim, face.face_no, projector.n(), value);
      transform_on_face(result, dim, face.face_no, projector);
      return result;
    };
    for (unsigned int i = 0; i < dim; ++i)
      face.velocity[i] = projected([&](const std::size_t q) { return g[q][i]; });
    face.flux = projected([&](const std::size_t q) { return dot(g[q], points.areas[q]); });
  }

  BoundaryData::Sample
  BoundaryData::sample(const double time) const
  {
    auto g = evaluate(time);

    // By boundary id, the integrals of g.n, |g.n| and |g|.
    std::vector<double> sums(3 * (boundaries.rbegin()->first + 1));
    Sample              result{values, {}};
    for (std::size_t f = 0; f < faces.size(); ++f)
      for (std::size_t q = 0; q < weights.size(); ++q)
        {
          const auto  &area = faces[f].areas[q];
          const double flux = dot(g[f][q], area), square = dot(g[f][q], g[f][q]);
          sums[3 * faces[f].id] += weights[q] * flux;
          sums[3 * faces[f].id + 1] += weights[q] * std::abs(flux);
          sums[3 * faces[f].id + 2] += weights[q] * std::sqrt(square * dot(area, area));
          result.largest_square = std::max(result.largest_square, square);
        }
    sums                  = summed_over_ranks(sums, communicator);
    result.largest_square = dealii::Utilities::MPI::max(result.largest_square, communicator);

    double                   net = 0, crossing = 0, speed = 0;
    std::vector<std::string> parts;
    for (const auto &[id, boundary] : boundaries)
      if (const double *own = &sums[3 * id]; own[1] > 1e-13 * own[2])
        {
          net += own[0];
          crossing += own[1];
          speed += own[2];
          result.crossed.insert(id);
          parts.push_back(quote(boundary.name) + " lets " + to_text(std::abs(own[0]), 6) +
                          (own[0] < 0 ? " in" : " out"));
        }

    // A curved wall that slides is crossed only by the error of its geometry.
    if (outflows.empty() && std::abs(net) > 1e-4 * crossing + 1e-8 * speed)
      throw InputError("The velocities of the boundaries have a net flux at t = " +
                       to_text(time, 6) + ", and there is no outflow: " + join(parts, ", ") +
                       ". Balance them, or give a boundary the type outflow.");

    const double excess = outflows.empty() && crossing > 0 ? net / crossing : 0;
    for (std::size_t f = 0; f < faces.size(); ++f)
      {
        for (std::size_t q = 0; q < weights.size() && excess != 0; ++q)
          {
            const auto  &area   = faces[f].areas[q];
            const double change = excess * std::abs(dot(g[f][q], area)) / dot(area, area);
            for (unsigned int i = 0; i < dim; ++i)
              g[f][q][i] -= change * area[i];
          }
        project(result.values[f], faces[f], g[f]);
      }
    return result;
  }

  BoundaryData::Sample
  BoundaryData::sample_in_run(const double time) const
  {
    try
      {
        return sample(time);
      }
    catch (const InputError &error)
      {
        if (time == 0)
          throw;
        throw RunError(error.what());
      }
  }

  bool
  BoundaryData::update(const double time)
  {
    if (!has_velocity || present_time == time || (present_time && !is_unsteady))
      return false;

    Sample now    = sample_in_run(time);
    present_time  = time;
    values        = std::move(now.values);
    squared_scale = volume * now.largest_square;
    crossed.merge(now.crossed);
    return true;
  }

  void
  BoundaryData::check_until(const double end_time) const
  {
    // The multiples of the golden ratio are in step with no period.
    for (unsigned int i = 1; i <= 16 && is_unsteady; ++i)
      sample(end_time * std::fmod(i * 0.6180339887, 1.));
  }

  BoundaryValues
  BoundaryData::rates(const double time, const double step) const
  {
    // This step is exact at the size of the time.
    const double         h      = (time + step) - time;
    BoundaryValues       result = sample_in_run(time).values;
    const BoundaryValues next   = sample_in_run(time + h).values,
                         last   = sample_in_run(time + 2 * h).values;

    const auto differentiate = [h](CellValues &g0, const CellValues &g1, const CellValues &g2) {
      for (std::size_t q = 0; q < g0.values.size(); ++q)
        g0.values[q] =
          (4 * (g1.values[q] - g0.values[q]) - (g2.values[q] - g0.values[q])) / (2 * h);
    };
    for (std::size_t f = 0; f < result.size(); ++f)
      {
        for (unsigned int i = 0; i < dim; ++i)
          differentiate(result[f].velocity[i], next[f].velocity[i], last[f].velocity[i]);
        differentiate(result[f].flux, next[f].flux, last[f].flux);
      }
    return result;
  }

  template BoundaryData::BoundaryData(const Mesh<2> &, const dealii::DoFHandler<2> &, unsigned int);
  template BoundaryData::BoundaryData(const Mesh<3> &, const dealii::DoFHandler<3> &, unsigned int);
} // namespace DGDissipation::internal
