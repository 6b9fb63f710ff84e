#include "io/output/checkpoint.h"

#include <zlib.h>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <numeric>
#include <sstream>

#include "base/errors.h"
#include "io/system/collective.h"
#include "io/system/file.h"
#include "io/text.h"

namespace DGDissipation::internal
{
  namespace
  {
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Checkpoints are little-endian.");

    const std::string      checkpoint_magic   = "DGDissipation checkpoint ";
    constexpr unsigned int checkpoint_version = 1;
    constexpr std::size_t  chunk_size         = 1 << 20;

    std::uint64_t
    crc(const std::string_view bytes, const std::uint64_t start = 0)
    {
      return crc32_z(start, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
    }

    std::string_view
    bytes_of_cell(const FlowState &state, const std::size_t cell)
    {
      return {reinterpret_cast<const char *>(&state.values[cell * state.values_per_cell]),
              state.values_per_cell * sizeof(double)};
    }

    /// A sum over the cells does not depend on the partition. The index binds each to its place.
    std::uint64_t
    velocity_checksum(const FlowState &state, MPI_Comm communicator)
    {
      std::uint64_t sum = 0;
      for (std::size_t cell = 0; cell < state.cell_indices.size(); ++cell)
        sum +=
          crc(bytes_of_cell(state, cell), static_cast<std::uint32_t>(state.cell_indices[cell]));
      MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, communicator);
      return sum;
    }

    /// Groups the cells of this rank into runs that are contiguous in the file.
    std::vector<std::vector<std::size_t>>
    contiguous_runs(const FlowState &state)
    {
      const auto              &indices = state.cell_indices;
      std::vector<std::size_t> cells(indices.size());
      std::iota(cells.begin(), cells.end(), 0);
      std::sort(
        cells.begin(), cells.end(), [&](auto a, auto b) { return indices[a] < indices[b]; });

      std::vector<std::vector<std::size_t>> runs;
      for (const std::size_t cell : cells)
        {
          if (runs.empty() || indices[cell] != indices[runs.back().back()] + 1 ||
              runs.back().size() * state.values_per_cell * sizeof(double) >= chunk_size)
            runs.emplace_back();
          runs.back().push_back(cell);
        }
      return runs;
    }

    void
    write_velocity(const std::string &path, const std::uint64_t offset, const FlowState &state)
    {
      File        file(path, File::Mode::update);
      std::string bytes;
      for (const auto &run : contiguous_runs(state))
        {
          bytes.clear();
          for (const std::size_t cell : run)
            bytes += bytes_of_cell(state, cell);
          file.seek(offset +
                    state.cell_indices[run.front()] * state.values_per_cell * sizeof(double));
          file.write(bytes);
        }
      file.synchronize();
    }
  } // namespace


  void
  write_checkpoint(const std::string &path,
                   const RunRecord   &record,
                   const FlowState   &state,
                   MPI_Comm           communicator)
  {
    const std::uint64_t checksum  = velocity_checksum(state, communicator);
    const std::string   temporary = temporary_name(path);
    try
      {
        std::uint64_t offset = 0;
        run_on_root(communicator, [&] {
          const std::string json =
            to_json({record, state.history, state.n_global_cells, state.values_per_cell, checksum});
          const std::string head = checkpoint_magic + std::to_string(checkpoint_version) + "\n" +
                                   std::to_string(json.size()) + " " + std::to_string(crc(json)) +
                                   "\n" + json;
          offset = head.size();

          // Ranks of a killed run may still hold the old file open, so this must be a new one.
          std::remove(temporary.c_str());
          File(temporary, File::Mode::create).write(head);
        });
        MPI_Bcast(&offset, 1, MPI_UINT64_T, 0, communicator);
        run_on_all_ranks(communicator, [&] { write_velocity(temporary, offset, state); });
        run_on_root(communicator, [&] { commit_temporary(path); });
      }
    catch (const RunError &)
      {
        if (is_root(communicator))
          std::remove(temporary.c_str());
        throw;
      }
  }


  CheckpointReader::CheckpointReader(std::string name, MPI_Comm communicator)
    : path(std::move(name))
    , communicator(communicator)
  {
    std::string json;
    run_on_root(communicator, [&] {
      File file(path, File::Mode::read);
      if (file.read(checkpoint_magic.size()) != checkpoint_magic)
        refuse("it is damaged, or not a checkpoint.");

      std::istringstream lines(file.read(64));
      std::uint64_t      version = 0, size = 0, checksum = 0;
      if (lines >> version && version > checkpoint_version)
        refuse("it has format version " + std::to_string(version) +
               ", and this program reads up to version " + std::to_string(checkpoint_version) +
               ".");
      if (version == 0 || !(lines >> size >> checksum) || lines.get() != '\n' || size > file.size())
        refuse("it is damaged: its header is truncated or unreadable.");

      const std::uint64_t start = checkpoint_magic.size() + lines.tellg();
      file.seek(start);
      json = file.read(size);
      if (crc(json) != checksum)
        refuse("it is damaged: the checksum of its header is wrong.");

      const CheckpointHeader parsed = header_from_json(json);
      velocity_offset               = start + size;
      const std::uint64_t expected =
        velocity_offset + parsed.n_cells * parsed.values_per_cell * sizeof(double);
      if (file.size() != expected)
        refuse("it is damaged: it has " + std::to_string(file.size()) + " bytes instead of " +
               std::to_string(expected) + ".");
    });
    MPI_Bcast(&velocity_offset, 1, MPI_UINT64_T, 0, communicator);
    header = header_from_json(broadcast(json, communicator));
  }


  const CheckpointHeader &
  CheckpointReader::get_header() const
  {
    return header;
  }


  void
  CheckpointReader::check_parameters(const std::map<std::string, std::string> &parameters) const
  {
    std::vector<std::string> differences;
    for (const auto &[name, value] : header.record.parameters)
      if (const auto now = parameters.find(name); now != parameters.end() && now->second != value)
        differences.push_back(name + " was " + quote(value) + " and is now " + quote(now->second));
    if (!differences.empty())
      refuse(join(differences, "; ") + ".");
  }


  void
  CheckpointReader::read_state(FlowState &state) const
  {
    if (state.n_global_cells != header.n_cells || state.values_per_cell != header.values_per_cell)
      refuse("it belongs to another mesh or degree.");

    state.history = header.history;
    run_on_all_ranks(communicator, [&] {
      const std::size_t cell_size = state.values_per_cell * sizeof(double);

      File file(path, File::Mode::read);
      for (const auto &run : contiguous_runs(state))
        {
          file.seek(velocity_offset + state.cell_indices[run.front()] * cell_size);
          const std::string bytes = file.read(run.size() * cell_size);
          for (std::size_t i = 0; i < bytes.size() / cell_size; ++i)
            std::memcpy(
              &state.values[run[i] * state.values_per_cell], &bytes[i * cell_size], cell_size);
        }
    });
    if (velocity_checksum(state, communicator) != header.velocity_checksum)
      refuse("it is damaged: the checksum of its velocity is wrong.");
  }


  void
  CheckpointReader::refuse(const std::string &cause) const
  {
    throw InputError("Cannot resume from the checkpoint " + path + ": " + cause);
  }


  std::string
  describe_contents(const std::string &file, MPI_Comm communicator)
  {
    std::uint64_t checksum = 0;
    run_on_root(communicator, [&] {
      File input(file, File::Mode::read);
      for (std::string bytes; !(bytes = input.read(chunk_size)).empty();)
        checksum = crc(bytes, checksum);
    });
    return broadcast("a file with CRC-32 " + std::to_string(checksum), communicator);
  }
} // namespace DGDissipation::internal
