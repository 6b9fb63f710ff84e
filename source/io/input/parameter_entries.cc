#include "io/input/parameter_entries.h"

#include <algorithm>

#include "base/text.h"
#include "io/input/boundary_entries.h"
#include "io/input/start_entries.h"
#include "io/input/values.h"

namespace DGDissipation::internal
{
  namespace
  {
    constexpr auto fixed      = ParameterEntry::OnResume::fixed;
    constexpr auto may_change = ParameterEntry::OnResume::may_change;
  } // namespace


  std::vector<ParameterEntry>
  parameter_entries(const std::vector<Boundary> &boundaries)
  {
    using namespace EntryReaders;

    // clang-format off
    std::vector<ParameterEntry> entries{
      {"Mesh/Dimension", "3", fixed,
       "2 or 3.",
       [](Text v, Parameters &p) { return to_text(p.dim = parse_integer(v, 2, 3)); }},
      {"Mesh/Cells", "8", fixed,
       "The number of cells along each axis: one number, or one per axis, separated by commas.",
       read_cells},
      {"Mesh/Lengths", "2*pi", fixed,
       "The edges of the box: one expression, or one per axis.",
       read_lengths},

      {"Mesh/Origin", "0", fixed,
       "The first corner of the box: one expression, or one per axis.",
       read_origin},
      {"Mesh/Boundary", "periodic", fixed,
       "periodic, free-slip or no-slip: one, or one per axis. A free-slip wall acts as a mirror. "
       "The entries Boundaries/NAME/Type and Boundaries/NAME/Velocity override it for one side, "
       "from xmin to zmax, or for a physical group of the mesh file.",
       read_boundary},
      {"Mesh/Stretching", "0", fixed,
       "Grades the cells of a box towards both ends of an axis: one number gamma, or one per axis. "
       "Vertex i of N is at L/2 (1 + tanh(gamma s) / tanh(gamma)), with s = 2i/N - 1.",
       read_stretching},
      {"Mesh/Deformation", "0", fixed,
       "The amplitude of a smooth periodic displacement of the mesh, as a fraction of the box "
       "length. 0.05 is clearly curved and valid.",
       [](Text v, Parameters &p) { return to_text(p.mesh.deformation = parse_real(v)); }},
      {"Mesh/Mapping", "none", fixed,
       "none, or where the point x, y, z of the box goes: one expression per axis, separated by "
       "semicolons. The sides of a periodic axis must differ by a shift, or meet in a ring. All "
       "other expressions are in the mapped coordinates.",
       read_mapping},
      {"Mesh/File", "", fixed,
       "A Gmsh file of hexahedra or quadrilaterals that replaces Cells and Lengths. A "
       "relative path starts at the folder of the .prm file, or after --set at the working "
       "directory. On resuming, the contents count and not the path.",
       read_mesh_file},
      {"Mesh/Local refinements", "0", fixed,
       "How often the cells whose center lies in the refinement region are refined, up to 12. "
       "Hanging nodes need the method dg.",
       [](Text v, Parameters &p) {
         return to_text(p.mesh.local_refinements = parse_integer(v, 0, 12));
       }},
      {"Mesh/Refinement region", "1", fixed,
       "An expression in x, y, z and pi that is positive inside the region, such as x < pi.",
       read_refinement_region},

      {"Flow/Reynolds number", "1600", fixed,
       "The inverse of the viscosity.",
       [](Text v, Parameters &p) {
         p.scheme.viscosity = 1 / parse_positive(v);
         return to_text(parse_positive(v));
       }},
      {"Flow/Initial velocity", "taylor-green", fixed,
       "taylor-green, or one expression in x, y, z and pi per component, separated by semicolons. "
       "The run starts from its divergence-free part. taylor-green is (cos x sin y sin z, -sin x "
       "cos y sin z, 0), or (cos x sin y, -sin x cos y) in 2D. Along an axis with walls it is "
       "shifted by pi/2, which puts its mirror planes on the walls at 0 and pi.",
       read_initial_velocity},
      {"Flow/Initial state", "", fixed,
       "The folder or the checkpoint of an earlier run, whose velocity replaces Initial velocity "
       "at t = 0. That of a box may go to another mesh, method or degree. A relative path starts "
       "as for Mesh/File.",
       read_initial_state},
      {"Flow/Initial spectrum", "", fixed,
       "Starts a periodic box from random phases and this energy spectrum instead: an expression "
       "in k, or a file with a table of k and E.",
       read_initial_spectrum},
      {"Flow/Random seed", "0", fixed,
       "A whole number that chooses those phases.",
       [](Text v, Parameters &p) {
         return std::to_string(p.random_seed = parse_integer(v, 0, 4294967295U));
       }},
      {"Flow/Initial grid", "", fixed,
       "Starts a box from the velocity on a uniform grid instead: a .npy file, or a raw one of "
       "little-endian float32 or float64. Or one file per component, separated by semicolons.",
       read_initial_grid},
      {"Flow/Grid layout", "auto", fixed,
       "Its indices from the first to the last, with c for the component, such as zyxc. auto is "
       "cxyz or xyzc for a .npy file, and czyx for a raw one, where x runs fastest.",
       read_grid_layout},
      {"Flow/Grid points", "auto", fixed,
       "The number of its points: one, or one per axis. A raw file needs them.",
       read_grid_points},
      {"Flow/Force", "none", fixed,
       "none, or the force per unit mass: one expression in x, y, z, t and pi per component, "
       "separated by semicolons.",
       read_force},
      {"Flow/Forcing power", "0", fixed,
       "Adds a force along u less its mean, whose power per unit volume is this number.",
       [](Text v, Parameters &p) {
         p.set_forcing_power(parse_non_negative(v));
         return to_text(p.forcing_power);
       }},
      {"Flow/Hold flow rate", "false", fixed,
       "false, true, or the bulk velocity: one number per component, separated by semicolons. A "
       "uniform force along it keeps the flow rate. true keeps the initial one along x.",
       read_hold_flow_rate},

      {"Model/Eddy viscosity", "none", fixed,
       "none, or a subgrid model on the lifted flux: " + join(model_names(), ", ") + ". vreman means vreman-isotropic.",
       read_model},
      {"Model/Constant", "auto", fixed,
       "C in the eddy viscosity (C Delta)^2 D. auto is the usual one of the model.",
       read_model_constant},

      {"Discretization/Method", "hdiv-hdg", fixed,
       "hdiv-hdg (Raviart-Thomas velocity, exactly divergence-free) or dg (discontinuous Q_k "
       "velocity with the symmetric interior penalty method).",
       [](Text v, Parameters &p) {
         p.scheme.method = parse_choice(v, {"hdiv-hdg", "dg"}) == 0 ? Method::hdiv_hdg : Method::dg;
         return fold(v);
       }},
      {"Discretization/Degree", "4", fixed,
       "The polynomial degree k, from 1 to " + to_text(SchemeSettings::max_degree) + ".",
       [](Text v, Parameters &p) {
         return to_text(p.scheme.degree = parse_integer(v, 1, SchemeSettings::max_degree));
       }},
      {"Discretization/Penalty factor", "1", fixed,
       "The viscous penalty as a multiple of lambda*, which is (k+1)(k+2) for hdiv-hdg and "
       "k(k+1)/2 for dg. Below the threshold of the lifting, the run goes on after a warning.",
       [](Text v, Parameters &p) { return to_text(p.scheme.penalty_factor = parse_positive(v)); }},
      {"Discretization/Upwind factor", "0", fixed,
       "The convective flux: 0 is central, 1 is upwind.",
       [](Text v, Parameters &p) {
         return to_text(p.scheme.upwind_factor = parse_non_negative(v));
       }},
      {"Discretization/Divergence penalty", "0", fixed,
       "The factor of the penalty on the divergence within cells; dg only.",
       [](Text v, Parameters &p) {
         return to_text(p.scheme.divergence_penalty = parse_stabilization(v, p));
       }},
      {"Discretization/Normal jump penalty", "0", fixed,
       "The factor of the penalty on the jump of the normal velocity; dg only.",
       [](Text v, Parameters &p) {
         return to_text(p.scheme.normal_jump_penalty = parse_stabilization(v, p));
       }},
      {"Discretization/Lifting", "gradient", fixed,
       "The space of the lifted flux: gradient (the paper's) or tensor-product (Bassi and Rebay). "
       "It changes the split into physical and numerical dissipation, not the flow.",
       [](Text v, Parameters &p) {
         p.lifting = parse_choice(v, {"gradient", "tensor-product"}) == 0 ?
                       LiftingSpace::gradient : LiftingSpace::tensor_product;
         return fold(v);
       }},

      {"Time/End time", "20", may_change,
       "0 evaluates the initial state only.",
       [](Text v, Parameters &p) { return to_text(p.end_time = parse_non_negative(v)); }},
      {"Time/Time step", "auto", may_change,
       "auto meets the tolerance; a number is the largest step. Either way the steps "
       "are shortened to land on the output times.",
       read_time_step},
      {"Time/Tolerance", to_text(TimeSettings().tolerance), may_change,
       "The energy that an automatic step may lose or gain, as a share of what it dissipates: from "
       "1e-10 to 0.1.",
       read_tolerance},
      {"Time/Integrator", "explicit", may_change,
       "explicit, or imex, which treats viscosity, stabilization and the model implicitly. imex "
       "pays when a low Reynolds number, thin cells or large penalties limit the explicit step.",
       [](Text v, Parameters &p) {
         p.time.integrator = parse_choice(v, {"explicit", "imex"}) == 0 ?
                               TimeIntegrator::explicit_runge_kutta : TimeIntegrator::imex;
         return fold(v);
       }},
      {"Time/Wall time limit", "0", may_change,
       "The run writes a checkpoint and stops after the first step that ends later than this, in "
       "seconds, or in Slurm's forms minutes:seconds, hours:minutes:seconds and "
       "days-hours[:minutes[:seconds]]. 0 or UNLIMITED for no limit.",
       read_wall_time_limit},

      {"Statistics/Start time", "none", may_change,
       "none, or the time from which the flow in a box is averaged at each multiple of "
       "Output/Interval, also over the periodic axes along which the geometry does not change. "
       "Another value on resuming starts the averages anew.",
       read_statistics_start},
      {"Statistics/Stations", "", may_change,
       "The values of x at which stations.csv has profiles of the averages, separated by commas.",
       read_stations},

      {"Output/Directory", "", may_change,
       "Where the results go, relative to the working directory. If empty, results/NAME for the "
       "file NAME.prm.",
       [](Text v, Parameters &p) { return p.output.directory = v; }},
      {"Output/Interval", "0.1", fixed,
       "dissipation.csv has a row at each multiple of this time, and at the end time.",
       [](Text v, Parameters &p) {
         p.time.difference_step = 1e-5 * parse_positive(v);
         return to_text(p.output.row_interval = limit_count(parse_positive(v), 1e6, "rows", p));
       }},

      {"Output/Probes", "", fixed,
       "Points whose velocity and pressure go to probes.csv with each row, separated by "
       "semicolons, as in 0.15, 0.2; 0.25, 0.2.",
       read_probes},
      {"Output/Field interval", "0", may_change,
       "VTU files are written at each multiple of this time, and at the end time. 0 for none.",
       [](Text v, Parameters &p) {
         p.output.field_interval = limit_count(parse_non_negative(v), 1e4, "snapshots", p);
         return to_text(p.output.field_interval);
       }},
      {"Output/Spectrum times", "", may_change,
       "The times of the energy spectra and of the budgets by wave number, separated by commas. "
       "The mesh must be a box of equal cells, periodic or with free-slip walls.",
       read_spectrum_times},
      {"Output/Spectrum interval", "0", may_change,
       "They are also written at each multiple of this time. 0 for none. Those from "
       "Statistics/Start time on are averaged.",
       read_spectrum_interval},
      {"Output/Checkpoint interval", "5", may_change,
       "The simulated time between checkpoints. One is also written at the start and at the last "
       "multiple of Interval. With 0, only a signal or the wall time limit writes one.",
       [](Text v, Parameters &p) {
         return to_text(p.output.checkpoint_interval = parse_non_negative(v));
       }}};
    // clang-format on

    const auto after_mesh = std::find_if(entries.begin(), entries.end(), [](const auto &entry) {
      return entry.name.rfind("Mesh/", 0) != 0;
    });
    const std::vector<ParameterEntry> own = boundary_entries(boundaries);
    entries.insert(after_mesh, own.begin(), own.end());
    return entries;
  }
} // namespace DGDissipation::internal
