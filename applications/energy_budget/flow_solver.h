#ifndef energy_budget_flow_solver_h
#define energy_budget_flow_solver_h

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/time_stepping.h>

#include <deal.II/distributed/tria.h>

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

#include <deal.II/numerics/vector_tools_interpolate.h>

#include <cmath>
#include <vector>

/**
 * Stands for your own code, and knows nothing of DGDissipation. It solves
 *
 *   du/dt + u . grad u + (div u) u / 2 + grad p = nu Laplace u,   dp/dt + c^2 div u = 0
 *
 * for a shear layer that is periodic in x and lies between free-slip walls in y.
 */
class FlowSolver
{
public:
  using VectorType = dealii::LinearAlgebra::distributed::Vector<double>;

  static constexpr int          dim            = 2;
  static constexpr int          degree         = 3;
  static constexpr unsigned int n_refinements  = 3;
  static constexpr double       viscosity      = 5e-5;
  static constexpr double       sound_speed    = 40;
  static constexpr double       courant_number = 1.2;

  /// The penalty of SIP is this number over h.
  static constexpr double penalty_factor = degree * (degree + 1);

  /// The penalties on [u] . n and div u damp the sound. The first is that of its upwind flux.
  static constexpr double normal_penalty     = sound_speed / 2;
  static constexpr double divergence_penalty = 0.5;

  /// The parts of the residual, which can be combined with |.
  enum Term : unsigned int
  {
    convection = 1,
    pressure   = 2,
    penalty    = 4,
    diffusion  = 8
  };

  FlowSolver()
    : triangulation(MPI_COMM_WORLD)
    , mapping(1)
    , element(dealii::FE_DGQArbitraryNodes<dim>(dealii::QGauss<1>(degree + 1)), dim + 1)
    , dof_handler(triangulation)
  {
    make_mesh();
    dof_handler.distribute_dofs(element);
    set_up_operators();
    matrix_free.initialize_dof_vector(solution);
    dealii::VectorTools::interpolate(mapping, dof_handler, ShearLayer(), solution);
  }

  /// Adds these terms to r, where M dw/dt + r(w) = 0 for w = (u, p).
  void
  apply(VectorType &r, const VectorType &w, const unsigned int terms) const
  {
    matrix_free.loop<VectorType, VectorType>(
      [&](auto &, auto &dst, auto &src, auto &range) { on_cells(dst, src, range, terms); },
      [&](auto &, auto &dst, auto &src, auto &range) { on_faces(dst, src, range, terms); },
      [&](auto &, auto &dst, auto &src, auto &range) { on_walls(dst, src, range, terms); },
      r,
      w);
  }

  VectorType
  time_derivative(const VectorType &w) const
  {
    VectorType result;
    result.reinit(w);
    apply(result, w, convection | pressure | penalty | diffusion);
    result.scale(inverse_mass);
    result *= -1;
    return result;
  }

  /// Takes equal steps of the classical Runge-Kutta method.
  void
  advance_by(const double interval)
  {
    const double longest_step = courant_number * h / (sound_speed * (degree + 1) * (degree + 1));
    const auto   n_steps      = static_cast<unsigned int>(std::ceil(interval / longest_step));

    dealii::TimeStepping::ExplicitRungeKutta<VectorType> stepper(
      dealii::TimeStepping::RK_CLASSIC_FOURTH_ORDER);
    const auto slope = [&](double, const VectorType &w) {
      return time_derivative(w);
    };
    for (unsigned int step = 0; step < n_steps; ++step)
      stepper.evolve_one_time_step(slope, 0, interval / n_steps, solution);
  }

  dealii::parallel::distributed::Triangulation<dim> triangulation;
  const dealii::MappingQ<dim>                       mapping;
  const dealii::FESystem<dim>                       element;
  dealii::DoFHandler<dim>                           dof_handler;
  VectorType                                        solution;

private:
  using Scalar = dealii::VectorizedArray<double>;
  using Vector = dealii::Tensor<1, dim, Scalar>;
  using Range  = std::pair<unsigned int, unsigned int>;

  static constexpr double pi = dealii::numbers::PI;
  static constexpr double h  = pi / (1U << n_refinements);

  static constexpr auto    values               = dealii::EvaluationFlags::values;
  static inline const auto values_and_gradients = values | dealii::EvaluationFlags::gradients;

  /// u = tanh(y / 0.1), plus a wave with the stream function 0.005 cos 2x cos y, and p = 0.
  struct ShearLayer : dealii::Function<dim>
  {
    ShearLayer()
      : dealii::Function<dim>(dim + 1)
    {}

    double
    value(const dealii::Point<dim> &point, const unsigned int component) const override
    {
      const double x = point[0], y = point[1];
      if (component == 0)
        return std::tanh(y / 0.1) - 0.005 * std::cos(2 * x) * std::sin(y);
      return component == 1 ? 0.01 * std::sin(2 * x) * std::cos(y) : 0;
    }
  };

  /// One side of a face in one point. The derivative is along that side's outer normal.
  struct Trace
  {
    Vector u, du_dn;
    Scalar p;
  };

  /// Reads the traces on one side of a batch of faces, and integrates against its test functions.
  struct Side
  {
    Side(const dealii::MatrixFree<dim> &matrix_free, const bool is_interior)
      : u(matrix_free, is_interior)
      , p(matrix_free, is_interior, 0, 0, dim)
      , sign(is_interior ? 1 : -1)
    {}

    void
    read(const unsigned int face, const VectorType &src)
    {
      u.reinit(face);
      p.reinit(face);
      u.gather_evaluate(src, values_and_gradients);
      p.gather_evaluate(src, values);
    }

    /// The cells are squares along the axes, so the number of a face tells its normal.
    Vector
    normal() const
    {
      return dealii::GeometryInfo<dim>::unit_normal_vector[u.get_face_no()];
    }

    Trace
    get(const unsigned int q) const
    {
      return {u.get_value(q), sign * u.get_normal_derivative(q), p.get_value(q)};
    }

    void
    submit(const Trace &flux, const unsigned int q)
    {
      u.submit_value(flux.u, q);
      u.submit_normal_derivative(sign * flux.du_dn, q);
      p.submit_value(flux.p, q);
    }

    void
    add_to(VectorType &dst)
    {
      u.integrate_scatter(values_and_gradients, dst);
      p.integrate_scatter(values, dst);
    }

    dealii::FEFaceEvaluation<dim, degree, degree + 1, dim> u;
    dealii::FEFaceEvaluation<dim, degree, degree + 1, 1>   p;
    const double                                           sign;
  };

  /// The factors of the test functions v, dv/dn and q on the side `in`, whose outer normal is n.
  static Trace
  flux(const Trace &in, const Trace &out, const Vector &n, const unsigned int terms)
  {
    const Vector jump = in.u - out.u;
    Trace        result{};
    if (terms & convection) // A central part that conserves energy, and that of Lax-Friedrichs.
      result.u += 0.25 * ((in.u + out.u) * n) * out.u +
                  std::max(std::abs(in.u * n), std::abs(out.u * n)) * jump;
    if (terms & pressure) // Central.
      {
        result.u += 0.5 * (in.p + out.p) * n;
        result.p = -0.5 * sound_speed * sound_speed * (jump * n);
      }
    if (terms & penalty)
      result.u += normal_penalty * (jump * n) * n;
    if (terms & diffusion) // SIP.
      {
        result.u += viscosity * (penalty_factor / h * jump - 0.5 * (in.du_dn - out.du_dn));
        result.du_dn = -0.5 * viscosity * jump;
      }
    return result;
  }

  void
  on_cells(VectorType        &dst,
           const VectorType  &src,
           const Range       &cells,
           const unsigned int terms) const
  {
    dealii::FEEvaluation<dim, degree, degree + 1, dim> u(matrix_free);
    dealii::FEEvaluation<dim, degree, degree + 1, 1>   p(matrix_free, 0, 0, dim);
    for (unsigned int cell = cells.first; cell < cells.second; ++cell)
      {
        u.reinit(cell);
        p.reinit(cell);
        u.gather_evaluate(src, values_and_gradients);
        p.gather_evaluate(src, values);
        for (unsigned int q = 0; q < u.n_q_points; ++q)
          {
            const Vector                         velocity = u.get_value(q);
            const dealii::Tensor<2, dim, Scalar> gradient = u.get_gradient(q);

            Vector                         force;
            dealii::Tensor<2, dim, Scalar> stress;
            Scalar                         normal_stress = 0., compression = 0.;
            if (terms & convection) // Half is integrated by parts, so both cancel for v = u.
              {
                force  = 0.5 * (gradient * velocity);
                stress = -0.5 * outer_product(velocity, velocity);
              }
            if (terms & pressure)
              {
                normal_stress = -p.get_value(q);
                compression   = sound_speed * sound_speed * trace(gradient);
              }
            if (terms & penalty)
              normal_stress += divergence_penalty * trace(gradient);
            if (terms & diffusion)
              stress += viscosity * gradient;
            for (unsigned int d = 0; d < dim; ++d)
              stress[d][d] += normal_stress;

            u.submit_value(force, q);
            u.submit_gradient(stress, q);
            p.submit_value(compression, q);
          }
        u.integrate_scatter(values_and_gradients, dst);
        p.integrate_scatter(values, dst);
      }
  }

  void
  on_faces(VectorType        &dst,
           const VectorType  &src,
           const Range       &faces,
           const unsigned int terms) const
  {
    Side left(matrix_free, true), right(matrix_free, false);
    for (unsigned int face = faces.first; face < faces.second; ++face)
      {
        left.read(face, src);
        right.read(face, src);
        const Vector n = left.normal();
        for (unsigned int q = 0; q < left.u.n_q_points; ++q)
          {
            const Trace l = left.get(q), r = right.get(q);
            left.submit(flux(l, r, n, terms), q);
            right.submit(flux(r, l, -n, terms), q);
          }
        left.add_to(dst);
        right.add_to(dst);
      }
  }

  /// Behind a free-slip wall lies the mirror image of the flow.
  void
  on_walls(VectorType        &dst,
           const VectorType  &src,
           const Range       &faces,
           const unsigned int terms) const
  {
    Side side(matrix_free, true);
    for (unsigned int face = faces.first; face < faces.second; ++face)
      {
        side.read(face, src);
        const Vector n      = side.normal();
        const auto   mirror = [&](const Vector &v) {
          return v - 2. * (v * n) * n;
        };
        for (unsigned int q = 0; q < side.u.n_q_points; ++q)
          {
            const Trace in = side.get(q);
            side.submit(flux(in, {mirror(in.u), mirror(in.du_dn), in.p}, n, terms), q);
          }
        side.add_to(dst);
      }
  }

  /// The boundary ids are 0 and 1 in x, and 2 and 3 in y.
  void
  make_mesh()
  {
    dealii::GridGenerator::subdivided_hyper_rectangle(
      triangulation, {2, 1}, {0, -pi / 2}, {2 * pi, pi / 2}, true);
    std::vector<dealii::GridTools::PeriodicFacePair<dealii::Triangulation<dim>::cell_iterator>>
      pairs;
    dealii::GridTools::collect_periodic_faces(triangulation, 0, 1, 0, pairs);
    triangulation.add_periodicity(pairs);
    triangulation.refine_global(n_refinements);
  }

  void
  set_up_operators()
  {
    dealii::MatrixFree<dim>::AdditionalData data;
    data.mapping_update_flags_inner_faces    = data.mapping_update_flags;
    data.mapping_update_flags_boundary_faces = data.mapping_update_flags;
    dealii::AffineConstraints<double> no_constraints;
    no_constraints.close();
    matrix_free.reinit(mapping, dof_handler, no_constraints, dealii::QGauss<1>(degree + 1), data);

    // The nodes are the Gauss points, so the mass matrix is diagonal.
    matrix_free.initialize_dof_vector(inverse_mass);
    dealii::FEEvaluation<dim, degree, degree + 1, dim + 1> w(matrix_free);
    for (unsigned int cell = 0; cell < matrix_free.n_cell_batches(); ++cell)
      {
        w.reinit(cell);
        for (unsigned int i = 0; i < w.dofs_per_cell; ++i)
          w.begin_dof_values()[i] = 1. / w.JxW(i % w.n_q_points);
        w.set_dof_values(inverse_mass);
      }
  }

  dealii::MatrixFree<dim> matrix_free;
  VectorType              inverse_mass;
};

#endif
