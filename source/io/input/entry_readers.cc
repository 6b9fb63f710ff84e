#include "io/input/entry_readers.h"

#include <algorithm>
#include <cmath>

#include <functional>
#include <limits>

#include "base/errors.h"
#include "base/text.h"
#include "grid/mesh.h"
#include "grid/mesh_size.h"

#include "io/input/expression.h"

#include "io/input/run_length.h"
#include "io/input/values.h"
#include "terms/eddy_viscosity.h"

namespace DGDissipation::internal::EntryReaders
{
  namespace
  {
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

    void
    warn_of_comma_in_call(Text name, Text text, Parameters &p)
    {
      if (may_hide_decimal_comma(text))
        p.warnings.push_back(
          name + ": each comma in " + quote(text) +
          " separates arguments. If a fraction was meant, write a decimal point.");
    }

    /// Hands each of the @p dim expressions of a vector to @p read. The entry also takes @p word.
    std::vector<std::string>
    split_components(Text                             value,
                     Text                             word,
                     const unsigned int               dim,
                     const std::function<void(Text)> &read)
    {
      if (std::count(value.begin(), value.end(), '(') !=
          std::count(value.begin(), value.end(), ')'))
        throw InputError("the parentheses of the expressions do not match.");

      std::vector<std::string> components = split(value, ';');
      if (components.size() > 1 && components.back().empty())
        components.pop_back();
      if (components.size() > 1)
        std::for_each(components.begin(), components.end(), read);
      if (components.size() != dim)
        throw InputError("expected " + word + ", or " + std::to_string(dim) +
                         " expressions separated by semicolons.");
      return components;
    }

    void
    check_spectra_fit(const Parameters &p)
    {
      if (!p.mesh.is_box())
        throw InputError(
          "spectra need a box without a mapping, deformation, local refinement or a mesh file.");
      for (unsigned int d = 0; d < p.dim; ++d)
        if (p.mesh.axis(d).is_graded() || !p.mesh.axis(d).repeats())
          throw InputError(
            "spectra need equal cells, and a flow that repeats itself: no stretching, "
            "no no-slip walls, no given velocity and no outflow.");
    }

    /// The expression of the entry @p name.
    Expression
    read_expression(Text name, Text text, const unsigned int n_coordinates, Parameters &p)
    {
      Expression expression = parse_expression(text, n_coordinates);
      warn_of_comma_in_call(name, text, p);
      return expression;
    }
  } // namespace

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
  read_origin(Text value, Parameters &p)
  {
    auto items = split_per_axis(value, p.dim);
    if (may_have_decimal_comma(value))
      warn_of_decimal_comma("Mesh/Origin", value, p);
    for (unsigned int d = 0; d < p.dim; ++d)
      {
        items[d] = to_text(p.mesh.origin[d] = parse_real(items[d]));
        if (std::abs(p.mesh.origin[d]) > 1e4 * p.mesh.lengths[d])
          throw InputError("the box must lie within 10000 of its lengths from zero, or its cells "
                           "lose their digits.");
      }
    return join(items, ", ");
  }

  std::string
  read_boundary(Text value, Parameters &p)
  {
    const auto items = split_per_axis(value, p.dim);
    for (unsigned int d = 0; d < p.dim; ++d)
      p.mesh.ends[d] =
        static_cast<BoundaryKind>(parse_choice(items[d], {"periodic", "free-slip", "no-slip"}));
    return fold(join(items, ", "));
  }

  std::string
  read_stretching(Text value, Parameters &p)
  {
    auto items = split_per_axis(value, p.dim);
    if (may_have_decimal_comma(value))
      warn_of_decimal_comma("Mesh/Stretching", value, p);
    for (unsigned int d = 0; d < p.dim; ++d)
      {
        items[d] = to_text(p.mesh.stretching[d] = parse_non_negative(items[d]));
        check_stretching(p.mesh.axis(d));
        if (p.mesh.axis(d).is_graded() && p.mesh.axis(d).is_periodic() &&
            split(value, ',').size() == 1)
          p.warnings.push_back(std::string("Mesh/Stretching grades the periodic axis ") + "xyz"[d] +
                               " too. To grade towards walls only, give one number per axis.");
      }
    return join(items, ", ");
  }

  std::string
  read_mapping(Text value, Parameters &p)
  {
    p.mesh.mapping = nullptr;
    if (value.empty() || fold(value) == "none")
      return "none";

    std::vector<Expression> parts;
    const auto              components = split_components(value, "none", p.dim, [&](Text text) {
      if (is_random(text))
        throw InputError("a map must be smooth, so it cannot have random numbers.");
      parts.push_back(read_expression("Mesh/Mapping", text, p.dim, p));
    });
    p.mesh.mapping                     = [parts](const std::array<double, 3> &x) {
      std::array<double, 3> image{};
      std::transform(
        parts.begin(), parts.end(), image.begin(), [&](const Expression &part) { return part(x); });
      return image;
    };
    return without_spaces(join(components, ";"));
  }

  std::string
  read_refinement_region(Text value, Parameters &p)
  {
    p.mesh.refinement_region = read_expression("Mesh/Refinement region", value, p.dim, p);
    return without_spaces(value);
  }

  std::string
  read_mesh_file(Text value, Parameters &p)
  {
    const MeshSettings box;
    if (!value.empty() && (p.mesh.cells != box.cells || p.mesh.lengths != box.lengths))
      p.warnings.emplace_back("Mesh/Cells and Mesh/Lengths are ignored, since Mesh/File is set.");
    if (!value.empty() && p.mesh.stretching != box.stretching)
      throw InputError("Mesh/Stretching applies to a box only. Grade the mesh in its file.");
    return p.mesh.file = value;
  }

  std::string
  read_initial_velocity(Text value, Parameters &p)
  {
    p.initial_velocity.clear();
    if (fold(value) == "taylor-green")
      return fold(value);

    p.initial_velocity = split_components(value, "taylor-green", p.dim, [&](Text component) {
      read_expression("Flow/Initial velocity", component, p.dim, p);
    });
    return without_spaces(join(p.initial_velocity, ";"));
  }


  std::string
  read_given_field(Text name, Text value, Parameters &p, GivenField &field)
  {
    field                 = {{}, false, false};
    const auto components = split_components(value, "none", p.dim, [&](Text text) {
      field.components.push_back(parse_unsteady_expression(text, p.dim));
      warn_of_comma_in_call(name, text, p);
      field.varies_in_time = field.varies_in_time || mentions(text, "t");
      field.varies_in_space =
        field.varies_in_space || mentions(text, "x") || mentions(text, "y") || mentions(text, "z");
    });
    return without_spaces(join(components, ";"));
  }

  std::string
  read_force(Text value, Parameters &p)
  {
    p.set_force({});
    if (value.empty() || fold(value) == "none")
      return "none";

    GivenField  force;
    std::string normalized = read_given_field("Flow/Force", value, p, force);
    for (const auto &component : force.components)
      if (const auto pole =
            find_pole([&](const auto &x) { return component(x, 0); }, p.dim, p.mesh))
        throw InputError("the force is not finite at " + describe_point(*pole, p.dim) +
                         " and t = 0.");
    p.set_force(force);
    return normalized;
  }

  std::string
  read_hold_flow_rate(Text value, Parameters &p)
  {
    // deal.II's ParameterHandler takes yes and no as well.
    std::string word = fold(value) == "yes" ? "true" : fold(value) == "no" ? "false" : fold(value);
    p.scheme.holds_flow_rate = word != "false";
    p.bulk_velocity.reset();
    if (word != "true" && word != "false")
      {
        auto components = split_components(value, "true or false", p.dim, parse_real);
        p.bulk_velocity.emplace();
        for (unsigned int d = 0; d < p.dim; ++d)
          components[d] = to_text((*p.bulk_velocity)[d] = parse_real(components[d]));
        word = join(components, ";");
      }

    // The solver finds the periods of a map.
    Periods periods{};
    for (unsigned int d = 0; d < p.dim; ++d)
      periods[d][d] = p.mesh.periodic()[d] ? 1 : 0;
    if (p.scheme.holds_flow_rate && !p.mesh.mapping)
      check_held_direction(p.held_direction(), periods, p.mesh);
    return word;
  }

  std::vector<std::string>
  model_names()
  {
    return std::apply([](const auto... model) { return std::vector<std::string>{model.name...}; },
                      EddyViscosity::Models());
  }

  std::string
  read_model(Text value, Parameters &p)
  {
    std::vector<std::string> choices = model_names();
    choices.insert(choices.begin(), "none");
    // Checkpoints know the isotropic one by this short name.
    const std::string  short_name = "vreman", long_name = EddyViscosity::IsotropicVreman::name;
    const unsigned int choice =
      parse_choice(fold(value) == short_name ? long_name : value, choices);
    p.scheme.model = choice == 0 ? std::nullopt : std::optional<std::size_t>(choice - 1);
    return choices[choice] == long_name ? short_name : choices[choice];
  }

  std::string
  read_model_constant(Text value, Parameters &p)
  {
    const bool is_usual     = fold(value) == "auto";
    p.scheme.model_constant = is_usual ? 0 : parse_non_negative(value);
    if (!p.scheme.model && !is_usual)
      p.warnings.emplace_back("Model/Constant is ignored, since Model/Eddy viscosity is none.");
    if (!p.scheme.model)
      return "auto";

    if (is_usual)
      EddyViscosity::visit(*p.scheme.model,
                           [&](const auto model) { p.scheme.model_constant = model.constant; });
    return to_text(p.scheme.model_constant);
  }

  std::string
  read_statistics_start(Text value, Parameters &p)
  {
    p.statistics_start.reset();
    if (value.empty() || fold(value) == "none")
      return "none";

    const double start = parse_non_negative(value);
    if (!p.mesh.is_structured())
      throw InputError(
        "statistics need a box, mapped or not, without local refinement or a mesh file.");
    for (const Boundary &boundary : p.mesh.boundaries)
      if (boundary.velocity.is_unsteady())
        throw InputError("the velocity of the boundary " + quote(boundary.name) +
                         " varies in t, over which the statistics average. The split of the mean "
                         "flow is not supported then.");
    if (start > p.end_time)
      p.warnings.push_back("The run ends before the statistics start at t = " + to_text(start) +
                           ".");
    return to_text(p.statistics_start.emplace(start));
  }

  std::string
  read_stations(Text value, Parameters &p)
  {
    p.stations.clear();
    std::vector<std::string> items = value.empty() ? std::vector<std::string>() : split(value, ',');
    for (std::string &item : items)
      item = to_text(p.stations.emplace_back(parse_real(item)));
    if (may_have_decimal_comma(value))
      warn_of_decimal_comma("Statistics/Stations", value, p);
    if (!items.empty() && !p.statistics_start)
      p.warnings.emplace_back(
        "Statistics/Stations are ignored, since Statistics/Start time is none.");
    return join(items, ", ");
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
  read_tolerance(Text value, Parameters &p)
  {
    p.time.tolerance = parse_positive(value);
    if (p.time.tolerance < 1e-10 || p.time.tolerance > 0.1)
      throw InputError("expected a share from 1e-10 to 0.1, such as 0.005 for half a percent.");
    if (p.time.time_step && p.time.tolerance != TimeSettings().tolerance)
      p.warnings.emplace_back("Time/Tolerance is ignored, since Time/Time step is a number.");
    return to_text(p.time.tolerance);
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
  read_probes(Text value, Parameters &p)
  {
    p.probes.clear();
    std::vector<std::string> points;
    for (std::string point : split(value, ';'))
      {
        if (point.empty())
          continue;

        // The parentheses of "(1, 2)" hide its commas.
        if (point.front() == '(' && point.back() == ')' && split(point, ',').size() == 1)
          point = point.substr(1, point.size() - 2);
        auto items = split(point, ',');
        if (items.size() != p.dim)
          throw InputError("a point needs " + std::to_string(p.dim) +
                           " coordinates separated by commas, and a semicolon before the next. " +
                           quote(point) + " has " + std::to_string(items.size()) + "." +
                           decimal_comma_hint(point));

        std::array<double, 3> &x = p.probes.emplace_back();
        for (unsigned int d = 0; d < p.dim; ++d)
          items[d] = to_text(x[d] = parse_real(items[d]));
        points.push_back(join(items, ", "));
      }
    return join(points, "; ");
  }

  std::string
  read_spectrum_interval(Text value, Parameters &p)
  {
    p.output.spectrum_interval = limit_count(parse_non_negative(value), 1e4, "spectra", p);
    if (p.output.spectrum_interval > 0)
      check_spectra_fit(p);
    return to_text(p.output.spectrum_interval);
  }

  std::string
  read_spectrum_times(Text value, Parameters &p)
  {
    p.output.spectrum_times.clear();
    if (value.empty())
      return value;
    check_spectra_fit(p);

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
      p.warnings.push_back("The run ends before the spectrum at t = " + join(too_late, ", ") + ".");
    return join(items, ", ");
  }
} // namespace DGDissipation::internal::EntryReaders
