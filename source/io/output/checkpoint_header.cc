#include "io/output/checkpoint_header.h"

// Keeps Boost 1.73 to 1.75 from printing a note about their own use of boost::bind.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>

#include <sstream>

#include "io/text.h"

namespace DGDissipation::internal
{
  using boost::property_tree::ptree;


  std::string
  to_json(const CheckpointHeader &header)
  {
    ptree parameters, field_times;
    for (const auto &[name, value] : header.record.parameters)
      parameters.push_back({name, ptree(value)});
    for (const double time : header.record.field_times)
      field_times.push_back({"", ptree(to_text(time))});

    ptree tree;
    tree.put("time", to_text(header.history.time));
    tree.put("steps", header.history.n_steps);
    tree.put("stages", header.history.n_stages);
    tree.put("initial_energy", to_text(header.history.initial_energy));
    tree.put("dissipated_energy", to_text(header.history.dissipated_energy));
    tree.put("cells", header.n_cells);
    tree.put("values_per_cell", header.values_per_cell);
    tree.put("layout",
             "little-endian float64; the velocity at the Gauss points, by cell, then by "
             "component, then with x running fastest");
    tree.put("velocity_checksum", header.velocity_checksum);
    tree.put_child("parameters", parameters);
    tree.put_child("field_times", field_times);
    tree.put("budgets", header.record.budgets);
    tree.put("spectra", header.record.spectra);

    std::ostringstream json;
    write_json(json, tree);
    return json.str();
  }


  CheckpointHeader
  header_from_json(const std::string &json)
  {
    ptree              tree;
    std::istringstream stream(json);
    read_json(stream, tree);

    CheckpointHeader header;
    header.history.time              = tree.get<double>("time");
    header.history.n_steps           = tree.get<std::uint64_t>("steps");
    header.history.n_stages          = tree.get<std::uint64_t>("stages");
    header.history.initial_energy    = tree.get<double>("initial_energy");
    header.history.dissipated_energy = tree.get<double>("dissipated_energy");
    header.n_cells                   = tree.get<std::uint64_t>("cells");
    header.values_per_cell           = tree.get<unsigned int>("values_per_cell");
    header.velocity_checksum         = tree.get<std::uint64_t>("velocity_checksum");
    header.record.budgets            = tree.get<std::string>("budgets");
    header.record.spectra            = tree.get<std::string>("spectra");
    for (const auto &[name, value] : tree.get_child("parameters"))
      header.record.parameters[name] = value.data();
    for (const auto &[no_name, time] : tree.get_child("field_times"))
      header.record.field_times.push_back(time.get_value<double>());
    return header;
  }
} // namespace DGDissipation::internal
