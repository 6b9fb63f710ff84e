#ifndef dg_dissipation_run_uniform_samples_h
#define dg_dissipation_run_uniform_samples_h

#include <mpi.h>

#include <cstddef>
#include <vector>

#include "base/cell_values.h"
#include "flow/flow_state.h"
#include "io/input/parameters.h"

namespace DGDissipation::internal
{
  /**
   * Evaluates the velocity on a box at the midpoints of a uniform grid. Each rank gets a slab of
   * whole cell layers along the last axis, the distribution that FFTW works on.
   */
  class UniformSamples
  {
  public:
    /// The grid has this many points for each Gauss point of a cell, along every axis.
    static constexpr unsigned int oversampling = 2;

    UniformSamples(const Parameters &parameters, MPI_Comm communicator);

    /// The layers of cells in a slab. A box keeps at most as many ranks busy as it has layers.
    static unsigned int
    n_layers_per_slab(const Parameters &parameters, unsigned int n_ranks);

    /// Writes this rank's slab of one physical component, with x running fastest.
    void
    evaluate(const FlowState &state, unsigned int component, double *slab) const;

    /// The number of points along an axis.
    std::ptrdiff_t
    n_points(unsigned int axis) const;

    /// The thickness of a slab, in points. The last ranks may get less, or nothing.
    std::ptrdiff_t
    slab_thickness() const;

  private:
    /// Each cell of this rank's slab, as its index followed by its values.
    std::vector<double>
    collect_cells(const FlowState &state, unsigned int component) const;

    const unsigned int dim;
    const MeshSettings mesh;
    const bool         has_piola_map;
    const unsigned int n_nodes;
    const unsigned int n_samples;
    MPI_Comm           communicator;
    unsigned int       layers_per_slab = 0;
    std::uint64_t      cells_per_slab  = 0;

    /// The Lagrange polynomials of the Gauss points at the samples, row by row.
    dealii::FullMatrix<double> interpolation;
  };
} // namespace DGDissipation::internal

#endif
