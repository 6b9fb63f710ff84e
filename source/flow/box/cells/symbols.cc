#include "flow/box/cells/symbols.h"

#include <deal.II/base/numbers.h>

#include <cmath>
#include <complex>

namespace DGDissipation::internal::box
{
  namespace
  {
    using Complex = std::complex<double>;
    using dealii::numbers::PI;

    /// A pattern on the cells is the real part of this number times exp(i theta x + i delta).
    Complex
    amplitude(const unsigned int a, const bool is_along)
    {
      return pattern_of_mode(static_cast<int>(a), is_along) == Pattern::cosine ? Complex(1, 0) :
                                                                                 Complex(0, -1);
    }

    /// The amplitude on a face of mode @p a of the cell that has the face on this @p side.
    Complex
    from_cell(const SmallMatrix &ends,
              const unsigned int a,
              const bool         is_along,
              const unsigned int side,
              const double       angle)
    {
      return amplitude(a, is_along) * ends(side, a) * std::polar(1., (0.5 - side) * angle);
    }

    /// On a face, the amplitudes of (end value of the lower cell) + sign (that of the upper cell).
    std::vector<Complex>
    on_face(const SmallMatrix &ends, const bool is_along, const double sign, const double angle)
    {
      std::vector<Complex> result(ends.n_columns);
      for (unsigned int a = 0; a < ends.n_columns; ++a)
        result[a] =
          from_cell(ends, a, is_along, 1, angle) + sign * from_cell(ends, a, is_along, 0, angle);
      return result;
    }

    double
    pairing(const Complex &test, const Complex &trial)
    {
      return std::real(std::conj(test) * trial);
    }

    double
    spectral_radius(const SmallMatrix &symmetric)
    {
      const std::vector<double> values = decompose_symmetric(symmetric).values;
      return std::max(-values.front(), values.back());
    }

    template <typename Function>
    double
    maximum_over_waves(const Function &function)
    {
      constexpr int n_samples = 32;
      double        maximum   = 0;
      for (int i = 0; i <= n_samples; ++i)
        maximum = std::max(maximum, function(PI * i / n_samples));
      return maximum;
    }
  } // namespace


  std::vector<double>
  projection_symbol(const ModalBasis &basis, const double h, const double angle)
  {
    const unsigned int m     = basis.sizes.pressure;
    const bool         is_dg = basis.method == Method::dg;

    const std::vector<Complex> jump = on_face(basis.along.end_values, true, -1, angle);
    const std::vector<Complex> sum  = on_face(basis.across.end_values, false, 1, angle);

    double c = 0;
    for (const Complex &entry : jump)
      c += std::norm(entry / h);

    const unsigned int n_fields = is_dg ? 2 : 1;
    const SmallMatrix  u(m, n_fields, [&](auto a, auto field) {
      return field == 0 ? basis.sigma[a] * jump[a + 1].real() / (h * h) : -sum[a].real() / 2;
    });
    const SmallMatrix  g(n_fields, n_fields, [&](auto i, auto j) {
      if (!is_dg)
        return 1 / c;
      return i != j ? -1 : -c * i;
    });

    const SmallMatrix coupling = u * g * transpose(u);
    auto [eigenvalues, eigenvectors] =
      decompose_symmetric({m, m, [&](auto a, auto b) {
                             return (a == b ? std::pow(basis.sigma[a] / h, 2) : 0) - coupling(a, b);
                           }});
    if (angle == 0)
      eigenvalues[0] = 0;

    std::vector<double> symbol = eigenvectors.entries;
    for (const std::vector<double> &part :
         {eigenvalues, (g * transpose(u) * eigenvectors).entries, g.entries})
      symbol.insert(symbol.end(), part.begin(), part.end());
    return symbol;
  }


  SmallMatrix
  viscous_symbol(const ModalBasis       &basis,
                 const FaceFlux<double> &face,
                 const bool              is_along,
                 const double            angle)
  {
    const Polynomials &family = basis.family(is_along);
    const unsigned int n      = family.stiffness.n_rows;
    const bool         is_dg  = basis.method == Method::dg;

    const std::vector<Complex> jump = on_face(family.end_values, is_along, -1, angle);
    if (is_along && !is_dg)
      {
        // The stiffness matrix on the continuous functions.
        double norm = 0;
        for (const Complex &entry : jump)
          norm += std::norm(entry);
        const SmallMatrix continuous(n, n, [&](auto a, auto b) {
          return (a == b ? 1 : 0) - pairing(jump[a], jump[b]) / norm;
        });
        return continuous * family.stiffness * continuous;
      }

    // The plus side is the lower cell.
    const auto traction = [&](const unsigned int a, const unsigned int side) {
      return from_cell(family.end_slopes, a, is_along, side, angle);
    };
    return {n, n, [&](auto a, auto b) {
              const Complex plus = traction(b, 1), minus = traction(b, 0);
              const Complex defect = face.defect(jump[b], plus, minus);
              return family.stiffness(a, b) + pairing(jump[a], face.flux(jump[b], plus, minus)) -
                     pairing(traction(a, 1), defect) - pairing(traction(a, 0), defect - jump[b]);
            }};
  }


  double
  advection_radius(const SchemeSettings &scheme)
  {
    const Polynomials  psi = ModalBasis(scheme.method, scheme.degree).across;
    const unsigned int n   = scheme.degree + 1;
    const SmallMatrix  volume =
      transpose(psi.at_gauss_points(n, true, 1)) * psi.at_gauss_points(n, false);

    // The skew-symmetric form has u div u / 2, which adds up to half for a disturbance with a
    // divergence. Penalties of the usual size damp that, or shorten the step by more.
    const bool is_damped = scheme.method != Method::dg ||
                           std::max(scheme.divergence_penalty, scheme.normal_jump_penalty) >= 1;

    return (is_damped ? 1 : 1.5) * maximum_over_waves([&](const double angle) {
             const std::vector<Complex> jump = on_face(psi.end_values, false, -1, angle);
             const std::vector<Complex> sum  = on_face(psi.end_values, false, 1, angle);

             // Central advection is i times a symmetric matrix.
             const Complex     i(0, 1);
             const SmallMatrix central(n, n, [&](auto a, auto b) {
               return pairing(i * jump[a], sum[b]) / 2 -
                      volume(a, b) * pairing(i * amplitude(a, false), amplitude(b, false));
             });
             return spectral_radius(central);
           });
  }


  double
  upwind_ratio(const SchemeSettings &scheme)
  {
    // The squared jump of a polynomial of degree k is at most 2 (k+1) (k+2) times its norm.
    return scheme.upwind_factor * (scheme.degree + 1) * (scheme.degree + 2) /
           advection_radius(scheme);
  }


  double
  viscous_radius(const ModalBasis &basis, const FaceFlux<double> &face, const bool is_along)
  {
    return maximum_over_waves([&](const double angle) {
      return spectral_radius(viscous_symbol(basis, face, is_along, angle));
    });
  }
} // namespace DGDissipation::internal::box
