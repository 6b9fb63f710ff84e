#include "viscous/trace_constants.h"

#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include "base/errors.h"
#include "base/lanes.h"
#include "viscous/cell_problem.h"
#include "viscous/lifting_traces.h"
#include "viscous/numerical_trace.h"
#include "viscous/rayleigh_ascent.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// dst = B src, where (x, B x) = sum_K sum_F h (nu_F C T(x) n, C T(x) n)_F. It couples no two
    /// cells.
    template <int dim, int n_components>
    void
    apply_trace_form(const BrokenSpace<dim>         &space,
                     const FaceCoefficients         &inverse_lengths,
                     const LiftingSpace              lifting,
                     const Material                 &material,
                     std::vector<NodalVector>       &dst,
                     const std::vector<NodalVector> &src)
    {
      for (std::size_t field = 0; field < src.size(); ++field)
        {
          src[field].update_ghost_values();
          dst[field] = 0;
        }
      for (unsigned int side = 0; side < 2; ++side)
        {
          FaceEvaluator<dim, n_components>                                face(space, 0, side == 0);
          AlignedVector<typename FaceEvaluator<dim, n_components>::Value> values(face.n_q_points);
          for (unsigned int batch = 0; batch < space.n_face_batches(); ++batch)
            if (side < space.n_sides(batch))
              {
                face.reinit(batch);
                const ViscousFlux flux = material.on_face(batch, side);
                evaluate_normal_part(face, lifting, flux, src, values);
                for (unsigned int q = 0; q < face.n_q_points && space.local_space.raviart_thomas;
                     ++q)
                  values[q] = tangential_part(values[q], face.normal_vector(q));
                integrate_normal_part(
                  face, lifting, flux, 1. / inverse_lengths[batch][side], values, dst);
              }
        }
      for (std::size_t field = 0; field < src.size(); ++field)
        {
          src[field].zero_out_ghost_values();
          dst[field].compress(VectorOperation::add);
        }
    }

    /// C_K for each cell batch.
    template <int dim, int n_components>
    AlignedVector<Simd>
    maximize_trace_quotients(const BrokenSpace<dim> &space,
                             const FaceCoefficients &inverse_lengths,
                             const LiftingSpace      lifting,
                             const Material         &material,
                             const double            tolerance)
    {
      const CellPreconditioner<dim>  preconditioner(space, material.stress);
      CellProblem<dim, n_components> problem(space, preconditioner, material, lifting);
      const unsigned int             n_batches = space.matrix_free().n_cell_batches();

      std::vector<NodalVector> directions(problem.n_fields);
      for (NodalVector &field : directions)
        space.initialize_vector(field);
      std::vector<NodalVector> images = directions;
      AlignedVector<Simd>      p(problem.size);
      AlignedVector<Simd>      b_p(problem.size);
      AlignedVector<Simd>      s_p(problem.size);

      using Ascent = RayleighAscent<Simd>;
      for (unsigned int batch = 0; batch < n_batches; ++batch)
        {
          problem.reinit(batch);
          Ascent::start(problem, p.data(), b_p.data());
          problem.write(p.data(), directions);
        }

      std::vector<Ascent> ascents(n_batches, Ascent(problem.size, tolerance));
      for (unsigned int iteration = 0, n_active = 1; n_active > 0; ++iteration)
        {
          if (iteration == Ascent::max_steps)
            throw RunError("The trace constant of a cell was not found. It is too distorted, or "
                           "its viscosity varies too much.");

          apply_trace_form<dim, n_components>(
            space, inverse_lengths, lifting, material, images, directions);
          n_active = 0;
          for (unsigned int batch = 0; batch < n_batches; ++batch)
            if (!is_zero(ascents[batch].active))
              {
                problem.reinit(batch);
                problem.read(images, b_p.data());
                problem.read(directions, p.data());
                problem.vmult(s_p.data(), p.data());

                ascents[batch].step(p.data(), b_p.data(), s_p.data());
                ascents[batch].turn(problem, p.data(), b_p.data(), s_p.data());
                problem.write(p.data(), directions);
                ++n_active;
              }
          n_active = Utilities::MPI::max(n_active, space.communicator());
        }

      AlignedVector<Simd> constants(n_batches);
      for (unsigned int batch = 0; batch < n_batches; ++batch)
        constants[batch] = ascents[batch].quotient();
      return constants;
    }

    template <int dim>
    AlignedVector<Simd>
    find_trace_constants(const BrokenSpace<dim> &space,
                         const FaceCoefficients &inverse_lengths,
                         const LiftingSpace      lifting,
                         const Material         &material,
                         const double            tolerance)
    {
      // The gradient leaves the components of Q_k apart and alike, so the first one stands for all.
      auto maximize = &maximize_trace_quotients<dim, 1>;
      if (space.local_space.raviart_thomas || material.stress != Stress::gradient)
        maximize = &maximize_trace_quotients<dim, dim>;
      return maximize(space, inverse_lengths, lifting, material, tolerance);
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
  double
  cube_trace_constant(const LocalSpace  &local_space,
                      const LiftingSpace lifting,
                      const Stress       stress)
  {
    if (stress == Stress::gradient)
      return brick_trace_constant(local_space.degree, lifting);

    Triangulation<dim> cube;
    GridGenerator::hyper_cube(cube);
    const MappingQ<dim>    mapping(1);
    const BrokenSpace<dim> space(mapping, cube, local_space, {{0}, {}, true});
    check_lifting(space, lifting, stress);
    return find_trace_constants(
      space, compute_inverse_lengths(space), lifting, {stress}, 1e-15)[0][0];
  }

  template <int dim>
  NodalVector
  compute_shape_factors(const BrokenSpace<dim> &space,
                        const FaceCoefficients &inverse_lengths,
                        const LiftingSpace      lifting,
                        const Material         &material)
  {
    check_lifting(space, lifting, material.stress);
    NodalVector factors;
    space.initialize_cell_vector(factors);
    factors = 1;

    const double on_bricks = brick_trace_constant(space.local_space.degree, lifting);
    const bool   is_known  = space.is_cartesian() && material.is_laplacian() &&
                          (lifting == LiftingSpace::gradient || !space.is_lumped());
    if (!is_known && on_bricks > 0)
      {
        const AlignedVector<Simd> constants =
          find_trace_constants(space, inverse_lengths, lifting, material, shape_factor_tolerance);
        const double on_cubes =
          cube_trace_constant<dim>(space.local_space, lifting, material.stress) / on_bricks;

        const auto &loops = space.matrix_free();
        for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
          for (unsigned int lane = 0; lane < loops.n_active_entries_per_cell_batch(batch); ++lane)
            factors.local_element(space.cell_slot(batch * n_lanes + lane)) =
              round_shape_factor(constants[batch][lane] / on_bricks, on_cubes);
      }
    factors.update_ghost_values();
    return factors;
  }

#define DG_DISSIPATION_INSTANTIATE_CONSTANTS(dim)                                               \
  template FaceCoefficients compute_inverse_lengths(const BrokenSpace<dim> &);                  \
  template double           cube_trace_constant<dim>(const LocalSpace &, LiftingSpace, Stress); \
  template NodalVector      compute_shape_factors(                                              \
         const BrokenSpace<dim> &, const FaceCoefficients &, LiftingSpace, const Material &)

  DG_DISSIPATION_INSTANTIATE_CONSTANTS(1);
  DG_DISSIPATION_INSTANTIATE_CONSTANTS(2);
  DG_DISSIPATION_INSTANTIATE_CONSTANTS(3);
} // namespace DGDissipation::internal
