// What deal.II lets a caller pass, beyond the ordinary, and gets the right result for.

#include <deal.II/distributed/fully_distributed_tria.h>

#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/fe/mapping_q1_eulerian.h>
#include <deal.II/fe/mapping_q_eulerian.h>

#include <deal.II/lac/petsc_vector.h>

#include <dg_dissipation/dissipation/postprocessor.h>
#include <dg_dissipation/viscous/viscous_operator.h>

#include <future>

#include "../viscous/test_problem.h"

namespace DGDissipation::Testing
{
  namespace
  {
    /// A serial problem on 4 x 4 squares with Dirichlet walls.
    struct Square
    {
      explicit Square(const FiniteElement<2> &element, const Scheme scheme = Scheme::sip)
      {
        GridGenerator::subdivided_hyper_cube(triangulation, 4);
        dofs.distribute_dofs(element);
        u                  = random_vector(dofs.n_dofs(), 8);
        form.scheme        = scheme;
        form.penalty       = PenaltyOverH{lambda};
        form.boundaries[0] = BoundaryType::dirichlet;
        form.n_q_points_1d = element.degree + 1;
      }

      /// From the assembled matrix, on the mesh as it is now.
      double
      energy() const
      {
        return ReferenceMatrix<2>(linear, dofs, form, [](const auto &) { return lambda; })
          .matrix.matrix_norm_square(u);
      }

      Dissipation
      split(const Mapping<2> &mapping) const
      {
        return DissipationPostprocessor<2>(mapping, dofs, form).compute(u);
      }

      static constexpr double lambda = 12;

      Triangulation<2> triangulation;
      DoFHandler<2>    dofs{triangulation};
      MappingQ<2>      linear{1};
      ViscousForm<2>   form;
      Vector<double>   u;
    };

    /// The data g = (1, 2, ...), by one method of Function each.
    struct ByValue : Function<2>
    {
      using Function<2>::Function;

      double
      value(const Point<2> & /*point*/, const unsigned int component) const override
      {
        return component + 1;
      }
    };

    struct ByVectorValue : Function<2>
    {
      using Function<2>::Function;

      void
      vector_value(const Point<2> & /*point*/, Vector<double> &values) const override
      {
        std::iota(values.begin(), values.end(), 1);
      }
    };

    struct ByValueList : Function<2>
    {
      using Function<2>::Function;

      void
      value_list(const std::vector<Point<2>> & /*points*/,
                 std::vector<double> &values,
                 const unsigned int   component) const override
      {
        std::fill(values.begin(), values.end(), component + 1);
      }
    };

    struct ByVectorValueList : Function<2>
    {
      using Function<2>::Function;

      void
      vector_value_list(const std::vector<Point<2>> & /*points*/,
                        std::vector<Vector<double>> &values) const override
      {
        for (Vector<double> &value : values)
          std::iota(value.begin(), value.end(), 1);
      }
    };

    struct ByVectorValues : Function<2>
    {
      using Function<2>::Function;

      void
      vector_values(const std::vector<Point<2>> & /*points*/,
                    std::vector<std::vector<double>> &values) const override
      {
        for (unsigned int c = 0; c < n_components; ++c)
          std::fill(values[c].begin(), values[c].end(), c + 1);
      }
    };

    /// For u = 0 only the penalty is left: 2 lambda / h |g|^2 on a boundary of length 4.
    template <typename Data>
    void
    expect_dirichlet_data()
    {
      for (const unsigned int n_components : {1, 2})
        {
          Square     square(FESystem<2>(FE_DGQ<2>(2), n_components));
          const Data data(n_components);
          square.form.dirichlet_values[0] = &data;
          square.u                        = 0;
          EXPECT_NEAR(square.split(square.linear).total(),
                      2 * Square::lambda * 4 * 4 * (n_components == 1 ? 1 : 5),
                      1e-10)
            << typeid(Data).name();
        }
    }

    template <int dim>
    void
    expect_lowest_order_on_ball(const unsigned int mapping_degree, const unsigned int n_refinements)
    {
      Triangulation<dim> ball;
      GridGenerator::hyper_ball(ball);
      ball.refine_global(n_refinements);

      // The middle cell is a cube, whose lifting is round-off alone. Turned, it needs the
      // iteration.
      GridTools::transform(
        [](Point<dim> p) {
          std::tie(p[0], p[1]) = std::pair(0.8 * p[0] - 0.6 * p[1], 0.6 * p[0] + 0.8 * p[1]);
          return p;
        },
        ball);
      DoFHandler<dim> dofs(ball);
      dofs.distribute_dofs(FE_RaviartThomasNodal<dim>(0));
      const MappingQ<dim> mapping(mapping_degree);

      ViscousForm<dim> form;
      form.scheme        = Scheme::hdiv_hdg;
      form.penalty       = PenaltyOverH{30};
      form.boundaries[0] = BoundaryType::dirichlet;
      form.n_q_points_1d = 2;
      const ReferenceMatrix<dim> reference(mapping, dofs, form, [](const auto &) { return 30; });
      const DissipationPostprocessor<dim> postprocessor(mapping, dofs, form);
      for (unsigned int seed = 0; seed < 20; ++seed)
        {
          const Vector<double> u        = random_vector(dofs.n_dofs(), seed);
          const Dissipation    split    = postprocessor.compute(u);
          const double         expected = reference.matrix.matrix_norm_square(u);
          EXPECT_NEAR(split.physical + split.numerical, expected, 1e-11 * expected);
          EXPECT_TRUE(std::isfinite(postprocessor.lifted_flux(u).values.l2_norm()));
        }
    }
  } // namespace

  TEST(SerialArguments, MeshWithSubdomainIds)
  {
    Square       square(FE_DGQ<2>(2));
    const double expected = square.energy();
    for (const auto &cell : square.triangulation.active_cell_iterators())
      cell->set_subdomain_id(cell->active_cell_index() % 3);

    const Dissipation split = square.split(square.linear);
    EXPECT_NEAR(split.physical + split.numerical, expected, 1e-12 * expected);
    for (const auto &cell : square.triangulation.active_cell_iterators())
      {
        EXPECT_GT(split.physical_per_cell[cell->active_cell_index()], 0);
        EXPECT_EQ(cell->subdomain_id(), cell->active_cell_index() % 3);
      }
  }

  // The first cells stay squares, so that a Jacobian which is kept from cell to cell hides the
  // rest.
  TEST(SerialArguments, MappingsThatMoveVertices)
  {
    const auto warp = [](const Point<2> &p) {
      return Point<2>(p[0] * (1 + 0.6 * p[0] * std::max(p[1] - 0.5, 0.)), p[1]);
    };
    const auto check = [&](const FiniteElement<2> &element, const Scheme scheme) {
      Square        square(element, scheme);
      DoFHandler<2> nodes(square.triangulation);
      nodes.distribute_dofs(FESystem<2>(FE_Q<2>(1), 2));
      Vector<double> position(nodes.n_dofs()), shift(nodes.n_dofs());
      for (const auto &cell : nodes.active_cell_iterators())
        for (const unsigned int v : cell->vertex_indices())
          for (unsigned int d = 0; d < 2; ++d)
            {
              position[cell->vertex_dof_index(v, d)] = warp(cell->vertex(v))[d];
              shift[cell->vertex_dof_index(v, d)]    = (warp(cell->vertex(v)) - cell->vertex(v))[d];
            }
      MappingQCache<2> cache(1);
      cache.initialize(
        square.linear,
        square.triangulation,
        [&](const auto & /*cell*/, const Point<2> &p) { return warp(p); },
        false);

      const std::map<std::string, Dissipation> splits{
        {"MappingQCache", square.split(cache)},
        {"MappingQ1Eulerian", square.split(MappingQ1Eulerian<2>(nodes, shift))},
        {"MappingQEulerian", square.split(MappingQEulerian<2>(1, nodes, shift))},
        {"MappingFEField", square.split(MappingFEField<2>(nodes, position))}};

      GridTools::transform(warp, square.triangulation);
      const double expected = square.energy();
      for (const auto &[name, split] : splits)
        EXPECT_NEAR(split.physical + split.numerical, expected, 1e-11 * expected)
          << name << ", " << element.get_name();
    };
    check(FE_DGQ<2>(2), Scheme::sip);
    check(FE_RaviartThomasNodal<2>(1), Scheme::hdiv_hdg);
  }

  // The field x on a cross of five unit squares.
  TEST(SerialArguments, ConformingSchemeOnOppositeEdges)
  {
    Triangulation<2> triangulation;
    GridGenerator::non_standard_orientation_mesh(triangulation, 1);
    DoFHandler<2> dofs(triangulation);
    dofs.distribute_dofs(FE_Q<2>(1));
    Vector<double> u(dofs.n_dofs());
    for (const auto &cell : dofs.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        u[cell->vertex_dof_index(v, 0)] = cell->vertex(v)[0];

    ViscousForm<2> form;
    form.scheme = Scheme::conforming;
    EXPECT_NEAR(
      DissipationPostprocessor<2>(MappingQ<2>(1), dofs, form).compute(u).total(), 5, 1e-13);
  }

  TEST(SerialArguments, FunctionsThatOverrideOneMethod)
  {
    expect_dirichlet_data<ByValue>();
    expect_dirichlet_data<ByVectorValue>();
    expect_dirichlet_data<ByValueList>();
    expect_dirichlet_data<ByVectorValueList>();
    expect_dirichlet_data<ByVectorValues>();
  }

  TEST(SerialArguments, CallsFromTwoThreads)
  {
    const Square                      square(FE_DGQ<2>(4));
    const DissipationPostprocessor<2> postprocessor(square.linear, square.dofs, square.form);
    const ViscousOperator<2>          matrix(square.linear, square.dofs, square.form);

    const auto largest_error = [&, energy = square.energy()](const double factor) {
      Vector<double> u = square.u, image = square.u;
      u *= factor;
      double error = 0;
      for (int round = 0; round < 300; ++round)
        {
          matrix.vmult(image, u);
          for (const double value : {postprocessor.compute(u).total(), u * image})
            error = std::max(error, std::abs(value / (factor * factor * energy) - 1));
        }
      return error;
    };
    auto other = std::async(std::launch::async, largest_error, 2);
    EXPECT_LT(largest_error(1), 1e-12);
    EXPECT_LT(other.get(), 1e-12);
  }

  TEST(SerialArguments, LowestOrderRaviartThomasOnABall)
  {
    for (const unsigned int mapping_degree : {1, 2})
      for (const unsigned int n_refinements : {0, 1})
        {
          expect_lowest_order_on_ball<2>(mapping_degree, n_refinements);
          expect_lowest_order_on_ball<3>(mapping_degree, n_refinements);
        }
  }

  TEST(Interface, TakesAFullyDistributedMesh)
  {
    Square square(FE_DGQ<2>(2));
    square.u              = 1;
    const double expected = square.energy();

    GridTools::partition_triangulation_zorder(Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD),
                                              square.triangulation);
    parallel::fullydistributed::Triangulation<2> parts(MPI_COMM_WORLD);
    parts.create_triangulation(
      TriangulationDescription::Utilities::create_description_from_triangulation(
        square.triangulation, MPI_COMM_WORLD));
    DoFHandler<2> dofs(parts);
    dofs.distribute_dofs(square.dofs.get_fe());

    const Dissipation split =
      DissipationPostprocessor<2>(square.linear, dofs, square.form).compute(square.u);
    EXPECT_NEAR(split.physical + split.numerical, expected, 1e-12 * expected);
  }

#if defined(DEAL_II_WITH_PETSC) && !defined(DEAL_II_PETSC_WITH_COMPLEX)
  TEST(Interface, TakesPETScVectors)
  {
    const TestMesh<2>    mesh(Shape::skewed, Topology::hanging);
    const TestProblem<2> problem(mesh, FE_DGQ<2>(2), Scheme::sip);
    const Vector<double> values = random_vector(problem.dofs.n_dofs(), 9);
    const double         expected =
      Utilities::MPI::sum(problem.assemble().matrix_norm_square(values), MPI_COMM_WORLD);

    const IndexSet            &owned = problem.dofs.locally_owned_dofs();
    PETScWrappers::MPI::Vector u(owned, MPI_COMM_WORLD), image(owned, MPI_COMM_WORLD);
    PETScWrappers::MPI::Vector ghosted(owned, complete_index_set(owned.size()), MPI_COMM_WORLD);
    for (const auto i : owned)
      u(i) = values[i];
    u.compress(VectorOperation::insert);
    ghosted = u;

    ViscousOperator<2>(problem.mapping, problem.dofs, problem.form).vmult(image, u);
    EXPECT_NEAR(u * image, expected, 1e-12 * expected);
    EXPECT_NEAR(DissipationPostprocessor<2>(problem.mapping, problem.dofs, problem.form)
                  .compute(ghosted)
                  .total(),
                expected,
                1e-12 * expected);
  }
#endif
} // namespace DGDissipation::Testing
