#include "io/output/checkpoint.h"

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <limits>
#include <numeric>
#include <sstream>
#include <utility>
#include <vector>

#include "base/collective.h"
#include "base/errors.h"
#include "base/text.h"
#include "files/file.h"
#include "io/output/checksum.h"
#include "system/shared_file.h"

namespace DGDissipation::internal
{
  namespace
  {
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Checkpoints are little-endian.");

    const std::string      checkpoint_magic   = "DGDissipation checkpoint ";
    constexpr unsigned int checkpoint_version = 1;
    constexpr std::size_t  chunk_size         = 1 << 20;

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
        sum += crc(bytes_of_cell(state, cell), state.cell_indices[cell]);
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
    write_velocity(const WriteAt &write_at, const std::uint64_t offset, const FlowState &state)
    {
      std::string bytes;
      for (const auto &run : contiguous_runs(state))
        {
          bytes.clear();
          for (const std::size_t cell : run)
            bytes += bytes_of_cell(state, cell);
          write_at(offset +
                     state.cell_indices[run.front()] * state.values_per_cell * sizeof(double),
                   bytes);
        }
    }

    /// Of the velocity that starts at @p velocity_offset.
    bool
    has_checksum(const std::string      &path,
                 const std::uint64_t     velocity_offset,
                 const CheckpointHeader &header,
                 MPI_Comm                communicator)
    {
      int rank = 0, n_ranks = 1;
      MPI_Comm_rank(communicator, &rank);
      MPI_Comm_size(communicator, &n_ranks);

      // The ranks take equal parts, each from the other half of the file than it is likely to
      // write.
      const std::uint64_t part      = (rank + n_ranks / 2) % n_ranks;
      const std::uint64_t per_rank  = (header.n_cells - 1) / n_ranks + 1;
      const std::uint64_t end       = std::min(header.n_cells, (part + 1) * per_rank);
      const std::uint64_t cell_size = header.values_per_cell * sizeof(double);

      std::uint64_t sum = 0;
      run_on_all_ranks(communicator, [&] {
        File file(path, File::Mode::read);
        file.drop_cache();
        file.seek(velocity_offset + part * per_rank * cell_size);
        for (std::uint64_t first = part * per_rank, n = 0; first < end; first += n)
          {
            n = std::min<std::uint64_t>(end - first, chunk_size / cell_size + 1);
            const std::string bytes = file.read(n * cell_size);
            for (std::uint64_t i = 0; i < bytes.size() / cell_size; ++i)
              sum += crc(std::string_view(bytes).substr(i * cell_size, cell_size), first + i);
          }
      });
      MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, communicator);
      return sum == header.velocity_checksum;
    }

    /// Whether the file has this @p head, which only rank zero knows, and the velocity of the @p
    /// header.
    bool
    reads_back(const std::string      &path,
               const std::string      &head,
               const std::uint64_t     velocity_offset,
               const CheckpointHeader &header,
               MPI_Comm                communicator)
    {
      try
        {
          const std::uint64_t size =
            velocity_offset + header.n_cells * header.values_per_cell * sizeof(double);
          run_on_root(communicator, [&] {
            File file(path, File::Mode::read);
            file.drop_cache();
            if (file.size() != size || file.read(head.size()) != head)
              throw InputError("The header differs.");
          });
          require_shared_file(path, size, communicator);
          return has_checksum(path, velocity_offset, header, communicator);
        }
      catch (const InputError &)
        {
          return false;
        }
    }
  } // namespace


  void
  write_checkpoint(const std::string &path,
                   const RunRecord   &record,
                   const FlowState   &state,
                   MPI_Comm           communicator)
  {
    const std::uint64_t checksum = velocity_checksum(state, communicator);

    std::string head;
    run_on_root(communicator, [&] {
      const std::string json =
        to_json({record, state.history, state.n_global_cells, state.values_per_cell, checksum});
      head = checkpoint_magic + std::to_string(checkpoint_version) + "\n" +
             std::to_string(json.size()) + " " + std::to_string(crc(json)) + "\n" + json;
    });
    std::uint64_t offset = head.size();
    MPI_Bcast(&offset, 1, MPI_UINT64_T, 0, communicator);

    const std::string temporary = temporary_name(path);
    try
      {
        write_shared_file(temporary, communicator, [&](const WriteAt &write_at) {
          write_at(0, head);
          write_velocity(write_at, offset, state);
        });
        if (!reads_back(temporary,
                        head,
                        offset,
                        {{}, {}, state.n_global_cells, state.values_per_cell, checksum},
                        communicator))
          throw RunError("Cannot write " + path +
                         ": the new file does not read back as it was written. Any earlier "
                         "checkpoint is kept.");
        run_on_root(communicator, [&] { commit_temporary(path); });
      }
    catch (const RunError &)
      {
        if (is_root(communicator))
          std::remove(temporary.c_str());
        throw;
      }
  }


  CheckpointReader::CheckpointReader(std::string name, MPI_Comm communicator, std::string purpose)
    : path(std::move(name))
    , purpose(std::move(purpose))
    , communicator(communicator)
  {
    std::string   json;
    std::uint64_t file_size = 0;
    run_on_root(communicator, [&] {
      if (std::filesystem::is_other(path))
        refuse("it is not a regular file.");
      File file(path, File::Mode::read);
      file_size = file.size();
      if (file.read(checkpoint_magic.size()) != checkpoint_magic)
        refuse("it is damaged, or not a checkpoint.");

      std::istringstream lines(file.read(64));
      std::uint64_t      version = 0, size = 0, checksum = 0;
      if (lines >> version && version > checkpoint_version)
        refuse("it has format version " + std::to_string(version) +
               ", and this program reads up to version " + std::to_string(checkpoint_version) +
               ".");
      if (version == 0 || !(lines >> size >> checksum) || lines.get() != '\n' ||
          size > std::min<std::uint64_t>(file_size, std::numeric_limits<int>::max()))
        refuse("it is damaged: its header is truncated or unreadable.");

      const std::uint64_t start = checkpoint_magic.size() + lines.tellg();
      file.seek(start);
      json = file.read(size);
      if (json.size() != size || crc(json) != checksum)
        refuse("it is damaged: the checksum of its header is wrong.");

      velocity_offset = start + size;
    });
    MPI_Bcast(&velocity_offset, 1, MPI_UINT64_T, 0, communicator);
    MPI_Bcast(&file_size, 1, MPI_UINT64_T, 0, communicator);
    try
      {
        header = header_from_json(broadcast(json, communicator));
      }
    catch (const InputError &error)
      {
        refuse(error.what());
      }

    // The product of the two numbers in the header may overflow.
    const std::uint64_t n_bytes   = file_size - velocity_offset;
    const std::uint64_t cell_size = header.values_per_cell * sizeof(double);
    if (n_bytes % cell_size != 0 || n_bytes / cell_size != header.n_cells)
      refuse("it is damaged: it has " + std::to_string(n_bytes) + " bytes for " +
             std::to_string(header.n_cells) + " cells of " + std::to_string(cell_size) + " bytes.");
    require_shared_file(path, file_size, communicator);
  }


  const CheckpointHeader &
  CheckpointReader::get_header() const
  {
    return header;
  }


  void
  CheckpointReader::check_parameters(const Entries &parameters, const Entries &defaults) const
  {
    const auto differences = describe_differences(header.record.parameters, parameters, defaults);
    if (!differences.empty())
      refuse(join(differences, "; ") + ".");
  }


  bool
  CheckpointReader::is_intact() const
  {
    return has_checksum(path, velocity_offset, header, communicator);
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


  std::vector<double>
  CheckpointReader::read_cell(const std::uint64_t index) const
  {
    const std::size_t cell_size = header.values_per_cell * sizeof(double);

    File file(path, File::Mode::read);
    file.seek(velocity_offset + index * cell_size);
    const std::string bytes = file.read(cell_size);
    if (bytes.size() != cell_size)
      return {};
    std::vector<double> values(header.values_per_cell);
    std::memcpy(values.data(), bytes.data(), cell_size);
    return values;
  }


  void
  CheckpointReader::refuse(const std::string &cause) const
  {
    throw InputError("Cannot " + purpose + " from the checkpoint " + path + ": " + cause);
  }
} // namespace DGDissipation::internal
