#include "io/input/boundary_entries.h"

#include <algorithm>
#include <map>

#include "base/errors.h"
#include "base/text.h"
#include "io/input/entry_readers.h"
#include "io/input/values.h"

namespace DGDissipation::internal
{
  namespace
  {
    std::string
    read_type(const std::string &value, Boundary &boundary)
    {
      if (value.empty())
        throw InputError("the boundary " + quote(boundary.name) +
                         " needs a type: no-slip, free-slip, velocity or outflow.");
      if (fold(value) == "periodic")
        throw InputError(
          "periodic sides are set by their axis, in Mesh/Boundary. Leave this one unnamed.");

      constexpr std::array<BoundaryKind, 4> kinds{{BoundaryKind::no_slip,
                                                   BoundaryKind::free_slip,
                                                   BoundaryKind::velocity,
                                                   BoundaryKind::outflow}};
      boundary.kind = kinds[parse_choice(value, {"no-slip", "free-slip", "velocity", "outflow"})];
      return fold(value);
    }

    std::string
    read_velocity(const std::string &value, Boundary &boundary, Parameters &p)
    {
      const bool is_given = !value.empty() && fold(value) != "none";
      if (is_given != (boundary.kind == BoundaryKind::velocity))
        throw InputError(
          is_given ?
            "only a boundary of the type velocity has one. Set that type, or remove this entry." :
            "the boundary " + quote(boundary.name) + " has the type velocity, and needs " +
              std::to_string(p.dim) + " expressions separated by semicolons.");

      boundary.velocity = {};
      return is_given ?
               EntryReaders::read_given_field(
                 "Boundaries/" + boundary.name + "/Velocity", value, p, boundary.velocity) :
               "none";
    }
  } // namespace

  std::vector<Boundary>
  named_boundaries(const std::vector<Statement> &statements)
  {
    std::map<std::string, std::string> spellings;
    for (const Statement &statement : statements)
      if (const auto path = split(statement.name, '/');
          path.size() >= (statement.value ? 3 : 2) && fold(path[0]) == "boundaries")
        {
          const std::string &name = path[1];
          if (name.empty() || name.size() > 100 ||
              name.find_first_of(",\"#\\()") != std::string::npos || escape_bytes(name) != name)
            throw InputError(
              statement.origin() + ": " + quote(name) +
              " cannot be the name of a boundary, which heads columns of forces.csv. Use up to 100 "
              "letters, digits, spaces, hyphens and underscores.");
          spellings.emplace(fold(name), name);
        }

    std::vector<Boundary> boundaries;
    boundaries.reserve(spellings.size());
    for (const auto &[folded, name] : spellings)
      boundaries.push_back({name});
    return boundaries;
  }

  std::vector<ParameterEntry>
  boundary_entries(const std::vector<Boundary> &boundaries)
  {
    std::vector<ParameterEntry> entries;
    for (std::size_t i = 0; i < boundaries.size(); ++i)
      {
        const std::string section = "Boundaries/" + boundaries[i].name;
        entries.push_back({section + "/Type",
                           "",
                           ParameterEntry::OnResume::fixed,
                           "no-slip, free-slip, velocity (a moving wall or an inflow) or outflow.",
                           [i](const std::string &value, Parameters &p) {
                             return read_type(value, p.mesh.boundaries.at(i));
                           }});
        entries.push_back({section + "/Velocity",
                           "none",
                           ParameterEntry::OnResume::fixed,
                           "For the type velocity: one expression in x, y, z, t and pi per "
                           "component, separated by semicolons.",
                           [i](const std::string &value, Parameters &p) {
                             return read_velocity(value, p.mesh.boundaries.at(i), p);
                           }});
      }
    return entries;
  }
} // namespace DGDissipation::internal
