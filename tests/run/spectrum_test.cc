#include <deal.II/base/quadrature_lib.h>

#include <numeric>

#include "../io/support.h"
#include "io/input/expression.h"
#include "run/spectrum.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// The spectrum of the interpolant of the initial velocity.
    Spectrum
    spectrum_of(const std::vector<std::string> &settings)
    {
      const Parameters        p = read_parameters("", settings, MPI_COMM_WORLD);
      const unsigned int      n = p.scheme.velocity_degree() + 1;
      const dealii::QGauss<1> gauss(n);

      FlowState    state;
      unsigned int n_points = 1;
      double       volume   = 1;
      state.n_global_cells  = 1;
      for (unsigned int d = 0; d < p.dim; ++d)
        {
          state.n_global_cells *= p.mesh.cells[d];
          n_points *= n;
          volume *= p.mesh.lengths[d] / p.mesh.cells[d];
        }
      state.cell_indices    = deal_cells(state.n_global_cells);
      state.values_per_cell = p.dim * n_points;
      std::vector<double> values(state.cell_indices.size() * state.values_per_cell);
      state.values.reinit(values.data(), values.size());

      for (unsigned int c = 0; c < p.dim; ++c)
        {
          const Expression velocity = parse_expression(p.initial_velocity[c], p.dim);
          const double     piola =
            p.scheme.method == Method::dg ? 1 : volume * p.mesh.cells[c] / p.mesh.lengths[c];
          for (std::size_t i = 0; i < state.cell_indices.size() * n_points; ++i)
            {
              std::array<double, 3> x{};
              std::uint64_t         cell = state.cell_indices[i / n_points], q = i % n_points;
              for (unsigned int d = 0; d < p.dim; cell /= p.mesh.cells[d++], q /= n)
                x[d] = (cell % p.mesh.cells[d] + gauss.point(q % n)[0]) * p.mesh.lengths[d] /
                       p.mesh.cells[d];
              state.values[(i / n_points * p.dim + c) * n_points + i % n_points] =
                piola * velocity(x);
            }
        }
      return compute_spectrum(state, p, MPI_COMM_WORLD);
    }

    double
    total_energy(const Spectrum &spectrum)
    {
      return std::accumulate(spectrum.energy.begin(), spectrum.energy.end(), 0.) *
             spectrum.shell_width;
    }
  } // namespace


  TEST(Spectra, ModesLandInTheirShells)
  {
    const Spectrum spectrum =
      spectrum_of({"Mesh/Cells=4,5,3",
                   "Mesh/Lengths=4*pi,2*pi,pi",
                   "Discretization/Degree=8",
                   "Flow/Initial velocity=2+cos(y+1); 3*sin(x/2); sin(1.5*x+2*z)"});
    EXPECT_NEAR(spectrum.shell_width, 0.5, 1e-15);

    // Half the mean square of each mode, at |k| = 0, 1/2, 1 and 5/2.
    const std::vector<double> expected{2, 2.25, 0.25, 0, 0, 0.25, 0};
    for (std::size_t i = 0; i < expected.size(); ++i)
      EXPECT_NEAR(spectrum.energy[i] * 0.5, expected[i], 1e-7) << "shell " << i;
  }


  TEST(Spectra, ParsevalHoldsForADiscontinuousField)
  {
    // Constant on each cell, so that the mean over the samples is the integral. It has all modes.
    for (const std::string boundary : {"periodic", "free-slip"})
      {
        EXPECT_NEAR(
          total_energy(spectrum_of({"Mesh/Cells=3,1,2",
                                    "Mesh/Lengths=3,5,2",
                                    "Discretization/Degree=1",
                                    "Mesh/Boundary=" + boundary,
                                    "Flow/Initial velocity=floor(x); 1; floor(x)*floor(z)"})),
          (5. / 3 + 1 + 5. / 6) / 2,
          1e-13);
        EXPECT_NEAR(total_energy(spectrum_of({"Mesh/Dimension=2",
                                              "Mesh/Cells=2,5",
                                              "Mesh/Lengths=2, 5",
                                              "Discretization/Method=dg",
                                              "Mesh/Boundary=" + boundary,
                                              "Flow/Initial velocity=floor(y); floor(x)"})),
                    (6 + 0.5) / 2,
                    1e-13);
      }
  }


  TEST(Spectra, WallsActAsMirrors)
  {
    const std::string velocity =
      "Flow/Initial velocity=sin(3*x)*cos(y)*sin(z); cos(x)*sin(2*y); cos(4*x)";
    const Spectrum full    = spectrum_of({velocity, "Mesh/Cells=4,2,2", "Discretization/Degree=2"});
    const Spectrum quarter = spectrum_of({velocity,
                                          "Mesh/Cells=2,1,2",
                                          "Discretization/Degree=2",
                                          "Mesh/Lengths=pi,pi,2*pi",
                                          "Mesh/Boundary=free-slip,free-slip,periodic"});
    ASSERT_EQ(quarter.energy.size(), full.energy.size());
    EXPECT_GT(total_energy(full), 0.3);
    for (std::size_t i = 0; i < full.energy.size(); ++i)
      EXPECT_NEAR(quarter.energy[i], full.energy[i], 1e-14) << "shell " << i;
  }
} // namespace DGDissipation::internal
