#include "viscous/trace_constants.h"

#include <random>

#include "base/errors.h"
#include "base/lanes.h"
#include "viscous/cell_problem.h"
#include "viscous/numerical_trace.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /**
     * Maximizes the Rayleigh quotient (x, B x) / (x, S x) on one batch of cells by nonlinear
     * conjugate gradients with an exact line search. S is the stiffness matrix.
     */
    class RayleighAscent
    {
    public:
      explicit RayleighAscent(const std::size_t size)
        : b_x(size)
        , s_x(size)
        , ascent(size)
      {}

      /// Moves x along the direction p, given B p and S p.
      void
      step(const Simd *p, const Simd *b_p, const Simd *s_p)
      {
        const std::size_t size = b_x.size();

        const Simd pbx = inner(p, b_x.data(), size);
        const Simd psx = inner(p, s_x.data(), size);
        const Simd pbp = inner(p, b_p, size);
        const Simd psp = inner(p, s_p, size);

        // Along x + t p, the derivative of the quotient has the sign of c0 + c1 t + c2 t^2. The
        // maximum is at t = b/a, which may be infinite, as it is in the first step from x = 0.
        const Simd c0 = pbx * xsx - xbx * psx;
        const Simd c1 = pbp * xsx - xbx * psp;
        const Simd c2 = pbp * psx - pbx * psp;
        Simd       a  = std::sqrt(std::max(c1 * c1 - 4. * c2 * c0, Simd(0.))) - c1;
        Simd       b  = is_zero(xsx) ? Simd(1.) : 2. * c0;

        // Normalize a x + b p. A lane that has converged has p = 0, and keeps its x.
        const Simd norm  = std::max(a * a * xsx + b * (2. * a * psx + b * psp), Simd(0.));
        const Simd moves = exceeds(norm, Simd(0.));
        const Simd scale = quotient_or_zero(Simd(1.), std::sqrt(norm));
        a                = a * scale + (1. - moves);
        b *= scale;

        xbx = a * a * xbx + b * (2. * a * pbx + b * pbp);
        xsx = a * a * xsx + b * (2. * a * psx + b * psp);
        for (std::size_t i = 0; i < size; ++i)
          {
            b_x[i] = a * b_x[i] + b * b_p[i];
            s_x[i] = a * s_x[i] + b * s_p[i];
          }
        kept = std::max(a, Simd(0.));
      }

      /**
       * Replaces p by the next direction. The other arrays are scratch.
       *
       * On a strongly sheared cell the preconditioner alone is slow, and hides a part of the
       * gradient. So it gives way to an inner iteration after many steps, or once it sees no error.
       */
      template <typename Problem>
      void
      turn(Problem &problem, Simd *p, Simd *gradient, Simd *residual)
      {
        const std::size_t size  = b_x.size();
        const Simd        theta = quotient();
        const Simd        limit = 1e-9 * theta * theta;
        for (std::size_t i = 0; i < size; ++i)
          gradient[i] = active * (b_x[i] - theta * s_x[i]);

        const Simd overlap  = inner(gradient, ascent.data(), size);
        Simd       previous = slope;
        if (!solves)
          {
            problem.precondition(ascent.data(), gradient);
            slope    = inner(gradient, ascent.data(), size);
            solves   = ++n_steps > 200 || is_zero(exceeds(slope, limit));
            previous = solves ? Simd(0.) : previous;
          }
        if (solves)
          {
            std::copy_n(gradient, size, residual);
            problem.solve(ascent.data(), residual, 1e-5);
            slope  = inner(gradient, ascent.data(), size);
            active = exceeds(slope, limit);
          }

        const Simd moves  = exceeds(slope, limit);
        const Simd memory = kept * std::max(quotient_or_zero(slope - overlap, previous), Simd(0.));
        for (std::size_t i = 0; i < size; ++i)
          p[i] = moves * (ascent[i] + memory * p[i]);
      }

      Simd
      quotient() const
      {
        return quotient_or_zero(xbx, xsx);
      }

      /// One in the lanes that have not converged.
      Simd active = 1.;

    private:
      AlignedVector<Simd> b_x;
      AlignedVector<Simd> s_x;
      AlignedVector<Simd> ascent;
      Simd                xbx   = 0.;
      Simd                xsx   = 0.;
      Simd                slope = 0.;

      /// The share of the previous x in this one. After a long step, the old direction is useless.
      Simd kept = 0.;

      unsigned int n_steps = 0;
      bool         solves  = false;
    };

    /// dst = B src, where (v, B v) = sum_K sum_F h |grad v n|_F^2. It couples no two cells.
    template <int dim, int n_components>
    void
    apply_trace_form(const BrokenSpace<dim> &space,
                     const FaceCoefficients &inverse_lengths,
                     NodalVector            &dst,
                     const NodalVector      &src)
    {
      const ScopedGhosts ghosts(src);
      dst = 0;
      for (unsigned int side = 0; side < 2; ++side)
        {
          FaceEvaluator<dim, n_components> face(space, 0, side == 0);
          for (unsigned int batch = 0; batch < space.n_face_batches(); ++batch)
            if (side < space.n_sides(batch))
              {
                const Simd h = 1. / inverse_lengths[batch][side];
                face.reinit(batch);
                face.gather_evaluate(src, EvaluationFlags::gradients);
                for (unsigned int q = 0; q < face.n_q_points; ++q)
                  face.submit_normal_derivative(
                    h * tangential_part(face.get_normal_derivative(q), face.get_normal_vector(q)),
                    q);
                face.integrate_scatter(EvaluationFlags::gradients, dst);
              }
        }
      dst.compress(VectorOperation::add);
    }

    /// C_K for each cell batch.
    template <int dim, int n_components>
    AlignedVector<Simd>
    maximize_trace_quotients(const BrokenSpace<dim> &space, const FaceCoefficients &inverse_lengths)
    {
      const CellPreconditioner<dim>  preconditioner(space);
      CellProblem<dim, n_components> problem(space, preconditioner, LiftingSpace::gradient);
      auto                          &cell      = problem.cell;
      const unsigned int             n_batches = space.matrix_free().n_cell_batches();

      NodalVector directions;
      NodalVector images;
      space.initialize_vector(directions);
      space.initialize_vector(images);
      AlignedVector<Simd> p(problem.size);
      AlignedVector<Simd> b_p(problem.size);
      AlignedVector<Simd> s_p(problem.size);

      // All cells start alike, so that the result does not depend on the partition.
      std::minstd_rand random; // NOLINT(cert-msc32-c, cert-msc51-cpp)
      for (Simd &entry : b_p)
        entry = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
      for (unsigned int batch = 0; batch < n_batches; ++batch)
        {
          problem.reinit(batch);
          problem.precondition(cell.begin_dof_values(), b_p.data());
          cell.set_dof_values(directions);
        }

      std::vector<RayleighAscent> ascents(n_batches, RayleighAscent(problem.size));
      for (unsigned int iteration = 0, n_active = 1; n_active > 0; ++iteration)
        {
          if (iteration == 5000)
            throw RunError("The trace constant of a cell was not found. It is too distorted.");

          apply_trace_form<dim, n_components>(space, inverse_lengths, images, directions);
          n_active = 0;
          for (unsigned int batch = 0; batch < n_batches; ++batch)
            if (!is_zero(ascents[batch].active))
              {
                problem.reinit(batch);
                cell.read_dof_values(images);
                std::copy_n(cell.begin_dof_values(), problem.size, b_p.begin());
                cell.read_dof_values(directions);
                std::copy_n(cell.begin_dof_values(), problem.size, p.begin());
                problem.vmult(s_p.data(), p.data());

                ascents[batch].step(p.data(), b_p.data(), s_p.data());
                ascents[batch].turn(problem, p.data(), b_p.data(), s_p.data());
                std::copy(p.begin(), p.end(), cell.begin_dof_values());
                cell.set_dof_values(directions);
                ++n_active;
              }
          n_active = Utilities::MPI::max(n_active, space.communicator());
        }

      AlignedVector<Simd> constants(n_batches);
      for (unsigned int batch = 0; batch < n_batches; ++batch)
        constants[batch] = ascents[batch].quotient();
      return constants;
    }

    template <typename Evaluator>
    Simd
    measure(Evaluator &evaluator, const unsigned int batch)
    {
      evaluator.reinit(batch);
      Simd sum = 0.;
      for (unsigned int q = 0; q < evaluator.n_q_points; ++q)
        sum += evaluator.JxW(q);
      return sum;
    }
  } // namespace

  template <int dim>
  FaceCoefficients
  compute_inverse_lengths(const BrokenSpace<dim> &space)
  {
    const auto &loops   = space.matrix_free();
    const auto  face_no = [&](const unsigned int batch, const unsigned int side) -> unsigned int {
      const auto &face = loops.get_face_info(batch);
      return side == 0 ? face.interior_face_no : face.exterior_face_no;
    };

    // The parts of a refined face may be on several ranks.
    std::array<NodalVector, GeometryInfo<dim>::faces_per_cell> ratios;
    for (NodalVector &ratio : ratios)
      space.initialize_cell_vector(ratio);
    FaceEvaluator<dim, 1> face(space);
    for (unsigned int batch = 0; batch < space.n_face_batches(); ++batch)
      for (unsigned int side = 0; side < space.n_sides(batch); ++side)
        space.add_to_cells(ratios[face_no(batch, side)], batch, side, measure(face, batch));
    for (NodalVector &ratio : ratios)
      ratio.compress(VectorOperation::add);

    CellEvaluator<dim, 1> cell(space);
    for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
      {
        const Simd volume = measure(cell, batch);
        for (unsigned int lane = 0; lane < loops.n_active_entries_per_cell_batch(batch); ++lane)
          for (NodalVector &ratio : ratios)
            ratio.local_element(space.cell_slot(batch * n_lanes + lane)) /= volume[lane];
      }
    for (NodalVector &ratio : ratios)
      ratio.update_ghost_values();

    FaceCoefficients result(space.n_face_batches(), {{Simd(0.), Simd(0.)}});
    for (unsigned int batch = 0; batch < space.n_face_batches(); ++batch)
      for (unsigned int side = 0; side < space.n_sides(batch); ++side)
        result[batch][side] = space.read_from_cells(ratios[face_no(batch, side)], batch, side);
    return result;
  }

  template <int dim>
  NodalVector
  compute_shape_factors(const BrokenSpace<dim> &space, const FaceCoefficients &inverse_lengths)
  {
    NodalVector factors;
    space.initialize_cell_vector(factors);
    factors = 1;

    const double k = space.local_space.degree;
    if (!space.is_cartesian() && k > 0)
      {
        // The components of Q_k are alike, so the first one stands for all.
        const AlignedVector<Simd> constants =
          space.local_space.raviart_thomas ?
            maximize_trace_quotients<dim, dim>(space, inverse_lengths) :
            maximize_trace_quotients<dim, 1>(space, inverse_lengths);

        const auto &loops = space.matrix_free();
        for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
          for (unsigned int lane = 0; lane < loops.n_active_entries_per_cell_batch(batch); ++lane)
            {
              const double factor = constants[batch][lane] / (k * (k + 1));
              if (std::abs(factor - 1) > 1e-7)
                factors.local_element(space.cell_slot(batch * n_lanes + lane)) =
                  std::ceil(1024 * 1.0003 * factor) / 1024;
            }
      }
    factors.update_ghost_values();
    return factors;
  }

#define DG_DISSIPATION_INSTANTIATE_CONSTANTS(dim)                              \
  template FaceCoefficients compute_inverse_lengths(const BrokenSpace<dim> &); \
  template NodalVector compute_shape_factors(const BrokenSpace<dim> &, const FaceCoefficients &)

  DG_DISSIPATION_INSTANTIATE_CONSTANTS(1);
  DG_DISSIPATION_INSTANTIATE_CONSTANTS(2);
  DG_DISSIPATION_INSTANTIATE_CONSTANTS(3);
} // namespace DGDissipation::internal
