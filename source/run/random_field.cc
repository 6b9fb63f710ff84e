#include "run/random_field.h"

#include <algorithm>
#include <cmath>

#include "base/errors.h"
#include "base/hash.h"
#include "budget/spectral_budget.h"

namespace DGDissipation::internal
{
  RandomField::RandomField(const Parameters                    &parameters,
                           const std::function<double(double)> &spectrum)
    : parameters(parameters)
  {
    const MeshSettings &mesh      = parameters.mesh;
    double              cell_size = 0;
    for (unsigned int d = 0; d < parameters.dim; ++d)
      cell_size = std::max(cell_size, mesh.axis(d).mean_cell_size());
    shell_width =
      2 * M_PI / *std::max_element(mesh.lengths.begin(), mesh.lengths.begin() + parameters.dim);

    const double cutoff = cutoff_wavenumber(parameters.scheme.degree, cell_size);
    energies.resize(static_cast<std::size_t>(cutoff / shell_width * (1 + 1e-9)) + 1);
    for (std::size_t shell = 1; shell < energies.size(); ++shell)
      if (const double energy = energies[shell] = spectrum(shell * shell_width);
          !std::isfinite(energy) || energy < 0)
        throw InputError(std::string("Flow/Initial spectrum is ") +
                         (energy < 0 ? "negative" : "not finite") +
                         " at k = " + to_text(shell * shell_width, 6) + ".");
    if (*std::max_element(energies.begin(), energies.end()) == 0)
      throw InputError(
        "Flow/Initial spectrum is empty: it is zero at all wave numbers of this mesh, from " +
        to_text(shell_width, 6) + " to " + to_text(cutoff, 6) + ".");

    Wave last{};
    for (unsigned int d = 0; d < parameters.dim; ++d)
      {
        last[d] =
          static_cast<long>((energies.size() - 0.5) * shell_width * mesh.lengths[d] / (2 * M_PI));
        waves.push_back(
          project_waves(mesh.axis(d), parameters.scheme.velocity_degree() + 1, last[d]));
      }

    std::vector<double> counts(energies.size() + 1);
    for (long k = -last[2]; k <= last[2]; ++k)
      for (long j = -last[1]; j <= last[1]; ++j)
        for (long i = -last[0]; i <= last[0]; ++i)
          ++counts[std::min(shell_of({{i, j, k}}), energies.size())];
    for (std::size_t shell = 0; shell < energies.size(); ++shell)
      amplitudes.push_back(std::sqrt(2 * energies[shell] * shell_width / counts[shell]));
    gains.resize(energies.size(), 1);
  }


  dealii::Tensor<1, 3>
  RandomField::wave_vector(const Wave &wave) const
  {
    dealii::Tensor<1, 3> k;
    for (unsigned int d = 0; d < parameters.dim; ++d)
      k[d] = 2 * M_PI * wave[d] / parameters.mesh.lengths[d];
    return k;
  }


  std::size_t
  RandomField::shell_of(const Wave &wave) const
  {
    return std::lround(wave_vector(wave).norm() / shell_width);
  }


  std::array<std::complex<double>, 3>
  RandomField::coefficient(Wave wave) const
  {
    const Wave   opposite{{-wave[0], -wave[1], -wave[2]}};
    const double sign = wave < opposite ? -1 : 1;
    wave              = std::max(wave, opposite);

    std::uint64_t state = mix(0, parameters.random_seed);
    for (const long number : wave)
      state = mix(state, number);
    const auto angle = [&] {
      return 2 * M_PI * std::ldexp((state = mix(state, 0)) >> 11, -53);
    };

    // Two unit vectors across the wave, of which the first lies in the plane of x and y.
    const dealii::Tensor<1, 3> k = wave_vector(wave);
    dealii::Tensor<1, 3>       first({k[1], -k[0], 0.});
    first = first.norm() > 0 ? first / first.norm() : dealii::Tensor<1, 3>({1., 0., 0.});
    const dealii::Tensor<1, 3> second = cross_product_3d(k, first) / k.norm();

    const double               turn = parameters.dim == 3 ? angle() : 0;
    const std::complex<double> a    = std::cos(turn) * std::polar(1., sign * angle());
    const std::complex<double> b    = std::sin(turn) * std::polar(1., sign * angle());
    return {{a * first[0] + b * second[0], a * first[1] + b * second[1], b * second[2]}};
  }


  dealii::Tensor<1, 3>
  RandomField::real_coefficient(const std::array<std::size_t, 3> &functions) const
  {
    Wave wave{};
    std::transform(functions.begin(), functions.end(), wave.begin(), [](const std::size_t f) {
      return (f + 1) / 2;
    });
    const std::size_t    shell = shell_of(wave);
    dealii::Tensor<1, 3> sum;
    if (shell == 0 || shell >= energies.size())
      return sum;

    for (unsigned int signs = 0; signs < 8; ++signs)
      {
        // exp(-it) is cos(t) - i sin(t), and a wave number of zero has only one sign.
        Wave                 own    = wave;
        std::complex<double> factor = gains[shell] * amplitudes[shell];
        for (unsigned int d = 0; d < 3; ++d)
          {
            const int sign = (signs >> d) % 2 == 0 ? 1 : -1;
            own[d] *= sign;
            factor *= functions[d] == 0     ? (sign + 1) / 2. :
                      functions[d] % 2 == 1 ? 1. :
                                              std::complex<double>(0, sign);
          }
        const auto value = coefficient(own);
        for (unsigned int i = 0; i < 3; ++i)
          sum[i] += (factor * value[i]).real();
      }
    return sum;
  }


  void
  RandomField::write(FlowState &state) const
  {
    sum_products(state, parameters, waves, [&](const std::size_t k, auto &planes) {
      for (std::size_t j = 0; j < waves[1].n(); ++j)
        for (std::size_t i = 0; i < waves[0].n(); ++i)
          {
            const dealii::Tensor<1, 3> value = real_coefficient({{i, j, k}});
            for (unsigned int component = 0; component < planes.size(); ++component)
              planes[component](j, i) = value[component];
          }
    });
  }


  std::vector<double>
  RandomField::correct(const Spectrum &measured, const double share)
  {
    // Beyond this a wave is lost in the cells, and more of it would only add jumps.
    constexpr double largest_gain = 4;

    std::vector<double> missed;
    for (std::size_t shell = 1; shell < std::min(energies.size(), measured.energy.size()); ++shell)
      if (energies[shell] > 0)
        {
          gains[shell] = std::min(
            largest_gain, gains[shell] * std::sqrt(energies[shell] / measured.energy[shell]));
          if (std::abs(measured.energy[shell] / energies[shell] - 1) > share)
            missed.push_back(shell * shell_width);
        }
    return missed;
  }
} // namespace DGDissipation::internal
