#include <deal.II/lac/lapack_full_matrix.h>

#include <dg_dissipation/dissipation/postprocessor.h>

#include "../viscous/test_problem.h"

namespace DGDissipation::Testing
{
  namespace
  {
    /// Unit cubes in a row, periodic along every axis.
    template <int dim>
    struct PeriodicRow
    {
      PeriodicRow(const unsigned int n_cells, const FiniteElement<dim> &element)
        : dofs(triangulation)
      {
        std::vector<unsigned int> cells(dim, 1);
        Point<dim>                corner;
        cells[0] = n_cells;
        for (unsigned int d = 0; d < dim; ++d)
          corner[d] = cells[d];
        GridGenerator::subdivided_hyper_rectangle(triangulation, cells, Point<dim>(), corner, true);
        make_periodic(triangulation, dim);
        dofs.distribute_dofs(element);
      }

      DissipationPostprocessor<dim>
      postprocessor(const Scheme        scheme,
                    const Penalty<dim> &penalty,
                    const LiftingSpace  lifting = LiftingSpace::gradient) const
      {
        ViscousForm<dim> form;
        form.scheme  = scheme;
        form.penalty = penalty;
        return {mapping, dofs, form, lifting};
      }

      Triangulation<dim> triangulation;
      MappingQ<dim>      mapping{1};
      DoFHandler<dim>    dofs;
    };

    /// The eigenvector of the smallest eigenvalue of the numerical part, found by polarization.
    Vector<double>
    least_dissipated_field(const DissipationPostprocessor<2> &postprocessor, const unsigned int n)
    {
      const auto numerical = [&](const unsigned int i, const unsigned int j) {
        Vector<double> u(n);
        u[i] += 1;
        u[j] += 1;
        return postprocessor.compute(u).numerical;
      };

      LAPACKFullMatrix<double> matrix(n);
      LAPACKFullMatrix<double> identity(n);
      for (unsigned int i = 0; i < n; ++i)
        {
          identity(i, i) = 1;
          matrix(i, i)   = numerical(i, i) / 4;
          for (unsigned int j = 0; j < i; ++j)
            matrix(i, j) = matrix(j, i) = (numerical(i, j) - matrix(i, i) - matrix(j, j)) / 2;
        }
      std::vector<Vector<double>> eigenvectors(1, Vector<double>(n));
      matrix.compute_generalized_eigenvalues_symmetric(identity, eigenvectors);
      return eigenvectors[0];
    }

    void
    expect_sharp_threshold(const FiniteElement<2> &element,
                           const Scheme            scheme,
                           const unsigned int      k)
    {
      const PeriodicRow<2> row(2, element);
      for (const LiftingSpace lifting : {LiftingSpace::gradient, LiftingSpace::tensor_product})
        {
          const auto lowest = [&](const double factor) {
            const auto postprocessor = row.postprocessor(
              scheme, PenaltyOverH{factor * minimal_penalty(scheme, k, lifting)}, lifting);
            return postprocessor.compute(least_dissipated_field(postprocessor, row.dofs.n_dofs()))
              .numerical;
          };
          EXPECT_GT(lowest(1), -1e-11) << element.get_name();
          EXPECT_LT(lowest(0.999), -1e-6) << element.get_name();
        }
    }

    /// On one cell with zero Dirichlet values, compares with dense eigenvalue problems.
    template <int dim>
    void
    expect_dense_solution(const FiniteElement<dim> &element, const Scheme scheme)
    {
      Triangulation<dim> cell;
      GridGenerator::hyper_cube(cell);
      MappingQCache<dim> mapping(4);
      mapping.initialize(
        MappingQ<dim>(1),
        cell,
        [](const auto & /*cell*/, Point<dim> p) {
          for (unsigned int d = 0; d < dim; ++d)
            p[d] += 0.1 * std::sin(3 * p[(d + 1) % dim] + d) * (1 + p[d]);
          return p;
        },
        false);
      DoFHandler<dim> dofs(cell);
      dofs.distribute_dofs(element);

      const unsigned int n = dofs.n_dofs();
      ViscousForm<dim>   form;
      form.n_q_points_1d  = element.degree + 1;
      form.boundaries[0]  = BoundaryType::dirichlet;
      const auto assemble = [&](const Scheme assembled, const double lambda) {
        form.scheme = assembled;
        return ReferenceMatrix<dim>(mapping, dofs, form, [=](auto &) { return lambda; }).matrix;
      };
      const FullMatrix<double> stiffness = assemble(Scheme::conforming, 0);

      // traces = sum_F h (grad u n, grad v n)_F and loads = (u, grad v n) over the boundary.
      const UpdateFlags flags = update_values | update_gradients | update_JxW_values;
      FEValues<dim>     on_cell(mapping, element, QGauss<dim>(form.n_q_points_1d), flags);
      FEFaceValues<dim> on_face(
        mapping, element, QGauss<dim - 1>(form.n_q_points_1d), flags | update_normal_vectors);
      const auto size_of = [](const auto &values) {
        return std::accumulate(values.get_JxW_values().begin(), values.get_JxW_values().end(), 0.);
      };
      on_cell.reinit(dofs.begin_active());
      const Vector<double> u = random_vector(n, 2);
      FullMatrix<double>   traces(n);
      Vector<double>       loads(n);
      for (const unsigned int f : GeometryInfo<dim>::face_indices())
        {
          on_face.reinit(dofs.begin_active(), f);
          const double h = size_of(on_cell) / size_of(on_face);
          for (const unsigned int q : on_face.quadrature_point_indices())
            {
              const Tensor<1, dim>        normal = on_face.normal_vector(q);
              std::vector<Tensor<1, dim>> derivatives(n);
              Tensor<1, dim>              value;
              for (unsigned int i = 0; i < n; ++i)
                {
                  for (unsigned int c = 0; c < element.n_components(); ++c)
                    {
                      derivatives[i][c] = on_face.shape_grad_component(i, q, c) * normal;
                      value[c] += u[i] * on_face.shape_value_component(i, q, c);
                    }
                  if (scheme == Scheme::hdiv_hdg)
                    derivatives[i] -= (derivatives[i] * normal) * normal;
                }
              for (unsigned int i = 0; i < n; ++i)
                {
                  loads[i] += on_face.JxW(q) * value * derivatives[i];
                  for (unsigned int j = 0; j < n; ++j)
                    traces(i, j) += h * on_face.JxW(q) * derivatives[i] * derivatives[j];
                }
            }
        }

      // The nodal scalar element has the constants in its kernel. The curved Piola map has none.
      LAPACKFullMatrix<double> regular(n);
      LAPACKFullMatrix<double> pencil(n);
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int j = 0; j < n; ++j)
          regular(i, j) = stiffness(i, j) + (scheme == Scheme::sip ? 1. / n : 0);
      pencil = traces;
      std::vector<Vector<double>> modes(n, Vector<double>(n));
      pencil.compute_generalized_eigenvalues_symmetric(regular, modes);

      const double exact    = pencil.eigenvalue(n - 1).real();
      const double estimate = trace_constants(mapping, dofs)[0];
      EXPECT_GE(estimate, exact) << element.get_name();
      EXPECT_LE(estimate, 1.0015 * exact) << element.get_name();

      double physical = stiffness.matrix_norm_square(u) - 2 * (loads * u);
      for (const Vector<double> &mode : modes)
        physical += std::pow(mode * loads, 2);
      form.scheme  = scheme;
      form.penalty = PenaltyOverH{exact};
      EXPECT_NEAR(DissipationPostprocessor<dim>(mapping, dofs, form).compute(u).physical,
                  physical,
                  1e-9 * physical)
        << element.get_name();
    }
  } // namespace

  TEST(KnownValues, ExampleOfThePaper)
  {
    const PeriodicRow<1> row(1, FE_DGQ<1>(1));
    const Dissipation    split =
      row.postprocessor(Scheme::sip, PenaltyOverH{1.5}).compute(Vector<double>{0., 1.});
    EXPECT_NEAR(split.total(), 0.5, 1e-14);
    EXPECT_NEAR(split.physical_broken, 1, 1e-14);
    EXPECT_NEAR(split.numerical_broken, -0.5, 1e-14);
    EXPECT_NEAR(split.physical, 0, 1e-14);
    EXPECT_NEAR(split.numerical, 0.5, 1e-14);
  }

  // The values 0, 1, 0 lift to the central differences 1/2, 0, -1/2.
  TEST(KnownValues, PiecewiseConstantFieldHasPhysicalDissipation)
  {
    for (const unsigned int k : {0, 1})
      {
        const PeriodicRow<1> row(3, FE_DGQ<1>(k));
        const auto           postprocessor =
          row.postprocessor(Scheme::sip,
                            PenaltyOverH{2},
                            k == 0 ? LiftingSpace::tensor_product : LiftingSpace::gradient);
        const Dissipation split = postprocessor.compute(
          k == 0 ? Vector<double>{0., 1., 0.} : Vector<double>{0., 0., 1., 1., 0., 0.});
        EXPECT_NEAR(split.physical_broken, 0, 1e-14);
        EXPECT_NEAR(split.physical, 0.5, 1e-14);
        EXPECT_NEAR(split.physical_per_cell[0], 0.25, 1e-14);
        EXPECT_NEAR(split.numerical, 3.5, 1e-14);
      }
  }

  // A field that is 1 on one unit square and 0 on the two others has a_h = twice the face penalty.
  TEST(KnownValues, CallersPenalty)
  {
    const PeriodicRow<2> row(3, FE_DGQ<2>(1));
    Vector<double>       u(row.dofs.n_dofs());
    std::fill_n(u.begin(), 4, 1.);
    EXPECT_NEAR(row.postprocessor(Scheme::sip, ConstantPenalty{7}).compute(u).total(), 14, 1e-13);

    const FacePenalty<2> by_position = [](const Face<2> &face) {
      EXPECT_FALSE(face.at_boundary);
      EXPECT_EQ(face.neighbor, face.cell->neighbor_or_periodic_neighbor(face.face_no));
      EXPECT_EQ(face.neighbor_face_no, face.face_no ^ 1U);
      return face.cell->center()[0] + face.neighbor->center()[0];
    };
    EXPECT_NEAR(row.postprocessor(Scheme::sip, by_position).compute(u).total(), 2 + 3, 1e-13);
  }

  TEST(KnownValues, ThresholdsAreSharp)
  {
    for (unsigned int k = 1; k <= 4; ++k)
      expect_sharp_threshold(FE_DGQ<2>(k), Scheme::sip, k);
    for (unsigned int k = 1; k <= 3; ++k)
      expect_sharp_threshold(FE_RaviartThomasNodal<2>(k), Scheme::hdiv_hdg, k);
  }

  // A turned brick takes the path for general cells, and Q_{k+1} has the paper's (k+1)(k+2).
  TEST(KnownValues, TraceConstantOfABrick)
  {
    Triangulation<2> brick;
    GridGenerator::hyper_rectangle(brick, Point<2>(), Point<2>(100, 1));
    GridTools::rotate(0.4, brick);
    DoFHandler<2> dofs(brick);
    for (unsigned int k = 0; k <= 8; ++k)
      {
        dofs.distribute_dofs(FE_DGQ<2>(k + 1));
        EXPECT_EQ(trace_constants(MappingQ<2>(1), dofs)[0], (k + 1) * (k + 2));
        dofs.distribute_dofs(FE_RaviartThomasNodal<2>(k + 1));
        EXPECT_EQ(trace_constants(MappingQ<2>(1), dofs)[0], (k + 1) * (k + 2));
      }
  }

  // The constant tensors on a rhombus with the angle a have C_K = 2 (1 + cos a). Products of
  // polynomials of degree k reach (k+1)(k+2)/2 times that.
  TEST(KnownValues, TraceConstantOfARhombus)
  {
    Triangulation<2> rhombus;
    GridGenerator::parallelogram(rhombus, {Point<2>(1, 0), Point<2>(0.6, 0.8)});
    DoFHandler<2> dofs(rhombus);
    for (unsigned int k = 0; k <= 4; ++k)
      {
        dofs.distribute_dofs(FE_DGQ<2>(k));
        const double exact = 1.6 * (k + 1) * (k + 2);
        const double constant =
          trace_constants(MappingQ<2>(1), dofs, LiftingSpace::tensor_product)[0];
        EXPECT_GE(constant, exact);
        EXPECT_LE(constant, 1.0015 * exact);
      }
  }

  TEST(KnownValues, CurvedCellAgreesWithDenseAlgebra)
  {
    expect_dense_solution(FE_DGQ<2>(5), Scheme::sip);
    expect_dense_solution(FE_DGQ<3>(3), Scheme::sip);
    expect_dense_solution(FE_RaviartThomasNodal<2>(2), Scheme::hdiv_hdg);
    expect_dense_solution(FE_RaviartThomasNodal<3>(2), Scheme::hdiv_hdg);
  }
} // namespace DGDissipation::Testing
