#include "run/uniform_samples.h"

#include <algorithm>
#include <numeric>

namespace DGDissipation::internal
{
  UniformSamples::UniformSamples(const Parameters &parameters, MPI_Comm communicator)
    : dim(parameters.dim)
    , mesh(parameters.mesh)
    , has_piola_map(parameters.scheme.method == Method::hdiv_hdg)
    , n_nodes(parameters.scheme.velocity_degree() + 1)
    , n_samples(oversampling * n_nodes)
    , communicator(communicator)
  {
    int n_ranks = 1;
    MPI_Comm_size(communicator, &n_ranks);
    layers_per_slab = n_layers_per_slab(parameters, n_ranks);
    cells_per_slab =
      std::uint64_t{layers_per_slab} * mesh.cells[0] * (dim == 3 ? mesh.cells[1] : 1);

    std::vector<double> points(n_samples);
    for (unsigned int i = 0; i < n_samples; ++i)
      points[i] = (i + 0.5) / n_samples;
    interpolation = interpolation_matrix(n_nodes, points);
  }


  unsigned int
  UniformSamples::n_layers_per_slab(const Parameters &parameters, const unsigned int n_ranks)
  {
    return (parameters.mesh.cells[parameters.dim - 1] - 1) / n_ranks + 1;
  }


  std::ptrdiff_t
  UniformSamples::n_points(const unsigned int axis) const
  {
    return std::ptrdiff_t{mesh.cells[axis]} * n_samples;
  }


  std::ptrdiff_t
  UniformSamples::slab_thickness() const
  {
    return std::ptrdiff_t{layers_per_slab} * n_samples;
  }


  std::vector<double>
  UniformSamples::collect_cells(const FlowState &state, const unsigned int component) const
  {
    int n_ranks = 1;
    MPI_Comm_size(communicator, &n_ranks);
    const std::size_t n_values = state.values_per_cell / dim;

    std::vector<int> n_sent(n_ranks), n_received(n_ranks), send_start(n_ranks),
      receive_start(n_ranks);
    for (const std::uint64_t index : state.cell_indices)
      ++n_sent[index / cells_per_slab];
    MPI_Alltoall(n_sent.data(), 1, MPI_INT, n_received.data(), 1, MPI_INT, communicator);
    std::exclusive_scan(n_sent.begin(), n_sent.end(), send_start.begin(), 0);
    std::exclusive_scan(n_received.begin(), n_received.end(), receive_start.begin(), 0);

    std::vector<double> sent(state.cell_indices.size() * (n_values + 1));
    std::vector<int>    next = send_start;
    for (std::size_t cell = 0; cell < state.cell_indices.size(); ++cell)
      {
        double *const record =
          &sent[next[state.cell_indices[cell] / cells_per_slab]++ * (n_values + 1)];
        record[0] = state.cell_indices[cell];
        std::copy_n(&state.values[(cell * dim + component) * n_values], n_values, record + 1);
      }

    std::vector<double> received((receive_start.back() + n_received.back()) * (n_values + 1));
    MPI_Datatype        record = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(n_values + 1, MPI_DOUBLE, &record);
    MPI_Type_commit(&record);
    MPI_Alltoallv(sent.data(),
                  n_sent.data(),
                  send_start.data(),
                  record,
                  received.data(),
                  n_received.data(),
                  receive_start.data(),
                  record,
                  communicator);
    MPI_Type_free(&record);
    return received;
  }


  void
  UniformSamples::evaluate(const FlowState   &state,
                           const unsigned int component,
                           double *const      slab) const
  {
    const double scale = has_piola_map ? 1 / mesh.face_area(dim, {}, component) : 1;

    const std::vector<double> cells    = collect_cells(state, component);
    const std::size_t         n_values = state.values_per_cell / dim;
    CellValues                samples;
    for (auto cell = cells.begin(); cell != cells.end(); cell += n_values + 1)
      {
        samples.assign(dim, n_nodes, &cell[1]);
        for (unsigned int d = 0; d < dim; ++d)
          samples.transform(d, interpolation);
        const std::vector<double> &values = samples.values;

        const std::uint64_t index = static_cast<std::uint64_t>(*cell) % cells_per_slab;
        const std::uint64_t row   = index / mesh.cells[0];
        const std::uint64_t x     = index % mesh.cells[0] * n_samples;
        const std::uint64_t y     = row % mesh.cells[1] * n_samples;
        const std::uint64_t z     = row / mesh.cells[1] * n_samples;
        for (std::size_t line = 0; line < values.size() / n_samples; ++line)
          {
            double *const target =
              slab + ((z + line / n_samples) * n_points(1) + y + line % n_samples) * n_points(0) +
              x;
            for (unsigned int i = 0; i < n_samples; ++i)
              target[i] = scale * values[line * n_samples + i];
          }
      }
  }
} // namespace DGDissipation::internal
