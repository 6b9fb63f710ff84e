#ifndef dg_dissipation_tests_flow_general_system_fixture_h
#define dg_dissipation_tests_flow_general_system_fixture_h

#include <map>
#include <random>

#include "flow/box/box_system.h"
#include "flow/general/general_system.h"
#include "flow/mapped/mapped_system.h"
#include "terms/eddy_viscosity.h"

namespace DGDissipation::internal::system_tests
{
  using Field = NodalVector;

  /// With every term switched on that the method has.
  inline SchemeSettings
  full_scheme(const Method method, const unsigned int degree)
  {
    SchemeSettings scheme;
    scheme.method         = method;
    scheme.degree         = degree;
    scheme.viscosity      = 0.3;
    scheme.penalty_factor = 1.25;
    scheme.upwind_factor  = degree % 2 == 0 ? 0.7 : 0;
    if (method == Method::dg)
      {
        scheme.divergence_penalty  = 1.5;
        scheme.normal_jump_penalty = 0.6;
      }
    return scheme;
  }

  inline MeshSettings
  uneven_box(const std::array<unsigned int, 3> &cells, const std::array<bool, 3> &periodic)
  {
    MeshSettings settings;
    settings.cells   = cells;
    settings.lengths = {{2, 1.5, 3.5}};
    for (unsigned int d = 0; d < 3; ++d)
      settings.ends[d] = periodic[d] ? BoundaryKind::periodic : BoundaryKind::free_slip;
    return settings;
  }

  /// With no-slip walls in place of the free-slip ones.
  inline MeshSettings
  graded(MeshSettings settings, const std::array<double, 3> &stretching)
  {
    std::replace(
      settings.ends.begin(), settings.ends.end(), BoundaryKind::free_slip, BoundaryKind::no_slip);
    settings.stretching = stretching;
    return settings;
  }

  /**
   * Names the sides from xmin on, by a letter each: f for free-slip, n for no-slip, o for an
   * outflow, and v for a velocity that enters in some places and leaves in others. A dot leaves the
   * side as it is.
   */
  inline MeshSettings
  with_sides(MeshSettings settings, const std::string &letters)
  {
    const std::map<char, BoundaryKind> kinds{{'f', BoundaryKind::free_slip},
                                             {'n', BoundaryKind::no_slip},
                                             {'o', BoundaryKind::outflow},
                                             {'v', BoundaryKind::velocity}};
    for (unsigned int id = 0; id < letters.size(); ++id)
      if (letters[id] != '.')
        {
          Boundary side{side_name(id), kinds.at(letters[id])};
          for (unsigned int i = 0; i < 3 && letters[id] == 'v'; ++i)
            side.velocity.components.emplace_back([i](const std::array<double, 3> &x, double) {
              return 0.2 + 0.5 * std::sin(i + x[0] + 3 * x[1] - x[2]);
            });
          settings.boundaries.push_back(side);
        }
    return settings;
  }

  inline SchemeSettings
  with_model(SchemeSettings scheme, const std::size_t index)
  {
    scheme.model          = index % std::tuple_size_v<EddyViscosity::Models>;
    scheme.model_constant = 0.4;
    return scheme;
  }

  inline MeshSettings
  deformed_cube(const unsigned int n)
  {
    MeshSettings settings;
    settings.cells.fill(n);
    settings.deformation = 0.05;
    return settings;
  }

  inline MeshSettings
  deformed(MeshSettings settings, const double deformation)
  {
    settings.deformation = deformation;
    return settings;
  }

  /// Shears, stretches and bends an uneven_box() along every axis, and keeps any periodic sides
  /// alike.
  inline MeshSettings
  twisted(MeshSettings settings)
  {
    settings.mapping = [](const std::array<double, 3> &x) {
      const double a = M_PI * x[0], b = M_PI * x[1] / 0.75, c = M_PI * x[2] / 1.75;
      return std::array<double, 3>{{1.7 * x[0] + 0.2 * x[1] + 0.12 * std::sin(b + 1) * std::cos(c),
                                    x[1] + 0.08 * std::sin(a + b) + 0.1 * std::sin(c),
                                    0.6 * x[2] + 0.1 * std::cos(a) * std::sin(b - c)}};
    };
    return settings;
  }

  /// Closes the second axis of such a box around the third.
  inline MeshSettings
  ring(MeshSettings settings)
  {
    settings.mapping = [](const std::array<double, 3> &x) {
      const double radius = 1 + x[0], angle = M_PI * x[1] / 0.75;
      return std::array<double, 3>{{radius * std::cos(angle), radius * std::sin(angle), x[2]}};
    };
    return settings;
  }

  template <int dim>
  std::unique_ptr<FlowSystem<dim>>
  make_fast_system(const Discretization<dim> &discretization, IterationControl *control = nullptr)
  {
    const Mesh<dim> &mesh = discretization.mesh;
    if (mesh.settings.is_box())
      return make_box_system(mesh, discretization.dofs(), discretization.scheme);
    return make_mapped_system(discretization, control);
  }

  template <int dim>
  struct Fixture
  {
    Fixture(const MeshSettings &settings, const SchemeSettings &scheme, const bool is_fast = false)
      : mesh(settings, scheme.velocity_degree(), MPI_COMM_WORLD)
      , discretization(mesh, scheme, true)
      , system(is_fast ? make_fast_system(discretization, &control) :
                         make_general_system(discretization, &control))
    {}

    Field
    noise()
    {
      Field nodal, u;
      discretization.initialize_vector(nodal);
      for (double &value : nodal)
        value = std::uniform_real_distribution<double>(-1, 1)(random);
      system->initialize_vector(u);
      system->from_nodal(u, nodal);
      return u;
    }

    Field
    projected(Field u) const
    {
      system->project(u);
      return u;
    }

    /// P M^-1 (the terms).
    Field
    slope(const Field &u, const Terms &terms) const
    {
      Field result(u);
      system->apply(result, u, terms);
      return projected(result);
    }

    double
    norm(const Field &u) const
    {
      return std::sqrt(system->inner_product(u, u));
    }

    Mesh<dim>                        mesh;
    Discretization<dim>              discretization;
    IterationControl                 control;
    std::unique_ptr<FlowSystem<dim>> system;
    std::mt19937 random{dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD)};
  };
} // namespace DGDissipation::internal::system_tests

#endif
