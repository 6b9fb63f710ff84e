#ifndef dg_dissipation_tests_io_checkpoint_support_h
#define dg_dissipation_tests_io_checkpoint_support_h

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "io/output/checkpoint.h"
#include "io/output/checksum.h"
#include "support.h"

namespace DGDissipation::internal
{
  /// Keeps the values in @p values.
  inline FlowState
  numbered_state(const std::uint64_t n_cells, const unsigned int shift, std::vector<double> &values)
  {
    const std::vector<std::uint64_t> cells = deal_cells(n_cells, shift);
    values.clear();
    for (const std::uint64_t cell : cells)
      for (unsigned int i = 0; i < 8; ++i)
        values.push_back(std::sin(8. * cell + i));
    return {{0.1 + 0.2, 7, 35, 1. / 3, 1e-7 / 3}, cells, n_cells, 8, values};
  }

  inline const RunRecord sample_record{{"time\n0\n"},
                                       {{"Mesh/Cells", "3, 1"}},
                                       "",
                                       {0, 0.1 + 0.2},
                                       {{"Time/Time step", "auto"}},
                                       {"at t = 0.1: a change."}};

  /// The two parts of a checkpoint, which can be changed and put together with a valid checksum.
  struct CheckpointParts
  {
    explicit CheckpointParts(const std::string &file)
    {
      const std::size_t second_line = file.find('\n') + 1, start = file.find('\n', second_line) + 1;
      json     = file.substr(start, std::stoul(file.substr(second_line, 20)));
      velocity = file.substr(start + json.size());
    }

    std::string
    file() const
    {
      return "DGDissipation checkpoint 1\n" + std::to_string(json.size()) + " " +
             std::to_string(crc(json)) + "\n" + json + velocity;
    }

    std::string json, velocity;
  };
} // namespace DGDissipation::internal

#endif
