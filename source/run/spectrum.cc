#include "run/spectrum.h"

#include <fftw3-mpi.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/collective.h"
#include "base/errors.h"
#include "run/uniform_samples.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Shells are widened if a very flat box would otherwise need more.
    constexpr double max_shells = 1e4;

    /// The wavenumber of a coefficient along one axis, and the weight of its square in the mean
    /// square.
    struct Mode
    {
      double wavenumber = 0;
      double weight     = 1;
    };

    /// For a velocity component along the axis or across it.
    fftw_r2r_kind
    transform_along(const Axis &axis, const bool is_along)
    {
      if (axis.is_periodic())
        return FFTW_R2HC;
      return axis.mirror_sign(0, is_along) < 0 ? FFTW_RODFT10 : FFTW_REDFT10;
    }

    double
    lowest_wavenumber(const Axis &axis)
    {
      return 2 * M_PI / (axis.lengths_per_period() * axis.length());
    }

    /// A coefficient stands for the two modes +-k, except at k = 0 and at the Nyquist frequency.
    std::vector<Mode>
    modes_of(const fftw_r2r_kind kind, const std::ptrdiff_t n, const double lowest)
    {
      const std::ptrdiff_t period = kind == FFTW_R2HC ? n : 2 * n;

      std::vector<Mode> modes(n);
      for (std::ptrdiff_t j = 0; j < n; ++j)
        {
          const std::ptrdiff_t k = kind == FFTW_RODFT10 ? j + 1 : std::min(j, period - j);
          modes[j] = {k * lowest, (k == 0 || 2 * k == period ? 1. : 2.) / period / period};
        }
      return modes;
    }

    void
    add_component(Spectrum          &spectrum,
                  const FlowState   &state,
                  const unsigned int component,
                  const Parameters  &parameters,
                  MPI_Comm           communicator)
    {
      const UniformSamples samples(parameters, communicator);
      const unsigned int   dim = parameters.dim;

      // FFTW counts the axes from the slowest to the fastest.
      std::array<std::ptrdiff_t, 3>    sizes{};
      std::array<fftw_r2r_kind, 3>     kinds{};
      std::array<std::vector<Mode>, 3> modes;
      modes[2].resize(1);
      for (unsigned int d = 0; d < dim; ++d)
        {
          const unsigned int i = dim - 1 - d;
          sizes[i]             = samples.n_points(d);
          kinds[i]             = transform_along(parameters.mesh.axis(d), d == component);
          modes[i] = modes_of(kinds[i], sizes[i], lowest_wavenumber(parameters.mesh.axis(d)));
        }

      // The result stays transposed: its slabs are cut along FFTW's second axis.
      std::ptrdiff_t      n_in = 0, start_in = 0, n_out = 0, start_out = 0;
      std::vector<double> data(fftw_mpi_local_size_many_transposed(dim,
                                                                   sizes.data(),
                                                                   1,
                                                                   samples.slab_thickness(),
                                                                   FFTW_MPI_DEFAULT_BLOCK,
                                                                   communicator,
                                                                   &n_in,
                                                                   &start_in,
                                                                   &n_out,
                                                                   &start_out) +
                               1);
      fftw_plan           plan = fftw_mpi_plan_many_r2r(dim,
                                              sizes.data(),
                                              1,
                                              samples.slab_thickness(),
                                              FFTW_MPI_DEFAULT_BLOCK,
                                              data.data(),
                                              data.data(),
                                              communicator,
                                              kinds.data(),
                                              FFTW_ESTIMATE | FFTW_MPI_TRANSPOSED_OUT);
      run_on_all_ranks(communicator, [&] {
        if (plan == nullptr)
          throw RunError("FFTW cannot transform a grid of this shape.");
      });
      samples.evaluate(state, component, data.data());
      fftw_execute(plan);
      fftw_destroy_plan(plan);

      const double *coefficient = data.data();
      for (std::ptrdiff_t j = start_out; j < start_out + n_out; ++j)
        for (const Mode &a : modes[0])
          for (const Mode &c : modes[2])
            {
              const Mode  &b = modes[1][j];
              const double k = std::sqrt(a.wavenumber * a.wavenumber + b.wavenumber * b.wavenumber +
                                         c.wavenumber * c.wavenumber);
              spectrum.energy[std::lround(k / spectrum.shell_width)] +=
                a.weight * b.weight * c.weight * std::pow(*coefficient++, 2) /
                (2 * spectrum.shell_width);
            }
    }
  } // namespace


  Spectrum
  compute_spectrum(const FlowState &state, const Parameters &parameters, MPI_Comm communicator)
  {
    const UniformSamples samples(parameters, communicator);

    double lowest = std::numeric_limits<double>::infinity(), highest = 0;
    for (unsigned int d = 0; d < parameters.dim; ++d)
      {
        lowest = std::min(lowest, lowest_wavenumber(parameters.mesh.axis(d)));
        highest =
          std::hypot(highest, M_PI * samples.n_points(d) / parameters.mesh.axis(d).length());
      }

    Spectrum spectrum;
    spectrum.shell_width = std::max(lowest, highest / max_shells);
    spectrum.energy.resize(static_cast<std::size_t>(highest / spectrum.shell_width) + 2);

    fftw_mpi_init();
    for (unsigned int component = 0; component < parameters.dim; ++component)
      add_component(spectrum, state, component, parameters, communicator);
    MPI_Allreduce(MPI_IN_PLACE,
                  spectrum.energy.data(),
                  spectrum.energy.size(),
                  MPI_DOUBLE,
                  MPI_SUM,
                  communicator);
    return spectrum;
  }


  double
  spectrum_memory(const Parameters &parameters, const unsigned int rank, const unsigned int n_ranks)
  {
    const unsigned int dim      = parameters.dim;
    const auto        &cells    = parameters.mesh.cells;
    const double       n_nodes  = parameters.scheme.velocity_degree() + 1;
    double             n_points = 1;
    for (unsigned int d = 0; d < dim; ++d)
      n_points *= cells[d] * n_nodes;

    // This rank's share of the slabs of cell layers, and of FFTW's slabs after the transposition.
    const auto share = [&](const double length, const double thickness) {
      return std::clamp(length - rank * thickness, 0., thickness) / length;
    };
    const double n_planes = cells[dim - 2] * n_nodes * UniformSamples::oversampling;
    const double before =
      share(cells[dim - 1], UniformSamples::n_layers_per_slab(parameters, n_ranks));
    const double after = share(n_planes, std::ceil(n_planes / n_ranks));

    // The samples, FFTW's buffer for their transposition, and the cells sent and received.
    const double samples = std::pow(UniformSamples::oversampling, dim) * std::max(before, after);
    return (2 * samples + 1. / n_ranks + before) * n_points * sizeof(double);
  }
} // namespace DGDissipation::internal
