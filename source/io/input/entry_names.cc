#include "io/input/entry_names.h"

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "base/errors.h"
#include "base/text.h"
#include "io/input/parameter_entries.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// What a name may have meant.
    struct Hint
    {
      /// Our entry or subsection, if there is one.
      std::string target;

      /// What it is called elsewhere. A name with a slash counts in that subsection only.
      std::string aliases;

      /// How ours differs.
      std::string remark;
    };

    const char *const boundary_remark =
      "A boundary has the entries Boundaries/NAME/Type and Boundaries/NAME/Velocity.";

    // clang-format off
    const std::vector<Hint> entry_hints{
      {"Mesh/Dimension", "dim, ndim, ndims, space dim", ""},
      {"Mesh/Cells",
       "n, nx, ny, nz, nel, nelx, nely, nelz, elements, nelems, resolution, subdivisions, "
       "repetitions, grid size, mesh size, grid points, Mesh/size", ""},
      {"Mesh/Cells", "refinement, refinements, global refinement, initial refinement, refine space",
       "It is the number of cells along each axis, not a level of refinement."},
      {"Mesh/Lengths", "l, lx, ly, lz, xlx, yly, zlz, domain, box, box size, extent", ""},
      {"Mesh/Boundary", "bc, bcs, periodic, periodicity, boundary conditions, walls", ""},
      {"", "inlet, inflow, outlet, outflow, wall velocity, lid velocity", boundary_remark},
      {"Mesh/Origin", "offset, corner, xmin, ymin, zmin", ""},
      {"Output/Probes", "probe, monitor, monitors, history points, sample points", ""},
      {"Mesh/Stretching", "grading, stretch, gamma, clustering, grid stretch factor", ""},
      {"Mesh/Mapping", "map, transform, transformation, geometry, manifold, push forward", ""},
      {"Mesh/File", "mesh, grid, msh, mesh file, grid file, gmsh, gmsh file, Mesh/file name", ""},
      {"Flow/Reynolds number", "re, rey, reynolds", ""},
      {"Flow/Reynolds number", "nu, mu, ν, μ, visc, viscosity, diffusivity",
       "It is the inverse of the kinematic viscosity: write 1600 for a viscosity of 1/1600."},
      {"Flow/Initial velocity",
       "ic, u0, velocity, initial condition, initial field, initial values, function expression, "
       "test case", ""},
      {"Flow/Initial state", "initial checkpoint, restart file, start from", ""},
      {"Flow/Initial spectrum", "energy spectrum, spectrum file", ""},
      {"Flow/Random seed", "seed", ""},
      {"Flow/Forcing power", "power, injection rate, linear forcing", ""},
      {"Flow/Force", "forcing, body force, source term, pressure gradient, dpdx, rhs", ""},
      {"Flow/Hold flow rate", "bulk velocity, mass flow, constant flow rate, flow control",
       "It is true or false. The flow rate is that of the initial velocity."},
      {"Model/Eddy viscosity",
       "les, sgs, model, subgrid model, turbulence model, turbulent viscosity, smagorinsky", ""},
      {"Model/Constant", "cs, smagorinsky constant, model constant", ""},
      {"Statistics/Start time", "averaging, average start, statistics",
       "It is where the averages start. A run starts at t = 0."},
      {"Discretization/Method", "scheme, element, fe, finite element, formulation", ""},
      {"Discretization/Degree",
       "k, p, order, fe degree, fe order, polynomial order, polynomial degree, velocity degree, "
       "velocity order", ""},
      {"Discretization/Penalty factor",
       "penalty, lambda, sigma, eta, ip factor, interior penalty, penalty parameter", ""},
      {"Discretization/Upwind factor", "flux, upwind, convective flux, riemann solver",
       "0 is the central flux, and 1 the upwind flux."},
      {"Discretization/Divergence penalty", "grad div, div penalty", ""},
      {"Discretization/Normal jump penalty", "continuity penalty", ""},
      {"Time/End time",
       "t, tf, tend, tmax, tfinal, tstop, time end, final time, stop time, max time, total time, "
       "simulation time, duration", ""},
      {"Time/End time", "steps, nt, nsteps, num steps, time steps number, number of time steps, "
       "number of steps, max steps",
       "A run ends at a time, not after a number of steps."},
      {"Time/Time step", "dt, Δt, delta t, step size, dt max, max dt", ""},
      {"Time/Time step", "cfl, co, cfl number, cfl max, max cfl, target cfl, cfl factor, max co, "
       "courant, adaptive time step, adjust time step",
       "There is no CFL number: auto follows the limit of stability, and a number is the largest "
       "step."},
      {"Time/Integrator",
       "time scheme, time stepper, time stepping, time integration, time stepping scheme, "
       "runge kutta, Time/scheme, Time/method, Time/order", ""},
      {"Time/Wall time limit", "wall time, wall clock, time limit, max run time", ""},
      {"Output/Directory",
       "dir, folder, outdir, output dir, output path, output name, output file, Output/path, "
       "Output/name, Output/file, Output/file name, Output/prefix", ""},
      {"Output/Interval", "frequency, output interval, write interval, print interval",
       "It is a span of simulated time. Field interval is that of the VTU files."},
      {"Output/Field interval", "fields, vtk, vtu, write vtk, write vtu, paraview, snapshot",
       "It is a span of simulated time."},
      {"Output/Spectrum times", "spectra, spectrum", ""},
      {"Output/Checkpoint interval", "checkpoint, checkpoint frequency, restart interval",
       "It is a span of simulated time."},
      {"", "restart, resume, Time/start time",
       "A run starts at t = 0, or from its checkpoint with the option --resume."},
      {"", "rho, density, mach, mach number",
       "The flow is incompressible with density 1, so Flow/Reynolds number describes the fluid."}};

    const std::vector<Hint> section_hints{
      {"Mesh", "grid, geometry, domain, refinement", ""},
      {"Boundaries", "boundary, boundary conditions, bc, bcs, boundaries", ""},
      {"Flow", "physics, physical, fluid, material, equation, navier stokes, problem, initial", ""},
      {"Discretization", "fe, fem, dg, finite element, numerics, scheme, spatial, stabilization",
       ""},
      {"Time", "time stepping, time integration, time discretization, temporal, simulation control",
       ""},
      {"Model", "les, sgs, turbulence, subgrid", ""},
      {"Statistics", "stats, averaging, averages", ""},
      {"Output", "io, results, postprocessing, visualization, checkpoint, restart", ""}};
    // clang-format on

    /// Makes "End time", "end_time" and "endTime" the same.
    std::string
    letters_of(const std::string &name)
    {
      std::string letters = fold(name);
      for (const char *const mark : {" ", "_", "-", "."})
        letters = replace_all(letters, mark, "");
      return letters;
    }

    /// The kind of likeness and the letters that differ. Less is more alike.
    using Likeness = std::pair<int, std::size_t>;

    /// An alias must come closer than our own name, since there are many short ones.
    std::optional<Likeness>
    likeness(const std::string &typed, const std::string &known, const bool is_alias)
    {
      const std::size_t distance = edit_distance(typed, known);
      const std::size_t length   = std::max(typed.size(), known.size());
      if (distance == 0)
        return Likeness{0, 0};
      if (!is_alias && typed.size() >= 3 && known.find(typed) != std::string::npos)
        return Likeness{1, distance};
      if (distance <= std::min<std::size_t>(2, length / (is_alias ? 5 : 3)) ||
          (!is_alias &&
           std::is_permutation(typed.begin(), typed.end(), known.begin(), known.end())))
        return Likeness{2, distance};
      if (known.size() >= 5 && typed.find(known) != std::string::npos)
        return Likeness{3, distance};
      if (!is_alias && 3 * distance <= length)
        return Likeness{4, distance};
      return {};
    }

    std::string
    advice_for(const std::string &name, const bool is_section)
    {
      constexpr std::size_t max_length = 100;

      const std::string typed   = letters_of(leaf_of(name)).substr(0, max_length);
      const std::string section = letters_of(section_of(name));

      // Among equals, a name in the same subsection wins, and then the first.
      Hint nearest{"", "", "The option --print-parameters lists all entries."};
      std::tuple<Likeness, bool> best{{5, 0}, true};
      const auto                 consider = [&](const std::string &known, const Hint &hint) {
        const auto alike = likeness(typed, letters_of(known), !hint.aliases.empty());
        const bool is_elsewhere = letters_of(section_of(hint.target)) != section;
        if (alike && std::tuple(*alike, is_elsewhere) < best)
          {
            best    = {*alike, is_elsewhere};
            nearest = hint;
          }
      };

      for (const auto &entry : parameter_entries())
        {
          const std::string own = is_section ? section_of(entry.name) : entry.name;
          consider(leaf_of(own), {own, "", ""});
        }
      for (const Hint &hint : is_section ? section_hints : entry_hints)
        for (const std::string &alias : split(hint.aliases, ','))
          if (alias == leaf_of(alias) || letters_of(section_of(alias)) == section)
            consider(leaf_of(alias), hint);

      return trim((nearest.target.empty() ? "" : "Did you mean '" + nearest.target + "'? ") +
                  nearest.remark);
    }
  } // namespace


  std::string
  look_up(const std::string           &name,
          const bool                   is_section,
          const std::string           &origin,
          const std::vector<Boundary> &boundaries)
  {
    const std::string key = fold(join(split(name, '/'), "/"));
    if (is_section && key == "boundaries")
      return "Boundaries";
    for (const auto &entry : parameter_entries(boundaries))
      if (std::string own = is_section ? entry.name.substr(0, entry.name.rfind('/')) : entry.name;
          fold(own) == key)
        return own;

    throw InputError(
      origin + ": unknown " + (is_section ? "subsection " : "entry ") + quote(name) + ". " +
      (section_of(key) == "boundaries" ? boundary_remark : advice_for(name, is_section)));
  }


  std::string
  identity_name(const std::string &name)
  {
    std::vector<std::string> path = split(name, '/');
    if (path.size() == 3)
      path[1] = fold(path[1]);
    return join(path, "/");
  }


  std::string
  section_of(const std::string &name)
  {
    return name.substr(0, name.find('/'));
  }


  std::string
  leaf_of(const std::string &name)
  {
    return name.substr(name.rfind('/') + 1);
  }
} // namespace DGDissipation::internal
