#include "plain_laplacian.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

#include <dg_dissipation/base/compatibility.h>

namespace Benchmark
{
  namespace
  {
    using namespace dealii;

    template <int degree>
    struct PlainLaplacian
    {
      using VectorType = LinearAlgebra::distributed::Vector<double>;
      using Range      = std::pair<unsigned int, unsigned int>;

      static void
      on_cells(const MatrixFree<3> &loops,
               VectorType          &dst,
               const VectorType    &src,
               const Range         &range)
      {
        FEEvaluation<3, degree, degree + 1, 3> u(loops);
        for (unsigned int batch = range.first; batch < range.second; ++batch)
          {
            u.reinit(batch);
            u.gather_evaluate(src, EvaluationFlags::gradients);
            for (const unsigned int q : u.quadrature_point_indices())
              u.submit_gradient(u.get_gradient(q), q);
            u.integrate_scatter(EvaluationFlags::gradients, dst);
          }
      }

      static void
      on_faces(const MatrixFree<3> &loops,
               VectorType          &dst,
               const VectorType    &src,
               const Range         &range)
      {
        const auto flags = EvaluationFlags::values | EvaluationFlags::gradients;

        FEFaceEvaluation<3, degree, degree + 1, 3> inside(loops, true), outside(loops, false);
        for (unsigned int batch = range.first; batch < range.second; ++batch)
          {
            for (auto *side : {&inside, &outside})
              {
                side->reinit(batch);
                side->gather_evaluate(src, flags);
              }
            const auto penalty = 0.5 * degree * (degree + 1) *
                                 (inside.inverse_jacobian(0) *
                                  DGDissipation::internal::compatibility::normal_vector(inside, 0))
                                   .norm();
            for (const unsigned int q : inside.quadrature_point_indices())
              {
                const auto jump = inside.get_value(q) - outside.get_value(q);
                const auto flux = penalty * jump - 0.5 * (inside.get_normal_derivative(q) +
                                                          outside.get_normal_derivative(q));
                inside.submit_value(flux, q);
                outside.submit_value(-flux, q);
                inside.submit_normal_derivative(-0.5 * jump, q);
                outside.submit_normal_derivative(-0.5 * jump, q);
              }
            inside.integrate_scatter(flags, dst);
            outside.integrate_scatter(flags, dst);
          }
      }
    };
  } // namespace


  void
  with_plain_laplacian(const dealii::Mapping<3>                                 &mapping,
                       const dealii::Triangulation<3>                           &triangulation,
                       const unsigned int                                        degree,
                       const std::function<void(const std::function<void()> &)> &use)
  {
    DoFHandler<3> dofs(triangulation);
    dofs.distribute_dofs(FESystem<3>(FE_DGQArbitraryNodes<3>(QGauss<1>(degree + 1)), 3));

    MatrixFree<3>::AdditionalData data;
    data.tasks_parallel_scheme = MatrixFree<3>::AdditionalData::none;
    data.mapping_update_flags_inner_faces =
      update_gradients | update_JxW_values | update_normal_vectors;
    MatrixFree<3> loops;
    loops.reinit(mapping, dofs, AffineConstraints<double>(), QGauss<1>(degree + 1), data);

    LinearAlgebra::distributed::Vector<double> dst, src;
    loops.initialize_dof_vector(dst);
    loops.initialize_dof_vector(src);
    src = 1;

    // The mesh is periodic, so the third function meets no face.
    const auto hand_over = [&](auto laplacian) {
      use([&] {
        loops.loop<decltype(dst), decltype(src)>(
          laplacian.on_cells, laplacian.on_faces, laplacian.on_faces, dst, src, true);
      });
    };
    return degree == 2 ? hand_over(PlainLaplacian<2>()) :
           degree == 4 ? hand_over(PlainLaplacian<4>()) :
                         hand_over(PlainLaplacian<8>());
  }
} // namespace Benchmark
