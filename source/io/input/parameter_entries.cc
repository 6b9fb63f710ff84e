#include "io/input/parameter_entries.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "base/errors.h"
#include "io/input/expression.h"
#include "io/input/run_length.h"
#include "io/input/values.h"
#include "io/text.h"

namespace DGDissipation::internal
{
  namespace
  {
    using Text = const std::string &;

    constexpr auto fixed      = ParameterEntry::OnResume::fixed;
    constexpr auto may_change = ParameterEntry::OnResume::may_change;

    /// p4est counts the coarse cells in 32 bits.
    constexpr unsigned int max_cells = std::numeric_limits<int>::max();

    std::string
    without_spaces(Text text)
    {
      return replace_all(fold(text), " ", "");
    }

    void
    warn_of_decimal_comma(Text name, Text list, Parameters &p)
    {
      p.warnings.push_back(name + " = " + list + " is read as the list " +
                           join(split(list, ','), " and ") +
                           ". If a fraction was meant, write a decimal point.");
    }

    Expression
    read_expression(Text name, Text text, const unsigned int n_coordinates, Parameters &p)
    {
      Expression expression = parse_expression(text, n_coordinates);
      if (may_hide_decimal_comma(text))
        p.warnings.push_back(
          name + ": each comma in " + quote(text) +
          " separates arguments. If a fraction was meant, write a decimal point.");
      return expression;
    }

    std::string
    read_cells(Text value, Parameters &p)
    {
      auto   items = split_per_axis(value, p.dim);
      double total = 1;
      for (unsigned int d = 0; d < p.dim; ++d)
        {
          total *= p.mesh.cells[d] = parse_integer(items[d], 1, max_cells);
          items[d]                 = std::to_string(p.mesh.cells[d]);
        }
      if (total > max_cells)
        throw InputError(to_text(total, 3) +
                         " cells are too large a mesh for any memory. The limit is " +
                         std::to_string(max_cells) + ".");
      return join(items, ", ");
    }

    std::string
    read_lengths(Text value, Parameters &p)
    {
      auto items = split_per_axis(value, p.dim);
      if (may_have_decimal_comma(value))
        warn_of_decimal_comma("Mesh/Lengths", value, p);
      for (unsigned int d = 0; d < p.dim; ++d)
        {
          const double length = p.mesh.lengths[d] =
            read_expression("Mesh/Lengths", items[d], 0, p)({});
          if (!(1e-12 <= length && length <= 1e12))
            throw InputError("a length must be positive and finite, from 1e-12 to 1e12.");
          items[d] = to_text(length);
        }
      return join(items, ", ");
    }

    std::string
    read_boundary(Text value, Parameters &p)
    {
      const auto items = split_per_axis(value, p.dim);
      for (unsigned int d = 0; d < p.dim; ++d)
        p.mesh.periodic[d] = parse_choice(items[d], {"periodic", "free-slip"}) == 0;
      return fold(join(items, ", "));
    }

    std::string
    read_mesh_file(Text value, Parameters &p)
    {
      const MeshSettings box;
      if (!value.empty() && (p.mesh.cells != box.cells || p.mesh.lengths != box.lengths))
        p.warnings.emplace_back("Mesh/Cells and Mesh/Lengths are ignored, since Mesh/File is set.");
      return p.mesh.file = value;
    }

    std::string
    read_initial_velocity(Text value, Parameters &p)
    {
      p.initial_velocity.clear();
      if (fold(value) == "taylor-green")
        return fold(value);

      if (std::count(value.begin(), value.end(), '(') !=
          std::count(value.begin(), value.end(), ')'))
        throw InputError("the parentheses of the expressions do not match.");

      p.initial_velocity = split(value, ';');
      if (p.initial_velocity.size() > 1 && p.initial_velocity.back().empty())
        p.initial_velocity.pop_back();
      if (p.initial_velocity.size() > 1)
        for (Text component : p.initial_velocity)
          read_expression("Flow/Initial velocity", component, p.dim, p);
      if (p.initial_velocity.size() != p.dim)
        throw InputError("expected taylor-green, or " + std::to_string(p.dim) +
                         " expressions separated by semicolons.");
      return without_spaces(join(p.initial_velocity, ";"));
    }

    double
    parse_stabilization(Text value, const Parameters &p)
    {
      const double factor = parse_non_negative(value);
      if (factor > 0 && p.scheme.method != Method::dg)
        throw InputError("this stabilization needs Method = dg. The velocity of hdiv-hdg has "
                         "neither divergence nor normal jumps.");
      return factor;
    }

    /// Refuses an interval that divides the run into more than @p limit parts.
    double
    limit_count(const double interval, const double limit, Text what, const Parameters &p)
    {
      if (interval > 0 && p.end_time / interval > limit)
        throw InputError("that makes " + to_text(p.end_time / interval, 3) + " " + what +
                         " up to Time/End time = " + to_text(p.end_time) + ". The limit is " +
                         to_text(limit) + ".");
      return interval;
    }

    std::string
    read_time_step(Text value, Parameters &p)
    {
      p.time.time_step.reset();
      if (fold(value) == "auto")
        return "auto";
      return to_text(
        p.time.time_step.emplace(limit_count(parse_positive(value), max_time_steps, "steps", p)));
    }

    std::string
    read_wall_time_limit(Text value, Parameters &p)
    {
      p.wall_time_limit = parse_duration(value);

      // LSF writes hours:minutes.
      if (split(value, ':').size() == 2 && value.find('-') == std::string::npos)
        p.warnings.push_back("Time/Wall time limit = " + value +
                             " is read as minutes:seconds, as in Slurm. For hours and minutes, "
                             "write " +
                             value + ":00.");
      return to_text(p.wall_time_limit);
    }

    std::string
    read_spectrum_times(Text value, Parameters &p)
    {
      p.output.spectrum_times.clear();
      if (value.empty())
        return value;
      if (!p.mesh.is_box())
        throw InputError(
          "spectra need a box without deformation, local refinement or a mesh file.");

      auto                    &times = p.output.spectrum_times;
      auto                     items = split(value, ',');
      std::vector<std::string> too_late;
      for (auto &item : items)
        {
          if (item.find_first_of("; \t") != std::string::npos)
            throw InputError("expected numbers separated by commas." + decimal_comma_hint(value));
          item = to_text(times.emplace_back(parse_non_negative(item)));
          if (times.back() > p.end_time)
            too_late.push_back(item);
        }

      // "0,5,10" is a list, while "0,5,1,5" gives itself away by its order.
      const bool rises =
        std::adjacent_find(times.begin(), times.end(), std::greater_equal<>()) == times.end();
      if (may_have_decimal_comma(value) || (!rises && n_commas_between_digits(value) > 0))
        warn_of_decimal_comma("Output/Spectrum times", value, p);
      if (!too_late.empty())
        p.warnings.push_back("The run ends before the spectrum at t = " + join(too_late, ", ") +
                             ".");
      return join(items, ", ");
    }
  } // namespace


  const std::vector<ParameterEntry> &
  parameter_entries()
  {
    // clang-format off
    static const std::vector<ParameterEntry> entries{
      {"Mesh/Dimension", "3", fixed,
       "2 or 3.",
       [](Text v, Parameters &p) { return to_text(p.dim = parse_integer(v, 2, 3)); }},
      {"Mesh/Cells", "8", fixed,
       "The number of cells along each axis: one number, or one per axis, separated by commas.",
       read_cells},
      {"Mesh/Lengths", "2*pi", fixed,
       "The edges of the box, which starts at the origin: one expression, or one per axis.",
       read_lengths},
      {"Mesh/Boundary", "periodic", fixed,
       "periodic or free-slip: one, or one per axis. A free-slip wall acts as a mirror.",
       read_boundary},
      {"Mesh/Deformation", "0", fixed,
       "The amplitude of a smooth periodic displacement of the mesh, as a fraction of the box "
       "length. 0.05 is clearly curved and valid.",
       [](Text v, Parameters &p) { return to_text(p.mesh.deformation = parse_number(v)); }},
      {"Mesh/File", "", fixed,
       "A Gmsh file of hexahedra or quadrilaterals that replaces Cells and Lengths; dg only. A "
       "relative path starts at the folder of the .prm file, or after --set at the working "
       "directory. On resuming, the contents count and not the path.",
       read_mesh_file},
      {"Mesh/Local refinements", "0", fixed,
       "How often the cells whose center lies in the refinement region are refined, up to 12; dg "
       "only.",
       [](Text v, Parameters &p) {
         return to_text(p.mesh.local_refinements = parse_integer(v, 0, 12));
       }},
      {"Mesh/Refinement region", "1", fixed,
       "An expression in x, y, z and pi that is positive inside the region, such as x < pi.",
       [](Text v, Parameters &p) {
         read_expression("Mesh/Refinement region", v, p.dim, p);
         return without_spaces(p.mesh.refinement_region = fold(v));
       }},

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
       "auto follows the limit of stability; a number is the largest step. Either way the steps "
       "are shortened evenly to land on the output times.",
       read_time_step},
      {"Time/Integrator", "explicit", may_change,
       "explicit, or imex, which treats viscosity and stabilization implicitly. imex pays when "
       "a low Reynolds number or large penalties limit the explicit step.",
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

      {"Output/Directory", "", may_change,
       "Where the results go, relative to the working directory. If empty, results/NAME for the "
       "file NAME.prm.",
       [](Text v, Parameters &p) { return p.output.directory = v; }},
      {"Output/Interval", "0.1", fixed,
       "dissipation.csv has a row at each multiple of this time, and at the end time.",
       [](Text v, Parameters &p) {
         return to_text(p.output.row_interval = limit_count(parse_positive(v), 1e6, "rows", p));
       }},
      {"Output/Field interval", "0", may_change,
       "VTU files are written at each multiple of this time, and at the end time. 0 for none.",
       [](Text v, Parameters &p) {
         p.output.field_interval = limit_count(parse_non_negative(v), 1e4, "snapshots", p);
         return to_text(p.output.field_interval);
       }},
      {"Output/Spectrum times", "", may_change,
       "The times of the energy spectra, separated by commas. The mesh must be a plain box.",
       read_spectrum_times},
      {"Output/Checkpoint interval", "5", may_change,
       "The simulated time between checkpoints. One is also written at the start and at the last "
       "multiple of Interval. With 0, only a signal or the wall time limit writes one.",
       [](Text v, Parameters &p) {
         return to_text(p.output.checkpoint_interval = parse_non_negative(v));
       }}};
    // clang-format on
    return entries;
  }
} // namespace DGDissipation::internal
