#include <dg_dissipation/dissipation/postprocessor.h>

#include <numeric>

#include "shuffled_host.h"

namespace DGDissipation::Testing
{
  class BudgetSchemes : public BudgetTest
  {};


  // The components are p, rho and m. In the nodes, m / rho and p are polynomials of the element.
  TEST_F(BudgetSchemes, ConservedVariablesHaveTheBudgetOfTheirVelocity)
  {
    const BoxField<2> u = rough_field<2>(0), scalars = rough_field<2>(1), w = rough_field<2>(2);
    for (const QuadratureFamily family : {QuadratureFamily::gauss, QuadratureFamily::gauss_lobatto})
      {
        const Quadrature<1> line =
          family == QuadratureFamily::gauss ? Quadrature<1>(QGauss<1>(3)) : QGaussLobatto<1>(3);
        ShuffledHost<2> host(sample_box<2>(true), FESystem<2>(FE_DGQArbitraryNodes<2>(line), 4));
        host.form.quadrature = family;
        host.form.stress     = Stress::deviatoric;
        const Dissipation of_velocity =
          DissipationPostprocessor<2>(host.mapping, host.dofs, host.form).compute([&] {
            HostVector velocity(host.dofs.locally_owned_dofs(), MPI_COMM_WORLD);
            for (const auto &cell : host.dofs.active_cell_iterators())
              for (unsigned int i = 18; i < 36 && cell->is_locally_owned(); ++i)
                velocity(cell->dof_index(i)) =
                  u(host.box.place_of(cell->center()),
                    host.mapping.transform_unit_to_real_cell(
                      cell, cell->get_fe().unit_support_point(i)))[i / 9 - 2];
            return velocity;
          }());

        HostVector state(host.dofs.locally_owned_dofs(), MPI_COMM_WORLD), field(state),
          integrals(state);
        FEValues<2> nodes(host.mapping,
                          host.dofs.get_fe(),
                          Quadrature<2>(line),
                          update_quadrature_points | update_JxW_values);
        double      energy = 0, rate = 0, work = 0;
        for (const auto &cell : host.dofs.active_cell_iterators())
          if (cell->is_locally_owned())
            {
              nodes.reinit(cell);
              const auto c = host.box.place_of(cell->center());
              for (const unsigned int q : nodes.quadrature_point_indices())
                {
                  const Point<2> &x   = nodes.quadrature_point(q);
                  const double    rho = 2 + std::sin(3 * scalars(c, x)[1]),
                               weight = nodes.JxW(q) / host.box.volume();
                  const std::array<double, 4> values{
                    {scalars(c, x)[0], rho, rho * u(c, x)[0], rho * u(c, x)[1]}},
                    slopes{{9, x[0], w(c, x)[0], w(c, x)[1]}};
                  for (unsigned int i = 0; i < 4; ++i)
                    {
                      state(cell->dof_index(9 * i + q)) = values[i];
                      integrals(cell->dof_index(9 * i + q)) =
                        nodes.JxW(q) * (field(cell->dof_index(9 * i + q)) = slopes[i]);
                    }
                  energy += weight * rho * u(c, x).norm_square() / 2;
                  rate += weight * (u(c, x) * w(c, x) - u(c, x).norm_square() * x[0] / 2);
                  work += weight * values[0] * trace(gradient_of(u, c, x));

                  // The central flux of the pressure. A node stands for its point on each of the
                  // four faces.
                  for (unsigned int face = 0; face < 4; ++face)
                    {
                      const unsigned int d = face / 2, side = face % 2;
                      auto               other = c;
                      other[d] =
                        (c[d] + (side == 0 ? host.box.n_cells(d) - 1 : 1)) % host.box.n_cells(d);
                      Point<2> inside = x, outside = x;
                      inside[d]  = host.box.vertices[d][c[d] + side];
                      outside[d] = host.box.vertices[d][other[d] + 1 - side];
                      work -= weight / 0.5 * scalars(c, inside)[0] * (side - 0.5) *
                              (u(c, inside) - u(other, outside))[d];
                    }
                }
            }

        host.form.conserved    = {1, [](const ArrayView<const double> &values) {
                                 return values[0];
                               }};
        EnergyBudget<2> budget = host.budget(folder);
        budget.add_term(
          "field", [&](auto &r, const auto &) { r += field; }, TermVector::field);
        budget.add_term("viscous", [&](auto &r, const auto &) { r += integrals; });
        budget.record(0, state, field);

        const BudgetRow row = budget.rows().at(0);
        const auto      sum = [](const double value) {
          return Utilities::MPI::sum(value, MPI_COMM_WORLD);
        };
        EXPECT_NEAR(row.kinetic_energy, sum(energy), 1e-12);
        EXPECT_NEAR(row.dissipation_rate, -sum(rate), 1e-12);
        EXPECT_NEAR(row.terms.at("field"), sum(rate), 1e-12);
        EXPECT_NEAR(row.terms.at("viscous_remainder"), sum(rate) - row.viscous, 1e-11);
        EXPECT_NEAR(row.physical * host.box.volume(), of_velocity.physical, 1e-11);
        EXPECT_NEAR(row.numerical * host.box.volume(), of_velocity.numerical, 1e-11);
        EXPECT_NEAR(row.compressible.value().pressure_dilatation, sum(work), 1e-11);
        EXPECT_NEAR(row.numerical_total, sum(work - rate) - row.physical, 1e-11);

        expect_error<std::runtime_error>([&] { budget.record_spectrum(0, state); },
                                         {"ConservedVariables"});
        state *= -1;
        expect_error<std::runtime_error>([&] { budget.record(1, state); },
                                         {"density", "must be positive"});
      }
  }


  // The velocity (3 x - y, 2 x) has no jumps, the vorticity 3 and the divergence 3. The density is
  // 1 + y.
  TEST_F(BudgetSchemes, ALinearFlowHasItsSolenoidalAndDilatationalParts)
  {
    Box<2> box         = sample_box<2>(false);
    box.is_periodic[0] = false;
    ShuffledHost<2> host(box, FESystem<2>(FE_DGQ<2>(2), 3));
    HostVector      state(host.dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    for (const auto &cell : host.dofs.active_cell_iterators())
      for (unsigned int i = 0; i < 27 && cell->is_locally_owned(); ++i)
        {
          const Point<2> x =
            host.mapping.transform_unit_to_real_cell(cell, cell->get_fe().unit_support_point(i));
          state(cell->dof_index(i)) =
            (1 + x[1]) * std::array<double, 3>{{1, 3 * x[0] - x[1], 2 * x[0]}}[i / 9];
        }
    for (auto &[id, type] : host.form.boundaries)
      type = BoundaryType::neumann;
    host.form.stress        = Stress::deviatoric;
    host.form.n_q_points_1d = 4;
    host.form.conserved     = {0, [](const ArrayView<const double> &values) {
                             return 5 * values[0];
                           }};

    const CompressibleParts parts = DissipationPostprocessor<2>(host.mapping, host.dofs, host.form)
                                      .compute(state)
                                      .compressible.value();
    EXPECT_NEAR(parts.solenoidal, host.viscosity * 9 * box.volume(), 1e-12);
    EXPECT_NEAR(parts.dilatational, host.viscosity * 12 * box.volume(), 1e-12);
    EXPECT_NEAR(parts.pressure_dilatation, 5 * 2 * 3 * box.volume(), 1e-11);
  }


  TEST_F(BudgetSchemes, CollocatedShellsSumToTheirRows)
  {
    Box<2> box         = sample_box<2>(true);
    box.is_periodic[1] = false;
    ShuffledHost<2> host(box);
    host.form.boundaries            = {{2, BoundaryType::free_slip}, {3, BoundaryType::free_slip}};
    host.form.quadrature            = QuadratureFamily::gauss_lobatto;
    host.form.stress                = Stress::symmetric;
    host.form.normal_penalty_factor = 2;
    host.form.variable_viscosity    = [](const auto &p) {
      return 2 + std::sin(7 * p.position[0] * p.position[1]);
    };
    const HostVector u = host.vector_of(rough_field<2>(0));
    for (const Scheme scheme : {Scheme::sip, Scheme::ldg})
      {
        host.form.scheme = scheme;
        if (scheme == Scheme::ldg)
          host.form.trace_weight = [](const Face<2> &face) {
            return face.cell->id() < face.neighbor->id() ? 1 : 0;
          };

        // The form is symmetric, so r.v is a quarter of the difference of its values for u + v and
        // u - v.
        const DissipationPostprocessor<2> postprocessor(host.mapping, host.dofs, host.form);
        EnergyBudget<2>                   budget = host.budget(folder);
        HostVector                        physical(u), work(u);
        for (types::global_dof_index i = 0; i < u.size(); ++i)
          for (const double sign : {1, -1})
            {
              work = u;
              if (u.in_local_range(i))
                work(i) += sign;
              const double value = postprocessor.compute(work).physical / 4;
              if (u.in_local_range(i))
                physical(i) = sign > 0 ? value : physical(i) - value;
            }
        budget.add_term("own", [&](auto &r, const auto &) { r += physical; });
        budget.add_term(
          "drag", [](auto &r, const auto &v) { r += v; }, TermVector::field);
        budget.average_from(0);
        budget.record(0, u);
        budget.record_spectrum(0, u);

        const CsvTable rows = table_of("dissipation.csv"), shells = table_of("spectral_budget.csv"),
                       profiles = table_of("statistics.csv");
        for (std::size_t shell = 0; shell < shells.rows.size(); ++shell)
          EXPECT_NEAR(shells.column("physical")[shell], shells.column("own")[shell], 1e-9);
        for (const char *const name : {"physical", "numerical", "drag"})
          {
            const std::vector<double> values = shells.column(name);
            EXPECT_NEAR(std::accumulate(values.begin(), values.end(), 0.) *
                            shells.column("wavenumber")[1] +
                          table_of("spectral_remainder.csv").column(name)[0],
                        rows.column(name)[0],
                        1e-10)
              << name;
          }
        const std::vector<double> weights = profiles.column("weight");
        EXPECT_NEAR(std::inner_product(
                      weights.begin(), weights.end(), profiles.column("physical").begin(), 0.),
                    rows.column("physical")[0],
                    1e-11);
      }
  }


  // Two equal elements in turn send a mesh to the plain back end.
  TEST_F(BudgetSchemes, BothBackEndsGiveTheSameRowAndLosses)
  {
    const Functions::ConstantFunction<2> wall(0.3, 2);
    for (const Scheme scheme : {Scheme::sip, Scheme::br2})
      {
        std::vector<CsvTable>       rows;
        std::vector<Vector<double>> losses;
        for (const bool is_plain : {false, true})
          {
            ShuffledHost<2> host(sample_box<2>(false),
                                 FESystem<2>(FE_DGQ<2>(1), 1, FE_DGQ<2>(2), 2));
            const auto      element = host.dofs.get_fe().clone();
            DoFHandler<2>   dofs(*host.mesh);
            for (const auto &cell : dofs.active_cell_iterators())
              if (cell->is_locally_owned())
                cell->set_active_fe_index(is_plain && cell->center()[0] > 0);
            dofs.distribute_dofs(hp::FECollection<2>(*element, *element));
            host.form.scheme              = scheme;
            host.form.dirichlet_values[2] = &wall;
            host.form.boundaries[3]       = BoundaryType::free_slip;
            host.form.wall_stress[3]      = [](const FacePoint<2> &p) {
              return 3 * p.velocity;
            };

            LossForm<2> loss = lax_friedrichs_loss<2>(1, 4);
            loss.divergence  = [](const auto &cell) {
              return 2 + cell->center()[0];
            };
            loss.normal_jump = [](const FacePoint<2> &p) {
              return p.position[1];
            };
            EnergyBudget<2> budget(host.mapping, dofs, host.form, folder);
            budget.add_term("penalty", loss);
            budget.add_force(host.constant_term(rough_field<2>(2)));
            const HostVector u = host.vector_of(rough_field<2>(0));
            budget.record(0, u, host.vector_of(rough_field<2>(1)));
            rows.push_back(table_of("dissipation.csv"));
            losses.push_back(budget.losses_per_cell(u).at("penalty"));
            if (is_plain)
              expect_error<std::runtime_error>([&] { budget.average_from(0); },
                                               {"several elements"});
          }
        for (std::size_t i = 0; i < rows[0].names.size(); ++i)
          EXPECT_NEAR(rows[0].rows[0][i], rows[1].rows[0].at(i), 1e-9) << rows[0].names[i];
        EXPECT_LE((losses[1] -= losses[0]).linfty_norm(), 1e-11 * losses[0].linfty_norm());
      }
  }


  // The uniform flow 2 along x rubs on the lower wall, with beta = 3. The box is 1.5 high.
  TEST_F(BudgetSchemes, AWallStressIsNoNumericalDissipation)
  {
    ShuffledHost<2> host(sample_box<2>(false));
    host.form.boundaries     = {{2, BoundaryType::free_slip}, {3, BoundaryType::free_slip}};
    host.form.wall_stress[2] = [](const FacePoint<2> &p) {
      return 3 * p.velocity;
    };
    const auto uniform = [&](const double speed) {
      return host.vector_of([=](const auto &, const auto &) { return Point<2>(speed, 0); });
    };
    EnergyBudget<2> budget = host.budget(folder);
    budget.record(0, uniform(2), uniform(-3 * 2 / 1.5));
    EXPECT_NEAR(budget.rows().at(0).boundary_power, -3 * 4 / 1.5, 1e-12);
    EXPECT_NEAR(budget.rows().at(0).numerical_total, 0, 1e-12);
  }
} // namespace DGDissipation::Testing
