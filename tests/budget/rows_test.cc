#include <deal.II/base/function_parser.h>

#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/trilinos_vector.h>

#include <dg_dissipation/viscous/viscous_operator.h>

#include <sstream>

#include "shuffled_host.h"

namespace DGDissipation::Testing
{
  class BudgetRows : public BudgetTest
  {
  protected:
    template <int dim>
    void
    check_rough_row(const FiniteElement<dim> &element);

    template <int dim>
    void
    check_losses();
  };


  template <int dim>
  void
  BudgetRows::check_rough_row(const FiniteElement<dim> &element)
  {
    const ShuffledHost<dim> host(sample_box<dim>(false), element);
    const BoxField<dim>     u = rough_field<dim>(0), slope = rough_field<dim>(1),
                        drag = rough_field<dim>(2), force = rough_field<dim>(3);
    const auto product = [&](const BoxField<dim> &w) {
      return host.box.mean([&](const auto &c, const auto &x) { return u(c, x) * w(c, x); });
    };

    EnergyBudget<dim> budget = host.budget(folder);
    budget.add_term("drag", host.constant_term(drag));
    budget.add_term("model", host.constant_term(force, TermVector::field), TermVector::field);
    budget.add_force(host.constant_term(force));
    budget.add_force(host.constant_term(drag, TermVector::field), TermVector::field);
    budget.record(0.5, host.vector_of(u), host.vector_of(slope));

    // SIP, where each side of an inner face has half of it.
    const double broken  = host.viscosity * host.box.mean([&](const auto &c, const auto &x) {
      return gradient_of(u, c, x).norm_square();
    });
    double       viscous = broken;
    host.box.for_each_face(3, [&](const auto &p) {
      const Tensor<1, dim> jump =
        u(p.inside, p.x) - (p.is_wall ? 0. : 1.) * u(p.outside, p.x_outside);
      viscous += (p.is_wall ? 1 : 0.5) * host.viscosity * p.weight / host.box.volume() *
                 (host.penalty * jump - 2 * gradient_of(u, p.inside, p.x) * p.normal) * jump;
    });

    const BudgetRow row = budget.rows().at(0);
    const double    all = product(force) + product(drag) - product(slope), tolerance = 1e-11;
    EXPECT_NEAR(row.kinetic_energy, product(u) / 2, tolerance);
    EXPECT_NEAR(row.dissipation_rate, -product(slope), tolerance);
    EXPECT_NEAR(row.viscous, viscous, tolerance);
    EXPECT_NEAR(row.physical + row.numerical, viscous, tolerance);
    EXPECT_NEAR(row.physical_broken, broken, tolerance);
    EXPECT_NEAR(row.terms.at("drag"), product(drag), tolerance);
    EXPECT_NEAR(row.terms.at("model"), product(force), tolerance);
    EXPECT_NEAR(row.power_input, product(force) + product(drag), tolerance);
    EXPECT_NEAR(row.numerical_total, all - row.physical, tolerance);
    EXPECT_NEAR(row.numerical_total_broken, all - broken, tolerance);
    EXPECT_NEAR(row.remainder, -product(slope) - viscous, tolerance);
    EXPECT_NEAR(row.divergence * row.divergence,
                host.box.mean([&](const auto &c, const auto &x) {
                  return std::pow(trace(gradient_of(u, c, x)), 2);
                }),
                tolerance);
    EXPECT_NEAR(row.enstrophy,
                host.box.mean([&](const auto &c, const auto &x) {
                  const auto g = gradient_of(u, c, x);
                  return (g - transpose(g)).norm_square() / 4;
                }),
                tolerance);

    const CsvTable table = table_of("dissipation.csv");
    EXPECT_EQ(table.header(),
              "time,kinetic_energy,dissipation_rate,viscous,physical,numerical,physical_broken,"
              "numerical_broken,numerical_total,numerical_total_broken,enstrophy,divergence,power_"
              "input,boundary_power,remainder,drag,model\n");
    EXPECT_EQ(table.column("drag"), std::vector<double>{row.terms.at("drag")});
  }

  TEST_F(BudgetRows, EachColumnIsItsIntegral)
  {
    check_rough_row(FESystem<2>(FE_DGQ<2>(1), 1, FE_DGQLegendre<2>(2), 2));
    check_rough_row(FESystem<3>(FE_DGQ<3>(2), 3));
  }


  template <int dim>
  void
  BudgetRows::check_losses()
  {
    ShuffledHost<dim>                      host(sample_box<dim>(false));
    const Functions::ConstantFunction<dim> wall(0.3, dim);
    host.form.dirichlet_values[2] = &wall;
    host.form.boundaries[3]       = BoundaryType::free_slip;
    const BoxField<dim> u         = rough_field<dim>(0);

    // Each coefficient is the same from both sides of a face, periodic or not.
    const auto on_cell = [](const auto &place) {
      return 1. + place[0] + 0.5 * place[1];
    };
    LossForm<dim> penalties;
    penalties.divergence = [&](const auto &cell) {
      return on_cell(host.box.place_of(cell->center()));
    };
    penalties.normal_jump = [&](const FacePoint<dim> &p) {
      return (penalties.divergence(p.cell) + penalties.divergence(p.neighbor)) *
             (p.at_boundary ? 2 + p.position[0] : 1);
    };

    EnergyBudget<dim> budget = host.budget(folder);
    budget.add_term("upwind", upwind_loss<dim>(0.7, 4));
    budget.add_term("lax", host.constant_term(u), lax_friedrichs_loss<dim>(0.5));
    budget.add_term("penalties", penalties);

    std::map<std::string, std::map<typename Box<dim>::Place, double>> expected;
    for (const unsigned int n_points : {3, 4})
      host.box.for_each_face(n_points, [&](const auto &p) {
        const Tensor<1, dim> plus = u(p.inside, p.x), &n = p.normal;
        Tensor<1, dim>       minus = u(p.outside, p.x_outside);
        for (unsigned int c = 0; c < dim && p.is_wall; ++c)
          minus[c] = n[1] < 0 ? 0.6 - plus[c] : c == 1 ? -plus[c] : plus[c];
        const double square = p.weight / 2 * (plus - minus).norm_square();
        if (n_points == 4)
          expected["upwind"][p.inside] += 0.7 / 2 * std::abs((plus + minus) * n / 2) * square;
        else
          {
            expected["lax"][p.inside] +=
              0.5 * std::max(std::abs(plus * n), std::abs(minus * n)) * square;
            expected["penalties"][p.inside] +=
              p.weight / 2 * (on_cell(p.inside) + on_cell(p.outside)) *
              (p.is_wall ? 2 + p.x[0] : 1) * std::pow((plus - minus) * n, 2);
          }
      });
    double all_penalties = 0;
    for (const auto &place : host.box.places())
      {
        double &loss = expected["penalties"][place];
        host.box.integrate(place, 3, [&](const auto &x, const double weight) {
          loss += weight * on_cell(place) * std::pow(trace(gradient_of(u, place, x)), 2);
        });
        all_penalties += loss / host.box.volume();
      }

    const auto losses = budget.losses_per_cell(host.vector_of(u));
    for (const auto &[name, by_place] : expected)
      for (const auto &cell : host.mesh->active_cell_iterators())
        EXPECT_NEAR(losses.at(name)[cell->active_cell_index()],
                    cell->is_locally_owned() ? by_place.at(host.box.place_of(cell->center())) : 0,
                    1e-10)
          << name;

    // The column of a term with an operator is the operator's.
    budget.record(0, host.vector_of(u));
    const BudgetRow row = budget.rows().at(0);
    EXPECT_NEAR(row.terms.at("penalties"), all_penalties, 1e-10);
    EXPECT_NEAR(row.terms.at("lax"), 2 * row.kinetic_energy, 1e-12);
    EXPECT_NEAR(Utilities::MPI::sum(losses.at("physical").l1_norm(), MPI_COMM_WORLD),
                row.physical * host.box.volume(),
                1e-10);
  }

  TEST_F(BudgetRows, LossesLieOnTheirCells)
  {
    check_losses<2>();
    check_losses<3>();
  }


  TEST_F(BudgetRows, WallsPutInWhatTheOperatorDoesNotTake)
  {
    ShuffledHost<3>         host(sample_box<3>(false));
    const FunctionParser<3> wall("x*z; 0.2; 1-x");
    host.form.dirichlet_values[3]   = &wall;
    host.form.stress                = Stress::deviatoric;
    host.form.normal_penalty_factor = 2;
    host.form.variable_viscosity    = [](const auto &p) {
      return 1 + p.position[1];
    };
    const HostVector u = host.vector_of(rough_field<3>(0));
    for (const Scheme scheme : {Scheme::sip, Scheme::nip})
      {
        host.form.scheme = scheme;
        const ViscousOperator<3> matrix(host.mapping, host.dofs, host.form);
        HostVector               product(u), load(u);
        matrix.vmult(product, u);
        matrix.compute_boundary_load(load);

        EnergyBudget<3> budget = host.budget(folder);
        budget.record(0, u);
        const BudgetRow row = budget.rows().at(0);
        EXPECT_GT(std::abs(row.boundary_power), 0.1);
        EXPECT_NEAR(
          row.viscous - row.boundary_power, (u * product - u * load) / host.box.volume(), 1e-11);
      }
  }


  // The flow u_x = y - 1/4 slips by c at the upper wall, where the cell has the height h. The flux
  // there is 1 - tau c, and LDG adds the lifting of c, whose value is c (k+1)^2 / h. BR2 has eta
  // times that lifting in the place of both.
  TEST_F(BudgetRows, CouetteFlowTakesItsPowerFromTheWall)
  {
    ShuffledHost<2>  host(sample_box<2>(false));
    const HostVector u =
      host.vector_of([](const auto &, const Point<2> &x) { return Point<2>(x[1] - 0.25, 0); });
    for (const double c : {0., 0.01})
      for (const Scheme scheme : {Scheme::sip, Scheme::ldg, Scheme::br2})
        {
          const Functions::ConstantFunction<2> wall(std::vector<double>{1.5 - c, 0});
          host.form.dirichlet_values[3] = &wall;
          host.form.scheme              = scheme;
          EnergyBudget<2> budget        = host.budget(folder);
          budget.record(0, u);
          budget.record(1, u);

          const BudgetRow row     = budget.rows().at(1);
          const double    lifting = c * 9 / 0.65,
                       flux       = 1 - host.penalty * (scheme == Scheme::br2 ? lifting : c) -
                              (scheme == Scheme::ldg ? lifting : 0);
          EXPECT_NEAR(row.boundary_power, host.viscosity * flux * (1.5 - c) / 1.5, 1e-12);
          EXPECT_EQ(std::abs(row.numerical_total) < 1e-12, c == 0);
        }
  }


  // A uniform flow with K = 3 - t^2 has no physical dissipation, and loses 2 t.
  TEST_F(BudgetRows, TheRateIsTheSlopeOfAParabola)
  {
    const ShuffledHost<2> host(sample_box<2>(true));
    EnergyBudget<2>       budget  = host.budget(folder);
    const auto            uniform = [&](const double speed) {
      return host.vector_of([=](const auto &, const auto &) { return Point<2>(0, speed); });
    };
    budget.add_term(
      "model", [](auto &r, const auto &u) { r.equ(0.1, u); }, TermVector::field);

    const std::vector<double> times{-0.5, 0.1, 0.2, 0.7, 1, 1.5};
    for (std::size_t n = 0; n < times.size(); ++n)
      {
        const double speed = std::sqrt(6 - 2 * times[n] * times[n]);
        if (n == 3)
          budget.record(times[n], uniform(speed), uniform(-5 / speed));
        else
          budget.record(times[n], uniform(speed));

        const std::vector<double> rates = table_of("dissipation.csv").column("dissipation_rate");
        ASSERT_EQ(rates.size(), n + 1);
        EXPECT_EQ(std::isnan(rates[0]), n == 0);
        for (std::size_t i = 0; i <= n && n > 0; ++i)
          EXPECT_NEAR(rates[i], n == 1 ? times[0] + times[1] : i == 3 ? 5 : 2 * times[i], 1e-11);
      }

    // In the fourth row the model takes 0.2 K of 5.
    const Verdict verdict = budget.verdict();
    EXPECT_EQ(verdict.peak_time, 0.7);
    EXPECT_NEAR(verdict.at_peak.value().model, 0.2 * 2.51 / 5, 1e-12);
    EXPECT_NEAR(
      summary().get<double>("verdict.at_peak.numerical_share"), 1 - 0.2 * 2.51 / 5, 1e-12);
    std::ostringstream text;
    text << verdict;
    EXPECT_EQ(text.str().rfind("Numerical share     90.0% at the peak", 0), 0U) << text.str();
  }


  TEST_F(BudgetRows, TheVerdictWarnsOfAnOpenBoundary)
  {
    // The id 0 is periodic.
    for (const types::boundary_id id : {0, 3})
      {
        ShuffledHost<2> host(sample_box<2>(false));
        host.form.boundaries[id] = BoundaryType::neumann;
        EnergyBudget<2>  budget  = host.budget(folder);
        const HostVector u       = host.vector_of(rough_field<2>(0));
        HostVector       slope(u);
        slope *= -1;
        budget.record(0, u, slope);
        std::ostringstream text;
        text << budget.verdict();
        EXPECT_EQ(text.str().find("A boundary is open") != std::string::npos, id == 3);
        EXPECT_EQ(summary().get("verdict.has_open_boundary", false), id == 3);
      }
  }


  TEST_F(BudgetRows, TheVerdictSaysIfTheFlowHasGainedEnergy)
  {
    // The energy falls in the first row, and in the second it falls or rises three times as fast.
    for (const double rate : {-3., 3.})
      {
        const ShuffledHost<2> host(sample_box<2>(false));
        EnergyBudget<2>       budget = host.budget(folder);
        const HostVector      u      = host.vector_of(rough_field<2>(0));
        HostVector            slope(u);
        slope.equ(-1, u);
        budget.record(0, u, slope);
        slope.equ(rate, u);
        budget.record(1, u, slope);
        std::ostringstream text;
        text << budget.verdict();
        EXPECT_EQ(budget.verdict().over_run.has_value(), rate < 0);
        EXPECT_EQ(text.str().find("gained more energy") != std::string::npos, rate > 0);
        EXPECT_EQ(summary().get("verdict.has_gained_energy", false), rate > 0);
      }
  }


  TEST_F(BudgetRows, OperatorsTakeAnyClassOfVector)
  {
    ShuffledHost<2> host(sample_box<2>(true), FESystem<2>(FE_DGQ<2>(1), 1, FE_DGQ<2>(2), 2));
    const auto      check = [&](const auto &u) {
      using VectorType       = std::decay_t<decltype(u)>;
      EnergyBudget<2> budget = host.budget(folder);
      budget.add_term<VectorType>(
        "drag",
        [&](auto &r, const auto &given) {
          for (const auto i : host.dofs.locally_owned_dofs())
            r(i) = 3 * given(i);
          r.compress(VectorOperation::insert);
        },
        TermVector::field);
      budget.record(0, u);
      const BoxField<2> field = rough_field<2>(0);
      EXPECT_NEAR(
        budget.rows().at(0).terms.at("drag"),
        3 * host.box.mean([&](const auto &c, const auto &x) { return field(c, x).norm_square(); }),
        1e-11);
      expect_error<std::runtime_error>([&] { budget.record(1, host.vector_of(field)); },
                                       {"'drag'", "another class of vector"});
    };
    const HostVector values = host.vector_of(rough_field<2>(0));
    const IndexSet  &owned  = host.dofs.locally_owned_dofs();

    // Any cut makes blocks.
    LinearAlgebra::distributed::BlockVector<double> blocks(2);
    blocks.block(0).reinit(owned.get_view(0, 100), MPI_COMM_WORLD);
    blocks.block(1).reinit(owned.get_view(100, owned.size()), MPI_COMM_WORLD);
    blocks.collect_sizes();
    for (const auto i : owned)
      blocks(i) = values(i);
    check(blocks);

#ifdef DEAL_II_WITH_TRILINOS
    TrilinosWrappers::MPI::Vector writable(owned, MPI_COMM_WORLD),
      ghosted(owned, DoFTools::extract_locally_relevant_dofs(host.dofs), MPI_COMM_WORLD);
    for (const auto i : owned)
      writable(i) = values(i);
    writable.compress(VectorOperation::insert);
    ghosted = writable;
    check(ghosted);
#endif
  }
} // namespace DGDissipation::Testing
