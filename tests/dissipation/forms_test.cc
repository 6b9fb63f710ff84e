// The stresses, a variable viscosity, and the other members of ViscousForm beyond the paper's form.

#include <dg_dissipation/dissipation/postprocessor.h>
#include <dg_dissipation/viscous/viscous_operator.h>

#include "../viscous/test_problem.h"

namespace DGDissipation::Testing
{
  namespace
  {
    constexpr std::array<Stress, 3> all_stresses{
      {Stress::gradient, Stress::symmetric, Stress::deviatoric}};

    /// For an element with support points. Each rank fills its own cells.
    template <int dim, typename Field>
    Vector<double>
    interpolate_field(const Mapping<dim> &mapping, const DoFHandler<dim> &dofs, const Field &field)
    {
      const auto    &element = dofs.get_fe();
      Vector<double> u(dofs.n_dofs()), values(element.n_dofs_per_cell());
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            for (unsigned int i = 0; i < values.size(); ++i)
              values[i] = field(
                cell,
                mapping.transform_unit_to_real_cell(
                  cell, element.unit_support_point(i)))[element.system_to_component_index(i).first];
            cell->set_dof_values(values, u);
          }
      return u;
    }

    /// Holds the split, the operator and its diagonal against the assembled matrix.
    template <int dim>
    void
    check_form(const TestProblem<dim> &problem, const LiftingSpace lifting = LiftingSpace::gradient)
    {
      const FullMatrix<double> matrix = problem.assemble();
      const Vector<double>     u      = random_vector(problem.dofs.n_dofs(), 11);
      Vector<double>           product(u.size()), diagonal(u.size());
      matrix.vmult(product, u);
      for (unsigned int i = 0; i < u.size(); ++i)
        diagonal[i] = matrix(i, i);
      product             = sum_over_ranks(product);
      const double energy = u * product;

      const Dissipation split =
        DissipationPostprocessor<dim>(problem.mapping, problem.dofs, problem.form, lifting)
          .compute(u);
      EXPECT_NEAR(split.physical + split.numerical, energy, 1e-11 * energy);
      EXPECT_NEAR(split.total(), energy, 1e-11 * energy);
      EXPECT_TRUE(split.physical_per_cell.is_non_negative());
      EXPECT_TRUE(split.numerical_per_cell.is_non_negative());

      const IndexSet                            &owned = problem.dofs.locally_owned_dofs();
      LinearAlgebra::distributed::Vector<double> src(owned, MPI_COMM_WORLD), dst(src);
      for (const auto i : owned)
        src[i] = u[i];
      const auto expect_result = [&](const Vector<double> &expected) {
        for (const auto i : owned)
          dst[i] -= expected[i];
        EXPECT_LT(dst.l2_norm(), 1e-11 * expected.l2_norm());
      };
      const ViscousOperator<dim> matrix_free(problem.mapping, problem.dofs, problem.form);
      matrix_free.vmult(dst, src);
      expect_result(product);
      matrix_free.compute_diagonal(dst);
      expect_result(sum_over_ranks(diagonal));
    }

    /// Every scheme and stress. The face means and the other options take turns.
    template <int dim>
    void
    check_forms(const Shape shape, const Topology topology, const unsigned int k)
    {
      const TestMesh<dim> mesh(shape, topology);
      int                 turn = int(shape) + int(topology);
      for (const Scheme scheme : {Scheme::sip, Scheme::nip, Scheme::hdiv_hdg, Scheme::conforming})
        for (const Stress stress : all_stresses)
          {
            if (scheme == Scheme::hdiv_hdg && has_hanging_nodes(topology))
              continue;
            SCOPED_TRACE(testing::Message()
                         << dim << "D, shape " << int(shape) << ", topology " << int(topology)
                         << ", scheme " << int(scheme) << ", stress " << int(stress));
            const auto element =
              scheme == Scheme::hdiv_hdg   ? FE_RaviartThomasNodal<dim>(k).clone() :
              scheme == Scheme::conforming ? FESystem<dim>(FE_Q<dim>(k), dim).clone() :
                                             FESystem<dim>(FE_DGQ<dim>(k), dim).clone();

            TestProblem<dim> problem(mesh, *element, scheme, ++turn % 2);
            problem.form.stress             = stress;
            problem.form.variable_viscosity = rough_viscosity<dim>;
            problem.form.face_viscosity     = FaceViscosity(turn % 3);
            if (turn % 2 == 0 && (scheme == Scheme::sip || scheme == Scheme::nip))
              {
                problem.form.normal_penalty_factor = 2;
                problem.form.boundaries.erase(2);
                problem.form.component_boundaries[2].fill(BoundaryType::neumann);
                problem.form.component_boundaries[2][0] = BoundaryType::dirichlet;
              }
            check_form(problem);
          }
    }

    /// The mapping of the curved cells is cubic, so the space holds the motion.
    template <int dim>
    void
    check_rigid_motion(const Shape shape, const Scheme scheme)
    {
      const TestMesh<dim> mesh(shape, Topology::rotated);
      TestProblem<dim>    problem(mesh, FESystem<dim>(FE_DGQ<dim>(3), dim), Scheme::sip);
      problem.form.scheme             = scheme;
      problem.form.penalty            = ConstantPenalty{100};
      problem.form.variable_viscosity = rough_viscosity<dim>;
      for (auto &entry : problem.form.boundaries)
        entry.second = BoundaryType::neumann;

      const Vector<double> u =
        interpolate_field(problem.mapping, problem.dofs, [](const auto &, const Point<dim> &x) {
          Tensor<1, dim> value;
          for (unsigned int d = 0; d < dim; ++d)
            {
              value[d] += 1 + (d + 1) * x[(d + 1) % dim];
              value[(d + 1) % dim] -= (d + 1) * x[d];
            }
          return value;
        });
      for (const Stress stress : all_stresses)
        {
          problem.form.stress = stress;
          const Dissipation split =
            DissipationPostprocessor<dim>(problem.mapping, problem.dofs, problem.form).compute(u);
          if (stress == Stress::gradient)
            EXPECT_GT(split.physical, 1);
          else
            EXPECT_LT(split.physical + std::abs(split.numerical), 1e-20)
              << dim << "D, scheme " << int(scheme);
        }
    }
  } // namespace

  TEST(Forms, EqualTheAssembledMatrixIn2D)
  {
    for (const Topology topology :
         {Topology::regular, Topology::hanging, Topology::rotated, Topology::rotated_hanging})
      for (const Shape shape :
           {Shape::cartesian, Shape::stretched, Shape::skewed, Shape::curved, Shape::flat_curved})
        check_forms<2>(
          shape, topology, shape == Shape::curved && topology == Topology::regular ? 3 : 2);
  }

  TEST(Forms, EqualTheAssembledMatrixIn3D)
  {
    check_forms<3>(Shape::stretched, Topology::regular, 2);
    check_forms<3>(Shape::flat_curved, Topology::regular, 1);
    check_forms<3>(Shape::curved, Topology::rotated, 1);
    check_forms<3>(Shape::curved, Topology::rotated_hanging, 1);
    check_forms<3>(Shape::curved, Topology::hanging, 2);
  }

  // A brick has an inverse of its own, which a turned one lacks.
  TEST(SerialForms, ABrickOfAnyShapeSplitsAsATurnedOneDoes)
  {
    const auto physical =
      [](const double ratio, const unsigned int k, const Stress stress, const double angle) {
        Triangulation<3> mesh;
        GridGenerator::hyper_rectangle(
          mesh, {0, 0, 0}, {1, k % 2 == 0 ? 0.7 : 1.3 / ratio, 1 / ratio});
        GridTools::transform(
          [&](const Point<3> &x) {
            return Point<3>(std::cos(angle) * x[0] - std::sin(angle) * x[1],
                            std::sin(angle) * x[0] + std::cos(angle) * x[1],
                            x[2]);
          },
          mesh);
        const FESystem<3> element(FE_DGQ<3>(k), 3);
        DoFHandler<3>     dofs(mesh);
        dofs.distribute_dofs(element);

        Vector<double> u = random_vector(dofs.n_dofs(), k);
        for (unsigned int i = 0; i < u.size() / 3; ++i)
          {
            double &x      = u[element.component_to_system_index(0, i)],
                   &y      = u[element.component_to_system_index(1, i)];
            std::tie(x, y) = std::pair(std::cos(angle) * x - std::sin(angle) * y,
                                       std::sin(angle) * x + std::cos(angle) * y);
          }

        ViscousForm<3> form;
        form.stress        = stress;
        form.penalty       = ConstantPenalty{1};
        form.boundaries[0] = BoundaryType::dirichlet;
        if (ratio > 8)
          form.variable_viscosity = [](const ViscosityPoint<3> &p) {
            return 1 + 0.3 * (p.index % 3);
          };
        return DissipationPostprocessor<3>(MappingQ<3>(1), dofs, form).compute(u).physical;
      };
    for (const double ratio : {1., 7.9, 13., 19.9, 60., 190.})
      for (const unsigned int k : {1, 2, 3})
        for (const Stress stress : {Stress::symmetric, Stress::deviatoric})
          EXPECT_NEAR(physical(ratio, k, stress, 0) / physical(ratio, k, stress, 0.4), 1, 1e-8)
            << "ratio " << ratio << ", degree " << k << ", stress " << int(stress);
  }

  TEST(Forms, TensorProductLiftingTakesAVariableViscosity)
  {
    const TestMesh<2> mesh(Shape::curved, Topology::hanging);
    TestProblem<2>    problem(mesh, FE_DGQ<2>(2), Scheme::sip);
    problem.form.variable_viscosity = rough_viscosity<2>;
    problem.form.face_viscosity     = FaceViscosity::harmonic;

    const Vector<double> have   = problem.constants_of(LiftingSpace::gradient);
    const Vector<double> need   = problem.constants_of(LiftingSpace::tensor_product);
    double               factor = 0;
    for (unsigned int i = 0; i < have.size(); ++i)
      factor = std::max(factor, have[i] > 0 ? need[i] / have[i] : 0);
    problem.lambda *= Utilities::MPI::max(factor, MPI_COMM_WORLD);
    problem.form.penalty = ShapeAdaptedPenalty{problem.lambda};
    check_form(problem, LiftingSpace::tensor_product);
  }

  TEST(Forms, RigidMotionsDissipateNothing)
  {
    for (const Scheme scheme : {Scheme::sip, Scheme::nip, Scheme::ldg, Scheme::br2})
      {
        check_rigid_motion<2>(Shape::curved, scheme);
        check_rigid_motion<3>(Shape::curved, scheme);
      }
  }

  // A table that only knows this rank's cells must give what the function behind it gives.
  TEST(Forms, TakeATableThatChanges)
  {
    const TestMesh<3> mesh(Shape::curved, Topology::rotated_hanging);
    TestProblem<3>    problem(mesh, FESystem<3>(FE_DGQ<3>(1), 3), Scheme::sip, 1);
    problem.form.face_viscosity = FaceViscosity::harmonic;
    const QGauss<3>      rule(problem.form.n_q_points_1d);
    const Vector<double> u = random_vector(problem.dofs.n_dofs(), 12);

    Table<2, double> table(mesh.triangulation->n_active_cells(), rule.size());
    table.fill(1.);
    problem.form.variable_viscosity = [&](const ViscosityPoint<3> &p) {
      return p.cell->is_locally_owned() ? table(p.cell->active_cell_index(), p.index) : -1;
    };
    const DissipationPostprocessor<3> postprocessor(problem.mapping, problem.dofs, problem.form);

    // The value in the nearest of the three points per axis, with the lower one at a tie.
    problem.form.variable_viscosity = [&](ViscosityPoint<3> p) {
      const Point<3> unit = problem.mapping.transform_real_to_unit_cell(p.cell, p.position);
      const auto     nearest =
        std::min_element(rule.get_points().begin(), rule.get_points().end(), [&](auto &a, auto &b) {
          return a.distance(unit) < b.distance(unit);
        });
      p.position = problem.mapping.transform_unit_to_real_cell(p.cell, *nearest);
      return rough_viscosity(p);
    };
    for (const auto &cell : problem.dofs.active_cell_iterators())
      for (unsigned int q = 0; q < rule.size() && cell->is_locally_owned(); ++q)
        table(cell->active_cell_index(), q) = rough_viscosity<3>(
          {cell, problem.mapping.transform_unit_to_real_cell(cell, rule.point(q)), 0, 0});

    const double expected =
      Utilities::MPI::sum(problem.assemble().matrix_norm_square(u), MPI_COMM_WORLD);
    EXPECT_NEAR(postprocessor.compute(u).total(), expected, 1e-11 * expected);
  }

  TEST(Forms, TakeACollectionWithOneElementInUse)
  {
    const TestMesh<2>    mesh(Shape::curved, Topology::hanging);
    const TestProblem<2> problem(mesh, FE_DGQ<2>(2), Scheme::sip);
    DoFHandler<2>        dofs(*mesh.triangulation);
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        cell->set_active_fe_index(1);
    dofs.distribute_dofs(hp::FECollection<2>(FE_Q<2>(1), FE_DGQ<2>(2)));

    const Vector<double> u = random_vector(dofs.n_dofs(), 13);
    const double         expected =
      Utilities::MPI::sum(problem.assemble().matrix_norm_square(u), MPI_COMM_WORLD);
    EXPECT_NEAR(DissipationPostprocessor<2>(problem.mapping, dofs, problem.form).compute(u).total(),
                expected,
                1e-11 * expected);
  }

  // These values, and those of the next test, are from an independent NumPy solver.
  TEST(SerialForms, SplitOnAShearedMesh)
  {
    Triangulation<2> triangulation;
    GridGenerator::subdivided_hyper_rectangle(
      triangulation, {{0.4, 0.6}, {0.2, 0.3, 0.5}}, Point<2>(), Point<2>(1, 1), true);
    GridTools::transform([](const Point<2> &p) { return Point<2>(p[0] + 0.3 * p[1], p[1]); },
                         triangulation);
    make_periodic(triangulation, 1);
    const MappingQ<2> mapping(1);
    DoFHandler<2>     dofs(triangulation);
    dofs.distribute_dofs(FESystem<2>(FE_DGQ<2>(2), 2));

    const Vector<double> u =
      interpolate_field(mapping, dofs, [](const auto &cell, const Point<2> &p) {
        const int    i = cell->index() % 2, j = cell->index() / 2;
        const double a = 1 + 0.3 * i - 0.2 * j;
        return Point<2>(a * p[0] * p[1] + 0.5 * j, p[1] * p[1] - a * p[0]);
      });

    ViscousForm<2> form;
    form.penalty       = PenaltyOverH{20};
    form.boundaries[2] = form.boundaries[3] = BoundaryType::dirichlet;
    form.variable_viscosity                 = [](const ViscosityPoint<2> &p) {
      return (1 + 9 * ((p.cell->index() % 2 + p.cell->index() / 2) % 2)) * (1 + p.position[1]);
    };

    const std::array<std::array<double, 3>, 6> rows{{{{584.8382741, 4877.303652, 30.81872253}},
                                                     {{512.1580804, 4456.691957, 30.81872253}},
                                                     {{797.6934616, 4696.193142, 35.78701798}},
                                                     {{707.0611381, 4298.450278, 35.78701798}},
                                                     {{711.289597, 4780.544819, 15.65964964}},
                                                     {{646.4113226, 4349.202473, 15.65964964}}}};
    for (unsigned int row = 0; row < rows.size(); ++row)
      {
        form.stress         = all_stresses[row / 2];
        form.face_viscosity = row % 2 == 0 ? FaceViscosity::own : FaceViscosity::harmonic;
        const DissipationPostprocessor<2> postprocessor(mapping, dofs, form);
        const Dissipation                 split = postprocessor.compute(u);
        EXPECT_NEAR(split.physical / rows[row][0], 1, 1e-9) << row;
        EXPECT_NEAR(split.numerical / rows[row][1], 1, 1e-9) << row;
        EXPECT_NEAR(split.physical_broken / rows[row][2], 1, 1e-9) << row;

        // The symmetric flux s has the energy nu s:s / 2.
        if (form.stress != Stress::symmetric)
          continue;
        const LiftedFlux<2>         flux = postprocessor.lifted_flux(u);
        FEValues<2>                 values(mapping,
                           flux.dof_handler->get_fe(),
                           QGauss<2>(3),
                           update_values | update_JxW_values | update_quadrature_points);
        std::vector<Vector<double>> samples(values.n_quadrature_points, Vector<double>(4));
        double                      energy = 0;
        for (const auto &cell : flux.dof_handler->active_cell_iterators())
          {
            values.reinit(cell);
            values.get_function_values(flux.values, samples);
            for (const unsigned int q : values.quadrature_point_indices())
              energy += values.JxW(q) *
                        form.variable_viscosity({cell, values.quadrature_point(q), q, 0}) *
                        samples[q].norm_sqr() / 2;
          }
        EXPECT_NEAR(energy / rows[row][0], 1, 1e-9) << row;
      }
  }

  TEST(SerialForms, TraceConstantsOfASquareAndACube)
  {
    const auto check =
      [](const auto dim, const Stress stress, const std::array<double, 4> &constants) {
        Triangulation<dim> triangulation;
        GridGenerator::subdivided_hyper_cube(triangulation, 1, 0, 0.3);
        DoFHandler<dim>  dofs(triangulation);
        ViscousForm<dim> form;
        form.stress = stress;
        for (unsigned int k = 1; k <= 4; ++k)
          {
            dofs.distribute_dofs(FESystem<dim>(FE_DGQ<dim>(k), dim));
            EXPECT_NEAR(trace_constants(MappingQ<dim>(1), dofs, form)[0], constants[k - 1], 5e-7);
            EXPECT_NEAR(2 * minimal_penalty<dim>(Scheme::sip, k, stress), constants[k - 1], 5e-7);
          }
      };
    const std::integral_constant<int, 2> two;
    const std::integral_constant<int, 3> three;
    check(three, Stress::gradient, {{2, 6, 12, 20}});
    check(two, Stress::symmetric, {{5.333333, 14.378510, 26.838967, 43.131073}});
    check(three, Stress::symmetric, {{6, 15.358899, 28.226474, 44.817301}});
    check(three, Stress::deviatoric, {{8.533333, 18.350083, 32.377656, 50.162738}});
  }

  TEST(Forms, TakeGaussLobattoPoints)
  {
    const auto check = [](const auto        &mesh,
                          const auto        &element,
                          const Scheme       scheme,
                          const Stress       stress,
                          const unsigned int extra) {
      TestProblem problem(mesh, element, scheme, extra);
      problem.form.quadrature = QuadratureFamily::gauss_lobatto;
      problem.form.stress     = stress;
      SCOPED_TRACE(testing::Message() << element.get_name() << ", stress " << int(stress)
                                      << ", extra points " << extra);
      check_form(problem);

      // The larger lifting space needs a larger penalty.
      if (stress == Stress::gradient && scheme == Scheme::sip)
        {
          problem.lambda *= 8;
          problem.form.penalty = ShapeAdaptedPenalty{problem.lambda};
          check_form(problem, LiftingSpace::tensor_product);
        }
    };
    for (const Shape shape : {Shape::cartesian, Shape::curved})
      for (const unsigned int extra : {0, 1})
        {
          const TestMesh<2> square(shape, Topology::hanging);
          check(square, FE_DGQ<2>(3), Scheme::sip, Stress::gradient, extra);
          check(square, FESystem<2>(FE_DGQ<2>(2), 2), Scheme::nip, Stress::symmetric, extra);
          check(square, FE_Q<2>(2), Scheme::conforming, Stress::gradient, extra);
          check(TestMesh<3>(shape, Topology::rotated_hanging),
                FESystem<3>(FE_DGQ<3>(1), 3),
                Scheme::sip,
                Stress::deviatoric,
                extra);
        }
  }
} // namespace DGDissipation::Testing
