#include <cmath>

#include "flow/flow_settings.h"

namespace DGDissipation::internal
{
  double
  estimate_solver_memory(const FlowSettings &settings,
                         const unsigned int  dim,
                         const double        n_cells,
                         const unsigned int  n_ranks)
  {
    const MeshSettings &mesh = settings.mesh;

    // In nodal vectors. On curved cells the library stores Jacobians and Cholesky factors or, for
    // the Piola map, derivatives. A mapped box needs it for another lifting, for losses by cell and
    // for forces.
    const SchemeSettings &scheme        = settings.scheme;
    const bool            needs_library = settings.lifting != LiftingSpace::gradient ||
                               scheme.upwind_factor != 0 || scheme.is_stabilized() ||
                               scheme.model || !mesh.boundaries.empty();
    double n_vectors = mesh.is_box() ? 11 : 24;
    if (needs_general_system(settings) || (!mesh.is_box() && needs_library))
      n_vectors = scheme.method == Method::dg ? 90 : 160;
    if (settings.time.integrator == TimeIntegrator::imex)
      n_vectors += 12;
    if (scheme.model)
      n_vectors += 3;
    if (scheme.has_force || scheme.holds_flow_rate)
      n_vectors += 5;
    if (!mesh.boundaries.empty() || !settings.probes.empty())
      n_vectors += 12;

    // The projection pads its columns to whole vectors, and has few of them on a graded box.
    if (mesh.is_graded())
      n_vectors += 3;
    const double nodal_vector = sizeof(double) * dim * std::pow(scheme.velocity_degree() + 1, dim);

    // The hybridized projection has two packed matrices on each cell.
    const double per_face    = std::pow(scheme.degree + 1, dim - 1),
                 n_fields    = ((dim - 1) * (scheme.degree + 1) + dim) * per_face;
    const bool is_hybridized = scheme.method == Method::hdiv_hdg && needs_general_system(settings);
    const double matrices =
      is_hybridized ? sizeof(double) * (n_fields * n_fields + std::pow(2 * dim * per_face, 2)) / 2 :
                      0;

    // Each rank holds the whole coarse mesh. On a box that has an eighth of the cells for each
    // factor of two that all axes share.
    constexpr double bytes_per_cell = 3500, bytes_per_coarse_cell = 2000;
    double           n_coarse_cells = n_cells;
    double           transforms     = 0;
    if (mesh.file.empty())
      {
        unsigned int common_bits = 0;
        for (unsigned int d = 0; d < dim; ++d)
          {
            common_bits |= mesh.cells[d];
            transforms += 12 * sizeof(double) * std::pow(mesh.cells[d] + 1., 2);
            if (mesh.axis(d).is_graded() ||
                (!mesh.axis(d).repeats() && settings.time.integrator == TimeIntegrator::imex))
              transforms += 10 * sizeof(double) * std::pow(mesh.cells[d] * (scheme.degree + 2.), 2);
          }
        n_coarse_cells /= std::pow(common_bits & -common_bits, dim);
      }
    return n_cells * (n_vectors * nodal_vector + matrices + bytes_per_cell) +
           n_ranks * (n_coarse_cells * bytes_per_coarse_cell + transforms);
  }
} // namespace DGDissipation::internal
