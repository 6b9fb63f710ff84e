#include <deal.II/base/function_parser.h>

#include <dg_dissipation/dissipation/postprocessor.h>

#include "plain_matrix.h"

namespace DGDissipation::Testing
{
  namespace
  {
    /// On cell n of degree m, u = (a x^m + y / 2, y^m - a x + n / 5) with a = 1 + 0.3 n.
    void
    check_sample(const unsigned int               n_cut,
                 const std::vector<unsigned int> &degrees,
                 ViscousForm<2>                   form,
                 const std::array<double, 4>     &expected)
    {
      Triangulation<2> mesh;
      PlainProblem<2>::make_sample_mesh(mesh, n_cut, 0.3);
      hp::FECollection<2>      elements;
      hp::MappingCollection<2> mappings;
      for (unsigned int i = 0; i < degrees.size(); ++i)
        if (i == 0 && n_cut > 0)
          {
            elements.push_back(FESystem<2>(FE_SimplexDGP<2>(degrees[i]), 2));
            mappings.push_back(MappingFE<2>(FE_SimplexP<2>(1)));
          }
        else
          {
            elements.push_back(FESystem<2>(FE_DGQ<2>(degrees[i]), 2));
            mappings.push_back(MappingQ<2>(1));
          }
      DoFHandler<2> dofs(mesh);
      for (const auto &cell : dofs.active_cell_iterators())
        if (degrees.size() > 1)
          cell->set_active_fe_index(n_cut > 0 ? cell->n_vertices() - 3 : cell->index());
      dofs.distribute_dofs(elements);

      Vector<double> u(dofs.n_dofs());
      for (const auto &cell : dofs.active_cell_iterators())
        {
          const FiniteElement<2> &element = cell->get_fe();
          const double            n = cell->index(), a = 1 + 0.3 * n, m = element.degree;
          Vector<double>          values(element.n_dofs_per_cell());
          for (unsigned int i = 0; i < values.size(); ++i)
            {
              const Point<2> x = mappings[cell->active_fe_index()].transform_unit_to_real_cell(
                cell, element.unit_support_point(i));
              values[i] = element.system_to_component_index(i).first == 0 ?
                            a * std::pow(x[0], m) + 0.5 * x[1] :
                            std::pow(x[1], m) - a * x[0] + 0.2 * n;
            }
          cell->set_dof_values(values, u);
        }

      form.boundaries[0] = BoundaryType::dirichlet;
      const Dissipation split =
        (degrees.size() == 1 ? DissipationPostprocessor<2>(mappings[0], dofs, form) :
                               DissipationPostprocessor<2>(mappings, dofs, form))
          .compute(u);
      EXPECT_NEAR(split.physical, expected[0], 1e-9 * expected[0]);
      EXPECT_NEAR(split.numerical, expected[1], 1e-9 * expected[1]);
      EXPECT_NEAR(split.physical_broken, expected[2], 1e-9 * expected[2]);

      // The matrix-free iteration rounds its constants up.
      const double constant = trace_constants(mappings, dofs, form).linfty_norm();
      if (expected[3] > 0)
        {
          EXPECT_GT(constant, expected[3] * (1 - 1e-9));
          EXPECT_LT(constant,
                    expected[3] * (n_cut == 0 && degrees.size() == 1 ? 1.0015 : 1 + 1e-9));
        }
    }

    template <int dim>
    void
    check_against_matrix(const Cells kind)
    {
      for (const bool is_les : {false, true})
        {
          SCOPED_TRACE(testing::Message() << dim << "D, cells " << int(kind) << ", LES " << is_les);
          const PlainProblem<dim> serial(kind, is_les ? dim : 1, MPI_COMM_SELF),
            parallel(kind, is_les ? dim : 1, MPI_COMM_WORLD);
          unsigned int k = 0;
          for (const auto &cell : serial.dofs.active_cell_iterators())
            k = std::max(k, cell->get_fe().degree);

          ViscousForm<dim> form;
          form.viscosity = 0.3;
          form.penalty   = ShapeAdaptedPenalty{minimal_penalty(Scheme::sip, k)};
          for (unsigned int id = 0; id < 2 * dim; ++id)
            form.boundaries[id] = BoundaryType::dirichlet;
          if (is_les)
            {
              form.stress             = Stress::symmetric;
              form.variable_viscosity = rough_viscosity<dim>;
              form.face_viscosity     = FaceViscosity::harmonic;
            }

          Vector<double> lambdas = trace_constants(serial.mappings, serial.dofs, form);
          lambdas /= 2;
          const double energy =
            PlainMatrix<dim>(serial, form, lambdas).matrix.matrix_norm_square(serial.u);
          const Dissipation split =
            DissipationPostprocessor<dim>(parallel.mappings, parallel.dofs, form)
              .compute(parallel.u);
          EXPECT_NEAR(split.total(), energy, 1e-11 * energy);
          EXPECT_NEAR(split.physical + split.numerical, energy, 1e-10 * energy);
          EXPECT_TRUE(split.physical_per_cell.is_non_negative());
          EXPECT_TRUE(split.numerical_per_cell.is_non_negative());
          EXPECT_EQ(split.n_negative_cells, 0U);

          form.penalty = ShapeAdaptedPenalty{0.01};
          EXPECT_GT(DissipationPostprocessor<dim>(parallel.mappings, parallel.dofs, form)
                      .compute(parallel.u)
                      .n_negative_cells,
                    0U);
        }
    }

    /// Two equal elements in turn send a mesh to the plain back end.
    template <int dim>
    void
    check_against_matrix_free(const Topology topology, const unsigned int n_components)
    {
      const TestMesh<dim>            mesh(Shape::curved, topology);
      const FESystem<dim>            element(FE_DGQ<dim>(dim == 2 ? 2 : 1), n_components);
      std::array<DoFHandler<dim>, 2> dofs{
        {DoFHandler<dim>(*mesh.triangulation), DoFHandler<dim>(*mesh.triangulation)}};
      for (const auto &cell : dofs[1].active_cell_iterators())
        if (cell->is_locally_owned())
          cell->set_active_fe_index(PlainProblem<dim>::seed_of(cell) % 2);
      dofs[0].distribute_dofs(element);
      dofs[1].distribute_dofs(hp::FECollection<dim>(element, element));
      std::array<Vector<double>, 2> u;
      for (unsigned int i = 0; i < 2; ++i)
        {
          u[i].reinit(dofs[i].n_dofs());
          for (const auto &cell : dofs[i].active_cell_iterators())
            if (cell->is_locally_owned())
              cell->set_dof_values(
                random_vector(element.n_dofs_per_cell(), PlainProblem<dim>::seed_of(cell)), u[i]);
        }

      const FunctionParser<dim> wall(n_components == 1 ? "x*y" : dim == 2 ? "x*y; 1" : "x*y; 1; z");
      ViscousForm<dim>          form;
      form.boundaries          = mesh.boundaries();
      form.dirichlet_values[2] = &wall;
      form.wall_stress[3]      = [](const FacePoint<dim> &p) {
        return (p.velocity.norm() + p.position[0] * p.normal[1]) * p.velocity;
      };
      const auto check = [&](const std::string &name,
                             const LiftingSpace lifting = LiftingSpace::gradient) {
        SCOPED_TRACE(testing::Message() << dim << "D, " << n_components << " components, " << name);
        const DissipationPostprocessor<dim> fast(*mesh.mapping, dofs[0], form, lifting),
          plain(*mesh.mapping, dofs[1], form, lifting);
        const Dissipation a = fast.compute(u[0]), b = plain.compute(u[1]);
        for (const auto part : {&Dissipation::physical,
                                &Dissipation::numerical,
                                &Dissipation::physical_broken,
                                &Dissipation::numerical_broken,
                                &Dissipation::wall})
          EXPECT_NEAR(a.*part, b.*part, 1e-10 * std::abs(a.total()));
        EXPECT_GT(std::abs(a.wall), 1e-6 * std::abs(a.total()));
        for (unsigned int c = 0; c < a.physical_per_cell.size(); ++c)
          EXPECT_NEAR(a.physical_per_cell[c], b.physical_per_cell[c], 1e-10 * a.physical);

        // Without more points than nodes, both projections of the flux interpolate it.
        const LiftedFlux<dim> first = fast.lifted_flux(u[0]), second = plain.lifted_flux(u[1]);
        const auto            value_on = [&](const LiftedFlux<dim> &flux, const auto &cell) {
          Vector<double> values(element.n_dofs_per_cell() * dim), sum(n_components * dim);
          const auto    &fe = flux.dof_handler->get_fe(0);
          typename DoFHandler<dim>::active_cell_iterator(
            mesh.triangulation.get(), cell->level(), cell->index(), flux.dof_handler.get())
            ->get_dof_values(flux.values, values);
          for (unsigned int i = 0; i < values.size(); ++i)
            sum[fe.system_to_component_index(i).first] +=
              values[i] * fe.shape_value(i, 0.3 * Point<dim>::unit_vector(1));
          return sum;
        };
        for (const auto &cell : mesh.triangulation->active_cell_iterators())
          if (cell->is_locally_owned() && form.n_q_points_1d == 0)
            {
              Vector<double> difference = value_on(first, cell);
              EXPECT_LT((difference -= value_on(second, cell)).l2_norm(),
                        1e-9 * value_on(first, cell).l2_norm());
            }
      };

      form.penalty = PenaltyOverH{9};
      check("SIP");
      check("the other lifting", LiftingSpace::tensor_product);
      form.penalty = [](const Face<dim> &face) {
        return 40 + face.cell->center()[1] + face.neighbor->center()[1] + face.cell->level();
      };
      form.stress             = n_components > 1 ? Stress::deviatoric : Stress::gradient;
      form.variable_viscosity = [](const ViscosityPoint<dim> &p) {
        return rough_viscosity(p) * (1 + 0.1 * p.index);
      };
      for (const int i : {0, 1, 2})
        {
          form.face_viscosity        = FaceViscosity(i);
          form.normal_penalty_factor = n_components;
          form.quadrature            = QuadratureFamily(i % 2);
          form.n_q_points_1d         = i == 2 ? element.degree + 2 : 0;
          for (const Scheme scheme : {Scheme::sip, Scheme::nip, Scheme::ldg})
            {
              form.scheme = scheme;
              if (scheme == Scheme::ldg)
                form.trace_weight = [](const Face<dim> &face) {
                  return face.cell->id() < face.neighbor->id() ? 0.9 : 0.1;
                };
              check("scheme " + std::to_string(int(scheme)) + ", variant " + std::to_string(i));
              form.trace_weight = {};
            }
          form.penalty = InverseJacobianPenalty{7};
        }
      form.scheme                = Scheme::br2;
      form.penalty               = ConstantPenalty{4};
      form.normal_penalty_factor = 1;
      check("BR2");
    }
  } // namespace


  // The values are those of a separate program, which solves the cell problems with dense matrices.
  TEST(SerialPlain, SamplesHaveTheirKnownValues)
  {
    ViscousForm<2> form;
    form.penalty = ConstantPenalty{100};
    check_sample(0, {2}, form, {{80.66578936, 1381.29215, 10.54715883, 7.310825103}});
    check_sample(4, {2}, form, {{264.9112582, 2702.484495, 21.93071643, 4.802409951}});
    check_sample(2, {2, 2}, form, {{133.8765534, 2181.73396, 17.27924905, 7.310825103}});
    check_sample(0, {1, 2, 3, 4}, form, {{500.9084806, 1811.327407, 27.24294706, 24.0494111}});
    form.stress = Stress::symmetric;
    check_sample(4, {2}, form, {{450.6388612, 2492.537281, 35.32763285, 9.697087744}});

    form.stress     = Stress::gradient;
    form.quadrature = QuadratureFamily::gauss_lobatto;
    check_sample(0, {3}, form, {{231.3247382, 1557.335013, 17.10436052, 13.54304853}});
    form.scheme  = Scheme::ldg;
    form.penalty = ConstantPenalty{0};
    form.stress  = Stress::deviatoric;
    check_sample(0, {3}, form, {{414.07035, 0, 15.70402295, 0}});
  }


  // The field one has nothing but the penalty on the boundary, and the friction of a wall.
  TEST(SerialPlain, ATrapezoidHasThePenaltyOfItsFirstPoints)
  {
    Triangulation<2> mesh;
    GridGenerator::hyper_cube(mesh, 0, 1, true);
    mesh.begin()->vertex(3)[1] = 2;
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FE_DGQ<2>(1));
    Vector<double> u(4);
    u = 1;

    // With y = eta (1 + x), the faces at x = 0 and 1 have 1/h = 1, and the lower one 1 / (1 + x).
    ViscousForm<2> form;
    form.penalty        = InverseJacobianPenalty{5};
    form.boundaries     = {{0, BoundaryType::dirichlet},
                           {1, BoundaryType::dirichlet},
                           {2, BoundaryType::dirichlet},
                           {3, BoundaryType::neumann}};
    form.wall_stress[3] = [](const FacePoint<2> &p) {
      return 7 * p.velocity;
    };
    const Dissipation split = DissipationPostprocessor<2>(MappingQ<2>(1), dofs, form).compute(u);
    EXPECT_NEAR(
      split.physical + split.numerical, 2 * 5 * (1 + 2 + 1 / (1.5 - std::sqrt(1. / 12))), 1e-11);
    EXPECT_NEAR(split.wall, 7 * std::sqrt(2.), 1e-13);
    EXPECT_NEAR(split.total(), split.physical + split.numerical + split.wall, 1e-11);
  }


  TEST(Plain, TheTotalIsThatOfAMatrixAndThePartsAreNotNegative)
  {
    for (const Cells kind : {Cells::simplices, Cells::mixed, Cells::hp, Cells::seam})
      check_against_matrix<2>(kind);
    for (const Cells kind : {Cells::simplices, Cells::hp, Cells::seam})
      check_against_matrix<3>(kind);
  }


  TEST(Plain, AgreesWithTheMatrixFreeLoops)
  {
    check_against_matrix_free<2>(Topology::hanging, 1);
    check_against_matrix_free<2>(Topology::rotated_hanging, 2);
    check_against_matrix_free<3>(Topology::hanging, 3);
    check_against_matrix_free<3>(Topology::rotated_hanging, 1);
  }


  TEST(SerialPlain, AContinuousElementHasNoNumericalPart)
  {
    Triangulation<3> mesh;
    GridGenerator::subdivided_hyper_cube_with_simplices(mesh, 2);
    DoFHandler<3> dofs(mesh);
    dofs.distribute_dofs(FE_SimplexP<3>(2));
    const MappingFE<3> mapping(FE_SimplexP<3>(1));
    Vector<double>     u(dofs.n_dofs()), values(10);
    for (const auto &cell : dofs.active_cell_iterators())
      {
        for (unsigned int i = 0; i < values.size(); ++i)
          values[i] =
            mapping.transform_unit_to_real_cell(cell, dofs.get_fe().unit_support_point(i)).square();
        cell->set_dof_values(values, u);
      }

    ViscousForm<3> form;
    form.scheme             = Scheme::conforming;
    const Dissipation split = DissipationPostprocessor<3>(mapping, dofs, form).compute(u);
    EXPECT_NEAR(split.physical, 4, 1e-12);
    EXPECT_EQ(split.numerical, 0);

    EXPECT_THROW(DissipationPostprocessor<3>(MappingQ<3>(1), dofs, form), std::runtime_error);
    form.quadrature = QuadratureFamily::gauss_lobatto;
    EXPECT_THROW(DissipationPostprocessor<3>(mapping, dofs, form), std::runtime_error);
  }
} // namespace DGDissipation::Testing
