#ifndef dg_dissipation_flow_mapped_lifted_terms_h
#define dg_dissipation_flow_mapped_lifted_terms_h

#include <numeric>

#include "flow/box/cells/symbols.h"
#include "flow/mapped/batch_problem.h"
#include "flow/mapped/face_sweep.h"
#include "terms/eddy_viscosity.h"
#include "viscous/rayleigh_ascent.h"
#include "viscous/trace_constants.h"

namespace DGDissipation::internal::mapped
{
  /**
   * What needs the lifting on a mapped box: the penalties, the split and the eddy viscosity.
   * Functions are collective.
   */
  template <int dim, bool piola>
  class LiftedTerms
  {
  public:
    /// Gives the @p faces their penalties. See compute_inverse_lengths() and
    /// compute_shape_factors().
    LiftedTerms(const MappedBox<dim> &box, FaceSweep<dim, piola> &faces)
      : box(box)
      , faces(faces)
      , problem(box)
      , load(box.size)
      , viscosities(box.scheme.model ? box.n_batches * box.n_nodes : 0, 1.)
    {
      for (std::size_t batch = 0; batch < box.n_batches; ++batch)
        {
          auto &tau = faces.tau[batch];
          for (int axis = 0; axis < dim; ++axis)
            {
              faces.faces[axis].reinit(batch, 1);
              faces.faces[axis].for_each_point([&](const Point<dim> &point) {
                tau[2 * axis + point.side] += FaceNormal<dim>(point).area / box.volumes[batch];
              });
            }
          const Pack factor = box::unit_tau(box.scheme) * find_shape_factor(batch);
          std::for_each(tau.begin(), tau.end(), [&](Pack &entry) { entry *= factor; });
        }
      box.require(is_solved);
    }

    /// By batch.
    std::vector<box::SplitIntegrals>
    split_viscous_term(const Pack *u)
    {
      std::vector<box::SplitIntegrals> integrals(box.n_batches);
      faces.start(u, true, false, true);
      for (std::size_t batch = 0; batch < box.n_batches; ++batch, u += box.size)
        {
          // The product of L and grad u is the load tested with u.
          box::SplitIntegrals &sums = integrals[batch];
          sums.penalty              = integrate_load(batch);
          sums.product              = inner(load.data(), u, box.size);
          sums.lifting              = problem.squared_norm_of_solution(load.data(), is_solved);

          problem.cell.evaluate(u, 1);
          problem.cell.for_each_point([&](const Point<dim> &point) {
            const Matrix<dim> gradient = problem.cell.get_gradient(point),
                              spin     = gradient - transpose(gradient);
            sums.gradient += point.JxW() * inner(gradient, gradient);
            sums.divergence += point.JxW() * trace(gradient) * trace(gradient);
            sums.curl += 0.5 * point.JxW() * inner(spin, spin);
          });
        }
      box.require(is_solved);
      return integrals;
    }

    /**
     * The potential q of box::ModelSweep, whose a_h without the jumps is the term of the model.
     * With
     * @p update it takes nu_t from @p u. A stage that then applies the term finds q only once.
     */
    const Pack *
    find_potential(const Pack *u, const bool update, const bool with_data, double tolerance)
    {
      tolerance               = std::max(tolerance, lifting_tolerance);
      const std::size_t size  = box.n_batches * box.size;
      const auto *const first = reinterpret_cast<const double *>(u), *const last =
                                                                       first + size * n_lanes;
      const bool is_known =
        is_current && !update && with_data == had_data && std::equal(first, last, source.begin());
      if (dealii::Utilities::MPI::min(is_known ? 1 : 0, box.cells.grid.communicator) == 1)
        return potential.data();
      source.assign(first, last);
      had_data   = with_data;
      is_current = true;

      potential.resize(size);
      faces.start(u, true, false, with_data);
      for (std::size_t batch = 0; batch < box.n_batches; ++batch, u += box.size)
        {
          Pack *const field = &potential[batch * box.size];
          integrate_load(batch);
          is_solved = problem.solve(field, load.data(), tolerance) && is_solved;
          std::transform(u, u + box.size, field, field, std::minus<>());
          integrate_stress(batch, field, update);
          is_solved = problem.solve(field, load.data(), tolerance) && is_solved;
        }
      box.require(is_solved);
      return potential.data();
    }

    double
    largest_viscosity() const
    {
      const Pack largest =
        std::accumulate(viscosities.begin(), viscosities.end(), Pack(0.), box::max);
      return dealii::Utilities::MPI::max(largest_lane(largest), box.cells.grid.communicator);
    }

    /// False once the boundary has changed since find_potential().
    bool is_current = false;

  private:
    /// load = (u - u^, grad v n) on the faces. Returns the integral of tau |u - u^|^2.
    Pack
    integrate_load(const std::size_t batch)
    {
      Pack penalty = 0.;
      problem.reinit(batch);
      std::fill(load.begin(), load.end(), Pack(0.));
      for (unsigned int axis = 0; axis < dim; ++axis)
        {
          faces.reinit(batch, axis);
          faces.integrate(load.data(), 1., [&](const Crossing<dim> &at) {
            penalty += at.tau * at.area * inner(at.defect, at.defect);
            return std::pair(Vector<dim>(), at.defect);
          });
        }
      return penalty;
    }

    /// load = (nu_t (g + g^T), grad v), where g is the gradient of @p field.
    void
    integrate_stress(const std::size_t batch, const Pack *field, const bool update)
    {
      PointEvaluator<dim, piola> &cell = problem.cell;
      Pack *const                 nu   = &viscosities[batch * box.n_nodes];
      cell.evaluate(field, 1);
      cell.for_each_point([&](const Point<dim> &point) {
        const Matrix<dim> g = cell.get_gradient(point);
        if (update)
          nu[point.q] = EddyViscosity::viscosity_of<dim>(
            box.scheme, box.resolutions[batch], g, g * (point.volume * point.matrix));
        Matrix<dim> stress;
        static_for<dim * dim>([&](const int e) {
          stress[e / dim][e % dim] =
            EddyViscosity::stress(point.JxW() * nu[point.q], g, e / dim, e % dim);
        });
        cell.submit_gradient(stress, point);
      });
      std::fill(load.begin(), load.end(), Pack(0.));
      cell.integrate(load.data(), 1);
    }

    /// While FaceSweep::tau is still 1 / h.
    Pack
    find_shape_factor(const std::size_t batch)
    {
      using Ascent = RayleighAscent<Pack>;
      std::vector<Pack> p(box.size), b_p(box.size), s_p(box.size);
      Ascent            ascent(box.size, shape_factor_tolerance);
      problem.reinit(batch);
      Ascent::start(problem, p.data(), b_p.data());
      for (unsigned int step = 0; step < Ascent::max_steps && !is_zero(ascent.active); ++step)
        {
          apply_trace_form(batch, b_p.data(), p.data());
          problem.vmult(s_p.data(), p.data());
          ascent.step(p.data(), b_p.data(), s_p.data());
          ascent.turn(problem, p.data(), b_p.data(), s_p.data());
        }
      is_solved = is_solved && is_zero(ascent.active);

      Pack factor =
        ascent.quotient() / brick_trace_constant(box.scheme.degree, LiftingSpace::gradient);
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        factor[lane] = round_shape_factor(factor[lane], 1);
      return factor;
    }

    /// (x, dst) = sum_F h (grad x n, grad src n)_F, with the tangential parts for RT_[k].
    void
    apply_trace_form(const std::size_t batch, Pack *dst, const Pack *src)
    {
      std::fill_n(dst, box.size, Pack(0.));
      for (int axis = 0; axis < dim; ++axis)
        {
          PointEvaluator<dim, piola> &face = faces.faces[axis];
          face.evaluate(src, 1);
          face.for_each_point([&](const Point<dim> &point) {
            const FaceNormal<dim> at(point);
            const Vector<dim>     traction = (at.area / faces.tau[batch][2 * axis + point.side]) *
                                         face.get_derivative(at.along, point);
            face.submit_value_and_derivative(
              {}, piola ? tangential_part(traction, at.normal) : traction, at.along, point);
          });
          face.integrate(dst, 1);
        }
    }

    const MappedBox<dim>    &box;
    FaceSweep<dim, piola>   &faces;
    BatchProblem<dim, piola> problem;
    std::vector<Pack>        load, viscosities, potential;
    bool                     is_solved = true;

    /// What #potential belongs to.
    std::vector<double> source;
    bool                had_data = false;
  };
} // namespace DGDissipation::internal::mapped

#endif
